"""Flights, tasks, shifts and breaks on the wire."""

from __future__ import annotations

from typing import Annotated, Literal, Self

from msgspec import UNSET, Meta, UnsetType

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.nouns import (
    Break,
    Direction,
    Flight,
    Follows,
    Posting,
    Rule,
    Shift,
    Task,
    TaskPlace,
    Waiver,
    work_id,
)
from airside.messages.common import Id, Message, Minutes, Name, Text, Time, require_unique

Price = Annotated[float, Meta(ge=0, le=limits.PRICE)]
_Offset = Annotated[int, Meta(ge=-(2**20), le=2**20)]
SharesDoc = dict[Id, tuple[tuple[_Offset, _Offset], ...]]
Seats = Annotated[int, Meta(ge=0, le=100_000)]


class PostingDoc(Message):
    """A shift of another day at the same station."""

    team: Name
    date: Name
    shift: Id


class FlightDoc(Message):
    id: Id
    scheduled: Time
    location: Id
    direction: Direction = "departure"
    destination: Text | None = None
    seats: Seats | None = None
    estimated: Time | UnsetType | None = UNSET
    cancelled: bool | UnsetType = UNSET
    held: bool = False
    departed: bool = False
    diverted: bool = False
    aircraft: Text | None = None
    registration: Text | None = None
    stand: Id | None = None
    inbound: Id | None = None
    min_ground: Minutes | None = None
    inbound_time: Time | None = None
    own_time: Time | None = None
    service: Text | None = None
    terminal: Text | None = None

    @classmethod
    def of(cls, flight: Flight, zone: str, *, live: bool = False) -> FlightDoc:
        """With `live`, `estimated` and `cancelled` are given even if nothing has happened."""
        doc = cls(
            flight.id,
            Time.at(flight.scheduled, zone),
            flight.location,
            flight.direction,
            flight.destination,
            flight.seats,
            UNSET,
            UNSET,
            flight.held,
            flight.departed,
            flight.diverted,
            flight.aircraft,
            flight.registration,
            flight.stand,
            flight.inbound,
            flight.min_ground,
            _time(flight.inbound_time, zone),
            _time(flight.own_time, zone),
            flight.service,
            flight.terminal,
        )
        if live or flight.cancelled or flight.estimated is not None:
            doc.estimated = _time(flight.estimated, zone)
            doc.cancelled = flight.cancelled
        return doc

    def flight(self) -> Flight:
        return Flight(
            self.id,
            self.scheduled.minute,
            self.location,
            self.direction,
            self.destination,
            self.seats,
            _minute(self.estimated),
            self.cancelled is True,
            self.held,
            self.departed,
            self.diverted,
            self.aircraft,
            self.registration,
            self.stand,
            self.inbound,
            self.min_ground,
            _minute(self.inbound_time),
            _minute(self.own_time),
            self.service,
            self.terminal,
        )


class TaskDoc(Message):
    """`shift` is null for an open task. `planned` is given only where it differs from `shift`."""

    id: Id
    type: Text
    start: Time
    end: Time
    location: Id
    flight: Id | None = None
    skills: list[Id] = []
    complex: bool = False
    weight: Annotated[int, Meta(ge=0, le=limits.WEIGHT)] = 1
    follows: Follows = "estimate"
    shift: Id | UnsetType | None = UNSET
    planned: Id | UnsetType | None = UNSET
    pinned: bool = False
    reported: Literal["started", "done"] | None = None
    split: bool = False
    place: TaskPlace = "gate"
    starts_with: Literal["inbound"] | None = None
    padding: Annotated[int, Meta(ge=0, le=4 * limits.EVENT_REACH_MINUTES)] = 0
    same_person: Id | None = None
    crew: bool = False
    grace: Annotated[int, Meta(ge=0, le=limits.GRACE_MINUTES)] | None = None
    missed_price: Price | None = None
    shaved_price: Price | None = None
    lent_to: PostingDoc | None = None

    def __post_init__(self) -> None:
        _require_length(f"task {self.id!r}", self.start, self.end)
        if len(self.id) > limits.TASK_ID_LENGTH and work_id(self.id) == self.id:
            raise BadInput(f"a task's id may have {limits.TASK_ID_LENGTH} characters at most")

    @classmethod
    def of(cls, task: Task, zone: str, *, assigned: bool = True) -> Self:
        """Without `assigned`, as in a day, the task has no `shift` field."""
        return cls(
            task.id,
            task.type,
            Time.at(task.start, zone),
            Time.at(task.end, zone),
            task.location,
            task.flight,
            sorted(task.skills),
            task.complex,
            task.weight,
            task.follows,
            task.shift if assigned else UNSET,
            task.planned if assigned and task.planned != task.shift else UNSET,
            task.pinned,
            task.reported,
            task.split,
            task.place,
            task.starts_with,
            task.padding,
            task.same_person,
            task.crew,
            task.grace,
            task.missed_price,
            task.shaved_price,
            task.lent_to and PostingDoc(*task.lent_to),
        )

    def task(self) -> Task:
        shift = self.shift or None
        return Task(
            self.id,
            self.type,
            self.start.minute,
            self.end.minute,
            self.location,
            self.flight,
            frozenset(self.skills),
            self.complex,
            self.weight,
            self.follows,
            shift,
            shift if self.planned is UNSET else self.planned,
            self.pinned,
            self.reported,
            self.split,
            self.place,
            self.starts_with,
            self.padding,
            self.same_person,
            self.crew,
            self.grace,
            self.missed_price,
            self.shaved_price,
            _posting(self.lent_to),
        )


