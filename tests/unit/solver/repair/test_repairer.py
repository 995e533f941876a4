"""The repair's rules, each on a day small enough to work out by hand."""

from math import inf

import pytest

from airside.domain.errors import Failed
from airside.domain.nouns import Break, Shift, Task, Waiver
from airside.domain.policy import Policy
from airside.solver.repair.repairer import Repairer
from airside.solver.repair.request import Request
from tests import builders as b
from tests.repair_oracle import repaired

SEARCHES = pytest.mark.parametrize("search", ["a-star", "breadth-first"])


def new(id, start, end, location="A1", skills=(), **more):
    return Task(
        id, "gate", b.minute(start), b.minute(end), location, None, frozenset(skills), **more
    )


def attempt(timetable, *tasks, now="06:00", fixed=(), nodes=None, repairer=None, **policy):
    draft = timetable.draft()
    draft.now = b.minute(now)
    for task in tasks:
        draft.put_task(task)
    request = Request(inf, Policy(**policy), {task.id for task in tasks}, set(fixed), nodes)
    repair = (repairer or Repairer(timetable)).repair(draft, request)
    repaired(draft, request, repair)
    return repair


def ladder(rungs):
    """A task that needs skill 0 can be covered only by moving each of the others up one shift."""
    shifts = [b.shift(f"S{n}", skills=[f"k{n}", f"k{n + 1}"]) for n in range(rungs + 1)]
    tasks = [b.task(f"T{n}", "10:00", "11:00", f"S{n}", skills=[f"k{n + 1}"]) for n in range(rungs)]
    return b.timetable(tasks, shifts), new("new", "10:00", "11:00", skills=["k0"])


@SEARCHES
def test_a_long_chain_is_found_and_proved(search):
    repair = attempt(*ladder(25), search=search)
    assert (repair.score, repair.outcome) == ((0, 25), "optimal")


def test_out_of_time_the_repair_is_sound_and_claims_no_proof():
    repair = attempt(*ladder(25), nodes=1)
    assert (repair.score, repair.outcome) == ((1, 0), "timeout")
    assert repair.left_open["new"][:2] == ("timeout", False)


def test_a_gap_is_used_even_when_no_time_is_left():
    assert attempt(*ladder(0), nodes=0).moves == {"new": "S0"}


@pytest.mark.parametrize(
    "limit", [{"max_switches": 2}, {"horizon_minutes": 239}, {"notice_minutes": 241}]
)
def test_a_limit_that_decides_is_named_and_leaves_the_bound_true(limit):
    repair = attempt(*ladder(3), **limit)
    assert (repair.score, repair.outcome) == ((1, 0), "limited")
    assert repair.bound <= (0, 3)
    assert repair.left_open["new"][:2] == ("limited", False)


@pytest.mark.parametrize(
    "limit", [{"max_switches": 3}, {"horizon_minutes": 240}, {"notice_minutes": 240}]
)
def test_a_limit_that_is_just_met_changes_nothing(limit):
    repair = attempt(*ladder(3), **limit)
    assert (repair.score, repair.outcome) == ((0, 3), "optimal")


def test_switches_at_a_price_are_made_only_if_they_save_enough_and_soon():
    # Three switches would cover 60 minutes, which count in full only when they are near.
    assert attempt(*ladder(3), now="09:45", minutes_per_switch=19).score == (0, 3)
    assert attempt(*ladder(3), now="09:45", minutes_per_switch=20).outcome == "limited"
    assert attempt(*ladder(3), now="06:00", minutes_per_switch=19).score == (1, 0)


def test_paused_only_the_task_that_was_hit_moves():
    # Moving `other` to S1 would cover both, with the same one switch.
    tasks = [
        b.task("hit", "08:00", "09:00", "S0", skills=["x"]),
        b.task("other", "10:00", "11:00", "S0"),
    ]
    timetable = b.timetable(tasks, [b.shift("S0", skills=["x"]), b.shift("S1")])
    late = new("hit", "10:00", "11:00", skills=["x"], shift="S0")
    assert attempt(timetable, late).moves == {"other": "S1"}
    timetable.paused = True
    assert attempt(timetable, late).moves == {"hit": None}


@SEARCHES
def test_a_heavy_task_displaces_two_light_ones(search):
    tasks = [b.task("one", "10:00", "10:30", "S0"), b.task("two", "10:30", "11:00", "S0")]
    timetable = b.timetable(tasks, [b.shift("S0")])
    assert attempt(timetable, new("new", "10:00", "11:00", weight=2), search=search).score == (2, 0)
    assert attempt(timetable, new("new", "10:00", "11:00", weight=3), search=search).score == (2, 2)


