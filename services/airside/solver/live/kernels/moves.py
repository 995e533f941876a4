"""The moves of the search: cover a gap, push onto a busy shift, and move a piece's ends."""

from __future__ import annotations

from airside.domain.calls import SMALL_CHANGE
from airside.solver.jit import inner
from airside.solver.live.kernels.costs import (
    first_start,
    gap_cost,
    holds,
    is_long_enough,
    news_price,
    overtime_cost,
    piece_price,
    ties_cost,
    tight_cost,
)
from airside.solver.live.kernels.state import (
    FREE,
    UNSOUND,
    Live,
    chance,
    holder_of,
    list_options,
    piece_of,
)
from airside.solver.live.kernels.steps import (
    GAIN,
    add,
    go_back,
    has_room,
    keep_if_better,
    mark,
    remove,
    total,
)
from airside.solver.rules.row import FAR, NONE, least_gap

_CHECKED = 5  # of the shifts that look best for a gap
_LOOKED_AT = 80  # shifts, in one push


@inner
def gap_from(live: Live, work: int, since: int) -> tuple[int, int]:
    """The work's first minutes with no piece, from `since` on. They are empty if there are none."""
    start, piece = max(since, live.start[work], 0), live.first_piece[work]
    while piece != NONE and live.begins[piece] <= start:
        start, piece = max(start, live.ends[piece]), live.next_piece[piece]
    return start, live.end[work] if piece == NONE else min(live.begins[piece], live.end[work])


@inner
def _free_time(
    live: Live, work: int, shift: int, start: int, end: int, pushing: bool
) -> tuple[int, int, float]:
    """The most of those minutes that a shift's tasks leave, and how that changes its tightness.

    When `pushing`, only the tasks that cannot give way count.
    """
    start, end = max(start, first_start(live, work, shift)), min(end, live.closes[shift])
    best_start, best_end, tighter, place = 0, 0, 0.0, live.place[work]
    piece, before, free_from = live.first_in_row[shift], NONE, -FAR
    locked = live.locked[shift] if live.locked_in[shift] == live.rounds else NONE
    while True:
        live.rules.work += 1
        if piece != NONE and live.kind[piece] == FREE:
            other = live.of_work[piece]
            if other == work or (pushing and other != locked):
                piece = live.next_in_row[piece]
                continue
        free_to = live.closes[shift]
        if piece != NONE:
            free_to = live.begins[piece] - least_gap(live.rules, place, live.at_place[piece], 0)
        first, last = max(start, free_from), min(end, free_to)
        if last - first > best_end - best_start:
            best_start, best_end = first, last
            tighter = tight_cost(live, work, last, free_to - last)
            if before != NONE:
                other, until = live.of_work[before], live.ends[before]
                tighter += tight_cost(live, other, until, first - free_from)
                tighter -= tight_cost(live, other, until, free_to - until)
        if piece == NONE or free_to >= end:
            return best_start, best_end, tighter
        way = least_gap(live.rules, live.at_place[piece], place, 0)
        free_from = max(free_from, live.ends[piece] + way)
        before, piece = piece, live.next_in_row[piece]


@inner
def _guess(live: Live, work: int, shift: int, start: int, end: int, pushing: bool) -> float:
    """What the gap would cost if the shift took what it can of it. That goes into `window`."""
    if piece_of(live, work, shift) != NONE:
        return UNSOUND
    first, last, tighter = _free_time(live, work, shift, start, end, pushing)
    if not is_long_enough(live, work, shift, first, last):
        return UNSOUND
    live.window[shift, 0], live.window[shift, 1] = first, last
    cost = gap_cost(live, work, start, first) + gap_cost(live, work, last, end)
    cost += piece_price(live, work, shift, first, last) + overtime_cost(live, shift, last)
    return cost + tighter + ties_cost(live, work, shift)


@inner
def _can_add(live: Live, work: int, shift: int, start: int, end: int) -> bool:
    point = mark(live)
    add(live, work, shift, start, end)
    sound = holds(live, shift, False)
    go_back(live, point)
    return sound


@inner
def add_what_fits(live: Live, work: int, shift: int, start: int, end: int) -> bool:
    """Add a piece or, if breaks leave no room for it, the longer of its front and its back."""
    first, last = start, end
    if not _can_add(live, work, shift, start, end):
        last = start
        for front in range(2):
            good, bad = last - first, end - start
            while bad - good > 1:
                length = (good + bad) // 2
                since = start if front else end - length
                if _can_add(live, work, shift, since, since + length):
                    good, first, last = length, since, since + length
                else:
                    bad = length
    if not is_long_enough(live, work, shift, first, last):
        return False
    add(live, work, shift, first, last)
    return True


@inner
def take_back(live: Live, work: int) -> None:
    """Give each holder what fits of the share that they were told of."""
    holder = live.first_holder[work]
    while holder != NONE:
        shift = live.holder[holder]
        if live.had_from[holder] != FAR:
            start, end = gap_from(live, work, live.told_from[holder])
            if _guess(live, work, shift, start, min(end, live.told_to[holder]), False) < UNSOUND:
                point, before = mark(live), live.total
                add_what_fits(live, work, shift, live.window[shift, 0], live.window[shift, 1])
                keep_if_better(live, point, before)
        holder = live.next_holder[holder]


