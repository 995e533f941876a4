"""A timetable as tables of numbers, which are kept between inputs."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Mapping, Set
from typing import NamedTuple

import numpy as np

from airside.domain.errors import Failed
from airside.domain.nouns import Shift, Task
from airside.domain.timetable import Edit, Timetable, in_order
from airside.solver.record import Array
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


class Slots:
    """Numbers ids in the order in which they are first seen."""

    def __init__(self, ids: Iterable[str] = ()) -> None:
        self.ids = list(ids)
        self.of = {key: slot for slot, key in enumerate(self.ids)}

    def add(self, keys: Iterable[str]) -> None:
        for key in keys:
            if key not in self.of:
                self.of[key] = len(self.ids)
                self.ids.append(key)

    def cut(self, count: int) -> None:
        while len(self.ids) > count:
            del self.of[self.ids.pop()]


class Changes(NamedTuple):
    """The lines in which a draft differs from the tables."""

    tasks: Array
    shifts: Array
    waivers: Array


class Tables:
    def __init__(self, timetable: Timetable) -> None:
        self._rules = RuleTable(timetable)
        self._needs: dict[frozenset[str], int] = {frozenset(): 0}
        self._skills: dict[frozenset[str], int] = {frozenset(): 0}
        self._qualified = np.ones((1, 1), np.uint8)
        self._waived: dict[str, Shift] = {}
        self._tasks, self._shifts, self._waivers = _NO_TASKS, _NO_SHIFTS, _NO_WAIVERS
        self.tasks, self.shifts = Slots(), Slots()
        tasks = {task.id: task for task in sorted(timetable.tasks.values(), key=in_order)}
        self.apply(Edit(timetable.now, tasks=dict(tasks), shifts=dict(timetable.shifts)))

    def copy(self) -> Tables:
        other = copy.copy(self)
        other.tasks, other.shifts = Slots(self.tasks.ids), Slots(self.shifts.ids)
        other._tasks, other._shifts = self._tasks.copy(), self._shifts.copy()
        other._needs, other._skills = dict(self._needs), dict(self._skills)
        other._rules = self._rules.copy()
        return other

    def is_crowded(self) -> bool:
        """Whether the slots of what has gone might soon leave no room for more."""
        return 3 * len(self._tasks) > 2 * layout.TASKS or 3 * len(self._shifts) > 2 * layout.SHIFTS

    def apply(self, edit: Edit) -> None:
        changes = self._changes(edit.tasks, edit.shifts, frozenset(), frozenset())
        self._tasks = _written(self._tasks, changes.tasks, len(self.tasks.ids))
        self._shifts = _written(self._shifts, changes.shifts, len(self.shifts.ids))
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
            self._qualified,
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
        known = len(self.tasks.ids)
        self.tasks.add(tasks)
        task_lines, shift_lines, waivers = _NO_TASKS, _NO_SHIFTS, self._waivers
        if shifts:
            self.shifts.add(shifts)
            lines = [self._shift_line(key, shift, fixed) for key, shift in shifts.items()]
            shift_lines = np.array(lines, np.int64)
        if tasks:
            rows = [self._task_line(key, task, key in released) for key, task in tasks.items()]
            task_lines = np.array(rows, np.int64)
        if shifts or (self._waived and len(self.tasks.ids) > known):
            waivers = self._waiver_lines(self._waived_with(shifts))
        if (
            len(self.tasks.ids) > layout.TASKS
            or len(self.shifts.ids) > layout.SHIFTS
            or len(waivers) > WAIVERS
            or len(self._needs) * len(self._skills) > layout.KIND_PAIRS
        ):
            raise Failed("the day has grown too large to repair: split it between teams")
        if self._qualified.shape != (len(self._needs), len(self._skills)):
            self._extend_qualified()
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
            self._needs.setdefault(task.skills, len(self._needs)),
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
            kind = self._skills.setdefault(shift.skills, len(self._skills))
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

    def _extend_qualified(self) -> None:
        rows, columns = self._qualified.shape
        table = np.zeros((len(self._needs), len(self._skills)), np.uint8)
        table[:rows, :columns] = self._qualified
        kinds = list(self._skills)
        for needs, row in self._needs.items():
            known = columns if row < rows else 0
            table[row, known:] = [needs <= skills for skills in kinds[known:]]
        self._qualified = table


def _written(table: Array, lines: Array, count: int) -> Array:
    if count > len(table):
        table = np.concatenate([table, np.zeros((count - len(table), table.shape[1]), np.int64)])
    if len(lines):
        table[lines[:, 0]] = lines
    return table
