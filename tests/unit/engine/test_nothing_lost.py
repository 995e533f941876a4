"""No minute of work, and no sound timetable, is lost to an awkward input."""

import json

import pytest

import airside
from airside.domain import limits
from airside.domain.policy import Policy
from airside.engine.advice.candidates import rank_shifts
from airside.engine.advice.remedies import find_remedies
from airside.engine.policies.fewest import FewestSwitches
from airside.messages.changes import apply_change_set, read_change_set
from airside.messages.common import encode
from airside.messages.timetable import read_timetable, write_timetable
from tests import builders
from tests.builders import break_, doc, event_doc, shift, task
from tests.desk import Desk
from tests.mixes import Mix

WORK = task("a", "08:00", "09:00", "S", flight="F")
STAFF = [shift("S"), shift("T")]


def split_by_hand():
    desk = Desk([WORK], STAFF)
    desk.command("split_task", at="06:00", task="a", time="08:40", shift="T")
    return desk


def test_every_piece_that_has_not_begun_moves_with_its_work():
    desk = Desk([WORK | {"shift": None}], [shift("S", start="08:20")])
    desk.event("clock", "07:55")
    assert desk.pieces("a") == ["08:00-08:20 open", "08:20-09:00 S"]
    desk.event("flight_retimed", "07:56", flight="F", time="10:00")
    assert desk.pieces("a") == ["09:00-10:00 S"]


def test_a_split_by_a_dispatcher_moves_with_its_work():
    desk = split_by_hand()
    desk.event("flight_retimed", "07:00", flight="F", time="09:30")
    desk.event("flight_moved", "07:01", flight="F", location="B1")
    assert desk.pieces("a") == ["08:30-09:10 S", "09:10-09:30 T"]
    assert {piece.location for piece in desk.timetable.pieces("a")} == {"B1"}


def test_a_part_that_no_longer_fits_goes():
    desk = Desk([WORK | {"follows": "stretch"}], STAFF)
    desk.command("split_task", at="06:00", task="a", time="08:40", shift="T")
    desk.event("flight_retimed", "07:00", flight="F", time="08:30")
    assert desk.pieces("a") == ["08:00-08:30 S"]


@pytest.mark.parametrize(
    ("part", "left"), [("a+1", ["08:00-08:40 S"]), ("a", [])], ids=["the second part", "the task"]
)
def test_cancelling_a_part_leaves_the_other(part, left):
    desk = split_by_hand()
    desk.event("task_cancelled", "07:00", task=part)
    assert desk.pieces("a") == left


def test_a_cancelled_part_stays_cancelled_through_a_delay():
    desk = split_by_hand()
    desk.event("task_cancelled", "07:00", task="a+1")
    desk.event("flight_retimed", "07:01", flight="F", time="09:30")
    assert desk.pieces("a") == ["08:30-09:10 S"]


def test_one_person_finishing_leaves_the_later_part_of_a_colleague():
    desk = split_by_hand()
    desk.event("task_done", "08:30", task="a", shift="S")
    assert desk.pieces("a") == ["08:00-08:30 S", "08:40-09:00 T"]


def test_only_a_return_to_stand_takes_a_departure_back():
    desk = Desk([WORK], STAFF)
    desk.event("flight_retimed", "09:00", flight="F", time="09:00", departed=True)
    assert desk.event("flight_retimed", "09:05", flight="F", time="10:00").why == "departed"
    assert desk.pieces("a") == ["08:00-09:00 S"]
    desk.event("flight_returned", "09:10", flight="F", time="10:30")
    assert desk.pieces("a") == ["08:00-09:00 S", "09:30-10:30 S"]
    assert desk.event("flight_retimed", "09:15", flight="F", time="10:40").version == 3


def test_replay_skips_a_time_that_is_far_ahead_and_names_its_line(tmp_path):
    events = [
        event_doc("clock", "07:00"),
        event_doc("clock", "55:00"),
        event_doc("flight_retimed", "07:10", flight="F", time="09:30"),
    ]
    (path := tmp_path / "events.jsonl").write_text("\n".join(map(json.dumps, events)))
    run = airside.replay(doc([WORK], STAFF), path)
    [skipped] = run.skipped
    assert (skipped.code, skipped.place) == ("too_far_ahead", f"{path}, line 2")
    assert run.changes[-1].tasks[0].start.text == builders.iso("08:30")


