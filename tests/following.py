"""A change stream made by hand, for tests of what follows it. No search runs."""

import asyncio
import contextlib

from airside.log.interface import Outgoing, partition_of
from airside.log.snapshots import CHECKPOINT, pack
from airside.log.topics import Topic
from airside.messages.changes import Bound, ChangeSet, advance, base_change_set
from airside.messages.common import Time, encode
from airside.messages.journal import DayVersion, Receipt, Snapshot
from airside.messages.timetable import to_doc
from tests.builders import minute, shift, task, timetable


class HandMadeDay:
    """Writes what the insertion service would, for a day whose one task goes back and forth."""

    def __init__(self, log, **key):
        self.log = log
        shifts = [shift("s1"), shift("s2")]
        self.timetable = timetable([task("t", "10:00", "10:30", "s1")], shifts, **key)
        self.key = self.timetable.key

    async def base(self, version=0):
        self.timetable.version = version
        await self._publish(Topic.CHANGES, encode(base_change_set(self.timetable)))
        return self

    async def change(self, count=1, *, lost=False):
        changes = [encode(self._next()) for _ in range(count)]
        if not lost:
            await self._publish(Topic.CHANGES, *changes)

    async def snapshot(self):
        slot = Topic.CHANGES, partition_of(self.key.station)
        end = (await self.log.spans([Topic.CHANGES]))[slot].end
        for key, doc in ((str(self.key), to_doc(self.timetable)), (CHECKPOINT, None)):
            value = pack(Snapshot(format=1, changes=end, journal=0, timetable=doc))
            await self.log.publish([Outgoing(Topic.SNAPSHOTS, key, value, slot[1])])

    async def retire(self):
        days = [DayVersion(self.key.team, self.key.date, self.timetable.version)]
        await self.receipt(kind="timetable", status="retired", days=days)

    async def receipt(self, **fields):
        receipt = Receipt(format=1, station=self.key.station, **fields)
        await self._publish(Topic.RECEIPTS, encode(receipt))

    def _next(self):
        before, draft = self.timetable, self.timetable.draft()
        moved = draft.tasks["t"]
        draft.put_task(moved._replace(shift="s2" if moved.shift == "s1" else "s1"))
        draft.now = minute("07:00")
        change = ChangeSet(
            format=1,
            **self.key._asdict(),
            version=before.version + 1,
            cause="event",
            event=f"e{before.version + 1}",
            now=Time.at(draft.now, before.timezone),
            outcome="optimal",
            bound=Bound(0, 1),
            open=0,
            switches=1,
            elapsed_ms=0.1,
        )
        change.describe(before, draft.edit())
        advance(before, change, draft.edit())
        return change

    async def _publish(self, topic, *values):
        await self.log.publish([Outgoing(topic, self.key.station, value) for value in values])


async def until(holds, seconds=60):
    async with asyncio.timeout(seconds):
        while not holds():
            await asyncio.sleep(0.005)


@contextlib.asynccontextmanager
async def in_background(work):
    task = asyncio.create_task(work)
    try:
        yield task
    finally:
        task.cancel()
        with contextlib.suppress(asyncio.CancelledError):
            await task
