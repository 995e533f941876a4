"""Ejection chains: a task forces its way onto a shift, and those that it pushes off do the same.

A task takes the place whose ejections cost least, and its own price then rises, so that tasks
which are hard to place come to stay. An excursion that reaches a timetable as good as the kept one
is kept. One that does not within `depth` steps is undone.
"""

from __future__ import annotations

from airside.solver.jit import inner, kernel
from airside.solver.planning.kernels.fit import clash, fit
from airside.solver.planning.kernels.grid import NONE, Element, Elements, Grid, Ints
from airside.solver.planning.kernels.rows import (
    below,
    breaks_to_keep,
    commit,
    is_able,
    roll_back,
    set_row,
)
from airside.solver.rules.row import Rules

TASKS, BREAKS, WALKS, HOMES = range(4)  # aims
PROPOSED, WITHOUT, CHOSEN = range(3)  # rows of `spare`
# Two excursions in three lean one way in time, since that is how a chain reaches an idle shift.
ANYWHERE, LATER, EARLIER = range(3)
PRICE_STEP = 100  # as much as so many minutes in the wrong direction
DEAR = 1 << 62
BARRED_STEPS = 3
LEAST_DEPTH = 25  # doubled for half of the excursions, again for half of those, and so on
RELIEF_ODDS, RELIEF_DRAWS = 4, 12  # one excursion in 4 looks at 12 shifts for one to bring in
DRIFT = 30  # an excursion ends at one in so many timetables that are only as good as the kept


@kernel
def run_chains(grid: Grid, state: Elements, waiting: Ints, iterations: int, work: int) -> bool:
    """Go on for `iterations` steps or about `work`. Return whether the aim is met."""
    rules, tally, chain = grid.rules[0], grid.tally[0], state[0]
    until = rules.work + work
    for _ in range(iterations):
        if rules.work >= until:
            break
        rules.work += 10
        chain.iteration += 1
        chain.steps += 1
        if chain.waiting == 0 or chain.steps > chain.depth:
            roll_back(grid)
            if is_met(grid, chain.aim, chain.goal):
                return True
            _set_out(grid, chain, waiting)
        else:
            slot = below(tally, chain.waiting)
            chain.waiting -= 1
            t, waiting[slot] = waiting[slot], waiting[chain.waiting]
            _insert(grid, chain, waiting, t, grid.tasks[t].first, grid.tasks[t].last)
        gain = _gain(tally, chain)
        if gain >= 0 and tally.dirty and tally.placed >= tally.floor:
            commit(grid)
            chain.steps = 0
            if gain > 0:
                chain.improved_at = rules.work
            if gain > 0 or below(tally, DRIFT) == 0:
                chain.waiting = 0
    return False


@kernel
def is_met(grid: Grid, aim: int, goal: int) -> bool:
    tally = grid.tally[0]
    if aim == TASKS:
        return bool(tally.open_worth <= goal)
    if aim == BREAKS:
        return bool(tally.placed >= goal)
    return bool((tally.cuts if aim == WALKS else tally.moved) <= goal)


@inner
def _gain(tally: Element, chain: Element) -> int:
    """Above 0 if the rows are better than the kept ones, and below 0 if worse."""
    gain: int = tally.kept_worth - tally.open_worth
    if gain == 0 and chain.aim != TASKS:
        gain = tally.kept_cuts - tally.cuts
        if gain == 0:
            gain = tally.kept_moved - tally.moved
        if gain == 0 and chain.aim == BREAKS:
            gain = tally.placed - tally.kept_placed
    return gain


@inner
def _set_out(grid: Grid, chain: Element, waiting: Ints) -> None:
    """Begin an excursion at a random flaw of the kind that is aimed at."""
    tally, tasks = grid.tally[0], grid.tasks
    chain.waiting = chain.steps = 0
    chain.direction = below(tally, 3)
    chain.floor, chain.depth = tally.floor, LEAST_DEPTH
    while chain.depth < 100 * LEAST_DEPTH and below(tally, 2):
        chain.depth *= 2
    chain.may_cut = chain.cut_walks and (chain.aim == TASKS or below(tally, 4) == 0)
    if chain.aim == TASKS or (tally.open and below(tally, 4) == 0):
        # Other aims gain too when open tasks change places with assigned ones.
        t = grid.pool[below(tally, tally.open)]
        waiting[0], chain.waiting = t, tasks[t].last > tasks[t].first
        if tally.most_used <= tally.used < len(grid.shifts) and below(tally, RELIEF_ODDS) == 0:
            _relieve(grid, chain, waiting, t)
    elif chain.aim == HOMES:
        _send_home(grid, chain, waiting)
    else:
        _make_room(grid, chain, waiting)
    if chain.aim == BREAKS:
        chain.floor = max(tally.placed - (below(tally, 4) == 0), tally.floor)