@inner
def cover(live: Live, work: int) -> None:
    """Fill the work's gaps with free people, for as long as that pays."""
    _grow_all(live, live.first_piece[work], False)
    start, end = gap_from(live, work, 0)
    while start < end and has_room(live):
        start, end = gap_from(live, work, start if _cover_gap(live, work, start, end) else end)


@inner
def _cover_gap(live: Live, work: int, start: int, end: int) -> bool:
    list_options(live, work)
    first, last = live.options_from[work], live.options_to[work]
    for index in range(first, last):
        shift = live.options[index]
        live.guess[shift] = _guess(live, work, shift, start, end, False)
    point, before = mark(live), live.total
    now = gap_cost(live, work, start, end) + ties_cost(live, work, NONE)
    best, most = NONE, GAIN
    for _ in range(_CHECKED):
        shift = NONE
        for index in range(first, last):
            if shift == NONE or live.guess[live.options[index]] < live.guess[shift]:
                shift = live.options[index]
        if shift == NONE or now - live.guess[shift] <= most + 0.05:
            break
        live.guess[shift] = UNSOUND
        add_what_fits(live, work, shift, live.window[shift, 0], live.window[shift, 1])
        if before - total(live) > most:
            best, most = shift, before - live.total
        go_back(live, point)
    return best != NONE and add_what_fits(
        live, work, best, live.window[best, 0], live.window[best, 1]
    )


@inner
def push(live: Live, work: int) -> None:
    """Force the work's dearest gap on a shift whose tasks look easy to give to others."""
    start, end, dearest = 0, 0, 0.0
    first, last = gap_from(live, work, 0)
    while first < last:
        cost = gap_cost(live, work, first, last) * (0.5 + chance(live))
        if cost > dearest:
            start, end, dearest = first, last, cost
        first, last = gap_from(live, work, last)
    if start == end:
        return
    list_options(live, work)
    count = live.options_to[work] - live.options_from[work]
    best, least, offset = NONE, UNSOUND, int(chance(live) * count)
    holder, hope, noise = live.first_holder[work], chance(live), dearest * chance(live) ** 2
    for index in range(min(count, _LOOKED_AT) + (holder != NONE)):
        list_options(live, work)
        shift = live.options[live.options_from[work] + (offset + index) % max(count, 1)]
        if index == min(count, _LOOKED_AT):
            shift = live.holder[holder]
        cost = _guess(live, work, shift, start, end, True)
        if cost < least:
            first, last = live.window[shift, 0], live.window[shift, 1]
            cost += noise * chance(live) + _damage(live, work, shift, first, last, hope)
            if cost < least:
                best, least = shift, cost
    if best != NONE and _guess(live, work, best, start, end, True) < UNSOUND:
        force(live, work, best, live.window[best, 0], live.window[best, 1], True)
        live.locked[best], live.locked_in[best] = work, live.rounds


@inner
def _damage(live: Live, work: int, shift: int, start: int, end: int, hope: float) -> float:
    """A guess at the cost to the pieces in the way, each cut short or given to someone else."""
    damage, piece = 0.0, live.first_in_row[shift]
    while piece != NONE and live.begins[piece] < end + live.rules.longest_walk:
        first, last = _remainder(live, piece, live.place[work], start, end)
        if live.kind[piece] == FREE and last - first < live.ends[piece] - live.begins[piece]:
            other, begins, ends = live.of_work[piece], live.begins[piece], live.ends[piece]
            relief, switch = _relief(live, piece), 3 * news_price(live, shift, begins)
            cost = relief - hope * max(relief - switch, 0.0)
            if first < last:
                lost = gap_cost(live, other, begins, first) + gap_cost(live, other, last, ends)
                cost = min(cost, min(lost, cost) + piece_price(live, other, shift, first, last))
            damage += cost - piece_price(live, other, shift, begins, ends)
        piece = live.next_in_row[piece]
    return damage


@inner
def _relief(live: Live, piece: int) -> float:
    work, start, end = live.of_work[piece], live.begins[piece], live.ends[piece]
    if live.relief[work] < 0:
        least = gap_cost(live, work, start, end)
        enough = 1.5 * news_price(live, live.on_shift[piece], start) + 1
        list_options(live, work)
        for index in range(live.options_from[work], live.options_to[work]):
            least = min(least, _guess(live, work, live.options[index], start, end, False))
            if least <= enough:
                break
        live.relief[work] = max(least, 0.0)
    relief: float = live.relief[work]
    return relief


@inner
def _remainder(live: Live, piece: int, place: int, start: int, end: int) -> tuple[int, int]:
    """What is left of a piece if its person is at `place` for those minutes."""
    before = start - least_gap(live.rules, live.at_place[piece], place, 0)
    return _outside(
        live, piece, before, end + least_gap(live.rules, place, live.at_place[piece], 0)
    )


