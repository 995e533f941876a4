"""The best row that one shift could have if each minute of work paid it a price.

A sweep through time keeps labels: a way to be free at some place and time, with some breaks
taken. It knows no rule on whole rows and only three breaks, so it may do better than is possible.
"""

from __future__ import annotations

from airside.domain.calls import CALL_MINUTES, SMALL_CHANGE
from airside.domain.nouns import NOTICE, SHORTEST_PIECE
from airside.solver.block import Array, Block, ints, reals, small_ints
from airside.solver.jit import inner
from airside.solver.live.kernels.costs import (
    first_start,
    is_small_change,
    loss_price,
    news_price,
    overtime_cost,
)
from airside.solver.live.kernels.state import (
    FIXED,
    SHIFTS,
    UNSOUND,
    WORKS,
    Live,
    holder_of,
    is_qualified,
    piece_of,
)
from airside.solver.rules.row import FAR, NONE, walk

MINUTES = 2**21  # that have a price
CHOSEN = 24  # pieces of a row that are remembered; more only slows the prices down
_STATES = 2**20
_CANDIDATES = 2**11
_BREAKS = 3
_MASKS = 1 << _BREAKS
_LONGEST_SHIFT = 2**12
NUDGE = 1e-7  # among equals, a holder keeps the share that they were told of


class MinutePrices(Block):
    # Work that has prices. Those of a work lie from `prices_at` on, for its minutes from now.
    priced: int
    minutes: int
    listed: Array = ints(WORKS)
    prices_at: Array = ints(WORKS)
    worth: Array = reals(WORKS)  # all its minutes together
    price: Array = reals(MINUTES)
    summed: Array = reals(MINUTES)  # the prices before each minute
    lack: Array = reals(MINUTES)  # 1 if the work wants the minute, less the shifts that take it
    drift: Array = reals(MINUTES)

    # Each shift's answer to the prices.
    stale: Array = ints(SHIFTS)
    gain: Array = reals(SHIFTS)
    choices: Array = ints(SHIFTS)
    chosen: Array = ints(SHIFTS, CHOSEN, 3)  # work, start, end
    holdings_from: Array = ints(SHIFTS + 1)
    holdings: Array = ints(MINUTES)  # the work of which each shift is a holder

    best: float
    pace: float
    stalled: int
    overflowed: int
    modest: int  # no price may be high enough to attract someone who is not a holder
    waiting: int  # the next shift to answer

    # One sweep.
    candidates: int
    states: int
    labels: int
    masks: int
    top: int  # the best label that ends the row
    top_value: float
    work: Array = ints(_CANDIDATES)
    first: Array = ints(_CANDIDATES)
    last: Array = ints(_CANDIDATES)
    since: Array = ints(_CANDIDATES)  # no fixed piece has been in the way since then
    holder: Array = ints(_CANDIDATES)
    states_at: Array = ints(_CANDIDATES)
    running: Array = reals(_CANDIDATES, _MASKS)  # the best start so far, less the prices before it
    running_from: Array = ints(_CANDIDATES, _MASKS)
    ended: Array = reals(_CANDIDATES, _MASKS)  # the best end so far
    ready: Array = reals(_STATES)  # the best label that can start a candidate at a minute
    ready_label: Array = small_ints(_STATES)
    label: Array = ints(_STATES, 4)  # work, start, end, the label before
    anywhere: Array = reals(_MASKS, _LONGEST_SHIFT)  # the best label that can be at any place
    breaks: Array = ints(_BREAKS, 4)  # minutes, earliest, latest, start


@inner
def paid(live: Live, prices: MinutePrices, work: int, minute: int) -> float:
    """The prices of a work's minutes from now up to that one."""
    at = prices.prices_at[work]
    summed: float = 0.0 if at == NONE else prices.summed[at + minute - max(live.start[work], 0)]
    return summed


@inner
def attracts(live: Live, prices: MinutePrices, work: int, shift: int) -> bool:
    """Whether the work might pay for the news to someone who is not its holder."""
    worth = prices.worth[work]
    far = worth - paid(live, prices, work, min(max(live.start[work], CALL_MINUTES), live.end[work]))
    return bool(worth > news_price(live, shift, 0) or far > news_price(live, shift, CALL_MINUTES))