@inner
def _relieve(grid: Grid, chain: Element, waiting: Ints, t: int) -> None:
    """Let an empty shift that could do open task `t` take the place of the one most like it."""
    rules, tally, tasks, row = grid.rules[0], grid.tally[0], grid.tasks, grid.spare[PROPOSED]
    task, old, new, least = tasks[t], NONE, NONE, DEAR
    for _ in range(min(RELIEF_DRAWS, task.last - task.first)):
        empty = grid.options[task.first + below(tally, task.last - task.first)]
        if grid.shifts[empty].length:
            continue
        for s in range(len(grid.shifts)):
            if grid.shifts[s].length == 0:
                continue
            rules.work += 2
            cost = below(tally, min(task.price, 1 << 30))
            for place in range(grid.shifts[s].length):
                if not is_able(grid.able, empty, grid.rows[s, place]):
                    cost += tasks[grid.rows[s, place]].price
                    if cost >= least:
                        break
            if cost < least:
                old, new, least = s, empty, cost
    if old == NONE:
        return
    size = 0
    for place in range(grid.shifts[old].length):
        row[size] = grid.rows[old, place]
        if is_able(grid.able, new, row[size]):
            placed = fit(rules, grid.shifts[new], tasks, row, size + 1)
            size += placed != NONE and rules.cuts == 0
    set_row(grid, new, row, size)
    _replace_row(grid, chain, waiting, old, row, 0)


@inner
def _send_home(grid: Grid, chain: Element, waiting: Ints) -> None:
    tally, tasks = grid.tally[0], grid.tasks
    for _ in range(len(tasks)):
        grid.rules[0].work += 1
        t = below(tally, len(tasks))
        task = tasks[t]
        if task.home == NONE or task.home == task.shift:
            continue
        s = task.shift
        if s != NONE:
            size = 0
            for place in range(grid.shifts[s].length):
                grid.spare[PROPOSED, size] = grid.rows[s, place]
                size += grid.rows[s, place] != t
            set_row(grid, s, grid.spare[PROPOSED], size)
        task.barred_until = 0
        for option in range(task.first, task.last):
            if grid.options[option] == task.home:
                _insert(grid, chain, waiting, t, option, option + 1)
        return


@inner
def _make_room(grid: Grid, chain: Element, waiting: Ints) -> None:
    """Eject a few tasks in a row from a shift that lacks a break or cuts a walk, to mend that."""
    rules, tally, row = grid.rules[0], grid.tally[0], grid.spare[PROPOSED]
    for _ in range(4 * len(grid.shifts)):
        rules.work += 1
        s = below(tally, len(grid.shifts))
        shift = grid.shifts[s]
        if shift.placed == shift.optional if chain.aim == BREAKS else shift.cuts == 0:
            continue
        for _ in range(2 * shift.length):
            width = min(1 + max(below(tally, 6) - 3, 0), shift.length)
            first, size = below(tally, shift.length - width + 1), shift.length - width
            for place in range(size):
                row[place] = grid.rows[s, place if place < first else place + width]
            placed = fit(rules, shift, grid.tasks, row, size)
            if placed > shift.placed if chain.aim == BREAKS else rules.cuts < shift.cuts:
                _replace_row(grid, chain, waiting, s, row, size)
                return
        return


@inner
def _replace_row(grid: Grid, chain: Element, waiting: Ints, s: int, row: Ints, size: int) -> None:
    """Set a row, and let the tasks that it no longer has wait for another shift."""
    stay = 0
    for place in range(grid.shifts[s].length):
        t = grid.rows[s, place]
        while stay < size and row[stay] < t:
            stay += 1
        if grid.tasks[t].shift == s and (stay == size or row[stay] != t):
            grid.tasks[t].barred, grid.tasks[t].barred_until = s, chain.iteration + BARRED_STEPS
            waiting[chain.waiting] = t
            chain.waiting += 1
    set_row(grid, s, row, size)


