"""Runs the searches in turn on a loaded day."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from airside.domain.policy import Search
from airside.solver.repair import neighbourhoods
from airside.solver.repair.best_first import BestFirst
from airside.solver.repair.kernels import levels
from airside.solver.repair.kernels.day import NONE
from airside.solver.repair.kernels.load import take_as_best
from airside.solver.repair.lower_bound import LowerBound, OutOfTime, TaskPrices
from airside.solver.repair.request import Score
from airside.solver.repair.workspace import WorkBudget, Workspace

_DIRECT_WORK = 300_000
_CHAIN_WORK = 5_000
_QUICK_WORK = 2_000
_MINUTES_AHEAD, _CERTAINTY = (15, 90), (1.0, 0.2)
_TRADE_LEVELS, _TRADE_WORK = (0, 1, 2, 3, 4, 1), 100_000
# The share of the budget after which a proof is given up: before, and after, a first relaxation.
_DOUBTFUL_SHARE, _HOPEFUL_SHARE = 0.4, 0.8


def insert_directly(space: Workspace) -> None:
    """Put open tasks into gaps. This much is done even when the deadline has passed."""
    if space.day.best_open:
        space.levels.cursor, space.levels.chain = 0, NONE
        levels.seek_chains(space.day, space.levels, 0, _DIRECT_WORK, space.day.work + _DIRECT_WORK)


def search(
    space: Workspace, budget: WorkBudget, kind: Search, prices: TaskPrices | None
) -> tuple[Score, TaskPrices | None]:
    """Improve the day's best timetable. Return the bound, and the prices worth remembering."""
    day = space.day
    if day.best_open == day.best_switches == 0:
        return Score(0, 0), None
    if kind == "breadth-first":
        return _breadth_first(space, budget), None
    lower_bound, least_open = LowerBound(space, budget), 0
    if prices and day.best_open:
        with suppress(OutOfTime):
            least_open = lower_bound.recall(prices)
    for level in (1, 2):
        if day.best_open > least_open:
            _seek_chains(space, budget, level, _CHAIN_WORK)
    if not day.best_open and levels.prove_quickly(
        day, space.levels, day.work + _QUICK_WORK + 3 * day.shifts
    ):
        return Score(0, day.best_switches), None
    return _prove(space, budget, lower_bound, least_open), lower_bound.prices


def trade(space: Workspace, budget: WorkBudget, minutes_per_switch: int) -> None:
    """Make the chains of switches that save more minutes of open work than they cost.

    Work that is far off counts for less, since its flight and those around it may yet move. That
    changes the day's weights, so the day must be loaded again to be scored.
    """
    day = space.day
    start, end = day.start[: day.tasks], day.end[: day.tasks]
    certainty = np.interp(start - day.now, _MINUTES_AHEAD, _CERTAINTY)
    day.weight[: day.tasks] *= np.ceil((end - start) * certainty).astype(np.int64)
    day.switch_price = minutes_per_switch
    take_as_best(day)
    for level in _TRADE_LEVELS:
        _seek_chains(space, budget, level, _TRADE_WORK)


def _prove(space: Workspace, budget: WorkBudget, lower_bound: LowerBound, least_open: int) -> Score:
    def is_out_of_reach() -> bool:
        """Whether the time that is left is better spent on covering more than on a proof."""
        share = _HOPEFUL_SHARE if lower_bound.solved else _DOUBTFUL_SHARE
        return budget.share_spent() > share and best_first.level < day.best_open

    day = space.day
    best_first = BestFirst(day, lower_bound, least_open)
    if day.shifts > neighbourhoods.SHIFTS:
        lower_bound.budget = budget.until(is_out_of_reach)
    bound = best_first.run()
    if bound.open < day.best_open:
        neighbourhoods.improve(space, budget, bound)
        if bound.open == day.best_open:
            lower_bound.budget = budget
            bound = max(bound, BestFirst(day, lower_bound, bound.open).run())
    if bound < (day.best_open, day.best_switches) and budget.slice():
        # The relaxation ran out of room or of precision before the time ran out.
        bound = max(bound, _breadth_first(space, budget))
    return bound


def _seek_chains(space: Workspace, budget: WorkBudget, level: int, patience: int) -> None:
    space.levels.cursor, space.levels.chain = 0, NONE
    while until := budget.slice():
        if levels.seek_chains(space.day, space.levels, level, patience, until):
            return


def _breadth_first(space: Workspace, budget: WorkBudget) -> Score:
    """The paper's search, which knows no bound but the levels that it has finished."""
    day = space.day
    for switches in range(day.displaced, day.most_switches + 1):
        if (day.best_open, day.best_switches) <= (0, switches):
            break
        levels.begin_level(day, space.levels, switches - day.displaced)
        while (until := budget.slice()) and not levels.search_level(day, space.levels, until):
            pass
        if not until or space.levels.overflowed:
            return Score(0, switches)
        if not space.levels.cut:
            break
    return Score(day.best_open, day.best_switches)
