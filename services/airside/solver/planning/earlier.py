"""Carries over what still holds of an earlier timetable of the same day."""

from __future__ import annotations

import numpy as np

from airside.domain.rules import shift_breaches
from airside.domain.timetable import Timetable
from airside.solver.planning.draft import PlanDraft


def carry_over(draft: PlanDraft, previous: Timetable) -> None:
    """Make each task's earlier shift its home, and put it there if there is room."""
    numbers = {shift.id: s for s, shift in enumerate(draft.shifts)}
    homes = {}
    for t, task in enumerate(draft.tasks):
        earlier = previous.tasks.get(task.id)
        s = numbers.get(earlier.shift or "") if earlier else None
        if s is not None and draft.able[t, s]:
            homes[t] = draft.grid.tasks["home"][t] = s
    draft.tally.moved = len(homes)
    # Taking those that end first keeps the most, where some now clash.
    for t in sorted(homes, key=lambda t: draft.tasks[t].end):
        draft.place(t, np.array([homes[t]], np.int64))
    draft.commit()


def keep_break_times(timetable: Timetable, previous: Timetable) -> None:
    """Put a shift's breaks where they were, if that is sound and places as many."""
    for shift in list(timetable.shifts.values()):
        earlier = previous.shifts.get(shift.id)
        starts = {break_.id: break_.start for break_ in earlier.breaks} if earlier else {}
        same = shift._replace(
            breaks=tuple(b._replace(start=starts.get(b.id)) for b in shift.breaks)
        )
        placed = [sum(b.start is not None for b in one.breaks) for one in (same, shift)]
        if placed[0] >= placed[1] and not shift_breaches(timetable, same, timetable.row(shift.id)):
            timetable.shifts[shift.id] = same


def count_kept(timetable: Timetable, previous: Timetable) -> tuple[int, int]:
    """Of the tasks that had a shift and are still wanted: those that keep it, and the others."""
    same = [
        timetable.tasks[key].shift == task.shift
        for key, task in previous.tasks.items()
        if task.shift is not None and key in timetable.tasks
    ]
    return sum(same), len(same) - sum(same)
