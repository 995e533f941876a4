"""Prices on tasks, and what each shift would do at those prices: the Lagrangian bound.

Pay each shift the price of each task that it takes, and 1 for each item that it keeps. Whatever
the prices, no repair beats what the shifts can earn by themselves, each ignoring the others. A
shift that cannot take a priced task has nothing to gain, so only the disrupted part is looked at.

Everything is counted as a difference from the timetable in `day.on`, which must be sound.
"""

from __future__ import annotations

from airside.solver.block import Array, Block, flags, reals, small_ints
from airside.solver.jit import inner
from airside.solver.repair.kernels.day import (
    ITEMS,
    NONE,
    OPEN,
    OPTIONS,
    SHIFTS,
    TASKS,
    Day,
    open_cost,
    precedes,
    worth,
)
from airside.solver.repair.kernels.paths import TIMED_BREAKS, Paths, best_path
from airside.solver.repair.kernels.rules import list_options

ANY = -3
DECISIONS = 4096
_STAY = 1e-9  # breaks ties in favour of changing nothing
IMPOSSIBLE = 1e30


class Pricing(Block):
    keep: float  # paid for keeping an item: 1, or 0 to bound the open weight alone
    break_price: float
    open_price: float  # for each unit of weight
    listed: int
    decisions: int
    changes: int
    cursor: int  # the next shift to ask

    price: Array = reals(TASKS)
    is_listed: Array = flags(TASKS)
    task: Array = small_ints(TASKS)  # those that have had a price or have moved, in order of time

    # Each decision says whether an item is, or is not, on a shift or OPEN.
    decided_item: Array = small_ints(DECISIONS)
    decided_shift: Array = small_ints(DECISIONS)
    decided_yes: Array = flags(DECISIONS)
    only: Array = small_ints(ITEMS)  # the shift that an item must have, or ANY
    decided: Array = flags(ITEMS)

    # By shift.
    excluded: Array = flags(SHIFTS)  # it stays as it is, so a bound holds only for such repairs
    stale: Array = flags(SHIFTS)  # whether `gain` is
    gain: Array = reals(SHIFTS)  # what it could earn beyond what it does
    offers: Array = small_ints(SHIFTS)  # the first in a list of tasks that it might take
    offer_task: Array = small_ints(OPTIONS + TASKS)
    offer_after: Array = small_ints(OPTIONS + TASKS)

    change: Array = small_ints(ITEMS)  # items that the shift last asked would take or give up
    picked: Array = flags(ITEMS)


@inner
def begin_pricing(day: Day, pricing: Pricing) -> bool:
    """Start with no prices and no decisions. Return false if a table is full."""
    pricing.listed = pricing.decisions = 0
    pricing.keep, pricing.break_price, pricing.open_price = 1.0, 0.0, 0.0
    for shift in range(day.shifts):
        pricing.stale[shift], pricing.gain[shift] = False, 0.0
    for task in range(day.tasks):
        pricing.price[task], pricing.is_listed[task] = 0.0, False
    for item in range(day.items):
        pricing.only[item], pricing.decided[item], pricing.picked[item] = ANY, False, False
    for item in range(day.items):
        if day.on[item] != day.home[item] and day.free[item]:
            if day.home[item] >= 0:
                pricing.stale[day.home[item]] = True
            if item < day.tasks and not list_task(day, pricing, item):
                return False
    day.work += day.items // 6
    return True


@inner
def list_task(day: Day, pricing: Pricing, task: int) -> bool:
    if not pricing.is_listed[task]:
        if not list_options(day, task):
            return False
        index = pricing.listed
        while index > 0 and precedes(day, task, pricing.task[index - 1]):
            pricing.task[index] = pricing.task[index - 1]
            index -= 1
        day.work += (pricing.listed - index) // 6
        pricing.task[index], pricing.is_listed[task] = task, True
        pricing.listed += 1
    return True


@inner
def touch(day: Day, pricing: Pricing, item: int) -> None:
    """Note that an item's value to any shift may have changed. A task must be listed."""
    if item >= day.tasks:
        pricing.stale[day.owner[item]] = True
        return
    if day.home[item] >= 0:
        pricing.stale[day.home[item]] = True
    for index in range(day.options_from[item], day.options_to[item]):
        pricing.stale[day.options[index]] = True


@inner
def is_allowed(pricing: Pricing, item: int, shift: int) -> bool:
    if pricing.decided[item]:
        for index in range(pricing.decisions):
            same = pricing.decided_shift[index] == shift
            if pricing.decided_item[index] == item and same != pricing.decided_yes[index]:
                return False
    return True


@inner
def make_offers(day: Day, pricing: Pricing) -> None:
    """List, for each stale shift, the tasks of value to it that it does not have."""
    for shift in range(day.shifts):
        pricing.offers[shift] = NONE
        pricing.stale[shift] &= not pricing.excluded[shift]
    count = 0
    for position in range(pricing.listed - 1, -1, -1):
        task = pricing.task[position]
        end = day.options_to[task]
        wanted = pricing.price[task] > 0.0 or pricing.only[task] >= 0
        for index in range(day.options_from[task] if wanted else end, end + 1):
            shift = day.options[index] if index < end else day.home[task]
            if shift >= 0 and pricing.stale[shift] and shift != day.on[task]:
                pricing.offer_task[count], pricing.offer_after[count] = task, pricing.offers[shift]
                pricing.offers[shift] = count
                count += 1
    day.work += (count + day.shifts + pricing.listed) // 4
    pricing.cursor = 0


