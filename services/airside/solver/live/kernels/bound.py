"""A lower bound on the cost, by Lagrangian relaxation.

Give each minute of work a price. Each work pays it or goes without, whichever is cheaper, and each
shift takes its best row as if nobody else wanted those minutes. Whatever the prices are, no repair
costs less than the sum. The prices rise where nobody takes a minute, and fall where several do.
"""

from __future__ import annotations

from airside.domain.calls import CALL_MINUTES
from airside.solver.jit import inner, kernel
from airside.solver.live.kernels.costs import gap_cost, loss_price, piece_price, weighed
from airside.solver.live.kernels.moves import gap_from
from airside.solver.live.kernels.rows import CHOSEN, MINUTES, MinutePrices, attracts, best_row
from airside.solver.live.kernels.state import (
    FIXED,
    FREE,
    Live,
    holder_of,
    list_options,
)
from airside.solver.rules.row import FAR, NONE

_FIRST_GUESS = 0.5  # of what the repair in hand pays for a minute
_MOMENTUM = 0.5
_LONGEST_STEP = 0.2
_PATIENCE = 3  # steps with no gain before they get shorter


@kernel
def open_prices(live: Live, prices: MinutePrices) -> None:
    """Start from what the repair in hand pays. No bound is sought where tasks may overlap."""
    prices.priced = prices.minutes = prices.stalled = prices.waiting = 0
    prices.best, prices.pace, prices.overflowed = 0.0, 1.0, live.rules.overlap_walk >= 0
    prices.modest = True
    _list_holdings(live, prices)
    for shift in range(live.shifts):
        prices.stale[shift] = live.row_cost[shift] > 0
        prices.gain[shift], prices.choices[shift] = 0.0, 0
        piece = live.first_in_row[shift] if live.closes[shift] > 0 else NONE
        while piece != NONE:
            work, start, end = live.of_work[piece], live.begins[piece], live.ends[piece]
            if live.kind[piece] == FREE:
                prices.overflowed |= live.waivers_from[shift] < live.waivers_to[shift]
                prices.gain[shift] -= piece_price(live, work, shift, start, end)
                index = min(prices.choices[shift], CHOSEN - 1)
                prices.chosen[shift, index, 0], prices.choices[shift] = work, index + 1
                prices.chosen[shift, index, 1], prices.chosen[shift, index, 2] = start, end
            piece = live.next_in_row[piece]
    for work in range(live.works):
        prices.prices_at[work] = NONE
    for work in range(live.works):
        if live.end[work] > 0 and live.work_cost[work] > 1e-9:
            _give_prices(live, prices, work)
            if not prices.overflowed:
                _guess_prices(live, prices, work)
                _note_change(live, prices, work)


@inner
def _list_holdings(live: Live, prices: MinutePrices) -> None:
    ends = prices.holdings_from
    for shift in range(live.shifts + 1):
        ends[shift] = 0
    for holder in range(live.holders):
        ends[live.holder[holder]] += 1
    for shift in range(live.shifts):
        ends[shift + 1] += ends[shift]
    for work in range(live.works):
        holder = live.first_holder[work]
        while holder != NONE:
            ends[live.holder[holder]] -= 1
            prices.holdings[ends[live.holder[holder]]] = work
            holder = live.next_holder[holder]


@inner
def _give_prices(live: Live, prices: MinutePrices, work: int) -> None:
    size = live.end[work] - max(live.start[work], 0) + 1
    prices.overflowed |= prices.minutes + size > MINUTES
    if prices.prices_at[work] == NONE and not prices.overflowed:
        prices.prices_at[work], prices.listed[prices.priced] = prices.minutes, work
        for at in range(prices.minutes, prices.minutes + size):
            prices.price[at] = prices.summed[at] = prices.drift[at] = 0.0
        prices.priced, prices.minutes = prices.priced + 1, prices.minutes + size
        prices.worth[work] = 0.0


@inner
def _guess_prices(live: Live, prices: MinutePrices, work: int) -> None:
    at = prices.prices_at[work] - max(live.start[work], 0)
    start, end = gap_from(live, work, 0)
    while start < end:
        each = gap_cost(live, work, start, end) / max(weighed(live, start, end), 1e-9)
        for minute in range(start, end):
            prices.price[at + minute] = _FIRST_GUESS * each * weighed(live, minute, minute + 1)
        start, end = gap_from(live, work, end)
    piece = live.first_piece[work]
    while piece != NONE:
        start, end = live.begins[piece], live.ends[piece]
        if live.kind[piece] == FREE:
            news = max(piece_price(live, work, live.on_shift[piece], start, end), 0.0)
            for minute in range(start, end):
                prices.price[at + minute] = news / (end - start)
        piece = live.next_piece[piece]


