import pytest

from airside.domain.nouns import Waiver
from tests.builders import break_, event_doc, minute, shift, task
from tests.desk import Desk


@pytest.fixture
def desk():
    """`a` and `b` run at the same time. Only S and T have the skill for `a`; U is free."""
    meal = break_("meal", 30, "09:00", "12:00", "11:00")
    tasks = [
        task("a", "08:00", "09:00", "S", flight="F", skills=["desk"]),
        task("b", "08:00", "09:00", "T", flight="G"),
        task("c", "09:30", "10:30", "S", flight="H"),
    ]
    shifts = [shift("S", skills=["desk"], breaks=[meal]), shift("T", skills=["desk"]), shift("U")]
    desk = Desk(tasks, shifts)
    desk.event("clock", "07:00")
    return desk


def test_an_assignment_moves_what_is_in_its_way_and_says_who_gave_it(desk):
    change = desk.command("assign", task="a", shift="T")
    assert (change.cause, change.by, change.switches) == ("command", "desk-1", 2)
    assert desk.shifts()["a"] == "T"
    assert desk.shifts()["b"] in ("S", "U")
    assert desk.timetable.tasks["a"].pinned


def test_a_broken_rule_needs_force(desk):
    refusal = desk.command("assign", task="a", shift="U")
    assert (refusal.code, refusal.reason[:18]) == ("broken_rule", "U lacks desk for a")
    desk.command("assign", task="a", shift="U", force=True)
    assert desk.timetable.shifts["U"].waived == {Waiver("skill", ("a",))}


def test_a_forced_overlap_is_kept_and_does_not_stop_repairs_elsewhere(desk):
    desk.command("assign", task="a", shift="T", force=True)
    change = desk.event("shift_absent", "07:10", shift="S")
    assert (change.open, change.switches) == (0, 1)
    assert desk.shifts()["a"] == desk.shifts()["b"] == "T"
    assert desk.timetable.shifts["T"].waived == {Waiver("overlap", ("a", "b"))}
    desk.event("flight_cancelled", "07:20", flight="G")
    assert not desk.timetable.shifts["T"].waived


def test_a_break_that_a_forced_task_pushes_out_counts_as_a_switch(desk):
    desk.event("task_added", "07:00", task=task("long", "09:00", "12:00"))
    change = desk.command("assign", task="long", shift="S", force=True)
    assert [switch.task for switch in change.explanation.switched] == ["long", "meal"]
    assert change.switches == 2


def test_the_repair_never_moves_a_pinned_task(desk):
    desk.command("pin", task="b")
    desk.event("shift_absent", "07:10", shift="S")
    assert (desk.shifts()["a"], desk.shifts()["b"]) == (None, "T")
    desk.command("unpin", task="b")
    desk.command("search")
    assert (desk.shifts()["a"], desk.shifts()["b"]) == ("T", "U")


def test_a_pin_that_cannot_hold_is_dropped_with_a_warning(desk):
    desk.command("pin", task="b")
    change = desk.event("flight_retimed", "07:10", flight="G", time="15:00")
    assert (desk.shifts()["b"], change.warnings) == (
        None,
        ["b is no longer pinned: T cannot do it"],
    )


def test_an_unassigned_task_stays_open_until_it_is_unpinned(desk):
    desk.command("unassign", task="c")
    assert desk.event("clock", "07:05").explanation.open[0].reason == "pinned"
    assert desk.command("unpin", task="c").open == 0


def test_a_swap_exchanges_two_shifts(desk):
    assert desk.command("swap", task="a", other="b", pin=False).switches == 2
    assert desk.shifts() == {"a": "T", "b": "S", "c": "S"}
    assert not any(task.pinned for task in desk.timetable.tasks.values())


def test_assigning_a_running_task_hands_the_rest_over(desk):
    desk.command("assign", task="b", shift="U", at="08:20")
    assert desk.pieces("b") == ["08:00-08:20 T", "08:20-09:00 U"]


