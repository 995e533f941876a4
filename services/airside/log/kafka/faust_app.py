"""A Faust app that only consumes. Everything that leans on Faust's internals is in this file.

Faust as it comes differs from what we need in three ways: it reads uncommitted records, it may
give partition `p` of two topics to different members, and it spends longer on passing one record
to an agent than we do on repairing an event. So we make its consumer, and pass whole fetches.
"""

from __future__ import annotations

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection
from contextlib import suppress
from typing import Any

import faust
from aiokafka.coordinator.assignors.range import RangePartitionAssignor
from faust.app.base import BootStrategy
from faust.transport.drivers import aiokafka as driver
from faust.types.tuples import ConsumerMessage

from airside.log.kafka.clients import Clients
from airside.log.kafka.partition import Fetched
from airside.log.topics import Topic

REBALANCE_SECONDS = 60
_HELD_SECONDS = 0.05
_FOR_EVER = 2**60

# Faust narrates its start and stop in the logger of the module that its subclasses are in.
logging.getLogger(__name__).setLevel(logging.WARNING)


def build_app(
    clients: Clients,
    service: str,
    topics: Collection[Topic],
    receive: Callable[[list[Fetched]], Awaitable[None]],
) -> Any:
    """Call it inside the running loop. `receive` must not raise: Faust would log it and go on."""
    app = _App(
        clients.names.group(service),
        broker="kafka://unused",
        env_prefix="AIRSIDE_FAUST",  # or else BROKER_URL and the like would beat these arguments
        web_enabled=False,
        topic_disable_leader=True,
        topic_allow_declare=False,
        stream_wait_empty=False,
        stream_recovery_delay=0,
        broker_session_timeout=REBALANCE_SECONDS,  # here, only how long callbacks may take quietly
    )
    app.clients = clients
    app.transport = _Transport(app.conf.broker_consumer, app)
    names = [clients.names.topic(topic) for topic in topics]

    async def consume(stream: Any) -> None:
        # No acks: offsets are committed in our own transactions, with the results.
        async for event in stream.noack().events():
            await receive(event.value)

    app.agent(app.topic(*names, schema=_AsFetched(), acks=False), name=service)(consume)
    return app


def position(app: Any, address: Any) -> int | None:
    """Read without waiting for the consumer's thread, which may be in the middle of a fetch."""
    subscription = app.consumer._thread._consumer._subscription.subscription
    assignment = subscription and subscription.assignment
    state = assignment and assignment.state_value(address)
    return int(state.position) if state and state.has_valid_position else None


class _ConsumerOnly(BootStrategy):  # type: ignore[misc]
    enable_kafka_producer = False


class _App(faust.App):  # type: ignore[misc]
    BootStrategy = _ConsumerOnly
    clients: Clients
    held: frozenset[int] = frozenset()  # partitions that are not to be fetched for now

    def _create_directories(self) -> None:
        """There are no tables to store."""


class _AsFetched(faust.Schema):  # type: ignore[misc]
    def loads_key(self, app: Any, message: Any, **_: Any) -> None:
        return None

    def loads_value(self, app: Any, message: Any, **_: Any) -> Any:
        return message.value


class _Thread(driver.AIOKafkaConsumerThread):  # type: ignore[misc]
    def __post_init__(self) -> None:
        super().__post_init__()
        self._last: dict[Any, int] = {}

    def _create_worker_consumer(self, transport: Any) -> Any:
        clients: Clients = self.app.clients
        session_ms = int(clients.kafka.session_seconds * 1000)
        return clients.consumer(
            group_id=self.app.conf.id,
            partition_assignment_strategy=[RangePartitionAssignor],
            session_timeout_ms=session_ms,
            heartbeat_interval_ms=min(session_ms // 3, 1000),
            rebalance_timeout_ms=REBALANCE_SECONDS * 1000,
            request_timeout_ms=(REBALANCE_SECONDS + 5) * 1000,  # joining waits for the others
            # A spare member fetches nothing, and aiokafka would take it out of the group for good.
            max_poll_interval_ms=_FOR_EVER,
            fetch_max_wait_ms=250,  # a partition that is no longer held waits this long at most
        )

    async def on_thread_stop(self) -> None:
        # With the broker gone, aiokafka's `stop` lets out the cancellation of a fetch.
        with suppress(asyncio.CancelledError):
            await super().on_thread_stop()
        if self._consumer is not None:
            await self._consumer._client.close()

    async def seek_to_committed(self) -> Any:
        return await self.call_thread(self._rewind)

    async def _rewind(self) -> Any:
        committed = await self._ensure_consumer().seek_to_committed()
        self._last.clear()
        return committed

    async def _fetch_records(
        self, consumer: Any, active: Any, timeout: float, max_records: int | None
    ) -> Any:
        """All that has been fetched, as one record of one of its partitions."""
        consumer._coordinator.check_errors()  # such as a refusal to join, which Faust never sees
        # Faust's own pausing would drop what is already on its way to the agent.
        if held := self.app.held:
            active, timeout = (
                {tp for tp in tuple(active) if tp.partition not in held},
                _HELD_SECONDS,
            )
            if not active:
                return await asyncio.sleep(timeout, {})
        fetches = []
        found = await super()._fetch_records(consumer, active, timeout)
        for address in found:
            records = self.app.clients.records(address, found[address])
            end = position(self.app, address) or records[-1].offset + 1
            behind = max((consumer.last_stable_offset(address) or 0) - end, 0)
            fetches.append(Fetched(records, self._last.get(address), behind))
            self._last[address] = records[-1].offset
        return {next(iter(found)): [fetches]} if found else {}

    def verify_event_path(self, now: float, tp: Any) -> None:
        """Faust's check takes a held partition for a stuck one. `Member` has its own."""


class _Consumer(driver.Consumer):  # type: ignore[misc]
    def _new_consumer_thread(self) -> Any:
        return _Thread(self, loop=self.loop, beacon=self.beacon)

    def _to_message(self, tp: Any, record: list[Fetched]) -> Any:
        offset = _FOR_EVER  # Faust drops a message whose offset it believes it has passed
        message = ConsumerMessage(*tp, offset, 0, 0, (), None, record, None, 0, 1, tp)
        message.generation_id = self.app.consumer_generation_id  # or the stream drops it
        return message


class _Transport(driver.Transport):  # type: ignore[misc]
    Consumer = _Consumer
