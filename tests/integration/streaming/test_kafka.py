"""What only Kafka does: rebalances, restarts of the broker, compaction, expiry, SASL and TLS."""

import asyncio
import dataclasses
from contextlib import AsyncExitStack, asynccontextmanager

import pytest
from aiokafka import AIOKafkaProducer
from aiokafka.admin import NewTopic, RecordsToDelete
from aiokafka.admin.config_resource import ConfigResource, ConfigResourceType
from aiokafka.consumer.subscription_state import SubscriptionState
from aiokafka.errors import KafkaConnectionError, KafkaError

from airside.insertion.service import run_insertion
from airside.insertion.verify import verify
from airside.log.connect import open_log
from airside.log.interface import Damaged, LogError, Outgoing, partition_of
from airside.log.topics import PARTITIONS, Topic
from airside.settings import KafkaSettings, LogSettings
from harness.examples import example
from harness.launcher import Instance
from harness.streams import QUICK, check_exactly_once, first, send, serving, stored, until
from tests.builders import event_doc
from tests.unit.insertion.rig import small_day

CDG = partition_of("CDG")


@asynccontextmanager
async def admin(log):
    client = await log.clients.admin()
    try:
        yield client
    finally:
        await client.close()


async def expire(log, topic, offset):
    async with admin(log) as client:
        await client.delete_records({log.clients.address((topic, CDG)): RecordsToDelete(offset)})


async def configure(log, topic, **config):
    config = topic.kafka_config | {key.replace("_", "."): str(v) for key, v in config.items()}
    async with admin(log) as client:
        name = log.clients.names.topic(topic)
        await client.alter_configs([ConfigResource(ConfigResourceType.TOPIC, name, config)])


class Load:
    """Sends some days' events without a pause, as far as `allow` has let it."""

    def __init__(self, log, days):
        self.allowed = self.sent = 0
        self._log, self._days = log, days
        self._task = asyncio.create_task(self._send())

    async def allow(self, count):
        """Return once they have begun to flow."""
        sent, self.allowed = self.sent, count
        await until(lambda: self.sent > sent or self._task.done())

    async def finish(self):
        self.allowed = len(self._days[0][1])
        await self._task
        await first(self._log, Topic.CHANGES, len(self._days) * (self.allowed + 1))

    async def _send(self):
        for events in zip(*(events for _, events in self._days), strict=True):
            await until(lambda: self.sent < self.allowed)
            await send(self._log, Topic.EVENTS, *events)
            self.sent += 1
            await asyncio.sleep(0.06)


async def test_instances_join_and_leave_under_load(kafka_log, on_kafka):
    # The range assignor gives these to different members, once there are two.
    days = [example("lga-ordinary", station=name) for name in ("CDG", "EWR", "JFK", "LHR")]
    assert {partition_of(day["station"]) < PARTITIONS / 2 for day, _ in days} == {True, False}
    await send(kafka_log, Topic.TIMETABLES, *(timetable for timetable, _ in days))
    load = Load(kafka_log, days)
    async with open_log(on_kafka) as one, open_log(on_kafka) as two, AsyncExitStack() as oldest:
        await oldest.enter_async_context(serving(one))
        await load.allow(70)
        async with serving(two):
            await load.allow(120)
            await oldest.aclose()
            await load.finish()
    await check_exactly_once(kafka_log, *days)


async def test_a_spare_instance_that_has_been_idle_for_long_takes_over(on_kafka, monkeypatch):
    monkeypatch.setattr(SubscriptionState, "fetcher_idle_time", 30 * 86_400)
    holds, stops, taken = {}, [asyncio.Event() for _ in range(PARTITIONS + 1)], []

    async def owner(partition):
        taken.extend(await partition.take(1))

    async def member(number):
        def on_assigned(numbers):
            holds[number] = numbers

        await log.consume("insertion", [Topic.EVENTS], owner, stops[number], on_assigned)

    patient = dataclasses.replace(on_kafka.kafka, session_seconds=15)
    async with open_log(dataclasses.replace(on_kafka, kafka=patient), create=True) as log:
        members = asyncio.gather(*map(member, range(len(stops))))
        await until(lambda: len(holds) == len(stops) and [] in holds.values())
        spare = next(number for number, held in holds.items() if held == [])
        for stop in stops[:spare] + stops[spare + 1 :]:
            stop.set()
        await until(lambda: len(holds[spare] or ()) == PARTITIONS)
        await log.publish([Outgoing(Topic.EVENTS, "CDG", b"late")])
        await until(lambda: taken)
        stops[spare].set()
        await members
    assert [record.value for record in taken] == [b"late"]


async def test_nothing_is_committed_when_the_broker_refuses_one_send(kafka_log):
    await configure(kafka_log, Topic.CHANGES, max_message_bytes=10_000)
    await send(kafka_log, Topic.TIMETABLES, example("lga-ordinary")[0])
    with pytest.raises(LogError, match="MessageSizeTooLarge"):
        await run_insertion(kafka_log, QUICK, asyncio.Event())
    await configure(kafka_log, Topic.CHANGES)
    async with serving(kafka_log):
        assert (await first(kafka_log, Topic.RECEIPTS))[0]["status"] == "applied"
    await check_exactly_once(kafka_log, (example("lga-ordinary")[0], []))


