import pytest

from airside.domain.policy import Policy
from tests import builders
from tests.builders import break_, flight, minute, shift, task
from tests.desk import Desk


def one_flight(*others, shifts=("S",), **fields):
    tasks = [task("a", "08:00", "09:00", "S", flight="F", **fields), *others]
    return Desk(tasks, [shift(name) for name in shifts])


@pytest.mark.parametrize(
    ("follows", "piece"),
    [("estimate", "08:30-09:30 S"), ("schedule", "08:00-09:00 S"), ("stretch", "08:00-09:30 S")],
)
def test_work_moves_as_it_follows_its_flight(follows, piece):
    desk = one_flight(follows=follows)
    desk.event("flight_retimed", "07:00", flight="F", time="09:30")
    assert desk.pieces("a") == [piece]


def test_stretching_work_survives_an_estimate_that_leaves_it_no_time():
    desk = one_flight(follows="stretch")
    desk.event("flight_retimed", "06:00", flight="F", time="07:00")
    assert desk.pieces("a") == []
    desk.event("flight_retimed", "06:01", flight="F", time="09:10")
    assert desk.pieces("a") == ["08:00-09:10 S"]


@pytest.mark.parametrize(("departed", "more"), [(False, ["09:05-09:30 S"]), (True, [])])
def test_late_news_takes_up_an_ended_task_unless_the_flight_has_left(departed, more):
    desk = one_flight()
    desk.event("flight_retimed", "09:05", flight="F", time="09:30", departed=departed)
    assert desk.pieces("a") == ["08:00-09:00 S", *more]


def test_a_gate_change_cuts_a_running_task_and_waits_for_the_walk():
    desk = one_flight()
    change = desk.event("flight_moved", "08:20", flight="F", location="Z9")
    assert desk.pieces("a") == ["08:00-08:20 S", "08:30-09:00 S"]
    assert change.warnings == ["Z9 has no zone, so it counts as 10 min from everywhere"]


def test_a_switch_says_what_pushed_it():
    others = [task("b", "09:10", "10:00", "S")]
    tasks = [task("a", "08:00", "09:00", "S", flight="F", skills=["desk"]), *others]
    desk = Desk(tasks, [shift("S", skills=["desk"]), shift("T", name="Tam")])
    [switch] = desk.event("flight_retimed", "07:00", flight="F", time="09:30").explanation.switched
    assert (switch.task, switch.from_, switch.to, switch.by) == ("b", "S", "T", "a")
    assert switch.text == "b (09:10–10:00) moves from S to Tam (T): it makes room for a"


def test_a_chain_of_switches_is_told_from_its_cause():
    tasks = [task(name, "08:00", "09:00", name.upper(), skills=[name]) for name in "cba"]
    skills = {"A": "a", "B": "ab", "C": "bc", "D": "c"}
    desk = Desk(tasks, [shift(name, skills=list(has)) for name, has in skills.items()])
    switched = desk.event("shift_absent", "07:00", shift="A").explanation.switched
    assert [(s.task, s.reason, s.by) for s in switched] == [
        ("a", "absent", None),
        ("b", "pushed", "a"),
        ("c", "pushed", "b"),
    ]


def test_an_open_task_says_why_and_whether_that_is_proved():
    desk = one_flight()
    [left] = desk.event("flight_retimed", "07:00", flight="F", time="15:00").explanation.open
    assert (left.task, left.reason, left.proved) == ("a", "unqualified", True)


def test_now_never_goes_back():
    desk = one_flight()
    desk.event("flight_retimed", "07:30", flight="F", time="09:10")
    assert desk.event("flight_moved", "07:00", flight="F", location="A2").now.minute == minute(
        "07:30"
    )


def test_the_live_clock_keeps_a_task_that_has_in_fact_begun():
    desk = one_flight(shifts="ST")
    stale = builders.event("flight_retimed", "07:00", flight="F", time="09:20")
    desk.apply(desk.day.decide(stale, clock=minute("08:10")))
    assert desk.pieces("a") == ["08:00-09:00 S", "09:00-09:20 S"]


