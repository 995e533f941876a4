"""What a station says to an input, and the terms on which it works that out."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from time import perf_counter
from typing import NamedTuple

from msgspec import Struct

from airside.domain.timetable import Timetable
from airside.engine.live_day import LiveDay
from airside.engine.pool.station import AnswerBudget
from airside.insertion.station.pace import Pace
from airside.log.interface import Outgoing, Record
from airside.messages.commands import Command
from airside.messages.entries import Entry, StoredInput
from airside.messages.events import Event
from airside.messages.feed import FeedMemory, FeedOutcome
from airside.messages.journal import Receipt, Status

CompareFeed = Callable[[bytes, str, Sequence[Timetable], FeedMemory, int | None], FeedOutcome]


@dataclass(slots=True)
class Terms:
    """What the service allows the input in hand, and what it knows of the time and the queue."""

    pace: Pace
    compare_feed: CompareFeed
    nodes: int | None = None
    keep_days: int = 3
    # These change from one input to the next.
    clock: int | None = None  # the live clock's minute
    waiting: int = 0  # inputs behind this one
    began: float = field(default_factory=perf_counter)

    def seconds(self, day: LiveDay, input: Event | Command | None = None) -> float:
        if not self.waiting:
            return self.pace.deadline
        return self.pace.seconds(self.waiting, day.minutes_to_spare(input) if input else 0)

    def budget(self, day: LiveDay, input: Event | Command | None = None) -> AnswerBudget:
        return AnswerBudget(self.seconds(day, input), self.nodes, self.clock, self.began)


class Rejected(NamedTuple):
    """An input for the rejects topic: someone should look at it."""

    receipt: Receipt
    value: bytes | None


class Answer(Struct):
    entry: Entry
    receipts: list[Receipt] = []  # the first is the input's own
    rejected: list[Rejected] = []
    skipped: list[str] = []  # a code for each leg of a feed message
    record: Record | None = None  # that is consumed with it
    outputs: list[Outgoing] = []

    def consuming(self, record: Record | None) -> Answer:
        """With no record, it answers the first input that was due."""
        self.record = record
        self.entry.consumes, self.entry.takes = record and record.place, record is None
        return self

    @classmethod
    def to(
        cls,
        input: StoredInput,
        station: str | None,
        id: str | None,
        status: Status,
        code: str | None = None,
        reason: str | None = None,
    ) -> Answer:
        """What is refused also goes to the rejects topic."""
        receipt = Receipt(
            format=1,
            station=station or "",
            kind=input.kind,
            id=id,
            status=status,
            code=code,
            reason=reason,
            place=input.place,
        )
        rejected = [Rejected(receipt, input.value)] if status == "refused" else []
        return cls(Entry(format=1, station=station, status=status, code=code), [receipt], rejected)
