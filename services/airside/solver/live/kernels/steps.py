"""The two steps that change the timetable, adding and removing a piece, and the way back."""

from __future__ import annotations

from airside.solver.jit import inner
from airside.solver.live.kernels.costs import row_cost, work_cost
from airside.solver.live.kernels.state import FREE, PIECES, STEPS, Live
from airside.solver.rules.row import NONE

ADDED, REMOVED, WORK_COST, ROW_COST = range(4)
GAIN = 1e-3  # less is no gain


@inner
def has_room(live: Live) -> bool:
    return bool(live.steps < STEPS // 2 and live.pieces < PIECES - STEPS)


@inner
def new_piece(live: Live, work: int, shift: int, start: int, end: int) -> int:
    piece = live.pieces
    live.pieces += 1
    live.of_work[piece], live.on_shift[piece] = work, shift
    live.begins[piece], live.ends[piece], live.at_place[piece] = start, end, live.place[work]
    live.kind[piece], live.key[piece] = FREE, NONE
    return piece


@inner
def link(live: Live, piece: int) -> None:
    """Put a piece in its row and, unless it is over, in its work's list."""
    work, shift = live.of_work[piece], live.on_shift[piece]
    if live.ends[piece] > 0:
        before, after = NONE, live.first_piece[work]
        while after != NONE and live.begins[after] < live.begins[piece]:
            before, after = after, live.next_piece[after]
        live.next_piece[piece] = after
        if before == NONE:
            live.first_piece[work] = piece
        else:
            live.next_piece[before] = piece
    if shift != NONE:
        before, after = NONE, live.first_in_row[shift]
        while after != NONE and (
            live.begins[after] < live.begins[piece]
            or (live.begins[after] == live.begins[piece] and live.ends[after] < live.ends[piece])
        ):
            before, after = after, live.next_in_row[after]
        live.next_in_row[piece] = after
        if before == NONE:
            live.first_in_row[shift] = piece
        else:
            live.next_in_row[before] = piece


@inner
def _unlink(live: Live, piece: int) -> None:
    work, shift = live.of_work[piece], live.on_shift[piece]
    before = live.first_piece[work]
    if before == piece:
        live.first_piece[work] = live.next_piece[piece]
    else:
        while live.next_piece[before] != piece:
            before = live.next_piece[before]
        live.next_piece[before] = live.next_piece[piece]
    before = live.first_in_row[shift]
    if before == piece:
        live.first_in_row[shift] = live.next_in_row[piece]
    else:
        while live.next_in_row[before] != piece:
            before = live.next_in_row[before]
        live.next_in_row[before] = live.next_in_row[piece]


@inner
def add(live: Live, work: int, shift: int, start: int, end: int) -> None:
    piece = new_piece(live, work, shift, start, end)
    link(live, piece)
    _note(live, ADDED, piece, 0.0)


@inner
def remove(live: Live, piece: int) -> None:
    _unlink(live, piece)
    _note(live, REMOVED, piece, 0.0)


@inner
def _note(live: Live, kind: int, item: int, cost: float) -> None:
    step = live.steps
    live.step_kind[step], live.step_item[step] = kind, item
    live.step_value[step, 0], live.step_value[step, 1] = cost, live.total
    live.steps += 1


@inner
def total(live: Live) -> float:
    """Count the latest steps in, and return the total."""
    live.stamp += 1
    for step in range(live.counted, live.steps):
        piece = live.step_item[step]
        work, shift = live.of_work[piece], live.on_shift[piece]
        _count_work(live, work)
        tie = live.first_tie[work]
        while tie != NONE:
            _count_work(live, tie // 2)
            tie = live.next_tie[tie]
        if live.row_stamp[shift] != live.stamp:
            live.row_stamp[shift], cost = live.stamp, row_cost(live, shift)
            _note(live, ROW_COST, shift, live.row_cost[shift])
            live.total += cost - live.row_cost[shift]
            live.row_cost[shift] = cost
    live.counted = live.steps
    return live.total


@inner
def _count_work(live: Live, work: int) -> None:
    if live.work_stamp[work] != live.stamp:
        live.rules.work += 3
        live.work_stamp[work], cost = live.stamp, work_cost(live, work)
        _note(live, WORK_COST, work, live.work_cost[work])
        live.total += cost - live.work_cost[work]
        live.work_cost[work] = cost


@inner
def mark(live: Live) -> int:
    """A point to go back to."""
    total(live)
    return live.steps


@inner
def go_back(live: Live, point: int) -> None:
    while live.steps > point:
        live.steps -= 1
        kind, item = live.step_kind[live.steps], live.step_item[live.steps]
        live.total = live.step_value[live.steps, 1]
        if kind == ADDED:
            _unlink(live, item)
            live.pieces = item
        elif kind == REMOVED:
            link(live, item)
        elif kind == WORK_COST:
            live.work_cost[item] = live.step_value[live.steps, 0]
        else:
            live.row_cost[item] = live.step_value[live.steps, 0]
    live.counted = min(live.counted, point)


@inner
def keep_if_better(live: Live, point: int, before: float) -> bool:
    if total(live) < before - GAIN:
        return True
    go_back(live, point)
    return False
