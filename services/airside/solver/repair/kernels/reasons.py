"""Finds out why a task is open."""

from __future__ import annotations

from airside.solver.block import Array, Block, flags, small_ints
from airside.solver.jit import inner, kernel
from airside.solver.repair.kernels.day import FAR, NONE, SHIFTS, Day
from airside.solver.repair.kernels.rules import (
    is_on_duty,
    is_qualified,
    list_options,
)

UNQUALIFIED, UNREACHABLE, CROWDED, OTHER = range(4)


class Crowd(Block):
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
    if day.work >= until or not list_options(day, task):
        return OTHER
    if day.options_from[task] == day.options_to[task] and day.home[task] < 0:
        for shift in range(day.shifts):
            if is_on_duty(day, shift, task) & is_qualified(day, shift, task):
                return UNREACHABLE
        return UNQUALIFIED
    minute, until = day.start[task], min(until, day.work + 8 * day.shifts + 2000)
    while minute < day.end[task] - day.rules.overlap_minutes and day.work < until:
        later = _seek_crowd(day, crowd, task, minute)
        if later == minute:
            return CROWDED
        minute = later
    return OTHER


@inner
def _seek_crowd(day: Day, crowd: Crowd, task: int, minute: int) -> int:
    """See if each shift that could take the task, or one of those in its way, is busy then.

    Return `minute` if so, and otherwise the next minute that is worth trying.
    """
    for index in range(crowd.shifts):
        crowd.seen[crowd.shift[index]] = False
    crowd.task[0], crowd.tasks, crowd.shifts = task, 1, 0
    crowd.start, crowd.end = day.start[task], day.end[task]
    position = 0
    while position < crowd.tasks:
        member = crowd.task[position]
        position += 1
        if not list_options(day, member):
            return FAR
        for index in range(day.options_from[member], day.options_to[member] + 1):
            shift = day.options[index] if index < day.options_to[member] else day.home[member]
            if shift < 0 or crowd.seen[shift]:
                continue
            day.work += 2
            other = day.first[shift]
            while other != NONE and day.end[other] - day.rules.overlap_minutes <= minute:
                other = day.after[other]
            if other == NONE or day.start[other] > minute:
                busy_from: int = FAR if other == NONE else day.start[other]
                return busy_from if member == task else min(busy_from, minute + 5)
            waived = day.waivers_from[shift] != day.waivers_to[shift]
            if waived or not day.free[other] or day.weight[other] < day.weight[task]:
                return minute + 5
            crowd.seen[shift], crowd.shift[crowd.shifts] = True, shift
            crowd.task[crowd.tasks] = other
            crowd.shifts, crowd.tasks = crowd.shifts + 1, crowd.tasks + 1
            crowd.start = max(crowd.start, day.start[other])
            crowd.end = min(crowd.end, day.end[other])
        day.work += (day.options_to[member] - day.options_from[member]) // 8
    return minute
