"""Stores inputs in the log, and pushes back when the services have fallen too far behind."""

from __future__ import annotations

import asyncio
import time
from collections import Counter
from collections.abc import Sequence
from contextlib import aclosing

import msgspec

from airside.domain.errors import BadInput, Failed
from airside.log.interface import Log, Outgoing, Slot, partition_of
from airside.log.topics import INPUTS, Topic
from airside.messages.common import decode
from airside.messages.journal import Place
from airside.web.ignored import IgnoredInputs

BACKLOG = 100_000
"""Events, feed messages or commands that may wait in one partition."""

DAYS_BACKLOG = 1_000
"""The same for days and timetables, which are far larger."""

_TRUSTED_SECONDS, _TRUSTED_SECONDS_WHEN_FULL = 10.0, 0.5


class Busy(Failed):
    """Nothing was stored. The sender should try again later."""


class _Identified(msgspec.Struct):
    station: str
    id: str


class Intake:
    def __init__(self, log: Log, backlog: int = BACKLOG) -> None:
        self._log, self._limit = log, backlog
        self.ignored = IgnoredInputs(log)
        # The backlog as last measured, plus what has been stored here since.
        self._waiting: dict[Topic, Counter[int]] = {}
        self._measured: dict[Topic, float] = {}
        self._searching = asyncio.Lock()

    async def store(self, topic: Topic, inputs: Sequence[tuple[str, bytes]]) -> list[Place]:
        """Store each station's input in order, and return once all of them are safe."""
        partitions = Counter(partition_of(station) for station, _ in inputs)
        await self._require_room(topic, list(partitions))
        self._waiting[topic].update(partitions)
        return await self._log.publish([Outgoing(topic, *item) for item in inputs])

    async def is_stored(self, topic: Topic, station: str, id: str, offset: int) -> bool:
        """Whether an input lies at or after `offset`, whoever stored it."""
        partition = partition_of(station)
        wanted = _Identified(station, id)
        async with self._searching:
            span = (await self._log.spans([topic], partition))[topic, partition]
            if max(offset, span.first) >= span.end:
                return False
            start = {(topic, partition): max(offset, span.first)}
            async with aclosing(self._log.read([topic], start, partition=partition)) as batches:
                async for batch in batches:
                    if any(_identify(record.value) == wanted for record in batch):
                        return True
        return False

    async def _require_room(self, topic: Topic, partitions: list[int]) -> None:
        large = topic in (Topic.DAYS, Topic.TIMETABLES)
        limit = min(self._limit, DAYS_BACKLOG) if large else self._limit

        def longest() -> int:
            return max((self._waiting.get(topic, Counter())[n] for n in partitions), default=0)

        trusted = _TRUSTED_SECONDS if longest() < limit else _TRUSTED_SECONDS_WHEN_FULL
        if topic not in self._waiting or time.monotonic() - self._measured[topic] > trusted:
            self._measured[topic] = time.monotonic()
            self._waiting[topic] = await self._measure(topic)
        if longest() >= limit:
            raise Busy(f"{longest():,} inputs wait on {topic}, where the limit is {limit:,}")

    async def _measure(self, topic: Topic) -> Counter[int]:
        service = next(name for name, topics in INPUTS.items() if topic in topics)
        consumed: dict[Slot, int] = await self._log.consumed(service, [topic])
        return Counter(
            {
                slot[1]: span.end - max(consumed.get(slot, 0), span.first)
                for slot, span in (await self._log.spans([topic])).items()
            }
        )


def _identify(data: bytes | None) -> _Identified | None:
    try:
        return decode(data or b"", _Identified, "the input")
    except BadInput:
        return None
