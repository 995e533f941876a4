"""What the hours ahead cost: the compiled counterpart of `domain.calls` and `domain.tally`."""

from __future__ import annotations

from airside.domain.calls import CALL_MINUTES, SMALL_CHANGE
from airside.domain.nouns import NOTICE, SHORTEST_PIECE
from airside.solver.jit import inner
from airside.solver.live.kernels.state import (
    FREE,
    RUNNING,
    SPAN,
    UNSOUND,
    Live,
    holder_of,
    piece_of,
)
from airside.solver.rules.check import check_row
from airside.solver.rules.row import FAR, NEEDED, NONE, add_break, add_task, begin_row, walk

_BROKEN_NOTICE = 1e5
_RESIZED = 0.01  # so that no piece changes for nothing


@inner
def weighed(live: Live, start: int, end: int) -> float:
    """The minutes between two times, each counted by its weight. Those before now are not."""
    start = max(start, 0)
    if end <= start:
        return 0.0
    near = live.worth[min(end, SPAN)] - live.worth[min(start, SPAN)]
    far = max(end, SPAN) - max(start, SPAN)
    minutes: float = near + far * (live.worth[SPAN] - live.worth[SPAN - 1])
    return minutes


@inner
def is_shaved(live: Live, work: int, start: int, end: int) -> bool:
    """Whether a gap is short, and lies within the grace at the work's start or end."""
    grace = live.grace[work]
    front, back = live.start[work] + grace, live.end[work] - grace
    return bool(end - start <= grace and (end <= front or start >= back or back <= front))


@inner
def gap_cost(live: Live, work: int, start: int, end: int) -> float:
    if start <= 0:
        start = live.bare_since[work]
    shaved = is_shaved(live, work, start, end)
    price: float = live.shaved_price[work] if shaved else live.missed_price[work]
    return price * weighed(live, start, end)


@inner
def news_price(live: Live, shift: int, start: int) -> float:
    """Of telling someone about a piece that starts then."""
    if start >= CALL_MINUTES:
        return min(live.quiet_price, live.call_price[shift])
    price: float = live.call_price[shift] + live.steering * live.weariness[shift]
    return price


@inner
def loss_price(live: Live, work: int, holder: int) -> float:
    """Of leaving a holder with no piece."""
    had = live.had_from[holder]
    if had == FAR or (had < 0 and is_small_change(live, work, holder, 0, 0)):
        return 0.0
    broken: float = live.steering * _BROKEN_NOTICE * live.must_keep[holder]
    return news_price(live, live.holder[holder], had) + broken


@inner
def piece_price(live: Live, work: int, shift: int, start: int, end: int) -> float:
    """Of a person having this piece, less that of their having none."""
    holder = holder_of(live, work, shift)
    price = live.steering * live.handover_price
    if holder == NONE:
        return price + news_price(live, shift, start)
    if not is_small_change(live, work, holder, start, end):
        price += news_price(live, shift, min(start, live.had_from[holder]))
    return price - loss_price(live, work, holder)


@inner
def is_small_change(live: Live, work: int, holder: int, start: int, end: int) -> bool:
    if live.told_from[holder] == live.told_to[holder]:
        return False
    first = max(live.told_from[holder], live.start[work], 0)
    last = max(min(live.told_to[holder], live.end[work]), first)
    both = max(min(last, end) - max(first, start), 0)
    return bool(last - first + end - start - 2 * both <= SMALL_CHANGE)


@inner
def first_start(live: Live, work: int, shift: int) -> int:
    """When that person could begin it."""
    there, holder = live.whereabouts[shift], holder_of(live, work, shift)
    arrival = 0 if there == NONE else walk(live.rules, there, live.place[work])
    if holder != NONE:
        arrival = min(arrival, live.may_begin[holder])
    start: int = max(live.start[work], live.opens[shift], arrival, 0)
    return start


@inner
def is_long_enough(live: Live, work: int, shift: int, start: int, end: int) -> bool:
    if end - start >= max(min(SHORTEST_PIECE, live.end[work] - max(live.start[work], 0)), 1):
        return True
    holder = holder_of(live, work, shift)
    return bool(start == 0 and end > 0 and holder != NONE and live.runs_on[holder])


@inner
def work_cost(live: Live, work: int) -> float:
    """Its gaps, and the news for its people."""
    if live.end[work] <= 0:
        return 0.0
    cost, since = -live.steering * live.handover_price, live.start[work]
    piece = live.first_piece[work]
    while piece != NONE:
        shift, start, end = live.on_shift[piece], live.begins[piece], live.ends[piece]
        if shift != NONE:
            cost += gap_cost(live, work, since, min(start, live.end[work]))
            since = max(since, end)
            if live.kind[piece] == FREE:
                cost += piece_price(live, work, shift, start, end)
                cost += live.steering * _RESIZED * (piece >= live.loaded)
            else:
                cost += live.steering * live.handover_price
        piece = live.next_piece[piece]
    if since == live.start[work]:
        cost += live.steering * live.handover_price
    holder = live.first_holder[work]
    while holder != NONE:
        cost += loss_price(live, work, holder)
        holder = live.next_holder[holder]
    for tie in range(2 * work, 2 * work + 2):
        if live.tied_to[tie] != NONE:
            cost += _tie_cost(live, tie, _lead(live, work), _lead(live, live.tied_to[tie]))
    return cost + gap_cost(live, work, since, live.end[work])