def test_the_clock_prompts_late_cover():
    desk = Desk([task("a", "08:00", "09:00")], [shift("S", "08:20")])
    assert desk.tick("07:00") is None
    change = desk.tick("07:55")
    assert (desk.pieces("a"), change.switches) == (["08:00-08:20 open", "08:20-09:00 S"], 0)
    assert desk.tick("07:56") is None


@pytest.mark.parametrize(
    ("type", "fields", "code"),
    [
        ("flight_cancelled", {"flight": "X"}, "unknown_flight"),
        ("flight_cancelled", {"flight": "F", "team": "ramp"}, "other_day"),
        ("flight_cancelled", {"flight": "F", "date": None, "scheduled": "10:00"}, "unknown_flight"),
        ("flight_retimed", {"flight": "F", "time": 100_000}, "limit"),
        ("flight_added", {"flight": flight("F", "10:00"), "tasks": []}, "known_flight"),
        ("flight_added", {"flight": flight("G", 600), "tasks": [task("a", 1, 2)]}, "id_taken"),
        ("shift_absent", {"shift": "X"}, "unknown_shift"),
        ("shift_added", {"shift": shift("S")}, "id_taken"),
        ("shift_changed", {"shift": "S", "start": "15:00"}, "invalid"),
        ("task_done", {"task": "x"}, "unknown_task"),
    ],
)
def test_an_event_that_does_not_apply_is_skipped_with_a_reason(type, fields, code):
    desk = one_flight()
    assert (desk.event(type, "07:00", **fields).code, desk.timetable.version) == (code, 0)


def test_a_shift_that_is_added_gets_its_breaks_and_takes_open_work():
    desk = Desk([task("a", "08:00", "09:00")], [])
    meal = break_("meal", 30, "08:00", "10:00", optional=True)
    desk.event("shift_added", "07:00", shift=shift("N", breaks=[meal]))
    assert desk.shifts() == {"a": "N"}
    assert desk.timetable.shifts["N"].breaks[0].start == minute("09:00")


def test_someone_who_is_late_never_began_their_task():
    desk = one_flight(shifts="ST")
    desk.event("shift_changed", "08:10", shift="S", start="09:30")
    assert desk.pieces("a") == ["08:00-08:10 open", "08:10-09:00 T"]


def test_someone_who_leaves_early_hands_the_rest_over():
    desk = one_flight(shifts="ST")
    change = desk.event("shift_changed", "08:10", shift="S", end="08:40")
    assert (desk.pieces("a"), change.switches) == (["08:00-08:40 S", "08:40-09:00 T"], 1)


def test_overtime_covers_work_that_was_open():
    desk = Desk([task("a", "13:30", "14:30")], [shift("S")])
    assert desk.event("shift_changed", "09:00", shift="S", end="14:30").open == 0


def test_a_task_can_be_added_and_cancelled():
    desk = one_flight()
    desk.event("task_added", "07:00", task=task("b", "10:00", "11:00"))
    assert desk.shifts() == {"a": "S", "b": "S"}
    assert desk.event("task_cancelled", "07:01", task="b").removed == ["b"]


def test_a_task_reported_started_stays_with_its_person():
    desk = Desk(
        [task("a", "08:00", "09:00", "S")],
        [shift("S", skills=["desk"]), shift("T")],
        policy=Policy(notice_minutes=0),
    )
    desk.event("task_started", "07:45", task="a")
    desk.event("task_added", "07:46", task=task("b", "08:00", "09:00", skills=["desk"]))
    assert desk.shifts() == {"a": "S", "b": None}


def test_a_task_reported_done_frees_its_person_for_good():
    desk = one_flight()
    desk.event("task_done", "08:40", task="a")
    desk.event("flight_retimed", "08:45", flight="F", time="10:00")
    assert desk.pieces("a") == ["08:00-08:40 S"]
