"""The linear relaxation of the repair, solved by column generation.

It asks for the fewest switches among repairs that leave at most `level` open weight. A column is
one way to change one shift. There is a row for each task (someone has it, or it is open), for each
shift (it changes in one way), for the number of breaks and for the level.

Going over the level, or against a decision of the search, is allowed at a price. Raising that
step by step keeps all prices low, and so the program small, for as long as possible.
"""

from __future__ import annotations

from airside.solver.block import Array, Block, flags, reals, small_ints
from airside.solver.jit import inner, kernel
from airside.solver.repair.kernels.day import ITEMS, NONE, OPEN, Day, adopt, open_cost, worth
from airside.solver.repair.kernels.paths import Paths
from airside.solver.repair.kernels.pricing import (
    ANY,
    IMPOSSIBLE,
    Pricing,
    ask,
    begin_pricing,
    is_allowed,
    list_task,
    lower_bound,
    make_offers,
    touch,
)
from airside.solver.repair.kernels.simplex import (
    COLUMNS,
    ENTRIES,
    NO_ROW,
    ROWS,
    Simplex,
    add_column,
    add_entry,
    add_row,
    advance,
    choose_entering,
    drop_columns,
    exchange,
    find_direction,
    find_leaving,
    reduced_cost,
    reprice,
)

# Owners of the columns that are not a shift's. OPEN owns those that leave a task open.
SLACK, EXCESS = -2, -3
LEVEL_ROW, BREAK_ROW = 1, 2
_UNDER_LEVEL, _OVER_LEVEL = 0, 2  # columns
BUSY, PIVOTED, PRICED, BROKEN = range(4)
ALMOST = 1e-4


class Relaxation(Block):
    level: int
    switches: float  # with unrest, of the timetable from which columns differ
    open_costs: float  # the part of that which its open tasks make up
    pressure: float  # the cost of each unit of weight over the level
    penalty: float  # the cost of a column that a decision bans
    asking: int  # whether shifts are being asked, as against pivots made
    smoothing: float  # how far the pricing's prices are drawn towards the centre
    recentre: int  # whether the pricing's last prices are to be the centre
    centre_open: float
    centre_break: float
    objective: float  # without pressure and penalties
    excess: float
    banned: float  # the amount of banned columns in use
    bound: float  # on switches + `open_price` × open weight, from the last round of asking
    branch_item: int
    branch_shift: int
    branch_share: float

    base: Array = small_ints(ITEMS)  # the timetable from which columns differ
    centre: Array = reals(ITEMS)
    forced: Array = flags(ITEMS)
    conflict: Array = small_ints(ITEMS)


@kernel
def begin(day: Day, relaxation: Relaxation, lp: Simplex, pricing: Pricing) -> bool:
    """Start from the best timetable. Return false if it has too many open tasks to hold."""
    adopt(day, day.best)
    for item in range(day.items):
        relaxation.base[item], relaxation.centre[item] = day.on[item], 0.0
    for key in range(day.items + day.shifts + 2):
        lp.row_of[key] = BREAK_ROW if day.tasks <= key < day.items else NO_ROW
    day.work += day.items // 8
    lp.rows, lp.columns, lp.pivots = 1, 0, 0
    add_row(lp, day.items + day.shifts, float(day.best_open), SLACK)
    add_row(lp, day.items + day.shifts + 1, 1e-8, SLACK)
    add_column(lp, EXCESS, 0.0, lp.key[LEVEL_ROW], -1.0)
    relaxation.level, relaxation.switches = day.best_open, day.best_switches + day.best_unrest
    relaxation.open_costs = 0.0
    if not begin_pricing(day, pricing):
        return False
    for task in range(day.tasks):
        if day.free[task] and day.on[task] == OPEN:
            if lp.rows == ROWS or not _add_task_row(day, lp, pricing, task):
                return False
            # Make leaving it open basic, in place of the row's slack. The inverse is known.
            row, column, weight = lp.rows - 1, lp.columns - 1, day.weight[task]
            lp.place[lp.basic[row]], lp.place[column], lp.basic[row] = NONE, row, column
            lp.inverse[row, row], lp.inverse[row, LEVEL_ROW] = -1.0, weight
            lp.slack_place[row] = NONE
            relaxation.open_costs += lp.true_cost[column]
            lp.amount[row] = 1.0 - lp.amount[row]
            lp.amount[LEVEL_ROW] -= weight * lp.amount[row]
    return True


@inner
def _add_task_row(day: Day, lp: Simplex, pricing: Pricing, task: int) -> bool:
    """Limits are nudged apart, since ties in the ratio test would make the method stall."""
    add_row(lp, task, 1e-8 * (1.0 + lp.rows * 0.618034 % 1.0 * 4.0), SLACK)
    column = add_column(lp, OPEN, open_cost(day, task), task, -1.0)
    add_entry(lp, lp.key[LEVEL_ROW], float(day.weight[task]))
    lp.banned[column] = not is_allowed(pricing, task, OPEN)
    lp.reduced[column], lp.norm[column] = reduced_cost(lp, column), 2.0 + day.weight[task] ** 2
    day.work += lp.rows // 4
    return list_task(day, pricing, task)