def test_a_task_of_no_weight_still_takes_a_gap():
    timetable = b.timetable([], [b.shift("S0")])
    assert attempt(timetable, new("new", "10:00", "11:00", weight=0)).moves == {"new": "S0"}


def trade():
    meal = b.break_("meal", 30, "10:00", "10:40", "10:00", optional=True)
    spare = b.break_("spare", 30, "12:00", "13:00", optional=True)
    shifts = [b.shift("S0", skills=["x"], breaks=[meal]), b.shift("S1", breaks=[spare])]
    return b.timetable([], shifts), new("new", "10:00", "11:00", skills=["x"])


@SEARCHES
def test_an_optional_break_is_traded_for_one_on_another_shift(search):
    repair = attempt(*trade(), search=search)
    assert repair.score == (0, 1)
    assert repair.breaks == {("S0", "meal"): None, ("S1", "spare"): b.minute("12:00")}


@pytest.mark.parametrize("fixed", ["meal", "spare"])
def test_a_fixed_break_is_not_traded(fixed):
    repair = attempt(*trade(), fixed=[fixed])
    assert (repair.score, repair.outcome, repair.breaks) == ((1, 0), "optimal", {})


def test_nested_windows_are_placed_in_the_only_order_that_works():
    # The wide break opens first, but has to come second.
    breaks = [
        b.break_("wide", 30, "09:00", "12:00", "11:30"),
        b.break_("narrow", 20, "09:10", "09:40", "09:10"),
    ]
    repair = attempt(b.timetable([], [b.shift("S0", breaks=breaks)]), new("new", "10:00", "12:00"))
    assert (repair.moves, repair.breaks) == ({"new": "S0"}, {("S0", "wide"): b.minute("09:30")})


def test_a_break_moves_no_further_than_it_must():
    shifts = [b.shift("S0", breaks=[b.break_("meal", 30, "08:00", "13:00", "10:50")])]
    repair = attempt(b.timetable([], shifts), new("new", "10:00", "11:00"))
    assert repair.breaks == {("S0", "meal"): b.minute("11:00")}


@pytest.mark.parametrize("hit", ["near", "far"])
def test_of_two_tasks_that_clash_the_later_is_switched(hit):
    times = {"near": ("07:00", "09:00"), "far": ("08:50", "10:00")}
    (other,) = times.keys() - {hit}
    tasks = [b.task(other, *times[other], "S0"), b.task(hit, "12:00", "13:00", "S0")]
    timetable = b.timetable(tasks, [b.shift("S0"), b.shift("S1")])
    assert attempt(timetable, new(hit, *times[hit], shift="S0")).moves == {"far": "S1"}


def test_a_task_goes_back_to_its_planned_shift_or_else_where_there_is_slack():
    tasks = [b.task("early", "09:00", "10:00", "S0"), b.task("late", "11:00", "12:00", "S2")]
    timetable = b.timetable(tasks, [b.shift("S0"), b.shift("S1"), b.shift("S2")])
    assert attempt(timetable, new("new", "10:00", "11:00")).moves == {"new": "S1"}
    assert attempt(timetable, new("new", "10:00", "11:00", planned="S2")).moves == {"new": "S2"}


def test_of_equal_repairs_the_one_that_leaves_the_shorter_task_open_is_taken():
    tasks = [b.task("short", "10:00", "10:20", "S0"), b.task("long", "12:00", "13:30", "S0")]
    repair = attempt(b.timetable(tasks, [b.shift("S0")]), new("long", "10:00", "11:30", shift="S0"))
    assert repair.moves == {"short": None}


def test_each_open_task_has_its_reason():
    meal = b.break_("meal", 30, "12:00", "12:40", "12:00")
    tasks = [
        b.task("running", "06:00", "07:00", "S0", "B1"),
        b.task("busy", "10:00", "11:00", "S0"),
    ]
    repair = attempt(
        b.timetable(tasks, [b.shift("S0", breaks=[meal])]),
        new("skilled", "08:00", "09:00", skills=["x"]),
        new("far", "07:05", "07:30"),
        new("second", "10:30", "11:30"),
        new("at lunch", "12:10", "12:30"),
        now="06:30",
    )
    assert {key: why[:2] for key, why in repair.left_open.items()} == {
        "skilled": ("unqualified", True),
        "far": ("unreachable", True),
        "second": ("crowded", True),
        "at lunch": ("no_room", True),
    }
    crowd = b.minute("10:30"), b.minute("11:00"), ("second", "busy"), ("S0",)
    assert repair.left_open["second"][2:] == crowd