@inner
def ask(day: Day, pricing: Pricing, paths: Paths, shift: int) -> None:
    """Find a shift's gain, and the changes that bring it."""
    pricing.stale[shift], pricing.changes = False, 0
    earned = _offer_tasks(day, pricing, paths, shift)
    earned += _offer_breaks(day, pricing, paths, shift)
    label = best_path(day, paths, shift)
    if label == NONE:
        pricing.gain[shift] = -IMPOSSIBLE
        return
    pricing.gain[shift] = paths.value[label] - earned
    while label != 0:
        item = paths.item[label]
        if day.on[item] == shift:
            pricing.picked[item] = True
        else:
            _note_change(pricing, item)
        label = paths.parent[label]
    for index in range(paths.tasks + paths.breaks):
        item = paths.task[index] if index < paths.tasks else paths.break_[index - paths.tasks]
        if day.on[item] == shift and not pricing.picked[item]:
            _note_change(pricing, item)
        pricing.picked[item] = False


@inner
def _note_change(pricing: Pricing, item: int) -> None:
    pricing.change[pricing.changes] = item
    pricing.changes += 1


@inner
def _offer_tasks(day: Day, pricing: Pricing, paths: Paths, shift: int) -> float:
    """Merge the shift's tasks with its offers. Return what it earns from the former."""
    own, offer, earned, count = day.first[shift], pricing.offers[shift], 0.0, 0
    while own != NONE and day.after[own] != NONE and day.start[day.after[own]] < day.now:
        own = day.after[own]
    while own != NONE or offer != NONE:
        if offer == NONE or (own != NONE and precedes(day, own, pricing.offer_task[offer])):
            task, own = own, day.after[own]
        else:
            task, offer = pricing.offer_task[offer], pricing.offer_after[offer]
        value = pricing.price[task] + pricing.keep * worth(day, task, shift)
        if day.on[task] == shift:
            value += _STAY
            earned += value
        forced = pricing.only[task] == shift or not day.free[task]
        if not is_allowed(pricing, task, shift):
            if day.on[task] == shift:
                _note_change(pricing, task)
        elif forced or value > _STAY or pricing.keep > 0.0:
            paths.task[count], paths.task_value[count] = task, value
            paths.task_forced[count] = forced
            count += 1
    paths.tasks = count
    day.work += count
    return earned


@inner
def _offer_breaks(day: Day, pricing: Pricing, paths: Paths, shift: int) -> float:
    """Return what the shift earns from its breaks, less the value of those given no time."""
    earned, count = 0.0, 0
    paths.breaks_forced = 0
    for item in range(day.breaks_from[shift], day.breaks_from[shift + 1]):
        placed = day.on[item] == shift
        value = 0.0
        if day.free[item]:
            value = pricing.break_price + pricing.keep * (day.home[item] == shift) + _STAY * placed
        elif not placed or day.end[item] <= day.now - day.rules.longest_walk:
            continue
        earned += value * placed
        forced = pricing.only[item] == shift or not day.free[item]
        wanted = (forced or value > 0.0) and is_allowed(pricing, item, shift)
        if wanted and count < TIMED_BREAKS:
            index = count
            while index > 0 and day.start[paths.break_[index - 1]] > day.start[item]:
                paths.break_[index] = paths.break_[index - 1]
                paths.break_value[index] = paths.break_value[index - 1]
                index -= 1
            paths.break_[index], paths.break_value[index] = item, value
            low = paths.breaks_forced & ((1 << index) - 1)
            paths.breaks_forced = low | (paths.breaks_forced ^ low) << 1 | forced << index
            count += 1
        else:
            earned -= value * wanted
            if wanted != placed:
                _note_change(pricing, item)
    paths.breaks = count
    return earned


@inner
def lower_bound(day: Day, pricing: Pricing) -> float:
    """Bound `keep` × (switches − those of `day.on`) + `open_price` × open weight, from below.

    No shift may be stale, and `day.on` must have as many breaks as before the repair.
    """
    total = size = 0.0
    for shift in range(day.shifts):
        total -= pricing.gain[shift]
    for position in range(pricing.listed):
        task = pricing.task[position]
        price = pricing.price[task]
        size += price
        if day.on[task] == OPEN:
            total += price - pricing.keep * open_cost(day, task)
        if is_allowed(pricing, task, OPEN):
            cost = pricing.open_price * day.weight[task] + pricing.keep * open_cost(day, task)
            total += min(cost - price, 0.0)
    day.work += (day.shifts + pricing.listed) // 6
    return total - 1e-13 * (size + pricing.break_price * day.shifts) - _STAY * day.items - 1e-6
