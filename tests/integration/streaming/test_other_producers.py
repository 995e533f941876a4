"""Producers that are not ours: with transactions, and with wrong clocks."""

import re
import time

import pytest
from aiokafka import AIOKafkaProducer

from airside.doctor import log as doctor
from airside.insertion import service
from airside.insertion.verify import verify
from airside.log.topics import Topic
from airside.monitoring.metrics import Metrics
from harness.streams import compact, first, send, serving, stored, until
from tests.builders import event_doc
from tests.integration.streaming.test_kafka import CDG, configure, expire
from tests.unit.insertion.rig import small_day

DELAYS = [event_doc("flight_retimed", "07:00", flight="AF2", time=670 + n) for n in range(3)]


@pytest.fixture
async def producer(kafka_log, on_kafka):
    await send(kafka_log, Topic.TIMETABLES, small_day())
    async with AIOKafkaProducer(**on_kafka.kafka.client(), transactional_id=on_kafka.prefix) as one:
        yield one


def value(metrics, series):
    found = re.search(rf"^{re.escape(series)} (\S+)", metrics.render().decode(), re.MULTILINE)
    return found and float(found[1])


async def test_an_open_transaction_shows_until_it_ends(kafka_log, on_kafka, producer, monkeypatch):
    monkeypatch.setattr(service, "_LAG_SECONDS", 0.1)
    monkeypatch.setattr(service, "_BLOCKED_SECONDS", 0.2)
    monkeypatch.setattr(doctor, "OPEN_SECONDS", 0.1)
    metrics, labels = Metrics(), f'{{partition="{CDG}",topic="events"}}'
    async with serving(kafka_log, metrics=metrics) as health:
        await producer.begin_transaction()
        await producer.send_and_wait(on_kafka.topic("events"), compact(DELAYS[0]), b"CDG")
        await send(kafka_log, Topic.EVENTS, DELAYS[1])
        await until(lambda: value(metrics, f"airside_consumer_lag{labels}") == 2)
        await until(lambda: "inputs" in health.report())
        assert health.report()["inputs"] == f"an open transaction holds up events:{CDG}"
        assert value(metrics, f"airside_blocked_seconds{labels}") >= 0.2
        (problem,) = [f for f in await doctor.check_log(on_kafka) if f.level == "problem"]
        assert f"offset 0 of events, partition {CDG}, holds up 2 records" in problem.text

        await producer.abort_transaction()
        assert (await first(kafka_log, Topic.CHANGES, 2))[1]["event"] == DELAYS[1]["id"]
        await until(lambda: "inputs" not in health.report())
        await until(lambda: value(metrics, f"airside_consumer_lag{labels}") == 0)


async def test_markers_and_aborted_records_that_expire_are_no_lost_input(
    kafka_log, on_kafka, producer
):
    log, slot = kafka_log, (Topic.EVENTS, CDG)

    async def all_passed():
        return (await log.consumed("insertion", [Topic.EVENTS])).get(slot) == 4

    async with serving(log):
        for event, end in zip(DELAYS, ("commit", "abort"), strict=False):
            await producer.begin_transaction()
            await producer.send_and_wait(on_kafka.topic("events"), compact(event), b"CDG")
            await getattr(producer, f"{end}_transaction")()
        await until(all_passed)
    await expire(log, Topic.EVENTS, 4)
    assert not [f for f in await doctor.check_log(on_kafka) if "deleted unread" in f.text]
    async with serving(log):
        await send(log, Topic.EVENTS, DELAYS[2])
        changes = await first(log, Topic.CHANGES, 3)
    assert [change["event"] for change in changes[1:]] == [DELAYS[0]["id"], DELAYS[2]["id"]]
    assert await stored(log, Topic.REJECTS) == []
    assert (await verify(log)).problems == []


@pytest.mark.parametrize("stamps", ["LogAppendTime", "CreateTime"])
async def test_latency_does_not_go_by_the_producers_clock(kafka_log, on_kafka, stamps):
    await configure(kafka_log, Topic.EVENTS, message_timestamp_type=stamps)
    metrics, yesterday = Metrics(), int(1000 * (time.time() - 86_400))
    async with (
        serving(kafka_log, metrics=metrics),
        AIOKafkaProducer(**on_kafka.kafka.client()) as producer,
    ):
        topic = on_kafka.topic("events")
        await producer.send_and_wait(topic, compact(DELAYS[0]), b"CDG", timestamp_ms=yesterday)
        await until(lambda: value(metrics, "airside_latency_seconds_count"))
    assert value(metrics, "airside_latency_seconds_sum") < 3600
