"""Covers more where no proof is in reach, by solving small parts of the day one after another.

A part is a few open tasks that are close in time, and a sample of the shifts on duty then. The rest
of the best timetable stays as it is. Nothing that is proved of a part holds for the day.
"""

from __future__ import annotations

import numpy as np

from airside.solver.block import Array
from airside.solver.repair.best_first import BestFirst
from airside.solver.repair.kernels.day import OPEN, Day
from airside.solver.repair.kernels.load import CHANGED, take_as_best
from airside.solver.repair.lower_bound import LowerBound
from airside.solver.repair.request import Score
from airside.solver.repair.workspace import WorkBudget, Workspace

SHIFTS = 30  # in the first part for a task; each later one has more
_MORE_SHIFTS, _MOST_SHIFTS = 8, 100
_TASKS = 4
_WORK = 1_500_000  # for one part


def improve(space: Workspace, budget: WorkBudget, bound: Score) -> None:
    day, excluded = space.day, space.pricing.excluded
    if day.shifts <= SHIFTS:
        return
    random = np.random.default_rng([abs(day.now), day.best_open, day.best_switches])
    tried = np.zeros(day.tasks, np.int64)
    while day.best_open > bound.open and budget.slice():
        left_open = np.flatnonzero((day.best[: day.tasks] == OPEN) & (day.free[: day.tasks] > 0))
        focus = _choose_focus(day, left_open, tried, random)
        distance = np.abs(day.start[left_open] - day.start[focus]) + (left_open != focus)
        nearest = left_open[np.argsort(distance, kind="stable")]
        count = min(SHIFTS + _MORE_SHIFTS * int(tried[focus]), _MOST_SHIFTS)
        tried[nearest[:_TASKS]] += 1
        aside = nearest[_TASKS:]
        excluded[: day.shifts], day.free[aside] = True, False
        excluded[_rank_shifts(day, focus, random)[:count]] = False
        day.work += day.items // 2
        take_as_best(day)
        try:
            _solve(space, budget)
        finally:
            excluded[: day.shifts], day.free[aside] = False, True
            take_as_best(day)


def _solve(space: Workspace, budget: WorkBudget) -> None:
    day, until = space.day, space.day.work + _WORK
    BestFirst(day, LowerBound(space, budget.until(lambda: day.work > until)), 0, ties=False).run()


def _choose_focus(day: Day, left_open: Array, tried: Array, random: np.random.Generator) -> int:
    """The task tried least. Of those, one that the input touched, and rather one that is near."""
    old = (day.home[left_open] == OPEN) & (day.marks[left_open] & CHANGED == 0)
    place = np.argsort(np.argsort(day.start[left_open], kind="stable")) + 1
    rank = 2 * tried[left_open] + old + random.random(len(left_open)) ** (4 / place)
    return int(left_open[np.argmin(rank)])


def _rank_shifts(day: Day, focus: int, random: np.random.Generator) -> Array:
    """Those on duty at the task's time, and first those that have the most time to spare then."""
    start, end = day.start[focus], day.end[focus]
    tasks = np.flatnonzero(
        (day.best[: day.tasks] >= 0)
        & (day.start[: day.tasks] < end)
        & (day.end[: day.tasks] > start)
    )
    taken = np.minimum(day.end[tasks], end) - np.maximum(day.start[tasks], start)
    on_duty = np.minimum(day.closes[: day.shifts], end) - np.maximum(day.opens[: day.shifts], start)
    spare = (on_duty - np.bincount(day.best[tasks], taken, day.shifts)) / (end - start)
    merit = 2 * np.maximum(spare, 0) + random.random(day.shifts) - 9 * (on_duty < -30)
    return np.argsort(-merit)
