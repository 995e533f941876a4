"""One partition of a service's inputs: its queue, and its transactional producer."""

from __future__ import annotations

import asyncio
from collections import Counter, deque
from collections.abc import Collection, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, Protocol

from airside.log.interface import Outgoing, Owner, Partition, Record, Slot, after, placed
from airside.log.kafka.clients import discard
from airside.log.kafka.log import KafkaLog
from airside.log.topics import MESSAGE_BYTES, Topic

QUEUE_RECORDS = 5_000
QUEUE_BYTES = MESSAGE_BYTES
"""Past either, the partition is not fetched until its queue is half as long."""


class Fetched(NamedTuple):
    """Records of one topic and partition, with nothing missing between them."""

    records: list[Record]
    follows: int | None  # the offset fetched before them; None if they start at the committed one
    behind: int  # offsets left on the broker


class Fetcher(Protocol):
    def hold(self, number: int, held: bool) -> None:
        """Stop fetching a partition, or go on with it."""

    def position(self, slot: Slot) -> int | None:
        """The next offset to fetch, once that is known. It passes transaction markers too."""


class KafkaPartition(Partition):
    def __init__(
        self,
        log: KafkaLog,
        service: str,
        topics: Collection[Topic],
        number: int,
        fetcher: Fetcher,
    ) -> None:
        self.number = number
        self._log = log
        self._service = service
        self._topics = topics
        self._fetcher = fetcher
        self._group = log.clients.names.group(service)
        self._producer: Any = None
        self._queue: deque[Record] = deque()
        self._bytes = 0
        self._held = False
        self._closing = False
        self._arrived = asyncio.Event()
        self._fetched: dict[Topic, int] = {}
        self._behind: dict[Topic, int] = {}
        self._in_hand: Counter[Topic] = Counter()  # received, and not yet committed
        self._consumed: dict[Slot, int] = {}

    @property
    def closing(self) -> bool:
        return self._closing

    @property
    def lag(self) -> int:
        return len(self._queue) + sum(self._behind.values())

    def uncommitted(self, topic: Topic, end: int) -> int:
        position = self._fetcher.position((topic, self.number))
        return self._in_hand[topic] + (0 if position is None else max(end - position, 0))

    async def run(self, owner: Owner) -> None:
        """The last producer to start wins, even a stale one, so this one is never replaced."""
        async with self._log.clients.guard(f"taking over partition {self.number}"):
            self._producer = await self._log.clients.producer(f"{self._group}-{self.number}")
        try:
            # The last owner may have committed since the consumer looked, but now it cannot.
            self._consumed = await self._log.consumed(self._service, self._topics)
            await owner(self)
        finally:
            await discard(self._producer)

    def close(self) -> None:
        self._closing = True
        self._arrived.set()

    def receive(self, fetched: Fetched) -> bool:
        """Queue what is new. False if records before these never came, as in a rebalance."""
        topic = fetched.records[0].topic
        last = self._fetched.get(topic, -1)
        if fetched.follows is not None and fetched.follows > last:
            return False
        if new := [record for record in fetched.records if record.offset > last]:
            self._fetched[topic], self._behind[topic] = new[-1].offset, fetched.behind
            self._queue += new
            self._in_hand[topic] += len(new)
            self._bytes += sum(map(_size, new))
            self._arrived.set()
            self._regulate()
        return True

    async def take(self, limit: int, seconds: float | None = None) -> list[Record]:
        taken: list[Record] = []
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not self._closing and not (taken := self._pop(limit)):
                    self._arrived.clear()
                    await self._arrived.wait()
        return taken

    async def commit(self, outputs: Sequence[Outgoing], done: Sequence[Record] = ()) -> list[int]:
        clients, producer = self._log.clients, self._producer
        batches = self._batches(outputs)
        await self._log.require({batch.slot[0] for batch in batches})
        async with clients.guard(f"committing partition {self.number}"):
            # 1. Begin, and send the outputs.
            await producer.begin_transaction()
            sends = await self._send(batches)
            # 2. Await every send: aiokafka would commit even if the broker had refused one.
            stored = [await send for send in sends]
            # 3. Add the inputs' offsets. Any sooner, and the broker would make the sends retry.
            if done:
                offsets = {clients.address(slot): end for slot, end in after(done).items()}
                await producer.send_offsets_to_transaction(offsets, self._group)
            # 4. Commit. After an error at any step the outcome is unknown, and the service ends.
            await producer.commit_transaction()
        self._in_hand.subtract(record.topic for record in done)
        offset_of = {
            index: place.offset + position
            for batch, place in zip(batches, stored, strict=True)
            for position, index in enumerate(batch.indexes)
        }
        return [offset_of[index] for index in range(len(outputs))]

    async def trim(self) -> None:
        """The broker does that."""

    def _batches(self, outputs: Sequence[Outgoing]) -> list[_Batch]:
        """Whole batches cost a fraction of a send for each record."""
        batches: list[_Batch] = []
        filling: dict[Slot, _Batch] = {}
        for index, record in enumerate(outputs):
            slot = record.topic, placed(record, self.number)
            if slot not in filling or not filling[slot].add(index, record):
                filling[slot] = _Batch(slot, self._producer.create_batch(), [])
                filling[slot].add(index, record)  # an empty batch takes a record of any size
                batches.append(filling[slot])
        return batches

    async def _send(self, batches: list[_Batch]) -> list[asyncio.Future[Any]]:
        sends = []
        for (topic, number), builder, _ in batches:
            name = self._log.clients.names.topic(topic)
            sends.append(await self._producer.send_batch(builder, name, partition=number))
            # When one fails they all do, and one report is enough.
            sends[-1].add_done_callback(lambda send: send.cancelled() or send.exception())
        return sends

    def _pop(self, limit: int) -> list[Record]:
        taken: list[Record] = []
        while self._queue and len(taken) < limit:
            record = self._queue.popleft()
            self._bytes -= _size(record)
            if record.offset >= self._consumed.get((record.topic, self.number), 0):
                taken.append(record)
            else:
                self._in_hand[record.topic] -= 1
        self._regulate()
        return taken

    def _regulate(self) -> None:
        fullness = max(len(self._queue) / QUEUE_RECORDS, self._bytes / QUEUE_BYTES)
        if (held := fullness > (0.5 if self._held else 1)) != self._held:
            self._held = held
            self._fetcher.hold(self.number, held)


class _Batch(NamedTuple):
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
