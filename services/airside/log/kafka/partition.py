"""One partition of a service's inputs: its queue, and its transactional producer."""

from __future__ import annotations

import asyncio
import time
from collections import Counter, deque
from collections.abc import Collection, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from airside.log.interface import Log, Outgoing, OwnerTask, Partition, Record, Slot, after, placed
from airside.log.kafka.clients import Clients, discard, queued
from airside.log.topics import MESSAGE_BYTES, Topic

QUEUE_RECORDS = 5_000
QUEUE_BYTES = MESSAGE_BYTES
"""Past either, the partition is not fetched until its queue is half as long."""

KEEP_ALIVE_SECONDS = 3600.0
"""Brokers forget a transactional id that has been idle, by default for 7 days."""


class KafkaPartition(Partition):
    def __init__(
        self,
        log: Log,
        clients: Clients,
        reader: Any,
        service: str,
        topics: Collection[Topic],
        number: int,
    ) -> None:
        self.number = number
        self._log = log
        self._clients = clients
        self._reader = reader
        self._service = service
        self._addresses = {topic: clients.address((topic, number)) for topic in topics}
        self._group = clients.names.group(service)
        self._producer: Any = None
        self._committed_at = time.monotonic()
        self._queue: deque[Record] = deque()
        self._bytes = 0
        self._paused = True
        self._arrived = asyncio.Event()
        self._consumed: dict[Slot, int] = {}  # the group's offsets
        self._next: dict[Topic, int] = {}  # the offset to fetch
        self._behind: dict[Topic, int] = {}
        self._in_hand: Counter[Topic] = Counter()  # received, and not yet committed

    @property
    def lag(self) -> int:
        return len(self._queue) + sum(self._behind.values())

    def uncommitted(self, topic: Topic, end: int) -> int:
        return self._in_hand[topic] + max(end - self._next.get(topic, end), 0)

    async def run(self, owner: OwnerTask) -> None:
        """The last producer to start wins, even a stale one, so this one is never replaced."""
        if self.closing:
            return
        async with self._clients.guard(f"taking over partition {self.number}"):
            self._producer = await self._clients.producer(f"{self._group}-{self.number}")
        try:
            # Only now can the last owner commit no more.
            consumed = await self._log.consumed(self._service, self._addresses)
            for slot, span in (await self._log.spans(self._addresses, self.number)).items():
                self._consumed[slot] = consumed.get(slot, span.first)
                self._next[slot[0]] = start = max(self._consumed[slot], span.first)
                if not self.closing:
                    self._reader.seek(self._addresses[slot[0]], start)
            self._regulate()
            await owner(self)
        finally:
            await discard(self._producer)

    def close(self) -> None:
        self.closing = True
        self._arrived.set()

    async def receive(self, address: Any, fetched: Any) -> None:
        topic, _ = self._clients.slot(address)
        records = self._clients.records(address, fetched)
        reached = records[-1].offset + 1 if records else self._next[topic]
        position = self._next[topic] = await self._reader.position(address)
        self._in_hand[topic] += len(records)
        self._behind[topic] = max((self._reader.last_stable_offset(address) or 0) - position, 0)
        if position > reached:
            records.append(Record(topic, self.number, position - 1, None, None, 0, gap=True))
        if records:
            self._queue += records
            self._bytes += sum(map(_size, records))
            self._arrived.set()
            self._regulate()

    async def take(self, limit: int, seconds: float | None = None) -> list[Record]:
        if time.monotonic() > self._committed_at + KEEP_ALIVE_SECONDS:
            await self._transact([], self._consumed)
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not self.closing and not self._queue:
                    self._arrived.clear()
                    await self._arrived.wait()
        count = 0 if self.closing else min(limit, len(self._queue))
        taken = [self._queue.popleft() for _ in range(count)]
        self._bytes -= sum(map(_size, taken))
        self._regulate()
        return taken

    async def commit(self, outputs: Sequence[Outgoing], done: Sequence[Record] = ()) -> list[int]:
        batches = self._batches(outputs)
        await self._clients.require({batch.slot[0] for batch in batches})
        stored = await self._transact(batches, after(done))
        self._in_hand.subtract(record.topic for record in done if not record.gap)
        offset_of = {
            index: place.offset + position
            for batch, place in zip(batches, stored, strict=True)
            for position, index in enumerate(batch.indexes)
        }
        return [offset_of[index] for index in range(len(outputs))]

    async def trim(self) -> None:
        """The broker does that."""

    async def _transact(self, batches: list[_Filling], consumed: dict[Slot, int]) -> list[Any]:
        clients, producer = self._clients, self._producer
        async with clients.guard(f"committing partition {self.number}"):
            # 1. Begin, and send the outputs.
            await producer.begin_transaction()
            sends = await self._send(batches)
            # 2. Await every send: aiokafka would commit even if the broker had refused one.
            stored = [await send for send in sends]
            # 3. Add the inputs' offsets. Any sooner, and the broker would make the sends retry.
            if consumed:
                offsets = {clients.address(slot): end for slot, end in consumed.items()}
                await producer.send_offsets_to_transaction(offsets, self._group)
            # 4. Commit. After an error at any step the outcome is unknown, and the service ends.
            await producer.commit_transaction()
        self._consumed |= consumed
        self._committed_at = time.monotonic()
        return stored

    def _batches(self, outputs: Sequence[Outgoing]) -> list[_Filling]:
        """Whole batches cost a fraction of a send for each record."""
        batches: list[_Filling] = []
        filling: dict[Slot, _Filling] = {}
        for index, record in enumerate(outputs):
            slot = record.topic, placed(record, self.number)
            if slot not in filling or not filling[slot].add(index, record):
                filling[slot] = _Filling(slot, self._producer.create_batch(), [])
                filling[slot].add(index, record)  # an empty batch takes a record of any size
                batches.append(filling[slot])
        return batches

    async def _send(self, batches: list[_Filling]) -> list[asyncio.Future[Any]]:
        send, name = self._producer.send_batch, self._clients.names.topic
        return [
            await queued(self._producer, partial(send, builder, name(topic), partition=number))
            for (topic, number), builder, _ in batches
        ]

    def _regulate(self) -> None:
        fullness = max(len(self._queue) / QUEUE_RECORDS, self._bytes / QUEUE_BYTES)
        paused = fullness > (0.5 if self._paused else 1)
        if paused != self._paused and not self.closing:
            self._paused = paused
            (self._reader.pause if paused else self._reader.resume)(*self._addresses.values())


class _Filling(NamedTuple):
    slot: Slot
    builder: Any
    indexes: list[int]  # of its records among the outputs

    def add(self, index: int, record: Outgoing) -> bool:
        key = None if record.key is None else record.key.encode()
        if self.builder.append(key=key, value=record.value, timestamp=None) is None:
            return False
        self.indexes.append(index)
        return True


def _size(record: Record) -> int:
    return len(record.value or b"")
