"""Starts and stops aiokafka's clients, and bounds every wait, since they retry for ever."""

from __future__ import annotations

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable, Collection
from contextlib import asynccontextmanager, suppress
from time import time
from typing import Any, Literal

from aiokafka import (
    AIOKafkaClient,
    AIOKafkaConsumer,
    AIOKafkaProducer,
    ConsumerRecord,
    TopicPartition,
    errors,
)
from aiokafka.admin import AIOKafkaAdminClient
from aiokafka.protocol.metadata import MetadataRequest

from airside.log.interface import Fenced, Forbidden, LogError, Record, Slot
from airside.log.topics import MESSAGE_BYTES, PARTITIONS, Topic
from airside.settings import KafkaSettings, LogSettings

IDLE_SECONDS = 120
"""We close a connection that is idle for this long, before a load balancer drops it unseen."""

RETRY_SECONDS = 0.1

LEADERLESS = (errors.LeaderNotAvailableError, errors.NotLeaderForPartitionError)

_BATCH_BYTES = 2**20
_STOP_SECONDS = 2.0
_BROKERS_TIME = 1  # a record's `timestamp_type`, if the broker stamped it
_FENCED = (errors.ProducerFenced, errors.InvalidProducerEpoch)
_FORBIDDEN = (
    errors.TopicAuthorizationFailedError,
    errors.GroupAuthorizationFailedError,
    errors.TransactionalIdAuthorizationFailed,
    errors.ClusterAuthorizationFailedError,
)

Shared = Literal["admin", "producer", "committed", "uncommitted"]


class Interrupted(LogError):
    """A producer gave up, as aiokafka's does if a broker dies while it looks for a coordinator."""


