"""The planner against the domain's rules and against brute force, on generated days."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from airside.domain.rules import breaches
from airside.solver.planning import bounds, exact, measures
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.equity import EquitySearch
from airside.solver.planning.heuristics import Greedy
from airside.solver.planning.kernels.grid import NONE
from tests import builders as b
from tests import planned as p
from tests import strategies

METHODS = ["default", "cp-sat", "leftmost", "most-filled", "least-filled"]
METHODS += ["leftmost-most-filled", "regret", "priority"]


@st.composite
def crowded_days(draw, most_tasks=6, most_shifts=3, most_breaks=3):
    """Short tasks in two hours, with windows that nest, so that every rule has work to do."""
    tasks = []
    for number in range(draw(st.integers(1, most_tasks))):
        start = draw(strategies.minutes(0, 100))
        tasks.append(
            b.task(
                f"T{number}",
                start,
                start + draw(strategies.minutes(5, 30)),
                location=draw(strategies.locations),
                type=draw(st.sampled_from(["gate", "desk"])),
                flight=draw(st.sampled_from([None, "F1", "F2"])),
                skills=draw(strategies.skills),
                complex=draw(st.booleans()),
                weight=draw(st.sampled_from([1, 1, 1, 0, 3])),
            )
        )
    shifts = []
    for number in range(draw(st.integers(1, most_shifts))):
        breaks = []
        for index in range(draw(st.integers(0, most_breaks))):
            earliest, length = draw(strategies.minutes(10, 80)), draw(strategies.minutes(5, 20))
            latest = earliest + length + draw(strategies.minutes(0, 60))
            optional = index > 0 or draw(st.booleans())
            breaks.append(
                b.break_(f"S{number}/{index}", length, earliest, latest, optional=optional)
            )
        skills = draw(st.sampled_from([["desk", "ramp"], ["desk", "ramp"], ["desk"]]))
        start = draw(st.sampled_from([0, 0, 10]))
        shifts.append(b.shift(f"S{number}", start, 130, skills=skills, breaks=breaks))
    rules = {}
    if draw(st.booleans()):
        rules["rest"] = {"minutes": 10, "within": draw(strategies.minutes(35, 80))}
    if draw(st.booleans()):
        rules["overlap"] = {
            "minutes": draw(st.integers(0, 8)),
            "walk": draw(st.sampled_from([0, 2])),
        }
    return b.day(tasks, shifts, **rules)


def forever():
    return Budget(1e18)


@settings(max_examples=250)
@given(crowded_days(most_tasks=5, most_shifts=1, most_breaks=4))
def test_the_kernel_judges_each_row_as_the_domain_does(day):
    draft = PlanDraft(day)
    for mask in range(1 << len(draft.tasks)):
        row = [t for t in range(len(draft.tasks)) if mask >> t & 1]
        expected = p.most_breaks(day, draft.shifts[0], [draft.tasks[t] for t in row])
        found = draft.try_row(0, row) if draft.able[row, 0].all() else NONE
        assert found == (NONE if expected is None else expected)


@settings(max_examples=150)
@given(
    crowded_days(most_tasks=12),
    st.sampled_from(METHODS),
    st.sampled_from(["spread", "fewest"]),
    st.booleans(),
    st.integers(0, 4),
)
def test_every_plan_is_sound_and_explains_itself(day, method, shifts, cut_walks, least_breaks):
    own = {"method": method, "cut_walks": cut_walks, "min_optional_breaks": least_breaks}
    result = p.planned(day, shifts=shifts, assignment=own, iterations=500)
    timetable, report = result.timetable, result.report
    assert breaches(timetable) == []
    assert timetable.work == day.work
    assert all(task.planned == task.shift for task in timetable.tasks.values())
    assert {one.task for one in report.unassigned} == {task.id for task in timetable.open_tasks()}
    assert report.totals.optional_breaks_placed >= least_breaks or report.warnings
    assert report.bound.unassigned_weight <= report.totals.unassigned_weight
    assert report.bound.shifts_used <= report.totals.shifts_used
    assert cut_walks or not any(shift.waived for shift in timetable.shifts.values())
    assert report.equity_after == measures.equity(timetable)


@settings(max_examples=120)
@given(crowded_days(), st.sampled_from(["spread", "fewest"]), st.booleans())
def test_small_days_get_their_best_timetable_and_true_bounds(day, shifts, cp_sat):
    result = p.planned(day, shifts=shifts, assignment={"cp_sat": cp_sat})
    totals, bound = result.report.totals, result.report.bound
    every = [
        (
            p.open_weight(day, one),
            sum(s is None and not day.tasks[t].weight for t, s in one.items()),
            len(set(one.values()) - {None}),
            breaks,
        )
        for one, breaks in p.every_timetable(day)
    ]
    best = min(one[:2] for one in every)
    assert bound.unassigned_weight <= best[0] == totals.unassigned_weight
    assert bound.shifts_used <= min(one[2] for one in every if one[0] == best[0])
    if cp_sat and shifts == "fewest":
        assert totals.shifts_used == min(one[2] for one in every if one[:2] == best)
    elif cp_sat:
        assert totals.optional_breaks_placed == max(one[3] for one in every if one[:2] == best)


@settings(max_examples=100)
@given(crowded_days())
def test_the_cp_sat_model_proves_what_brute_force_finds(day):
    draft = PlanDraft(day)
    worth = dict(zip((task.id for task in draft.tasks), draft.grid.tasks.worth, strict=True))
    best = min(
        (sum(worth[t] for t, shift in one.items() if shift is None), -breaks)
        for one, breaks in p.every_timetable(day)
    )
    assert bounds.least_open_worth(draft, bounds.shortages(draft, forever())) <= best[0]
    assert exact.minimise(draft, ["open_worth"], forever(), effort=10) == (best[0], True)
    assert exact.minimise(draft, ["open_worth", "missed_breaks"], forever(), effort=10).proved
    assert (draft.tally.open_worth, -draft.tally.placed) == best


@settings(max_examples=80)
@given(crowded_days(), st.data())
def test_planning_again_keeps_as_many_assignments_as_any_timetable_can(day, data):
    previous = day.copy()
    for task in day.tasks.values():
        previous.put_task(task._replace(shift=data.draw(st.sampled_from([*day.shifts, "gone"]))))

    def score(one):
        unweighted = sum(shift is None and not day.tasks[t].weight for t, shift in one.items())
        kept = sum(shift == previous.tasks[t].shift for t, shift in one.items())
        return p.open_weight(day, one), unweighted, -kept

    result = p.planned(day, previous)
    assert score(p.shifts_of(result)) == min(score(one) for one, _ in p.every_timetable(day))
    assert result.report.kept == -score(p.shifts_of(result))[2]


@settings(max_examples=60)
@given(crowded_days(most_tasks=12))
def test_the_second_mode_waives_only_walks_that_are_cut(day):
    strict, lenient = p.planned(day), p.planned(day, assignment={"cut_walks": True})
    totals, timetable = lenient.report.totals, lenient.timetable.copy()
    assert totals.unassigned_weight <= strict.report.totals.unassigned_weight
    if totals.unassigned_weight == strict.report.totals.unassigned_weight:
        assert totals.walks_cut == 0 or totals.unassigned < strict.report.totals.unassigned
    for shift in lenient.timetable.shifts.values():
        timetable.put_shift(shift._replace(waived=frozenset()))
    assert [breach.rule for breach in breaches(timetable)] == ["walk"] * totals.walks_cut


@settings(max_examples=60)
@given(crowded_days(most_tasks=14, most_shifts=4), st.sampled_from(["spread", "fewest"]))
def test_the_running_cost_equals_the_cost_worked_out_afresh(day, shifts):
    draft = PlanDraft(day)
    Greedy(draft).run()
    if draft.tally.used == 0:
        return
    tabu = EquitySearch(draft, p.settings(shifts=shifts)).start()
    state, before = tabu.state, (draft.open_tasks(), draft.tally.placed)
    tabu.advance(0)
    for _ in range(10):
        tabu.advance(3)
        timetable, used = draft.timetable(), draft.sizes > 0
        kept = np.array(draft.grid.shifts.measures)
        assert kept[used, :4] == pytest.approx(np.array([*measures.qualities(timetable).values()]))
        afresh = state.spread_weight @ kept[used].std(axis=0)
        afresh += state.mean_weight @ kept.sum(axis=0) / used.sum()
        missed = draft.most_breaks - measures.totals(timetable).optional_breaks_placed
        assert state.cost == pytest.approx(afresh + 1e4 * missed, abs=1e-3)
        assert draft.open_tasks() == before[0]
        assert draft.tally.placed >= before[1]
        assert breaches(timetable) == []
