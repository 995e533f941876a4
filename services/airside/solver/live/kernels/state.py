"""The hours ahead as the kernels see them. Times are minutes from now."""

from __future__ import annotations

from airside.domain import limits
from airside.solver.block import Array, Block, flags, ints, nested, reals, small_ints
from airside.solver.jit import inner
from airside.solver.rules.row import BREAKS, NONE, Rules

WORKS = 3 * limits.TASKS  # room for the slots of work that went
SHIFTS = 3 * limits.SHIFTS
PIECES = 2**20
HOLDERS = 2**18
STEPS = 2**16
OPTIONS = 2**23
SPAN = 6 * 60  # minutes that have a weight each; later ones share the last
UNSOUND = 1e9

# A piece is free to change, fixed, or the part before now of a free one that is running.
FREE, FIXED, RUNNING = range(3)


class Live(Block):
    rules: Rules = nested(Rules)

    works: int
    shifts: int
    pieces: int  # a piece never changes: another takes its place
    loaded: int  # the pieces below this number are the timetable's own
    holders: int
    notice: int
    paused: int
    quiet_price: float
    usual_call_price: float
    worth: Array = reals(SPAN + 1)  # the weights of the minutes before each, summed

    # What steers the search beside the cost. `steering` is 1, or 0 to read the cost alone.
    steering: float
    tight_price: float  # of a piece that its next task leaves no time to slip
    tight_minutes: float  # of slack, which halve that price
    handover_price: float
    tie_price: Array = reals(2)  # of a broken `same_person`, and of a mixed crew
    total: float

    # Work.
    start: Array = ints(WORKS)
    end: Array = ints(WORKS)  # 0 if none of it is wanted from now on
    place: Array = ints(WORKS)
    needs: Array = ints(WORKS)
    grace: Array = ints(WORKS)
    bare_since: Array = ints(WORKS)  # from when nobody has been at it
    may_slip: Array = ints(WORKS)
    missed_price: Array = reals(WORKS)
    shaved_price: Array = reals(WORKS)
    first_piece: Array = ints(WORKS)
    first_holder: Array = ints(WORKS)
    last_on: Array = ints(WORKS)  # the shift of its last piece that has begun
    tied_to: Array = ints(2 * WORKS)  # tie 2w is w's `same_person`, and 2w + 1 its crew mate
    first_tie: Array = ints(WORKS)  # the ties of other work to this one
    next_tie: Array = ints(2 * WORKS)
    altered: Array = ints(WORKS)  # its pieces may not be the timetable's
    work_cost: Array = reals(WORKS)

    # Shifts.
    opens: Array = ints(SHIFTS)
    paid_end: Array = ints(SHIFTS)
    closes: Array = ints(SHIFTS)  # with all the overtime that may still be agreed
    skills: Array = ints(SHIFTS)
    crew: Array = ints(SHIFTS)
    whereabouts: Array = ints(SHIFTS)
    call_price: Array = reals(SHIFTS)
    weariness: Array = reals(SHIFTS)  # steers calls away from those who have had many
    overtime_price: Array = reals(SHIFTS)
    first_in_row: Array = ints(SHIFTS)
    breaks: Array = ints(SHIFTS)
    break_lines: Array = ints(SHIFTS, BREAKS, 5)  # minutes, earliest, latest, start, its index
    waivers_from: Array = ints(SHIFTS)
    waivers_to: Array = ints(SHIFTS)
    disturbed: Array = ints(SHIFTS)
    row_cost: Array = reals(SHIFTS)

    # Pieces, each in its work's list and its shift's row, in order of time.
    of_work: Array = small_ints(PIECES)
    on_shift: Array = small_ints(PIECES)  # NONE for one that is pinned open
    begins: Array = ints(PIECES)
    ends: Array = ints(PIECES)
    at_place: Array = small_ints(PIECES)
    kind: Array = small_ints(PIECES)
    key: Array = small_ints(PIECES)  # its number in waivers
    next_piece: Array = small_ints(PIECES)
    next_in_row: Array = small_ints(PIECES)

    # Holders: people who have a piece of some work, or were told of one.
    holder: Array = ints(HOLDERS)
    told_from: Array = ints(HOLDERS)
    told_to: Array = ints(HOLDERS)
    had_from: Array = ints(HOLDERS)  # the start of the piece that they had, or FAR
    may_begin: Array = ints(HOLDERS)  # they are on their way, so reach does not count from now
    must_keep: Array = ints(HOLDERS)
    runs_on: Array = ints(HOLDERS)
    next_holder: Array = ints(HOLDERS)

    # The steps since the last kept timetable, so that they can be taken back.
    steps: int
    counted: int  # the steps before this one are counted in `total`
    step_kind: Array = ints(STEPS)
    step_item: Array = ints(STEPS)
    step_value: Array = reals(STEPS, 2)  # the cost that it replaced, and the total then
    stamp: int
    work_stamp: Array = ints(WORKS)
    row_stamp: Array = ints(SHIFTS)

    # The shifts that could take each work, listed when first needed.
    skill_sets: int
    options_used: int
    options_from: Array = ints(WORKS)
    options_to: Array = ints(WORKS)
    options: Array = small_ints(OPTIONS)
    qualified: Array = flags(OPTIONS)  # needs × skills

    # The search's own.
    seed: int
    rounds: int
    old_share: float  # of the usual rounds, for troubles that this repair has not touched
    troubles: int
    trouble: Array = ints(WORKS)
    tries: Array = ints(WORKS)  # 0 if it is not listed as a trouble
    relief: Array = reals(WORKS)  # what it might cost to give it to someone else; below 0, unknown
    queued: int
    queue: Array = ints(STEPS)
    locked: Array = ints(SHIFTS)  # the work that this round has forced on the shift
    locked_in: Array = ints(SHIFTS)
    guess: Array = reals(SHIFTS)
    window: Array = ints(SHIFTS, 2)
    found: Array = ints(PIECES)


@inner
def chance(live: Live) -> float:
    """The next of a seeded run of numbers from 0 to 1."""
    live.seed = (live.seed * 1103515245 + 12345) % 2**31
    return live.seed / 2**31


@inner
def holder_of(live: Live, work: int, shift: int) -> int:
    holder: int = live.first_holder[work]
    while holder != NONE and live.holder[holder] != shift:
        holder = live.next_holder[holder]
    return holder


@inner
def piece_of(live: Live, work: int, shift: int) -> int:
    """The piece ahead that a shift has of some work."""
    piece: int = live.first_piece[work]
    while piece != NONE and live.on_shift[piece] != shift:
        piece = live.next_piece[piece]
    return piece


@inner
def is_qualified(live: Live, work: int, shift: int) -> bool:
    return bool(live.qualified[live.needs[work] * live.skill_sets + live.skills[shift]])


@inner
def list_options(live: Live, work: int) -> None:
    if live.options_from[work] != NONE:
        return
    if live.options_used + live.shifts > OPTIONS:
        live.options_used = 0
        for other in range(live.works):
            live.options_from[other] = NONE
    live.options_from[work] = live.options_used
    for shift in range(live.shifts):
        on_duty = max(live.opens[shift], live.start[work], 0) < min(
            live.closes[shift], live.end[work]
        )
        if on_duty and is_qualified(live, work, shift):
            live.options[live.options_used] = shift
            live.options_used += 1
    live.options_to[work] = live.options_used
    live.rules.work += live.shifts // 8
