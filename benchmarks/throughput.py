"""Compares the insertion service on Kafka with a bare transactional copy loop, in one run.

    python -m benchmarks.throughput [--events 40000] [--bare-batch 500]

20 stations hold `ewr-holiday`. Each event retimes a flight, so its tasks move, and needs no switch.
The rate is that of draining a backlog. Latency is from publishing to reading committed, with events
published evenly at a given rate. The broker, the publisher and the reader share the machine.
"""

import asyncio
import dataclasses
import itertools
import sys
import time
from contextlib import aclosing, asynccontextmanager
from datetime import datetime, timedelta

import orjson

from airside.engine.live_day import LiveDay
from airside.log.connect import open_log
from airside.log.interface import Outgoing
from airside.log.topics import Topic
from airside.messages.events import read_event
from airside.messages.timetable import read_timetable
from benchmarks.streaming import arguments, empty_log, percentiles
from harness.examples import example
from harness.launcher import Instance
from harness.streams import compact, first, send, until

STATIONS = [f"S{number:02}" for number in range(20)]
LATENCY_SECONDS = 10


def harmless_retimes(timetable, template):
    """Each flight that can go five minutes later with no switch does so, and then goes back."""
    day, found = LiveDay(read_timetable(compact(timetable))), []
    template = {key: template[key] for key in ("station", "team", "date", "at")}
    template["at"] = min(shift["start"] for shift in timetable["shifts"])
    for flight in timetable["flights"]:
        later = datetime.fromisoformat(flight["scheduled"]) + timedelta(minutes=5)
        event = template | {"id": "e", "type": "flight_retimed", "flight": flight["id"]}
        change = day.decide(read_event(compact(event | {"time": later.isoformat()})), 0.05).change
        if change.tasks and not (change.switches or change.open or change.breaks):
            found += [event | {"time": later.isoformat()}, event | {"time": flight["scheduled"]}]
    return found


def endless(retimes):
    for number, event in enumerate(itertools.cycle(retimes)):
        for station in STATIONS:
            value = orjson.dumps(event | {"id": f"e{number}", "station": station})
            yield Outgoing(Topic.EVENTS, station, value)


@asynccontextmanager
async def copy_loop(where, batch):
    command = ("-m", "benchmarks.throughput_copy_loop", where.kafka.servers, where.prefix, batch)
    process = await asyncio.create_subprocess_exec(sys.executable, *map(str, command))
    try:
        yield
    finally:
        process.kill()
        await process.wait()


class Run:
    def __init__(self, log, retimes):
        self._log, self._events = log, endless(retimes)

    async def load(self, count):
        self._start = await self._ends(Topic.CHANGES)
        for _ in range(count // 2000):
            await self._log.publish(list(itertools.islice(self._events, 2000)))

    async def rate(self):
        """By the outputs' own timestamps, so that no reader competes. The first fifth warms up."""
        ends = await self._ends(Topic.EVENTS)
        async with asyncio.timeout(600):
            while sum((await self._consumed()).values()) < sum(ends.values()):
                await asyncio.sleep(0.5)
        times = []
        async for batch in self._log.read([Topic.CHANGES], self._start):
            assert not any(orjson.loads(record.value).get("switches") for record in batch)
            times += [record.time for record in batch]
        times = sorted(times)[len(times) // 5 :]
        return len(times) / (times[-1] - times[0])

    async def latency(self, rate):
        sent = {station: [] for station in STATIONS}
        count, waits = int(rate * LATENCY_SECONDS), []
        start = await self._ends(Topic.CHANGES)
        async with aclosing(self._log.read([Topic.CHANGES], start, follow=True)) as batches:
            while await anext(batches):
                pass
            publishing = asyncio.create_task(self._publish(rate, count, sent))
            while len(waits) < count:
                batch, now = await anext(batches), time.monotonic()
                waits += [now - sent[record.key.decode()].pop(0) for record in batch]
        await publishing
        return percentiles(waits)

    async def _publish(self, rate, count, sent):
        began, done, sends = time.monotonic(), 0, []
        while done < count:
            await asyncio.sleep(0.005)
            now = time.monotonic()
            due = list(itertools.islice(self._events, min(int((now - began) * rate), count) - done))
            for record in due:
                sent[record.key].append(now)
            done += len(due)
            sends.append(asyncio.create_task(self._log.publish(due)))
        await asyncio.gather(*sends)

    async def _consumed(self):
        return await self._log.consumed("insertion", [Topic.EVENTS])

    async def _ends(self, topic):
        await asyncio.sleep(0.2)  # for the last transaction's markers
        return {slot: span.end for slot, span in (await self._log.spans([topic])).items()}


async def measure(where, count, bare_batch):
    timetable, events = example("ewr-holiday")
    retimes = harmless_retimes(timetable, events[0])
    bare_where = dataclasses.replace(where, prefix="bare")
    async with open_log(where, create=True) as log, open_log(bare_where, create=True) as bare_log:
        bare, ours = Run(bare_log, retimes), Run(log, retimes)
        await bare.load(2 * count)
        async with copy_loop(bare_where, bare_batch):
            bare_rate = await bare.rate()
            rates = [100, *(round(bare_rate / 4 * share) for share in (0.25, 0.5, 0.9))]
            bare_waits = [await bare.latency(rate) for rate in rates]

        await send(log, Topic.TIMETABLES, *(timetable | {"station": name} for name in STATIONS))
        async with Instance(where) as instance:
            await first(log, Topic.CHANGES, len(STATIONS))
            assert await instance.stop() == 0
        await ours.load(count)
        async with Instance(where) as instance:
            await until(instance.is_ready)
            our_rate = await ours.rate()
            print(f"copy loop, {bare_batch} records a transaction: {bare_rate:,.0f} events/s")
            print(f"airside: {our_rate:,.0f} events/s, or {our_rate / bare_rate:.0%} of that")
            print("events/s   copy loop: median, p99   airside: median, p99   p99 difference (ms)")
            for rate, (bare_median, bare_p99) in zip(rates, bare_waits, strict=True):
                if rate > our_rate:
                    print(f"{rate:8,}   {bare_median:15.0f} {bare_p99:6.0f}   airside falls behind")
                    continue
                median, p99 = await ours.latency(rate)
                print(
                    f"{rate:8,}   {bare_median:15.0f} {bare_p99:6.0f}   "
                    f"{median:13.0f} {p99:6.0f}   {p99 - bare_p99:+14.0f}"
                )


def main():
    parser = arguments(__doc__, back_ends=False)
    parser.add_argument("--events", type=int, default=40_000)
    parser.add_argument("--bare-batch", type=int, default=500, help="Kafka's max.poll.records")
    options = parser.parse_args()
    with empty_log("kafka") as where:
        asyncio.run(measure(where, options.events, options.bare_batch))


if __name__ == "__main__":
    main()
