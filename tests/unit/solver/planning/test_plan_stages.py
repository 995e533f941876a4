import random

import pytest

from airside.domain.rules import breaches
from airside.messages.timetable import write_timetable
from airside.solver.planning import exact, measures
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.equity import EquitySearch
from airside.solver.planning.heuristics import Greedy
from airside.solver.planning.plan import plan
from tests import builders as b
from tests.planned import planned, settings, shifts_of, stage

OFF = {"enabled": False}


def busy_day(seed, tasks=60, shifts=9):
    draw = random.Random(seed)
    work = []
    for number in range(tasks):
        start = draw.randrange(360, 790, 5)
        work.append(
            b.task(
                f"T{number}",
                start,
                start + draw.choice([20, 35, 50]),
                location=draw.choice(list(b.ZONES)),
                type=draw.choice(["gate", "desk"]),
                complex=draw.random() < 0.3,
                flight=f"F{number}",
            )
        )
    staff = [
        b.shift(f"S{n}", breaks=[b.break_(f"B{n}", 45, "09:00", "10:30", optional=True)])
        for n in range(shifts)
    ]
    return b.day(work, staff)


def test_swapping_groups_makes_room_for_two_breaks():
    # The paper's figure 1. Ann and Bob each have 20 free minutes twice; regrouped, 40 at once.
    def lunch(name):
        return [b.break_(name, 40, "10:00", "13:00", optional=True)]

    times = {"a1": ("09:00", "10:40"), "a2": ("11:00", "12:00"), "a3": ("12:20", "13:30")}
    times |= {"b1": ("09:00", "11:00"), "b2": ("11:20", "12:20"), "b3": ("12:40", "13:30")}
    day = b.day(
        [b.task(name, *span) for name, span in times.items()],
        [b.shift("ann", breaks=lunch("x")), b.shift("bob", breaks=lunch("y"))],
    )
    result = planned(day, assignment={"method": "least-filled", "cp_sat": False}, equity=OFF)
    gain = stage(result, "breaks").gains["optional_breaks_placed"]
    assert (gain.before, gain.after, result.report.totals.unassigned) == (0, 2, 0)


@pytest.mark.parametrize("seed", range(6))
def test_the_searches_alone_place_as_many_breaks_as_cp_sat_proves_possible(seed):
    day = busy_day(seed, tasks=24, shifts=4)
    result = planned(day, assignment={"cp_sat": False}, equity=OFF, iterations=200_000)
    draft = PlanDraft(day)
    for aims in (["open_worth"], ["open_worth", "missed_breaks"]):
        assert exact.minimise(draft, aims, Budget(1e18), effort=60).proved
    totals = result.report.totals
    assert (totals.unassigned, totals.optional_breaks_placed) == (
        draft.tally.open,
        draft.tally.placed,
    )


def test_equity_loses_no_task_and_no_break():
    day = busy_day(1)
    before, after = planned(day, equity=OFF, robustness=OFF), planned(day, robustness=OFF)
    assert after.report.equity_before == before.report.equity_after
    assert after.report.totals.unassigned <= before.report.totals.unassigned
    assert after.report.totals.optional_breaks_placed >= before.report.totals.optional_breaks_placed
    for name in ("complexity_sd", "diversity_sd", "mobility_sd"):
        assert getattr(after.report.equity_after, name) < getattr(before.report.equity_after, name)


@pytest.mark.parametrize(
    ("weight", "measure"),
    [
        ("complexity", "complexity_sd"),
        ("diversity", "diversity_sd"),
        ("mobility", "mobility_sd"),
        ("workload", "productivity_sd"),
    ],
)
def test_a_weight_by_itself_evens_out_its_measure(weight, measure):
    none = dict.fromkeys(["complexity", "diversity", "mobility", "productivity", "workload"], 0)
    report = planned(busy_day(2, tasks=45), equity=none | {weight: 1}, robustness=OFF).report
    assert getattr(report.equity_after, measure) < 0.5 * getattr(report.equity_before, measure)


def test_productivity_gives_work_to_the_shorter_shift():
    tasks = [b.task(f"T{hour}", f"{hour}:00", f"{hour}:50") for hour in (7, 8, 9)]
    day = b.day(tasks, [b.shift("long", "06:00", "16:00"), b.shift("short", "07:00", "10:00")])
    result = planned(day, assignment={"method": "least-filled"}, equity={"productivity": 100})
    assert len(result.timetable.row("short")) == 2


