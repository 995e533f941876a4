"""The paper's search: every repair with no eviction, then with one, then two, depth first.

A node with an unsound shift branches on which member of a smallest conflict leaves. Otherwise it
branches on where a waiting task goes, and last on which spare break makes up for a lost one. An
item that has moved, or whose branch has failed, is locked, so no timetable is visited twice.

Run on the whole input it is exact. Run on one open task of the best timetable, it finds a chain of
moves that covers that task.
"""

from __future__ import annotations

from airside.solver.block import Array, Block, flags, ints, small_ints
from airside.solver.jit import inner, kernel, shared
from airside.solver.repair.kernels.day import (
    ITEMS,
    NONE,
    OPEN,
    SHIFTS,
    Day,
    adopt,
    keep_if_best,
    move,
)
from airside.solver.repair.kernels.load import CHANGED
from airside.solver.repair.kernels.rules import clash, fits, list_options

FRAMES = 2 * ITEMS
CHOICES = 2**22
EVICT, PLACE, SPARE = range(3)


class Levels(Block):
    level: int  # evictions allowed
    evictions: int
    left_open: int
    most_open: int  # a repair is of interest if it leaves at most this
    enough: int  # and ends the search if it leaves only this
    lost_breaks: int
    chain: int  # the task being covered, or NONE for the whole input
    looks_ahead: int  # whether to skip shifts that have too many tasks in the way
    cut: int  # whether `level` stopped any branch
    overflowed: int  # whether a full table did
    depth: int
    waiting: int
    suspects: int  # how many of the day's unsound shifts are still to be mended
    unsure: int  # the shift that changed last, if it may be unsound
    fresh: int  # the current node is yet to be expanded
    cursor: int  # the next task for which to seek a chain
    gives_up_at: int

    locked: Array = flags(ITEMS)
    queue: Array = small_ints(ITEMS)
    choices: Array = small_ints(CHOICES)
    ranks: Array = ints(SHIFTS)

    # By frame.
    step: Array = flags(FRAMES)
    subject: Array = small_ints(FRAMES)  # the shift to mend, or the task to place
    begin: Array = small_ints(FRAMES + 1)
    tried: Array = small_ints(FRAMES)  # how many of its choices
    suspects_then: Array = small_ints(FRAMES)


@kernel
def begin_level(day: Day, levels: Levels, level: int) -> None:
    """Start on all repairs that beat the best with `level` evictions from where tasks were."""
    _begin(day, levels, level)
    levels.looks_ahead = False


@kernel
def prove_quickly(day: Day, levels: Levels, until: int) -> bool:
    """Where the best leaves nothing open, try to show that no repair makes fewer switches."""
    while day.best_switches > day.displaced:
        switches = day.best_switches
        _begin(day, levels, switches - 1 - day.displaced)
        if not _search(day, levels, until) or levels.overflowed:
            return False
        if day.best_switches == switches:
            break
    adopt(day, day.best)
    for task in range(day.tasks):
        if day.on[task] != day.home[task] and day.home[task] >= 0:
            _switch_a_later_task(day, task)
    return True


@inner
def _switch_a_later_task(day: Day, task: int) -> None:
    """Hand a task back to its home, if a later one can go from there into a gap instead."""
    home, away = day.home[task], day.on[task]
    move(day, task, home)
    other = day.after[task]
    while other != NONE:
        if day.free[other] and day.home[other] == home:
            move(day, other, OPEN)
            if fits(day, home) and put_in_a_gap(day, other) and keep_if_best(day):
                return
            move(day, other, home)
        other = day.after[other]
    move(day, task, away)


@inner
def put_in_a_gap(day: Day, task: int) -> bool:
    """Give an open task to the first shift, other than its home, that has room."""
    if list_options(day, task):
        for index in range(day.options_from[task], day.options_to[task]):
            move(day, task, day.options[index])
            if fits(day, day.options[index]):
                return True
        move(day, task, OPEN)
    return False


@inner
def _begin(day: Day, levels: Levels, level: int) -> None:
    _clear(day, levels, level, NONE)
    for item in range(day.items):
        if day.on[item] != day.home[item]:
            move(day, item, max(day.home[item], OPEN))
    switches = level
    for displaced in (False, True):
        for task in range(day.tasks):
            if day.free[task] and day.on[task] == OPEN and (day.home[task] != OPEN) == displaced:
                levels.queue[levels.waiting] = task
                levels.waiting += 1
                switches += displaced
    levels.suspects, levels.enough = day.suspects, 0
    levels.most_open = day.best_open - (switches >= day.best_switches)


