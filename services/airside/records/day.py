"""One day's record, from its base timetable and its change sets."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from airside.domain.clock import moment_of
from airside.domain.continuity import Continuity, continuity
from airside.domain.nouns import Key, Shift, Task
from airside.domain.policy import Policy
from airside.domain.tally import Figures, Gap, Tally
from airside.domain.timetable import Timetable
from airside.feeds.legs import airline_of
from airside.messages.changes import ChangeSet
from airside.messages.timetable import from_doc
from airside.records.causes import Causes, who_was_there


class FlightRow(NamedTuple):
    flight: str
    airline: str
    direction: str
    scheduled: datetime
    actual: datetime | None  # the last news of it
    delay: int | None
    status: str
    planned_location: str | None
    location: str
    wanted: int  # minutes, as are all lengths in a record
    missed: int


class TaskRow(NamedTuple):
    task: str
    type: str
    flight: str | None
    airline: str
    planned_start: datetime | None
    planned_end: datetime | None
    planned_person: str | None
    start: datetime | None  # when somebody was first at it
    end: datetime | None
    people: str
    wanted: int
    missed: int
    shaved: int
    outcome: str


class MissRow(NamedTuple):
    start: datetime
    minutes: int
    weight: int
    task: str
    type: str
    flight: str | None
    cause: str
    event: str | None
    staff: str


class PersonRow(NamedTuple):
    person: str
    employee: str | None
    shift: str
    start: datetime
    end: datetime
    rostered: int
    on_duty: int
    on_tasks: int
    overtime: int
    lost_breaks: int
    calls: int
    absent: bool


class CallRow(NamedTuple):
    time: datetime
    person: str
    shift: str
    what: str
    item: str


@dataclass(frozen=True)
class DayRecord:
    key: Key
    version: int
    ahead: int  # tasks that began after the last change set; they count as they were planned
    figures: Figures
    continuity: Continuity
    flights: list[FlightRow]
    tasks: list[TaskRow]
    misses: list[MissRow]
    people: list[PersonRow]
    calls: list[CallRow]
    warnings: list[str]


def record_of(base: Timetable, changes: Iterable[ChangeSet], policy: Policy) -> DayRecord:
    """`policy` gives the grace and the prices. Versions that are missing become warnings."""
    tally, causes, warnings = Tally(base, policy), Causes(base), list[str]()
    day, shifts, last = tally.timetable, dict(base.shifts), base.version
    for change in changes:
        if change.version <= day.version:
            continue
        if change.version > last + 1:
            warnings.append(
                f"{base.key}: versions {last + 1} to {change.version - 1} are missing, so the "
                "record leaves out what happened from then until the next whole timetable"
            )
        last = change.version
        if change.timetable is None and change.version > day.version + 1:
            continue
        edit = day.edit_to(from_doc(change.timetable)) if change.timetable else change.edit(day)
        causes.follow(day, edit, change)
        tally.follow(edit)
        day.version = change.version
        # A new plan may drop a shift, which is then no absence.
        shifts = {k: s for k, s in shifts.items() if k in day.shifts or not change.timetable}
        shifts |= {k: s for k, s in edit.shifts.items() if s and k not in shifts}
    sheets = _Sheets(base, tally, shifts)
    tasks = list(sheets.tasks())
    return DayRecord(
        base.key,
        day.version,
        sum(task.start >= day.now for task in day.tasks.values()),
        tally.figures(),
        continuity(day),
        list(sheets.flights(tasks)),
        tasks,
        list(sheets.misses(causes)),
        list(sheets.people()),
        list(sheets.calls()),
        warnings,
    )


class _Sheets:
    def __init__(self, base: Timetable, tally: Tally, shifts: dict[str, Shift]) -> None:
        """`shifts` has each shift as it was first known."""
        self.base, self.tally, self.day, self.shifts = base, tally, tally.timetable, shifts
        self.gaps: dict[str, list[Gap]] = defaultdict(list)
        for gap in tally.gaps():
            self.gaps[gap.work.id].append(gap)

    def tasks(self) -> Iterator[TaskRow]:
        wanted = self.tally.wanted()
        works: dict[str, Task] = {k: w for k, forms in wanted.items() for w in forms.values()}
        works |= {**self.base.work, **self.day.work}
        for key, work in sorted(works.items(), key=lambda item: (item[1].start, item[0])):
            if work.lent_to:
                continue
            planned, minutes = self.base.tasks.get(key), len(wanted.get(key, ()))
            pieces = [piece for piece in self.day.pieces(key) if piece.shift]
            missed, shaved = (
                sum(gap.end - gap.start for gap in self.gaps[key] if gap.is_shaved == is_shaved)
                for is_shaved in (False, True)
            )
            yield TaskRow(
                key,
                work.type,
                work.flight,
                airline_of(work.flight or ""),
                self._time(planned.start) if planned else None,
                self._time(planned.end) if planned else None,
                self._name(planned.shift) if planned and planned.shift else None,
                self._time(min(piece.start for piece in pieces)) if pieces else None,
                self._time(max(piece.end for piece in pieces)) if pieces else None,
                "; ".join(dict.fromkeys(self._name(piece.shift or "") for piece in pieces)),
                minutes,
                missed,
                shaved,
                _outcome(minutes, missed, shaved),
            )

    def flights(self, tasks: list[TaskRow]) -> Iterator[FlightRow]:
        wanted, missed = Counter[str | None](), Counter[str | None]()
        for task in tasks:
            wanted[task.flight] += task.wanted
            missed[task.flight] += task.missed
        for flight in sorted(self.day.flights.values(), key=lambda f: (f.scheduled, f.id)):
            planned = self.base.flights.get(flight.id)
            states = {"cancelled": flight.cancelled, "diverted": flight.diverted}
            states |= {"added": not planned, "retimed": flight.time != flight.scheduled}
            yield FlightRow(
                flight.id,
                airline_of(flight.id),
                flight.direction,
                self._time(flight.scheduled),
                None if flight.cancelled else self._time(flight.time),
                None if flight.cancelled else flight.time - flight.scheduled,
                next((state for state, holds in states.items() if holds), "as scheduled"),
                planned.location if planned else None,
                flight.location,
                wanted[flight.id],
                missed[flight.id],
            )

    def misses(self, causes: Causes) -> Iterator[MissRow]:
        gaps = (gap for gaps in self.gaps.values() for gap in gaps if not gap.is_shaved)
        for gap in sorted(gaps, key=lambda gap: (gap.start, gap.work.id)):
            work, cause = gap.work, causes.of(gap)
            yield MissRow(
                self._time(gap.start),
                gap.end - gap.start,
                work.weight,
                work.id,
                work.type,
                work.flight,
                cause.kind,
                cause.event,
                who_was_there(self.day, gap),
            )

    def people(self) -> Iterator[PersonRow]:
        """A loan's minutes are on the shift of the day that lent them."""
        overtime = self.tally.overtime()
        calls = Counter(news.shift for _, news in self.tally.news if news.is_call)
        for key, first in sorted(self.shifts.items(), key=lambda item: (item[1].start, item[0])):
            last, row = self.day.shifts.get(key), self.day.row(key)
            if first.borrowed_from:
                continue
            placed = {break_.id for break_ in first.breaks if break_.start is not None}
            yield PersonRow(
                self._name(key),
                first.employee,
                key,
                self._time(first.start),
                self._time(first.paid_end),
                first.paid_end - first.start,
                last.paid_end - last.start + overtime.get(key, 0) if last else 0,
                len({minute for task in row for minute in range(task.start, task.end)}),
                overtime.get(key, 0),
                sum(b.start is None and b.id in placed for b in last.breaks) if last else 0,
                calls[key],
                last is None or last.absent,
            )

    def calls(self) -> Iterator[CallRow]:
        for minute, (shift, item, what, is_call) in self.tally.news:
            if is_call:
                yield CallRow(self._time(minute), self._name(shift), shift, what, item)

    def _time(self, minute: int) -> datetime:
        return moment_of(minute, self.day.timezone)

    def _name(self, key: str) -> str:
        shift = self.shifts.get(key)
        return (shift.name or shift.employee or key) if shift else key


def _outcome(wanted: int, missed: int, shaved: int) -> str:
    if not wanted:
        return "not wanted"
    if missed:
        return "missed" if missed + shaved == wanted else "partly missed"
    return "within the grace" if shaved else "in full"
