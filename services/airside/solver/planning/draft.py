"""A day laid out in arrays: the draft on which every stage changes the assignment."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from airside.domain.errors import BadInput
from airside.domain.nouns import Shift
from airside.domain.rules import shift_breaches
from airside.domain.timetable import Timetable, in_order
from airside.messages.timetable import as_day
from airside.solver.numbering import qualified
from airside.solver.planning.kernels import rows
from airside.solver.planning.kernels.grid import (
    NONE,
    SHIFT,
    TALLY,
    TASK,
    Grid,
    Ints,
    records,
)
from airside.solver.rules.layout import RuleTable, break_line
from airside.solver.rules.row import FAR, NEEDED, WANTED, Rules


class PlanDraft:
    """Tasks and shifts are known by number: `t` indexes `tasks`, and `s` indexes `shifts`."""

    def __init__(self, day: Timetable, seed: int = 0) -> None:
        self.day = day
        self.tasks = sorted(day.tasks.values(), key=in_order)
        self.shifts = list(day.shifts.values())
        self.origin = day.span()[0]
        self.random = np.random.default_rng(seed)
        # Tasks of weight 0 are worth 1, and all of them together less than one unit of weight.
        self.unit = 1 + sum(task.weight == 0 for task in self.tasks)
        self.grid = self._lay_out()
        self.rules, self.tally = self.grid.rules[0], self.grid.tally[0]
        self.tally.random = self.random.integers(1 << 32, 1 << 60)
        self.tally.open, self.tally.open_worth = len(self.tasks), self.grid.tasks.worth.sum()
        self.tally.most_used = len(self.shifts)
        for s, shift in enumerate(self.shifts):
            if self.try_row(s, []) == NONE:
                raise BadInput(f"the mandatory breaks of shift {shift.id!r} do not fit")
            self.set_row(s, [])
        self.most_breaks = int(self.tally.placed)
        self.commit()
        self._list_options()

    # Reading

    @property
    def assignment(self) -> Ints:
        """A copy of each task's shift."""
        return np.array(self.grid.tasks["shift"])

    @property
    def sizes(self) -> Ints:
        return np.array(self.grid.shifts["length"])

    @property
    def has_homes(self) -> bool:
        """Whether there is an earlier timetable to keep to."""
        return bool((self.grid.tasks.home != NONE).any())

    def row(self, s: int) -> list[int]:
        return list(map(int, self.grid.rows[s, : self.grid.shifts[s]["length"]]))

    def options(self, t: int) -> Ints:
        return self.grid.options[self._bounds[t] : self._bounds[t + 1]].astype(np.int64)

    def open_tasks(self) -> list[int]:
        return sorted(map(int, self.grid.pool[: self.tally.open]))

    def try_row(self, s: int, row: Sequence[int]) -> int:
        """The optional breaks that shift `s` would have with `row`, or NONE if it does not fit."""
        if len(row) >= self.grid.rows.shape[1]:
            return NONE
        return int(rows.try_row(self.grid, s, np.array(row, np.int64), len(row)))

    @cached_property
    def cliques(self) -> list[Ints]:
        """Each largest set of tasks that run at one moment, beyond any permitted overlap."""
        starts = np.array(self.grid.tasks.start)
        ends = self.grid.tasks.end - self.rules.overlap_minutes
        moments = np.unique(starts[starts < ends])
        sorted_ends = np.sort(ends[starts < ends])
        ended = np.searchsorted(sorted_ends, moments, side="right")
        is_largest = np.diff(ended, append=len(sorted_ends)) > 0
        return [np.flatnonzero((starts <= m) & (m < ends)) for m in moments[is_largest]]

    # Changing

    def set_row(self, s: int, row: Sequence[int]) -> None:
        rows.set_row(self.grid, int(s), np.array(row, np.int64), len(row))

    def place(self, t: int, shifts: Ints, *, keep_breaks: bool = True) -> bool:
        """Give an open task to the first of `shifts` that has room for it."""
        return bool(rows.place_first(self.grid, t, shifts, int(keep_breaks)) != NONE)

    def load(self, assignment: Ints) -> None:
        """Take over, and commit, an assignment that is known to fit."""
        wanted = defaultdict(list)
        for t, s in enumerate(assignment.tolist()):
            wanted[s].append(t)
        now = self.assignment
        differs = now != assignment
        for s in sorted({*now[differs].tolist(), *assignment[differs].tolist()} - {NONE}):
            self.set_row(s, wanted[s])
        self.commit()

    def commit(self) -> None:
        rows.commit(self.grid)

    def roll_back(self) -> None:
        rows.roll_back(self.grid)

    def allow_cuts(self) -> None:
        """From now on a row may cut walks short. Rows that cut none stay as they are."""
        self.rules.may_cut = 1

    # Back to the domain

    def timetable(self) -> Timetable:
        timetable = as_day(self.day)
        for s in range(len(self.shifts)):
            timetable.put_shift(self._with_breaks(s))
        for task, s in zip(self.tasks, self.assignment.tolist(), strict=True):
            if s != NONE:
                name = self.shifts[s].id
                timetable.put_task(task._replace(shift=name, planned=name))
        return timetable

    def _with_breaks(self, s: int) -> Shift:
        shift, row = self.shifts[s], self.row(s)
        self.try_row(s, row)
        by_latest = sorted(shift.breaks, key=lambda break_: break_.latest)
        for break_, start in zip(by_latest, self.rules.starts.tolist(), strict=False):
            shift = shift.with_break_at(break_.id, None if start == FAR else start + self.origin)
        if self.rules.cuts:
            broken = shift_breaches(self.day, shift, [self.tasks[t] for t in row])
            shift = shift._replace(waived=frozenset(b.waiver for b in broken if b.rule == "walk"))
        return shift

    # Laying out

    def _lay_out(self) -> Grid:
        task_count, shift_count, width = len(self.tasks), len(self.shifts), self._longest_row() + 2
        grid = Grid(
            rules=records(1, Rules.layout),
            tally=records(1, TALLY),
            tasks=records(task_count, TASK),
            shifts=records(shift_count, SHIFT),
            rows=np.zeros((shift_count, width), np.int64),
            kept=np.zeros((shift_count, width), np.int64),
            dirty=np.zeros(shift_count, np.int64),
            pool=np.arange(task_count, dtype=np.int64),
            spare=np.zeros((4, 2 * width), np.int64),
            able=np.zeros((0, 0), np.uint8),
            options=np.zeros(0, np.int16),
        )
        rule_table = RuleTable(self.day)
        rows.take_rules(grid, rule_table.numbers)
        self._lay_out_tasks(grid, rule_table)
        self._lay_out_shifts(grid)
        return grid

    def _longest_row(self) -> int:
        """The most tasks that any shift could hold: so many of the shortest fill the longest."""
        overlap = self.day.overlap.minutes if self.day.overlap else 0
        lengths = sorted(max(task.minutes - overlap, 0) for task in self.tasks)
        longest = max((shift.end - shift.start for shift in self.shifts), default=0)
        return int(np.searchsorted(np.cumsum(lengths), longest, side="right"))

    def _lay_out_tasks(self, grid: Grid, rule_table: RuleTable) -> None:
        tasks, table = self.tasks, grid.tasks
        table.start = [task.start - self.origin for task in tasks]
        table.end = [task.end - self.origin for task in tasks]
        table.place = [rule_table.place(task.location) for task in tasks]
        table.kind = _numbered(task.type for task in tasks)
        table.is_complex = [task.complex for task in tasks]
        table.flight = _numbered(None if t.follows == "schedule" else t.flight for t in tasks)
        table.worth = [task.weight * self.unit or 1 for task in tasks]
        stakes = np.array([task.minutes * task.weight for task in tasks])
        table.stake = stakes / max(stakes.mean(), 1) if tasks else stakes
        table.shift = table.home = table.barred = table.crew = NONE
        numbers = {task.id: t for t, task in enumerate(tasks)}
        table.partner = table.tied = [numbers.get(t.same_person or "", NONE) for t in tasks]
        for t in np.flatnonzero(table.partner != NONE):
            if table.tied[table.partner[t]] == NONE:
                table.tied[table.partner[t]] = t
        table.slot = grid.pool
        table.salt = self.random.integers(1 << 30, 1 << 31, len(tasks))

    def _lay_out_shifts(self, grid: Grid) -> None:
        grid.shifts.salt = self.random.integers(1 << 30, 1 << 31, len(self.shifts))
        grid.shifts.start = [shift.start - self.origin for shift in self.shifts]
        grid.shifts.end = [shift.end - self.origin for shift in self.shifts]
        grid.shifts.crew = _numbered(shift.crew for shift in self.shifts)
        for shift, record in zip(self.shifts, grid.shifts, strict=True):
            record["breaks"] = len(shift.breaks)
            for number, break_ in enumerate(sorted(shift.breaks, key=lambda b: b.latest)):
                minutes, earliest, latest, _, _ = break_line(shift, break_)
                record["minutes"][number] = minutes
                record["earliest"][number] = earliest - self.origin
                record["latest"][number] = latest - self.origin
                record["need"][number] = WANTED if break_.optional else NEEDED
                record["optional"] += break_.optional

    def _list_options(self) -> None:
        """`able` is [task, shift]: the shift could do the task if it had no other."""
        grid = self.grid
        able = self.able = qualified(
            [t.skills for t in self.tasks], [s.skills for s in self.shifts]
        )
        able &= np.greater_equal.outer(grid.tasks.start, grid.shifts.start)
        able &= np.less_equal.outer(grid.tasks.end, grid.shifts.end)
        able[:, [shift.absent for shift in self.shifts]] = False
        rows.strike_unfit(grid, able)
        self._bounds = [0, *np.cumsum(able.sum(axis=1)).tolist()]
        grid.tasks.first, grid.tasks.last = self._bounds[:-1], self._bounds[1:]
        numbers = np.arange(len(self.shifts), dtype=np.int16)
        self.grid = grid._replace(
            able=np.ascontiguousarray(np.packbits(able, 0, "little").T),
            options=np.broadcast_to(numbers, able.shape)[able],
        )


def _numbered(names: Iterable[str | None]) -> list[int]:
    numbers: dict[str, int] = {}
    return [NONE if name is None else numbers.setdefault(name, len(numbers)) for name in names]
