"""Takes the kept tables in, as they stand at one minute."""

from __future__ import annotations

from airside.solver.block import Array
from airside.solver.jit import inner, kernel
from airside.solver.live.kernels.state import FIXED, RUNNING, Live, holder_of, is_qualified
from airside.solver.live.kernels.steps import link, new_piece
from airside.solver.rules.row import FAR, NONE, load_rules

MILLI = 1000  # the tables hold prices in thousandths

# The columns of the four tables. A piece or a holder that has gone has NONE for its work.
START, END, PLACE, NEEDS, GRACE, MISSED, SHAVED, MAY_SLIP, SLIPPED, PARTNER, MATE, IS_NEW = range(
    12
)
WORK, SHIFT, BEGINS, ENDS, AT_PLACE, IS_FIXED = range(6)
PIECE_COLUMNS = 6
TOLD_FROM, TOLD_TO, HAD_FROM, HAD_TO, MAY_BEGIN, IS_RELEASED, MAY_RUN_ON = range(2, 9)
HOLDER_COLUMNS = 9
OPENS, PAID_END, LISTED_END, CLOSES, SKILLS, CREW, CALL, OVERTIME, WEARY, IS_DISTURBED = range(10)
BREAK_COUNT = 10
SHIFT_COLUMNS = 11  # then those of each break
MINUTES, EARLIEST, LATEST, BREAK_START, INDEX = range(5)
BREAK_COLUMNS = 5


@kernel
def load(
    live: Live,
    numbers: Array,
    works: Array,
    pieces: Array,
    holders: Array,
    shifts: Array,
    waivers: Array,
    now: int,
) -> None:
    load_rules(live.rules, numbers)
    live.works, live.shifts, live.pieces, live.holders = len(works), len(shifts), 0, 0
    live.options_used = 0
    _load_works(live, works, now)
    _load_shifts(live, shifts, now)
    for line in range(len(waivers)):
        shift = waivers[line, 0]
        if live.waivers_from[shift] == live.waivers_to[shift]:
            live.waivers_from[shift] = line
        live.waivers_to[shift] = line + 1
        for column in range(3):
            live.rules.waivers[line, column] = waivers[line, column + 1]
    _load_holders(live, holders, now)
    _load_pieces(live, pieces, works, now)
    live.loaded = live.pieces


