"""Lower bounds that know of walks and of the whole day, by Lagrangian relaxation.

Drop the rule that a task has one shift, put a price on each task, and let each shift take the row
that earns most. Whatever the prices, their sum less those earnings is a lower bound. The prices
are tuned by the volume algorithm: up where a task finds no taker, down where it finds several.
"""

from __future__ import annotations

import math

import numpy as np

from airside.solver.block import Floats
from airside.solver.planning.bounds import impossible_tasks
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.paths import best_rows

MOST_OPTIONS = 120_000  # beyond these, a minute has too few steps to tune the prices
MOST_STEPS = 4_000
ITERATIONS_PER_STEP = 50
SMOOTHING = 0.03
SHRINK_AFTER = 30  # steps without a better bound
LEAST_STEP = 1e-3
TOLERANCE = 1e-6


def least_worth(draft: PlanDraft, budget: Budget, *, may_cut: bool) -> int:
    """No timetable leaves less worth open."""
    worth = np.array(draft.grid.tasks.worth, np.float64)
    prices = np.where(impossible_tasks(draft), worth, worth / 2)  # from 0, every step is down
    return _ascend(draft, budget, prices, worth, 0, may_cut, int(draft.tally.open_worth))


def least_used(draft: PlanDraft, budget: Budget) -> int:
    """No fewer shifts can do every possible task that has a weight."""
    wanted = ~impossible_tasks(draft) & (draft.grid.tasks.worth >= draft.unit)
    most, may_cut = np.where(wanted, np.inf, 0), bool(draft.rules.may_cut)
    return _ascend(draft, budget, np.zeros(len(most)), most, 1, may_cut, int(draft.tally.used))


def _ascend(
    draft: PlanDraft,
    budget: Budget,
    prices: Floats,
    most: Floats,
    wage: float,
    may_cut: bool,
    goal: int,
) -> int:
    if len(draft.grid.options) > MOST_OPTIONS:
        return 0
    links, values = np.empty((2, len(prices)), np.int64), np.empty((2, len(prices)))

    def evaluate(prices: Floats) -> tuple[float, Floats]:
        takers, priced = np.zeros(len(prices)), np.flatnonzero(prices)
        earned = best_rows(
            draft.grid, priced, prices, float(wage), int(may_cut), takers, links, values
        )
        return prices.sum() - earned, 1 - takers

    best, direction = evaluate(prices)
    step, fruitless = 0.5, 0
    for done in range(MOST_STEPS):
        if _whole(best) >= goal or step < LEAST_STEP or budget.ending(done * ITERATIONS_PER_STEP):
            break
        free = direction * np.where(direction > 0, prices < most, prices > 0)
        length = step * (1.05 * goal - best) / max(np.square(free).sum(), TOLERANCE)
        proposed = np.clip(prices + length * free, 0, most)
        value, slope = evaluate(proposed)
        direction += SMOOTHING * (slope - direction)
        fruitless += 1
        if value > best:
            best, prices, fruitless = value, proposed, 0
            step = min(step * 1.1, 2)
        elif fruitless % SHRINK_AFTER == 0:
            step *= 0.66
    return _whole(best)


def _whole(bound: float) -> int:
    return math.ceil(bound - TOLERANCE * (1 + abs(bound)))
