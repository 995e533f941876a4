"""One person's shift, beside how it stood when they last acknowledged it."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from airside.board.messages import Duty, Reason, ShiftPage
from airside.domain.nouns import NEVER, Shift, Task
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, advance, apply_change_set
from airside.messages.common import Time
from airside.messages.nouns import FlightDoc, ShiftDoc, TaskDoc
from airside.web.routes.commands import REPORT
from airside.web.routing import HttpError

MOST_REASONS = 30


class _Former(NamedTuple):
    """How a shift stood just before `version` changed it."""

    version: int
    shift: Shift | None
    row: list[Task]
    reason: Reason


class ShiftHistory:
    """A timetable that remembers the former states of each shift until they are acknowledged."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable = timetable
        self._former: dict[str, list[_Former]] = {}
        # Shift → the last version that changed it before this history began.
        self._unknown_until = dict(timetable.changed)

    def take(self, change: ChangeSet) -> None:
        before = self.timetable
        if change.timetable is not None:
            self.timetable = apply_change_set(before, change)
            changed = self.timetable.changed
            disturbed = {key for key, version in changed.items() if version == change.version}
            self._remember(
                before, disturbed | (before.shifts.keys() - self.timetable.shifts), change
            )
        else:
            edit = change.edit(before)
            self._remember(before, before.shifts_disturbed_by(edit), change)
            advance(before, change, edit)
        for key, seen in change.acknowledged.items():
            self._former[key] = [old for old in self._former.get(key, []) if old.version > seen]

    def page(self, shift_id: str) -> ShiftPage:
        timetable, zone = self.timetable, self.timetable.timezone
        shift, row = timetable.shifts.get(shift_id), timetable.row(shift_id)
        if shift is None and (absentee := timetable.absentees.get(shift_id)):
            shift = absentee._replace(absent=True, breaks=())
        if shift is None and shift_id not in timetable.changed and shift_id not in self._former:
            raise HttpError(
                404, "unknown_shift", f"{timetable.key} has no shift {shift_id[:200]!r}"
            )
        acknowledged = timetable.acknowledged.get(shift_id, 0)
        former = self._former.get(shift_id)
        known = acknowledged >= self._unknown_until.get(shift_id, 0)
        flights = (timetable.flights.get(key) for key in sorted({t.flight or "" for t in row}))
        return ShiftPage(
            **timetable.key._asdict(),
            version=timetable.version,
            timezone=zone,
            now=None if timetable.now == NEVER else Time.at(timetable.now, zone),
            current=_duty(shift, row, zone),
            flights=[FlightDoc.of(flight, zone) for flight in flights if flight],
            walks={b.id: timetable.walks.between(a.location, b.location) for a, b in pairwise(row)},
            unseen=timetable.changed.get(shift_id, 0) > acknowledged,
            seen=_duty(former[0].shift, former[0].row, zone) if former and known else None,
            reasons=[old.reason for old in (former or [])[-MOST_REASONS:]],
        )

    def _remember(self, before: Timetable, shifts: set[str], change: ChangeSet) -> None:
        for key in shifts:
            row = before.row(key)
            former = _Former(change.version, before.shifts.get(key), row, _reason(change, key, row))
            self._former.setdefault(key, []).append(former)


def _reason(change: ChangeSet, shift: str, row: list[Task]) -> Reason:
    had = {task.id for task in row}
    tasks = [task.id for task in change.tasks if task.shift == shift or task.id in had]
    items = [*tasks, *had.intersection(change.removed), *(moved.id for moved in change.breaks)]
    text = change.explanation.summary if change.explanation else ""
    if change.timetable is not None:
        text = "The day has been planned again"
    elif change.type == "clock":
        text = "The plan was adjusted as the day went on"
    own = change.event.startswith(REPORT) and any(
        task.shift == shift and task.reported for task in change.tasks
    )
    return Reason(now=change.now, text=text, items=items, own=own)


def _duty(shift: Shift | None, row: list[Task], zone: str) -> Duty:
    tasks = [TaskDoc.of(task, zone) for task in row]
    return Duty(shift=ShiftDoc.of(shift, zone) if shift else None, tasks=tasks)
