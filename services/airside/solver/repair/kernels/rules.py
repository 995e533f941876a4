"""The compiled counterpart of `domain.rules`. `fits` alone decides whether a shift is feasible."""

from __future__ import annotations

from airside.solver.jit import inner
from airside.solver.repair.kernels.day import (
    FAR,
    NONE,
    OPTIONS,
    OVERLAP,
    REST,
    WALK,
    Day,
    walk,
)


@inner
def is_waived(day: Day, shift: int, rule: int, task: int, other: int) -> bool:
    """A waiver only covers tasks that the shift already had."""
    for index in range(day.waivers_from[shift], day.waivers_to[shift]):
        one, two = day.waivers[3 * index + 1], day.waivers[3 * index + 2]
        if day.waivers[3 * index] == rule and one + two == task + other and one in (task, other):
            return task == NONE or bool(day.home[task] == shift and day.home[other] == shift)
    return False


@inner
def is_excused(day: Day, shift: int, task: int, later: int, resting: int) -> bool:
    """Whether two tasks may be closer than the walk and `resting` minutes of breaks need."""
    gap = day.start[later] - day.end[task]
    if resting == 0 and gap >= -day.overlap_minutes and walk(day, task, later) <= day.overlap_walk:
        return True
    if day.waivers_from[shift] == day.waivers_to[shift]:
        return False
    return is_waived(day, shift, OVERLAP, task, later) or (
        gap >= 0 and is_waived(day, shift, WALK, task, later)
    )


@inner
def is_plain(day: Day, shift: int) -> bool:
    """Whether nothing excuses a clash on this shift, so that only neighbours need checking."""
    return bool(day.overlap_walk < 0 and day.waivers_from[shift] == day.waivers_to[shift])


@inner
def clash(day: Day, task: int, other: int) -> bool:
    """Whether two tasks cannot share a shift, in either order, unless that is waived."""
    ahead, behind = walk(day, task, other), walk(day, other, task)
    gap_ahead, gap_behind = day.start[other] - day.end[task], day.start[task] - day.end[other]
    return not (
        gap_ahead >= (-day.overlap_minutes if ahead <= day.overlap_walk else ahead)
        or gap_behind >= (-day.overlap_minutes if behind <= day.overlap_walk else behind)
    )


@inner
def is_qualified(day: Day, shift: int, task: int) -> bool:
    return bool(day.qualified[day.kind[task] * day.shift_kinds + day.shift_kind[shift]])


@inner
def is_on_duty(day: Day, shift: int, task: int) -> bool:
    return bool((day.opens[shift] <= day.start[task]) & (day.end[task] <= day.closes[shift]))


@inner
def arrival(day: Day, shift: int, task: int) -> int:
    """When that person can be at the task, leaving now."""
    origin = day.last_started[shift]
    return day.now if origin == NONE else day.now + walk(day, origin, task)


@inner
def list_options(day: Day, task: int) -> bool:
    """List the shifts, but for its home, that could take a task if their free tasks left.

    Return false if there is no room for the list.
    """
    if day.options_from[task] != NONE:
        return True
    used = day.options_used
    if used + day.shifts > OPTIONS:
        return False
    day.options_from[task] = used
    day.work += day.shifts // 3
    for shift in range(day.shifts):
        if not (is_on_duty(day, shift, task) & is_qualified(day, shift, task)):
            continue
        if shift == day.home[task] or arrival(day, shift, task) > day.start[task]:
            continue
        other = NONE
        if day.tied_until[shift] + day.longest_walk > day.start[task]:
            other = day.first[shift]
            while other != NONE and (day.free[other] or not clash(day, task, other)):
                other = day.after[other]
        if other == NONE:
            day.options[used] = shift
            used += 1
    day.options_to[task] = day.options_used = used
    return True


@inner
def fits(day: Day, shift: int) -> bool:
    """Whether a shift is sound with the items that it has. If so, `day.at` places its breaks."""
    day.work += 8
    plain = is_plain(day, shift)
    count, task = 0, day.first[shift]
    while task != NONE:
        for index in range(max(count - 1, 0) if plain else 0, count):
            before = day.row[index]
            short = day.start[task] - day.end[before] < walk(day, before, task)
            if short and (plain or not is_excused(day, shift, before, task, 0)):
                return False
        day.row[count] = task
        count, task = count + 1, day.after[task]
    day.row_length = count
    day.work += count if plain else count * count // 4
    if day.longest_stretch < FAR and not _rests(day, shift):
        return False
    return place_breaks(day, shift, 0)


