"""Says why each unassigned task has no shift."""

from __future__ import annotations

import numpy as np

from airside.domain.clock import clock_text
from airside.domain.words import counted
from airside.messages.plan import Unassigned, UnassignedCause
from airside.solver.planning.bounds import Shortage
from airside.solver.planning.draft import PlanDraft


def explain_unassigned(
    draft: PlanDraft, shortages: list[Shortage], *, proved: bool, skipped: bool
) -> list[Unassigned]:
    """`proved` says that no timetable leaves less unassigned; `skipped`, that none was sought."""
    crowded = {t: short for short in shortages for t in short.tasks.tolist()}
    found = []
    for t in draft.open_tasks():
        options = len(draft.options(t))
        if options == 0:
            cause, reason = _why_impossible(draft, t)
        elif t in crowded:
            cause, reason = "shortage", _describe(draft, crowded[t])
        elif skipped:
            cause, reason = "skipped", "the assignment stage was skipped"
        else:
            cause = "no_room"
            shifts = counted(options, "shift")
            reason = f"other tasks, walks or breaks fill the {shifts} that could do it"
            if draft.tally.floor:
                reason += f", given the minimum of {counted(draft.tally.floor, 'optional break')}"
            reason += "; no timetable does better" if proved else "; no way to make room was found"
        found.append(Unassigned(draft.tasks[t].id, cause, reason))
    return found


def _why_impossible(draft: PlanDraft, t: int) -> tuple[UnassignedCause, str]:
    task, day, shifts = draft.tasks[t], draft.day, draft.grid.shifts
    hours = f"from {clock_text(task.start, day.timezone)} to {clock_text(task.end, day.timezone)}"
    covers = (shifts.start <= task.start - draft.origin) & (task.end - draft.origin <= shifts.end)
    on_duty = [draft.shifts[s] for s in np.flatnonzero(covers) if not draft.shifts[s].absent]
    if not on_duty:
        return "hours", f"no shift is on duty {hours}"
    if not any(task.skills <= shift.skills for shift in on_duty):
        return "skills", f"no shift on duty {hours} has {' and '.join(sorted(task.skills))}"
    if day.rest and task.minutes > day.rest.longest_stretch:
        longest = day.rest.longest_stretch
        return "rest", f"it lasts {task.minutes} min, and the rest rule allows {longest} at a time"
    return "breaks", "it leaves no room for a mandatory break on any shift that could do it"


def _describe(draft: PlanDraft, short: Shortage) -> str:
    moment = clock_text(draft.tasks[short.tasks[-1]].start, draft.day.timezone)
    shifts = counted(len(short.tasks) - short.excess, "shift")
    return f"it is one of {len(short.tasks)} tasks at {moment} that only {shifts} can do"
