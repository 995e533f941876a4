"""Three teams that lend to each other, through every event and command, and restarts.

AIRSIDE_TEST_POOLS=2000 makes this the long soak.
"""

import os
from collections import Counter
from itertools import combinations

import pytest

from airside.domain.policy import Policy
from airside.domain.rules import breaches
from airside.engine.advice.remedies import find_remedies
from airside.log.topics import Topic
from airside.messages.changes import apply_change_set, read_change_set
from airside.messages.common import to_builtins
from tests.builders import command_doc
from tests.mixes import TEAMS, Mix
from tests.properties.test_engine_mixes import TRIMS, check_minutes
from tests.unit.insertion.rig import Rig, without

POOLS = int(os.environ.get("AIRSIDE_TEST_POOLS", 10))
FIRST_SEED = int(os.environ.get("AIRSIDE_TEST_SEED", 0))
POLICIES = {
    "fewest": Policy(lend=True),
    "live": Policy(policy="live", grace_minutes=3, overtime_minutes=20, lend=True, prove=False),
    "by remedy": Policy(),
}


@pytest.mark.parametrize("name", POLICIES)
def test_nobody_is_ever_in_two_places(name):
    news = Counter()
    for seed in range(FIRST_SEED, FIRST_SEED + POOLS):
        news += play(seed, POLICIES[name])
    expected = {"made", "moved", "ended"} | ({"called_back"} if POLICIES[name].lend else set())
    assert news.keys() >= expected, news


def play(seed, policy):
    mix = Mix(seed, flights=5, shifts=3)
    bases = {team: mix.teamed(team) for team in TEAMS}
    rig, news, followed, read, trimmed = (
        Rig(*bases.values(), policy=policy),
        Counter(),
        {},
        0,
        set(),
    )
    for step in range(45):
        doc = next_input(mix, rig, bases)
        where = seed, step, doc
        topic = Topic.COMMANDS if "by" in doc else Topic.EVENTS if "id" in doc else Topic.TIMETABLES
        receipt = rig.send(topic, doc)
        assert receipt.get("code") != "failed", where
        assert receipt["status"] == "applied" or "remedy" not in doc, (receipt, where)
        for output in rig.log[Topic.CHANGES][read:]:
            change, read = read_change_set(output.value), read + 1
            assert change.fallback is None, (where, change.warnings)
            followed[change.team] = apply_change_set(followed.get(change.team), change)
            news.update(it.what for it in (change.explanation.loans if change.explanation else ()))
        days = {team: rig.timetable(team) for team in TEAMS}
        check_pool(days, where)
        if doc.get("type") in TRIMS or "id" not in doc:
            trimmed.add(doc["team"])
        for team in days.keys() - trimmed:
            for key, work in days[team].work.items():
                if not work.lent_to:
                    check_minutes(days[team], key, policy.grace_minutes, where)
        if step % 15 == 14:
            assert followed == days, where
            rig.check_recovery()
    return news


def next_input(mix, rig, bases):
    team, luck = mix.chance.choice(TEAMS), mix.chance.random()
    day = rig.worker.ledger.stations["CDG"].days[team, bases[team]["date"]].live
    if luck < 0.02:
        return bases[team] | {"rest": {"minutes": 1, "within": 900 + mix.count}}
    if luck < 0.3 and not day.policy.lend:
        others = [rig.timetable(other) for other in TEAMS if other != team]
        for task in day.timetable.open_tasks()[-3:]:
            for offer in find_remedies(day, task.id, nodes=500, others=others).remedies:
                if offer.remedy.loan:
                    remedy = to_builtins(offer.remedy)
                    return command_doc("remedy", day.timetable.version, remedy=remedy, team=team)
    mix.guests = [shift.id for shift in day.timetable.borrowed()]
    mix.at -= 3
    doc = mix.input(day.timetable) | {"team": team}
    for event in doc.get("events", ()):
        event["team"] = team
    return without(doc, "team") if doc["type"] == "flight_retimed" and luck > 0.7 else doc


def check_pool(days, where):
    """Each minute worked for another day is a loan task at home, at the place of the work."""
    lent, worked = {}, {}
    for team, day in days.items():
        assert breaches(day) == [], where
        for task in day.tasks.values():
            shift = day.shifts.get(task.shift)
            if task.lent_to:
                assert task.shift and task.type == "loan", (task, where)
                assert task.pinned or task.end <= day.now, (task, where)
                person, minutes = (team, task.shift, task.lent_to.team), lent
            elif shift and (home := shift.borrowed_from):
                person, minutes = (home.team, home.shift, team), worked
                assert team in days[home.team].shifts[home.shift].lends_to, where
            else:
                continue
            minutes.setdefault(person, Counter()).update(
                (minute, task.location) for minute in range(task.start, task.end)
            )
        for loan in day.lent():
            for one, other in combinations(day.row(loan.shift), 2):
                allowed = day.overlap.minutes if day.overlap else 0
                if loan in (one, other) and other.end > day.now:
                    assert one.end - other.start <= allowed, (one, other, where)
    assert lent == worked, where
