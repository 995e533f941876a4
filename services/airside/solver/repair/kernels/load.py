"""Lays an input's changes over the kept tables, and makes the timetable sound again."""

from __future__ import annotations

from airside.solver.block import Array
from airside.solver.jit import inner, kernel
from airside.solver.repair.kernels.day import (
    FAR,
    GONE,
    NONE,
    OPEN,
    Day,
    adopt,
    keep_if_best,
    move,
)
from airside.solver.repair.kernels.rules import begin_shift, fits, is_on_duty, is_qualified
from airside.solver.rules.layout import FIXED, MANDATORY, OPTIONAL
from airside.solver.rules.row import HOURS, SKILL, is_waived, load_rules

# A task's line: slot, start, end, place, kind, weight, shift, planned shift, marks.
TASK_COLUMNS = 9
PINNED, REPORTED, RELEASED = 1, 2, 4
CHANGED, MOVED = 8, 16  # marks that loading adds: the input changed the task, or its times
# A shift's line: slot, start, end, kind, number of breaks, and `layout.break_line` of each.
SHIFT_COLUMNS, BREAK_COLUMNS = 5, 5
# A waiver's line: shift, rule, task, task. Those of one shift are together.
WAIVER_COLUMNS = 4


@kernel
def load(
    day: Day,
    tasks: Array,
    new_tasks: Array,
    shifts: Array,
    new_shifts: Array,
    waivers: Array,
    rules: Array,
    qualified: Array,
    now: int,
    notice: int,
) -> None:
    """Set up the timetable as the input leaves it. New lines replace those with their slot."""
    day.now, day.shift_kinds = now, qualified.shape[1]
    day.tasks, day.shifts = len(tasks), len(shifts)
    load_rules(day.rules, rules)
    for kind in range(len(qualified)):
        for other in range(day.shift_kinds):
            day.qualified[kind * day.shift_kinds + other] = qualified[kind, other]
    for index in range(len(new_tasks)):
        day.tasks = max(day.tasks, new_tasks[index, 0] + 1)
    for index in range(len(new_shifts)):
        day.shifts = max(day.shifts, new_shifts[index, 0] + 1)

    for shift in range(day.shifts):
        day.suspect[shift] = NONE  # for now, the shift's new line
    for index in range(len(new_shifts)):
        day.suspect[new_shifts[index, 0]] = index
    day.items, day.spare_breaks = day.tasks, 0
    for shift in range(day.shifts):
        index = day.suspect[shift]
        day.touched[shift] = index != NONE
        _load_shift(day, shifts[shift] if index == NONE else new_shifts[index])
    day.breaks_from[day.shifts] = day.items
    if day.spare_breaks == 0:
        for item in range(day.tasks, day.items):
            day.free[item] = False

    for index in range(len(waivers)):
        shift = waivers[index, 0]
        if day.waivers_to[shift] == 0:
            day.waivers_from[shift] = index
        day.waivers_to[shift] = index + 1
        for column in range(3):
            day.rules.waivers[index, column] = waivers[index, column + 1]

    _load_tasks(day, tasks, 0)
    _load_tasks(day, new_tasks, CHANGED)
    for index in range(len(new_tasks)):
        task = new_tasks[index, 0]
        if (
            task >= len(tasks)
            or tasks[task, 1] != day.start[task]
            or tasks[task, 2] != day.end[task]
        ):
            day.marks[task] |= MOVED
    _link_tasks(day, notice)
    day.options_used = day.switch_price = 0


@inner
def _load_shift(day: Day, line: Array) -> None:
    shift = line[0]
    day.opens[shift], day.closes[shift], day.shift_kind[shift] = line[1], line[2], line[3]
    day.first[shift] = day.last_started[shift] = NONE
    day.waivers_from[shift] = day.waivers_to[shift] = 0
    day.tied_until[shift] = -FAR
    day.breaks_from[shift] = day.items
    for column in range(SHIFT_COLUMNS, SHIFT_COLUMNS + line[4] * BREAK_COLUMNS, BREAK_COLUMNS):
        item, minutes, start, role = day.items, line[column], line[column + 3], line[column + 4]
        day.items += 1
        if start < day.now or role == FIXED:
            role, earliest, latest = FIXED, start, start + minutes
        else:
            earliest, latest = max(line[column + 1], day.now), line[column + 2]
        day.start[item], day.end[item], day.minutes[item] = earliest, latest, minutes
        day.owner[item], day.was_at[item], day.weight[item] = shift, start, 0
        day.home[item] = day.on[item] = shift if start < FAR or role == MANDATORY else OPEN
        day.free[item] = role == OPTIONAL and earliest + minutes <= latest
        day.spare_breaks += day.free[item] and start == FAR


