"""Events: facts from outside."""

from __future__ import annotations

from typing import Annotated, cast

from msgspec import UNSET, Meta, UnsetType

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.nouns import Flight
from airside.messages.common import Id, Message, Minutes, Name, Text, Time, decode, require_unique
from airside.messages.nouns import FlightDoc, Seats, ShiftDoc, TaskDoc


class EventBase(Message, tag_field="type", kw_only=True):
    id: Id
    station: Name
    at: Time
    team: Name | None = None
    date: Name | None = None
    sent: Time | None = None  # the sender's time, by which older news is told from newer

    @property
    def type(self) -> str:
        return str(self.__struct_config__.tag)


class FlightEvent(EventBase, kw_only=True):
    """It may leave out `team`, and give the flight's `scheduled` time in place of `date`."""

    flight: Id
    scheduled: Time | None = None

    def __post_init__(self) -> None:
        if self.date is None and self.scheduled is None:
            raise BadInput("a flight event needs `date`, or the flight's `scheduled` time")

    def is_about(self, flight: Flight) -> bool:
        """Whether a day's flight with this id is the one meant, and not another date's."""
        if self.date is not None or self.scheduled is None:
            return True
        return self.scheduled.minute == flight.scheduled


class StaffEvent(EventBase, kw_only=True):
    def __post_init__(self) -> None:
        if self.team is None or self.date is None:
            raise BadInput(f"a {self.type} event needs `team` and `date`")


class FlightRetimed(FlightEvent, tag="flight_retimed", kw_only=True):
    """The flight has a new estimate or, with `departed`, an actual time."""

    time: Time
    departed: bool = False


class FlightMoved(FlightEvent, tag="flight_moved", kw_only=True):
    """The flight has a new gate, a new stand, or both."""

    location: Id | None = None
    stand: Id | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.location is None and self.stand is None:
            raise BadInput("a flight_moved event needs `location` or `stand`")


class FlightReturned(FlightEvent, tag="flight_returned", kw_only=True):
    """A flight that had left is back on stand. `time` is its new estimate, if there is one."""

    time: Time | None = None


class FlightDiverted(FlightEvent, tag="flight_diverted", kw_only=True):
    """The flight goes to another airport. Its work waits until it has a new time."""

    to: Text | None = None


class FlightChanged(FlightEvent, tag="flight_changed", kw_only=True):
    """Another aircraft. What is left out stays, and null clears `inbound` or `min_ground`.

    `tasks` are new work, or new times for old work. `removed_tasks` are no longer wanted.
    """

    aircraft: Text | None = None
    registration: Text | None = None
    seats: Seats | None = None
    inbound: Id | UnsetType | None = UNSET
    min_ground: Minutes | UnsetType | None = UNSET
    tasks: Annotated[list[TaskDoc], Meta(max_length=limits.TASKS_PER_EVENT)] = []
    removed_tasks: Annotated[list[Id], Meta(max_length=limits.TASKS_PER_EVENT)] = []

    def __post_init__(self) -> None:
        super().__post_init__()
        require_unique((task.id for task in self.tasks), "task")


class FlightCancelled(FlightEvent, tag="flight_cancelled", kw_only=True):
    """The flight's work is no longer wanted."""


class FlightAdded(EventBase, tag="flight_added", kw_only=True):
    """A new flight with its tasks, or a cancelled one reinstated."""

    flight: FlightDoc
    tasks: Annotated[list[TaskDoc], Meta(max_length=limits.TASKS_PER_EVENT)]

    def __post_init__(self) -> None:
        require_unique((task.id for task in self.tasks), "task")


class ShiftAbsent(StaffEvent, tag="shift_absent", kw_only=True):
    """The person does not come, or leaves now."""

    shift: Id


class ShiftAdded(StaffEvent, tag="shift_added", kw_only=True):
    """Someone has been called in."""

    shift: ShiftDoc


class ShiftChanged(StaffEvent, tag="shift_changed", kw_only=True):
    """The person comes late, leaves early or works overtime."""

    shift: Id
    start: Time | None = None
    end: Time | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start is None and self.end is None:
            raise BadInput("a shift_changed event needs `start` or `end`")


class TaskAdded(StaffEvent, tag="task_added", kw_only=True):
    """New work, which arrives open."""

    task: TaskDoc


class TaskCancelled(StaffEvent, tag="task_cancelled", kw_only=True):
    """The task's work is no longer wanted."""

    task: Id


class TaskStarted(StaffEvent, tag="task_started", kw_only=True):
    """The person has begun the task, so it stays with them. `shift` says whose piece it is."""

    task: Id
    shift: Id | None = None


class TaskDone(StaffEvent, tag="task_done", kw_only=True):
    """The task is finished, so it ends now and no later delay takes it up again.

    With `shift`, only that person's piece is finished: a colleague's later part stays.
    """

    task: Id
    shift: Id | None = None


class Clock(StaffEvent, tag="clock", kw_only=True):
    """Nothing has happened but time. The live clock makes these when the policy acts."""


Event = (
    FlightRetimed
    | FlightMoved
    | FlightCancelled
    | FlightAdded
    | FlightReturned
    | FlightDiverted
    | FlightChanged
    | ShiftAbsent
    | ShiftAdded
    | ShiftChanged
    | TaskAdded
    | TaskCancelled
    | TaskStarted
    | TaskDone
    | Clock
)


def read_event(data: bytes) -> Event:
    return cast(Event, decode(data, Event, "the event", limits.EVENT_BYTES))
