from airside.domain.policy import Policy
from tests.builders import flight, iso, shift, task, timetable
from tests.desk import Desk

FLIGHTS = [flight("F", "09:00"), flight("G", "12:00"), flight("H", "13:00")]
SHIFTS = [shift("S"), shift("T"), shift("U")]


def plan(on, *more):
    return [
        task("a", "08:00", "09:00", on, flight="F"),
        task("b", "11:00", "12:00", on, flight="G"),
        task("c", "12:30", "13:00", on, flight="H"),
        *more,
    ]


def replace_base(desk, tasks, shifts=SHIFTS):
    return desk.apply(desk.day.decide_base(timetable(tasks, shifts, FLIGHTS), "new", 30))


def test_a_new_base_takes_the_next_version_and_keeps_started_work():
    desk = Desk(plan("S"), SHIFTS, FLIGHTS)
    desk.event("clock", "08:30")
    change = replace_base(desk, plan("T"))
    assert (change.cause, change.version, change.timetable.version) == ("timetable", 2, 2)
    assert (desk.shifts(), change.switches) == ({"a": "S", "b": "T", "c": "T"}, 2)


def test_events_are_not_forgotten_even_after_two_new_bases():
    desk = Desk(plan("S"), SHIFTS, FLIGHTS)
    desk.event("flight_retimed", "07:00", flight="G", time="12:20", id="delay")
    desk.event("flight_moved", "07:00", flight="G", location="B1")
    desk.event("flight_cancelled", "07:01", flight="H")
    desk.event("shift_absent", "07:02", shift="T")
    added = [task("n", "09:30", "10:00", flight="N")]
    desk.event("flight_added", "07:03", flight=flight("N", "10:00"), tasks=added)
    extra = task("b2", "11:30", "12:00", "U", flight="G")
    for _ in range(2):
        assert replace_base(desk, plan("T", extra)).open == 0
        assert (desk.pieces("b"), desk.pieces("b2")) == (["11:20-12:20 S"], ["11:50-12:20 U"])
        assert desk.timetable.tasks["b2"].location == "B1"
        assert set(desk.shifts()) == {"a", "b", "b2", "n"}
        assert "T" not in desk.shifts().values()
    assert desk.event("flight_cancelled", "07:10", flight="G", id="delay").code == "duplicate"


def test_a_dispatchers_pins_and_edits_are_kept():
    desk = Desk(plan("S"), SHIFTS, FLIGHTS)
    desk.command("assign", task="b", shift="U", at="07:00")
    desk.command("shorten_task", task="c", end="12:50")
    replace_base(desk, plan("T"))
    assert (desk.pieces("b"), desk.pieces("c")) == (["11:00-12:00 U"], ["12:30-12:50 T"])


def test_a_shift_that_the_new_base_lacks_finishes_its_running_task():
    desk = Desk(plan("S"), SHIFTS, FLIGHTS)
    desk.event("clock", "08:30")
    replace_base(desk, plan("T"), SHIFTS[1:])
    assert desk.clock(desk.timetable.shifts["S"].end) == "09:00"


def test_a_command_from_before_the_new_base_is_refused():
    desk = Desk(plan("S"), SHIFTS, FLIGHTS)
    replace_base(desk, plan("T"))
    assert desk.command("assign", 0, task="b", shift="U").code == "conflict"


def test_a_dropped_shift_keeps_the_task_that_it_was_forced_to_begin_early():
    desk = Desk(plan("S"), [shift("S"), shift("T", start="09:30")], FLIGHTS)
    desk.command("assign", task="a", shift="T", force=True, at="07:00")
    desk.event("clock", "08:30")
    replace_base(desk, plan("S"), [shift("S")])
    assert desk.pieces("a") == ["08:00-09:00 T"]


def test_a_dropped_shift_that_had_overtime_ends_with_its_running_task():
    staff = [shift("S", end="13:10", rostered_end=iso("12:50")), shift("T")]
    desk = Desk(plan("S"), staff, FLIGHTS, Policy(policy="live"))
    desk.event("clock", "08:30")
    replace_base(desk, plan("T"), [shift("T")])
    dropped = desk.timetable.shifts["S"]
    assert (desk.clock(dropped.end), dropped.rostered_end) == ("09:00", None)


def test_an_open_task_that_the_new_base_drops_ends_now():
    desk = Desk([task("a", "08:00", "09:00", flight="F", skills=["rare"])], SHIFTS, FLIGHTS)
    desk.event("clock", "08:30")
    replace_base(desk, plan("S")[1:])
    assert desk.pieces("a") == ["08:00-08:30 open"]


def test_nobody_takes_over_a_task_that_the_new_base_has_dropped():
    desk = Desk(plan("S"), SHIFTS, FLIGHTS)
    desk.event("clock", "08:30")
    replace_base(desk, plan("S")[1:])
    desk.event("shift_absent", "08:35", shift="S")
    assert desk.pieces("a") == ["08:00-08:35 S"]


def test_a_new_base_that_changes_only_the_skills_of_a_task_is_news_to_its_person():
    shifts = [shift("S", skills=["gate"]), shift("T")]
    desk = Desk(plan("S"), shifts, FLIGHTS)
    skilled = task("c", "12:30", "13:00", "S", flight="H", skills=["gate"])
    replace_base(desk, [*plan("S")[:2], skilled], shifts)
    assert desk.timetable.changed == {"S": 1}
