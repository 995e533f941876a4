"""Whether a shift can do a row of tasks: the compiled counterpart of `domain.rules`."""

from __future__ import annotations

from airside.solver.jit import inner
from airside.solver.planning.kernels.grid import NONE, Ints, Record, Records

FROM, UNTIL, ROOM = range(3)  # columns of `gaps`; the room is what the walk leaves for breaks
GAP, TIME, USED, MASK, NEXT, PLACED = range(6)  # columns of `rules.path`
STAMP = 3  # the last column of `rules.seen`


@inner
def walk(rules: Record, first: Record, second: Record) -> int:
    minutes: int = 0 if first.location == second.location else rules.walk[first.zone, second.zone]
    return minutes


@inner
def clash(rules: Record, first: Record, second: Record, may_cut: int) -> bool:
    """Whether one person cannot do both tasks. `first` comes first in order of time."""
    gap = second.start - first.end
    if gap >= rules.longest_walk:
        return False
    if gap < -rules.overlap:
        return True
    minutes = walk(rules, first, second)
    return bool(minutes > rules.overlap_walk and gap < (0 if may_cut else minutes))


@inner
def fit(rules: Record, shift: Record, tasks: Records, row: Ints, size: int, gaps: Ints) -> int:
    """The most optional breaks that `shift` can take with `row`, or NONE if it cannot do it.

    Hours and skills are taken for granted. It sets `rules.cuts` and `rules.starts`.
    """
    rules.work += size + 1
    rules.cuts = 0
    every_pair = rules.lenient or rules.overlap_walk >= 0
    free = shift.start
    for j in range(size):
        second = tasks[row[j]]
        gaps[j, FROM], gaps[j, UNTIL], gaps[j, ROOM] = free, second.start, second.start - free
        free = max(free, second.end)
        for i in range(0 if every_pair else max(j - 1, 0), j):
            first = tasks[row[i]]
            if clash(rules, first, second, rules.lenient):
                return NONE
            room = second.start - first.end - walk(rules, first, second)
            if room < 0 and walk(rules, first, second) > rules.overlap_walk:
                rules.cuts += 1
            else:
                for between in range(i + 1, j + 1):
                    gaps[between, ROOM] = min(gaps[between, ROOM], room)
    gaps[size, FROM], gaps[size, UNTIL], gaps[size, ROOM] = free, shift.end, shift.end - free
    if rules.rest and not _is_rested(rules, tasks, row, size):
        return NONE
    if shift.breaks == 0:
        return 0
    placed = _place_breaks(rules, shift, gaps, size)
    if placed == NONE and rules.lenient:
        return _place_breaks_on_walks(rules, shift, gaps, size)
    return placed


@inner
def _is_rested(rules: Record, tasks: Records, row: Ints, size: int) -> bool:
    if size == 0:
        return True
    last = tasks[row[0]]
    since = last.start
    for place in range(size):
        task = tasks[row[place]]
        if task.start - last.end - walk(rules, last, task) >= rules.rest:
            since = task.start
        if task.end >= last.end:
            last = task
        if last.end - since > rules.stretch:
            return False
    return True


@inner
def _place_breaks(rules: Record, shift: Record, gaps: Ints, last_gap: int) -> int:
    """Search the orders of the breaks. In a given order, each is best as early as it goes."""
    path, seen = rules.path, rules.seen
    rules.stamp += 1
    for column in range(6):
        path[0, column] = 0
    best, depth = NONE, 0
    while depth >= 0:
        mask, number = path[depth, MASK], path[depth, NEXT]
        if number == 0 and mask & shift.mandatory == shift.mandatory and path[depth, PLACED] > best:
            best = path[depth, PLACED]
            for other in range(shift.breaks):
                rules.starts[other] = NONE
            for level in range(depth):
                other = path[level, NEXT] - 1
                rules.starts[other] = path[level + 1, TIME] - shift.minutes[other]
            if best == shift.optional:
                break
        if number == shift.breaks:
            depth -= 1
            continue
        path[depth, NEXT] += 1
        if mask >> number & 1:
            continue
        rules.work += 1
        minutes, is_mandatory = shift.minutes[number], shift.mandatory >> number & 1
        gap, used = path[depth, GAP], path[depth, USED] + minutes
        end = 0
        while gap <= last_gap:
            end = max(path[depth, TIME], gaps[gap, FROM], shift.earliest[number]) + minutes
            if end <= gaps[gap, UNTIL] and used <= gaps[gap, ROOM]:
                break
            gap, used = gap + 1, minutes
        if gap > last_gap or end > shift.latest[number]:
            depth -= is_mandatory  # it will not fit any later either
            continue
        mask |= 1 << number
        if seen[mask, STAMP] == rules.stamp and (
            seen[mask, GAP] < gap
            or (seen[mask, GAP] == gap and seen[mask, TIME] <= end and seen[mask, USED] <= used)
        ):
            continue
        seen[mask, GAP], seen[mask, TIME], seen[mask, USED] = gap, end, used
        seen[mask, STAMP] = rules.stamp
        depth += 1
        path[depth, GAP], path[depth, TIME], path[depth, USED] = gap, end, used
        path[depth, MASK], path[depth, NEXT] = mask, 0
        path[depth, PLACED] = path[depth - 1, PLACED] + 1 - is_mandatory
    return best


@inner
def _place_breaks_on_walks(rules: Record, shift: Record, gaps: Ints, last_gap: int) -> int:
    """Let mandatory breaks cut one walk short or, failing that, as many as it takes."""
    for cumulative in range(2):
        for gap in range(1, last_gap):
            room = gaps[gap, ROOM]
            gaps[gap, ROOM] = gaps[gap, UNTIL] - gaps[gap, FROM]
            placed = _place_breaks(rules, shift, gaps, last_gap)
            if placed != NONE:
                rules.cuts += 1 + cumulative
                return placed
            if not cumulative:
                gaps[gap, ROOM] = room
    return NONE
