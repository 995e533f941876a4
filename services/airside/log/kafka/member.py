"""One instance's membership of a service's group: which partitions it owns, and when."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Collection
from typing import Any

from airside.log.interface import LogError, Owner, Slot
from airside.log.kafka.faust_app import REBALANCE_SECONDS, build_app, position
from airside.log.kafka.log import KafkaLog
from airside.log.kafka.partition import Fetched, KafkaPartition
from airside.log.kafka.watchdog import watching_the_loop
from airside.log.owners import Owners
from airside.log.topics import Topic

_STOP_SECONDS = 5.0
_CHECK_SECONDS = 1.0


class Member:
    def __init__(
        self,
        log: KafkaLog,
        service: str,
        topics: Collection[Topic],
        owner: Owner,
        on_assigned: Callable[[Collection[int] | None], None],
    ) -> None:
        self._log = log
        self._service = service
        self._topics = topics
        self._owner = owner
        self._on_assigned = on_assigned
        self._owners = Owners()
        self._partitions: dict[int, KafkaPartition] = {}
        self._leaving = False
        self._moving_since: float | None = time.monotonic()
        self._app = build_app(log.clients, service, topics, self._receive)
        self._app.on_partitions_revoked.connect(self._revoked)
        self._app.on_partitions_assigned.connect(self._assigned)

    async def run(self, stop: asyncio.Event) -> None:
        tasks = [asyncio.create_task(self._run_faust()), asyncio.create_task(self._check())]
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

    async def _run_faust(self) -> None:
        try:
            await self._app.start()
            await self._app.wait_until_stopped()
        except Exception as error:
            self._consumer_failed(error)
        else:
            self._consumer_failed(self._app.crash_reason)

    def _consumer_failed(self, cause: BaseException | None) -> None:
        if not self._leaving:
            self._owners.fail(LogError(f"the Kafka consumer has stopped: {cause!r}"))

    async def _check(self) -> None:
        """Notice a lost broker even when idle, and a rebalance that never ends."""
        try:
            while not self._app.crash_reason:
                await asyncio.sleep(_CHECK_SECONDS)
                await self._log.spans(self._topics, 0)
                since = self._moving_since
                if since and time.monotonic() - since > 2 * REBALANCE_SECONDS:
                    raise LogError(f"could not join the group {self._app.conf.id} in two minutes")
            self._consumer_failed(self._app.crash_reason)
        except LogError as error:
            if not self._leaving:
                self._owners.fail(error)

    async def _revoked(self, *_: Any, **__: Any) -> None:
        """Every rebalance takes all partitions away. Open batches are finished first."""
        self._moving_since = self._moving_since or time.monotonic()
        self._on_assigned(None)
        partitions, self._partitions = self._partitions, {}
        self._app.held = frozenset()
        for partition in partitions.values():
            partition.close()
        await self._owners.finish()

    async def _assigned(self, _: Any, addresses: Collection[Any], **__: Any) -> None:
        await self._revoked()
        if self._leaving:
            return
        assigned = {self._log.clients.slot(at) for at in addresses}
        numbers = sorted({number for _, number in assigned})
        if len(assigned) != len(numbers) * len(self._topics):
            group = self._app.conf.id
            self._owners.fail(LogError(f"a member of the group {group} reads other topics"))
            return
        self._moving_since = None
        self._on_assigned(numbers)
        for number in numbers:
            partition = KafkaPartition(self._log, self._service, self._topics, number, self)
            self._partitions[number] = partition
            self._owners.start(partition.run(self._owner))

    async def _receive(self, fetches: list[Fetched]) -> None:
        try:
            whole = [
                partition.receive(fetched)
                for fetched in fetches
                if (partition := self._partitions.get(fetched.records[0].partition))
            ]
            if not all(whole):
                await self._app.consumer.perform_seek()
        except Exception as error:
            if self._moving_since is None:
                self._consumer_failed(error)

    def position(self, slot: Slot) -> int | None:
        return position(self._app, self._log.clients.address(slot))

    def hold(self, number: int, held: bool) -> None:
        if number in self._partitions:
            self._app.held = self._app.held | {number} if held else self._app.held - {number}
