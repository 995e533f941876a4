"""What the services record besides change sets: receipts, rejects and snapshots."""

from __future__ import annotations

import base64
from typing import Any, Literal

import msgspec

from airside.domain import limits
from airside.domain.nouns import Key
from airside.messages.common import Message, Time, decode
from airside.messages.timetable import TimetableDoc

Kind = Literal["event", "command", "timetable", "feed", "day"]
Status = Literal["waiting", "applied", "skipped", "refused", "retired"]


class Place(msgspec.Struct, frozen=True):
    """Where an input is stored. `topic` is its name without the prefix, such as `events`."""

    topic: str
    partition: int
    offset: int

    def __str__(self) -> str:
        return f"{self.topic}:{self.partition}:{self.offset}"


class DayVersion(Message):
    team: str
    date: str
    version: int


class SkippedLeg(Message):
    """A flight leg in a feed message that gave no event."""

    code: str
    reason: str
    flight: str | None = None
    team: str | None = None
    date: str | None = None


class Receipt(Message, kw_only=True):
    """What became of an input. One that is `waiting` gets another receipt later.

    The status `retired` answers no input: it tells followers to forget `days`.
    """

    format: Literal[1]
    station: str
    kind: Kind
    id: str | None = None  # none if the input has no id, or could not be read
    status: Status
    code: str | None = None  # why it was not applied, for programs
    reason: str | None = None  # the same, for people
    changes: list[str] = []  # for a command in `conflict`: what changed since its version
    days: list[DayVersion] = []  # the change sets that it produced
    events: list[str] = []  # the events that a feed message became
    skipped: list[SkippedLeg] = []  # the first 100 of a feed message's other legs
    place: Place | None = None


class Reject(Message, kw_only=True):
    """An input that could not be used."""

    format: Literal[1]
    station: str | None = None
    kind: Kind
    id: str | None = None
    code: str
    reason: str
    place: Place
    time: Time  # when it was rejected
    value: str | None = None  # the input; none if it was null, or is too large to repeat here
    encoding: Literal["utf-8", "base64"] = "utf-8"

    def holding(self, value: bytes | None) -> Reject:
        if value is not None and len(value) <= limits.EVENT_BYTES:
            try:
                self.value = value.decode()
            except UnicodeDecodeError:
                self.value, self.encoding = base64.b64encode(value).decode(), "base64"
        return self

    @property
    def input(self) -> bytes | None:
        if self.value is None:
            return None
        return base64.b64decode(self.value) if self.encoding == "base64" else self.value.encode()


class Snapshot(Message, kw_only=True):
    """A part of the insertion service's state. It is stored as JSON, compressed with gzip.

    The record key `station/team/date` holds a day, `station/` what a station knows besides its
    days, and `checkpoint` completes a round of snapshots.
    """

    format: Literal[1]
    changes: int  # the change sets from this offset of the partition on may be newer than this
    journal: int  # the journal entries from this offset on are newer than this
    timetable: TimetableDoc | None = None  # of a day
    state: Any = None  # private to the service

    @property
    def key(self) -> Key | None:
        return self.timetable.key if self.timetable else None


def read_receipt(data: bytes) -> Receipt:
    return decode(data, Receipt, "the receipt", None)


def read_reject(data: bytes) -> Reject:
    return decode(data, Reject, "the reject", None)
