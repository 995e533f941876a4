"""Reactive tabu search over moves, swaps and group swaps between two shifts.

Each iteration draws neighbours until one is good enough or the list is full, and takes the best
that is not tabu. A task may not return to the shift that it left for `tenure` iterations. The
tenure grows when a timetable is reached again and shrinks while none is; a timetable that keeps
coming back sets off an escape, a run of random moves. The best timetable is the committed one.
"""

from __future__ import annotations

import math

from airside.solver.jit import inner, kernel
from airside.solver.planning.kernels.costs import CoverTable, adopt, cost_after, measure
from airside.solver.planning.kernels.fit import clash, fit
from airside.solver.planning.kernels.grid import NONE, VISITS, Bits, Element, Elements, Grid, Ints
from airside.solver.planning.kernels.rows import below, commit, is_able, set_row
from airside.solver.rules.row import Rules

BREAK_COST = 1e4  # above anything that the weights, which are scaled to sum to 1, can offer
REPEATS_BEFORE_ESCAPE = 3
DRAWS_PER_SHIFT = 16  # in a row, while its data is in the cache
NOISE = 1e-9

ShiftRow = tuple[int, Ints, int]  # a shift, its row and its size


@kernel
def run_tabu(grid: Grid, state: Elements, cover: CoverTable, iterations: int, work: int) -> bool:
    """Go on for `iterations` moves or about `work`. Return whether every break is placed."""
    rules, tally, tabu = grid.rules[0], grid.tally[0], state[0]
    if tabu.iteration == 0:
        _begin(grid, tabu, cover)
    until = rules.work + work
    for _ in range(iterations):
        if tabu.for_breaks and tally.kept_placed >= tabu.most_placed:
            return True
        if rules.work >= until:
            break
        tabu.iteration += 1
        a, b, size_a, size_b, cost = _choose(grid, tabu, cover)
        if a == NONE:
            continue
        for side in range(2):
            s, other, size = (a, b, size_a) if side == 0 else (b, a, size_b)
            row, shift = grid.spare[2 + side], grid.shifts[s]
            for place in range(size):
                task = grid.tasks[row[place]]
                if task.shift != s:
                    task.barred, task.barred_until = other, tabu.iteration + int(tabu.tenure)
            set_row(grid, s, row, size)
            measure(rules, tabu, shift, grid.tasks, row, size, cover[s], tabu.proposed[0])
            adopt(tabu, shift, tabu.proposed[0])
        tabu.cost = cost
        if cost < tabu.best - NOISE:
            tabu.best, tabu.improved_at = cost, rules.work
            commit(grid)
        _react(tally, tabu)
    return False


@inner
def _begin(grid: Grid, tabu: Element, cover: CoverTable) -> None:
    for s in range(len(grid.shifts)):
        shift = grid.shifts[s]
        fit(grid.rules[0], shift, grid.tasks, grid.rows[s], shift.length)
        measure(
            grid.rules[0],
            tabu,
            shift,
            grid.tasks,
            grid.rows[s],
            shift.length,
            cover[s],
            tabu.proposed[0],
        )
        adopt(tabu, shift, tabu.proposed[0])
    last = grid.shifts[len(grid.shifts) - 1]
    for m in range(len(last.measures)):
        tabu.proposed[1, m] = last.measures[m]
    tally = grid.tally[0]
    tabu.cost = tabu.best = cost_after(tabu, last, last, tally.used) - BREAK_COST * (
        tally.placed - tabu.most_placed
    )


@inner
def _react(tally: Element, tabu: Element) -> None:
    if tabu.escaping:
        tabu.escaping -= 1
        return
    slot = (tally.hash >> 20) % VISITS
    if tabu.visits[slot, 0] != tally.hash:
        tabu.visits[slot, 0], tabu.visits[slot, 1] = tally.hash, 1
        if tabu.iteration - tabu.changed_at > 20 * tabu.tenure:
            tabu.tenure, tabu.changed_at = max(tabu.tenure * 0.9, 1.0), tabu.iteration
        return
    tabu.visits[slot, 1] += 1
    tabu.tenure, tabu.changed_at = min(tabu.tenure * 1.1 + 1, tabu.most_tenure), tabu.iteration
    if tabu.visits[slot, 1] >= REPEATS_BEFORE_ESCAPE:
        tabu.visits[slot, 1] = 1
        tabu.escaping = tabu.escape_moves
        tabu.escapes += 1


