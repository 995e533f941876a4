"""A timetable as tables of numbers, which are kept between inputs."""

from __future__ import annotations

from collections.abc import Mapping, Set
from typing import NamedTuple

import numpy as np

from airside.domain.nouns import Shift, Task
from airside.domain.timetable import Edit, Timetable, in_order
from airside.solver.block import Array
from airside.solver.numbering import Qualifications, Slots, require_capacity
from airside.solver.repair.kernels import day as layout
from airside.solver.repair.kernels import load
from airside.solver.repair.kernels.day import FAR, GONE, OPEN, Day
from airside.solver.repair.request import Request
from airside.solver.rules.layout import RuleTable, break_line, waiver_lines
from airside.solver.rules.row import BREAKS, WAIVERS

_SHIFT_WIDTH = load.SHIFT_COLUMNS + BREAKS * load.BREAK_COLUMNS
_NO_TASKS = np.zeros((0, load.TASK_COLUMNS), np.int64)
_NO_SHIFTS = np.zeros((0, _SHIFT_WIDTH), np.int64)
_NO_WAIVERS = np.zeros((0, load.WAIVER_COLUMNS), np.int64)


class Changes(NamedTuple):
    """The lines in which a draft differs from the tables."""

    tasks: Array
    shifts: Array
    waivers: Array


class Tables:
    def __init__(self, timetable: Timetable) -> None:
        self._rules = RuleTable(timetable)
        self._kinds = Qualifications(layout.KIND_PAIRS)
        self._waived: dict[str, Shift] = {}
        self._tasks, self._shifts, self._waivers = _NO_TASKS, _NO_SHIFTS, _NO_WAIVERS
        self.tasks, self.shifts = Slots[str](layout.TASKS), Slots[str](layout.SHIFTS)
        tasks = {task.id: task for task in sorted(timetable.tasks.values(), key=in_order)}
        self.apply(Edit(timetable.now, tasks=dict(tasks), shifts=dict(timetable.shifts)))
        self._kinds.table()  # so that the first repair does not wait for it

    def is_crowded(self) -> bool:
        """Whether the slots of what has gone might soon leave no room for more."""
        return 3 * len(self._tasks) > 2 * layout.TASKS or 3 * len(self._shifts) > 2 * layout.SHIFTS

    def apply(self, edit: Edit) -> None:
        changes = self._changes(edit.tasks, edit.shifts, frozenset(), frozenset())
        self._tasks = _written(self._tasks, changes.tasks, len(self.tasks))
        self._shifts = _written(self._shifts, changes.shifts, len(self.shifts))
        self._waived, self._waivers = self._waived_with(edit.shifts), changes.waivers

    def propose(self, draft: Timetable, request: Request) -> Changes:
        """Number what is new in a draft. `withdraw` forgets those numbers again."""
        edit = draft.edit()
        tasks, shifts = edit.tasks, edit.shifts
        for key in request.released:
            if key not in tasks and key in draft.tasks:
                tasks[key] = draft.tasks[key]
        for key in request.fixed_breaks:
            if shift := draft.shift_of_break(key):
                shifts[shift.id] = shift
        return self._changes(tasks, shifts, request.released, request.fixed_breaks)

    def withdraw(self) -> None:
        self.tasks.cut(len(self._tasks))
        self.shifts.cut(len(self._shifts))

    def load(self, day: Day, changes: Changes, now: int, notice: int) -> None:
        load.load(
            day,
            self._tasks,
            changes.tasks,
            self._shifts,
            changes.shifts,
            changes.waivers,
            self._rules.numbers,
            self._kinds.table(),
            now,
            notice,
        )

    def _changes(
        self,
        tasks: Mapping[str, Task | None],
        shifts: Mapping[str, Shift | None],
        released: Set[str],
        fixed: Set[str],
    ) -> Changes:
        known = len(self.tasks)
        self.tasks.add(tasks)
        task_lines, shift_lines, waivers = _NO_TASKS, _NO_SHIFTS, self._waivers
        if shifts:
            self.shifts.add(shifts)
            lines = [self._shift_line(key, shift, fixed) for key, shift in shifts.items()]
            shift_lines = np.array(lines, np.int64)
        if tasks:
            rows = [self._task_line(key, task, key in released) for key, task in tasks.items()]
            task_lines = np.array(rows, np.int64)
        if shifts or (self._waived and len(self.tasks) > known):
            waivers = self._waiver_lines(self._waived_with(shifts))
        require_capacity(len(waivers), WAIVERS)
        return Changes(task_lines, shift_lines, waivers)

    def _task_line(self, key: str, task: Task | None, released: bool) -> tuple[int, ...]:
        if task is None:
            return self.tasks.of[key], -FAR, -FAR, 0, 0, 0, OPEN, OPEN, load.PINNED
        shifts = self.shifts.of
        return (
            self.tasks.of[key],
            task.start,
            task.end,
            self._rules.place(task.location),
            self._kinds.needs.slot(task.skills),
            task.weight,
            OPEN if task.shift is None else shifts.get(task.shift, GONE),
            OPEN if task.planned is None else shifts.get(task.planned, OPEN),
            load.PINNED * task.pinned
            | load.REPORTED * (task.reported is not None)
            | load.RELEASED * released,
        )

    def _shift_line(self, key: str, shift: Shift | None, fixed: Set[str]) -> list[int]:
        line = [self.shifts.of[key], FAR, -FAR, 0, 0]
        if shift is not None:
            kind = self._kinds.skills.slot(shift.skills)
            line[1:] = shift.start, shift.end, kind, len(shift.breaks)
            for break_ in shift.breaks:
                line += break_line(shift, break_, break_.id in fixed)
        return line + [0] * (_SHIFT_WIDTH - len(line))

    def _waived_with(self, shifts: Mapping[str, Shift | None]) -> dict[str, Shift]:
        if not shifts:
            return self._waived
        kept = {key: shift for key, shift in self._waived.items() if key not in shifts}
        return kept | {key: shift for key, shift in shifts.items() if shift and shift.waived}

    def _waiver_lines(self, waived: Mapping[str, Shift]) -> Array:
        lines = [
            (self.shifts.of[key], *line)
            for key, shift in waived.items()
            for line in waiver_lines(shift, self.tasks.of)
        ]
        return np.array(lines, np.int64) if lines else _NO_WAIVERS


def _written(table: Array, lines: Array, count: int) -> Array:
    if count > len(table):
        table = np.concatenate([table, np.zeros((count - len(table), table.shape[1]), np.int64)])
    if len(lines):
        table[lines[:, 0]] = lines
    return table