def test_setting_now_back_restores_the_work_that_a_wrong_time_had_cut():
    desk = Desk([WORK], STAFF)
    desk.event("flight_retimed", "13:00", flight="F", time="09:30")  # it was sent at 07:00
    assert desk.command("set_now", time="07:00").now.text == builders.iso("07:00")
    assert desk.pieces("a") == ["08:30-09:30 S"]
    assert desk.command("set_now", time="07:30").code == "invalid"


def test_acknowledgements_do_not_push_a_command_out_of_undo():
    desk = Desk([WORK], STAFF)
    desk.command("assign", at="06:00", task="a", shift="T")
    for _ in range(limits.HISTORY_VERSIONS + 1):
        desk.command("acknowledge", shift="T")
    assert (desk.command("undo").undoes, desk.shifts()) == (1, {"a": "S"})


def test_a_command_does_not_use_up_the_id_of_an_event():
    desk = Desk([WORK], STAFF)
    desk.command("acknowledge", id="x", at="06:00", shift="S")
    assert desk.event("flight_cancelled", "07:00", id="x", flight="F").removed == ["a"]


def test_an_unsound_repair_gives_way_to_a_safe_one(monkeypatch):
    repair = FewestSwitches.repair

    def faulty(self, attempt, deadline, nodes):
        verdict = repair(self, attempt, deadline, nodes)
        for piece in list(attempt.draft.tasks.values()):
            attempt.draft.put_task(piece._replace(shift="S"))
        return verdict

    monkeypatch.setattr(FewestSwitches, "repair", faulty)
    desk = Desk([WORK, task("b", "09:10", "10:00", "S")], STAFF)
    change = desk.event("flight_retimed", "07:00", flight="F", time="09:30")
    assert (change.fallback, change.outcome, change.open) == ("unsound", "limited", 1)
    assert desk.shifts() == {"a": "S", "b": None}
    assert "a overlaps b on S" in change.warnings[0]


def test_advice_knows_the_overlap_that_a_day_permits():
    tasks = [task("a", "08:00", "09:00", "S"), task("b", "08:57", "10:00", "T", pinned=True)]
    desk = Desk(tasks, STAFF, overlap={"minutes": 5, "walk": 2})
    [candidate] = rank_shifts(desk.day, "a", nodes=1000).candidates
    assert (candidate.text, candidate.switches) == ("T is free", 1)


def test_no_remedy_is_offered_while_someone_is_free():
    desk = Desk([WORK], [shift("S"), shift("T", end="08:55")])
    desk.command("unassign", at="06:00", task="a")
    found = find_remedies(desk.day, "a", nodes=1000)
    assert (found.free, found.remedies) == (["S"], [])


@pytest.mark.parametrize("policy", ["fewest", "live"])
def test_the_counts_of_a_candidate_are_what_assigning_gives(policy):
    compared = 0
    for seed in range(8):
        day = Mix(seed).timetable()
        rules = {name: day[name] for name in ("zones", "walk", "rest", "overlap") if name in day}
        desk = Desk(day["tasks"], day["shifts"], day["flights"], Policy(policy=policy), **rules)
        desk.event("shift_absent", "05:00", shift="S0")
        for name in list(desk.timetable.tasks)[:4]:
            for it in rank_shifts(desk.day, name, nodes=2000).candidates:
                if it.possible:
                    command = builders.command("assign", 1, task=name, shift=it.shift)
                    change = desk.day.decide(command, 60, nodes=2000).change
                    assert (it.switches, it.open) == (change.switches, change.open)
                    compared += 1
    assert compared > 20


