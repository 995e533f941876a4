"""The insertion service in this process, on both back ends."""

from airside.log.topics import Topic
from tests.streams import check_exactly_once, example, first, send, serving


async def test_a_day_is_repaired_across_a_restart(log):
    timetable, events = example("ewr-holiday")
    await send(log, Topic.EVENTS, *events[:50])
    async with serving(log):
        await first(log, Topic.RECEIPTS, 50)
        await send(log, Topic.TIMETABLES, timetable)
        await send(log, Topic.EVENTS, *events[50:200])
        await first(log, Topic.CHANGES, 201)
    async with serving(log):
        await send(log, Topic.EVENTS, *events[150:])
        await first(log, Topic.CHANGES, len(events) + 1)
    await check_exactly_once(log, (timetable, events))
