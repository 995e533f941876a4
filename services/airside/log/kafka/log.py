"""The log's interface on top of Kafka."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncGenerator, Awaitable, Callable, Collection, Sequence
from typing import Any

from aiokafka import errors
from aiokafka.admin import NewTopic

from airside.log.interface import (
    Log,
    LogError,
    Outgoing,
    Owner,
    Positions,
    Record,
    Slot,
    Span,
    placed,
    slots,
)
from airside.log.kafka.clients import Clients, discard
from airside.log.topics import PARTITIONS, Topic
from airside.messages.journal import Place
from airside.settings import KafkaSettings, LogSettings

_RETRY_SECONDS = 0.1


class KafkaLog(Log):
    def __init__(self, names: LogSettings, kafka: KafkaSettings) -> None:
        self.clients = Clients(names, kafka)
        self._shared: dict[str, Any] = {}
        self._starting = asyncio.Lock()
        self._present: set[Topic] = set()

    async def create_topics(self) -> list[Topic]:
        names = self.clients.names
        async with self.clients.guard("creating topics"):
            admin = await self._client("admin", self.clients.admin)
            existing = await admin.list_topics()
            missing = {names.topic(t): t for t in Topic if names.topic(t) not in existing}
            if not missing:
                return []
            brokers = len((await admin.describe_cluster())["brokers"])
            replicas = self.clients.kafka.replicas or min(brokers, 3)
            in_sync = {"min.insync.replicas": "2" if replicas >= 3 else "1"}
            answer = await admin.create_topics(
                [
                    NewTopic(name, PARTITIONS, replicas, topic_configs=topic.kafka_config | in_sync)
                    for name, topic in missing.items()
                ]
            )
            created = []
            for name, code, *detail in answer.topic_errors:
                if code == 0:
                    created.append(missing[name])
                elif code != errors.TopicAlreadyExistsError.errno:  # another service was quicker
                    raise errors.for_code(code)(name, *detail)
            while not set(missing) <= set(await admin.list_topics()):
                await asyncio.sleep(_RETRY_SECONDS)
        return created

    async def publish(self, records: Sequence[Outgoing]) -> list[Place]:
        routed = [(record, placed(record)) for record in records]
        await self.require({record.topic for record in records})
        producer, sends = None, []
        try:
            async with self.clients.guard("publishing"):
                producer = await self._client("producer", self.clients.producer)
                for record, partition in routed:
                    key = None if record.key is None else record.key.encode()
                    name = self.clients.names.topic(record.topic)
                    sends.append(await producer.send(name, record.value, key, partition))
                stored = await asyncio.gather(*sends)
        except LogError:
            # It would go on retrying what we have just reported as failed.
            if producer and self._shared.get("producer") is producer:
                await discard(self._shared.pop("producer"))
            raise
        return [
            Place(record.topic.value, place.partition, place.offset)
            for record, place in zip(records, stored, strict=True)
        ]

    async def read(
        self,
        topics: Collection[Topic],
        start: Positions | None = None,
        *,
        partition: int | None = None,
        follow: bool = False,
    ) -> AsyncGenerator[list[Record], None]:
        clients, spans = self.clients, await self.spans(topics, partition)
        first = {slot: max((start or {}).get(slot, 0), span.first) for slot, span in spans.items()}
        unread = {clients.address(s): span.end for s, span in spans.items() if first[s] < span.end}
        if not unread and not follow:
            return
        async with clients.guard("reading"):
            reader = await clients.reader()
        try:
            reader.assign([clients.address(slot) for slot in first])
            for slot, offset in first.items():
                reader.seek(clients.address(slot), offset)
            while unread:
                if batch := await self._catch_up(reader, unread):
                    yield batch
            if follow:
                yield []
            while follow:
                async with clients.guard("reading"):
                    batch = await self._fetch(reader, 1.0)
                if not batch:  # a lost broker is as quiet as an idle one, so ask
                    await self.spans(topics, partition)
                yield batch
        finally:
            await discard(reader)

    async def spans(
        self, topics: Collection[Topic], partition: int | None = None
    ) -> dict[Slot, Span]:
        await self.require(topics)
        addresses = {slot: self.clients.address(slot) for slot in slots(topics, partition)}
        async with self.clients.guard("reading offsets"):
            reader = await self._client("offsets", self.clients.reader)
            first = await _insist(lambda: reader.beginning_offsets(list(addresses.values())))
            end = await _insist(lambda: reader.end_offsets(list(addresses.values())))
        return {slot: Span(first[at], end[at]) for slot, at in addresses.items()}

    async def consumed(self, service: str, topics: Collection[Topic]) -> dict[Slot, int]:
        group = self.clients.names.group(service)
        addresses = [self.clients.address(slot) for slot in slots(topics)]
        async with self.clients.guard("reading a group's offsets"):
            admin = await self._client("admin", self.clients.admin)
            found = await _insist(lambda: _group_offsets(admin, group, addresses))
        return {self.clients.slot(at): offset for at, offset in found.items() if offset >= 0}

    async def consume(
        self,
        service: str,
        topics: Collection[Topic],
        owner: Owner,
        stop: asyncio.Event,
        on_assigned: Callable[[Collection[int] | None], None] = lambda numbers: None,
    ) -> None:
        from airside.log.kafka.member import Member  # only a service waits for Faust to load

        await self.require(topics)
        await Member(self, service, topics, owner, on_assigned).run(stop)

    async def close(self) -> None:
        clients, self._shared = self._shared.values(), {}
        await asyncio.gather(*map(discard, clients))

    async def require(self, topics: Collection[Topic]) -> None:
        """Asking for a missing topic by name may make a broker create it, with one partition."""
        unchecked = {self.clients.names.topic(t) for t in topics if t not in self._present}
        if not unchecked:
            return
        async with self.clients.guard("listing topics"):
            admin = await self._client("admin", self.clients.admin)
            described = {topic["topic"]: topic for topic in await admin.describe_topics()}
        for name in sorted(unchecked):
            if name not in described:
                raise LogError(
                    f"Kafka has no topic {name}, or this user may not see it; "
                    "run `airside topics create`"
                )
            if (count := len(described[name]["partitions"])) != PARTITIONS:
                raise LogError(f"the topic {name} has {count} partitions; it needs {PARTITIONS}")
        self._present.update(topics)

    async def _client(self, name: str, start: Callable[[], Awaitable[Any]]) -> Any:
        if name not in self._shared:
            async with self._starting:
                if name not in self._shared:
                    self._shared[name] = await start()
        return self._shared[name]

    async def _catch_up(self, reader: Any, unread: dict[Any, int]) -> list[Record]:
        """Go by position: the last offsets are often transaction markers, which never arrive."""
        batch: list[Record] = []
        async with self.clients.guard("reading"):
            while unread and not batch:
                batch = await self._fetch(reader, 0.02)
                for address, end in list(unread.items()):
                    if await reader.position(address) >= end:
                        del unread[address]
        return batch

    async def _fetch(self, reader: Any, seconds: float) -> list[Record]:
        fetched = await reader.getmany(timeout_ms=seconds * 1000)
        return [r for at, found in fetched.items() for r in self.clients.records(at, found)]


async def _insist(request: Callable[[], Awaitable[Any]]) -> Any:
    """Ask again while a broker restarts or a leader moves. The caller's guard ends it."""
    while True:
        try:
            return await request()
        except errors.KafkaError as error:
            if not error.retriable:
                raise
        await asyncio.sleep(_RETRY_SECONDS)


async def _group_offsets(admin: Any, group: str, addresses: list[Any]) -> dict[Any, int]:
    found = await admin.list_consumer_group_offsets(group, partitions=addresses)
    if not found:  # aiokafka drops the error of a coordinator that is loading or has moved
        raise errors.CoordinatorLoadInProgressError(group)
    return {address: committed.offset for address, committed in found.items()}