@inner
def _choose(grid: Grid, tabu: Element, cover: CoverTable) -> tuple[int, int, int, int, float]:
    """The two shifts of the next move, the sizes of their rows, and the cost after it.

    The rows are left in `spare[2]` and `spare[3]`.
    """
    rules, tally, tasks, shifts = grid.rules[0], grid.tally[0], grid.tasks, grid.shifts
    row_a, row_b = grid.spare[0], grid.spare[1]
    best = (NONE, NONE, 0, 0, math.inf)
    enough = tabu.cost - tabu.threshold * math.log((below(tally, 1 << 30) + 1) / (1 << 30))
    focus = _shift_short_of_breaks(grid) if tabu.for_breaks else NONE
    floor = tally.floor if tabu.for_breaks and tabu.escaping == 0 else tally.placed
    a = NONE
    for draw in range(tabu.neighbours):
        rules.work += 4
        if draw % DRAWS_PER_SHIFT == 0:
            a = below(tally, len(shifts)) if focus == NONE else focus
        first = shifts[a]
        if first.length == 0:
            continue
        start = below(tally, first.length)
        task, old_a = tasks[grid.rows[a, start]], grid.rows[a]
        b = grid.options[task.first + below(tally, task.last - task.first)]
        mate = NONE if task.tied == NONE else tasks[task.tied].shift
        if (
            mate != NONE
            and mate != a
            and below(tally, 2)
            and is_able(grid.able, mate, old_a[start])
        ):
            b = mate
        second, old_b = shifts[b], grid.rows[b]
        if b == a or (tabu.fewest and second.length == 0):
            continue
        luck = below(tally, 8)  # mostly one task; otherwise two, or all that follow
        end = min(start + (1 if luck < 6 else 2 if luck < 7 else first.length), first.length)
        start, end, b_start, b_end = _groups(
            rules, tasks, grid.able, (a, old_a, first.length), (b, old_b, second.length), start, end
        )
        if start == NONE:
            continue
        size_a = _splice(row_a, old_a, first.length, start, end, old_b, b_start, b_end)
        size_b = _splice(row_b, old_b, second.length, b_start, b_end, old_a, start, end)
        used = tally.used + int(second.length == 0) - int(size_a == 0)
        if used < tally.used and not (tabu.fewest or tabu.for_breaks):
            continue
        placed_a = fit(rules, first, tasks, row_a, size_a)
        cuts = rules.cuts
        if placed_a == NONE:
            continue
        measure(rules, tabu, first, tasks, row_a, size_a, cover[a], tabu.proposed[0])
        placed_b = fit(rules, second, tasks, row_b, size_b)
        if placed_b == NONE or cuts + rules.cuts > first.cuts + second.cuts:
            continue
        measure(rules, tabu, second, tasks, row_b, size_b, cover[b], tabu.proposed[1])
        placed = tally.placed + placed_a + placed_b - first.placed - second.placed
        cost = cost_after(tabu, first, second, used) - BREAK_COST * (placed - tabu.most_placed)
        tabu.costed += 1
        if placed < max(floor, tally.kept_placed - 1) or cost >= best[4]:
            continue
        moved_a, is_tabu_a = _judge(tabu, tasks, row_a, size_a, a)
        moved_b, is_tabu_b = _judge(tabu, tasks, row_b, size_b, b)
        if moved_a + moved_b > 0 or ((is_tabu_a or is_tabu_b) and cost >= tabu.best - NOISE):
            continue
        best = (a, b, size_a, size_b, cost)
        for index in range(size_a):
            grid.spare[2, index] = row_a[index]
        for index in range(size_b):
            grid.spare[3, index] = row_b[index]
        if cost < enough or tabu.escaping:
            break
    return best


@inner
def _shift_short_of_breaks(grid: Grid) -> int:
    """Half of the time NONE, for any shift: room has to be made elsewhere too."""
    tally = grid.tally[0]
    if below(tally, 2):
        for _ in range(len(grid.shifts)):
            s = below(tally, len(grid.shifts))
            if grid.shifts[s].placed < grid.shifts[s].optional:
                return s
    return NONE


@inner
def _precedes(rules: Rules, tasks: Elements, first: int, second: int) -> bool:
    return first < second and not clash(rules, tasks[first], tasks[second], rules.may_cut)


@inner
def _groups(
    rules: Rules, tasks: Elements, able: Bits, a: ShiftRow, b: ShiftRow, start: int, end: int
) -> tuple[int, int, int, int]:
    """Slices of two rows that can change places, the first holding `start:end`; or NONE.

    Each slice grows to take in what is in the way of the other.
    """
    (s_a, row_a, size_a), (s_b, row_b, size_b) = a, b
    for place in range(start + 1, end):
        if not is_able(able, s_b, row_a[place]):
            return NONE, NONE, NONE, NONE
    first = 0
    for place in range(size_b):
        first += row_b[place] < row_a[start]
    last = first
    while True:
        if first > 0 and not _precedes(rules, tasks, row_b[first - 1], row_a[start]):
            first -= 1
            taker, t = s_a, row_b[first]
        elif last < size_b and not _precedes(rules, tasks, row_a[end - 1], row_b[last]):
            taker, t = s_a, row_b[last]
            last += 1
        elif first == last:
            break
        elif start > 0 and not _precedes(rules, tasks, row_a[start - 1], row_b[first]):
            start -= 1
            taker, t = s_b, row_a[start]
        elif end < size_a and not _precedes(rules, tasks, row_b[last - 1], row_a[end]):
            taker, t = s_b, row_a[end]
            end += 1
        else:
            break
        if not is_able(able, taker, t):
            return NONE, NONE, NONE, NONE
    return start, end, first, last


@inner
def _judge(tabu: Element, tasks: Elements, row: Ints, size: int, s: int) -> tuple[int, bool]:
    """How many more tasks are away from home if `s` gets `row`, and whether that is tabu."""
    moved, is_tabu = 0, False
    for place in range(size):
        task = tasks[row[place]]
        if task.shift != s:
            moved += int(task.home == task.shift) - int(task.home == s)
            is_tabu |= task.barred == s and task.barred_until >= tabu.iteration
    return moved, is_tabu


@inner
def _splice(
    into: Ints, row: Ints, size: int, start: int, end: int, other: Ints, first: int, last: int
) -> int:
    """Write `row` with `other[first:last]` in place of `row[start:end]`, and return the size."""
    for place in range(start):
        into[place] = row[place]
    for place in range(first, last):
        into[start + place - first] = other[place]
    shift_by = last - first - (end - start)
    for place in range(end, size):
        into[place + shift_by] = row[place]
    return size + shift_by
