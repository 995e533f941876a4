"""Starts and stops aiokafka's clients, and bounds every wait, since they retry for ever."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from typing import Any

from aiokafka import AIOKafkaConsumer, AIOKafkaProducer, ConsumerRecord, TopicPartition, errors
from aiokafka.admin import AIOKafkaAdminClient

from airside.log.interface import Fenced, Forbidden, LogError, Record, Slot
from airside.log.topics import MESSAGE_BYTES, Topic
from airside.settings import KafkaSettings, LogSettings

_BATCH_BYTES = 2**20
_STOP_SECONDS = 2.0
_FENCED = (errors.ProducerFenced, errors.InvalidProducerEpoch)
_FORBIDDEN = (
    errors.TopicAuthorizationFailedError,
    errors.GroupAuthorizationFailedError,
    errors.TransactionalIdAuthorizationFailed,
    errors.ClusterAuthorizationFailedError,
)


class Clients:
    """Every client is made here, so that all have the same security and limits."""

    def __init__(self, names: LogSettings, kafka: KafkaSettings) -> None:
        self.names = names
        self.kafka = kafka
        self._timeout_ms = int(kafka.timeout_seconds * 1000)
        self._common = kafka.client() | {"request_timeout_ms": self._timeout_ms}
        self._topics = {names.topic(topic): topic for topic in Topic}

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
            raise LogError(f"{where} failed while {doing}: {error.__cause__ or error}") from error

    async def producer(self, transactional_id: str | None = None) -> Any:
        """Starting one with a `transactional_id` fences the last one that had it."""
        return await self._started(
            AIOKafkaProducer(
                **self._common,
                enable_idempotence=True,
                transactional_id=transactional_id,
                transaction_timeout_ms=2 * self._timeout_ms,
                max_request_size=MESSAGE_BYTES,
                max_batch_size=_BATCH_BYTES,
            )
        )

    def consumer(self, **more: Any) -> Any:
        """Not yet started. It reads only what is committed, and never commits an offset."""
        return AIOKafkaConsumer(
            **(self._common | more),
            isolation_level="read_committed",
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            fetch_max_bytes=MESSAGE_BYTES,  # a larger first batch is returned all the same
        )

    async def reader(self) -> Any:
        return await self._started(self.consumer())

    async def admin(self) -> Any:
        return await self._started(AIOKafkaAdminClient(**self._common))

    def address(self, slot: Slot) -> Any:
        return TopicPartition(self.names.topic(slot[0]), slot[1])

    def slot(self, address: Any) -> Slot:
        return self._topics[address.topic], address.partition

    def records(self, address: Any, fetched: list[ConsumerRecord]) -> list[Record]:
        topic, number = self.slot(address)
        return [
            Record(topic, number, r.offset, r.key, r.value, r.timestamp / 1000) for r in fetched
        ]

    async def _started(self, client: Any) -> Any:
        try:
            await client.start()
        except BaseException:
            await discard(client)
            raise
        return client


async def discard(client: Any) -> None:
    """Stop a client, even if its broker is gone. What it has not sent is dropped."""
    if isinstance(client, AIOKafkaProducer):
        # `stop` first waits for every send, and retries them for ever.
        steps = [client._sender.close, client.client.close, client.stop]
    elif isinstance(client, AIOKafkaConsumer):
        steps = [client.stop, client._client.close]  # `stop` may fail halfway
    else:
        steps = [client.close]
    for step in steps:
        stopping = asyncio.ensure_future(step())
        await asyncio.wait([stopping], timeout=_STOP_SECONDS)
        stopping.cancel()
        if stopping.done():
            with suppress(Exception, asyncio.CancelledError):
                stopping.result()
