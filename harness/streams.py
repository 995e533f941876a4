"""Feeds a log, and checks what the insertion service made of it."""

import asyncio
import json
from contextlib import aclosing, asynccontextmanager, suppress

from airside.insertion.service import run_insertion
from airside.insertion.verify import verify
from airside.log.interface import Outgoing
from airside.log.topics import INPUTS, Topic
from airside.monitoring.health import Health
from airside.settings import InsertionSettings
from harness.referee import judge

QUICK = InsertionSettings(deadline_ms=20)
PATIENCE = 120  # seconds


def compact(doc):
    return json.dumps(doc, separators=(",", ":")).encode()


async def send(log, topic, *docs):
    return await log.publish([Outgoing(topic, doc["station"], compact(doc)) for doc in docs])


async def stored(log, topic):
    return [json.loads(record.value) async for batch in log.read([topic]) for record in batch]


async def first(log, topic, count=1):
    """Wait for the first `count` records of a topic."""
    found = []
    async with asyncio.timeout(PATIENCE), aclosing(log.read([topic], follow=True)) as batches:
        while len(found) < count:
            found += [json.loads(record.value) for record in await anext(batches)]
    return found[:count]


async def until(condition):
    """`condition` is a function or a coroutine function."""
    async with asyncio.timeout(PATIENCE):
        while not (await answer if asyncio.iscoroutine(answer := condition()) else answer):
            await asyncio.sleep(0.03)


@asynccontextmanager
async def serving(log, settings=QUICK, **more):
    """The insertion service in this process, once it is ready. Its failure fails the test."""
    stop, health, test = asyncio.Event(), Health(), asyncio.current_task()
    task = asyncio.create_task(run_insertion(log, settings, stop, health=health, **more))
    task.add_done_callback(lambda _: stop.is_set() or test.cancel())
    try:
        with suppress(asyncio.CancelledError):
            await until(lambda: health.is_ready)
            yield health
    finally:
        stop.set()
        await task


async def check_exactly_once(log, *days):
    """Each of `days` is a timetable and all its events, which were published at least once."""
    changes = await stored(log, Topic.CHANGES)
    for timetable, events in days:
        key = [timetable[field] for field in ("station", "team", "date")]
        own = [c for c in changes if [c["station"], c["team"], c["date"]] == key]
        assert [change["version"] for change in own] == list(range(len(events) + 1))
        assert [change["event"] for change in own[1:]] == [event["id"] for event in events]
        judge("replay", timetable, events, own[1:])
    inputs = [r.place async for batch in log.read(INPUTS["insertion"]) for r in batch]
    answered = [e["consumes"] for e in await stored(log, Topic.JOURNAL) if "consumes" in e]
    assert sorted(tuple(place.values()) for place in answered) == sorted(
        (place.topic, place.partition, place.offset) for place in inputs
    )
    assert (await verify(log)).problems == []
