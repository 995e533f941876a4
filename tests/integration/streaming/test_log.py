"""What the log's interface promises, on both back ends."""

import asyncio
from contextlib import aclosing, asynccontextmanager

import pytest

from airside.domain.errors import TooLarge
from airside.log.connect import open_log
from airside.log.interface import Outgoing, partition_of
from airside.log.kafka.partition import QUEUE_RECORDS
from airside.log.topics import RECORD_BYTES, Topic
from harness.streams import until

EWR, JFK = partition_of("EWR"), partition_of("JFK")


def events(station, count, first=0):
    return [Outgoing(Topic.EVENTS, station, b"%d" % n) for n in range(first, first + count)]


async def values(log, topic, start=None):
    return [r.value async for batch in log.read([topic], start) for r in batch]


async def first_values(log, topic, count):
    found = []
    async with asyncio.timeout(60), aclosing(log.read([topic], follow=True)) as batches:
        while len(found) < count:
            found += [record.value for record in await anext(batches)]
    return found


@asynccontextmanager
async def consuming(log, owner):
    stop = asyncio.Event()
    task = asyncio.create_task(log.consume("insertion", [Topic.EVENTS, Topic.FEED], owner, stop))
    try:
        yield task
    finally:
        stop.set()
        await task


async def copy(partition):
    while taken := await partition.take(500):
        await partition.commit(
            [Outgoing(Topic.CHANGES, "EWR", r.value) for r in taken if not r.gap], taken
        )


async def test_published_records_are_read_in_order_from_any_position(log):
    large = bytes(RECORD_BYTES)
    places = await log.publish([*events("EWR", 3), Outgoing(Topic.EVENTS, "EWR", large)])
    assert [(p.partition, p.offset) for p in places] == [(EWR, n) for n in range(4)]
    assert await values(log, Topic.EVENTS) == [b"0", b"1", b"2", large]
    assert await values(log, Topic.EVENTS, {(Topic.EVENTS, EWR): 2}) == [b"2", large]
    assert (await log.spans([Topic.EVENTS]))[Topic.EVENTS, EWR] == (0, 4)
    with pytest.raises(TooLarge, match="the limit is"):
        await log.publish([*events("EWR", 1), Outgoing(Topic.EVENTS, "EWR", large + b" ")])
    assert len(await values(log, Topic.EVENTS)) == 4
    assert await log.create_topics() == []


async def test_large_records_in_many_partitions_are_all_read(log):
    large = [bytes([number]) * 3 * 2**20 for number in range(5)]
    await log.publish([Outgoing(Topic.FEED, "x", value, n) for n, value in enumerate(large)])
    assert sorted(await values(log, Topic.FEED)) == large


async def test_a_follower_catches_up_then_sees_what_another_client_publishes(log, where):
    await log.publish(events("EWR", 1))
    async with aclosing(log.read([Topic.EVENTS], follow=True)) as batches, open_log(where) as other:
        assert [record.value for record in await anext(batches)] == [b"0"]
        assert await anext(batches) == []
        await other.publish(events("JFK", 1, first=7))
        while not (batch := await anext(batches)):
            pass
        assert [(r.key, r.partition, r.value) for r in batch] == [(b"JFK", JFK, b"7")]


async def test_a_service_goes_on_after_what_it_committed(log):
    await log.publish(events("EWR", 3))
    async with consuming(log, copy):
        await first_values(log, Topic.CHANGES, 3)
    assert await log.consumed("insertion", [Topic.EVENTS]) == {(Topic.EVENTS, EWR): 3}
    await log.publish(events("EWR", 2, first=3))
    async with consuming(log, copy):
        await first_values(log, Topic.CHANGES, 5)
    assert await values(log, Topic.CHANGES) == [b"0", b"1", b"2", b"3", b"4"]


async def test_a_stuck_partition_holds_up_no_other_and_loses_nothing(log):
    count, go_on = 3 * QUEUE_RECORDS, asyncio.Event()

    async def owner(partition):
        if partition.number == EWR:
            await go_on.wait()
        await copy(partition)

    async with consuming(log, owner):
        for first in range(0, count, 1000):
            await log.publish(events("EWR", 1000, first))
        await log.publish([Outgoing(Topic.EVENTS, "JFK", b"other")])
        assert await first_values(log, Topic.CHANGES, 1) == [b"other"]
        go_on.set()
        copied = await first_values(log, Topic.CHANGES, count + 1)
    assert [value for value in copied if value != b"other"] == [b"%d" % n for n in range(count)]


async def test_what_is_fetched_as_a_queue_fills_up_still_arrives(log):
    """Two of these records fill the queue, and no later one shows that it went missing."""
    large = [bytes([number]) * RECORD_BYTES for number in range(4)]
    topics = [Topic.EVENTS, Topic.EVENTS, Topic.EVENTS, Topic.FEED]
    await log.publish([Outgoing(t, "EWR", value) for t, value in zip(topics, large, strict=True)])
    taken = []

    async def owner(partition):
        while not partition.closing:
            if partition.lag and not taken:
                await asyncio.sleep(1)
            taken.extend(record.value[0] for record in await partition.take(1, 0.1))

    async with consuming(log, owner):
        await until(lambda: len(taken) == 4)
    assert sorted(taken) == [0, 1, 2, 3]


async def test_lag_counts_what_is_not_committed_and_no_transaction_marker(log):
    owned, go_on = {}, asyncio.Event()

    async def owner(partition):
        owned[partition.number] = partition
        if partition.number == JFK:
            await partition.commit([Outgoing(Topic.FEED, "EWR", b"x", EWR)] * 2)
        await go_on.wait()
        await copy(partition)

    async def lag_is(count):
        end = (await log.spans([Topic.FEED], EWR))[Topic.FEED, EWR].end
        return EWR in owned and end and owned[EWR].uncommitted(Topic.FEED, end) == count

    async with consuming(log, owner):
        await until(lambda: lag_is(2))
        go_on.set()
        await until(lambda: lag_is(0))
        await until(lambda: owned[EWR].lag == 0)


async def test_an_owners_failure_ends_the_service_and_consumes_nothing(log):
    async def owner(partition):
        if await partition.take(1):
            raise ZeroDivisionError

    await log.publish(events("EWR", 1))
    with pytest.raises(ZeroDivisionError):
        await log.consume("insertion", [Topic.EVENTS], owner, asyncio.Event())
    assert await log.consumed("insertion", [Topic.EVENTS]) == {}