@inner
def best_row(live: Live, prices: MinutePrices, shift: int) -> None:
    """Set the shift's `gain` over having no free piece, and its `chosen` pieces."""
    count, on_break, fixed_end, place, free_since = 0, 0, 0, NONE, 0
    for index in range(live.breaks[shift]):
        minutes, start = live.break_lines[shift, index, 0], live.break_lines[shift, index, 3]
        if start < 0:
            on_break = max(on_break, start + minutes)
        elif count < _BREAKS:
            for column in range(4):
                prices.breaks[count, column] = live.break_lines[shift, index, column]
            count += 1
    piece = live.first_in_row[shift]
    while piece != NONE:
        if live.kind[piece] == FIXED:
            fixed_end = max(fixed_end, live.ends[piece])
        if live.begins[piece] < 0:
            place, free_since = live.at_place[piece], min(live.ends[piece], 0)
        piece = live.next_in_row[piece]
    prices.masks, prices.candidates, prices.states, prices.labels = 1 << count, 0, 0, 0
    for index in range(prices.holdings_from[shift], prices.holdings_from[shift + 1]):
        _consider(live, prices, shift, prices.holdings[index], on_break)
    for index in range(prices.priced):
        work = prices.listed[index]
        is_near = live.start[work] < live.closes[shift] and live.end[work] > live.opens[shift]
        if is_near and attracts(live, prices, work, shift) and holder_of(live, work, shift) == NONE:
            _consider(live, prices, shift, work, on_break)
    start, end = FAR, 0
    for index in range(prices.candidates):
        start, end = min(start, prices.first[index]), max(end, prices.last[index])
    prices.overflowed |= end - start >= _LONGEST_SHIFT
    if prices.overflowed:
        return
    for mask in range(prices.masks):
        for minute in range(end - start + 1):
            prices.anywhere[mask, minute] = -UNSOUND
    live.rules.work += prices.priced // 4 + prices.states // 2
    prices.top, prices.top_value = NONE, -UNSOUND
    _spread(live, prices, shift, NONE, 0, 0.0, place, free_since, fixed_end, NONE)
    for minute in range(start, end + 1):
        for mask in range(prices.masks if minute > start else 0):
            earlier = prices.anywhere[mask, minute - start - 1]
            prices.anywhere[mask, minute - start] = max(
                prices.anywhere[mask, minute - start], earlier
            )
        for index in range(prices.candidates):
            if prices.first[index] < minute <= prices.last[index]:
                _end_at(live, prices, shift, index, minute, start, end, fixed_end)
        live.rules.work += prices.candidates // 4
    prices.gain[shift], prices.choices[shift], label = prices.top_value, 0, prices.top
    while label != NONE and prices.choices[shift] < CHOSEN:
        for column in range(3):
            prices.chosen[shift, prices.choices[shift], column] = prices.label[label, column]
        prices.choices[shift] += 1
        label = prices.label[label, 3]


@inner
def _consider(live: Live, prices: MinutePrices, shift: int, work: int, not_before: int) -> None:
    if not is_qualified(live, work, shift):
        return
    first = max(first_start(live, work, shift), not_before)
    last, holder = min(live.end[work], live.closes[shift]), holder_of(live, work, shift)
    own = piece_of(live, work, shift)
    if last <= first or (own != NONE and live.kind[own] == FIXED):
        return
    most = paid(live, prices, work, last) - paid(live, prices, work, first)
    if holder == NONE and most <= news_price(live, shift, last):
        return
    index, size = prices.candidates, (last - first + 1) * prices.masks
    if index == _CANDIDATES or prices.states + size > _STATES:
        prices.overflowed = True
        return
    prices.work[index], prices.holder[index], prices.states_at[index] = work, holder, prices.states
    prices.first[index], prices.since[index], prices.last[index] = first, first, last
    for state in range(prices.states, prices.states + size):
        prices.ready[state] = -UNSOUND
    for mask in range(prices.masks):
        prices.running[index, mask] = prices.ended[index, mask] = -UNSOUND
    prices.candidates += 1
    prices.states += size


@inner
def _spread(
    live: Live,
    prices: MinutePrices,
    shift: int,
    label: int,
    taken: int,
    value: float,
    place: int,
    time: int,
    fixed_end: int,
    barred: int,
) -> None:
    """Offer a label to every candidate, with each set of breaks that could be taken on the way."""
    left = more = (prices.masks - 1) ^ taken
    while True:
        resting, free, gain, possible = 0, max(time, 0), value, True
        for index in range(_BREAKS):
            minutes, earliest = prices.breaks[index, 0], prices.breaks[index, 1]
            if left >> index & 1:
                end = max(time, earliest) + minutes
                possible = possible and end <= prices.breaks[index, 2]
                if more >> index & 1:
                    resting, free = resting + minutes, max(free, end)
                    if prices.breaks[index, 3] < min(time, NOTICE):
                        gain -= news_price(live, shift, 0)
        if not possible:
            return
        mask = taken | more
        if more == left:
            whole = gain - overtime_cost(live, shift, max(time, fixed_end))
            if whole > prices.top_value:
                prices.top, prices.top_value = label, whole
        live.rules.work += prices.candidates // 2
        for index in range(prices.candidates):
            work = prices.work[index]
            if free < prices.last[index] and work != barred:
                way = 0 if place == NONE else walk(live.rules, place, live.place[work])
                start = max(free, time + resting + way, prices.first[index])
                state = (
                    prices.states_at[index] + (start - prices.first[index]) * prices.masks + mask
                )
                if start < prices.last[index] and gain > prices.ready[state]:
                    prices.ready[state], prices.ready_label[state] = gain, label
        if not more:
            return
        more = (more - 1) & left