@inner
def _note_change(live: Live, prices: MinutePrices, work: int) -> None:
    """Sum a work's prices, and have the shifts that might care answer again."""
    if not prices.modest:
        _wake_takers(live, prices, work)
    first = max(live.start[work], 0)
    at, far = prices.prices_at[work] - first, min(max(first, CALL_MINUTES), live.end[work])
    if prices.modest:
        _limit(prices, at + far, at + live.end[work], min(live.quiet_price, live.usual_call_price))
        _limit(prices, at + first, at + live.end[work], live.usual_call_price)
    for minute in range(at + first, at + live.end[work]):
        prices.worth[work] = prices.summed[minute + 1] = (
            prices.summed[minute] + prices.price[minute]
        )
    holder = live.first_holder[work]
    while holder != NONE:
        prices.stale[live.holder[holder]] = True
        holder = live.next_holder[holder]
    piece = live.first_piece[work]
    while piece != NONE:
        if live.kind[piece] == FREE:
            prices.stale[live.on_shift[piece]] = True
        piece = live.next_piece[piece]
    _wake_takers(live, prices, work)


@inner
def _limit(prices: MinutePrices, start: int, end: int, most: float) -> None:
    worth = 0.0
    for at in range(start, end):
        worth += prices.price[at]
    for at in range(start, end if worth > most * 0.9999 else start):
        prices.price[at] *= most * 0.9999 / worth


@inner
def _wake_takers(live: Live, prices: MinutePrices, work: int) -> None:
    list_options(live, work)
    live.rules.work += (live.options_to[work] - live.options_from[work]) // 2
    for index in range(live.options_from[work], live.options_to[work]):
        if attracts(live, prices, work, live.options[index]):
            prices.stale[live.options[index]] = True


@kernel
def raise_bound(live: Live, prices: MinutePrices, cost: float, work_allowed: int) -> float:
    """Go on moving the prices. Return the best bound so far."""
    until = live.rules.work + work_allowed
    while live.rules.work < until and not prices.overflowed and prices.best < cost - 1e-6:
        _weigh(live, prices, cost, until)
    return prices.best


@inner
def _weigh(live: Live, prices: MinutePrices, cost: float, until: int) -> None:
    """Have every shift answer, add the bound up, and move the prices one step."""
    for shift in range(prices.waiting, live.shifts):
        prices.waiting = shift
        if prices.stale[shift] and live.closes[shift] > 0 and not prices.overflowed:
            if live.rules.work > until:
                return
            best_row(live, prices, shift)
            _price_what_it_leaves(live, prices, shift)
        prices.stale[shift] = False
    bound, prices.waiting = 0.0, 0
    for shift in range(live.shifts):
        bound -= prices.gain[shift]
    if prices.overflowed:
        return
    for shift in range(live.shifts):
        for index in range(prices.holdings_from[shift], prices.holdings_from[shift + 1]):
            work = prices.holdings[index]
            bound += loss_price(live, work, holder_of(live, work, shift))
    for index in range(prices.priced):
        bound += _buy(live, prices, prices.listed[index])
    for shift in range(live.shifts):
        for index in range(prices.choices[shift]):
            work = prices.chosen[shift, index, 0]
            at = prices.prices_at[work] - max(live.start[work], 0)
            if prices.prices_at[work] != NONE:
                for minute in range(prices.chosen[shift, index, 1], prices.chosen[shift, index, 2]):
                    prices.lack[at + minute] -= 1
    live.rules.work += 100 + live.holders + 4 * prices.minutes
    prices.stalled += 1
    if bound > prices.best + 0.005 * cost:
        prices.stalled = 0
    prices.best = max(prices.best, bound)
    if prices.stalled == _PATIENCE and prices.modest:
        prices.modest = prices.stalled = 0
    elif prices.stalled and prices.stalled % _PATIENCE == 0:
        prices.pace *= 0.6
    _step(live, prices, prices.pace * (cost - bound))


