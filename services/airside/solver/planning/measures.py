"""Measures of a timetable, in plain Python. The compiled search is tested against these."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import fmean, pstdev
from typing import NamedTuple

from airside.domain.continuity import continuity
from airside.domain.nouns import Shift, Task
from airside.domain.timetable import Timetable
from airside.messages.plan import Equity, Totals


class Quality(NamedTuple):
    """What one shift is like to work."""

    complexity: float  # the share of its tasks that are complex
    diversity: float  # the share of steps from one task to the next that change the type
    productivity: float  # the share of its hours spent on tasks
    mobility: int  # changes of location


class Load(NamedTuple):
    """What holds from `minute` until the next point of the curve."""

    minute: int
    tasks: int
    staff: int  # on duty
    resting: int  # of those, on a break


def quality(shift: Shift, row: Sequence[Task]) -> Quality:
    """`row` is in order of time, and not empty."""
    return Quality(
        sum(task.complex for task in row) / len(row),
        sum(a.type != b.type for a, b in pairwise(row)) / max(len(row) - 1, 1),
        sum(task.minutes for task in row) / (shift.end - shift.start),
        sum(a.location != b.location for a, b in pairwise(row)),
    )


def qualities(timetable: Timetable) -> dict[str, Quality]:
    """Of each shift that has a task."""
    rows = ((shift, timetable.row(shift.id)) for shift in timetable.shifts.values())
    return {shift.id: quality(shift, row) for shift, row in rows if row}


def equity(timetable: Timetable) -> Equity:
    return equity_of(qualities(timetable).values())


def equity_of(shifts: Iterable[Quality]) -> Equity:
    complexity, diversity, productivity, mobility = zip(
        *(list(shifts) or [Quality(0, 0, 0, 0)]), strict=True
    )
    spreads = map(pstdev, (complexity, diversity, mobility, productivity))
    return Equity(*(round(float(value), 4) for value in (*spreads, fmean(productivity))))


def totals(timetable: Timetable) -> Totals:
    shifts, unassigned = timetable.shifts.values(), timetable.open_tasks()
    optional = [break_ for shift in shifts for break_ in shift.breaks if break_.optional]
    return Totals(
        tasks=len(timetable.tasks),
        unassigned=len(unassigned),
        unassigned_weight=sum(task.weight for task in unassigned),
        shifts=len(shifts),
        shifts_used=len({task.shift for task in timetable.tasks.values()} - {None}),
        optional_breaks=len(optional),
        optional_breaks_placed=sum(break_.start is not None for break_ in optional),
        walks_cut=sum(waiver.rule == "walk" for shift in shifts for waiver in shift.waived),
        **continuity(timetable)._asdict(),
    )


def workload_curve(timetable: Timetable) -> list[Load]:
    """A point for each minute in which a task, a shift or a break begins or ends."""
    shifts = timetable.shifts.values()
    breaks = [break_ for shift in shifts for break_ in shift.breaks]
    steps = (
        _steps((task.start, task.end) for task in timetable.tasks.values()),
        _steps((shift.start, shift.end) for shift in shifts),
        _steps((b.start, b.start + b.minutes) for b in breaks if b.start is not None),
    )
    curve, levels = [], [0, 0, 0]
    for minute in sorted(set().union(*steps)):
        levels = [level + step[minute] for level, step in zip(levels, steps, strict=True)]
        curve.append(Load(minute, *levels))
    return curve


def _steps(spans: Iterable[tuple[int, int]]) -> Counter[int]:
    steps: Counter[int] = Counter()
    for start, end in spans:
        steps[start] += 1
        steps[end] -= 1
    return steps