@kernel
def search_level(day: Day, levels: Levels, until: int) -> bool:
    """Search until `day.work` reaches `until`. Return whether the level is over."""
    return _search(day, levels, until)


@kernel
def seek_chains(day: Day, levels: Levels, level: int, patience: int, until: int) -> bool:
    """Seek a chain of `level` evictions for each open task, with `patience` work for each.

    Set `levels.cursor` to 0 and `levels.chain` to NONE first. Return whether all were tried.
    """
    while day.work < until:
        if levels.chain == NONE:
            task = _next_open_task(day, levels)
            if task == NONE:
                return True
            adopt(day, day.best)
            _clear(day, levels, level, task)
            levels.queue[0], levels.waiting = task, 1
            # A task that goes back to its home takes back a switch.
            switches = max(level - (day.home[task] >= 0), 0)
            levels.most_open = day.weight[task] - 1 - day.switch_price * switches
            levels.enough = 0 if day.switch_price else levels.most_open
            levels.gives_up_at = day.work + patience
        if _search(day, levels, min(until, levels.gives_up_at)) or day.work >= levels.gives_up_at:
            levels.chain = NONE
    return False


@inner
def _next_open_task(day: Day, levels: Levels) -> int:
    """Those that the input changed or opened come first: earlier searches have had the rest."""
    for cursor in range(levels.cursor, 2 * day.tasks):
        old = cursor >= day.tasks
        task = cursor - old * day.tasks
        if day.best[task] != OPEN or not day.free[task]:
            continue
        if old == (day.home[task] == OPEN and not day.marks[task] & CHANGED):
            levels.cursor = cursor + 1
            return task
    return NONE


@inner
def _clear(day: Day, levels: Levels, level: int, chain: int) -> None:
    levels.level, levels.chain, levels.fresh, levels.unsure = level, chain, True, NONE
    levels.evictions = levels.left_open = levels.lost_breaks = levels.cut = levels.overflowed = 0
    levels.depth = levels.waiting = levels.suspects = 0
    levels.looks_ahead = True
    for item in range(day.items):
        levels.locked[item] = False


@shared
def _search(day: Day, levels: Levels, until: int) -> bool:
    while day.work < until:
        day.work += 3
        if levels.fresh:
            levels.fresh = False
            if _expand(day, levels) and keep_if_best(day):
                if levels.left_open <= levels.enough:
                    return True
                levels.most_open = levels.left_open - 1
        if levels.depth == 0:
            return True
        _next_choice(day, levels)
    return False


@inner
def _expand(day: Day, levels: Levels) -> bool:
    """Push the frame that branches on this node. Return true if the node is a repair instead."""
    if levels.left_open > levels.most_open:
        return False
    frame, shift = levels.depth, levels.unsure
    begin = end = levels.begin[frame]
    if begin + day.items + day.shifts >= CHOICES:
        levels.overflowed = True
        return False
    while shift == NONE or fits(day, shift):
        if levels.suspects == 0:
            shift = NONE
            break
        levels.suspects -= 1
        shift = day.suspect[levels.suspects]
    if shift != NONE:
        if levels.evictions == levels.level:
            levels.cut = True
            return False
        levels.step[frame], levels.subject[frame] = EVICT, shift
        end = find_conflict(day, shift, levels.locked, levels.choices, begin)
    elif levels.waiting > 0:
        task = levels.queue[levels.waiting - 1]
        if not list_options(day, task):
            levels.overflowed = True
            return False
        levels.waiting -= 1
        levels.locked[task] = True
        levels.step[frame], levels.subject[frame] = PLACE, task
        end = _rank_shifts(day, levels, task, begin)
    elif levels.lost_breaks > 0:
        levels.step[frame] = SPARE
        day.work += (day.items - day.tasks) // 8
        for item in range(day.tasks, day.items):
            if day.free[item] and day.on[item] == OPEN and not levels.locked[item]:
                levels.choices[end] = item
                end += 1
    else:
        return True
    levels.tried[frame], levels.begin[frame + 1] = 0, end
    levels.suspects_then[frame] = levels.suspects
    levels.depth += 1
    return False


