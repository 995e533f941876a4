"""A primal simplex method whose rows and columns appear as they are needed.

Each row is `... + slack = limit`, and has a key. A column may name keys that have no row yet: such
a row is slack until the column enters, so it joins the basis inverse as a unit vector. The linear
program therefore grows with the disruption, not with the day.

Nothing here has to be exact. Bounds come from the prices alone, and hold for any prices.
"""

from __future__ import annotations

from airside.solver.block import Array, Block, flags, reals, small_ints
from airside.solver.jit import F, inner
from airside.solver.repair.kernels.day import ITEMS, NONE, SHIFTS

ROWS = 3080  # an odd number of cache lines, so that the inverse's columns do not collide
COLUMNS = 2**15
ENTRIES = 2**20
KEYS = ITEMS + SHIFTS + 1
NO_ROW = 0  # row 0 stands for every row that is not there; its price stays zero
TINY = 1e-7
_UNKNOWN = 1e300


class Simplex(Block):
    rows: int
    columns: int
    entering: int  # the most promising column, or NONE at an optimum
    tolerance: float  # on reduced costs
    nonzeros: int
    length: float  # the norm of the column whose direction was found last
    pivots: int

    row_of: Array = small_ints(KEYS)

    # By row.
    key: Array = small_ints(ROWS)
    price: Array = reals(ROWS)  # minus the dual value
    pivot_row: Array = reals(ROWS)
    overlap: Array = reals(ROWS)  # its part of the inverse, times `direction`
    slack_place: Array = small_ints(ROWS)  # NONE if its slack is not basic

    # By place in the basis, of which there is one for each row.
    basic: Array = small_ints(ROWS)
    amount: Array = reals(ROWS)
    direction: Array = reals(ROWS)
    nonzero: Array = small_ints(ROWS)  # the places at which `direction` is not zero
    inverse: Array = reals(ROWS, ROWS)  # row × place

    # By column.
    owner: Array = small_ints(COLUMNS)  # for the caller
    true_cost: Array = reals(COLUMNS)
    cost: Array = reals(COLUMNS)  # with penalties
    reduced: Array = reals(COLUMNS)
    norm: Array = reals(COLUMNS)  # the squared length of its edge
    place: Array = small_ints(COLUMNS)  # NONE if it is not basic
    banned: Array = flags(COLUMNS)
    begin: Array = small_ints(COLUMNS + 1)

    entry_key: Array = small_ints(ENTRIES)
    entry: Array = reals(ENTRIES)


def _summing(function: F) -> F:
    """Like `inner`, but sums may be taken in any order, which lets them use vector instructions."""
    compiled = inner(function)
    getattr(compiled, "targetoptions", {})["fastmath"] = {"reassoc", "contract"}
    return compiled


@inner
def add_column(lp: Simplex, owner: int, cost: float, key: int, coefficient: float) -> int:
    column = lp.columns
    lp.columns += 1
    lp.owner[column], lp.true_cost[column], lp.cost[column] = owner, cost, cost
    lp.place[column], lp.banned[column], lp.norm[column] = NONE, False, 1.0
    lp.begin[column + 1] = lp.begin[column]
    add_entry(lp, key, coefficient)
    return column


@inner
def add_entry(lp: Simplex, key: int, coefficient: float) -> None:
    """Add to the newest column."""
    index = lp.begin[lp.columns]
    lp.entry_key[index], lp.entry[index] = key, coefficient
    lp.begin[lp.columns] = index + 1


@inner
def add_row(lp: Simplex, key: int, limit: float, slack_owner: int) -> None:
    row = lp.rows
    lp.rows += 1
    for other in range(row):
        lp.inverse[row, other] = lp.inverse[other, row] = 0.0
    lp.inverse[row, row], lp.amount[row], lp.price[row] = 1.0, limit, 0.0
    lp.row_of[key], lp.key[row], lp.slack_place[row] = row, key, row
    slack = add_column(lp, slack_owner, 0.0, key, 1.0)
    lp.basic[row], lp.place[slack], lp.reduced[slack] = slack, row, 0.0