@inner
def _insert(grid: Grid, chain: Element, waiting: Ints, t: int, first: int, last: int) -> None:
    """Give task `t` to the cheapest shift in a slice of `options`."""
    rules, tally, tasks, rows = grid.rules[0], grid.tally[0], grid.tasks, grid.rows
    task, row = tasks[t], grid.spare[PROPOSED]
    barred = task.barred if chain.iteration <= task.barred_until and last - first > 1 else NONE
    best, best_cost, best_size = NONE, DEAR, 0
    option = first + below(tally, last - first)
    for _ in range(last - first):
        option = option + 1 if option + 1 < last else first
        s = grid.options[option]
        shift = grid.shifts[s]
        if s == barred or (shift.length == 0 and tally.used >= tally.most_used):
            continue
        rules.work += 2
        may_cut = chain.may_cut and below(tally, 2)
        cost = 0 if task.home == NONE or task.home == s else task.price
        for place in range(shift.length):
            other = tasks[rows[s, place]]
            if other.start >= task.end + rules.longest_walk or cost >= best_cost:
                break
            if _in_the_way(rules, tasks, rows[s, place], t, may_cut):
                cost += _price(other)
                if chain.direction == LATER:
                    cost += max(task.end - other.start, 0)
                elif chain.direction == EARLIER:
                    cost += max(other.end - task.start, 0)
        if cost >= best_cost:
            continue
        size = 0
        for place in range(shift.length):
            if rows[s, place] > t and (size == 0 or row[size - 1] < t):
                row[size] = t
                size += 1
            if not _in_the_way(rules, tasks, rows[s, place], t, may_cut):
                row[size] = rows[s, place]
                size += 1
        if size == 0 or row[size - 1] < t:
            row[size] = t
            size += 1
        if shift.breaks or rules.has_row_rules or rules.may_cut:
            size, extra = _shed(grid, chain, s, t, size, best_cost - cost)
            if size == 0:
                continue
            cost += extra
        best, best_cost, best_size = s, cost, size
        for place in range(size):
            grid.spare[CHOSEN, place] = row[place]
        if cost == 0:
            break
    if best != NONE:
        if best_size <= grid.shifts[best].length:
            task.price += task.worth * PRICE_STEP
        _replace_row(grid, chain, waiting, best, grid.spare[CHOSEN], best_size)


@inner
def _in_the_way(rules: Rules, tasks: Elements, other: int, t: int, may_cut: int) -> bool:
    return clash(rules, tasks[min(other, t)], tasks[max(other, t)], may_cut)


@inner
def _price(task: Element) -> int:
    price: int = task.price * (2 if task.home == task.shift else 1)
    return price


@inner
def _shed(grid: Grid, chain: Element, s: int, t: int, size: int, limit: int) -> tuple[int, int]:
    """Take tasks but `t` out of the proposed row until it leaves room for breaks and rests.

    Return its size and the price, or a size of 0 if that would reach `limit`.
    """
    rules, tasks, shift = grid.rules[0], grid.tasks, grid.shifts[s]
    row, without = grid.spare[PROPOSED], grid.spare[WITHOUT]
    needed = breaks_to_keep(grid.tally[0], shift, chain.floor)
    most_cuts = shift.cuts + 2 * chain.may_cut
    cost = 0
    while fit(rules, shift, tasks, row, size) < needed or rules.cuts > most_cuts:
        best, best_price, affordable = NONE, limit - cost, NONE
        for place in range(size):
            price = _price(tasks[row[place]])
            if row[place] == t or price >= best_price:
                continue
            if affordable == NONE or below(grid.tally[0], 2):
                affordable = place
            for other in range(size - 1):
                without[other] = row[other + (other >= place)]
            placed = fit(rules, shift, tasks, without, size - 1)
            if placed >= needed and rules.cuts <= most_cuts:
                best, best_price = place, price
        if best == NONE:
            best = affordable
        if best == NONE:
            return 0, 0
        cost += _price(tasks[row[best]])
        size -= 1
        for place in range(best, size):
            row[place] = row[place + 1]
    return size, cost
