"""Changes to the rows, with the totals kept up to date, and a way back to the last good state."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from airside.solver.jit import inner, kernel
from airside.solver.planning.kernels.fit import fit
from airside.solver.planning.kernels.grid import NONE, Bits, Element, Grid, Ints
from airside.solver.rules.row import load_rules


@inner
def below(tally: Element, limit: int) -> int:
    """A random number under `limit`, by multiply-with-carry, which never overflows an int64."""
    tally.random = 2146482933 * (tally.random & 0xFFFFFFFF) + (tally.random >> 32)
    number: int = (tally.random & 0xFFFFFFFF) * limit >> 32
    return number


@inner
def is_able(able: Bits, s: int, t: int) -> bool:
    return bool(able[s, t >> 3] >> (t & 7) & 1)


@kernel
def take_rules(grid: Grid, numbers: Ints) -> None:
    load_rules(grid.rules[0], numbers)


@kernel
def try_row(grid: Grid, s: int, row: Ints, size: int) -> int:
    """`fit`, for Python."""
    return fit(grid.rules[0], grid.shifts[s], grid.tasks, row, size)


@kernel
def set_row(grid: Grid, s: int, row: Ints, size: int) -> None:
    """Give shift `s` a row that fits. A task that it takes must leave its old row next."""
    tally, shift, tasks, pool = grid.tally[0], grid.shifts[s], grid.tasks, grid.pool
    if not shift.dirty:
        shift.dirty = 1
        grid.dirty[tally.dirty] = s
        tally.dirty += 1
    for place in range(shift.length):
        t = grid.rows[s, place]
        task = tasks[t]
        tally.hash ^= task.salt * shift.salt
        tally.moved += task.home == s
        if task.shift == s:
            task.shift, task.slot = NONE, tally.open
            pool[tally.open] = t
            tally.open += 1
            tally.open_worth += task.worth
    for place in range(size):
        t = grid.rows[s, place] = row[place]
        task = tasks[t]
        tally.hash ^= task.salt * shift.salt
        tally.moved -= task.home == s
        if task.shift == NONE:
            tally.open -= 1
            tally.open_worth -= task.worth
            pool[task.slot] = pool[tally.open]
            tasks[pool[task.slot]].slot = task.slot
        task.shift = s
    placed = fit(grid.rules[0], shift, tasks, row, size)
    tally.used += (size > 0) - int(shift.length > 0)
    tally.placed += placed - shift.placed
    tally.cuts += grid.rules[0].cuts - shift.cuts
    shift.length, shift.placed, shift.cuts = size, placed, grid.rules[0].cuts


@kernel
def commit(grid: Grid) -> None:
    """Keep the rows as they are now."""
    tally = grid.tally[0]
    for index in range(tally.dirty):
        s = grid.dirty[index]
        shift = grid.shifts[s]
        shift.dirty, shift.kept_size = 0, shift.length
        for place in range(shift.length):
            grid.kept[s, place] = grid.rows[s, place]
    tally.dirty = 0
    tally.kept_worth, tally.kept_placed = tally.open_worth, tally.placed
    tally.kept_cuts, tally.kept_moved = tally.cuts, tally.moved


@kernel
def roll_back(grid: Grid) -> None:
    """Return to the rows of the last `commit`."""
    tally = grid.tally[0]
    for index in range(tally.dirty):
        s = grid.dirty[index]
        set_row(grid, s, grid.kept[s], grid.shifts[s].kept_size)
        grid.shifts[s].dirty = 0
    tally.dirty = 0


@inner
def breaks_to_keep(tally: Element, shift: Element, floor: int) -> int:
    """The optional breaks that `shift` must still have, if the day is to keep `floor` of them."""
    needed: int = max(shift.placed - max(tally.placed - floor, 0), 0)
    return needed


@kernel
def place_first(grid: Grid, t: int, shifts: Ints, keep_breaks: int) -> int:
    """Give open task `t` to the first of `shifts` that has room for it, and return that or NONE.

    With `keep_breaks`, a shift that would lose an optional break is the last resort.
    """
    rules, tally, row = grid.rules[0], grid.tally[0], grid.spare[0]
    for lossless in range(keep_breaks, -1, -1):
        for s in shifts:
            shift = grid.shifts[s]
            size = shift.length
            if size == 0 and tally.used >= tally.most_used:
                continue
            row[size] = t
            for place in range(size):
                other = grid.rows[s, place]
                row[place + (other > t)] = other
                if other > t and (place == 0 or grid.rows[s, place - 1] < t):
                    row[place] = t
            needed = shift.placed if lossless else breaks_to_keep(tally, shift, tally.floor)
            placed = fit(rules, shift, grid.tasks, row, size + 1)
            if placed >= needed and rules.cuts <= shift.cuts:
                set_row(grid, s, row, size + 1)
                return int(s)
    return NONE


@kernel
def strike_unfit(grid: Grid, able: NDArray[np.bool_]) -> None:
    """Take out of `able` each task that by itself leaves a shift no room for a break or a rest."""
    rules, row = grid.rules[0], grid.spare[0, :1]
    for s in range(len(grid.shifts)):
        shift = grid.shifts[s]
        if shift.breaks > shift.optional or rules.has_row_rules:
            for t in range(len(grid.tasks)):
                if able[t, s]:
                    row[0] = t
                    able[t, s] = fit(rules, shift, grid.tasks, row, len(row)) != NONE
