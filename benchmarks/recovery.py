"""Times the recovery of `hub` at the end of its day: from the journal alone, and from a snapshot.

python -m benchmarks.recovery [--on embedded kafka]
"""

import asyncio
import json

from airside.log.connect import open_log
from airside.log.topics import Topic
from benchmarks.streaming import arguments, empty_log, metric
from harness.examples import example
from harness.launcher import Instance
from harness.streams import check_exactly_once, first, send, until


async def measure(where, back_end):
    timetable, events = example("hub")
    async with open_log(where, create=True) as log:
        await send(log, Topic.TIMETABLES, timetable)
        async with Instance(where, "--deadline-ms", 10):  # killed at the end, with no snapshot
            await first(log, Topic.CHANGES)
            await send(log, Topic.EVENTS, *events)
            await first(log, Topic.CHANGES, len(events) + 1)
        for source in (f"{len(events) + 1:,} journal entries", "a snapshot"):
            await asyncio.sleep(where.kafka.session_seconds if where.kafka else 0)
            async with Instance(where) as instance:
                await until(instance.is_ready)
                line = next(line for line in instance.output.splitlines() if '"recovered"' in line)
                memory = await metric(instance, "process_resident_memory_bytes") / 2**20
                assert await instance.stop() == 0  # which writes the snapshot
            print(
                f"{back_end}, from {source}: recovered in {json.loads(line)['seconds']:.2f} s; "
                f"the process holds {memory:.0f} MB"
            )
        await check_exactly_once(log, (timetable, events))


def main():
    for back_end in arguments(__doc__).parse_args().on:
        with empty_log(back_end) as where:
            asyncio.run(measure(where, back_end))


if __name__ == "__main__":
    main()