class Clients:
    """Every client is made here, so that all have the same security and limits.

    One request may take `request_seconds`, and then goes to another broker. Only a whole step
    that takes `timeout_seconds` is an error.
    """

    def __init__(self, names: LogSettings, kafka: KafkaSettings) -> None:
        self.names = names
        self.kafka = kafka
        self.security = kafka.security()
        if kafka.mechanism == "OAUTHBEARER":
            from airside.log.kafka.oauth import AccessTokens

            self.security["sasl_oauth_token_provider"] = AccessTokens(kafka)
        self.options = (kafka.client() | self.security) | {
            "request_timeout_ms": int(kafka.request_seconds * 1000),
            "connections_max_idle_ms": IDLE_SECONDS * 1000,
        }
        self._topics = {names.topic(topic): topic for topic in Topic}
        self._present: set[Topic] = set()
        self._shared: dict[Shared, Any] = {}
        self._starting: dict[Shared, asyncio.Lock] = defaultdict(asyncio.Lock)
        self._reached = False

    @asynccontextmanager
    async def guard(self, doing: str) -> AsyncIterator[None]:
        """Turn Kafka's errors, and its silence, into a `LogError`."""
        where = f"Kafka at {self.kafka.servers}"
        try:
            async with asyncio.timeout(self.kafka.timeout_seconds):
                yield
        except TimeoutError:
            seconds = self.kafka.timeout_seconds
            raise LogError(f"{where} did not answer within {seconds:g} s while {doing}") from None
        except _FENCED as error:
            raise Fenced(f"another instance took over while this one was {doing}") from error
        except _FORBIDDEN as error:
            raise Forbidden(f"{where} does not allow {doing}: {error}") from error
        except errors.KafkaConnectionError as error:
            hint = "check that it runs, and the address, TLS and SASL settings"
            raise LogError(f"{where} cannot be reached for {doing}; {hint}") from error
        except (errors.KafkaError, OSError) as error:
            passes = isinstance(error, LEADERLESS) or _lost_connection(error)
            kind = Interrupted if passes else LogError
            raise kind(f"{where} failed while {doing}: {error.__cause__ or error}") from error

    async def producer(self, transactional_id: str | None = None) -> Any:
        """Starting one with a `transactional_id` fences the last one that had it."""
        return await self._start(
            AIOKafkaProducer,
            enable_idempotence=True,
            transactional_id=transactional_id,
            transaction_timeout_ms=int(2000 * self.kafka.timeout_seconds),
            max_request_size=MESSAGE_BYTES,
            max_batch_size=_BATCH_BYTES,
        )

    async def reader(self, isolation: str = "committed") -> Any:
        """It joins no group, and never commits an offset."""
        return await self._start(
            AIOKafkaConsumer,
            isolation_level=f"read_{isolation}",
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            fetch_max_bytes=MESSAGE_BYTES,  # a larger first batch is returned all the same
            fetch_max_wait_ms=250,  # a partition that is resumed waits this long at most
        )

    async def admin(self) -> Any:
        return await self._start(AIOKafkaAdminClient)

    async def advertised(self) -> list[Any]:
        """The brokers that the first answer names. No request goes to those addresses."""
        client = AIOKafkaClient(**self.options)
        try:
            await client.bootstrap()
            return list(client.cluster.brokers())
        finally:
            await discard(client)

    async def shared(self, name: Shared) -> Any:
        async with self._starting[name]:
            if name not in self._shared:
                starts = {"admin": self.admin, "producer": self.producer}
                self._shared[name] = await (starts[name]() if name in starts else self.reader(name))
        return self._shared[name]

    async def drop(self, name: Shared, client: Any) -> None:
        if self._shared.get(name) is client:
            await discard(self._shared.pop(name))

    async def ask(self, name: Shared, request: Callable[[Any], Awaitable[Any]]) -> Any:
        """Ask until a broker answers, which the caller's guard bounds.

        A client that timed out keeps its dead connection and its old leaders, so it is replaced.
        """
        while True:
            client = await self.shared(name)
            try:
                async with asyncio.timeout(2 * self.kafka.request_seconds):
                    return await request(client)
            except (TimeoutError, errors.KafkaTimeoutError, errors.NodeNotReadyError):
                await self.drop(name, client)
            except errors.KafkaError as error:
                if not error.retriable and self._shared.get(name) is client:
                    raise
            await asyncio.sleep(RETRY_SECONDS)

    async def require(self, topics: Collection[Topic]) -> None:
        """Asking for a missing topic by name may make a broker create it, with one partition."""
        if not (unchecked := {self.names.topic(t) for t in topics if t not in self._present}):
            return
        async with self.guard("listing topics"):
            described = await self.ask("admin", lambda admin: admin.describe_topics())
        counts = {topic["topic"]: len(topic["partitions"]) for topic in described}
        for name in sorted(unchecked):
            if name not in counts:
                raise LogError(
                    f"Kafka has no topic {name}, or this user may not see it; "
                    "run `airside topics create`"
                )
            if (count := counts[name]) != PARTITIONS:
                raise LogError(f"the topic {name} has {count} partitions; it needs {PARTITIONS}")
        self._present.update(topics)

    async def close(self) -> None:
        clients, self._shared = self._shared.values(), {}
        await asyncio.gather(*map(discard, clients))

    def address(self, slot: Slot) -> Any:
        return TopicPartition(self.names.topic(slot[0]), slot[1])

    def slot(self, address: Any) -> Slot:
        return self._topics[address.topic], address.partition

    def records(self, address: Any, fetched: list[ConsumerRecord]) -> list[Record]:
        (topic, number), now = self.slot(address), time()
        return [
            Record(
                *(topic, number, r.offset, r.key, r.value, r.timestamp / 1000),
                None if r.timestamp_type == _BROKERS_TIME else now,
            )
            for r in fetched
        ]

    async def _start(self, kind: Any, **more: Any) -> Any:
        """A cluster that has never been reached is an error at once: its address may be wrong."""
        if not self._reached and (tokens := self.security.get("sasl_oauth_token_provider")):
            await tokens.token()  # aiokafka would only log why there is none
            if not await self.advertised():  # which is how it reads the refusal of a token
                raise errors.KafkaConnectionError
        while True:
            client = kind(**self.options, **more)
            try:
                await client.start()
            except BaseException as error:
                await discard(client)
                if not (self._reached and _lost_connection(error)):
                    raise
                await asyncio.sleep(RETRY_SECONDS)
            else:
                self._reached = True
                return client


def _lost_connection(error: BaseException | None) -> bool:
    while error and not isinstance(error, errors.KafkaConnectionError):
        error = error.__cause__
    return error is not None


async def queued(producer: Any, send: Callable[[], Awaitable[Any]]) -> asyncio.Future[Any]:
    """The future of a send. While a broker fails over, a producer may not take one."""
    client = producer.client
    while True:
        with suppress(errors.KafkaTimeoutError, errors.UnknownTopicOrPartitionError):
            sending: asyncio.Future[Any] = await send()
            # When one fails they all do, and one report is enough.
            sending.add_done_callback(lambda done: done.cancelled() or done.exception())
            return sending
        # aiokafka's own search for a leader keeps a dead connection, where this closes it.
        probes = [client.send(to.nodeId, MetadataRequest([])) for to in client.cluster.brokers()]
        await asyncio.gather(*probes, asyncio.sleep(RETRY_SECONDS), return_exceptions=True)


async def discard(client: Any) -> None:
    """Stop a client, even if its broker is gone."""
    steps = [client.stop if hasattr(client, "stop") else client.close]
    if isinstance(client, AIOKafkaProducer):
        steps.append(client.client.close)  # `stop` waits for every send; this ends their retries
    for step in steps:
        stopping = asyncio.ensure_future(step())
        await asyncio.wait([stopping], timeout=_STOP_SECONDS)
        stopping.cancel()
        if stopping.done():
            with suppress(Exception, asyncio.CancelledError):
                stopping.result()
