"""Days and timetables on the wire."""

from __future__ import annotations

from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import msgspec
from msgspec import UNSET, Meta, UnsetType

from airside.domain import limits
from airside.domain.breaks import with_room_for_breaks
from airside.domain.errors import BadInput, TooLarge
from airside.domain.nouns import NEVER, Key, OverlapRule, RestRule, piece_id, work_id
from airside.domain.rules import breaches
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.messages.common import (
    Id,
    Message,
    Minutes,
    Name,
    Time,
    Version,
    decode,
    encode,
    require_unique,
)
from airside.messages.nouns import BreakDoc, FlightDoc, SharesDoc, ShiftDoc, TaskDoc, WorkDoc

__all__ = [
    "BreakDoc",
    "FlightDoc",
    "OverlapDoc",
    "RestDoc",
    "ShiftDoc",
    "TaskDoc",
    "TimetableDoc",
    "as_day",
    "check_day",
    "check_timetable",
    "from_doc",
    "read_day",
    "read_timetable",
    "to_doc",
    "write_day",
    "write_timetable",
]


class RestDoc(Message):
    """Everyone has `minutes` of rest in any `within` minutes."""

    minutes: Annotated[int, Meta(ge=1, le=limits.DAY_MINUTES)]
    within: Minutes

    def __post_init__(self) -> None:
        if self.within <= self.minutes:
            raise BadInput("`within` must be more than `minutes`")


class OverlapDoc(Message):
    """Tasks at most `walk` minutes apart need no walk, and may overlap by up to `minutes`."""

    minutes: Annotated[int, Meta(ge=0, le=60)]
    walk: Minutes = 0


class TimetableDoc(Message):
    """A day or, with `version` and the assignments, a timetable."""

    format: Literal[1]
    station: Name
    team: Name
    date: Name
    timezone: Id
    zones: Annotated[dict[Id, Id], Meta(max_length=limits.LOCATIONS)]
    walk: Annotated[dict[Id, dict[Id, Minutes]], Meta(max_length=limits.ZONES)]
    flights: Annotated[list[FlightDoc], Meta(max_length=limits.FLIGHTS)]
    tasks: Annotated[list[TaskDoc], Meta(max_length=limits.TASKS)]
    shifts: Annotated[list[ShiftDoc], Meta(max_length=limits.SHIFTS)]
    version: Version | UnsetType = UNSET
    rest: RestDoc | None = None
    overlap: OverlapDoc | None = None
    plan: Any = None  # the planner's report
    # The rest is what a later version needs in order to go on.
    now: Time | None = None
    paused: bool = False
    work: list[WorkDoc] = []  # work that differs from its first piece
    removed_work: list[Id] = []  # first pieces whose work is no longer wanted
    # Shifts that were absent before they began, and so are no longer in `shifts`.
    absentees: Annotated[list[ShiftDoc], Meta(max_length=limits.SHIFTS)] = []
    seen: dict[str, Version] = {}
    obeyed: dict[str, Version] = {}
    changed: dict[Id, Version] = {}
    acknowledged: dict[Id, Version] = {}
    told: dict[Id, SharesDoc] = {}
    calls: dict[Id, Version] = {}

    @property
    def key(self) -> Key:
        return Key(self.station, self.team, self.date)


def read_day(data: bytes, limit: int | None = limits.BODY_BYTES) -> Timetable:
    """A day, with nothing assigned. A timetable is taken as the day that it was planned from."""
    return check_day(decode(data, TimetableDoc, "the day", limit))


def read_timetable(
    data: bytes, *, sound: bool = True, limit: int | None = limits.BODY_BYTES
) -> Timetable:
    return check_timetable(decode(data, TimetableDoc, "the timetable", limit), sound=sound)


def write_timetable(timetable: Timetable, plan: msgspec.Struct | None = None) -> bytes:
    doc = to_doc(timetable)
    doc.plan = plan
    return encode(doc)


def write_day(day: Timetable) -> bytes:
    return encode(to_doc(day, assigned=False))


def check_day(doc: TimetableDoc) -> Timetable:
    _validate(doc, planned=True)
    day = as_day(from_doc(doc))
    for shift in day.shifts.values():
        if with_room_for_breaks(day, shift, []) is None:
            raise BadInput(
                f"the mandatory breaks of shift {shift.id!r} do not fit in their windows "
                "and its hours; widen the windows or make a break optional"
            )
    return day


def check_timetable(doc: TimetableDoc, *, sound: bool = True) -> Timetable:
    if doc.version is UNSET and doc.tasks and all(task.shift is UNSET for task in doc.tasks):
        raise BadInput("this is a day, not a timetable: no task has a `shift`; plan it first")
    _validate(doc, planned=doc.now is None)
    timetable = from_doc(doc)
    if sound and (broken := breaches(timetable)):
        more = f", and {len(broken) - 3} more (see `airside check`)" if len(broken) > 3 else ""
        raise BadInput(f"the timetable is not sound: {'; '.join(b.text for b in broken[:3])}{more}")
    return timetable


def as_day(timetable: Timetable) -> Timetable:
    """The same flights, tasks and shifts, with no task assigned, no break placed and no loan."""
    shifts = (
        shift._replace(
            breaks=tuple(break_._replace(start=None, pinned=False) for break_ in shift.breaks),
            waived=frozenset(),
        )
        for shift in timetable.shifts.values()
        if shift.borrowed_from is None
    )
    tasks = (task.as_work() for task in timetable.tasks.values() if task.lent_to is None)
    return timetable.rebuilt(timetable.flights.values(), tasks, shifts)


