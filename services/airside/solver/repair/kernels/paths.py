"""The most valuable set of items that one shift could have, at given prices.

This is a longest path through the tasks in order of time. A label is a path so far, with the set of
breaks that it has placed. Once a label's person could be anywhere, only the best for each set of
breaks is kept, so few labels are alive at a time.

It may overrate a shift, never underrate it: it checks only neighbouring tasks, knows no rule on
whole rows, and gives no time to breaks after the first few. Bounds stay true, and `fits` judges
every repair.
"""

from __future__ import annotations

from airside.solver.block import Array, Block, flags, ints, reals, small_ints
from airside.solver.jit import inner
from airside.solver.repair.kernels.day import FAR, NONE, TASKS, Day
from airside.solver.repair.kernels.rules import begin_shift, is_excused, spare_minutes
from airside.solver.rules.row import is_plain

TIMED_BREAKS = 4
LABELS = 2**22  # a task makes at most 168: one for each set of breaks and order of the others


class Paths(Block):
    tasks: int
    breaks: int
    labels: int
    alive: int

    # What may be picked: tasks in order of time, and breaks by the start of their window.
    task: Array = small_ints(TASKS)
    task_value: Array = reals(TASKS)
    task_forced: Array = flags(TASKS)
    break_: Array = small_ints(TIMED_BREAKS)
    break_value: Array = reals(TIMED_BREAKS)
    breaks_forced: int  # a mask

    # By label.
    value: Array = reals(LABELS)
    mask: Array = small_ints(LABELS)
    parent: Array = small_ints(LABELS)
    item: Array = small_ints(LABELS)
    last_task: Array = small_ints(LABELS)  # NONE if it is too long ago to matter
    ready: Array = ints(LABELS)  # the end of its last item
    sets_off: Array = ints(LABELS)  # the end of its last task, plus the breaks since
    anywhere: Array = ints(LABELS)  # when any task could follow

    pending: Array = small_ints(LABELS)  # the labels that are alive and not yet `anywhere`
    best_label: Array = small_ints(2**TIMED_BREAKS)  # by mask, the best of the others
    source: Array = small_ints(2**TIMED_BREAKS)


@inner
def best_path(day: Day, paths: Paths, shift: int) -> int:
    """Return the last label of the best path, or NONE if the forced items do not fit together."""
    begin_shift(day, shift)
    masks, plain = 1 << paths.breaks, is_plain(day.rules)
    for mask in range(masks):
        paths.best_label[mask] = NONE
    paths.labels, paths.alive, paths.best_label[0] = 1, 0, 0
    paths.value[0], paths.mask[0], paths.item[0] = 0.0, 0, NONE
    index = opened = 0
    while True:
        time = day.start[paths.task[index]] if index < paths.tasks else FAR
        is_break = opened < paths.breaks and day.start[paths.break_[opened]] <= time
        item = paths.break_[opened] if is_break else paths.task[index]
        _keep_best_labels(paths, day.start[item] if is_break else time)
        first = paths.labels
        if is_break:
            end = day.start[item] + day.minutes[item]
            for mask in range(masks):
                label = paths.best_label[mask]
                if label != NONE and not mask >> opened & 1:
                    _extend(paths, label, item, 1 << opened, paths.break_value[opened], end)
                    paths.last_task[paths.labels - 1] = NONE
            opened += 1
        elif index < paths.tasks:
            _add_task(day, paths, shift, index, plain)
            index += 1
        else:
            break
        _add_breaks(day, paths, first)
    day.work += 4 + 2 * paths.labels
    best = NONE
    for mask in range(masks):
        label = paths.best_label[mask]
        complete = label != NONE and mask & paths.breaks_forced == paths.breaks_forced
        if complete and (best == NONE or paths.value[label] > paths.value[best]):
            best = label
    return best


@inner
def _keep_best_labels(paths: Paths, time: int) -> None:
    kept = 0
    for index in range(paths.alive):
        label = paths.pending[index]
        rival = paths.best_label[paths.mask[label]]
        if rival == NONE or paths.value[label] > paths.value[rival]:
            if paths.anywhere[label] <= time:
                paths.best_label[paths.mask[label]] = label
            else:
                paths.pending[kept] = label
                kept += 1
    paths.alive = kept


@inner
def _add_task(day: Day, paths: Paths, shift: int, index: int, plain: bool) -> None:
    task, masks = paths.task[index], 1 << paths.breaks
    start, end = day.start[task], day.end[task]
    for mask in range(masks):
        paths.source[mask] = paths.best_label[mask]
    day.work += paths.alive // 2
    for position in range(paths.alive):
        label = paths.pending[position]
        if plain and paths.ready[label] > start:
            continue
        rival, last = paths.source[paths.mask[label]], paths.last_task[label]
        if last == NONE or (rival != NONE and paths.value[label] <= paths.value[rival]):
            continue
        resting = paths.sets_off[label] - day.end[last]
        if resting > 0 and paths.ready[label] > start:
            continue
        is_short = spare_minutes(day, last, task, resting) < 0
        if is_short and (plain or not is_excused(day, shift, last, task)):
            continue
        paths.source[paths.mask[label]] = label
    if paths.task_forced[index]:
        paths.alive = 0
        for mask in range(masks):
            paths.best_label[mask] = NONE
    overdue = 0
    for bit in range(paths.breaks):
        item = paths.break_[bit]
        overdue |= (end + day.minutes[item] > day.end[item]) << bit
    overdue &= paths.breaks_forced
    for mask in range(masks):
        if paths.source[mask] != NONE and mask & overdue == overdue:
            label = _extend(paths, paths.source[mask], task, 0, paths.task_value[index], end)
            paths.last_task[label], paths.sets_off[label] = task, end
            paths.anywhere[label] = end + day.rules.longest_walk


@inner
def _add_breaks(day: Day, paths: Paths, label: int) -> None:
    """Follow each label from this one on with the breaks that open before it is `anywhere`."""
    while label < paths.labels:
        for bit in range(paths.breaks):
            item, mask = paths.break_[bit], paths.mask[label]
            if day.start[item] >= paths.anywhere[label]:
                break
            end = max(paths.ready[label], day.start[item]) + day.minutes[item]
            if mask >> bit & 1 or end > day.end[item]:
                continue
            rival, value = paths.best_label[mask | 1 << bit], paths.break_value[bit]
            if rival != NONE and paths.value[label] + value <= paths.value[rival]:
                continue
            child = _extend(paths, label, item, 1 << bit, value, end)
            paths.last_task[child] = paths.last_task[label]
            if paths.last_task[label] != NONE:
                paths.sets_off[child] = paths.sets_off[label] + day.minutes[item]
                paths.anywhere[child] = max(end, paths.sets_off[child] + day.rules.longest_walk)
        label += 1


@inner
def _extend(paths: Paths, parent: int, item: int, bit: int, value: float, end: int) -> int:
    label = paths.labels
    paths.parent[label], paths.item[label] = parent, item
    paths.mask[label], paths.value[label] = paths.mask[parent] | bit, paths.value[parent] + value
    paths.ready[label] = paths.anywhere[label] = end
    paths.pending[paths.alive] = label
    paths.labels, paths.alive = label + 1, paths.alive + 1
    return label