@_summing
def find_direction(lp: Simplex, column: int) -> None:
    """Express a column in terms of the basis."""
    rows, length = lp.rows, 1.0
    for place in range(rows):
        lp.direction[place] = 0.0
    for index in range(lp.begin[column], lp.begin[column + 1]):
        row, coefficient = lp.row_of[lp.entry_key[index]], lp.entry[index]
        if row == NO_ROW:
            length += 1.0
        elif lp.slack_place[row] != NONE:
            lp.direction[lp.slack_place[row]] += coefficient
        else:
            for place in range(rows):
                lp.direction[place] += coefficient * lp.inverse[row, place]
    for place in range(rows):
        length += lp.direction[place] * lp.direction[place]
    lp.length = length


@inner
def _list_nonzeros(lp: Simplex) -> None:
    count = 0
    for place in range(1, lp.rows):
        lp.nonzero[count] = place
        count += abs(lp.direction[place]) > 1e-11
    lp.nonzeros = count


@inner
def find_leaving(lp: Simplex, sign: float) -> int:
    """The place that blocks a move along the direction; of near ties, the largest pivot."""
    _list_nonzeros(lp)
    step = 1e300
    for index in range(lp.nonzeros):
        place = lp.nonzero[index]
        if sign * lp.direction[place] > TINY:
            step = min(step, (max(lp.amount[place], 0.0) + 1e-10) / (sign * lp.direction[place]))
    leaving, largest = NONE, TINY
    for index in range(lp.nonzeros):
        place = lp.nonzero[index]
        pivot = sign * lp.direction[place]
        if pivot > largest and lp.amount[place] <= step * pivot:
            leaving, largest = place, pivot
    return leaving


@inner
def advance(lp: Simplex, step: float) -> None:
    for index in range(lp.nonzeros):
        place = lp.nonzero[index]
        lp.amount[place] -= step * lp.direction[place]


@_summing
def exchange(lp: Simplex, column: int, leaving: int, amount: float) -> int:
    """Put a column, whose direction was just found, into the basis. Return the work done."""
    rows, pivot, reduced = lp.rows, lp.direction[leaving], lp.reduced[column]
    dense, changed = 5 * lp.nonzeros > rows, 0
    for row in range(1, rows):
        slack = lp.slack_place[row]
        if slack != NONE and slack != leaving:
            lp.pivot_row[row], lp.overlap[row] = 0.0, lp.direction[slack]
            continue
        factor = lp.inverse[row, leaving]
        lp.slack_place[row] = NONE
        if abs(factor) < 1e-11:
            lp.pivot_row[row], lp.overlap[row] = 0.0, _UNKNOWN
            continue
        factor /= pivot
        overlap = 0.0
        if dense:
            for place in range(rows):
                overlap += lp.inverse[row, place] * lp.direction[place]
                lp.inverse[row, place] -= factor * lp.direction[place]
        else:
            for index in range(lp.nonzeros):
                place = lp.nonzero[index]
                overlap += lp.inverse[row, place] * lp.direction[place]
                lp.inverse[row, place] -= factor * lp.direction[place]
        lp.inverse[row, leaving] = lp.pivot_row[row] = factor
        lp.overlap[row] = overlap
        lp.price[row] -= reduced * factor
        changed += 1
    old, begin = lp.basic[leaving], lp.begin[column]
    if lp.begin[column + 1] == begin + 1 and lp.entry[begin] > 0.0:
        row = lp.row_of[lp.entry_key[begin]]
        lp.slack_place[row] = leaving
        for place in range(rows):
            lp.inverse[row, place] = place == leaving
    lp.place[column], lp.basic[leaving], lp.amount[leaving] = leaving, column, amount
    lp.place[old], lp.reduced[old] = NONE, 0.0
    changed += _update_columns(lp, reduced, lp.length)
    lp.norm[old] = lp.length / (pivot * pivot)
    lp.pivots += 1
    work: int = rows // 4 + changed * (2 + min(lp.nonzeros, rows // 5) // 10) + lp.columns // 2
    return work


