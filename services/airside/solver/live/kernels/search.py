"""Improves the timetable round by round: take a trouble apart, and put it together again.

A round is kept only if it lowers the total, so the timetable in hand is always the best so far.
"""

from __future__ import annotations

from airside.solver.jit import inner, kernel
from airside.solver.live.kernels.costs import holds, overtime_cost, row_cost, work_cost
from airside.solver.live.kernels.moves import (
    clear,
    cover,
    evict_near,
    gap_from,
    polish,
    push,
    take_back,
)
from airside.solver.live.kernels.state import FREE, UNSOUND, Live, chance, holder_of
from airside.solver.live.kernels.steps import (
    REMOVED,
    go_back,
    has_room,
    keep_if_better,
    mark,
    remove,
    total,
)
from airside.solver.rules.breaks import move_fewest_breaks
from airside.solver.rules.row import FAR, NONE

_TROUBLE = 0.1  # work that costs less is left alone
_OLD_TROUBLE = 1.5  # the same, for work that a waiting input has not touched
_MOST_PUSHES = 5
_PROMISING = 6.0  # a round that is this close to a gain is worth polishing


@kernel
def begin(live: Live, mend: bool) -> int:
    """Make every row sound, and give work that has lost its people to whoever is free.

    Return a shift that is unsound with its fixed pieces alone, or NONE.
    """
    live.rounds += 1
    live.steps = live.counted = live.queued = live.troubles = 0
    live.steering = 1.0
    _count_all(live)
    for shift in range(live.shifts):
        if live.row_cost[shift] >= UNSOUND and not _make_sound(live, shift):
            return shift
    _count_all(live)
    for step in range(2 if mend else 0):
        for work in range(live.works):
            if live.altered[work] and live.end[work] > 0:
                if step:
                    cover(live, work)
                else:
                    take_back(live, work)
                _keep(live)
    for work in range(live.works):
        _list_trouble(live, work)
    return NONE


@inner
def _count_all(live: Live) -> None:
    live.total = 0.0
    for work in range(live.works):
        live.work_cost[work] = work_cost(live, work)
        live.total += live.work_cost[work]
    for shift in range(live.shifts):
        live.row_cost[shift] = row_cost(live, shift) if live.closes[shift] > 0 else 0.0
        live.total += live.row_cost[shift]


@inner
def _make_sound(live: Live, shift: int) -> bool:
    """Take pieces off from the last, and those within the notice only if that is not enough."""
    while row_cost(live, shift) >= UNSOUND:
        piece, chosen, is_spared = live.first_in_row[shift], NONE, True
        while piece != NONE:
            if live.kind[piece] == FREE:
                holder = holder_of(live, live.of_work[piece], shift)
                spared = holder != NONE and live.must_keep[holder] > 0
                if is_spared or not spared:
                    chosen, is_spared = piece, spared
            piece = live.next_in_row[piece]
        if chosen == NONE:
            return False
        remove(live, chosen)
        _keep(live)
    return True


@inner
def _keep(live: Live) -> None:
    """The steps so far will not be taken back."""
    total(live)
    for step in range(live.steps):
        if live.step_kind[step] <= REMOVED:
            piece = live.step_item[step]
            live.altered[live.of_work[piece]] = live.disturbed[live.on_shift[piece]] = True
    live.steps = live.counted = live.queued = 0


@inner
def _cost_of(live: Live, work: int) -> float:
    """Its own, and the overtime and the moved break that it may be causing."""
    cost: float = live.work_cost[work]
    piece = live.first_piece[work]
    while piece != NONE:
        shift = live.on_shift[piece]
        if live.kind[piece] == FREE:
            cost += overtime_cost(live, shift, live.ends[piece])
            cost += live.row_cost[shift] * live.altered[work]
        piece = live.next_piece[piece]
    return cost


@inner
def _list_trouble(live: Live, work: int) -> None:
    if live.end[work] > 0 and not live.tries[work] and _cost_of(live, work) > _TROUBLE:
        live.trouble[live.troubles], live.tries[work] = work, 1
        live.troubles += 1


@kernel
def improve(live: Live, patience: int, last_round: int, work_allowed: int) -> bool:
    """Return whether the search is over: no trouble has gained in its last rounds."""
    until = live.rules.work + work_allowed
    while live.rules.work < until:
        work = _choose(live, patience)
        if work == NONE or live.rounds >= last_round or not has_room(live):
            return True
        live.rounds += 1
        live.tries[work] += 1
        if _try_round(live, work):
            for step in range(live.steps):
                if live.step_kind[step] <= REMOVED:
                    other = live.of_work[live.step_item[step]]
                    live.tries[other], live.relief[other] = min(live.tries[other], 1), -1.0
                    _list_trouble(live, other)
        _keep(live)
    return False


