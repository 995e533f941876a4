"""A year of days through one follower: its memory, and its pace beside bare decoding.

python -m benchmarks.following [DAYS]
"""

import asyncio
import gc
import sys
import tempfile
import time
from pathlib import Path

from airside.client.follower import Follower
from airside.demo.day import demo_day, demo_events
from airside.engine.live_day import LiveDay
from airside.log.connect import open_log
from airside.log.interface import Outgoing
from airside.log.topics import Topic
from airside.messages.changes import base_change_set, read_change_set
from airside.messages.common import encode
from airside.messages.events import read_event
from airside.messages.journal import DayVersion, Place, Receipt
from airside.messages.timetable import read_day
from airside.settings import LogSettings
from airside.solver.planning.plan import plan
from airside.solver.planning.settings import PlanSettings

LIVE_DAYS = 4
DATE = b'"date":"2013-12-23"'


def demo_change_sets():
    day = LiveDay(plan(read_day(demo_day()), PlanSettings(iterations=200)).timetable)
    changes = [encode(base_change_set(day.timetable))]
    for line in demo_events():
        day.apply(decision := day.decide(read_event(line), seconds=60, nodes=2000))
        changes.append(encode(decision.change))
    return changes


def records(number, changes):
    """One day's change sets and receipts, and the retirement of an earlier day."""

    def receipt(date, version, **fields):
        days = [DayVersion("passenger", str(date), version)]
        value = Receipt(format=1, station="EWR", kind="event", days=days, **fields)
        return Outgoing(Topic.RECEIPTS, "EWR", encode(value))

    for version, change in enumerate(changes):
        yield Outgoing(Topic.CHANGES, "EWR", change.replace(DATE, b'"date":"%d"' % number))
        place = Place("events", 0, number * len(changes) + version)
        yield receipt(number, version, id=f"{number}-{version}", status="applied", place=place)
    yield receipt(number - LIVE_DAYS, len(changes) - 1, status="retired")


def resident_mib():
    gc.collect()
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 2**20


async def follow(changes, days, folder):
    async with open_log(LogSettings(data=folder), create=True) as log:
        follower, spent, start = Follower(log), 0.0, resident_mib()
        following = asyncio.create_task(follower.run())
        for number in range(1, days + 1):
            batch = list(records(number, changes))
            began = time.thread_time()
            await log.publish(batch)
            await follower.answer_to(Place("events", 0, (number + 1) * len(changes) - 1), 600)
            spent += time.thread_time() - began
            if number % (days // 8) == 0:
                grown = resident_mib() - start
                print(f"day {number:4}: {len(follower.days)} days held, {grown:+.0f} MiB")
        following.cancel()
    return spent / days


def main():
    changes, days = demo_change_sets(), int(sys.argv[1]) if sys.argv[1:] else 400
    with tempfile.TemporaryDirectory() as folder:
        following = asyncio.run(follow(changes, days, Path(folder)))
    began = time.thread_time()
    for change in changes * 20:
        read_change_set(change)
    decoding = (time.thread_time() - began) / 20
    print(f"{len(changes) / following:,.0f} change sets a second of CPU time,", end=" ")
    print(f"which is {following / decoding:.1f} times the cost of decoding them")


if __name__ == "__main__":
    main()
