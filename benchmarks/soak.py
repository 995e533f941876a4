"""Kills the insertion service at random while events flow, then checks every change set.

    python -m benchmarks.soak [--kills 100] [--seed 1] [--on embedded kafka]

Four stations play example days, and one event in twenty is published twice. A follower reads all
the while. On Kafka, two instances share the partitions and either may be killed.
"""

import asyncio
import itertools
import random
import signal
import time
from contextlib import AsyncExitStack, aclosing

from airside.log.connect import open_log
from airside.log.topics import Topic
from benchmarks.streaming import arguments, empty_log
from tests.launcher import Instance
from tests.streams import check_exactly_once, example, send, until

STATIONS = ("CDG", "EWR", "JFK", "LHR")
BACKLOG = 200  # at which publishing waits, so that a slow machine still finishes
OPTIONS = ("--deadline-ms", 20, "--snapshot-seconds", 0.5)


class Traffic:
    def __init__(self, log, chance):
        self.days = []  # each with the events that the log has acknowledged
        self.followed = []
        self._log, self._chance, self._ending = log, chance, False

    async def publish(self, station):
        for number in itertools.count():
            name = self._chance.choice(("lga-ordinary", "ewr-holiday"))
            timetable, events = example(name, station=station, team=f"team-{number}")
            await send(self._log, Topic.TIMETABLES, timetable)
            self.days.append((timetable, acknowledged := []))
            for event in events:
                await send(self._log, Topic.EVENTS, event)
                acknowledged.append(event)
                if self._chance.random() < 0.05:
                    await send(self._log, Topic.EVENTS, self._chance.choice(acknowledged))
                if self._ending:
                    return
                await asyncio.sleep(self._chance.expovariate(15))
                while self.expected - len(self.followed) > BACKLOG and not self._ending:
                    await asyncio.sleep(0.1)

    async def follow(self):
        async with aclosing(self._log.read([Topic.CHANGES], follow=True)) as batches:
            async for batch in batches:
                self.followed += [(record.place, hash(record.value)) for record in batch]

    def end(self):
        self._ending = True

    @property
    def expected(self):
        return sum(1 + len(events) for _, events in self.days)


async def kill_again_and_again(where, chance, remaining):
    """Most kills come under load; the others while it starts, joins or recovers."""
    start_seconds = None
    while remaining:
        remaining.pop()
        began = time.monotonic()
        async with Instance(where, *OPTIONS) as instance:
            if start_seconds and chance.random() < 0.25:
                await asyncio.sleep(start_seconds * chance.uniform(0.6, 1))
            else:
                await until(instance.is_ready)
                start_seconds = time.monotonic() - began
                await asyncio.sleep(chance.uniform(0, 1.5))
            instance.signal(signal.SIGKILL)
            assert await instance.ended() == -signal.SIGKILL, "it had ended by itself"


async def soak(where, kills, seed, instances=1):
    """Return the number of change sets. Any that is lost, repeated or out of order raises."""
    chance, remaining = random.Random(seed), list(range(kills))
    async with open_log(where, create=True) as log, AsyncExitStack() as stack:
        traffic = Traffic(log, random.Random(seed))
        publishing = asyncio.gather(*map(traffic.publish, STATIONS))
        stack.callback(publishing.cancel)
        stack.callback(asyncio.create_task(traffic.follow()).cancel)
        killers = [kill_again_and_again(where, chance, remaining) for _ in range(instances)]
        await asyncio.gather(*killers)
        traffic.end()
        await publishing
        async with Instance(where, *OPTIONS) as last:
            await until(last.is_ready)
            await until(lambda: len(traffic.followed) >= traffic.expected)
            await until(lambda: _all_consumed(log))
            assert await last.stop() == 0
        await check_exactly_once(log, *traffic.days)
        kept = [
            (r.place, hash(r.value)) async for batch in log.read([Topic.CHANGES]) for r in batch
        ]
        assert len(kept) == len(traffic.followed) and set(kept) == set(traffic.followed)
        return len(kept)


async def _all_consumed(log):
    done, spans = await log.consumed("insertion", [Topic.EVENTS]), await log.spans([Topic.EVENTS])
    return all(done.get(slot, 0) == span.end for slot, span in spans.items())


def main():
    parser = arguments(__doc__)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    for back_end in options.on:
        began = time.monotonic()
        with empty_log(back_end) as where:
            count = asyncio.run(soak(where, options.kills, options.seed, 2 if where.kafka else 1))
        print(
            f"{back_end}: {options.kills} kills in {time.monotonic() - began:.0f} s; {count:,} "
            "change sets, none lost, repeated or out of order, and the referee accepts them"
        )


if __name__ == "__main__":
    main()