@inner
def ties_cost(live: Live, work: int, shift: int) -> float:
    """Of all the ties of some work, if that shift were to lead it."""
    cost = 0.0
    for tie in range(2 * work, 2 * work + 2):
        if live.tied_to[tie] != NONE:
            cost += _tie_cost(live, tie, shift, _lead(live, live.tied_to[tie]))
    tie = live.first_tie[work]
    while tie != NONE:
        cost += _tie_cost(live, tie, _lead(live, tie // 2), shift)
        tie = live.next_tie[tie]
    return cost


@inner
def _lead(live: Live, work: int) -> int:
    piece = live.first_piece[work]
    shift: int = live.last_on[work] if piece == NONE else live.on_shift[piece]
    return shift


@inner
def _tie_cost(live: Live, tie: int, shift: int, other: int) -> float:
    kept = shift != NONE and shift == other
    if tie & 1 and shift != NONE and other != NONE:
        kept = kept or live.crew[shift] == live.crew[other] != NONE
    price: float = live.steering * live.tie_price[tie & 1] * (not kept)
    return price


@inner
def overtime_cost(live: Live, shift: int, end: int) -> float:
    cost: float = live.overtime_price[shift] * weighed(live, live.paid_end[shift], end)
    return cost


@inner
def tight_cost(live: Live, work: int, end: int, slack: int) -> float:
    """The risk that work which ends then slips by more than the slack behind it."""
    if not live.may_slip[work] or end <= 0:
        return 0.0
    share = live.tight_minutes / (live.tight_minutes + max(slack, 0))
    cost: float = live.steering * live.tight_price * share * share * weighed(live, end - 1, end)
    return cost


@inner
def row_cost(live: Live, shift: int) -> float:
    """Its overtime and the call for a break that has to move, or UNSOUND."""
    cost = 0.0
    if not holds(live, shift, True):
        if not (_has_due_break(live, shift) and holds(live, shift, False)):
            return UNSOUND
        cost = news_price(live, shift, 0)
    piece, last = live.first_in_row[shift], 0
    while piece != NONE:
        later, end = live.next_in_row[piece], live.ends[piece]
        if end > 0:
            # Grace counts as worked, or minutes would be shaved for the sake of slack alone.
            work = live.of_work[piece]
            until = live.end[work] if 0 < live.end[work] - end <= live.grace[work] else end
            slack = live.closes[shift] - until
            if later != NONE:
                way = walk(live.rules, live.at_place[piece], live.at_place[later])
                other, since = live.of_work[later], live.begins[later]
                if 0 < since - live.start[other] <= live.grace[other]:
                    since = live.start[other]
                slack = since - until - way
            cost += tight_cost(live, work, until, slack)
        piece, last = later, max(last, end)
    return cost + overtime_cost(live, shift, last)


@inner
def holds(live: Live, shift: int, keep_due: bool) -> bool:
    """Whether the row is sound. With `keep_due`, a break that is due may not move."""
    rules = live.rules
    begin_row(rules)
    rules.work += 4
    rules.waivers_from, rules.waivers_to = live.waivers_from[shift], live.waivers_to[shift]
    piece = live.first_in_row[shift]
    while piece != NONE:
        work, end, key = live.of_work[piece], live.ends[piece], live.key[piece]
        if live.kind[piece] == RUNNING:
            rest = piece_of(live, work, shift)
            if rest != NONE and live.begins[rest] == 0:
                end, key = live.ends[rest], live.key[rest]
        is_rest = live.begins[piece] == 0 and _runs_on(live, work, shift)
        if not (is_rest or add_task(rules, live.begins[piece], end, live.at_place[piece], key)):
            return False
        piece = live.next_in_row[piece]
    for index in range(live.breaks[shift]):
        minutes, was_at = live.break_lines[shift, index, 0], live.break_lines[shift, index, 3]
        earliest, latest = live.break_lines[shift, index, 1], live.break_lines[shift, index, 2]
        if keep_due and was_at < NOTICE:
            earliest, latest = was_at, was_at + minutes
        add_break(rules, minutes, earliest, latest, was_at, NEEDED)
    return check_row(rules) != NONE


@inner
def _runs_on(live: Live, work: int, shift: int) -> bool:
    holder = holder_of(live, work, shift)
    return bool(holder != NONE and live.runs_on[holder])


@inner
def _has_due_break(live: Live, shift: int) -> bool:
    for index in range(live.breaks[shift]):
        if 0 <= live.break_lines[shift, index, 3] < NOTICE:
            return True
    return False