@inner
def _price_what_it_leaves(live: Live, prices: MinutePrices, shift: int) -> None:
    piece = live.first_in_row[shift]
    while piece != NONE:
        work, is_kept = live.of_work[piece], live.kind[piece] != FREE
        for index in range(prices.choices[shift]):
            is_kept = is_kept or (
                prices.chosen[shift, index, 0] == work
                and prices.chosen[shift, index, 1] <= live.begins[piece]
                and prices.chosen[shift, index, 2] >= live.ends[piece]
            )
        if not is_kept:
            _give_prices(live, prices, work)
        piece = live.next_in_row[piece]


@inner
def _buy(live: Live, prices: MinutePrices, work: int) -> float:
    """The least that a work can pay, minute by minute. `lack` says which minutes it buys."""
    first, end, grace = max(live.start[work], 0), live.end[work], live.grace[work]
    front, back, at = live.start[work] + grace, end - grace, prices.prices_at[work] - first
    missed, shaved, fixed, piece = (
        live.missed_price[work],
        live.shaved_price[work],
        False,
        live.first_piece[work],
    )
    while piece != NONE:
        fixed, piece = fixed or live.kind[piece] == FIXED, live.next_piece[piece]
    # A gap is shaved only if the minute beside it is covered. Where that is hard to say, it is.
    lenient, cost = fixed or back - front < 2, 0.0
    for minute in range(first, end):
        each = shaved if lenient and not front <= minute < back else missed
        each *= weighed(live, minute, minute + 1)
        taken = _fixed_at(live, work, minute) if fixed else NONE
        buys = taken == NONE and prices.price[at + minute] < each
        prices.lack[at + minute] = buys
        if taken == NONE or live.on_shift[taken] == NONE:
            cost += prices.price[at + minute] if buys else each
    if not lenient:
        cost -= _shave(live, prices, work, first, front, 1) + _shave(
            live, prices, work, end - 1, back - 1, -1
        )
    return cost


@inner
def _shave(live: Live, prices: MinutePrices, work: int, edge: int, limit: int, side: int) -> float:
    """What the work saves by going without its minutes from `edge` to one that it buys."""
    at, first = prices.prices_at[work] - max(live.start[work], 0), max(live.start[work], 0)
    saving, most, bought = 0.0, 1e-12, FAR
    for minute in range(edge, max(limit, first - 1), side):
        weight, price = weighed(live, minute, minute + 1), prices.price[at + minute]
        saving += min(price, live.missed_price[work] * weight) - min(
            price, live.shaved_price[work] * weight
        )
        beside, extra = minute + side, 0.0
        if beside >= first:
            missed = live.missed_price[work] * weighed(live, beside, beside + 1)
            extra = max(prices.price[at + beside] - missed, 0.0)
        if saving - extra > most:
            most, bought = saving - extra, beside
    if bought == FAR:
        return 0.0
    for minute in range(edge, bought, side):
        each = live.shaved_price[work] * weighed(live, minute, minute + 1)
        prices.lack[at + minute] = prices.price[at + minute] < each
    if bought >= first:
        prices.lack[at + bought] = 1
    return most


@inner
def _fixed_at(live: Live, work: int, minute: int) -> int:
    piece: int = live.first_piece[work]
    while piece != NONE:
        if live.kind[piece] == FIXED and live.begins[piece] <= minute < live.ends[piece]:
            break
        piece = live.next_piece[piece]
    return piece


@inner
def _step(live: Live, prices: MinutePrices, reach: float) -> None:
    """A price moves in proportion to the weight of its minute."""
    length = 0.0
    for moving in range(2):
        for index in range(prices.priced if length or not moving else 0):
            work, moved = prices.listed[index], False
            first = max(live.start[work], 0)
            for minute in range(first, live.end[work]):
                at, weight = (
                    prices.prices_at[work] + minute - first,
                    weighed(live, minute, minute + 1),
                )
                price, drift, most = (
                    prices.price[at],
                    prices.drift[at],
                    live.missed_price[work] * weight,
                )
                if not moving:
                    drift = max(prices.lack[at], -2) + _MOMENTUM * drift
                    is_idle = abs(drift) < 0.2 or (price <= 0 if drift < 0 else price >= 2 * most)
                    prices.drift[at] = 0.0 if is_idle else drift
                    length += weight * prices.drift[at] ** 2
                elif drift:
                    step = min(reach / length, _LONGEST_STEP) * drift * weight
                    prices.price[at], moved = min(max(price + step, 0.0), 2 * most), True
            if moved:
                _note_change(live, prices, work)