@inner
def _choose(live: Live, patience: int) -> int:
    """Dear work gets more rounds, and work that this repair has touched far more."""
    while live.troubles:
        index = int(chance(live) * live.troubles)
        rival = int(chance(live) * live.troubles)
        if _rounds_left(live, live.trouble[rival], patience) > _rounds_left(
            live, live.trouble[index], patience
        ):
            index = rival
        work: int = live.trouble[index]
        if _rounds_left(live, work, patience) > 0:
            return work
        live.troubles -= 1
        live.trouble[index], live.tries[work] = live.trouble[live.troubles], 0
    return NONE


@inner
def _rounds_left(live: Live, work: int, patience: int) -> float:
    """As a share of all that it is due."""
    cost = _cost_of(live, work)
    share = 1.0 if live.altered[work] else live.old_share
    if cost <= (_TROUBLE if share else _OLD_TROUBLE):
        return 0.0
    left: float = 1 - live.tries[work] / (patience * min(cost, 25.0) ** 0.5 * share + 1.01)
    return left


@inner
def _try_round(live: Live, first: int) -> bool:
    point, before = mark(live), live.total
    pushes, dice = 1 + int(chance(live) * _MOST_PUSHES), chance(live)
    live.queue[0], live.queued = first, 1
    if live.tries[first] == 2 or live.paused:
        pushes = 0
    elif dice < 0.1 and live.first_holder[first] != NONE:
        evict_near(live, live.holder[live.first_holder[first]], live.start[first])
    index = 0
    while index < live.queued and has_room(live):
        work = live.queue[index]
        start, end = gap_from(live, work, 0)
        if (pushes or index) and (chance(live) < 0.4 or (start >= end and not index)):
            clear(live, work)
        covered = mark(live)
        if index or not pushes or chance(live) < 0.2:
            cover(live, work)
        total(live)
        if pushes and (not index or live.work_cost[work] > 6 * chance(live) ** 2 + 1):
            start, end = gap_from(live, work, 0)
            if start >= end or chance(live) < 0.6:
                go_back(live, covered)
            push(live, work)
            cover(live, work)
            pushes -= 1
        index += 1
    if total(live) < before + _PROMISING and not live.paused:
        _polish_round(live, first, point)
    return keep_if_better(live, point, before)


@inner
def _polish_round(live: Live, first: int, point: int) -> None:
    if live.steps == point and live.tries[first] > 2:
        return
    for index in range(live.queued):
        work, repeats = live.queue[index], 0
        piece = live.first_piece[work]
        while piece != NONE and repeats < 6 and _has_loose_ends(live, work):
            repeats += 1
            if live.kind[piece] == FREE and polish(live, work, live.on_shift[piece]):
                piece = live.first_piece[work]
            else:
                piece = live.next_piece[piece]


@inner
def _has_loose_ends(live: Live, work: int) -> bool:
    piece = live.first_piece[work]
    if piece == NONE or live.on_shift[piece] == NONE:
        return bool(piece != NONE)
    whole = live.ends[piece] - live.begins[piece] >= live.end[work] - max(live.start[work], 0)
    return not whole or bool(live.ends[piece] > live.paid_end[live.on_shift[piece]])


@kernel
def finish(live: Live) -> tuple[int, int]:
    """List the new pieces, then the breaks that move, in `found`. Return where each list ends.

    `total` is then the cost alone.
    """
    live.steering, found, count = 0.0, live.found, 0
    _count_all(live)
    for work in range(live.works):
        if live.altered[work]:
            found[count], found[count + 1] = work, NONE
            count, piece = count + 4, live.first_piece[work]
            while piece != NONE:
                if live.kind[piece] == FREE:
                    found[count], found[count + 1] = work, live.on_shift[piece]
                    found[count + 2], found[count + 3] = live.begins[piece], live.ends[piece]
                    count += 4
                piece = live.next_piece[piece]
    pieces = count
    for shift in range(live.shifts):
        if live.disturbed[shift] and live.closes[shift] > 0:
            if not holds(live, shift, True):
                holds(live, shift, False)
            move_fewest_breaks(live.rules, False)
            for index in range(live.breaks[shift]):
                start = live.rules.starts[index]
                if start != live.break_lines[shift, index, 3] and start != FAR:
                    found[count], found[count + 1] = shift, live.break_lines[shift, index, 4]
                    found[count + 2] = start
                    count += 3
    return pieces, count


@kernel
def minutes_cost(live: Live) -> float:
    """The cost without any news. It spoils the prices, so it comes last."""
    for shift in range(live.shifts):
        live.call_price[shift] = 0.0
    _count_all(live)
    return live.total