async def test_expired_input_is_reported_and_an_expired_journal_only_if_needed(kafka_log):
    log = kafka_log
    delays = [event_doc("flight_retimed", "07:00", flight="AF2", time=670 + n) for n in range(4)]
    await send(log, Topic.TIMETABLES, small_day())
    await send(log, Topic.EVENTS, delays[0])
    async with serving(log):
        await first(log, Topic.CHANGES, 2)
    await expire(log, Topic.JOURNAL, -1)  # all of it
    await send(log, Topic.EVENTS, *delays[1:])
    await expire(log, Topic.EVENTS, 3)
    async with serving(log):
        assert (await first(log, Topic.CHANGES, 3))[2]["event"] == delays[3]["id"]
    (reject,) = await stored(log, Topic.REJECTS)
    assert (reject["code"], reject["reason"][:14]) == ("lost_input", "offsets 1 to 2")
    assert (await verify(log)).problems == []
    await log.publish([Outgoing(Topic.SNAPSHOTS, "checkpoint", None, CDG)])
    with pytest.raises(Damaged, match="restore a backup"):
        await run_insertion(log, QUICK, asyncio.Event())


async def test_records_may_be_compressed_in_any_of_kafkas_ways(kafka_log, on_kafka):
    codecs = ["gzip", "snappy", "lz4", "zstd"]
    for codec in codecs:
        async with AIOKafkaProducer(**on_kafka.kafka.client(), compression_type=codec) as producer:
            value = f'"{codec}"{" " * 1000}'.encode()
            await producer.send_and_wait(on_kafka.topic("events"), value, b"CDG")
    assert await stored(kafka_log, Topic.EVENTS) == codecs


async def test_a_topic_that_is_missing_or_has_other_partitions_is_named(on_kafka):
    async with open_log(on_kafka) as log:
        with pytest.raises(LogError, match="airside topics create"):
            await log.publish([Outgoing(Topic.EVENTS, "CDG", b"")])
        async with admin(log) as client:
            await client.create_topics([NewTopic(on_kafka.topic("events"), 3, 1)])
        await log.create_topics()
        with pytest.raises(LogError, match="has 3 partitions; it needs 12"):
            await run_insertion(log, QUICK, asyncio.Event())


async def test_over_sasl_and_tls_through_a_restart_and_then_the_loss_of_the_broker(private_broker):
    """One test, since a broker and a service take long to start."""
    broker = private_broker(secure=True, settings={"log.cleaner.backoff.ms": 100})
    login = {"ca_file": broker.ca_file, "username": broker.username, "password": broker.password}
    kafka = KafkaSettings(broker.secure_address, session_seconds=6, timeout_seconds=60, **login)
    for wrong in ({"password": "guess"}, {"ca_file": None, "tls": True}):
        async with open_log(LogSettings(dataclasses.replace(kafka, **wrong))) as log:
            with pytest.raises(LogError, match="TLS and SASL settings"):
                await log.create_topics()

    where, day = LogSettings(kafka), example("lga-ordinary")
    env = {f"AIRSIDE_KAFKA_{name.upper()}": str(value) for name, value in login.items()}
    options = ("--deadline-ms", 20, "--snapshot-seconds", 0.2, "--log-level", "debug")
    options += ("--kafka-mechanism", "plain")  # the one that puts the password on the wire
    async with open_log(where, create=True) as log:
        await configure(log, Topic.SNAPSHOTS, segment_ms=100, min_cleanable_dirty_ratio=0.01)
        await send(log, Topic.TIMETABLES, day[0])
        async with Instance(where, *options, env=env) as instance:
            await until(instance.is_ready)
            load = Load(log, [day])
            await load.allow(80)
            await first(log, Topic.CHANGES, 20)
            await asyncio.to_thread(broker.restart)
            await load.finish()
            assert await instance.stop() == 0
            assert broker.password not in instance.output

        async def compacted():
            slot = Topic.SNAPSHOTS, partition_of("LGA")
            kept = [r async for batch in log.read([slot[0]], partition=slot[1]) for r in batch]
            return len(kept) < (await log.spans([slot[0]]))[slot].end

        await until(compacted)
        await check_exactly_once(log, day)

    async with open_log(LogSettings(dataclasses.replace(kafka, timeout_seconds=8))) as log:
        await send(log, Topic.EVENTS, day[1][-1])
        idle = asyncio.create_task(run_insertion(log, QUICK, asyncio.Event()))
        assert (await first(log, Topic.RECEIPTS, len(day[1]) + 2))[-1]["status"] != "refused"
        broker.kill()
        for failure in await asyncio.gather(
            idle, send(log, Topic.EVENTS, day[1][0]), return_exceptions=True
        ):
            assert isinstance(failure, LogError)


async def test_a_producer_that_gives_up_on_a_dying_broker_is_replaced(kafka_log, monkeypatch):
    commit, failures = AIOKafkaProducer.commit_transaction, []

    async def commit_or_give_up(producer):
        if failures:
            raise KafkaError("Unexpected error during batch delivery") from failures.pop()
        await commit(producer)

    monkeypatch.setattr(AIOKafkaProducer, "commit_transaction", commit_or_give_up)
    absence = event_doc("shift_absent", "07:00", shift="S1")
    await send(kafka_log, Topic.TIMETABLES, small_day())
    async with serving(kafka_log):
        await first(kafka_log, Topic.CHANGES)
        failures.append(KafkaConnectionError("Connection closed"))
        await send(kafka_log, Topic.EVENTS, absence)
        await first(kafka_log, Topic.CHANGES, 2)
    assert not failures
    await check_exactly_once(kafka_log, (small_day(), [absence]))