@inner
def _rests(day: Day, shift: int) -> bool:
    """A waiver covers only stretches to which the repair adds nothing."""
    waived = is_waived(day, shift, REST, NONE, NONE)
    since, last, added = 0, NONE, False
    for index in range(day.row_length):
        task = day.row[index]
        if last == NONE:
            since, last = day.start[task], task
        elif day.start[task] - day.end[last] - walk(day, last, task) >= day.rest_minutes:
            since, added = day.start[task], False
        if day.end[task] >= day.end[last]:
            last = task
        added = added or day.home[task] != shift
        if day.end[last] - since > day.longest_stretch and (added or not waived):
            return False
    return True


@inner
def place_breaks(day: Day, shift: int, staying: int) -> bool:
    """Place a shift's breaks around `day.row`. Those in the mask `staying` do not move.

    Every order is tried, each break as early as it goes. A later gap can only do better where a
    walk spans two gaps, so later gaps are tried only once that has been seen.
    """
    base, wanted = day.breaks_from[shift], 0
    count = day.breaks_from[shift + 1] - base
    for index in range(count):
        item = base + index
        if day.on[item] == shift:
            wanted |= 1 << index
            day.window_from[index], day.window_to[index] = day.start[item], day.end[item]
            if staying >> index & 1:
                day.window_from[index] = day.was_at[item]
                day.window_to[index] = day.was_at[item] + day.minutes[item]
    day.tangled, thorough = 0, False
    placed = depth = index = 0
    earliest = -FAR
    while placed != wanted:
        if index >= count:
            if depth > 0:
                depth -= 1
                index = day.sequence[depth]
                placed ^= 1 << index
                earliest = _next_gap(day, day.at[base + index]) if thorough else FAR
            elif day.tangled and not thorough:
                index, earliest, thorough = 0, -FAR, True
            else:
                return False
        start = FAR
        if (wanted ^ placed) >> index & 1 and earliest < FAR:
            if depth > 0:
                previous = base + day.sequence[depth - 1]
                earliest = max(earliest, day.at[previous] + day.minutes[previous])
            start = _first_start(day, shift, index, earliest, placed, wanted)
        if start < FAR:
            day.at[base + index], day.sequence[depth] = start, index
            placed, depth, index = placed | 1 << index, depth + 1, 0
        else:
            index += 1
        earliest = -FAR
    return True


@inner
def _first_start(day: Day, shift: int, index: int, earliest: int, placed: int, wanted: int) -> int:
    """The first start for a break that leaves time for those still to place, or FAR."""
    base = day.breaks_from[shift]
    minutes, latest = day.minutes[base + index], day.window_to[index]
    for other in range(day.breaks_from[shift + 1] - base):
        if other != index and (wanted ^ placed) >> other & 1:
            if (
                other < index
                and day.minutes[base + other] == minutes
                and day.window_from[other] <= day.window_from[index]
                and day.window_to[other] <= day.window_to[index]
            ):
                return FAR  # the two could trade places, so the other order is enough
            latest = min(latest, day.window_to[other] - day.minutes[base + other])
    start: int = max(earliest, day.window_from[index])
    while start + minutes <= latest:
        if has_room(day, shift, base + index, start, placed):
            return start
        start = _next_gap(day, start)
    return FAR


@inner
def _next_gap(day: Day, time: int) -> int:
    found = FAR
    for index in range(day.row_length):
        if day.end[day.row[index]] > time:
            found = min(found, day.end[day.row[index]])
    return found


@inner
def has_room(day: Day, shift: int, item: int, start: int, placed: int) -> bool:
    """Whether a break can start then, given `day.row` and the breaks in the mask `placed`."""
    day.work += 3
    end, split = start + day.minutes[item], 0
    while split < day.row_length and day.start[day.row[split]] < end:
        if day.end[day.row[split]] > start:
            return False
        split += 1
    base = day.breaks_from[shift]
    reach = 1 if is_plain(day, shift) else day.row_length
    for before in range(split - 1, max(split - reach, 0) - 1, -1):
        for behind in range(split, min(split + reach, day.row_length)):
            task, later, resting = day.row[before], day.row[behind], day.minutes[item]
            for other in range(base, day.breaks_from[shift + 1]):
                if (
                    placed >> (other - base) & 1
                    and day.end[task] <= day.at[other] < day.start[later]
                ):
                    resting += day.minutes[other]
            short = day.start[later] - day.end[task] - resting < walk(day, task, later)
            if short and not is_excused(day, shift, task, later, resting):
                day.tangled |= behind - before > 1
                return False
    return True