def test_someone_absent_before_their_shift_stays_in_sight_and_can_return():
    sick = shift("S", name="Sam", breaks=[break_("meal", 30, "10:00", "12:00", "10:00")])
    desk = Desk([WORK], [sick])
    follower = desk.timetable.copy()
    gone = desk.event("shift_absent", "05:00", shift="S")
    assert (gone.removed_shifts, [(it.name, it.absent) for it in gone.absentees]) == (
        ["S"],
        [("Sam", True)],
    )
    apply_change_set(follower, read_change_set(encode(gone)))
    assert follower == desk.timetable == read_timetable(write_timetable(desk.timetable))
    back = desk.event("shift_added", "05:30", shift=sick)
    assert (back.removed_absentees, desk.shifts(), desk.timetable.absentees) == (
        ["S"],
        {"a": "S"},
        {},
    )


def test_undoing_an_absence_takes_the_person_off_the_absentees():
    desk = Desk([WORK], STAFF)
    desk.command("batch", events=[event_doc("shift_absent", "05:00", shift="S")])
    assert list(desk.timetable.absentees) == ["S"]
    desk.command("undo")
    assert (desk.timetable.absentees, desk.shifts()) == ({}, {"a": "S"})


def slipped_under_way(time):
    """`a` runs from 08:00 to 09:00, and at 08:10 its flight moves from 09:00 to `time`."""
    desk = Desk([WORK], STAFF)
    desk.event("flight_retimed", "08:10", flight="F", time=time)
    return desk


@pytest.mark.parametrize(
    ("time", "pieces"),
    [
        ("11:00", ["08:00-08:15 S", "10:00-11:00 S"]),
        ("09:30", ["08:00-08:15 S", "08:30-09:00 open", "09:00-09:30 S"]),
        ("08:40", ["08:00-08:15 S", "08:15-08:40 open"]),
        ("08:12", ["08:00-08:15 S"]),
    ],
)
def test_taking_someone_off_work_that_has_moved_opens_only_what_is_wanted(time, pieces):
    desk = slipped_under_way(time)
    desk.command("unassign", at="08:15", task="a")
    assert desk.pieces("a") == pieces


@pytest.mark.parametrize(("type", "fields"), [("assign", {}), ("split_task", {"time": "08:20"})])
def test_nobody_is_handed_minutes_that_are_no_longer_wanted(type, fields):
    desk = slipped_under_way("11:00")
    assert "not wanted" in desk.command(type, at="08:15", task="a", shift="T", **fields).reason
    desk = slipped_under_way("09:30")
    desk.command(type, at="08:15", task="a", shift="T", **fields)
    assert desk.pieces("a")[1] == "08:30-09:00 T"


def test_no_remedy_is_offered_for_an_open_piece_whose_work_is_over():
    desk = Desk([WORK | {"shift": None}], [shift("S", end="08:50")])
    desk.event("flight_retimed", "08:10", flight="F", time="08:05")
    assert desk.pieces("a") == ["08:00-09:00 open"]
    found = find_remedies(desk.day, "a", nodes=1000)
    assert (found.remedies, found.free) == ([], [])


def turnaround():
    flights = [
        builders.flight("IN", "08:00", direction="arrival"),
        builders.flight("F", "09:00", inbound="IN"),
    ]
    return Desk([WORK | {"starts_with": "inbound"}], STAFF, flights)


@pytest.mark.parametrize(
    ("type", "fields"),
    [
        ("flight_retimed", {"flight": "IN", "time": "07:40"}),
        ("task_added", {"task": task("b", "08:00", "08:30", flight="F")}),
        ("task_cancelled", {"task": "a"}),
    ],
)
def test_a_hold_is_not_undone_once_the_held_work_has_changed(type, fields):
    desk = turnaround()
    desk.command("hold_flight", at="06:00", flight="F")
    news = desk.event(type, "06:10", **fields)
    assert desk.command("undo").changes == [f"version 2: {news.explanation.summary}"]


@pytest.mark.parametrize(
    ("type", "fields"),
    [
        ("flight_diverted", {"flight": "F"}),
        ("flight_retimed", {"flight": "F", "time": "10:00"}),
        ("flight_retimed", {"flight": "IN", "time": "08:20"}),
    ],
)
def test_an_undo_does_not_bring_back_work_whose_flight_has_changed(type, fields):
    desk = turnaround()
    desk.command("batch", events=[event_doc("task_cancelled", "06:00", task="a")])
    desk.event(type, "06:10", **fields)
    assert desk.command("undo").code == "conflict"


