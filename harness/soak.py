"""Keeps events flowing while instances or brokers fail, and then checks every change set."""

import asyncio
import itertools
import random
import signal
import time
from collections import Counter
from contextlib import aclosing, asynccontextmanager

from airside.log.connect import open_log
from airside.log.topics import Topic
from airside.settings import KafkaSettings, LogSettings
from harness.examples import example
from harness.launcher import Instance
from harness.streams import check_exactly_once, send, until

STATIONS = ("CDG", "EWR", "JFK", "LHR")
BACKLOG = 200  # at which publishing waits, so that a slow machine still finishes
OPTIONS = ("--deadline-ms", 20, "--snapshot-seconds", 0.5)


class Traffic:
    def __init__(self, log, chance, rate=15):
        self.rate = rate  # events a second, at each station
        self.answers = Counter()  # by station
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
                await asyncio.sleep(self._chance.expovariate(self.rate))
                while self.expected - len(self.followed) > BACKLOG and not self._ending:
                    await asyncio.sleep(0.1)

    async def follow(self):
        async with aclosing(self._log.read([Topic.CHANGES], follow=True)) as batches:
            async for batch in batches:
                self.followed += [(record.place, hash(record.value)) for record in batch]
                self.answers.update(record.key.decode() for record in batch)

    @asynccontextmanager
    async def flowing(self):
        self._publishing = asyncio.gather(*map(self.publish, STATIONS))
        self._following = asyncio.create_task(self.follow())
        try:
            yield self
        finally:
            self._publishing.cancel()
            self._following.cancel()

    async def gets_answers(self):
        """Wait until every station has the answer to an event that is published from now on."""
        wanted = Counter(dict.fromkeys(STATIONS, 2))
        for timetable, events in self.days:
            wanted[timetable["station"]] += 1 + len(events)

        def answered():
            for task in (self._publishing, self._following):
                assert not task.done(), task.exception()
            return self.answers >= wanted

        await until(answered)

    async def end(self):
        self._ending = True
        await self._publishing

    async def drained(self):
        await until(lambda: len(self.followed) >= self.expected)
        await until(lambda: _all_consumed(self._log))

    async def check(self):
        """Return the number of change sets. Any that is lost, repeated or out of order raises."""
        await check_exactly_once(self._log, *self.days)
        batches = self._log.read([Topic.CHANGES])
        kept = [(r.place, hash(r.value)) async for batch in batches for r in batch]
        assert len(kept) == len(self.followed) and set(kept) == set(self.followed)
        return len(kept)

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
    """Kill instances. Return the number of change sets."""
    chance, remaining = random.Random(seed), list(range(kills))
    async with (
        open_log(where, create=True) as log,
        Traffic(log, random.Random(seed)).flowing() as traffic,
    ):
        killers = [kill_again_and_again(where, chance, remaining) for _ in range(instances)]
        await asyncio.gather(*killers)
        await traffic.end()
        async with Instance(where, *OPTIONS) as last:
            await until(last.is_ready)
            await traffic.drained()
            assert await last.stop() == 0
        return await traffic.check()


async def failover(cluster, faults, seed, instances=1):
    """`kill` or `freeze` a broker for each of `faults`.

    Return the number of change sets, each round's seconds without answers, and the last words of
    each instance that ended. Such an instance is started again, as a supervisor would.
    """
    where, chance, pauses, exits = (
        LogSettings(KafkaSettings(cluster.address)),
        random.Random(seed),
        [],
        [],
    )

    async def supervise():
        while True:
            async with Instance(where, "--deadline-ms", 20, "--snapshot-seconds", 20) as instance:
                while instance.process.exitcode is None:
                    await asyncio.sleep(0.2)
                lines = instance.output.splitlines()
                exits.append(next((x for x in lines if x.startswith("airside:")), lines[-1]))

    async with open_log(where, create=True) as log, Traffic(log, chance, 3).flowing() as traffic:
        supervisors = [asyncio.create_task(supervise()) for _ in range(instances)]
        try:
            await traffic.gets_answers()
            for fault in faults:
                await until(lambda: _in_sync(log))
                await asyncio.sleep(chance.uniform(0, 2))
                broker, began = chance.choice(cluster.brokers), time.monotonic()
                getattr(broker, fault)()
                await traffic.gets_answers()
                pauses.append(time.monotonic() - began)
                print(f"{fault} {broker.address}: {pauses[-1]:.0f} s", *exits[-1:], flush=True)
                await asyncio.to_thread(broker.thaw if fault == "freeze" else broker.start)
            await traffic.end()
            await traffic.drained()
        finally:
            for supervisor in supervisors:
                supervisor.cancel()
            await asyncio.wait(supervisors)
        return await traffic.check(), pauses, exits


async def _in_sync(log):
    await asyncio.sleep(0.5)
    topics = await log.clients.ask("admin", lambda admin: admin.describe_topics())
    return all(len(partition["isr"]) == 3 for topic in topics for partition in topic["partitions"])


async def _all_consumed(log):
    done, spans = await log.consumed("insertion", [Topic.EVENTS]), await log.spans([Topic.EVENTS])
    return all(done.get(slot, 0) == span.end for slot, span in spans.items())
