"""Publishes over 10,000 real events at once, and records latency, memory and the repairs' quality.

    python -m benchmarks.burst [--on embedded kafka]

23 stations each get all of `ewr-holiday`'s events, at the default deadline of one second.
"""

import asyncio
import itertools
import time
from collections import Counter
from contextlib import aclosing

import orjson

from airside.log.connect import open_log
from airside.log.topics import Topic
from benchmarks.streaming import arguments, empty_log, metric, percentiles
from harness.examples import example
from harness.launcher import Instance
from harness.streams import check_exactly_once, first, send

STATIONS = 23


async def measure(where, back_end):
    days = [example("ewr-holiday", station=f"S{number:02}") for number in range(STATIONS)]
    events = list(itertools.chain(*zip(*(events for _, events in days), strict=True)))
    async with open_log(where, create=True) as log, Instance(where) as instance:
        await send(log, Topic.TIMETABLES, *(timetable for timetable, _ in days))
        await first(log, Topic.CHANGES, STATIONS)
        start = {slot: span.end for slot, span in (await log.spans([Topic.CHANGES])).items()}
        memory = [await metric(instance, "process_resident_memory_bytes")]
        waits, outcomes, began = [], Counter(), time.monotonic()
        await send(log, Topic.EVENTS, *events)
        async with aclosing(log.read([Topic.CHANGES], start, follow=True)) as batches:
            while len(waits) < len(events):
                changes = [orjson.loads(record.value) for record in await anext(batches)]
                outcomes.update(change["outcome"] for change in changes if change["version"])
                waits += [time.monotonic() - began for change in changes if change["version"]]
                if len(memory) < time.monotonic() - began or len(waits) == len(events):
                    memory.append(await metric(instance, "process_resident_memory_bytes"))
        assert await instance.stop() == 0
        median, p99 = percentiles(waits)
        print(
            f"{back_end}: {len(events):,} events answered in {waits[-1]:.1f} s "
            f"(median {median / 1000:.1f} s, p99 {p99 / 1000:.1f} s); "
            f"{outcomes['optimal'] / len(events):.0%} proved best; "
            f"memory from {memory[0] / 2**20:.0f} to at most {max(memory) / 2**20:.0f} MB"
        )
        await check_exactly_once(log, *days)


def main():
    for back_end in arguments(__doc__).parse_args().on:
        with empty_log(back_end) as where:
            asyncio.run(measure(where, back_end))


if __name__ == "__main__":
    main()
