"""Puts the repair's questions about tasks and shifts to the shared check in `solver.rules`."""

from __future__ import annotations

from airside.solver.jit import inner, shared
from airside.solver.repair.kernels.day import NONE, OPTIONS, Day
from airside.solver.rules.check import check_row
from airside.solver.rules.row import (
    NEEDED,
    UNWANTED,
    add_break,
    add_task,
    begin_row,
    is_pair_waived,
    least_gap,
    walk,
)


@inner
def begin_shift(day: Day, shift: int) -> None:
    """Start an empty row with that shift's waivers."""
    begin_row(day.rules)
    day.rules.waivers_from, day.rules.waivers_to = day.waivers_from[shift], day.waivers_to[shift]


@inner
def _key(day: Day, shift: int, task: int) -> int:
    """A waiver only covers tasks that the shift already had."""
    return task if day.home[task] == shift else NONE


@shared
def fits(day: Day, shift: int) -> bool:
    """Whether a shift is sound with the items that it has."""
    rules, task, sound = day.rules, day.first[shift], True
    begin_shift(day, shift)
    rules.work = 8
    while task != NONE and sound:
        key = _key(day, shift, task)
        sound = add_task(rules, day.start[task], day.end[task], day.place[task], key)
        task = day.after[task]
    if sound:
        for item in range(day.breaks_from[shift], day.breaks_from[shift + 1]):
            need = NEEDED if day.on[item] == shift else UNWANTED
            window = day.start[item], day.end[item]
            add_break(rules, day.minutes[item], window[0], window[1], day.was_at[item], need)
        sound = check_row(rules) != NONE
    day.work += rules.work
    return sound


@inner
def spare_minutes(day: Day, task: int, later: int, resting: int) -> int:
    """What is left between two tasks after the walk and `resting` minutes. Below 0 they clash."""
    gap: int = day.start[later] - day.end[task]
    return gap - least_gap(day.rules, day.place[task], day.place[later], resting)


@inner
def is_excused(day: Day, shift: int, task: int, later: int) -> bool:
    """Whether a waiver lets two tasks clash. `begin_shift` comes first."""
    gap = day.start[later] - day.end[task]
    return is_pair_waived(day.rules, _key(day, shift, task), _key(day, shift, later), gap)


@inner
def clash(day: Day, task: int, other: int) -> bool:
    """Whether two tasks cannot share a shift, in either order, unless that is waived."""
    return spare_minutes(day, task, other, 0) < 0 and spare_minutes(day, other, task, 0) < 0


@inner
def is_qualified(day: Day, shift: int, task: int) -> bool:
    return bool(day.qualified[day.kind[task] * day.shift_kinds + day.shift_kind[shift]])


@inner
def is_on_duty(day: Day, shift: int, task: int) -> bool:
    return bool((day.opens[shift] <= day.start[task]) & (day.end[task] <= day.closes[shift]))


@inner
def arrival(day: Day, shift: int, task: int) -> int:
    """When that person can be at the task, leaving now."""
    origin = day.last_started[shift]
    way = 0 if origin == NONE else walk(day.rules, day.place[origin], day.place[task])
    return day.now + way


@shared
def list_options(day: Day, task: int) -> bool:
    """List the shifts, but for its home, that could take a task if their free tasks left.

    Return false if there is no room for the list.
    """
    if day.options_from[task] != NONE:
        return True
    used = day.options_used
    if used + day.shifts > OPTIONS:
        return False
    day.options_from[task] = used
    day.work += day.shifts // 3
    for shift in range(day.shifts):
        if not (is_on_duty(day, shift, task) & is_qualified(day, shift, task)):
            continue
        if shift == day.home[task] or arrival(day, shift, task) > day.start[task]:
            continue
        other = NONE
        if day.tied_until[shift] + day.rules.longest_walk > day.start[task]:
            other = day.first[shift]
            while other != NONE and (day.free[other] or not clash(day, task, other)):
                other = day.after[other]
        if other == NONE:
            day.options[used] = shift
            used += 1
    day.options_to[task] = day.options_used = used
    return True
