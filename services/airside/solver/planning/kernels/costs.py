"""The tabu search's cost, kept as sums over the shifts so that a move costs only its two rows."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from airside.solver.block import Floats
from airside.solver.jit import inner
from airside.solver.planning.kernels.grid import (
    COMPLEXITY,
    COVER,
    COVER_BITS,
    DIVERSITY,
    MEASURES,
    MOBILITY,
    NONE,
    PRODUCTIVITY,
    RISK,
    SLACK_MINUTES,
    TIES,
    Element,
    Elements,
    Ints,
)
from airside.solver.rules.row import Rules, walk

LEAST_GAP = 20  # minutes; a shorter gap covers nothing, so its table is not looked at

CoverTable = NDArray[np.float32]  # see `robustness.cover_table`


@inner
def measure(
    rules: Rules,
    tabu: Element,
    shift: Element,
    tasks: Elements,
    row: Ints,
    size: int,
    cover: CoverTable,
    into: Floats,
) -> None:
    """Write the measures of the row that `fit` saw last. `cover` is the shift's own part."""
    complex_tasks = changes = moves = minutes = 0
    risk = covered = ties = 0.0
    free = shift.start
    for place in range(size):
        task = tasks[row[place]]
        complex_tasks += task.is_complex
        minutes += task.end - task.start
        slack, exposed = shift.end - task.end, task.flight != NONE
        if place + 1 < size:
            after = tasks[row[place + 1]]
            changes += task.kind != after.kind
            moves += task.place != after.place
            slack = after.start - task.end - walk(rules, task.place, after.place)
            exposed = exposed and task.flight != after.flight
        if exposed:
            risk += task.stake * tabu.risk[min(max(slack, 0), SLACK_MINUTES)]
        if task.partner != NONE:
            for other in range(size):
                ties += tabu.same_person_price * (row[other] == task.partner)
        ties += tabu.crew_price * (task.crew == shift.crew != NONE)
        covered += _covered(rules, shift, cover, free, task.start)
        free = task.end
    covered += _covered(rules, shift, cover, free, shift.end)
    into[COMPLEXITY] = complex_tasks / max(size, 1)
    into[DIVERSITY] = changes / max(size - 1, 1)
    into[PRODUCTIVITY] = minutes / (shift.end - shift.start)
    into[MOBILITY] = moves
    into[RISK] = risk
    into[COVER] = covered
    into[TIES] = ties


@inner
def _covered(rules: Rules, shift: Element, cover: CoverTable, start: int, end: int) -> float:
    """What a gap could take over, once its breaks are out of the way."""
    if end - start < LEAST_GAP:
        return 0.0
    for number in range(shift.breaks):
        if start <= rules.starts[number] < end:
            start += shift.minutes[number]
    until, since = (end - shift.start) >> COVER_BITS, (start - shift.start) >> COVER_BITS
    covered: float = max(cover[until, 1] - cover[since, 0], 0.0)
    return covered


@inner
def cost_after(tabu: Element, first: Element, second: Element, used: int) -> float:
    """The weighted spreads and means if the two shifts had the measures in `tabu.proposed`."""
    cost, share = 0.0, 1 / max(used, 1)
    for m in range(MEASURES):
        old_a, old_b = first.measures[m], second.measures[m]
        new_a, new_b = tabu.proposed[0, m], tabu.proposed[1, m]
        mean = (tabu.sums[m] + new_a + new_b - old_a - old_b) * share
        cost += tabu.mean_weight[m] * mean
        if tabu.spread_weight[m]:
            squares = tabu.squares[m] + new_a**2 + new_b**2 - old_a**2 - old_b**2
            cost += tabu.spread_weight[m] * math.sqrt(max(squares * share - mean**2, 1e-12))
    return cost


@inner
def adopt(tabu: Element, shift: Element, measures: Floats) -> None:
    """Give a shift new measures. An empty row has none of the four qualities, so adds nothing."""
    for m in range(MEASURES):
        tabu.sums[m] += measures[m] - shift.measures[m]
        tabu.squares[m] += measures[m] ** 2 - shift.measures[m] ** 2
        shift.measures[m] = measures[m]
