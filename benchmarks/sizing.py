"""What a station costs in processor time, memory and disk: the figures of docs/sizing.md.

    python -m benchmarks.sizing                   the bundled day
    python -m benchmarks.sizing FOLDER...         days with timetable.json and events.jsonl
    python -m benchmarks.sizing --stations 500    also holds that many days on one instance

It runs `airside serve insertion` and `airside serve board` on a local Kafka broker, and reads their
own `/metrics`. Those have the processor time and memory on Linux only.
"""

from __future__ import annotations

import argparse
import asyncio
import json
import sys
import tempfile
import time
from collections import Counter
from collections.abc import AsyncIterator, Callable
from contextlib import aclosing, asynccontextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import aiohttp
from prometheus_client.parser import text_string_to_metric_families

from airside.demo.day import demo_day, demo_events
from airside.log.connect import open_log
from airside.log.interface import Log, Outgoing
from airside.log.topics import Topic
from airside.messages.timetable import read_day, write_timetable
from airside.monitoring.logging import silence_libraries
from airside.settings import KafkaSettings, LogSettings
from deploy.kafka import HOST, Broker, free_port

MIB = 2**20
TASKS_HELD = 20_000  # enough copies of a day for their memory to stand out from the noise
CPU, MEMORY = "process_cpu_seconds_total", "process_resident_memory_bytes"


class Day(NamedTuple):
    name: str
    timetable: dict
    events: list[dict]

    def base(self, station: int) -> Outgoing:
        return _record(Topic.TIMETABLES, self.timetable, station)


def _record(topic: Topic, message: dict, station: int) -> Outgoing:
    text = json.dumps(message | {"station": f"S{station}"}, separators=(",", ":"))
    return Outgoing(topic, f"S{station}", text.encode())


def load(folder: Path | None) -> Day:
    if folder is None:
        from airside.solver.planning.plan import plan
        from airside.solver.planning.settings import PlanSettings, overridden

        planned = plan(read_day(demo_day()), overridden(PlanSettings(), seconds=5))
        name, timetable, lines = "bundled", write_timetable(planned.timetable), demo_events()
    else:
        name, timetable = folder.name, (folder / "timetable.json").read_bytes()
        lines = (folder / "events.jsonl").read_bytes().splitlines()
    return Day(name, json.loads(timetable), [json.loads(line) for line in lines])


class Service:
    def __init__(self, process: asyncio.subprocess.Process, url: str) -> None:
        self._process, self._url = process, url

    async def get(self, path: str) -> bytes:
        async with aiohttp.request("GET", self._url + path) as answer:
            return await answer.read()

    async def metrics(self) -> Counter[str]:
        """Each metric, summed over its labels."""
        totals: Counter[str] = Counter()
        for family in text_string_to_metric_families((await self.get("/metrics")).decode()):
            for sample in family.samples:
                totals.update({sample.name: sample.value, "series": 1})
        return totals

    async def until(self, condition: Callable[[Counter[str]], object]) -> Counter[str]:
        while self._process.returncode is None:
            with suppress(aiohttp.ClientConnectionError):
                if condition(metrics := await self.metrics()):
                    return metrics
            await asyncio.sleep(0.5)
        raise SystemExit(f"a service ended with status {self._process.returncode}")


@asynccontextmanager
async def serving(name: str, settings: LogSettings, *flags: str) -> AsyncIterator[Service]:
    port = free_port()
    process = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "airside", "serve", name, "--port", str(port), *flags),
        *("--kafka", settings.kafka.servers, "--topic-prefix", settings.prefix),
        *("--log-level", "error"),
    )
    try:
        service = Service(process, f"http://{HOST}:{port}")
        await service.until(lambda metrics: metrics["airside_ready"])
        yield service
    finally:
        with suppress(ProcessLookupError):
            process.terminate()
        await process.wait()