def busy_until(*ends):
    skills = [["x", "y"], ["x"]]
    shifts = [b.shift(f"S{n}", skills=skills[n]) for n in range(len(ends))]
    return b.timetable(
        [b.task(f"T{n}", "09:00", end, f"S{n}") for n, end in enumerate(ends)], shifts
    )


def test_late_cover_misses_the_fewest_minutes_in_all():
    # The greedy choice gives S0 to `first`, and leaves `second` with nobody.
    first, second = (
        new("first", "10:00", "11:00", skills=["x"]),
        new("second", "10:00", "11:00", skills=["y"]),
    )
    repair = attempt(busy_until("10:10", "10:20"), first, second, now="09:55")
    assert repair.score == (2, 0)
    assert sorted(repair.late_covers) == [
        ("first", b.minute("10:20"), "S1"),
        ("second", b.minute("10:10"), "S0"),
    ]


def test_late_cover_waits_for_the_notice_and_can_be_turned_off():
    task = new("new", "10:00", "11:00")
    assert not attempt(busy_until("10:10"), task, now="09:50").late_covers
    assert attempt(busy_until("10:10"), task, now="09:51").late_covers
    assert not attempt(busy_until("10:10"), task, now="09:51", late_cover=False).late_covers


def test_on_a_busy_day_a_short_late_cover_is_put_off_until_it_is_near():
    timetable, task = busy_until("10:52"), new("new", "10:00", "11:00")
    assert attempt(timetable, task, now="10:00").late_covers
    timetable.version = 200
    assert not attempt(timetable, task, now="10:00").late_covers
    assert attempt(timetable, task, now="10:45").late_covers


def test_a_waiver_keeps_a_task_but_never_brings_one():
    timetable = b.timetable([b.task("one", "10:00", "11:00", "S0")], [b.shift("S0")])
    waived = frozenset({Waiver("overlap", ("one", "two"))})
    timetable.put_shift(timetable.shifts["S0"]._replace(waived=waived))
    assert attempt(timetable, new("two", "10:00", "11:00", shift="S0")).score == (0, 0)
    assert attempt(timetable, new("two", "10:00", "11:00")).score == (1, 0)


def test_pinned_tasks_that_clash_are_an_error_that_names_the_shift():
    timetable = b.timetable([b.task("one", "10:00", "11:00", "S0", pinned=True)], [b.shift("S0")])
    with pytest.raises(Failed, match="S0"):
        attempt(timetable, new("two", "10:00", "11:00", shift="S0", pinned=True))


def test_the_state_grows_with_a_new_shift_skill_and_place():
    timetable = b.timetable([], [b.shift("S0")])
    repairer, task = Repairer(timetable), new("new", "10:00", "11:00", "Z9", ["rare"])
    assert attempt(timetable, task, repairer=repairer).score == (1, 0)
    draft = timetable.draft()
    meal = Break("meal", 30, b.minute("10:00"), b.minute("12:00"), start=b.minute("11:30"))
    draft.put_shift(Shift("S1", b.minute("09:00"), b.minute("13:00"), frozenset({"rare"}), (meal,)))
    edit = draft.edit()
    timetable.apply(edit)
    repairer.apply(timetable, edit)
    assert attempt(timetable, task, repairer=repairer).moves == {"new": "S1"}


def test_more_than_64_skills_are_told_apart():
    shifts = [b.shift(f"S{n}", skills=[f"k{n}"]) for n in range(200)]
    tasks = [new(f"T{n}", "10:00", "11:00", skills=[f"k{n}"]) for n in range(200)]
    assert attempt(b.timetable([], shifts), *tasks).moves == {f"T{n}": f"S{n}" for n in range(200)}


def test_a_remembered_proof_spares_the_search_until_someone_is_freed():
    timetable, task = ladder(40)
    timetable.put_task(new("top", "10:00", "11:00", skills=["k41"], shift="S40"))
    timetable.put_task(task)
    repairer = Repairer(timetable)
    draft = timetable.draft()
    draft.now = b.minute("06:00")

    def nodes_to_prove():
        repairs = ((n, repairer.repair(draft, Request(inf, nodes=n))) for n in range(1, 10_000))
        return next(n for n, repair in repairs if repair.outcome == "optimal")

    afresh = nodes_to_prove()
    repairer.apply(timetable, timetable.draft().edit(), repairer.repair(draft, Request(inf)).proof)
    assert nodes_to_prove() < afresh
    away = new("top", "12:00", "13:00", skills=["k41"], shift="S40")
    draft.put_task(away)
    assert repairer.repair(draft, Request(inf, released={"top"})).score == (0, 40)