@inner
def _end_at(
    live: Live,
    prices: MinutePrices,
    shift: int,
    index: int,
    end: int,
    origin: int,
    horizon: int,
    fixed_end: int,
) -> None:
    """Make the labels of the pieces of one candidate that end at this minute."""
    work, holder, first = prices.work[index], prices.holder[index], prices.first[index]
    masks, base = prices.masks, prices.states_at[index] - first * prices.masks
    blocked = fixed_end > 0 and _is_blocked(live, shift, work, end - 1)
    if blocked:
        prices.since[index] = end
    shortest = max(min(SHORTEST_PIECE, live.end[work] - max(live.start[work], 0)), 1)
    if holder != NONE:
        shortest = 1  # the piece that they have may be shorter than a new one
    newest, reward = end - shortest, paid(live, prices, work, end)
    loss = 0.0 if holder == NONE else loss_price(live, work, holder)
    had = FAR if holder == NONE else live.had_from[holder]
    for mask in range(masks):
        state = base + (end - 1) * masks + mask
        if end - 1 > first and prices.ready[state - masks] >= prices.ready[state]:
            prices.ready[state] = prices.ready[state - masks]
            prices.ready_label[state] = prices.ready_label[state - masks]
        if blocked:
            prices.running[index, mask] = -UNSOUND
        if prices.ready[state] <= -UNSOUND or newest < prices.since[index]:
            continue
        live.rules.work += 2
        value = prices.ready[base + newest * masks + mask] - paid(live, prices, work, newest)
        value += loss - news_price(live, shift, min(newest, had))
        if value > prices.running[index, mask]:
            prices.running[index, mask], prices.running_from[index, mask] = value, newest
        best, start = prices.running[index, mask] + reward, prices.running_from[index, mask]
        if holder != NONE:
            told_from, told_to = max(live.told_from[holder], 0), live.told_to[holder]
            is_short = (
                min(told_to, live.end[work]) - max(told_from, live.start[work]) <= SMALL_CHANGE
            )
            if is_short or abs(end - min(told_to, live.end[work])) <= SMALL_CHANGE:
                since = max(told_from, live.start[work]) - SMALL_CHANGE
                until = end if is_short else min(end, since + 2 * SMALL_CHANGE + 1)
                live.rules.work += SMALL_CHANGE
                for begin in range(
                    prices.since[index] if is_short else max(prices.since[index], since), until
                ):
                    value = prices.ready[base + begin * masks + mask] + loss + NUDGE * (end - begin)
                    value += reward - paid(live, prices, work, begin)
                    if value > best and is_small_change(live, work, holder, begin, end):
                        best, start = value, begin
        if best <= max(
            prices.ended[index, mask], prices.anywhere[mask, end - origin], -UNSOUND / 2
        ):
            continue
        label = prices.labels
        if label == _STATES:
            prices.overflowed = True
            return
        prices.labels += 1
        prices.ended[index, mask] = best
        prices.label[label, 0], prices.label[label, 1], prices.label[label, 2] = work, start, end
        prices.label[label, 3] = prices.ready_label[base + start * masks + mask]
        # Keeping a share is rewarded once, so its label is no use to that work.
        barred = work if holder != NONE else NONE
        everywhere = max(end + live.rules.longest_walk, live.end[work] if holder != NONE else 0)
        if everywhere <= horizon:
            prices.anywhere[mask, everywhere - origin] = max(
                prices.anywhere[mask, everywhere - origin], best
            )
        _spread(live, prices, shift, label, mask, best, live.place[work], end, fixed_end, barred)


@inner
def _is_blocked(live: Live, shift: int, work: int, minute: int) -> bool:
    piece, place = live.first_in_row[shift], live.place[work]
    while piece != NONE:
        if live.kind[piece] == FIXED and live.ends[piece] > 0:
            start = live.begins[piece] - walk(live.rules, place, live.at_place[piece])
            if start <= minute < live.ends[piece] + walk(live.rules, live.at_place[piece], place):
                return True
        piece = live.next_in_row[piece]
    return False
