"""Tables for the robustness term, made from the day alone: it knows of no event.

Risk is the chance that a late flight pushes a task into the next one, or past the shift's end.
Cover is the late work that a shift could take over in its gaps, where work with little other cover
counts for more.
"""

from __future__ import annotations

import numpy as np

from airside.solver.block import Floats, Mask
from airside.solver.numbering import qualified
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.costs import CoverTable
from airside.solver.planning.kernels.grid import COVER_BITS, NONE, SLACK_MINUTES, Ints
from airside.solver.planning.searches import no_cover

DELAYS = 8  # equally likely ones stand for all
ON_TIME = 0.3  # how often work needs cover at its planned time, against 1 for all delays together


def risk_by_slack(typical_delay: int) -> Floats:
    """The share of late flights that are later than each slack. Delays have a long tail."""
    return (1 + np.arange(SLACK_MINUTES + 1) / (3 * typical_delay)) ** -4.0


def likely_delays(typical_delay: int) -> Ints:
    shares = (np.arange(DELAYS) + 0.5) / DELAYS
    return np.searchsorted(-risk_by_slack(typical_delay), -shares)


def cover_table(draft: PlanDraft, typical_delay: int) -> CoverTable:
    """[shift, step, 2]: running sums such that a gap covers `[its end, 1] - [its start, 0]`."""
    tasks, table = draft.grid.tasks, no_cover(draft)
    moving = np.flatnonzero(tasks.flight != NONE)
    delays = likely_delays(typical_delay)
    # Work that may need cover: each task as planned, and at each delay if it moves with its flight.
    task = np.concatenate([np.arange(len(tasks)), np.repeat(moving, DELAYS)])
    delay = np.concatenate([np.zeros(len(tasks), np.int64), np.tile(delays, len(moving))])
    starts, ends = tasks.start[task] + delay, tasks.end[task] + delay
    chance = np.where(np.arange(len(task)) < len(tasks), ON_TIME, 1 / DELAYS)

    numbers: dict[frozenset[str], int] = {}
    needs = np.array([numbers.setdefault(one.skills, len(numbers)) for one in draft.tasks])[task]
    has = qualified(list(numbers), [shift.skills for shift in draft.shifts])
    idle = _idle_so_far(draft, has, int(ends.max()))
    first, last = starts >> COVER_BITS, (ends >> COVER_BITS) + 1
    spare = (idle[needs, last] - idle[needs, first]) / (last - first)
    value = chance / (1 + spare / 2) ** 2

    margin, steps = draft.rules.longest_walk // 2, table.shape[1]
    for s, shift in enumerate(draft.shifts):
        start, end = shift.start - draft.origin, shift.end - draft.origin
        own = np.flatnonzero((starts >= start) & (ends <= end))
        own = own[has[needs[own], s]]
        begins = (np.maximum(starts[own] - margin - start, 0) >> COVER_BITS) + 1
        finishes = (np.minimum(ends[own] + margin, end) - start) >> COVER_BITS
        table[s, :, 0] = np.bincount(begins, value[own], steps).cumsum()[:steps]
        table[s, :, 1] = np.bincount(finishes, value[own], steps).cumsum()
    return table


def _idle_so_far(draft: PlanDraft, has: Mask, end: int) -> Floats:
    """[set of skills, step]: a running sum of the shifts that have those skills and no task."""
    shifts, tasks = draft.grid.shifts, draft.grid.tasks
    minutes = np.arange((end >> COVER_BITS) + 1) << COVER_BITS
    idle = np.less_equal.outer(shifts.start, minutes) & np.greater.outer(shifts.end, minutes)
    spans = (tasks.start >> COVER_BITS).tolist(), (tasks.end >> COVER_BITS).tolist()
    for s, first, last in zip(draft.assignment.tolist(), *spans, strict=True):
        if s != NONE:
            idle[s, first:last] = False
    counts = has.astype(np.float32) @ idle.astype(np.float32)
    return np.pad(counts.astype(np.float64).cumsum(axis=1), ((0, 0), (1, 0)))
