"""Events: facts from outside."""

from __future__ import annotations

from typing import Annotated, cast

from msgspec import Meta

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.messages.common import Id, Message, Name, Time, decode, require_unique
from airside.messages.nouns import FlightDoc, ShiftDoc, TaskDoc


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


class StaffEvent(EventBase, kw_only=True):
    def __post_init__(self) -> None:
        if self.team is None or self.date is None:
            raise BadInput(f"a {self.type} event needs `team` and `date`")


class FlightRetimed(FlightEvent, tag="flight_retimed", kw_only=True):
    """The flight has a new estimate or, with `departed`, an actual time."""

    time: Time
    departed: bool = False


class FlightMoved(FlightEvent, tag="flight_moved", kw_only=True):
    """The flight has a new gate or stand."""

    location: Id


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
    """The person has begun the task, so it stays with them."""

    task: Id


class TaskDone(StaffEvent, tag="task_done", kw_only=True):
    """The task is finished, so it ends now and no later delay takes it up again."""

    task: Id


class Clock(StaffEvent, tag="clock", kw_only=True):
    """Nothing has happened but time. The live clock makes these when late cover is possible."""


Event = (
    FlightRetimed
    | FlightMoved
    | FlightCancelled
    | FlightAdded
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