async def pace_of_a_day(day: Day, settings: LogSettings, log: Log) -> dict[str, str]:
    """One event at a time, as they really come, so that each has its full deadline."""
    hours: dict[str, list[dict]] = {}
    for event in day.events:
        hours.setdefault(event["at"][:13], []).append(event)
    async with (
        serving("insertion", settings) as service,
        aclosing(log.read([Topic.RECEIPTS], follow=True)) as receipts,
    ):

        async def answered(record: Outgoing) -> None:
            await log.publish([record])
            while not await anext(receipts):
                pass

        await answered(day.base(0))
        before = await service.metrics()
        await asyncio.sleep(10)
        marks = [await service.metrics()]
        for events in hours.values():
            for event in events:
                await answered(_record(Topic.EVENTS, event, 0))
            marks.append(await service.metrics())

    def by_hour(name: str) -> list[float]:
        return [after[name] - marks[n][name] for n, after in enumerate(marks[1:])]

    stored = 0
    async for batch in log.read([topic for topic in Topic if topic.keep_days]):
        stored += sum(len(record.value or b"") * record.topic.keep_days for record in batch)
    # On a busy machine a search gets less processor time than its deadline, so take the larger.
    cpu, wall = by_hour(CPU), by_hour("airside_repair_seconds_sum")
    busiest = max(*cpu, *wall)
    return {
        "tasks, events": f"{len(day.timetable['tasks']):,}, {len(day.events):,}",
        "idle instance, share of a core": f"{(marks[0][CPU] - before[CPU]) / 10:.1%}",
        "whole day, CPU s (in repairs, wall s)": f"{sum(cpu):.1f} ({sum(wall):.1f})",
        "busiest hour, s": f"{busiest:.1f}",
        "stations per half-used core": f"{1800 / busiest:.0f}",
        "log per station, MiB": f"{stored / MIB:.0f}",
    }


async def memory_of_days(day: Day, settings: LogSettings, log: Log) -> dict[str, str]:
    """At the end of the day, when a day is largest. The deadline is short only to save time."""
    copies = max(TASKS_HELD // len(day.timetable["tasks"]), 2)
    return await _hold(day, settings, log, copies, day.events)


async def _hold(
    day: Day, settings: LogSettings, log: Log, copies: int, events: list[dict]
) -> dict[str, str]:
    async with (
        serving("insertion", settings, "--deadline-ms", "5") as insertion,
        serving("board", settings) as board,
    ):
        empty = [await service.metrics() for service in (insertion, board)]
        for station in range(copies):
            await log.publish([day.base(station)])
        await insertion.until(lambda metrics: metrics["airside_live_days"] == copies)
        for station in range(copies):
            await log.publish([_record(Topic.EVENTS, event, station) for event in events])
        total = copies * (len(events) + 1)
        held = await insertion.until(lambda metrics: metrics["airside_inputs_total"] >= total)
        versions = held["airside_repairs_total"]
        while await _versions(board) != (copies, versions):
            await asyncio.sleep(1)
        full = [held, await board.metrics()]
    began = time.monotonic()
    async with serving("insertion", settings) as again:
        seconds, cpu = time.monotonic() - began, (await again.metrics())[CPU]
    figures = {"days held": str(copies), "series": f"{held['series']:,}"}
    for name, before, after in zip(("insertion", "board"), empty, full, strict=True):
        each = (after[MEMORY] - before[MEMORY]) / copies / MIB
        figures[f"{name}, MiB empty + per day"] = f"{before[MEMORY] / MIB:.0f} + {each:.1f}"
    return figures | {"restart until ready, s (CPU s)": f"{seconds:.0f} ({cpu:.0f})"}


async def _versions(board: Service) -> tuple[int, int]:
    days = json.loads(await board.get("/v1/timetables"))
    return len(days), sum(day["version"] for day in days)


async def run(days: list[Day], stations: int | None, address: str) -> None:
    async def many_stations(day: Day, settings: LogSettings, log: Log) -> dict[str, str]:
        return await _hold(day, settings, log, stations, [])

    jobs = [(day, measure) for day in days for measure in (pace_of_a_day, memory_of_days)]
    jobs += [(days[0], many_stations)] if stations else []
    for number, (day, measure) in enumerate(jobs):
        settings = LogSettings(KafkaSettings(address), prefix=f"sizing{number}")
        async with open_log(settings, create=True) as log:
            figures = await measure(day, settings, log)
        print(f"{day.name}: {measure.__name__.replace('_', ' ')}")
        print("\n".join(f"  {name:42}{value}" for name, value in figures.items()), flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", nargs="*", type=Path, metavar="FOLDER")
    parser.add_argument("--stations", type=int, help="copies of the first day to hold at once")
    options = parser.parse_args()
    silence_libraries()
    days = [load(folder) for folder in options.folders or [None]]
    with tempfile.TemporaryDirectory() as folder, Broker(Path(folder)) as broker:
        asyncio.run(run(days, options.stations, broker.address))


if __name__ == "__main__":
    main()
