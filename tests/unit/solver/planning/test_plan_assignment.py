import pytest

from airside.domain.nouns import Waiver
from airside.messages.timetable import read_timetable, write_timetable
from tests import builders as b
from tests.planned import planned, shifts_of, stage

ONLY = {name: {"enabled": False} for name in ("breaks", "equity", "robustness")}


def reasons(result):
    return {one.task: (one.cause, one.reason) for one in result.report.unassigned}


def test_a_task_pushes_another_off_the_only_shift_that_can_do_it():
    # Each greedy rule gives the early task to Ann, who alone can do the later one.
    day = b.day(
        [b.task("early", "08:00", "09:00"), b.task("late", "08:30", "09:30", skills=["desk"])],
        [b.shift("ann", "07:00", "10:00", skills=["desk"]), b.shift("bob", "06:00", "20:00")],
    )
    assert planned(day, assignment={"method": "leftmost"}, **ONLY).report.totals.unassigned == 1
    assert shifts_of(planned(day)) == {"early": "bob", "late": "ann"}


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("leftmost", "late"),  # it begins last, so the task lies nearest to its start
        ("most-filled", "busy"),  # 150 minutes so far
        ("least-filled", "rare"),  # 5 minutes so far
        ("leftmost-most-filled", "tight"),  # idle for 10 minutes so far; the others for longer
        ("regret", "rare"),  # the only one that the rival task could not use
        ("priority", "busy"),  # on duty at 05:00, when there is nobody to spare
    ],
)
def test_each_heuristic_has_its_own_choice(method, expected):
    own = {"busy": ("05:00", "07:30"), "late": ("09:30", "09:40"), "tight": ("08:00", "09:50")}
    own["rare"] = "07:00", "07:05"
    tasks = [b.task(name, *times, skills=[name]) for name, times in own.items()]
    tasks += [b.task("T", "10:00", "11:00"), b.task("rival", "10:30", "11:30", skills=["desk"])]
    shifts = [
        b.shift(name, start, skills=[name] if name == "rare" else [name, "desk"])
        for name, (start, _) in own.items()
    ]
    shifts[3] = b.shift("rare", "06:30", skills=["rare"])
    shifts[1:] = [*shifts[1:], b.shift("spare", "06:00", "09:00")]
    result = planned(b.day(tasks, shifts), assignment={"method": method}, shifts="fewest", **ONLY)
    assert shifts_of(result)["T"] == expected


def test_one_heavy_task_beats_two_light_ones():
    tasks = [b.task("a", "08:00", "09:00"), b.task("b", "09:00", "10:00")]
    tasks.append(b.task("heavy", "08:30", "09:30", weight=3))
    result = planned(b.day(tasks, [b.shift("ann")]))
    assert shifts_of(result) == {"a": None, "b": None, "heavy": "ann"}
    assert result.report.bound.unassigned_weight == 2


def test_spread_leaves_no_shift_empty_and_fewest_uses_one():
    tasks = [b.task(f"T{hour}", f"{hour}:00", f"{hour}:30") for hour in (7, 8, 9)]
    day = b.day(tasks, [b.shift("ann"), b.shift("bob"), b.shift("eve", "06:00", "08:00")])
    assert planned(day).report.totals.shifts_used == 3
    fewest = planned(day, shifts="fewest")
    assert fewest.report.totals.shifts_used == fewest.report.bound.shifts_used == 1
    assert stage(fewest, "assignment").ended == "bound"


def test_the_bound_on_shifts_sees_that_no_shift_covers_morning_and_evening():
    day = b.day(
        [b.task("morning", "07:00", "08:00"), b.task("evening", "19:00", "20:00")],
        [b.shift("a"), b.shift("b"), b.shift("c", "14:00", "22:00")],
    )
    assert planned(day, shifts="fewest").report.bound.shifts_used == 2


def test_a_minimum_of_optional_breaks_comes_before_a_task():
    lunch = b.break_("lunch", 30, "11:00", "12:00", optional=True)
    day = b.day([b.task("T", "10:50", "11:50")], [b.shift("ann", breaks=[lunch])])
    assert planned(day).report.totals.unassigned == 0
    result = planned(day, assignment={"min_optional_breaks": 2})
    assert (result.report.totals.optional_breaks_placed, shifts_of(result)) == (1, {"T": None})
    assert "minimum of 1 optional break" in reasons(result)["T"][1]
    assert "room for only 1" in result.report.warnings[0]


