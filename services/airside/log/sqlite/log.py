"""The log's interface on top of the SQLite store."""

from __future__ import annotations

import asyncio
import sqlite3
import time
from collections.abc import AsyncGenerator, Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

from airside.domain.errors import BadInput
from airside.log.interface import (
    Log,
    LogError,
    Outgoing,
    OwnerTask,
    Partition,
    Positions,
    Record,
    Slot,
    Span,
    after,
    placed,
    slots,
)
from airside.log.owners import Owners
from airside.log.sqlite.recent import RecentWrites
from airside.log.sqlite.store import Lease, Store, refuse_emptied, sole_instance
from airside.log.topics import PARTITIONS, Topic
from airside.messages.journal import Place

T = TypeVar("T")

FILE = "log.sqlite3"
POLL_SECONDS = 0.025  # for what other processes write; our own writes wake readers at once
BATCH = 1000


class SqliteLog(Log):
    def __init__(self, folder: Path, *, create: bool = False) -> None:
        if folder.exists() and not folder.is_dir():
            raise BadInput(f"{folder} is a file; --data takes a folder")
        if create:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        elif not (folder / FILE).exists():
            raise BadInput(
                f"{folder} holds no log; give the --data folder of `airside serve`, or --kafka"
            )
        refuse_emptied(folder / FILE)
        self._folder = folder
        self._new = not (folder / FILE).exists()
        # Two connections, so that a reader never waits for the disk on a writer's account.
        self._writer, self._reader = _Connection(folder / FILE), _Connection(folder / FILE)
        self._recent = RecentWrites()
        self._ends: dict[Slot, int] = {}
        self._waiters: dict[asyncio.Future[None], Positions] = {}
        self._poller: asyncio.Task[None] | None = None

    async def create_topics(self) -> list[Topic]:
        await self._writer.call(Store.spans)
        new, self._new = self._new, False
        return list(Topic) if new else []

    async def publish(self, records: Sequence[Outgoing]) -> list[Place]:
        routed = [(record, placed(record)) for record in records]
        offsets = await self.append(routed)
        return [
            Place(str(record.topic), partition, offset)
            for (record, partition), offset in zip(routed, offsets, strict=True)
        ]

    async def read(
        self,
        topics: Collection[Topic],
        start: Positions | None = None,
        *,
        partition: int | None = None,
        follow: bool = False,
    ) -> AsyncGenerator[list[Record], None]:
        positions = {slot: (start or {}).get(slot, 0) for slot in slots(topics, partition)}
        await self._refresh()
        ends = dict(self._ends)
        while any(ends.get(slot, 0) > at for slot, at in positions.items()):
            if batch := await self.fetch(positions, BATCH, ends):
                yield batch
            if Topic.SNAPSHOTS in topics:
                # A snapshot that is replaced during the read is gone, so read on to the new one.
                await self._refresh()
                ends = dict(self._ends)
        if follow:
            yield []
        while follow:
            await self.wait(positions, 1.0)
            yield await self.fetch(positions, BATCH)

    async def spans(
        self, topics: Collection[Topic], partition: int | None = None
    ) -> dict[Slot, Span]:
        spans = await self._refresh()
        return {slot: spans.get(slot, Span(0, 0)) for slot in slots(topics, partition)}

    async def consumed(self, service: str, topics: Collection[Topic]) -> dict[Slot, int]:
        found = await self._reader.call(lambda store: store.consumed(service))
        return {slot: offset for slot, offset in found.items() if slot[0] in topics}

    async def consume(
        self,
        service: str,
        topics: Collection[Topic],
        owner: OwnerTask,
        stop: asyncio.Event,
        on_assigned: Callable[[Collection[int] | None], None] = lambda numbers: None,
    ) -> None:
        with sole_instance(self._folder, service):
            lease = await self._writer.call(lambda store: store.lease(service))
            done = await self.consumed(service, topics)
            await self._refresh()
            partitions = [
                _Partition(self, lease, n, {slot: done.get(slot, 0) for slot in slots(topics, n)})
                for n in range(PARTITIONS)
            ]
            owners = Owners()
            on_assigned(range(PARTITIONS))
            for partition in partitions:
                owners.start(owner(partition))
            try:
                await owners.wait(stop)
            finally:
                on_assigned(None)
                for partition in partitions:
                    partition.close()
                await owners.finish()
            owners.raise_failure()

    async def close(self) -> None:
        if self._poller:
            self._poller.cancel()
        await self._reader.close()
        await self._writer.close()

    # For the partitions

    async def append(
        self,
        routed: Sequence[tuple[Outgoing, int]],
        lease: Lease | None = None,
        consumed: Positions | None = None,
    ) -> list[int]:
        stored = await self._writer.call(lambda store: store.append(routed, lease, consumed))
        self._recent.add(stored)
        self._advance(after(stored))
        return [record.offset for record in stored]

    async def fetch(
        self, positions: dict[Slot, int], limit: int, ends: Positions | None = None
    ) -> list[Record]:
        """The next records before `ends`. It moves `positions` past them."""
        await asyncio.sleep(0)  # a reader that finds everything in memory still lets others run
        ends = self._ends if ends is None else ends
        ranges = {s: Span(at, end) for s, at in positions.items() if (end := ends.get(s, 0)) > at}
        if not ranges:
            return []
        if (records := self._recent.read(ranges, limit)) is None:
            records = await self._reader.call(lambda store: store.read(ranges, limit))
        # With no record, all of them have been trimmed or replaced.
        positions.update(after(records) or {slot: span.end for slot, span in ranges.items()})
        return records

    def behind(self, positions: Positions) -> int:
        return sum(max(self._ends.get(slot, 0) - at, 0) for slot, at in positions.items())

    async def wait(self, positions: Positions, seconds: float | None) -> None:
        """Until there is a record past `positions`, `seconds` have passed, or `wake`."""
        if self.behind(positions):
            return
        if self._poller is None or self._poller.done():
            self._poller = asyncio.create_task(self._poll())
        waiter = asyncio.get_running_loop().create_future()
        self._waiters[waiter] = positions
        try:
            with suppress(TimeoutError):
                async with asyncio.timeout(seconds):
                    await waiter
        finally:
            del self._waiters[waiter]

    def wake(self, positions: Positions) -> None:
        for waiter, wanted in self._waiters.items():
            if wanted is positions and not waiter.done():
                waiter.set_result(None)

    async def trim(self, service: str, partition: int) -> None:
        await self._writer.call(lambda store: store.trim(service, partition, time.time()))
        self._recent = RecentWrites()  # it may hold what has just been dropped

    async def _poll(self) -> None:
        try:
            while self._waiters:
                await asyncio.sleep(POLL_SECONDS)
                await self._refresh()
        except LogError as error:
            for waiter in self._waiters:
                if not waiter.done():
                    waiter.set_exception(error)

    async def _refresh(self) -> dict[Slot, Span]:
        spans = await self._reader.call(Store.spans)
        self._advance({slot: span.end for slot, span in spans.items()})
        return spans

    def _advance(self, ends: Positions) -> None:
        moved = {slot: end for slot, end in ends.items() if end > self._ends.get(slot, 0)}
        self._ends.update(moved)
        for waiter, positions in self._waiters.items():
            if not waiter.done() and any(slot in positions for slot in moved):
                waiter.set_result(None)