def test_an_undo_does_not_lengthen_a_piece_into_one_that_was_made_since():
    desk = Desk([WORK], STAFF)
    desk.command("shorten_task", at="08:10", task="a", end="08:30")
    desk.event("flight_retimed", "08:11", flight="F", time="09:20")
    assert desk.command("undo").code == "conflict"


def test_changes_that_were_undone_do_not_stand_in_the_way_of_an_undo():
    desk = turnaround()
    desk.command("hold_flight", at="06:00", flight="F")
    desk.command("release_flight", flight="F", time="10:00")
    assert [desk.command("undo").undoes for _ in range(2)] == [2, 1]
    assert desk.pieces("a") == ["08:00-09:00 S"]


def test_a_shift_that_is_added_again_keeps_no_task_that_it_lacks_the_skill_for():
    staff = [shift("S", "07:00", skills=["desk"]), shift("T", skills=["desk"])]
    desk = Desk([WORK | {"skills": ["desk"]}], staff, policy=Policy(policy="live"))
    events = [
        event_doc("shift_absent", "06:00", shift="S"),
        event_doc("shift_added", "06:00", shift=shift("S", "07:00")),
    ]
    assert desk.command("batch", events=events).fallback is None
    assert desk.pieces("a") == ["08:00-09:00 T"]


def test_late_cover_does_not_count_on_a_waiver_for_the_piece_that_it_splits():
    tasks = [
        task("x", "07:30", "08:00", "S"),
        task("a", "08:02", "09:00", flight="F"),
        task("b", "08:30", "08:40", "S"),
    ]
    desk = Desk(tasks, [shift("S")])
    desk.command("assign", at="07:00", task="a", shift="S", force=True, pin=False)
    desk.command("pin", task="b")
    desk.event("task_started", "07:30", task="x")
    assert desk.event("clock", "08:00").fallback is None
    # S is still at x, and so loses a. Its rest may not overlap b, as a itself did.
    assert desk.pieces("a") == ["08:02-08:40 open", "08:40-09:00 S"]


def test_someone_who_was_forced_to_begin_early_can_be_absent_before_their_shift_starts():
    desk = Desk([WORK], [shift("S"), shift("T", start="08:30")])
    desk.command("assign", at="07:00", task="a", shift="T", force=True)
    assert desk.event("shift_absent", "08:10", shift="T").fallback is None
    assert desk.pieces("a") == ["08:00-08:10 T", "08:10-09:00 S"]


def test_a_shift_cannot_start_in_its_own_overtime():
    late = shift("S", end="09:00", rostered_end=builders.iso("08:45"))
    desk = Desk([WORK], [late, shift("T")], policy=Policy(policy="live"))
    refusal = desk.event("shift_changed", "05:00", shift="S", start="08:50")
    assert refusal.reason.startswith("S cannot last from 08:50 to 08:45")


def test_work_that_follows_the_schedule_can_run_late_while_its_flight_is_held():
    desk = Desk([WORK | {"follows": "schedule"}], STAFF)
    desk.event("task_started", "08:00", task="a")
    desk.command("hold_flight", flight="F")
    desk.event("clock", "09:00")
    assert desk.pieces("a") == ["08:00-09:05 S"]


def test_the_live_policy_rests_once_all_work_is_over_and_wakes_if_more_comes():
    desk = Desk([WORK], STAFF, policy=Policy(policy="live"))
    assert desk.day.tick(builders.minute("08:59"))
    assert desk.day.tick(builders.minute("09:00")) is None
    desk.event("flight_retimed", "09:10", flight="F", time="11:00")
    assert desk.day.tick(builders.minute("10:59"))
    assert desk.day.tick(builders.minute("11:00")) is None


def test_a_ranking_asks_only_for_the_minutes_that_are_still_wanted():
    desk = Desk([WORK], [shift("S"), shift("T", end="08:45")])
    desk.event("flight_retimed", "08:10", flight="F", time="08:40")
    assert [c.possible for c in rank_shifts(desk.day, "a", nodes=1000).candidates] == [True]