def test_a_search_that_goes_in_circles_lengthens_its_tenure_and_escapes():
    draft = PlanDraft(busy_day(3, tasks=8, shifts=3))
    Greedy(draft).run()
    tabu = EquitySearch(draft, settings()).start()
    tabu.advance(2000, 10**9)
    assert tabu.state.escapes > 0
    assert tabu.state.tenure > 1


def test_robustness_puts_the_slack_behind_the_task_that_can_be_late():
    # Either person can take "next". The check-in follows the schedule, so it never runs into it.
    tasks = [b.task("gate", "08:00", "09:00", flight="F1")]
    tasks.append(b.task("check-in", "08:00", "09:00", flight="F2", follows="schedule"))
    tasks.append(b.task("next", "09:00", "13:50", flight="F3"))
    day = b.day(tasks, [b.shift("ann"), b.shift("bob")])
    for seed in range(4):
        given = shifts_of(planned(day, equity=OFF, seed=seed))
        assert given["next"] == given["check-in"]


def test_robustness_keeps_the_person_free_who_can_cover_most():
    tasks = [b.task("plain", "08:00", "09:00", flight="F1")]
    tasks.append(b.task("desk", "08:00", "09:00", flight="F2", skills=["desk"]))
    shifts = [b.shift(name, skills=["desk"]) for name in ("ann", "bob")] + [b.shift("eve")]
    result = planned(
        b.day(tasks, shifts), assignment={"method": "most-filled"}, equity=OFF, shifts="spread"
    )
    assert shifts_of(result)["plain"] == "eve"


def test_a_seed_and_an_iteration_limit_repeat_the_file_exactly():
    def written(seed):
        result = planned(busy_day(4), seed=seed)
        return write_timetable(result.timetable, plan=result.report), shifts_of(result)

    assert written(7) == written(7)
    assert written(7)[1] != written(8)[1]


@pytest.mark.parametrize("polls", [0, 3, 10, 30])
@pytest.mark.parametrize("shifts", ["spread", "fewest"])
def test_a_stop_at_any_time_gives_a_sound_timetable(polls, shifts):
    answers = iter([False] * polls)
    result = plan(busy_day(5), settings(shifts=shifts), stop=lambda: next(answers, True))
    assert result.report.stopped
    assert breaches(result.timetable) == []
    assert result.report.totals.unassigned < 15


def test_skipped_stages_change_nothing():
    day = busy_day(6)
    first = planned(day)
    again = planned(day, first.timetable, assignment=OFF, breaks=OFF, equity=OFF, robustness=OFF)
    assert {one.ended for one in again.report.stages} == {"skipped"}
    assert again.timetable == first.timetable


def test_measures_of_a_shift():
    timetable = b.timetable(
        [
            b.task("a", "06:00", "07:00", "ann", complex=True),
            b.task("b", "08:00", "09:00", "ann", location="A2"),
            b.task("c", "10:00", "12:00", "ann", location="B1", type="desk"),
        ],
        [b.shift("ann", breaks=[b.break_("x", 30, "07:00", "08:00", "07:00")]), b.shift("idle")],
    )
    assert measures.qualities(timetable) == {"ann": (1 / 3, 1 / 2, 4 / 8, 2)}
    curve = {load.minute: load[1:] for load in measures.workload_curve(timetable)}
    assert [curve[b.minute(at)] for at in ("06:00", "07:00", "14:00")] == [
        (1, 2, 0),
        (0, 2, 1),
        (0, 0, 0),
    ]


def test_the_person_who_met_an_aircraft_sends_it_off():
    tasks = []
    for n in range(4):
        tasks.append(b.task(f"in{n}", "08:00", "08:30", flight=f"A{n}"))
        tasks.append(b.task(f"out{n}", "09:00", "09:30", flight=f"D{n}", same_person=f"in{3 - n}"))
    result = planned(b.day(tasks, [b.shift(f"S{n}") for n in range(4)]))
    given, totals = shifts_of(result), result.report.totals
    assert [given[f"out{n}"] for n in range(4)] == [given[f"in{3 - n}"] for n in range(4)]
    assert (totals.pairs, totals.pairs_kept) == (4, 4)


def test_a_flight_gets_one_crew():
    tasks = [
        b.task(f"F{n}/{k}", "08:00", "09:00", flight=f"F{n}", crew=True)
        for k in range(2)
        for n in range(3)
    ]
    shifts = [b.shift(f"{crew}{k}", crew=crew) for crew in "ABC" for k in range(2)]
    result = planned(b.day(tasks, shifts))
    given = shifts_of(result)
    assert all(given[f"F{n}/0"][0] == given[f"F{n}/1"][0] for n in range(3))
    assert (result.report.totals.crews, result.report.totals.crews_kept) == (3, 3)
