"""What the board's own routes answer, besides the advice in `airside.messages.advice`."""

from __future__ import annotations

from typing import Annotated, Any

from msgspec import Meta, field

from airside.messages.changes import ChangeSet
from airside.messages.common import Id, Message, Text, Time
from airside.messages.decisions import Refusal
from airside.messages.nouns import FlightDoc, ShiftDoc, TaskDoc
from airside.messages.timetable import TimetableDoc


class Preview(Message, kw_only=True):
    """The change set that an input would produce, or why it would be refused."""

    change: ChangeSet | None = None
    refusal: Refusal | None = None


class Duty(Message, kw_only=True):
    """A shift with its tasks in order of time. `shift` is null if it is not on the timetable."""

    shift: ShiftDoc | None
    tasks: list[TaskDoc]


class Reason(Message, kw_only=True):
    """Why a shift changed."""

    now: Time
    text: str
    items: list[str]  # the tasks and breaks of the shift that it changed
    own: bool = False  # it is the person's own report


class ShiftPage(Message, kw_only=True):
    """All that one person needs to know."""

    station: str
    team: str
    date: str
    version: int
    timezone: str
    now: Time | None
    current: Duty
    flights: list[FlightDoc]
    walks: dict[str, int]  # task → minutes from the task before it
    unseen: bool  # it has changed since the person last acknowledged
    seen: Duty | None = None  # if `unseen`: how it stood then, where that is still known
    reasons: list[Reason] = field(default_factory=list)  # for what they have not acknowledged


class Person(Message, kw_only=True):
    """Someone on the roster, with one of their shifts."""

    person: str  # the employee's number or else their name, as links and tokens give it
    name: str
    station: str
    team: str
    date: str
    shift: str
    timezone: str
    start: Time
    end: Time


class PersonPage(Message, kw_only=True):
    """A working day: a shift, or the parts of a split one, and the loans within it."""

    person: str | None  # null if no live day has them
    now: Time | None  # by the station's clock
    shifts: list[ShiftPage]
    later: list[Person]


class Link(Message):
    link: Annotated[str, Meta(min_length=1)]


class QrCode(Message, kw_only=True):
    rows: list[str]  # 1 is dark; the quiet zone is left out


class ServedPolicy(Message, kw_only=True):
    """The policy under which this server repairs its days."""

    policy: str
    grace_minutes: int
    overtime_minutes: int


class DayKey(Message):
    station: str
    team: str
    date: str


class DayFigures(Message, kw_only=True):
    """What the versions after `since` have cost, as `airside replay` counts it."""

    since: int
    version: int
    inputs: int
    switches: int
    cost: float
    missed: int
    shaved: int
    overtime: int
    calls: int
    quiet: int
    most_calls: int
    wasted: int
    wanted: int


class UploadedFile(Message, kw_only=True):
    name: Id
    data: bytes
    kind: Text | None = None  # which table it holds, where its name and header do not say
    kept: bool = False  # it is from an earlier day, and yields to a new file of its kind


class Upload(Message, kw_only=True):
    """Files, with the options of `airside import`."""

    station: Id
    files: Annotated[list[UploadedFile], Meta(max_length=100)]
    date: Text | None = None
    team: Id | None = None
    timezone: Text | None = None
    date_order: Text | None = None
    mapping: dict[str, Any] = field(default_factory=dict)  # as in a mapping file
    seconds: Annotated[float, Meta(ge=0.1, le=3600)] | None = None  # for planning


class DayRead(Message, kw_only=True):
    station: str
    team: str
    date: str
    flights: int
    tasks: int
    shifts: int
    live: bool  # publishing it would replace a running day's plan


class Reading(Message, kw_only=True):
    """What was understood. With any error in `account` there is no day."""

    days: list[DayRead]
    files: list[str]  # those that were used
    kinds: list[str]  # what a file may be said to hold
    account: dict[str, Any]  # tables, errors, warnings and unknown_words


class Affected(Message, kw_only=True):
    shift: str
    name: str
    changes: list[str]


class Draft(Message, kw_only=True):
    """Publish `timetable` with `POST /v1/timetables`."""

    name: str
    timetable: TimetableDoc
    open: int  # tasks
    affected: list[Affected] | None = None  # if the day is live already


class PlanStep(Message, kw_only=True):
    """`stage` is waiting, starting, one of the planner's, and at last done or failed."""

    stage: str
    limit: float
    seconds: float = 0
    open: int | None = None
    draft: Draft | None = None
    error: str | None = None
