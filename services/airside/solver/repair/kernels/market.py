"""Prices on tasks, and what each shift would do at those prices: the Lagrangian bound.

Pay each shift the price of each task that it takes, and 1 for each item that it keeps. Whatever
the prices, no repair beats what the shifts can earn by themselves, each ignoring the others. A
shift that cannot take a priced task has nothing to gain, so only the disrupted part is looked at.

Everything is counted as a difference from the timetable in `day.on`, which must be sound.
"""

from __future__ import annotations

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
from airside.solver.repair.kernels.record import Array, Record, flags, reals, small_ints
from airside.solver.repair.kernels.rules import list_options

ANY = -3
DECISIONS = 4096
_STAY = 1e-9  # breaks ties in favour of changing nothing
IMPOSSIBLE = 1e30


class Market(Record):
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
def open_market(day: Day, market: Market) -> bool:
    """Start with no prices and no decisions. Return false if a table is full."""
    market.listed = market.decisions = 0
    market.keep, market.break_price, market.open_price = 1.0, 0.0, 0.0
    for shift in range(day.shifts):
        market.stale[shift], market.gain[shift] = False, 0.0
    for task in range(day.tasks):
        market.price[task], market.is_listed[task] = 0.0, False
    for item in range(day.items):
        market.only[item], market.decided[item], market.picked[item] = ANY, False, False
    for item in range(day.items):
        if day.on[item] != day.home[item] and day.free[item]:
            if day.home[item] >= 0:
                market.stale[day.home[item]] = True
            if item < day.tasks and not list_task(day, market, item):
                return False
    day.work += day.items // 6
    return True


@inner
def list_task(day: Day, market: Market, task: int) -> bool:
    if not market.is_listed[task]:
        if not list_options(day, task):
            return False
        index = market.listed
        while index > 0 and precedes(day, task, market.task[index - 1]):
            market.task[index] = market.task[index - 1]
            index -= 1
        day.work += (market.listed - index) // 6
        market.task[index], market.is_listed[task] = task, True
        market.listed += 1
    return True


@inner
def touch(day: Day, market: Market, item: int) -> None:
    """Note that an item's value to any shift may have changed. A task must be listed."""
    if item >= day.tasks:
        market.stale[day.owner[item]] = True
        return
    if day.home[item] >= 0:
        market.stale[day.home[item]] = True
    for index in range(day.options_from[item], day.options_to[item]):
        market.stale[day.options[index]] = True


@inner
def is_allowed(market: Market, item: int, shift: int) -> bool:
    if market.decided[item]:
        for index in range(market.decisions):
            same = market.decided_shift[index] == shift
            if market.decided_item[index] == item and same != market.decided_yes[index]:
                return False
    return True


@inner
def make_offers(day: Day, market: Market) -> None:
    """List, for each stale shift, the tasks of value to it that it does not have."""
    for shift in range(day.shifts):
        market.offers[shift] = NONE
        market.stale[shift] &= not market.excluded[shift]
    count = 0
    for position in range(market.listed - 1, -1, -1):
        task = market.task[position]
        end = day.options_to[task]
        wanted = market.price[task] > 0.0 or market.only[task] >= 0
        for index in range(day.options_from[task] if wanted else end, end + 1):
            shift = day.options[index] if index < end else day.home[task]
            if shift >= 0 and market.stale[shift] and shift != day.on[task]:
                market.offer_task[count], market.offer_after[count] = task, market.offers[shift]
                market.offers[shift] = count
                count += 1
    day.work += (count + day.shifts + market.listed) // 4
    market.cursor = 0


@inner
def ask(day: Day, market: Market, paths: Paths, shift: int) -> None:
    """Find a shift's gain, and the changes that bring it."""
    market.stale[shift], market.changes = False, 0
    earned = _offer_tasks(day, market, paths, shift)
    earned += _offer_breaks(day, market, paths, shift)
    label = best_path(day, paths, shift)
    if label == NONE:
        market.gain[shift] = -IMPOSSIBLE
        return
    market.gain[shift] = paths.value[label] - earned
    while label != 0:
        item = paths.item[label]
        if day.on[item] == shift:
            market.picked[item] = True
        else:
            _note_change(market, item)
        label = paths.parent[label]
    for index in range(paths.tasks + paths.breaks):
        item = paths.task[index] if index < paths.tasks else paths.break_[index - paths.tasks]
        if day.on[item] == shift and not market.picked[item]:
            _note_change(market, item)
        market.picked[item] = False


@inner
def _note_change(market: Market, item: int) -> None:
    market.change[market.changes] = item
    market.changes += 1


@inner
def _offer_tasks(day: Day, market: Market, paths: Paths, shift: int) -> float:
    """Merge the shift's tasks with its offers. Return what it earns from the former."""
    own, offer, earned, count = day.first[shift], market.offers[shift], 0.0, 0
    while own != NONE and day.after[own] != NONE and day.start[day.after[own]] < day.now:
        own = day.after[own]
    while own != NONE or offer != NONE:
        if offer == NONE or (own != NONE and precedes(day, own, market.offer_task[offer])):
            task, own = own, day.after[own]
        else:
            task, offer = market.offer_task[offer], market.offer_after[offer]
        value = market.price[task] + market.keep * worth(day, task, shift)
        if day.on[task] == shift:
            value += _STAY
            earned += value
        forced = market.only[task] == shift or not day.free[task]
        if not is_allowed(market, task, shift):
            if day.on[task] == shift:
                _note_change(market, task)
        elif forced or value > _STAY or market.keep > 0.0:
            paths.task[count], paths.task_value[count] = task, value
            paths.task_forced[count] = forced
            count += 1
    paths.tasks = count
    day.work += count
    return earned


@inner
def _offer_breaks(day: Day, market: Market, paths: Paths, shift: int) -> float:
    """Return what the shift earns from its breaks, less the value of those given no time."""
    earned, count = 0.0, 0
    paths.breaks_forced = 0
    for item in range(day.breaks_from[shift], day.breaks_from[shift + 1]):
        placed = day.on[item] == shift
        value = 0.0
        if day.free[item]:
            value = market.break_price + market.keep * (day.home[item] == shift) + _STAY * placed
        elif not placed or day.end[item] <= day.now - day.longest_walk:
            continue
        earned += value * placed
        forced = market.only[item] == shift or not day.free[item]
        wanted = (forced or value > 0.0) and is_allowed(market, item, shift)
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
                _note_change(market, item)
    paths.breaks = count
    return earned


@inner
def lower_bound(day: Day, market: Market) -> float:
    """Bound `keep` × (switches − those of `day.on`) + `open_price` × open weight, from below.

    No shift may be stale, and `day.on` must have as many breaks as before the repair.
    """
    total = size = 0.0
    for shift in range(day.shifts):
        total -= market.gain[shift]
    for position in range(market.listed):
        task = market.task[position]
        price = market.price[task]
        size += price
        if day.on[task] == OPEN:
            total += price - market.keep * open_cost(day, task)
        if is_allowed(market, task, OPEN):
            cost = market.open_price * day.weight[task] + market.keep * open_cost(day, task)
            total += min(cost - price, 0.0)
    day.work += (day.shifts + market.listed) // 6
    return total - 1e-13 * (size + market.break_price * day.shifts) - _STAY * day.items - 1e-6