@inner
def _load_works(live: Live, works: Array, now: int) -> None:
    for work in range(live.works):
        live.start[work] = live.bare_since[work] = works[work, START] - now
        live.end[work] = max(works[work, END] - now, 0) * (works[work, END] > works[work, START])
        live.place[work], live.needs[work] = works[work, PLACE], works[work, NEEDS]
        live.grace[work], live.may_slip[work] = works[work, GRACE], works[work, MAY_SLIP]
        live.missed_price[work] = works[work, MISSED] / MILLI
        live.shaved_price[work] = works[work, SHAVED] / MILLI
        live.first_piece[work] = live.first_holder[work] = live.first_tie[work] = NONE
        live.last_on[work] = live.options_from[work] = NONE
        live.altered[work], live.tries[work], live.relief[work] = works[work, IS_NEW], 0, -1.0
    for tie in range(2 * live.works):
        other = works[tie // 2, PARTNER + (tie & 1)] if live.end[tie // 2] > 0 else NONE
        live.tied_to[tie] = other
        if other != NONE:
            live.next_tie[tie], live.first_tie[other] = live.first_tie[other], tie


@inner
def _load_shifts(live: Live, shifts: Array, now: int) -> None:
    for shift in range(live.shifts):
        gone_home = shifts[shift, LISTED_END] < now
        live.opens[shift] = shifts[shift, OPENS] - now
        live.paid_end[shift] = shifts[shift, PAID_END] - now
        live.closes[shift] = 0 if gone_home else shifts[shift, CLOSES] - now
        live.skills[shift], live.crew[shift] = shifts[shift, SKILLS], shifts[shift, CREW]
        live.call_price[shift] = shifts[shift, CALL] / MILLI
        live.overtime_price[shift] = shifts[shift, OVERTIME] / MILLI
        live.weariness[shift] = shifts[shift, WEARY] / MILLI
        live.disturbed[shift], live.breaks[shift] = (
            shifts[shift, IS_DISTURBED],
            shifts[shift, BREAK_COUNT],
        )
        live.first_in_row[shift] = live.whereabouts[shift] = NONE
        live.waivers_from[shift] = live.waivers_to[shift] = 0
        for index in range(live.breaks[shift]):
            at = SHIFT_COLUMNS + index * BREAK_COLUMNS
            minutes, start = shifts[shift, at + MINUTES], shifts[shift, at + BREAK_START] - now
            earliest = max(shifts[shift, at + EARLIEST] - now, 0)
            latest = shifts[shift, at + LATEST] - now
            if start < 0:
                earliest, latest = start, start + minutes
            lines = live.break_lines
            lines[shift, index, MINUTES], lines[shift, index, BREAK_START] = minutes, start
            lines[shift, index, EARLIEST], lines[shift, index, LATEST] = earliest, latest
            lines[shift, index, INDEX] = shifts[shift, at + INDEX]


@inner
def _load_holders(live: Live, holders: Array, now: int) -> None:
    for line in range(len(holders)):
        work, shift = holders[line, WORK], holders[line, SHIFT]
        if work == NONE or live.end[work] <= 0 or not is_qualified(live, work, shift):
            continue
        holder = live.holders
        live.holders += 1
        had = holders[line, HAD_FROM] - now if holders[line, HAD_TO] > now else FAR
        live.holder[holder], live.had_from[holder] = shift, had
        live.told_from[holder] = live.start[work] + holders[line, TOLD_FROM]
        live.told_to[holder] = live.start[work] + holders[line, TOLD_TO]
        live.may_begin[holder] = FAR if had == FAR else holders[line, MAY_BEGIN] - now
        live.must_keep[holder] = 0 <= had < live.notice and not holders[line, IS_RELEASED]
        live.runs_on[holder] = had < 0 and holders[line, MAY_RUN_ON] > 0
        live.next_holder[holder], live.first_holder[work] = live.first_holder[work], holder


@inner
def _load_pieces(live: Live, pieces: Array, works: Array, now: int) -> None:
    for line in range(len(pieces)):
        work, shift = pieces[line, WORK], pieces[line, SHIFT]
        if work == NONE:
            continue
        start, end = pieces[line, BEGINS] - now, pieces[line, ENDS] - now
        fixed = pieces[line, IS_FIXED] > 0 and end > 0
        if shift == NONE:
            if fixed:
                _put(live, line, work, shift, start, end, NONE, FIXED)
            continue
        if start < 0 and min(end, 0) >= live.bare_since[work]:
            live.bare_since[work] = min(end, 0)
        if start < 0:
            live.last_on[work] = shift
        if live.closes[shift] <= 0 and not fixed:
            live.altered[work] |= end > 0
            continue
        if start < 0 or fixed:
            holder = holder_of(live, work, shift)
            runs_on = not fixed and end >= 0 and holder != NONE and live.runs_on[holder] > 0
            kind = RUNNING if runs_on else FIXED
            _put(
                live,
                line,
                work,
                shift,
                start,
                end if fixed else min(end, 0),
                pieces[line, AT_PLACE],
                kind,
            )
        if end > 0 and not fixed:
            start = max(start, 0)
            inside = max(live.start[work], live.opens[shift]) <= start
            inside = inside and end <= min(live.end[work], live.closes[shift])
            if inside and is_qualified(live, work, shift) and not works[work, IS_NEW]:
                piece = new_piece(live, work, shift, start, end)
                live.key[piece] = line
                link(live, piece)
            else:
                live.altered[work] = True
    for shift in range(live.shifts):
        _forget_the_past(live, shift)


@inner
def _put(
    live: Live, key: int, work: int, shift: int, start: int, end: int, place: int, kind: int
) -> None:
    piece = new_piece(live, work, shift, start, end)
    live.key[piece], live.at_place[piece], live.kind[piece] = key, place, kind
    link(live, piece)


@inner
def _forget_the_past(live: Live, shift: int) -> None:
    """Note where the person is. Unless a rule looks further back, that is all that counts."""
    piece, last = live.first_in_row[shift], NONE
    while piece != NONE and live.begins[piece] < 0:
        last, piece = piece, live.next_in_row[piece]
    if last != NONE:
        live.whereabouts[shift] = live.at_place[last]
        plain = live.rules.overlap_walk < 0 and live.waivers_from[shift] == live.waivers_to[shift]
        if plain and not live.rules.has_row_rules:
            live.first_in_row[shift] = last