@inner
def _update_columns(lp: Simplex, reduced: float, length: float) -> int:
    """Follow a pivot in each column's reduced cost and norm. Return how many rows were read."""
    read = 0
    for column in range(lp.columns):
        if lp.place[column] != NONE or lp.banned[column]:
            continue
        along = overlap = 0.0
        for index in range(lp.begin[column], lp.begin[column + 1]):
            along += lp.entry[index] * lp.pivot_row[lp.row_of[lp.entry_key[index]]]
        if abs(along) < 1e-11:
            continue
        for index in range(lp.begin[column], lp.begin[column + 1]):
            row = lp.row_of[lp.entry_key[index]]
            if lp.overlap[row] == _UNKNOWN:
                lp.overlap[row] = _overlap(lp, row)
                read += 1
            overlap += lp.entry[index] * lp.overlap[row]
        lp.reduced[column] -= reduced * along
        norm = lp.norm[column] + along * (along * length - 2.0 * overlap)
        lp.norm[column] = max(norm, 1.0 + along * along)
    return read


@_summing
def _overlap(lp: Simplex, row: int) -> float:
    total = 0.0
    if 8 * lp.nonzeros > lp.rows:
        for place in range(lp.rows):
            total += lp.inverse[row, place] * lp.direction[place]
    else:
        for index in range(lp.nonzeros):
            total += lp.inverse[row, lp.nonzero[index]] * lp.direction[lp.nonzero[index]]
    return total


@inner
def choose_entering(lp: Simplex) -> None:
    """Take the steepest edge. On programs as degenerate as these, that saves most pivots."""
    best, most = NONE, 0.0
    for column in range(lp.columns):
        reduced = min(lp.reduced[column] + lp.tolerance, 0.0)
        steeper = reduced * reduced > most * lp.norm[column]
        if steeper and lp.place[column] == NONE and not lp.banned[column]:
            best, most = column, reduced * reduced / lp.norm[column]
    lp.entering = best


@inner
def reduced_cost(lp: Simplex, column: int) -> float:
    reduced: float = lp.cost[column]
    for index in range(lp.begin[column], lp.begin[column + 1]):
        reduced += lp.entry[index] * lp.price[lp.row_of[lp.entry_key[index]]]
    return reduced


@inner
def reprice(lp: Simplex) -> int:
    """Work out the prices afresh, after a change of costs. Return the work done."""
    count = 0
    for place in range(1, lp.rows):
        lp.nonzero[count] = place
        lp.direction[place] = lp.cost[lp.basic[place]]
        count += lp.direction[place] != 0.0
    for row in range(1, lp.rows):
        price = 0.0
        for index in range(count):
            price -= lp.direction[lp.nonzero[index]] * lp.inverse[row, lp.nonzero[index]]
        lp.price[row] = price
    for column in range(lp.columns):
        lp.reduced[column] = reduced_cost(lp, column)
    choose_entering(lp)
    work: int = count * lp.rows // 8 + lp.columns
    return work


@inner
def drop_columns(lp: Simplex, above: float) -> None:
    """Forget idle columns of shifts whose reduced cost is `above` this. Slacks stay."""
    kept = used = 0
    for column in range(lp.columns):
        begin, end = lp.begin[column], lp.begin[column + 1]
        idle = lp.place[column] == NONE and lp.owner[column] >= 0 and end - begin > 1
        if idle and (lp.banned[column] or lp.reduced[column] > above):
            continue
        lp.owner[kept], lp.true_cost[kept] = lp.owner[column], lp.true_cost[column]
        lp.cost[kept], lp.reduced[kept] = lp.cost[column], lp.reduced[column]
        lp.place[kept], lp.banned[kept] = lp.place[column], lp.banned[column]
        lp.norm[kept], lp.begin[kept] = lp.norm[column], used
        if lp.place[kept] != NONE:
            lp.basic[lp.place[kept]] = kept
        for index in range(begin, end):
            lp.entry_key[used], lp.entry[used] = lp.entry_key[index], lp.entry[index]
            used += 1
        kept += 1
    lp.columns, lp.begin[kept] = kept, used
