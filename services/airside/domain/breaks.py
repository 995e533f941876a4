"""Finds room on a shift for its breaks, and for one more task."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from airside.domain.nouns import Break, Shift, Task, Waiver
from airside.domain.rules import can_reach, clearance, shift_breaches
from airside.domain.timetable import Timetable, in_order


def with_room_for_breaks(timetable: Timetable, shift: Shift, row: Sequence[Task]) -> Shift | None:
    """`shift` with its breaks moved so that it is sound with `row`, or `None` if none can be.

    Placed breaks stay placed, started and pinned ones stay put, and mandatory ones are placed.
    """
    if not shift_breaches(timetable, shift, row):
        return shift
    movable = [
        break_
        for break_ in shift.breaks
        if (break_.start is not None and break_.start >= timetable.now and not break_.pinned)
        or (break_.start is None and _is_due(shift, break_))
    ]
    bare = shift._replace(waived=shift.waived | {Waiver("break", (b.id,)) for b in movable})
    for break_ in movable:
        bare = bare.with_break_at(break_.id, None)
    if shift_breaches(timetable, bare, row):
        return None
    found = _place(timetable, bare, row, movable, timetable.now)
    return None if found is None else found._replace(waived=shift.waived)


def with_break_placed(
    timetable: Timetable, shift: Shift, row: Sequence[Task], break_: Break
) -> Shift | None:
    """`shift` with one more of its breaks placed, now or later, or `None` if there is no room."""
    start = max(timetable.now, break_.earliest, shift.start)
    return with_room_for_breaks(timetable, shift.with_break_at(break_.id, start), row)


def fits(timetable: Timetable, shift: Shift, task: Task) -> bool:
    """Whether the shift can take the task and keep all that it has."""
    row = sorted([*(t for t in timetable.row(shift.id) if t.id != task.id), task], key=in_order)
    return with_room_for_breaks(timetable, shift, row) is not None


def is_free(timetable: Timetable, shift: Shift, task: Task) -> bool:
    """Whether the person can get to the task and do it, with no switch. Cheap tests come first."""
    return (
        shift.start <= task.start
        and task.end <= shift.end
        and task.skills <= shift.skills
        and not in_the_way(timetable, shift, task)
        and can_reach(timetable, shift.id, task)
        and fits(timetable, shift, task)
    )


def first_free(timetable: Timetable, task: Task, but: str | None = None) -> str | None:
    """A shift, other than `but`, that is free for the task."""
    shifts = timetable.shifts.values()
    return next((s.id for s in shifts if s.id != but and is_free(timetable, s, task)), None)


def in_the_way(timetable: Timetable, shift: Shift, task: Task) -> list[Task]:
    """The shift's tasks that clash with `task`."""
    row = timetable.row(shift.id)
    return [other for other in row if other.id != task.id and clearance(timetable, task, other) < 0]


def _is_due(shift: Shift, break_: Break) -> bool:
    return not break_.optional and Waiver("break", (break_.id,)) not in shift.waived


def _place(
    timetable: Timetable, shift: Shift, row: Sequence[Task], left: list[Break], after: int
) -> Shift | None:
    """Try each break as the next in time, as early as it goes in each gap."""
    if not left:
        return shift
    if any(max(after, b.earliest) + b.minutes > min(b.latest, shift.end) for b in left):
        return None
    tried = set()
    for break_ in sorted(left, key=lambda b: b.latest):
        if (shape := (break_.minutes, break_.earliest, break_.latest)) in tried:
            continue
        tried.add(shape)
        others = [other for other in left if other is not break_]
        for start in _starts(shift, row, break_, after):
            placed = shift.with_break_at(break_.id, start)
            if not shift_breaches(timetable, placed, row):
                found = _place(timetable, placed, row, others, start + break_.minutes)
                if found is not None:
                    return found
    return None


def _starts(shift: Shift, row: Sequence[Task], break_: Break, after: int) -> Iterator[int]:
    first = max(after, break_.earliest, shift.start)
    ends = {task.end for task in row}
    ends |= {b.start + b.minutes for b in shift.breaks if b.start is not None}
    for start in sorted({first} | {end for end in ends if end > first}):
        if start + break_.minutes <= min(break_.latest, shift.end):
            yield start