@inner
def _load_tasks(day: Day, lines: Array, mark: int) -> None:
    for index in range(len(lines)):
        task = lines[index, 0]
        day.start[task], day.end[task] = lines[index, 1], lines[index, 2]
        day.place[task], day.kind[task] = lines[index, 3], lines[index, 4]
        day.weight[task], day.home[task] = lines[index, 5], lines[index, 6]
        day.planned[task], day.marks[task] = lines[index, 7], lines[index, 8] | mark


@inner
def _link_tasks(day: Day, notice: int) -> None:
    """Slots are nearly in order of time, so going backwards makes most insertions immediate."""
    day.pinned_weight, day.heaviest, day.displaced = 0, 1, 0
    for task in range(day.tasks - 1, -1, -1):
        home, marks, start = day.home[task], day.marks[task], day.start[task]
        free = start >= day.now and not marks & (PINNED | REPORTED)
        if home >= 0 and free and (marks & CHANGED or day.touched[home]):
            begin_shift(day, home)
            in_hours = is_on_duty(day, home, task) or is_waived(day.rules, HOURS, task, task)
            skilled = is_qualified(day, home, task) or is_waived(day.rules, SKILL, task, task)
            if not (in_hours and skilled):
                home = day.home[task] = GONE
        day.on[task], day.options_from[task] = OPEN, NONE
        if home >= 0:
            free = free and (start >= day.now + notice or marks & RELEASED != 0)
            move(day, task, home)
            day.touched[home] |= marks & CHANGED != 0
            if not free:
                day.tied_until[home] = max(day.tied_until[home], day.end[task])
            if start < day.now or marks & REPORTED:
                last = day.last_started[home]
                if last == NONE or (start, day.end[task]) > (day.start[last], day.end[last]):
                    day.last_started[home] = task
        elif not free:
            day.home[task] = OPEN
            day.pinned_weight += day.weight[task] * (start >= day.now)
        day.free[task] = free
        day.displaced += day.home[task] == GONE
        day.heaviest = max(day.heaviest, day.weight[task] * free)


@kernel
def make_sound(day: Day, horizon: int, chosen_switches: int) -> int:
    """Open the tasks that no longer fit, those that the input changed first, and set the limits.

    Return a shift that is unsound even without its free tasks, or NONE.
    """
    day.suspects = 0
    for shift in range(day.shifts):
        if day.touched[shift] and not fits(day, shift):
            day.suspect[day.suspects] = shift
            day.suspects += 1
            if not _thin_out(day, shift):
                return shift
    day.most_switches, day.best_open = day.items, 2**62
    keep_if_best(day)
    day.most_switches = min(day.best_switches + chosen_switches, day.items)
    if horizon < FAR or chosen_switches == 0:
        for item in range(day.items):
            shift = day.on[item]
            if shift < 0 or not day.free[item]:
                continue
            if chosen_switches == 0 or day.start[item] > horizon:
                day.free[item] = False
                if item < day.tasks:
                    day.tied_until[shift] = max(day.tied_until[shift], day.end[item])
    return NONE


@kernel
def take_as_best(day: Day) -> None:
    """Score the timetable in `day.best` afresh, after a change to it or to what is free."""
    adopt(day, day.best)
    day.best_open = 2**62
    keep_if_best(day)


@inner
def _thin_out(day: Day, shift: int) -> bool:
    count, task = 0, day.first[shift]
    while task != NONE:
        following = day.after[task]
        if day.free[task]:
            day.best[count] = task  # there is no best yet, so it serves as a list
            count += 1
            move(day, task, OPEN)
        task = following
    if not fits(day, shift):
        return False
    for changed in (0, CHANGED):
        for index in range(count):
            task = day.best[index]
            if day.marks[task] & CHANGED == changed:
                move(day, task, shift)
                if not fits(day, shift):
                    move(day, task, OPEN)
    return True