class WorkDoc(TaskDoc):
    """When and where a task is wanted. An early flight can leave stretching work no time."""

    def __post_init__(self) -> None:
        pass


class BreakDoc(Message):
    """`earliest` bounds the start and `latest` the end. `start` is null if it is not placed."""

    id: Id
    minutes: Annotated[int, Meta(ge=1, le=limits.DAY_MINUTES)]
    earliest: Time
    latest: Time
    optional: bool = False
    type: Text | None = None
    start: Time | UnsetType | None = UNSET
    pinned: bool = False

    @classmethod
    def of(cls, break_: Break, zone: str, *, assigned: bool = True) -> BreakDoc:
        return cls(
            break_.id,
            break_.minutes,
            Time.at(break_.earliest, zone),
            Time.at(break_.latest, zone),
            break_.optional,
            break_.type,
            _time(break_.start, zone) if assigned else UNSET,
            break_.pinned,
        )

    def break_(self) -> Break:
        window = self.earliest.minute, self.latest.minute
        start = _minute(self.start)
        pinned = self.pinned and start is not None
        return Break(self.id, self.minutes, *window, self.optional, self.type, start, pinned)


class WaiverDoc(Message):
    """A broken rule that was accepted, with the tasks or the break that it concerns."""

    rule: Rule
    items: Annotated[list[Id], Meta(max_length=2)] = []


class ShiftDoc(Message):
    id: Id
    start: Time
    end: Time
    skills: list[Id] = []
    breaks: Annotated[list[BreakDoc], Meta(max_length=limits.BREAKS_PER_SHIFT)] = []
    employee: Text | None = None
    name: Text | None = None
    waived: list[WaiverDoc] = []
    absent: bool = False
    rostered_end: Time | None = None
    overtime: Annotated[int, Meta(ge=0, le=limits.OVERTIME_MINUTES)] | None = None
    overtime_price: Price | None = None
    call_price: Price | None = None
    free_from: Time | None = None
    free_until: Time | None = None
    crew: Text | None = None
    lends_to: list[Name] = []
    borrowed_from: PostingDoc | None = None
    pattern: Text | None = None

    def __post_init__(self) -> None:
        _require_length(f"shift {self.id!r}", self.start, self.end)
        require_unique((break_.id for break_ in self.breaks), "break")

    @classmethod
    def of(cls, shift: Shift, zone: str, *, assigned: bool = True) -> ShiftDoc:
        return cls(
            shift.id,
            Time.at(shift.start, zone),
            Time.at(shift.end, zone),
            sorted(shift.skills),
            [BreakDoc.of(break_, zone, assigned=assigned) for break_ in shift.breaks],
            shift.employee,
            shift.name,
            [WaiverDoc(rule, list(items)) for rule, items in sorted(shift.waived)],
            shift.absent,
            _time(shift.rostered_end, zone),
            shift.overtime,
            shift.overtime_price,
            shift.call_price,
            _time(shift.free_from, zone),
            _time(shift.free_until, zone),
            shift.crew,
            list(shift.lends_to),
            shift.borrowed_from and PostingDoc(*shift.borrowed_from),
            shift.pattern,
        )

    def shift(self) -> Shift:
        return Shift(
            self.id,
            self.start.minute,
            self.end.minute,
            frozenset(self.skills),
            tuple(doc.break_() for doc in self.breaks),
            self.employee,
            self.name,
            frozenset(Waiver(doc.rule, tuple(sorted(doc.items))) for doc in self.waived),
            self.absent,
            _minute(self.rostered_end),
            self.overtime,
            self.overtime_price,
            self.call_price,
            _minute(self.free_from),
            _minute(self.free_until),
            self.crew,
            tuple(self.lends_to),
            _posting(self.borrowed_from),
            self.pattern,
        )


def _time(minute: int | None, zone: str) -> Time | None:
    return None if minute is None else Time.at(minute, zone)


def _posting(doc: PostingDoc | None) -> Posting | None:
    return None if doc is None else Posting(doc.team, doc.date, doc.shift)


def _minute(time: Time | UnsetType | None) -> int | None:
    return time.minute if isinstance(time, Time) else None


def _require_length(what: str, start: Time, end: Time) -> None:
    if end.minute <= start.minute:
        raise BadInput(f"{what} ends at {end}, which is not after its start, {start}")
    if end.minute - start.minute > limits.DAY_MINUTES:
        raise BadInput(f"{what} lasts more than {limits.DAY_MINUTES // 1440} days")