def from_doc(doc: TimetableDoc) -> Timetable:
    """Convert a document that is known to be valid."""
    tasks = [task.task() for task in doc.tasks]
    removed = set(doc.removed_work)
    work = {t.id: t.as_work() for t in tasks if work_id(t.id) == t.id and t.id not in removed}
    work |= {wanted.id: wanted.task().as_work() for wanted in doc.work}
    timetable = Timetable(
        doc.key,
        doc.timezone,
        Walks(doc.zones, doc.walk),
        (flight.flight() for flight in doc.flights),
        tasks,
        (shift.shift() for shift in doc.shifts),
        rest=RestRule(doc.rest.minutes, doc.rest.within) if doc.rest else None,
        overlap=OverlapRule(doc.overlap.minutes, doc.overlap.walk) if doc.overlap else None,
        work=work.values(),
    )
    timetable.version = doc.version or 0
    timetable.now = doc.now.minute if doc.now else NEVER
    timetable.paused = doc.paused
    timetable.absentees.update({shift.id: shift.shift() for shift in doc.absentees})
    timetable.seen.update(doc.seen)
    timetable.obeyed.update(doc.obeyed)
    timetable.changed.update(doc.changed)
    timetable.acknowledged.update(doc.acknowledged)
    timetable.told.update(doc.told)
    timetable.calls.update(doc.calls)
    return timetable


def to_doc(timetable: Timetable, *, assigned: bool = True) -> TimetableDoc:
    zone, tasks, work = timetable.timezone, timetable.tasks, timetable.work
    rest, overlap = timetable.rest, timetable.overlap
    return TimetableDoc(
        1,
        *timetable.key,
        zone,
        timetable.walks.zones,
        timetable.walks.given,
        [FlightDoc.of(flight, zone) for flight in timetable.flights.values()],
        [TaskDoc.of(task, zone, assigned=assigned) for task in tasks.values()],
        [ShiftDoc.of(shift, zone, assigned=assigned) for shift in timetable.shifts.values()],
        version=timetable.version if assigned else UNSET,
        rest=RestDoc(rest.minutes, rest.within) if rest else None,
        overlap=OverlapDoc(overlap.minutes, overlap.walk) if overlap else None,
        now=None if timetable.now == NEVER else Time.at(timetable.now, zone),
        paused=timetable.paused,
        work=[
            WorkDoc.of(wanted, zone, assigned=False)
            for key, wanted in work.items()
            if key not in tasks or tasks[key].as_work() != wanted
        ],
        removed_work=[key for key in tasks if key not in work and work_id(key) == key],
        absentees=[ShiftDoc.of(shift, zone) for shift in timetable.absentees.values()],
        seen=dict(timetable.seen),
        obeyed=dict(timetable.obeyed),
        changed=dict(timetable.changed),
        acknowledged=dict(timetable.acknowledged),
        told={key: dict(told) for key, told in timetable.told.items()},
        calls=dict(timetable.calls),
    )


def _validate(doc: TimetableDoc, *, planned: bool) -> None:
    """`planned` says that no event has been applied, so there are no pieces or new locations."""
    try:
        ZoneInfo(doc.timezone)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        message = f"`timezone` {doc.timezone!r} is not an IANA zone such as Europe/Paris"
        raise BadInput(message) from None
    require_unique((flight.id for flight in doc.flights), "flight")
    require_unique((task.id for task in doc.tasks), "task")
    require_unique((shift.id for shift in doc.shifts), "shift")
    require_unique((break_.id for shift in doc.shifts for break_ in shift.breaks), "break")
    _validate_walks(doc)
    _validate_tasks(doc, planned=planned)
    if planned:
        located: list[FlightDoc | TaskDoc] = [*doc.flights, *doc.tasks]
        for item in located:
            if item.location not in doc.zones and not getattr(item, "lent_to", None):
                raise BadInput(f"`zones` lacks {item.location!r}, the location of {item.id!r}")
        for flight in doc.flights:
            if flight.stand is not None and flight.stand not in doc.zones:
                raise BadInput(f"`zones` lacks {flight.stand!r}, the stand of {flight.id!r}")
        _validate_span(doc)


def _validate_walks(doc: TimetableDoc) -> None:
    for location, zone in doc.zones.items():
        if zone not in doc.walk:
            raise BadInput(f"`walk` has no row for {zone!r}, the zone of {location!r}")
    for origin, row in doc.walk.items():
        if missing := [zone for zone in doc.walk if zone not in row]:
            raise BadInput(f"`walk` lacks the minutes from {origin!r} to {missing[0]!r}")


def _validate_tasks(doc: TimetableDoc, *, planned: bool) -> None:
    flights, ids = {flight.id for flight in doc.flights}, {task.id for task in doc.tasks}
    for task in doc.tasks:
        if planned and task.flight is not None and task.flight not in flights:
            raise BadInput(f"task {task.id!r} is for {task.flight!r}, which `flights` lacks")
        if (first := work_id(task.id)) != task.id:
            number = task.id[len(first) + 1 :]
            if planned or not number.isdecimal() or piece_id(first, int(number) - 1) not in ids:
                raise BadInput(f"the task id {task.id!r} ends in +<number>, which marks a piece")


def _validate_span(doc: TimetableDoc) -> None:
    timed: list[TaskDoc | ShiftDoc] = [*doc.tasks, *doc.shifts]
    if timed:
        first = min(timed, key=lambda item: item.start.minute)
        last = max(timed, key=lambda item: item.end.minute)
        if last.end.minute - first.start.minute > limits.DAY_MINUTES:
            raise TooLarge(
                f"{first.id!r} starts at {first.start} and {last.id!r} ends at {last.end}; "
                f"a day may span {limits.DAY_MINUTES // 1440} days at most"
            )
