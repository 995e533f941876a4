"""One instance's membership of a service's group: which partitions it owns, and their records."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Collection
from typing import Any

from airside.log.interface import Log, LogError, OwnerTask, slots
from airside.log.kafka.clients import Clients, Interrupted, discard
from airside.log.kafka.group import REBALANCE_SECONDS, group_app
from airside.log.kafka.partition import KafkaPartition
from airside.log.kafka.watchdog import watching_the_loop
from airside.log.owners import Owners
from airside.log.topics import Topic
from airside.monitoring.logging import get_logger

_STOP_SECONDS = 5.0
_CHECK_SECONDS = 1.0
_TRIES = 5

logger = get_logger(__name__)


class Member:
    def __init__(
        self,
        log: Log,
        clients: Clients,
        service: str,
        topics: Collection[Topic],
        owner: OwnerTask,
        on_assigned: Callable[[Collection[int] | None], None],
    ) -> None:
        self._log = log
        self._clients = clients
        self._service = service
        self._topics = topics
        self._owner = owner
        self._on_assigned = on_assigned
        self._owners = Owners()
        self._moving = asyncio.Event()  # set when the partitions that we have must go
        self._moving_since: float | None = time.monotonic()
        self._leaving = False
        self._app = group_app(clients, service)
        self._app.on_partitions_revoked.connect(self._revoked)
        self._app.on_partitions_assigned.connect(self._assigned)

    async def run(self, stop: asyncio.Event) -> None:
        tasks = [asyncio.create_task(self._join()), asyncio.create_task(self._check())]
        try:
            with watching_the_loop():
                await self._owners.wait(stop)
        finally:
            self._leaving = True
            await self._revoked()
            # Leave the group, so that the others need not wait for our session to end.
            tasks.append(asyncio.create_task(self._app.stop()))
            await asyncio.wait(tasks[-1:], timeout=_STOP_SECONDS)
            for task in tasks:
                task.cancel()
        self._owners.raise_failure()

    async def _join(self) -> None:
        try:
            await self._app.start()
            await self._app.consumer.subscribe(map(self._clients.names.topic, self._topics))
            await self._app.wait_until_stopped()
        except Exception as error:
            self._fail(f"the Kafka consumer has stopped: {error!r}")
        else:
            self._fail(f"the Kafka consumer has stopped: {self._app.crash_reason!r}")

    async def _check(self) -> None:
        """Notice a lost cluster even when idle, and a rebalance that never ends."""
        try:
            while not self._app.crash_reason:
                await asyncio.sleep(_CHECK_SECONDS)
                await self._log.spans(self._topics, 0)
                since = self._moving_since
                if since and time.monotonic() - since > 2 * REBALANCE_SECONDS:
                    raise LogError(
                        f"could not join the group {self._app.conf.id} in two minutes; check that "
                        "this user may read it, and that the brokers allow --kafka-session-seconds"
                    )
            self._fail(f"the Kafka consumer has stopped: {self._app.crash_reason!r}")
        except LogError as error:
            self._fail(str(error))

    def _fail(self, cause: str) -> None:
        if not self._leaving:
            self._owners.fail(LogError(cause))

    async def _revoked(self, *_: Any, **__: Any) -> None:
        """Every rebalance takes all partitions away. Open batches are finished first."""
        self._moving_since = self._moving_since or time.monotonic()
        self._on_assigned(None)
        self._moving.set()
        await self._owners.finish()

    async def _assigned(self, _: Any, addresses: Collection[Any], **__: Any) -> None:
        await self._revoked()
        numbers = sorted({address.partition for address in addresses})
        if len(addresses) != len(numbers) * len(self._topics):
            self._fail(f"a member of the group {self._app.conf.id} reads other topics")
        elif not self._leaving:
            self._moving, self._moving_since = asyncio.Event(), None
            self._on_assigned(numbers)
            if numbers:
                self._owners.start(self._own(numbers, self._moving))

    async def _own(self, numbers: list[int], moving: asyncio.Event) -> None:
        """One reader serves all our partitions. Each resumes it once it knows where to begin."""
        clients = self._clients
        async with clients.guard("reading"):
            reader = await clients.reader()
        partitions: dict[int, KafkaPartition] = {}
        fetching = asyncio.create_task(self._fetch(reader, partitions))
        fetching.add_done_callback(self._owners.note_failure)
        reader.assign([clients.address(slot) for n in numbers for slot in slots(self._topics, n)])
        reader.pause(*reader.assignment())

        async def keep(number: int) -> None:
            """A producer that gave up is replaced only together with a whole new recovery."""
            failures = 0
            while not moving.is_set():
                began = time.monotonic()
                partition = KafkaPartition(
                    self._log, clients, reader, self._service, self._topics, number
                )
                partitions[number] = partition
                try:
                    await partition.run(self._owner)
                    return
                except Interrupted as error:
                    failures = 1 + failures * (time.monotonic() - began < REBALANCE_SECONDS)
                    if failures > _TRIES:
                        raise
                    logger.warning("taking a partition anew", partition=number, cause=str(error))
                if not moving.is_set():
                    partition.close()
                    reader.pause(*map(clients.address, slots(self._topics, number)))
                    await asyncio.sleep(_CHECK_SECONDS)

        for number in numbers:
            self._owners.start(keep(number))
        try:
            await moving.wait()
        finally:
            for partition in partitions.values():
                partition.close()
            fetching.cancel()
            await discard(reader)

    async def _fetch(self, reader: Any, partitions: dict[int, KafkaPartition]) -> None:
        swept = 0.0
        while True:
            async with self._clients.guard("reading"):
                fetched = await reader.getmany(timeout_ms=_CHECK_SECONDS * 1000)
                if time.monotonic() > swept + _CHECK_SECONDS:
                    # A fetch of nothing but transaction markers moves the position unseen.
                    fetched = dict.fromkeys(reader.assignment() - reader.paused(), ()) | fetched
                    swept = time.monotonic()
                for address, records in fetched.items():
                    await partitions[address.partition].receive(address, records)
