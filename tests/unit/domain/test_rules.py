import pytest

from airside.domain.breaks import with_room_for_breaks
from airside.domain.rules import breaches
from airside.domain.walks import Walks
from tests.builders import break_, minute, shift, task, timetable


def broken(tasks, one_shift=None, **rules):
    found = breaches(timetable(tasks, [one_shift or shift("S")], sound=False, **rules))
    return [(breach.rule, *breach.items) for breach in found]


def test_a_task_may_start_in_the_minute_in_which_another_ends():
    assert broken([task("a", "08:00", "09:00", "S"), task("b", "09:00", "10:00", "S")]) == []


def test_a_task_lies_inside_its_shift_and_needs_its_skills():
    found = broken([task("a", "13:30", "14:01", "S", skills=["desk"])])
    assert found == [("hours", "a"), ("skill", "a")]


@pytest.mark.parametrize(("start", "expected"), [("09:40", []), ("09:39", [("walk", "a", "b")])])
def test_a_gap_holds_the_walk_and_its_breaks(start, expected):
    # 30 minutes of break and 10 of walk after 09:00.
    tasks = [task("a", "08:00", "09:00", "S"), task("b", start, "10:00", "S", "B1")]
    meal = break_("meal", 30, "08:00", "12:00", "09:00")
    assert broken(tasks, shift("S", breaks=[meal])) == expected


def test_only_a_mandatory_break_has_to_be_placed():
    breaks = [break_("m", 30, "08:00", "12:00"), break_("o", 30, "08:00", "12:00", optional=True)]
    assert broken([], shift("S", breaks=breaks)) == [("break", "m")]


@pytest.mark.parametrize(
    ("start", "location", "expected"),
    [("08:55", "A2", []), ("08:54", "A2", ["overlap"]), ("08:55", "B1", ["overlap"])],
)
def test_tasks_may_overlap_a_little_only_where_they_are_close(start, location, expected):
    tasks = [task("a", "08:00", "09:00", "S"), task("b", start, "10:00", "S", location)]
    assert [found[0] for found in broken(tasks, overlap={"minutes": 5, "walk": 2})] == expected


@pytest.mark.parametrize(("start", "expected"), [("09:20", []), ("09:19", [("rest",)])])
def test_a_walk_is_no_rest(start, expected):
    # From 06:00 to 12:30 is over six hours, unless the gap holds 10 minutes on top of the walk.
    tasks = [task("a", "06:00", "09:00", "S"), task("b", start, "12:30", "S", "B1")]
    assert broken(tasks, rest={"minutes": 10, "within": 360}) == expected


def test_a_waived_walk_does_not_allow_an_overlap():
    waived = shift("S", waived=[{"rule": "walk", "items": ["b", "a"]}])
    first = task("a", "08:00", "09:00", "S")
    assert broken([first, task("b", "09:00", "10:00", "S", "B1")], waived) == []
    assert broken([first, task("b", "08:59", "10:00", "S", "B1")], waived) == [
        ("overlap", "a", "b")
    ]


def test_a_way_through_another_zone_is_the_walk_where_it_is_quicker():
    table = {"A": {"A": 1, "B": 2, "C": 20}, "B": {"A": 2, "B": 1, "C": 3}}
    table["C"] = {"A": 9, "B": 9, "C": 1}
    walks = Walks({"a": "A", "c": "C"}, table)
    assert [walks.between(*ends) for ends in ("ac", "ca", "aa", "az")] == [5, 9, 0, 9]


def test_nested_break_windows_are_placed_exactly():
    # Taking the wide window first, at 08:00, would block the narrow one.
    breaks = [break_("wide", 30, "08:00", "09:30"), break_("narrow", 20, "08:20", "08:40")]
    day = timetable([task("a", "09:10", "10:00", "S")], [shift("S", breaks=breaks)], sound=False)
    placed = with_room_for_breaks(day, day.shifts["S"], day.row("S"))
    assert [b.start for b in placed.breaks] == [minute("08:40"), minute("08:20")]
    earlier = day.tasks["a"]._replace(start=minute("09:09"))
    assert with_room_for_breaks(day, day.shifts["S"], [earlier]) is None
