"""The journal's entries, and the state that snapshots hold. Only the service reads these."""

from __future__ import annotations

from typing import Literal

from msgspec import field

from airside.domain.nouns import NEVER
from airside.domain.nouns import Label as Label
from airside.messages.common import Message, decode
from airside.messages.decisions import Decision, EditDoc, StepDoc
from airside.messages.feed import FeedMemory
from airside.messages.journal import Kind, Place, Status


class StoredInput(Message):
    """An input as it came. A station may hold it until there is a timetable for it."""

    kind: Kind
    place: Place
    value: bytes
    number: int = 0  # counts the inputs that its station has held
    minute: int = NEVER  # when it happened
    waiting: bool = False  # nothing has been done with it yet
    only: Label | None = None  # it was held for this day, and the others have had it


class DayResult(Message):
    """A day's next version, and what the day must remember of the input."""

    decision: Decision
    digest: int = 0  # of an event's or command's content
    news: dict[str, float] = {}  # subject → when this news of it was sent, in seconds since 1970


class Entry(Message, kw_only=True):
    """One step of a partition. Applying the entries in order gives its state, with no search."""

    format: Literal[1]
    consumes: Place | None = None  # the input record that this answers; each has exactly one
    passes: Place | None = None  # up to here the topic holds only transactions' markers and aborts
    station: str | None = None
    status: Status | Literal["forwarded"] | None = None
    code: str | None = None
    results: list[DayResult] = []
    holds: StoredInput | None = None
    wakes: list[int] = []  # held inputs that are now due for the day of the first result
    queues: list[StoredInput] = []  # the events of a feed message, which are now due
    takes: bool = False  # this answers the first input that was due
    drops: list[int] = []  # held inputs that are given up
    remembers: FeedMemory | None = None
    retires: list[Label] = []
    forgets: int | None = None  # the feed's flights from before this minute
    barrier: str | None = None  # changes nothing; marks a recovery or a round of snapshots


class DayMemory(Message):
    base: str  # the id of the last base timetable
    start: int  # of the base's first task or shift
    end: int
    digests: dict[str, int] = {}  # of each input's content, by its id
    news: dict[str, float] = {}
    second_digests: dict[str, int] = {}  # where an event and a command have one id: the later's


class DayState(Message):
    """What a day's snapshot holds besides its timetable."""

    memory: DayMemory
    origin: EditDoc
    steps: list[StepDoc]


class StationState(Message):
    next_number: int = 0
    held: list[StoredInput] = []
    due: list[StoredInput] = []
    retired: list[Label] = []
    feed: FeedMemory = field(default_factory=FeedMemory)


class Checkpoint(Message):
    consumed: dict[str, int] = {}  # input topic → the next offset
    parts: dict[str, int] = {}  # key of each snapshot → the `journal` that it was written with
    renewed: float = 0  # when all of them were last written, in seconds since 1970


def read_entry(data: bytes) -> Entry:
    return decode(data, Entry, "the journal entry", None)
