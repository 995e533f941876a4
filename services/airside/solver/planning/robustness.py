"""Tables for the robustness term, made from the day alone: it knows of no event.

Risk is the chance that a late flight pushes a task into the next one, or past the shift's end.
Cover is the work that a shift could take over in its gaps, where work with little other cover
counts for more.
"""

from __future__ import annotations

import numpy as np

from airside.solver.planning.kernels.costs import Floats
from airside.solver.planning.kernels.grid import COVER_STEP, NONE, SLACK_MINUTES
from airside.solver.planning.searches import no_cover
from airside.solver.planning.sheet import Sheet


def risk_by_slack(typical_delay: int) -> Floats:
    """The share of late flights that are later than each slack. Delays have a long tail."""
    slack = np.arange(SLACK_MINUTES + 1)
    return (1 + slack / (2 * typical_delay)) ** -3.0


def cover_table(sheet: Sheet, typical_delay: int) -> Floats:
    """[shift, 2, column]: running sums such that a gap covers `[1, its end] - [0, its start]`."""
    tasks, shifts, able = sheet.grid.tasks, sheet.grid.shifts, sheet.grid.able
    starts, ends = np.array(tasks.start), np.array(tasks.end)
    value = np.where(tasks.flight != NONE, 1.0, 0.2) / (1 + _spare_shifts(sheet))
    margin = sheet.rules.longest_walk // 2
    table = no_cover(sheet)
    columns = table.shape[2]
    for s, origin in enumerate(shifts.start.tolist()):
        own = np.flatnonzero(able[:, s])
        if len(own) == 0:
            continue
        begins = np.maximum(starts[own] - margin - origin, 0) // COVER_STEP + 1
        finishes = np.minimum(ends[own] + margin, shifts[s].end) - origin
        table[s, 0] = np.bincount(begins, value[own], columns).cumsum()[:columns]
        table[s, 1] = np.bincount(finishes // COVER_STEP, value[own], columns).cumsum()
    return table


def _spare_shifts(sheet: Sheet) -> Floats:
    """For each task, how many of the shifts that could do it are idle while it runs, on average."""
    tasks, assignment = sheet.grid.tasks, sheet.assignment
    starts, ends = np.array(tasks.start), np.array(tasks.end)
    spare = np.zeros(len(tasks))
    for s in range(len(sheet.shifts)):
        own = np.flatnonzero(sheet.grid.able[:, s])
        row = np.flatnonzero(assignment == s)
        shared = np.minimum.outer(ends[own], ends[row]) - np.maximum.outer(starts[own], starts[row])
        spare[own] += np.maximum(1 - np.maximum(shared, 0).sum(axis=1) / (ends - starts)[own], 0)
    return spare
