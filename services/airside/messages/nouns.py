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
    Rule,
    Shift,
    Task,
    Waiver,
    work_id,
)
from airside.messages.common import Id, Message, Text, Time, require_unique


class FlightDoc(Message):
    id: Id
    scheduled: Time
    location: Id
    direction: Direction = "departure"
    destination: Text | None = None
    seats: Annotated[int, Meta(ge=0, le=100_000)] | None = None
    estimated: Time | UnsetType | None = UNSET
    cancelled: bool | UnsetType = UNSET
    held: bool = False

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
            held=flight.held,
        )
        if live or flight.cancelled or flight.estimated is not None:
            doc.estimated = None if flight.estimated is None else Time.at(flight.estimated, zone)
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

    @classmethod
    def of(cls, break_: Break, zone: str, *, assigned: bool = True) -> BreakDoc:
        start = None if break_.start is None else Time.at(break_.start, zone)
        return cls(
            break_.id,
            break_.minutes,
            Time.at(break_.earliest, zone),
            Time.at(break_.latest, zone),
            break_.optional,
            break_.type,
            start if assigned else UNSET,
        )

    def break_(self) -> Break:
        window = self.earliest.minute, self.latest.minute
        return Break(self.id, self.minutes, *window, self.optional, self.type, _minute(self.start))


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
        )


def _minute(time: Time | UnsetType | None) -> int | None:
    return time.minute if isinstance(time, Time) else None


def _require_length(what: str, start: Time, end: Time) -> None:
    if end.minute <= start.minute:
        raise BadInput(f"{what} ends at {end}, which is not after its start, {start}")
    if end.minute - start.minute > limits.DAY_MINUTES:
        raise BadInput(f"{what} lasts more than {limits.DAY_MINUTES // 1440} days")
