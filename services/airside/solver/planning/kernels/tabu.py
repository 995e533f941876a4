"""Reactive tabu search over moves, swaps and group swaps between two shifts.

Each iteration draws neighbours until one is good enough or the list is full, and takes the best
that is not tabu. A task may not return to the shift that it left for `tenure` iterations. The
tenure grows when a timetable is reached again and shrinks while none is; a timetable that keeps
coming back sets off an escape, a run of random moves. The best timetable is the committed one.
"""

from __future__ import annotations

import math

from airside.solver.jit import inner, kernel
from airside.solver.planning.kernels.costs import Cover, adopt, cost_after, measure
from airside.solver.planning.kernels.fit import clash, fit
from airside.solver.planning.kernels.grid import NONE, VISITS, Grid, Ints, Record, Records
from airside.solver.planning.kernels.rows import below, commit, is_able, set_row

BREAK_COST = 1e4  # above anything that the weights, which are scaled to sum to 1, can offer
REPEATS_BEFORE_ESCAPE = 3
DRAWS_PER_SHIFT = 16  # in a row, while its data is in the cache
NOISE = 1e-9


@kernel
def run_tabu(grid: Grid, state: Records, cover: Cover, iterations: int, work: int) -> bool:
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
            measure(rules, shift, grid.tasks, row, size, cover[s], tabu.trial[0])
            adopt(tabu, shift, tabu.trial[0])
        tabu.cost = cost
        if cost < tabu.best - NOISE:
            tabu.best, tabu.improved_at = cost, rules.work
            commit(grid)
        _react(tally, tabu)
    return False


@inner
def _begin(grid: Grid, tabu: Record, cover: Cover) -> None:
    for s in range(len(grid.shifts)):
        shift = grid.shifts[s]
        fit(grid.rules[0], shift, grid.tasks, grid.rows[s], shift.size, grid.gaps)
        measure(grid.rules[0], shift, grid.tasks, grid.rows[s], shift.size, cover[s], tabu.trial[0])
        adopt(tabu, shift, tabu.trial[0])
    last = grid.shifts[len(grid.shifts) - 1]
    for m in range(len(last.measures)):
        tabu.trial[1, m] = last.measures[m]
    tally = grid.tally[0]
    tabu.cost = tabu.best = cost_after(tabu, last, last, tally.used) - BREAK_COST * (
        tally.placed - tabu.most_placed
    )


@inner
def _react(tally: Record, tabu: Record) -> None:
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
def _choose(grid: Grid, tabu: Record, cover: Cover) -> tuple[int, int, int, int, float]:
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
        if first.size == 0:
            continue
        place = below(tally, first.size)
        task = tasks[grid.rows[a, place]]
        b = grid.options[task.first + below(tally, task.last - task.first)]
        second = shifts[b]
        if b == a or (tabu.fewest and second.size == 0):
            continue
        size_a, size_b, is_tabu = _exchange(grid, tabu, a, b, place)
        if size_a == NONE:
            continue
        used = tally.used + int(second.size == 0) - int(size_a == 0)
        if used < tally.used and not (tabu.fewest or tabu.for_breaks):
            continue
        placed_a = fit(rules, first, tasks, row_a, size_a, grid.gaps)
        cuts = rules.cuts
        if placed_a == NONE:
            continue
        measure(rules, first, tasks, row_a, size_a, cover[a], tabu.trial[0])
        placed_b = fit(rules, second, tasks, row_b, size_b, grid.gaps)
        if placed_b == NONE or cuts + rules.cuts > first.cuts + second.cuts:
            continue
        measure(rules, second, tasks, row_b, size_b, cover[b], tabu.trial[1])
        placed = tally.placed + placed_a + placed_b - first.placed - second.placed
        cost = cost_after(tabu, first, second, used) - BREAK_COST * (placed - tabu.most_placed)
        tabu.costed += 1
        if placed < max(floor, tally.kept_placed - 1) or cost >= best[4]:
            continue
        if is_tabu and cost >= tabu.best - NOISE:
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
def _precedes(rules: Record, tasks: Records, first: int, second: int) -> bool:
    return first < second and not clash(rules, tasks[first], tasks[second], rules.lenient)


@inner
def _exchange(grid: Grid, tabu: Record, a: int, b: int, place: int) -> tuple[int, int, bool]:
    """Send tasks from `place` on from shift `a` to `b`, and those in their way back.

    Both groups grow until they fit in each other's place. The new rows are left in `spare[0]` and
    `spare[1]`. Return their sizes, or NONE, and whether the move is tabu.
    """
    rules, tasks, old_a, old_b = grid.rules[0], grid.tasks, grid.rows[a], grid.rows[b]
    size_a, size_b = grid.shifts[a].size, grid.shifts[b].size
    draw = below(grid.tally[0], 16)
    a_from, a_to = place, min(place + (1 if draw < 10 else 2 if draw < 13 else size_a), size_a)
    if draw == 15:
        a_from, a_to = 0, place + 1
    b_from = 0
    while b_from < size_b and _precedes(rules, tasks, old_b[b_from], old_a[a_from]):
        b_from += 1
    b_to = b_from
    while True:
        while b_from > 0 and not _precedes(rules, tasks, old_b[b_from - 1], old_a[a_from]):
            b_from -= 1
        while b_to < size_b and not _precedes(rules, tasks, old_a[a_to - 1], old_b[b_to]):
            b_to += 1
        if b_from == b_to:
            break
        width = a_to - a_from
        while a_from > 0 and not _precedes(rules, tasks, old_a[a_from - 1], old_b[b_from]):
            a_from -= 1
        while a_to < size_a and not _precedes(rules, tasks, old_b[b_to - 1], old_a[a_to]):
            a_to += 1
        if a_to - a_from == width:
            break
    is_tabu, moved = False, 0
    for index in range(a_from - (b_to - b_from), a_to):
        t, source, target = (
            (old_a[index], a, b) if index >= a_from else (old_b[b_to - a_from + index], b, a)
        )
        if not is_able(grid.able, target, t):
            return NONE, NONE, False
        task = tasks[t]
        moved += int(task.home == source) - int(task.home == target)
        is_tabu |= task.barred == target and task.barred_until >= tabu.iteration
    if moved > 0:
        return NONE, NONE, False
    return (
        _splice(grid.spare[0], old_a, size_a, a_from, a_to, old_b, b_from, b_to),
        _splice(grid.spare[1], old_b, size_b, b_from, b_to, old_a, a_from, a_to),
        is_tabu,
    )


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
