"""The best row for each shift by itself, when tasks have prices and may be taken more than once."""

from __future__ import annotations

from airside.solver.block import Floats
from airside.solver.jit import kernel
from airside.solver.planning.kernels.fit import clash
from airside.solver.planning.kernels.grid import NONE, Grid, Ints
from airside.solver.planning.kernels.rows import is_able

TASK, BEFORE = range(2)  # rows of `links`
ENDING_HERE, SO_FAR = range(2)  # rows of `values`


@kernel
def best_rows(
    grid: Grid,
    priced: Ints,
    prices: Floats,
    wage: float,
    may_cut: int,
    takers: Floats,
    links: Ints,
    values: Floats,
) -> float:
    """What the shifts earn in all, less `wage` each. `takers` counts the rows that hold a task.

    Only neighbours in a row are checked, and breaks are not, so no true row earns more.
    """
    rules, tasks, total = grid.rules[0], grid.tasks, 0.0
    for s in range(len(grid.shifts)):
        count, last, most = 0, NONE, 0.0
        for t in priced:
            if not is_able(grid.able, s, t):
                continue
            before, earned = NONE, 0.0
            for other in range(count - 1, -1, -1):
                if values[SO_FAR, other] <= earned:
                    break
                if values[ENDING_HERE, other] > earned and not clash(
                    rules, tasks[links[TASK, other]], tasks[t], may_cut
                ):
                    before, earned = other, values[ENDING_HERE, other]
            earned += prices[t]
            if earned > most:
                last, most = count, earned
            links[TASK, count], links[BEFORE, count] = t, before
            values[ENDING_HERE, count], values[SO_FAR, count] = earned, most
            count += 1
        if most > wage:
            total += most - wage
            while last != NONE:
                takers[links[TASK, last]] += 1
                last = links[BEFORE, last]
    return total
