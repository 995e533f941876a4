"""What the HTTP routes take and answer, apart from the messages that are also on the topics."""

from __future__ import annotations

from typing import Annotated, Literal

from msgspec import Meta

from airside.domain.nouns import Key
from airside.messages.changes import ChangeSet
from airside.messages.common import Id, Message, Text, Time
from airside.messages.journal import Place, SkippedLeg

Role = Literal["feed", "viewer", "dispatcher"]


class Problem(Message, kw_only=True):
    """The body of every 4xx and 5xx answer."""

    error: str  # the place and the cause, in words
    code: str
    # For a refused command: the day's version, and the change sets that its sender had not seen.
    version: int | None = None
    changes: list[ChangeSet] = []


class Stored(Message, kw_only=True):
    """The inputs are in the log, and will be handled whatever fails."""

    stored: int
    ids: list[str]


class TimetableVersion(Message, kw_only=True):
    """A day, at one of its versions."""

    station: str
    team: str
    date: str
    version: int

    @property
    def key(self) -> Key:
        return Key(self.station, self.team, self.date)


class DayOverview(TimetableVersion, kw_only=True):
    """A live day at a glance, by its station's `clock`."""

    timezone: str
    start: Time
    end: Time
    clock: Time | None
    on_duty: int
    open: int  # tasks that have not ended
    urgent: int  # those of them that start within the hour
    held: int  # flights
    paused: bool


class Ignored(Message, kw_only=True):
    """An event or a feed message that changed nothing, or has not yet."""

    place: Place
    id: str | None = None
    time: Time  # when it was answered
    status: str  # as in its receipt
    code: str
    reason: str
    skipped: list[SkippedLeg] = []  # of a feed message, whose other legs may have been applied


class TaskReport(Message, kw_only=True):
    """A person has started or finished their own piece. A repeat of `id` changes nothing."""

    id: Annotated[str, Meta(min_length=1, max_length=100)]
    shift: Id
    task: Id
    report: Literal["started", "done"]


class InputStatus(Message, kw_only=True):
    """What became of an event or a command."""

    station: str
    id: str
    status: Literal["waiting", "applied", "skipped"]
    reason: str | None = None
    code: str | None = None
    applied: list[TimetableVersion] = []  # the change sets that it produced
    kind: Literal["event", "command"] = "event"


class Heartbeat(Message, kw_only=True):
    """Sent as a stream opens, and then every few seconds."""

    version: int
    now: Time | None  # the day's, or the live clock if that is in use and later
    current: bool  # false while the server has lost the change stream or is catching up


class Identity(Message, kw_only=True):
    """Who is asking. Without tokens everyone is a dispatcher, and has no `name`."""

    name: str | None
    role: Role
    player: bool  # a recorded day is being played, and `/v1/player` controls it
    scope: list[str] = []  # STATION or STATION/TEAM; with none, the token holds everywhere
    person: str | None = None  # for a personal token: the only one whose shifts it shows


class Grant(Message, kw_only=True):
    """A token to issue. For the role `staff`, `name` is the employee as the roster has them."""

    role: str  # feed, viewer, dispatcher or staff
    name: Text
    scope: Annotated[list[Text], Meta(max_length=100)] = []


class TokenInfo(Grant, kw_only=True):
    id: str
    by: str | None = None  # who issued it, unless the operator lists it
    secret: str | None = None


class SignIn(Message):
    """A browser trades a token for a cookie."""

    token: Text


class PlayerControl(Message, kw_only=True):
    """What is left out stays as it is."""

    paused: bool | None = None
    speed: Annotated[float, Meta(ge=1, le=3600)] | None = None  # times the real pace


class PlayerState(Message, kw_only=True):
    """How far a recorded day has been played. It is over when `played` equals `total`."""

    station: str
    team: str
    date: str
    now: Time
    paused: bool
    speed: float
    played: int
    total: int
