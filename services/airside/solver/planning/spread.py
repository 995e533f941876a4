"""Gives as many shifts as possible at least one task."""

from __future__ import annotations

import numpy as np

from airside.solver.block import Mask
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.grid import NONE


def spread(draft: PlanDraft) -> None:
    """An empty shift takes a task from a shift with several, if need be by way of shifts with one.

    That is an augmenting path in a matching of shifts to tasks, so no more shifts can be filled
    with the tasks that are assigned. A task that kept its shift from an earlier timetable stays.
    """
    dead = {keep: np.zeros(len(draft.shifts), np.bool_) for keep in (True, False)}
    for s in np.flatnonzero(draft.sizes == 0).tolist():
        if draft.tally.used + draft.tally.open == len(draft.tasks):
            return
        for keep_breaks in (True, False):
            if _fill(draft, s, keep_breaks, dead[keep_breaks]):
                break


def _fill(draft: PlanDraft, empty: int, keep_breaks: bool, dead: Mask) -> bool:
    """`dead` marks the shifts through which a search has failed, as every later one would."""
    assignment, sizes, tasks = draft.assignment, draft.sizes, draft.grid.tasks
    movable = (assignment != NONE) & (assignment != tasks.home) & ~dead[assignment]
    gives_to: dict[int, tuple[int, int]] = {empty: (NONE, NONE)}  # shift → the taker, and the task
    queue = [empty]
    for taker in queue:
        own = np.flatnonzero(draft.able[:, taker] & movable)
        wanted = draft.try_row(taker, []) if keep_breaks else 0
        for t in own[np.argsort(-sizes[assignment[own]], kind="stable")].tolist():
            giver = int(assignment[t])
            if giver in gives_to or draft.try_row(taker, [t]) < wanted:
                continue
            gives_to[giver] = taker, t
            if sizes[giver] == 1:
                queue.append(giver)
                continue
            draft.set_row(giver, [other for other in draft.row(giver) if other != t])
            while giver != empty:
                giver, t = gives_to[giver]
                draft.set_row(giver, [t])
            if draft.tally.placed < draft.tally.floor:
                draft.roll_back()
                return False
            draft.commit()
            return True
    dead[queue[1:]] = True
    return False
