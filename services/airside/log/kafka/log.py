"""The log's interface on top of Kafka."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncGenerator, Callable, Collection, Sequence
from functools import partial
from typing import Any

from aiokafka import errors
from aiokafka.admin import NewTopic

from airside.log.interface import (
    Log,
    LogError,
    Outgoing,
    OwnerTask,
    Positions,
    Record,
    Slot,
    Span,
    placed,
    slots,
)
from airside.log.kafka.clients import LEADERLESS, RETRY_SECONDS, Clients, Shared, discard, queued
from airside.log.topics import PARTITIONS, Topic
from airside.messages.journal import Place
from airside.settings import KafkaSettings, LogSettings


class KafkaLog(Log):
    def __init__(self, names: LogSettings, kafka: KafkaSettings) -> None:
        self.clients = Clients(names, kafka)

    async def create_topics(self) -> list[Topic]:
        names = self.clients.names
        async with self.clients.guard("creating topics"):
            existing = await self.clients.ask("admin", lambda admin: admin.list_topics())
            admin = await self.clients.shared("admin")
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
                await asyncio.sleep(RETRY_SECONDS)
        return created

    async def publish(self, records: Sequence[Outgoing]) -> list[Place]:
        routed = [(record, placed(record)) for record in records]
        await self.clients.require({record.topic for record in records})
        producer: Any = None
        stored: dict[int, Any] = {}
        try:
            async with self.clients.guard("publishing"):
                while waiting := [n for n in range(len(routed)) if n not in stored]:
                    producer = await self.clients.shared("producer")
                    sends = [await self._send(producer, *routed[n]) for n in waiting]
                    answers = await asyncio.gather(*sends, return_exceptions=True)
                    for number, answer in zip(waiting, answers, strict=True):
                        if not isinstance(answer, BaseException):
                            stored[number] = answer
                        elif not isinstance(answer, LEADERLESS):
                            raise answer
                    if len(stored) < len(routed):
                        # It gives up after one request's time, which leaves a gap in its numbers.
                        await self.clients.drop("producer", producer)
        except LogError:
            # It would go on retrying what we have just reported as failed.
            if producer:
                await self.clients.drop("producer", producer)
            raise
        return [
            Place(record.topic.value, stored[number].partition, stored[number].offset)
            for number, record in enumerate(records)
        ]

    async def _send(self, producer: Any, record: Outgoing, partition: int) -> Any:
        key = None if record.key is None else record.key.encode()
        name = self.clients.names.topic(record.topic)
        return await queued(producer, partial(producer.send, name, record.value, key, partition))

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
        first = await self._offsets("committed", "beginning_offsets", topics, partition)
        end = await self._offsets("committed", "end_offsets", topics, partition)
        return {slot: Span(first[slot], end[slot]) for slot in first}

    async def blocked(self, topics: Collection[Topic]) -> dict[Slot, Span]:
        stored = await self._offsets("uncommitted", "end_offsets", topics)
        readable = await self._offsets("committed", "end_offsets", topics)
        return {s: Span(readable[s], end) for s, end in stored.items() if readable[s] < end}

    async def consumed(self, service: str, topics: Collection[Topic]) -> dict[Slot, int]:
        group = self.clients.names.group(service)
        addresses = [self.clients.address(slot) for slot in slots(topics)]
        async with self.clients.guard("reading a group's offsets"):
            found = await self.clients.ask("admin", partial(_group_offsets, group, addresses))
        return {self.clients.slot(at): offset for at, offset in found.items() if offset >= 0}

    async def consume(
        self,
        service: str,
        topics: Collection[Topic],
        owner: OwnerTask,
        stop: asyncio.Event,
        on_assigned: Callable[[Collection[int] | None], None] = lambda numbers: None,
    ) -> None:
        from airside.log.kafka.member import Member  # only a service waits for Faust to load

        await self.clients.require(topics)
        await Member(self, self.clients, service, topics, owner, on_assigned).run(stop)

    async def close(self) -> None:
        await self.clients.close()

    async def _offsets(
        self, reader: Shared, method: str, topics: Collection[Topic], partition: int | None = None
    ) -> dict[Slot, int]:
        clients = self.clients
        await clients.require(topics)
        addresses = [clients.address(slot) for slot in slots(topics, partition)]
        async with clients.guard("reading offsets"):
            found = await clients.ask(reader, lambda client: getattr(client, method)(addresses))
        return {clients.slot(address): found[address] for address in addresses}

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


async def _group_offsets(group: str, addresses: list[Any], admin: Any) -> dict[Any, int]:
    found = await admin.list_consumer_group_offsets(group, partitions=addresses)
    if not found:  # aiokafka drops the error of a coordinator that is loading or has moved
        raise errors.CoordinatorLoadInProgressError(group)
    return {address: committed.offset for address, committed in found.items()}