@inner
def _outside(live: Live, piece: int, start: int, end: int) -> tuple[int, int]:
    begins, ends = live.begins[piece], live.ends[piece]
    if ends <= start or begins >= end:
        return begins, ends
    first, last = (begins, start) if start - begins >= ends - end else (end, ends)
    if is_long_enough(live, live.of_work[piece], live.on_shift[piece], first, last):
        return first, last
    return begins, begins


@inner
def _cut_to(live: Live, piece: int, start: int, end: int) -> bool:
    """Return whether the piece is now no more than that."""
    if end - start == live.ends[piece] - live.begins[piece]:
        return True
    if live.kind[piece] != FREE:
        return False
    remove(live, piece)
    if start < end:
        add(live, live.of_work[piece], live.on_shift[piece], start, end)
    live.queue[live.queued] = live.of_work[piece]
    live.queued += 1
    return True


@inner
def force(live: Live, work: int, shift: int, start: int, end: int, evict: bool) -> bool:
    """Add a piece, and cut what is in its way. Work that loses minutes joins the queue."""
    piece = live.first_piece[work]
    while piece != NONE:
        later = live.next_piece[piece]
        first, last = _outside(live, piece, start, end)
        if not _cut_to(live, piece, first, last):
            return False
        piece = later
    piece = live.first_in_row[shift]
    while piece != NONE:
        later = live.next_in_row[piece]
        if live.kind[piece] == FREE:
            first, last = _remainder(live, piece, live.place[work], start, end)
            _cut_to(live, piece, first, last)
        piece = later
    if evict and chance(live) < 0.6 and not _can_add(live, work, shift, start, end):
        evict_near(live, shift, start)  # to make room for a break
    return add_what_fits(live, work, shift, start, end)


@inner
def evict_near(live: Live, shift: int, minute: int) -> bool:
    """Take a free piece off a shift, most likely one that is close to that minute."""
    piece, chosen, least = live.first_in_row[shift], NONE, float(FAR)
    while piece != NONE:
        if live.kind[piece] == FREE:
            distance = (abs(live.begins[piece] - minute) + 30) * (0.3 + chance(live))
            if distance < least:
                chosen, least = piece, distance
        piece = live.next_in_row[piece]
    return chosen != NONE and _cut_to(live, chosen, 0, 0)


@inner
def clear(live: Live, work: int) -> None:
    piece = live.first_piece[work]
    while piece != NONE:
        if live.kind[piece] == FREE:
            remove(live, piece)
        piece = live.next_piece[piece]


@inner
def _grow_all(live: Live, piece: int, along_row: bool) -> None:
    while piece != NONE:
        later = live.next_in_row[piece] if along_row else live.next_piece[piece]
        if live.kind[piece] == FREE:
            _grow(live, piece)
        piece = later


@inner
def _grow(live: Live, piece: int) -> None:
    """Stretch a piece into the gaps beside it, if that pays."""
    work, shift = live.of_work[piece], live.on_shift[piece]
    start, end = max(live.start[work], 0), live.end[work]
    other = live.first_piece[work]
    while other != NONE:
        if live.begins[other] < live.begins[piece]:
            start = max(start, live.ends[other])
        elif other != piece:
            end = min(end, live.begins[other])
        other = live.next_piece[other]
    length = live.ends[piece] - live.begins[piece]
    if end - start > length:
        start, end, _ = _free_time(live, work, shift, start, end, False)
        if end - start > length:
            point, before = mark(live), live.total
            remove(live, piece)
            add_what_fits(live, work, shift, start, end)
            keep_if_better(live, point, before)


@inner
def polish(live: Live, work: int, shift: int) -> bool:
    """Try the ends of a piece at each time where a price changes. Return whether that paid."""
    gained, grace, holder = False, live.grace[work], holder_of(live, work, shift)
    for choice in range(18):
        piece = piece_of(live, work, shift)
        if piece == NONE or live.kind[piece] != FREE or not has_room(live):
            break
        start, end, side = live.begins[piece], live.ends[piece], 1 - 2 * (choice & 1)
        edge, limit = (end, live.end[work]) if side > 0 else (start, live.start[work])
        told, spare = edge, 0
        if holder != NONE and live.told_from[holder] < live.told_to[holder]:
            since, until = max(live.told_from[holder], 0), live.told_to[holder]
            told = until if side > 0 else since
            spare = SMALL_CHANGE - (abs(start - since) if side > 0 else abs(end - until))
        times = (
            limit,
            limit - side * grace,
            edge + side * grace,
            edge - side * grace,
            min(edge, live.paid_end[shift]),
            told + spare,
            told - spare,
            edge + side,
            edge - side,
        )
        time = times[choice // 2]
        first = max(time, first_start(live, work, shift)) if side < 0 else start
        last = min(time, live.end[work], live.closes[shift]) if side > 0 else end
        if (first != start or last != end) and is_long_enough(live, work, shift, first, last):
            point, before, queued = mark(live), live.total, live.queued
            remove(live, piece)
            force(live, work, shift, first, last, False)
            if last - first < end - start and total(live) < UNSOUND:
                _grow_all(live, live.first_in_row[shift], True)
                _grow_all(live, live.first_piece[work], False)
            gained = keep_if_better(live, point, before) or gained
            live.queued = queued
    return gained