@inner
def find_conflict(day: Day, shift: int, locked: Array, found: Array, begin: int) -> int:
    """List, from `begin`, items of an unsound shift of which one must leave. Return the end.

    Each is needed for the conflict. The latest task comes first, and breaks come last.
    """
    end, task = begin, day.first[shift]
    for item in range(day.breaks_from[shift], day.breaks_from[shift + 1]):
        if day.free[item] and day.on[item] == shift and not locked[item]:
            found[end] = item
            end += 1
    while task != NONE:
        if day.free[task] and not locked[task]:
            found[end] = task
            end += 1
        task = day.after[task]
    for index in range((end - begin) // 2):
        low, high = begin + index, end - 1 - index
        found[low], found[high] = found[high], found[low]
    needed = begin
    for index in range(begin, end):
        item = found[index]
        move(day, item, OPEN)
        if fits(day, shift):
            move(day, item, shift)
            found[index], found[needed] = found[needed], item
            needed += 1
    for index in range(needed, end):
        move(day, found[index], shift)
    return needed


@inner
def _rank_shifts(day: Day, levels: Levels, task: int, begin: int) -> int:
    """List where a task may go, by the number of tasks in its way. Being open comes last."""
    count, home = 0, day.home[task]
    may_return = levels.chain != NONE and home >= 0
    for index in range(day.options_from[task], day.options_to[task] + may_return):
        shift = day.options[index] if index < day.options_to[task] else home
        in_the_way, other = 0, day.first[shift]
        while other != NONE and day.start[other] < day.end[task] + day.rules.longest_walk:
            if day.end[other] + day.rules.longest_walk > day.start[task] and clash(
                day, task, other
            ):
                in_the_way += ITEMS if levels.locked[other] else 1
            other = day.after[other]
        day.work += 3
        if in_the_way >= ITEMS:
            continue
        if levels.looks_ahead and levels.evictions + in_the_way > levels.level:
            continue
        rank = 3 * in_the_way + (0 if shift == home else 1 if shift == day.planned[task] else 2)
        slot = count
        while slot > 0 and levels.ranks[slot - 1] > rank:
            levels.ranks[slot] = levels.ranks[slot - 1]
            levels.choices[begin + slot] = levels.choices[begin + slot - 1]
            slot -= 1
        levels.ranks[slot], levels.choices[begin + slot] = rank, shift
        day.work += (count - slot) // 8
        count += 1
    levels.choices[begin + count] = OPEN
    return begin + count + 1


@inner
def _next_choice(day: Day, levels: Levels) -> None:
    """Undo the top frame's last choice and make its next, or pop it."""
    frame = levels.depth - 1
    step, subject, begin = levels.step[frame], levels.subject[frame], levels.begin[frame]
    index = begin + levels.tried[frame]
    if index > begin:
        _choose(day, levels, step, subject, levels.choices[index - 1], -1)
    levels.suspects = levels.suspects_then[frame]
    if index < levels.begin[frame + 1]:
        levels.tried[frame] += 1
        levels.fresh = True
        _choose(day, levels, step, subject, levels.choices[index], 1)
        return
    levels.depth -= 1
    if step == PLACE:
        levels.locked[subject] = False
        levels.queue[levels.waiting] = subject
        levels.waiting += 1
    else:
        for earlier in range(begin, index):
            levels.locked[levels.choices[earlier]] = False


@inner
def _choose(day: Day, levels: Levels, step: int, subject: int, choice: int, sign: int) -> None:
    """Make a choice, or with a `sign` of -1 take it back."""
    item, shift = choice, subject
    if step == PLACE:
        item, shift = subject, choice
        levels.left_open += sign * day.weight[item] * (shift == OPEN)
    elif step == SPARE:
        shift = day.owner[item]
        levels.lost_breaks -= sign
    else:
        levels.evictions += sign
        if item >= day.tasks:
            levels.lost_breaks += sign
        else:
            levels.queue[levels.waiting] = item
            levels.waiting += sign
    move(day, item, shift if (step == EVICT) == (sign < 0) else OPEN)
    levels.locked[item], levels.unsure = True, shift
