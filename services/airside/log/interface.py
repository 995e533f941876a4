"""The log that the services talk through. Kafka and SQLite both stand behind it.

Every failure to store or read is a `LogError`. No call reports success for what may be lost.
"""

from __future__ import annotations

import asyncio
from abc import ABC, abstractmethod
from collections.abc import AsyncGenerator, Callable, Collection, Coroutine, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from aiokafka.partitioner import murmur2

from airside.domain.errors import Failed, TooLarge
from airside.log.topics import PARTITIONS, RECORD_BYTES, Topic
from airside.messages.journal import Place

Slot = tuple[Topic, int]
"""A topic and one of its partitions."""

Positions = Mapping[Slot, int]


class LogError(Failed):
    """The broker is lost, the disk is full, or the like."""


class Fenced(LogError):
    """Another instance has taken over."""


class Damaged(LogError):
    """What is stored cannot be read, or does not fit together."""


class Forbidden(LogError):
    """The broker's access rules do not allow it."""


class Record(NamedTuple):
    topic: Topic
    partition: int
    offset: int  # rises within a partition, but not always by one
    key: bytes | None
    value: bytes | None
    time: float  # when it was published, in seconds since 1970
    fetched: float | None = None  # when we read it, if `time` is only by its producer's clock
    gap: bool = False  # no input: the offsets up to this one hold only what transactions leave

    @property
    def place(self) -> Place:
        return Place(str(self.topic), self.partition, self.offset)


class Outgoing(NamedTuple):
    topic: Topic
    key: str | None  # the station
    value: bytes | None
    partition: int | None = None  # by default the key's; in a commit, the partition's own


class Span(NamedTuple):
    first: int  # the oldest offset that is still kept
    end: int  # the offset after the last


class Partition(ABC):
    """The sole right to answer one partition of a service's input topics."""

    number: int
    closing = False  # it is moving, or the service is stopping: commit what is done, and return

    @property
    @abstractmethod
    def lag(self) -> int:
        """About how many records are stored and not yet taken."""

    @abstractmethod
    def uncommitted(self, topic: Topic, end: int) -> int:
        """How many of a topic's records before the offset `end` are not yet marked as consumed."""

    @abstractmethod
    async def take(self, limit: int, seconds: float | None = None) -> list[Record]:
        """The next records, as soon as there is one. None after `seconds`, or when closing."""

    @abstractmethod
    async def commit(self, outputs: Sequence[Outgoing], done: Sequence[Record] = ()) -> list[int]:
        """Store `outputs` and mark `done` as consumed, all or nothing. Returns the offsets."""

    @abstractmethod
    async def trim(self) -> None:
        """Drop this partition's records that are past their time. Call it after a checkpoint."""


OwnerTask = Callable[[Partition], Coroutine[Any, Any, None]]


class Log(ABC):
    """Get one from `airside.log.connect.open_log`."""

    @abstractmethod
    async def create_topics(self) -> list[Topic]:
        """Create the topics that are missing, and return them."""

    @abstractmethod
    async def publish(self, records: Sequence[Outgoing]) -> list[Place]:
        """Store records in order, and return once they are safe. After an error, some may be."""

    @abstractmethod
    def read(
        self,
        topics: Collection[Topic],
        start: Positions | None = None,
        *,
        partition: int | None = None,
        follow: bool = False,
    ) -> AsyncGenerator[list[Record], None]:
        """Committed records in batches, from `start` or else from the oldest that is kept.

        It ends with what was there when it began. With `follow` it yields an empty batch at that
        point and goes on, with another for each quiet second in which the log can be reached.
        Order holds within a topic's partition. Close it with `contextlib.aclosing`.
        """

    @abstractmethod
    async def spans(
        self, topics: Collection[Topic], partition: int | None = None
    ) -> dict[Slot, Span]:
        """The offsets that each partition of `topics` holds, as far as they can be read."""

    async def blocked(self, topics: Collection[Topic]) -> dict[Slot, Span]:
        """The offsets that are stored, but cannot be read until an open transaction ends."""
        return {}

    @abstractmethod
    async def consumed(self, service: str, topics: Collection[Topic]) -> dict[Slot, int]:
        """The offset at which a service goes on, for each partition where it has committed."""

    @abstractmethod
    async def consume(
        self,
        service: str,
        topics: Collection[Topic],
        owner: OwnerTask,
        stop: asyncio.Event,
        on_assigned: Callable[[Collection[int] | None], None] = lambda numbers: None,
    ) -> None:
        """Share the partitions of `topics` with the service's other instances until `stop`.

        `owner` runs as a task for each partition that this instance gets, after the previous
        owner is fenced. It is cancelled if it is slow to return once the partition is closing.
        If it raises, so does this. `on_assigned` hears the partitions, or None while they move.
        """

    @abstractmethod
    async def close(self) -> None: ...


@lru_cache(maxsize=4096)
def partition_of(station: str) -> int:
    """The same choice as Kafka's Java client makes for this key."""
    return int(murmur2(station.encode()) & 0x7FFFFFFF) % PARTITIONS


def placed(record: Outgoing, default: int | None = None) -> int:
    """The partition that `record` goes to. It must be small enough to store."""
    if record.value is not None and len(record.value) > RECORD_BYTES:
        size = f"{len(record.value):,} bytes; the limit is {RECORD_BYTES:,}"
        raise TooLarge(f"a record for {record.topic} has {size}")
    if record.partition is not None:
        return record.partition
    return partition_of(record.key or "") if default is None else default


def slots(topics: Collection[Topic], partition: int | None = None) -> list[Slot]:
    numbers = range(PARTITIONS) if partition is None else [partition]
    return [(topic, number) for topic in topics for number in numbers]


def after(records: Sequence[Record]) -> dict[Slot, int]:
    """The positions from which to read on after `records`."""
    return {(record.topic, record.partition): record.offset + 1 for record in records}
