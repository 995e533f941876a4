"""Every event, command and rule together, on dense days.

AIRSIDE_TEST_CHANGE_SETS=200000 makes this the long soak.
"""

import os
from collections import Counter
from itertools import count

import pytest

from airside.domain.nouns import work_id
from airside.domain.policy import Policy
from airside.domain.rules import breaches
from airside.domain.work import is_held, wanted
from airside.engine.live_day import Decision, LiveDay
from airside.messages.changes import apply_change_set, read_change_set
from airside.messages.commands import read_input
from airside.messages.common import encode
from airside.messages.timetable import read_timetable, write_timetable
from tests.builders import as_bytes, command_doc
from tests.mixes import Mix

CHANGE_SETS = int(os.environ.get("AIRSIDE_TEST_CHANGE_SETS", 3000))
FIRST_SEED = int(os.environ.get("AIRSIDE_TEST_SEED", 0))
TRIMS = {"shorten_task", "retime_task"}


LIVE = Policy(policy="live", grace_minutes=3, overtime_minutes=20)


@pytest.mark.parametrize("policy", [Policy(), LIVE], ids=["fewest", "live"])
def test_every_change_set_is_sound_and_loses_no_minute(policy):
    applied = Counter()
    for seed in count(FIRST_SEED):
        applied += play(seed, policy)
        if applied.total() >= CHANGE_SETS:
            break
    assert len(applied) >= 30, "some kinds of input are never applied"


@pytest.mark.parametrize(
    ("seed", "policy"),
    [(seed, Policy()) for seed in (1364, 2529, 21357, 23505, 25084, 26025, 28528, 28531, 101137)]
    + [(seed, LIVE) for seed in (5236, 5886, 40952, 111816)],
)
def test_mixes_that_the_long_soak_found_hard(seed, policy):
    assert play(seed, policy).total() > 20


@pytest.mark.parametrize("policy", [Policy(), LIVE], ids=["fewest", "live"])
def test_new_bases_among_the_inputs_lose_no_minute(policy):
    for seed in (91, 184, 212, 218, *range(FIRST_SEED, FIRST_SEED + CHANGE_SETS // 300)):
        mix, trimmed = Mix(seed), set()
        first = as_bytes(mix.timetable())
        day = LiveDay(read_timetable(first), policy)
        for step in range(30):
            if step % 6 == 5:
                base = first
                if mix.chance.random() >= 0.5:
                    shifts, flights = mix.chance.choice([3, 4, 5]), mix.chance.choice([5, 6])
                    base = as_bytes(Mix(seed + step, shifts=shifts, flights=flights).timetable())
                decision = day.decide_base(read_timetable(base), f"b{step}", 60)
            else:
                doc = mix.input(day.timetable)
                decision = day.decide(read_input(as_bytes(doc)), 60, nodes=2_000)
                if not isinstance(decision, Decision):
                    continue
                if doc["type"] in TRIMS:
                    trimmed.add(work_id(doc["task"]))
            day.apply(decision)
            assert (decision.change.fallback, breaches(day.timetable)) == (None, []), (seed, step)
            for work in day.timetable.work.keys() - trimmed:
                check_minutes(day.timetable, work, policy.grace_minutes, (seed, step))


class UndoingMix(Mix):
    """Often takes back one of the last few commands, and not only the very last."""

    def input(self, timetable):
        if timetable.obeyed and self.chance.random() < 0.3:
            target = self.chance.choice(sorted(timetable.obeyed.values())[-6:])
            return command_doc("undo", timetable.version, at=self.at, target=target)
        return super().input(timetable)


def test_undoing_an_earlier_command_loses_no_minute():
    undone = sum(play(seed, Policy(), UndoingMix)["undo"] for seed in range(60))
    assert undone > 100


def play(seed, policy, kind=Mix):
    mix = kind(seed)
    base = as_bytes(mix.timetable())
    day, follower = LiveDay(read_timetable(base), policy), read_timetable(base)
    applied, trimmed = Counter(), set()
    for _ in range(40):
        doc = mix.input(day.timetable)
        decision = day.decide(read_input(as_bytes(doc)), 60, nodes=2_000)
        if not isinstance(decision, Decision):
            continue
        day.apply(decision)
        change, timetable, where = decision.change, day.timetable, (seed, doc)
        assert change.fallback is None, (where, change.warnings)
        assert breaches(timetable) == [], where
        apply_change_set(follower, read_change_set(encode(change)))
        if doc["type"] in TRIMS:
            trimmed.add(work_id(doc["task"]))
        for work in timetable.work.keys() - trimmed:
            check_minutes(timetable, work, policy.grace_minutes, where)
        assert all(t in timetable.pieces(work_id(t.id)) for t in timetable.tasks.values()), where
        applied[doc["type"]] += 1
    assert follower == day.timetable == read_timetable(write_timetable(day.timetable)), seed
    return applied


def check_minutes(timetable, key, grace, where):
    """Each minute of work ahead is in one piece, but for grace and the walk to a new gate."""
    work, now = wanted(timetable, key), timetable.now
    ahead = [piece for piece in timetable.pieces(key) if piece.end > now]
    if work is None or is_held(timetable, work):
        assert not ahead, (key, where)
        return
    minutes = Counter(m for piece in ahead for m in range(max(piece.start, now), piece.end))
    assert set(minutes.values()) <= {1}, (key, where)
    for piece in ahead:
        inside = work.start <= piece.start and piece.end <= work.end
        # Someone who runs late may be relieved, though their work should be over.
        was_running = any(p.reported and p.start < now for p in timetable.pieces(key))
        outlasts = was_running and piece.end > work.end
        assert piece.start < now or outlasts or (inside and piece.location == work.location), (
            key,
            where,
        )
    flight = timetable.flights.get(work.flight)
    moved = any(piece.location != work.location for piece in timetable.pieces(key))
    moved = moved or any(p.shift and p.end <= now < work.end for p in timetable.pieces(key))
    since = max(work.start + grace, now + moved * timetable.walks.longest)
    if ahead or not (flight and flight.departed):
        assert minutes.keys() >= set(range(since, work.end - grace)), (key, where)
