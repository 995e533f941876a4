"""What the board's own routes answer, besides the advice in `airside.messages.advice`."""

from __future__ import annotations

from airside.messages.changes import ChangeSet
from airside.messages.common import Message, Time
from airside.messages.decisions import Refusal
from airside.messages.nouns import FlightDoc, ShiftDoc, TaskDoc


class Preview(Message, kw_only=True):
    """The change set that an input would produce, or why it would be refused."""

    change: ChangeSet | None = None
    refusal: Refusal | None = None


class Duty(Message, kw_only=True):
    """A shift with its tasks in order of time. `shift` is null if it is not on the timetable."""

    shift: ShiftDoc | None
    tasks: list[TaskDoc]


class ShiftPage(Message, kw_only=True):
    """All that one person needs to know."""

    version: int
    timezone: str
    now: Time | None
    current: Duty
    flights: list[FlightDoc]
    walks: dict[str, int]  # task → minutes from the task before it
    unseen: bool  # it has changed since the person last acknowledged
    seen: Duty | None = None  # if `unseen`: how it stood then, where that is still known
