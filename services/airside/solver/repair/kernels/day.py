"""The day as the kernels see it, with the timetable that they are trying and the best so far.

An item is a task or a break. Tasks come first, in the slots that `Tables` gave them.
"""

from __future__ import annotations

from airside.domain import limits
from airside.solver.block import Array, Block, flags, ints, nested, small_ints
from airside.solver.jit import inner, shared
from airside.solver.rules.row import BREAKS, Rules
from airside.solver.rules.row import FAR as FAR
from airside.solver.rules.row import NONE as NONE
from airside.solver.rules.row import TASKS as TASKS

SHIFTS = 2 * limits.SHIFTS
ITEMS = TASKS + SHIFTS * BREAKS
KIND_PAIRS = 2**27
OPTIONS = 2**24

OPEN = -1  # in place of a shift: none
GONE = -2  # as a home: a shift that can no longer have the task

# Fractions of a switch, which decide between repairs of equal score.
_FAR_OFF = 240  # minutes
OPEN_MINUTE = 1e-4
MOST_OPEN_COST = _FAR_OFF * OPEN_MINUTE
_CALM = 2 * OPEN_MINUTE


class Day(Block):
    now: int
    tasks: int
    items: int
    shifts: int
    shift_kinds: int
    spare_breaks: int  # optional ones that are not placed, and might be
    pinned_weight: int  # of open tasks that must stay so
    heaviest: int  # the largest weight of a free task, and at least 1
    most_switches: int
    displaced: int  # tasks whose home is GONE
    switch_price: int  # in weight. If it is not 0, the best has the least weight plus price
    strained: int  # whether any work has been, or is, left open
    work: int  # spent so far, in units of roughly 10 ns
    best_open: int  # without `pinned_weight`
    best_switches: int
    best_unrest: float
    suspects: int
    options_used: int

    # By item. The start and end of a break are those of its window.
    start: Array = ints(ITEMS)
    end: Array = ints(ITEMS)
    weight: Array = ints(ITEMS)
    home: Array = small_ints(ITEMS)  # its shift before the repair
    on: Array = small_ints(ITEMS)  # its shift in the timetable being tried
    best: Array = small_ints(ITEMS)  # and in the best one so far
    free: Array = flags(ITEMS)  # whether it may change hands

    # By task.
    place: Array = ints(TASKS)
    kind: Array = small_ints(TASKS)  # numbers its set of skills
    planned: Array = small_ints(TASKS)
    marks: Array = flags(TASKS)
    after: Array = small_ints(TASKS)  # the next task on its shift
    options_from: Array = small_ints(TASKS)  # its part of `options`, or NONE until it is needed
    options_to: Array = small_ints(TASKS)

    # By item, for breaks only.
    minutes: Array = ints(ITEMS)
    owner: Array = small_ints(ITEMS)
    was_at: Array = ints(ITEMS)  # FAR if it was not placed

    # By shift.
    opens: Array = ints(SHIFTS)
    closes: Array = ints(SHIFTS)
    shift_kind: Array = small_ints(SHIFTS)
    first: Array = small_ints(SHIFTS)  # its earliest task
    last_started: Array = small_ints(SHIFTS)
    tied_until: Array = ints(SHIFTS)  # the last end of a task that is not free
    breaks_from: Array = small_ints(SHIFTS + 1)
    waivers_from: Array = small_ints(SHIFTS)
    waivers_to: Array = small_ints(SHIFTS)
    touched: Array = flags(SHIFTS)  # the input changed it or one of its tasks
    suspect: Array = small_ints(SHIFTS)  # lists the shifts that the input left unsound

    qualified: Array = flags(KIND_PAIRS)  # task kind × shift kind
    options: Array = small_ints(OPTIONS)
    rules: Rules = nested(Rules)


@inner
def precedes(day: Day, task: int, other: int) -> bool:
    if day.start[task] != day.start[other]:
        return bool(day.start[task] < day.start[other])
    if day.end[task] != day.end[other]:
        return bool(day.end[task] < day.end[other])
    return task < other


@inner
def move(day: Day, item: int, shift: int) -> None:
    """Give an item to a shift, or to none, whether or not it fits."""
    old = day.on[item]
    day.on[item] = shift
    if item >= day.tasks:
        return
    if old >= 0:
        before = day.first[old]
        if before == item:
            day.first[old] = day.after[item]
        else:
            while day.after[before] != item:
                before = day.after[before]
            day.after[before] = day.after[item]
    if shift >= 0:
        before, following = NONE, day.first[shift]
        while following != NONE and precedes(day, following, item):
            before, following = following, day.after[following]
        day.after[item] = following
        if before == NONE:
            day.first[shift] = item
        else:
            day.after[before] = item


@inner
def worth(day: Day, task: int, shift: int) -> float:
    """What it is worth that a shift has a task: at home a switch, or a little less if far off."""
    if shift == day.home[task]:
        ahead: int = min(day.start[task] - day.now, _FAR_OFF)
        return 1.0 - _CALM * ahead / _FAR_OFF
    return _CALM / 4 if shift == day.planned[task] else 0.0


@inner
def open_cost(day: Day, task: int) -> float:
    minutes: int = min(day.end[task] - day.start[task], _FAR_OFF)
    return OPEN_MINUTE * minutes if day.weight[task] > 0 else 0.0


@shared
def keep_if_best(day: Day) -> bool:
    """Score the timetable being tried, which must be sound, and keep it if it beats the best."""
    left_open = switches = 0
    for item in range(day.items):
        left_open += day.weight[item] * (day.free[item] & (day.on[item] == OPEN))
        switches += (day.home[item] != OPEN) & (day.on[item] != day.home[item])
    day.work += day.items // 16
    worse = left_open - day.best_open + day.switch_price * (switches - day.best_switches)
    if switches > day.most_switches or worse > 0 or (worse == 0 and switches > day.best_switches):
        return False
    unrest = 0.0
    for task in range(day.tasks):
        shift = day.on[task]
        if day.free[task] and (shift == OPEN or shift != day.home[task]):
            if day.home[task] >= 0:
                unrest += worth(day, task, day.home[task]) - 1.0
            unrest += open_cost(day, task) if shift == OPEN else -worth(day, task, shift)
    if worse == 0 and switches == day.best_switches and unrest >= day.best_unrest:
        return False
    day.best_open, day.best_switches, day.best_unrest = left_open, switches, unrest
    for item in range(day.items):
        day.best[item] = day.on[item]
    return True


@inner
def adopt(day: Day, shifts: Array) -> None:
    """Make the timetable being tried the one in `shifts`, which is by item."""
    day.work += day.items // 16
    for item in range(day.items):
        if day.on[item] != shifts[item]:
            move(day, item, max(shifts[item], OPEN))
