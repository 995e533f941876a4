"""What follows the search: calm, late cover, the breaks' new starts and the list of changes."""

from __future__ import annotations

from airside.solver.block import Array, Block, ints
from airside.solver.jit import inner, kernel
from airside.solver.repair.kernels.day import FAR, ITEMS, NONE, OPEN, Day, adopt, move, precedes
from airside.solver.repair.kernels.load import PINNED, REPORTED
from airside.solver.repair.kernels.rules import (
    arrival,
    fits,
    is_qualified,
    list_options,
    spare_minutes,
)
from airside.solver.rules.breaks import move_fewest_breaks

_ENOUGH_SLACK, _LONG_GAP = 5, 30  # minutes beside a task


class Listing(Block):
    found: Array = ints(2 * ITEMS)  # each kernel below returns how much of it is filled


@kernel
def choose_calmest(day: Day, listing: Listing, until: int) -> tuple[int, int, int]:
    """Take up the best timetable, and hand each task that moves to the shift where it is calmest.

    List each such task with its shift, then the open tasks, then those that are due or running
    and might get late cover. Return where each list ends.
    """
    adopt(day, day.best)
    count = strained = 0
    for task in range(day.tasks):
        strained |= (day.on[task] == OPEN) & (day.weight[task] > 0)
    day.strained = strained
    for task in range(day.tasks):
        moved = day.on[task] != OPEN and day.on[task] != day.home[task]
        weightless = day.weight[task] == 0 and day.free[task] and day.on[task] == OPEN
        if (moved or weightless) and day.work < until and list_options(day, task):
            _move_to_calmest(day, task)
        if day.on[task] != day.home[task]:
            listing.found[count], listing.found[count + 1] = task, day.on[task]
            count += 2
    moves = count
    for task in range(day.tasks):
        if day.on[task] == OPEN and day.free[task]:
            listing.found[count] = task
            count += 1
    ahead = count
    for task in range(day.tasks):
        running = day.start[task] < day.now < day.end[task]
        if running and day.on[task] == OPEN and not day.marks[task] & (PINNED | REPORTED):
            listing.found[count] = task
            count += 1
    return moves, ahead, count


@inner
def _move_to_calmest(day: Day, task: int) -> None:
    chosen = day.on[task]
    most = -FAR if chosen == OPEN else _calm(day, task, chosen)
    move(day, task, OPEN)
    for index in range(day.options_from[task], day.options_to[task]):
        shift = day.options[index]
        calm = _calm(day, task, shift)
        if calm > most:
            move(day, task, shift)
            if fits(day, shift):
                chosen, most = shift, calm
            move(day, task, OPEN)
    move(day, task, chosen)


@inner
def _calm(day: Day, task: int, shift: int) -> int:
    """Its planned shift is best. Next come some slack on both sides, and leaving breaks alone.

    More slack counts against a shift, since long gaps are what later repairs need. On a strained
    day any slack does.
    """
    day.work += 3
    before = behind = _LONG_GAP
    other = day.first[shift]
    while other != NONE:
        if precedes(day, other, task):
            before = min(before, spare_minutes(day, other, task, 0))
        elif other != task:
            behind = min(behind, spare_minutes(day, task, other, 0))
        other = day.after[other]
    if min(before, behind) < 0:
        return -FAR
    slack = 0 if day.strained else min(before, _ENOUGH_SLACK) + min(behind, _ENOUGH_SLACK)
    calm: int = 8 * slack - before - behind + 200 * (shift == day.planned[task])
    for item in range(day.breaks_from[shift], day.breaks_from[shift + 1]):
        if day.start[task] - day.minutes[item] < day.was_at[item] < day.end[task]:
            calm -= 10
    return calm


@kernel
def list_late_starts(day: Day, listing: Listing, task: int, latest: int) -> int:
    """List the earliest start, up to `latest`, and the shift of each way to end an open task."""
    count, start, never = 0, day.start[task], min(latest + 1, day.end[task])
    day.work += day.shifts // 3
    for shift in range(day.shifts):
        if day.closes[shift] < day.end[task] or not is_qualified(day, shift, task):
            continue
        low, high = max(start + 1, day.opens[shift], arrival(day, shift, task)), never
        minute = high - 1
        while low < high:
            day.start[task] = minute
            move(day, task, shift)
            if fits(day, shift):
                high = minute
            else:
                low = minute + 1
            move(day, task, OPEN)
            minute = (low + high) // 2
        if high < never:
            listing.found[count], listing.found[count + 1] = high, shift
            count += 2
    day.start[task] = start
    return count


@kernel
def cover_late(day: Day, task: int, start: int, shift: int) -> None:
    """Give a task to a shift from `start` on, or take that back."""
    day.start[task], day.home[task] = start, OPEN
    move(day, task, shift)


@kernel
def list_break_moves(day: Day, listing: Listing) -> int:
    """List shift, position and new start (FAR for none) of each break that has to change."""
    for item in range(day.items):
        if day.on[item] != day.home[item]:
            shift = day.on[item] if item < day.tasks else day.owner[item]
            if shift >= 0:
                day.touched[shift] = True
    count = 0
    for shift in range(day.shifts):
        base, end = day.breaks_from[shift], day.breaks_from[shift + 1]
        if base == end or not day.touched[shift]:
            continue
        fits(day, shift)
        # On a strained day those that must move go as early as they can, to free time later on.
        move_fewest_breaks(day.rules, 1 - day.strained)
        for item in range(base, end):
            start = day.rules.starts[item - base]
            if start != day.was_at[item]:
                listing.found[count], listing.found[count + 1] = shift, item - base
                listing.found[count + 2] = start
                count += 3
    return count