@inner
def _add_missing_row(day: Day, lp: Simplex, pricing: Pricing, key: int) -> bool:
    if lp.row_of[key] != NO_ROW:
        return True
    if lp.rows == ROWS:
        return False
    if key < day.tasks:
        return _add_task_row(day, lp, pricing, key)
    add_row(lp, key, 1.0, key - day.items)
    return True


@kernel
def decide(day: Day, lp: Simplex, pricing: Pricing, decisions: Array) -> bool:
    """Replace the decisions with these lines of item, shift and yes. False if a table is full."""
    for index in range(pricing.decisions):
        item = pricing.decided_item[index]
        pricing.only[item], pricing.decided[item] = ANY, False
        touch(day, pricing, item)
    pricing.decisions = 0
    for index in range(len(decisions)):
        item, shift, yes = decisions[index, 0], decisions[index, 1], decisions[index, 2]
        for key in (item, day.items + shift, day.items + day.on[item]):
            if (key == item or key >= day.items) and not _add_missing_row(day, lp, pricing, key):
                return False
        pricing.decided_item[index], pricing.decided_shift[index] = item, shift
        pricing.decided_yes[index], pricing.decided[item] = yes, True
        pricing.decisions += 1
        if yes:
            pricing.only[item] = shift
        touch(day, pricing, item)
    for column in range(lp.columns):
        shift, begin = lp.owner[column], lp.begin[column]
        banned = shift == OPEN and not is_allowed(pricing, lp.entry_key[begin], OPEN)
        for index in range(pricing.decisions if shift >= 0 else 0):
            item = pricing.decided_item[index]
            has = day.on[item] == shift
            for entry in range(begin + 1, lp.begin[column + 1]):
                has ^= lp.entry_key[entry] == item
            here = pricing.decided_shift[index] == shift
            banned |= has != here if pricing.decided_yes[index] else has and here
        lp.banned[column] = banned
    day.work += pricing.decisions * lp.begin[lp.columns] // 10
    return True


@kernel
def press(day: Day, relaxation: Relaxation, lp: Simplex, level: int) -> None:
    """Take up a level, and the relaxation's `pressure` and `penalty`."""
    if level != relaxation.level:
        # Let the row's slack or excess take up the difference, then lower that as far as it goes.
        column = _UNDER_LEVEL if level > relaxation.level else _OVER_LEVEL
        amount = float(abs(level - relaxation.level))
        find_direction(lp, column)
        leaving, step = find_leaving(lp, -1.0), amount
        if leaving != NONE:
            step = min(amount, max(lp.amount[leaving], 0.0) / -lp.direction[leaving])
        advance(lp, -step)
        if step < amount:
            day.work += exchange(lp, column, leaving, amount - step)
        relaxation.level = level
    for column in range(lp.columns):
        lp.cost[column] = lp.true_cost[column] + relaxation.penalty * lp.banned[column]
    lp.cost[_OVER_LEVEL] = relaxation.pressure
    lp.tolerance = 1e-7 + 1e-11 * max(relaxation.pressure, relaxation.penalty)
    relaxation.asking = relaxation.recentre = False
    day.work += reprice(lp)


@kernel
def solve(
    day: Day, relaxation: Relaxation, lp: Simplex, pricing: Pricing, paths: Paths, until: int
) -> int:
    """Pivot to an optimum and return PIVOTED, or ask all shifts for columns and return PRICED."""
    while day.work < until:
        if not relaxation.asking:
            if lp.entering == NONE:
                return PIVOTED if _post_prices(day, relaxation, lp, pricing) else BROKEN
            if not _pivot(day, lp, pricing):
                return BROKEN
        elif pricing.cursor < day.shifts:
            shift = pricing.cursor
            pricing.cursor += 1
            if pricing.stale[shift]:
                ask(day, pricing, paths, shift)
                if pricing.keep > 0.0 and not _add_shift_column(day, lp, pricing, shift):
                    return BROKEN
        else:
            relaxation.bound = lower_bound(day, pricing) + pricing.keep * relaxation.switches
            relaxation.asking = False
            if pricing.keep > 0.0:
                choose_entering(lp)
            return PRICED
    return BUSY


@inner
def _pivot(day: Day, lp: Simplex, pricing: Pricing) -> bool:
    column = lp.entering
    if lp.columns + 2 * (lp.begin[column + 1] - lp.begin[column]) >= COLUMNS:
        return False
    for index in range(lp.begin[column], lp.begin[column + 1]):
        if not _add_missing_row(day, lp, pricing, lp.entry_key[index]):
            return False
    find_direction(lp, column)
    leaving = find_leaving(lp, 1.0)
    if leaving == NONE:
        return False
    step = max(lp.amount[leaving], 0.0) / lp.direction[leaving]
    advance(lp, step)
    day.work += exchange(lp, column, leaving, step)
    choose_entering(lp)
    return True


