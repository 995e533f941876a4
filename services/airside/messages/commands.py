"""Commands: what a dispatcher asks for."""

from __future__ import annotations

from typing import Annotated, Literal, cast

from msgspec import Meta, field

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.messages.common import Id, Message, Name, Time, Version, decode
from airside.messages.events import Event
from airside.messages.nouns import PostingDoc, ShiftDoc

RemedyKind = Literal["overtime", "later_start", "give_up_break", "split", "call_in"]


class CommandBase(Message, tag_field="type", kw_only=True):
    id: Id
    station: Name
    team: Name
    date: Name
    by: Id  # who gave it
    version: Version  # the version that they saw
    at: Time | None = None  # moves now forward, as an event's does

    @property
    def type(self) -> str:
        return str(self.__struct_config__.tag)

    @property
    def key(self) -> Key:
        return Key(self.station, self.team, self.date)


class Assign(CommandBase, tag="assign", kw_only=True):
    """Give a task to a shift. Tasks in its way are switched or, with `force`, stay as well."""

    task: Id
    shift: Id
    force: bool = False
    pin: bool = True


class Unassign(CommandBase, tag="unassign", kw_only=True):
    """Take a task off its shift. With `pin` it stays open; without, a later repair may cover it."""

    task: Id
    pin: bool = True


class Swap(CommandBase, tag="swap", kw_only=True):
    """Exchange the shifts of two tasks."""

    task: Id
    other: Id
    force: bool = False
    pin: bool = True


class Pin(CommandBase, tag="pin", kw_only=True):
    """Keep a task where it is, whatever a repair would gain by moving it."""

    task: Id


class Unpin(CommandBase, tag="unpin", kw_only=True):
    """Let repairs move the task again."""

    task: Id


class MoveBreak(CommandBase, tag="move_break", kw_only=True):
    """Place a break at `start`, or take it away with null. `force` lets it leave its window."""

    break_: Id = field(name="break")
    start: Time | None
    force: bool = False


class ShortenTask(CommandBase, tag="shorten_task", kw_only=True):
    """Give a task a later start, an earlier end, or both."""

    task: Id
    start: Time | None = None
    end: Time | None = None

    def __post_init__(self) -> None:
        if self.start is None and self.end is None:
            raise BadInput("shorten_task needs `start` or `end`")


class SplitTask(CommandBase, tag="split_task", kw_only=True):
    """End a task at `time`. The rest goes to `shift` or, without one, to whoever is best placed."""

    task: Id
    time: Time
    shift: Id | None = None
    force: bool = False


class RetimeTask(CommandBase, tag="retime_task", kw_only=True):
    """Move a task to `start`. It keeps its length unless `end` is given."""

    task: Id
    start: Time
    end: Time | None = None
    force: bool = False


class SearchAgain(CommandBase, tag="search", kw_only=True):
    """Repair again, for longer and free of the operator's limits."""

    seconds: Annotated[float, Meta(gt=0, le=limits.SEARCH_SECONDS)] = 5.0


class Undo(CommandBase, tag="undo", kw_only=True):
    """Take back the command that produced version `target`: by default the latest one."""

    target: Version | None = None


class Batch(CommandBase, tag="batch", kw_only=True):
    """Several events with one repair and one undo."""

    events: Annotated[list[Event], Meta(min_length=1, max_length=limits.EVENTS_PER_BATCH)]


class HoldFlight(CommandBase, tag="hold_flight", kw_only=True):
    """The flight's new time is unknown: free the people whose work follows its estimate."""

    flight: Id


class ReleaseFlight(CommandBase, tag="release_flight", kw_only=True):
    """Bring a held flight's work back, for `time` or else for its last estimate."""

    flight: Id
    time: Time | None = None


class Pause(CommandBase, tag="pause", kw_only=True):
    """Stop automatic switches. Tasks that an event pushes out still go to whoever is free."""


class Resume(CommandBase, tag="resume", kw_only=True):
    """Allow automatic switches again, and repair."""


class SetNow(CommandBase, tag="set_now", kw_only=True):
    """Set now back to `time`, after an input with a wrong `at` has moved it ahead."""

    time: Time


class Acknowledge(CommandBase, tag="acknowledge", kw_only=True):
    """The person on `shift` has seen the changes up to `version`."""

    shift: Id


class RemedyDoc(Message, kw_only=True):
    """A way to cover `task` with `shift`, and the switches that make room for it."""

    kind: RemedyKind
    task: Id
    shift: Id
    # For a task that has begun: the front stays open, and the remedy covers the rest.
    from_: Time | None = field(default=None, name="from")
    start: Time | None = None  # overtime: the shift's start; later_start: the task's
    end: Time | None = None  # overtime: the shift's end
    break_: Id | None = field(default=None, name="break")  # give_up_break
    time: Time | None = None  # split: when `second` takes over
    second: Id | None = None
    call_in: ShiftDoc | None = None
    loan: PostingDoc | None = None  # call_in: the person is borrowed from this shift of another day
    moves: Annotated[dict[Id, Id], Meta(max_length=limits.TASKS_PER_EVENT)] = {}


class ApplyRemedy(CommandBase, tag="remedy", kw_only=True):
    """Apply a remedy that was offered."""

    remedy: RemedyDoc


Command = (
    Assign
    | Unassign
    | Swap
    | Pin
    | Unpin
    | MoveBreak
    | ShortenTask
    | SplitTask
    | RetimeTask
    | SearchAgain
    | Undo
    | Batch
    | HoldFlight
    | ReleaseFlight
    | Pause
    | Resume
    | SetNow
    | Acknowledge
    | ApplyRemedy
)


def read_command(data: bytes) -> Command:
    return cast(Command, decode(data, Command, "the command", limits.EVENT_BYTES))


def read_input(data: bytes) -> Event | Command:
    """An event or a command, as a preview takes them."""
    return cast(Event | Command, decode(data, Event | Command, "the input", limits.EVENT_BYTES))