def test_the_second_mode_cuts_as_few_walks_as_it_can_and_lists_them():
    # Only 5 of the 10 minutes lie between A and B. With two shifts, one of two walks must be cut.
    tasks = [b.task("a1", "08:00", "09:00"), b.task("a2", "08:00", "09:00", location="A2")]
    tasks += [b.task("a3", "09:05", "10:00", location="A3", weight=2)]
    tasks += [b.task("b", "09:05", "10:00", location="B1", skills=["desk"])]
    day = b.day(tasks, [b.shift("ann", skills=["desk"]), b.shift("bob")])
    assert planned(day).report.totals.unassigned == 1
    result = planned(day, assignment={"cut_walks": True})
    first = result.timetable.row("ann")[0].id
    assert (result.report.totals.unassigned, result.report.totals.walks_cut) == (0, 1)
    written = read_timetable(write_timetable(result.timetable, plan=result.report))
    assert written.shifts["ann"].waived == {Waiver("walk", (first, "b"))}


def test_permitted_overlap_lets_one_person_do_two_close_tasks():
    tasks = [b.task("a", "08:00", "09:03"), b.task("b", "09:00", "10:00", location="A2")]
    for rule, unassigned in [(None, 1), ((3, 2), 0), ((2, 2), 1), ((3, 0), 1)]:
        overlap = rule and {"minutes": rule[0], "walk": rule[1]}
        day = b.day(tasks, [b.shift("ann")], overlap=overlap)
        assert planned(day).report.totals.unassigned == unassigned


def test_the_rest_rule_splits_a_long_stretch_between_two_people():
    tasks = [b.task(f"T{hour}", f"{hour}:00", f"{hour + 1}:00") for hour in range(6, 12)]
    shifts, rest = [b.shift("ann"), b.shift("bob")], {"minutes": 10, "within": 360}
    assert planned(b.day(tasks, shifts), shifts="fewest").report.totals.shifts_used == 1
    assert planned(b.day(tasks, shifts, rest=rest), shifts="fewest").report.totals.shifts_used == 2


def test_each_unassigned_task_has_its_reason():
    day = b.day(
        [
            b.task("night", "02:00", "03:00"),
            b.task("tug", "07:00", "07:30", skills=["tug"]),
            b.task("noon", "10:50", "11:50"),
            b.task("long", "06:00", "10:00"),
            b.task("first", "08:00", "09:00", weight=5),
            b.task("second", "08:10", "08:40"),
            b.task("far", "09:05", "09:30", location="B1"),
        ],
        [b.shift("ann", breaks=[b.break_("lunch", 30, "11:00", "12:00")])],
        rest={"minutes": 10, "within": 200},
    )
    found = reasons(planned(day))
    assert {task: cause for task, (cause, _) in found.items()} == {
        "night": "hours",
        "tug": "skills",
        "noon": "breaks",
        "long": "rest",
        "second": "shortage",
        "far": "no_room",
    }
    assert found["tug"][1] == "no shift on duty from 07:00 to 07:30 has tug"
    assert found["second"][1] == "it is one of 2 tasks at 08:10 that only 1 shift can do"
    assert found["far"][1].endswith("no timetable does better")


@pytest.mark.parametrize("shifts", ["spread", "fewest"])
@pytest.mark.parametrize("method", ["default", "cp-sat", "priority"])
def test_a_day_may_have_no_tasks_or_no_shifts(method, shifts):
    task, shift = b.task("T", "08:00", "09:00", flight="F"), b.shift("ann")
    for tasks, staff in [([], []), ([task], []), ([], [shift])]:
        result = planned(b.day(tasks, staff), assignment={"method": method}, shifts=shifts)
        assert result.report.totals.unassigned == len(tasks)


def test_an_absent_shift_gets_no_work():
    day = b.day([b.task("T", "08:00", "09:00")], [b.shift("ann", absent=True)])
    assert shifts_of(planned(day)) == {"T": None}


def test_planning_again_moves_only_what_the_roster_edit_forces():
    lunch = b.break_("lunch", 30, "11:00", "13:00", start="12:10")
    tasks = [b.task("a", "08:00", "09:00", "ann"), b.task("b", "08:00", "09:00", "bob")]
    tasks.append(b.task("c", "09:30", "10:00", "ann"))
    previous = b.timetable(tasks, [b.shift("ann", breaks=[lunch]), b.shift("bob")])
    day = b.day(tasks, [b.shift("ann", breaks=[lunch]), b.shift("eve"), b.shift("joe", "09:00")])
    result = planned(day, previous)
    assert shifts_of(result) == {"a": "ann", "b": "eve", "c": "ann"}
    assert (result.report.kept, result.report.moved) == (2, 1)
    assert result.timetable.shifts["ann"].breaks[0].start == b.minute("12:10")