class _Partition(Partition):
    def __init__(self, log: SqliteLog, lease: Lease, number: int, start: dict[Slot, int]) -> None:
        self.number = number
        self._log = log
        self._lease = lease
        self._positions = start
        self._consumed = dict(start)

    @property
    def lag(self) -> int:
        return self._log.behind(self._positions)

    def uncommitted(self, topic: Topic, end: int) -> int:
        return max(end - self._consumed[topic, self.number], 0)

    def close(self) -> None:
        self.closing = True
        self._log.wake(self._positions)

    async def take(self, limit: int, seconds: float | None = None) -> list[Record]:
        if not self.closing:
            await self._log.wait(self._positions, seconds)
        return [] if self.closing else await self._log.fetch(self._positions, limit)

    async def commit(self, outputs: Sequence[Outgoing], done: Sequence[Record] = ()) -> list[int]:
        routed = [(record, placed(record, self.number)) for record in outputs]
        offsets = await self._log.append(routed, self._lease, consumed := after(done))
        self._consumed |= consumed
        return offsets

    async def trim(self) -> None:
        await self._log.trim(self._lease.service, self.number)


class _Connection:
    """A store with a thread of its own."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._thread = ThreadPoolExecutor(1, "sqlite")
        self._store: Store | None = None

    async def call(self, work: Callable[[Store], T]) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._thread, self._run, work)

    async def close(self) -> None:
        if self._store:
            await self.call(Store.close)
        self._thread.shutdown(wait=False)

    def _run(self, work: Callable[[Store], T]) -> T:
        try:
            self._store = self._store or Store(self._path)
            return work(self._store)
        except sqlite3.Error as error:
            raise LogError(f"{self._path}: {error}") from error