@inner
def _post_prices(day: Day, relaxation: Relaxation, lp: Simplex, pricing: Pricing) -> bool:
    """Sum up the solution, and hand its prices to the pricing. False if they have drifted."""
    relaxation.objective = relaxation.switches - relaxation.open_costs
    relaxation.excess = relaxation.banned = 0.0
    for place in range(1, lp.rows):
        column, amount = lp.basic[place], lp.amount[place]
        relaxation.objective += amount * lp.true_cost[column]
        relaxation.excess += amount * (column == _OVER_LEVEL)
        relaxation.banned += amount * lp.banned[column]
        if not abs(reduced_cost(lp, column)) < 1e4 * lp.tolerance or amount < -ALMOST:
            return False
    for row in range(BREAK_ROW + 1, lp.rows):
        key, price = lp.key[row], lp.price[row]
        if key < day.tasks:
            if relaxation.recentre:
                relaxation.centre[key] = pricing.price[key]
            price += relaxation.smoothing * (relaxation.centre[key] - price)
            price *= price > lp.tolerance
            if abs(price - pricing.price[key]) > 1e-10:
                pricing.price[key] = price
                touch(day, pricing, key)
                day.work += (day.options_to[key] - day.options_from[key]) // 10
    if relaxation.recentre:
        relaxation.centre_open, relaxation.centre_break = pricing.open_price, pricing.break_price
    break_price = max(lp.price[BREAK_ROW], 0.0)
    break_price += relaxation.smoothing * (relaxation.centre_break - break_price)
    for shift in range(day.shifts):
        row = lp.row_of[day.items + shift]
        pricing.stale[shift] |= pricing.gain[shift] > lp.price[row] + 10 * lp.tolerance
        if break_price != pricing.break_price and day.spare_breaks > 0:
            pricing.stale[shift] |= day.breaks_from[shift] < day.breaks_from[shift + 1]
    pricing.break_price, pricing.open_price = break_price, max(lp.price[LEVEL_ROW], 0.0)
    pricing.open_price += relaxation.smoothing * (relaxation.centre_open - pricing.open_price)
    if lp.columns > 3 * lp.rows + 200:
        drop_columns(lp, 0.5 if lp.columns < 5 * lp.rows + 400 else -1.0)
    relaxation.asking = True
    day.work += lp.rows + day.shifts // 4
    make_offers(day, pricing)
    return True


@inner
def _add_shift_column(day: Day, lp: Simplex, pricing: Pricing, shift: int) -> bool:
    gain = pricing.gain[shift]
    if pricing.changes == 0 or gain == -IMPOSSIBLE:
        return True
    if lp.columns + 1 >= COLUMNS or lp.begin[lp.columns] + pricing.changes + 4 * ROWS >= ENTRIES:
        return False
    column = add_column(lp, shift, 0.0, day.items + shift, 1.0)
    for index in range(pricing.changes):
        item = pricing.change[index]
        sign = 1.0 if day.on[item] == shift else -1.0
        add_entry(lp, item, sign)
        value = worth(day, item, shift) if item < day.tasks else 1.0 * (day.home[item] == shift)
        lp.true_cost[column] += sign * value
    lp.cost[column] = lp.true_cost[column]
    lp.reduced[column] = reduced_cost(lp, column)
    if lp.reduced[column] > -10 * lp.tolerance:
        lp.columns -= 1
        return True
    find_direction(lp, column)
    lp.norm[column] = lp.length
    day.work += pricing.changes * lp.rows // 40
    return True


@kernel
def pay_for_keeping(day: Day, relaxation: Relaxation, pricing: Pricing, keep: float) -> None:
    """Begin a round of asking at the pricing's prices. With 0 it bounds the open weight alone."""
    pricing.keep = keep
    for shift in range(day.shifts):
        pricing.gain[shift] = 0.0
        pricing.stale[shift] = pricing.break_price > 0.0 and day.spare_breaks > 0
    for position in range(pricing.listed):
        task = pricing.task[position]
        if pricing.price[task] > 0.0 or pricing.decided[task] or day.on[task] != day.home[task]:
            touch(day, pricing, task)
    for item in range(day.tasks, day.items):
        if pricing.decided[item] or day.on[item] != day.home[item]:
            touch(day, pricing, item)
    relaxation.asking = True
    make_offers(day, pricing)


@kernel
def recall(day: Day, pricing: Pricing, tasks: Array, prices: Array) -> bool:
    """Open the pricing at these prices, for the tasks that are free. False if a table is full."""
    adopt(day, day.best)
    if not begin_pricing(day, pricing):
        return False
    for index in range(len(tasks)):
        task = tasks[index]
        if day.free[task]:
            if not list_task(day, pricing, task):
                return False
            pricing.price[task] = prices[index]
    return True
