"""Finds out why a task is open."""

from __future__ import annotations

from airside.solver.repair.kernels.compiling import inner, kernel
from airside.solver.repair.kernels.day import NONE, SHIFTS, Day
from airside.solver.repair.kernels.record import Array, Record, flags, small_ints
from airside.solver.repair.kernels.rules import (
    arrival,
    is_on_duty,
    is_qualified,
    list_options,
)

UNQUALIFIED, UNREACHABLE, CROWDED, OTHER = range(4)


class Crowd(Record):
    """From `start` to `end`, these tasks all run and have only these shifts between them."""

    start: int
    end: int
    tasks: int
    shifts: int
    task: Array = small_ints(SHIFTS + 1)
    shift: Array = small_ints(SHIFTS)
    seen: Array = flags(SHIFTS)


@kernel
def find_reason(day: Day, crowd: Crowd, task: int, until: int) -> int:
    """Say why an open task is open. A crowd is sought only until `day.work` reaches `until`."""
    reason = UNQUALIFIED
    day.work += day.shifts // 4
    for shift in range(day.shifts):
        if shift == day.home[task]:
            reason = OTHER
        elif is_on_duty(day, shift, task) & is_qualified(day, shift, task):
            reason = UNREACHABLE if arrival(day, shift, task) > day.start[task] else OTHER
        if reason == OTHER:
            break
    if reason != OTHER:
        return reason
    for minute in range(day.start[task], day.end[task] - day.overlap_minutes):
        if day.work < until and _is_crowded(day, crowd, task, minute):
            return CROWDED
    return OTHER


@inner
def _is_crowded(day: Day, crowd: Crowd, task: int, minute: int) -> bool:
    """Whether each shift that could take the task, or one of those in its way, is busy then."""
    for index in range(crowd.shifts):
        crowd.seen[crowd.shift[index]] = False
    crowd.task[0], crowd.tasks, crowd.shifts = task, 1, 0
    crowd.start, crowd.end = day.start[task], day.end[task]
    position = 0
    while position < crowd.tasks:
        member = crowd.task[position]
        position += 1
        if not list_options(day, member):
            return False
        for index in range(day.options_from[member], day.options_to[member] + 1):
            shift = day.options[index] if index < day.options_to[member] else day.home[member]
            if shift < 0 or crowd.seen[shift]:
                continue
            day.work += 2
            other = day.first[shift]
            while other != NONE and day.end[other] - day.overlap_minutes <= minute:
                other = day.after[other]
            if other == NONE or day.start[other] > minute:
                return False
            if day.waivers_from[shift] != day.waivers_to[shift] or not day.free[other]:
                return False
            crowd.seen[shift], crowd.shift[crowd.shifts] = True, shift
            crowd.task[crowd.tasks] = other
            crowd.shifts, crowd.tasks = crowd.shifts + 1, crowd.tasks + 1
            crowd.start = max(crowd.start, day.start[other])
            crowd.end = min(crowd.end, day.end[other])
        day.work += (day.options_to[member] - day.options_from[member]) // 8
    return crowd.shifts > 0
