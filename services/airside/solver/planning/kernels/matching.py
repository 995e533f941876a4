"""Matches tasks that all run at one moment to shifts. What is left over cannot be assigned."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from airside.solver.jit import kernel
from airside.solver.planning.kernels.grid import NONE, Grid, Ints

OWNER, VIA, REACHED = range(3)  # rows of `by_shift`
MATCH, QUEUE, CROWDED = range(3)  # rows of `by_task`


@kernel
def match(
    grid: Grid, clique: Ints, usable: NDArray[np.bool_], by_shift: Ints, by_task: Ints
) -> None:
    """Match the tasks in turn, so that those left over are the last possible in `clique`.

    For each place in `clique`, `by_task[MATCH]` is its shift or NONE. `by_task[CROWDED]` marks
    the tasks left over and all that compete with them: together they have too few shifts.
    """
    for s in range(len(usable)):
        by_shift[OWNER, s] = by_shift[REACHED, s] = NONE
    dead = len(clique)  # reached by a search that failed, so of no use to any other
    for root in range(len(clique)):
        by_task[MATCH, root], by_task[CROWDED, root], by_task[QUEUE, 0] = NONE, 0, root
        head, tail, free = 0, 1, NONE
        while head < tail and free == NONE:
            place = by_task[QUEUE, head]
            head += 1
            task = grid.tasks[clique[place]]
            for option in range(task.first, task.last):
                s = grid.options[option]
                if not usable[s] or by_shift[REACHED, s] >= root:
                    continue
                by_shift[REACHED, s], by_shift[VIA, s] = root, place
                if by_shift[OWNER, s] == NONE:
                    free = s
                    break
                by_task[QUEUE, tail] = by_shift[OWNER, s]
                tail += 1
        if free == NONE:
            for index in range(tail):
                place = by_task[QUEUE, index]
                by_task[CROWDED, place] = 1
                if index:
                    by_shift[REACHED, by_task[MATCH, place]] = dead
        while free != NONE:
            place = by_shift[VIA, free]
            by_shift[OWNER, free] = place
            free, by_task[MATCH, place] = by_task[MATCH, place], free