def test_a_moved_break_pushes_a_task_away(desk):
    desk.command("move_break", **{"break": "meal", "start": "09:45"})
    assert desk.timetable.shifts["S"].breaks[0].start == minute("09:45")
    assert desk.shifts()["c"] in ("T", "U")


def test_a_mandatory_break_goes_only_by_force_and_stays_away(desk):
    fields = {"break": "meal", "start": None}
    assert desk.command("move_break", **fields).code == "broken_rule"
    assert desk.command("move_break", force=True, **fields).switches == 1
    assert desk.timetable.shifts["S"].waived == {Waiver("break", ("meal",))}


def test_a_shortened_task_stays_short_through_a_delay(desk):
    desk.command("shorten_task", task="b", start="08:15")
    desk.event("flight_retimed", "07:10", flight="G", time="09:30")
    assert desk.pieces("b") == ["08:45-09:30 T"]


def test_a_split_gives_the_rest_to_the_named_shift(desk):
    desk.command("split_task", task="b", time="08:30", shift="U")
    assert desk.pieces("b") == ["08:00-08:30 T", "08:30-09:00 U"]


def test_a_retimed_task_keeps_its_length_and_is_repaired(desk):
    assert desk.command("retime_task", task="c", start="08:30").switches == 1
    assert desk.pieces("c") == ["08:30-09:30 U"]


def test_a_batch_has_one_change_set_and_one_undo(desk):
    before = dict(desk.timetable.tasks)
    delays = [event_doc("flight_retimed", "07:00", flight=name, time="09:40") for name in "FGX"]
    change = desk.command("batch", events=delays)
    assert (change.version, change.events) == (2, [event["id"] for event in delays[:2]])
    assert "has no flight X" in change.warnings[0]
    assert desk.command("undo").undoes == 2
    assert desk.timetable.tasks == before


def test_undo_goes_back_one_command_at_a_time(desk):
    desk.command("assign", task="c", shift="U")
    desk.command("assign", task="c", shift="T")
    desk.command("undo")
    assert desk.shifts()["c"] == "U"
    desk.command("undo")
    assert desk.shifts()["c"] == "S"
    assert desk.command("undo").reason == "there is no command to undo"


def test_undo_is_refused_once_the_task_has_changed_again_or_begun(desk):
    desk.command("assign", task="c", shift="U")
    assert "c has begun" in desk.command("undo", at="09:31").reason
    desk.event("flight_retimed", "07:10", flight="H", time="11:00")
    assert desk.command("undo").changes == ["version 3: H is now due at 11:00, 30 min later"]


def test_a_command_that_clashes_with_a_newer_change_is_refused_with_what_changed(desk):
    desk.command("assign", task="c", shift="U")
    refusal = desk.command("assign", 1, task="c", shift="T")
    assert (refusal.code, refusal.changes) == ("conflict", ["version 2 by desk-1: c is given to U"])
    assert desk.command("pin", 1, task="b").version == 3


def test_a_held_flight_frees_its_people_until_it_is_released(desk):
    desk.command("hold_flight", flight="G", at="08:10")
    desk.event("flight_retimed", "08:20", flight="G", time="10:00")
    assert desk.pieces("b") == ["08:00-08:10 T"]
    desk.command("release_flight", flight="G", time="12:00")
    assert desk.pieces("b") == ["08:00-08:10 T", "11:00-12:00 T"]


def test_a_pause_stops_switches_that_no_event_forces(desk):
    desk.command("pause")
    change = desk.event("shift_absent", "07:10", shift="S")
    assert (change.outcome, desk.shifts()["a"], desk.shifts()["b"]) == ("limited", None, "T")
    assert desk.command("resume").open == 0


def test_a_change_is_unseen_until_its_person_acknowledges_it(desk):
    desk.command("assign", task="c", shift="U")
    assert desk.timetable.changed == {"S": 2, "U": 2}
    desk.command("acknowledge", shift="U")
    assert (desk.timetable.changed["U"], desk.timetable.acknowledged) == (2, {"U": 2})
