import pytest

from airside.engine.advice.candidates import rank_shifts
from airside.engine.advice.remedies import find_remedies
from airside.messages.common import to_builtins
from tests.builders import break_, shift, task
from tests.desk import Desk

MEAL = break_("meal", 30, "09:00", "10:00", "09:00", optional=True)
# What stands between the open task, 09:00 to 10:00, and the people who could do it.
CASES = {
    "overtime": ([], [shift("S", end="09:55")], "S stays 5 min longer"),
    "later_start": ([task("x", "08:00", "09:04", "S")], [shift("S")], "It starts 4 min later"),
    "give_up_break": ([], [shift("S", breaks=[MEAL])], "S gives up the 30 min break"),
    "split": (
        [
            task("x", "09:30", "11:00", "S", pinned=True),
            task("y", "08:00", "09:30", "T", pinned=True),
        ],
        [shift("S"), shift("T")],
        "Two people share it, changing over at 09:30",
    ),
    "call_in": ([], [], "Call in one person, from 09:00 to 10:00"),
}


def with_open_task(tasks, shifts, now="07:00", **fields):
    desk = Desk([task("a", "09:00", "10:00", **fields), *tasks], shifts)
    desk.event("clock", now)
    assert desk.shifts()["a"] is None
    return desk


def best(desk):
    return find_remedies(desk.day, "a", nodes=50_000).remedies[0]


@pytest.mark.parametrize("kind", CASES)
def test_each_kind_of_remedy_can_rank_first_and_covers_the_task(kind):
    tasks, shifts, text = CASES[kind]
    desk = with_open_task(tasks, shifts)
    offer = best(desk)
    assert (offer.remedy.kind, offer.text[: len(text)]) == (kind, text)
    assert desk.command("remedy", remedy=to_builtins(offer.remedy)).open == 0
    assert desk.command("undo").open == 1


def test_a_call_in_is_the_shortest_that_closes_the_gap():
    short = task("x", "09:20", "09:40", "S", skills=["ramp"])
    desk = with_open_task([short], [shift("S", skills=["desk", "ramp"])], skills=["desk"])
    offer = best(desk)
    assert offer.text.startswith("Call in one person with ramp, from 09:20 to 09:40")
    assert (offer.remedy.shift, offer.remedy.moves) == ("S", {"x": "call-in-1"})


def test_a_remedy_for_a_task_that_has_begun_covers_the_rest():
    desk = with_open_task([], [], now="09:15")
    desk.command("remedy", remedy=to_builtins(best(desk).remedy))
    assert desk.pieces("a") == ["09:00-09:15 open", "09:15-10:00 call-in-1"]


def test_the_front_that_late_cover_leaves_open_can_still_be_remedied():
    desk = with_open_task([], [shift("S", start="09:45")], now="09:15")
    assert desk.pieces("a") == ["09:00-09:45 open", "09:45-10:00 S"]
    desk.command("remedy", remedy=to_builtins(best(desk).remedy))
    assert desk.pieces("a") == ["09:00-09:25 open", "09:25-09:45 S", "09:45-10:00 S"]


def test_a_remedy_that_no_longer_fits_is_refused():
    desk = with_open_task([], [shift("S", end="09:55")])
    offer = best(desk)
    desk.event("task_added", "07:05", task=task("x", "09:00", "09:30"))
    assert desk.command("remedy", remedy=to_builtins(offer.remedy)).code == "conflict"


def test_shifts_are_ranked_by_cost_and_the_others_say_why_not():
    desk_skill = {"skills": ["desk"]}
    tasks = [
        task("a", "09:00", "10:00", "own", **desk_skill),
        task("x", "09:00", "10:00", "busy"),
        task("y", "09:00", "10:00", "fixed", pinned=True),
    ]
    shifts = [shift(name, **desk_skill) for name in ("own", "busy", "fixed", "free")]
    desk = Desk(tasks, [*shifts, shift("unskilled"), shift("gone", end="09:30", **desk_skill)])
    ranking = rank_shifts(desk.day, "a", nodes=50_000).candidates
    assert [(c.shift, c.switches, c.displaced, c.reason) for c in ranking] == [
        ("free", 1, [], None),
        ("busy", 2, ["x"], None),
        ("fixed", None, [], "fixed"),
        ("unskilled", None, [], "skill"),
        ("gone", None, [], "hours"),
    ]
    assert desk.timetable.version == 0
