"""Places a row's breaks in the gaps between its tasks."""

from __future__ import annotations

from airside.solver.jit import inner, shared
from airside.solver.rules.row import (
    END,
    FAR,
    FREE,
    KEY,
    NONE,
    PLACE,
    ROOM,
    START,
    Rules,
    is_pair_waived,
    least_gap,
)

# Columns of `Rules.path`, which has a line for each break placed so far: its gap, its end, the
# minutes of breaks in that gap, the mask of all placed, the next to try, and how many were wanted.
GAP, TIME, USED, MASK, NEXT, GAINED = range(6)
STAMP = 3  # the last column of `Rules.seen`, which is by mask and shares the first three


@shared
def place_breaks(rules: Rules) -> int:
    """Place the needed breaks and as many wanted ones as fit. Return how many, or NONE.

    Every order is tried, each break as early as it goes. A later gap can do better only where
    waivers let one walk span several gaps, so later gaps are tried once that has been seen.
    """
    row, path, seen = rules.row, rules.path, rules.seen
    row[rules.tasks, START] = row[rules.tasks, ROOM] = FAR
    rules.stamp += 1
    path[0, GAP] = path[0, USED] = path[0, MASK] = path[0, NEXT] = path[0, GAINED] = 0
    path[0, TIME] = -FAR
    best, depth, first_gap, tangled, thorough = NONE, 0, 0, False, False
    while depth >= 0:
        mask, index = path[depth, MASK], path[depth, NEXT]
        if mask & rules.needed == rules.needed and path[depth, GAINED] > best:
            best = path[depth, GAINED]
            _note_starts(rules, depth)
            if mask == rules.needed | rules.wanted:
                break
        if index == rules.breaks:
            if depth == 0 and tangled and not thorough:
                path[0, NEXT], thorough = 0, True
                continue
            depth -= 1
            if thorough and depth >= 0:
                path[depth, NEXT] -= 1
                first_gap = path[depth + 1, GAP] + 1
            continue
        path[depth, NEXT] += 1
        if not ((rules.needed | rules.wanted) ^ mask) >> index & 1:
            continue
        rules.work += 1
        minutes, is_retry = rules.minutes[index], first_gap > 0
        gap, first_gap, end, used = max(path[depth, GAP], first_gap), 0, FAR, 0
        while gap <= rules.tasks:
            used = minutes + path[depth, USED] * (gap == path[depth, GAP])
            end = max(path[depth, TIME], row[gap, FREE], rules.earliest[index]) + minutes
            if end > rules.latest[index]:
                break
            if end <= row[gap, START] and used <= row[gap, ROOM]:
                if rules.waivers_from == rules.waivers_to or _walks_fit(rules, depth, gap, minutes):
                    break
                tangled = True
            gap += 1
        if gap > rules.tasks or end > rules.latest[index]:
            if rules.needed >> index & 1 and not is_retry:
                path[depth, NEXT] = rules.breaks  # it will not fit after any other either
            continue
        mask |= 1 << index
        is_beaten = seen[mask, GAP] < gap or (
            seen[mask, GAP] == gap and seen[mask, TIME] <= end and seen[mask, USED] <= used
        )
        if is_beaten and seen[mask, STAMP] == rules.stamp and not thorough:
            continue
        seen[mask, GAP], seen[mask, TIME], seen[mask, USED] = gap, end, used
        seen[mask, STAMP] = rules.stamp
        depth += 1
        path[depth, GAP], path[depth, TIME], path[depth, USED] = gap, end, used
        path[depth, MASK], path[depth, NEXT] = mask, 0
        path[depth, GAINED] = path[depth - 1, GAINED] + (rules.wanted >> index & 1)
    return best


@inner
def _note_starts(rules: Rules, depth: int) -> None:
    for index in range(rules.breaks):
        rules.starts[index] = FAR
    for level in range(depth):
        index = rules.path[level, NEXT] - 1
        rules.starts[index] = rules.path[level + 1, TIME] - rules.minutes[index]


@inner
def _walks_fit(rules: Rules, depth: int, gap: int, resting: int) -> bool:
    """Whether each walk across `gap` has time for a new break there and for those before it."""
    row = rules.row
    for first in range(gap - 1, -1, -1):
        while depth > 0 and rules.path[depth, GAP] > first:
            depth -= 1
            resting += rules.minutes[rules.path[depth, NEXT] - 1]
        for later in range(gap, rules.tasks):
            rules.work += 1
            between = row[later, START] - row[first, END]
            short = between < least_gap(rules, row[first, PLACE], row[later, PLACE], resting)
            if short and not is_pair_waived(rules, row[first, KEY], row[later, KEY], between):
                return False
    return True


@inner
def move_fewest_breaks(rules: Rules, slide_back: int) -> None:
    """Place the needed breaks of a sound row, leaving as many as can be where they were.

    The others go as early as they can or, with `slide_back`, as near to their old start.
    """
    rules.wanted = may_stay = 0
    for index in range(rules.breaks):
        last = rules.latest[index] - rules.minutes[index]
        may_stay |= (rules.earliest[index] <= rules.was_at[index] <= last) << index
    chosen, most, staying = 0, 0, may_stay & rules.needed
    while staying:
        count = 0
        for index in range(rules.breaks):
            count += staying >> index & 1
        if count > most and _place_keeping(rules, staying):
            chosen, most = staying, count
        staying = (staying - 1) & may_stay & rules.needed
    _place_keeping(rules, chosen)
    for index in range(rules.breaks if slide_back else 0):
        was_at, start = rules.was_at[index], rules.starts[index]
        for step in range(2 * abs(start - was_at) - 1 if max(start, was_at) < FAR else 0):
            rules.starts[index] = near = was_at + (step + 1) // 2 * (1 if step & 1 else -1)
            in_window = rules.earliest[index] <= near <= rules.latest[index] - rules.minutes[index]
            if in_window and _place_keeping(rules, NONE):
                break
            rules.starts[index] = start


@inner
def _place_keeping(rules: Rules, staying: int) -> bool:
    """Place the breaks with those in `staying` at `was_at`, or for NONE with all at `starts`."""
    windows = rules.windows
    for index in range(rules.breaks):
        windows[index, 0], windows[index, 1] = rules.earliest[index], rules.latest[index]
        if staying >> index & 1:
            start = rules.starts[index] if staying == NONE else rules.was_at[index]
            rules.earliest[index], rules.latest[index] = start, start + rules.minutes[index]
    placed = place_breaks(rules)
    for index in range(rules.breaks):
        rules.earliest[index], rules.latest[index] = windows[index, 0], windows[index, 1]
    return placed != NONE
