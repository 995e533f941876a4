"""The insertion service: timetables, events, feed messages and commands in, change sets out."""

from __future__ import annotations

import asyncio
import gc
import time
from collections.abc import Callable, Collection
from functools import partial

from airside.feeds.live.compare import compare_feed
from airside.importing.standards import load_standards
from airside.importing.workbook import read_workbook
from airside.insertion.owner import SERVICE, OnCommitted, Owner
from airside.insertion.station.answer import CompareFeed, Terms
from airside.insertion.station.pace import Pace
from airside.insertion.threads import Threads
from airside.log.interface import Log, LogError, Partition, Slot
from airside.log.topics import INPUTS
from airside.monitoring.health import Health
from airside.monitoring.metrics import Metrics
from airside.monitoring.warming import warmed_up
from airside.settings import InsertionSettings

_YOUNG_OBJECTS = 50_000  # more than a batch makes, so that few are looked at before they are freed
_LAG_SECONDS = 2.0
_BLOCKED_SECONDS = 10  # a transaction that is open for less is nothing to tell


async def run_insertion(
    log: Log,
    settings: InsertionSettings,
    stop: asyncio.Event,
    metrics: Metrics | None = None,
    health: Health | None = None,
    clock: Callable[[], float] = time.time,
    on_committed: OnCommitted | None = None,
) -> None:
    """Work until `stop`, then commit the open batches and return. Any failure of the log raises.

    `clock` is the live clock, if the settings turn that on. `on_committed` hears each change set,
    as it is stored and as it was worked out.
    """
    health = health or Health()
    service = _Service(log, settings, metrics or Metrics(health), health, clock, on_committed)
    health.waiting(SERVICE, "compiling the search")
    try:
        if await warmed_up(stop, settings.policy):
            await service.run(stop)
    finally:
        health.waiting(SERVICE, "stopped")


class _Service:
    def __init__(
        self,
        log: Log,
        settings: InsertionSettings,
        metrics: Metrics,
        health: Health,
        clock: Callable[[], float],
        on_committed: OnCommitted | None,
    ) -> None:
        self._on_committed = on_committed
        self._log = log
        self._settings = settings
        self._metrics = metrics
        self._health = health
        self._clock = clock if settings.live_clock else None
        self._compare_feed = feed_comparison(settings)
        self._threads = Threads()
        self._assigned: Collection[int] | None = None
        self._recovering: set[int] = set()
        self._partitions: dict[int, Partition] = {}

    async def run(self, stop: asyncio.Event) -> None:
        self._on_assigned(None)
        lag = asyncio.create_task(self._watch_lag())
        try:
            await self._log.consume(SERVICE, INPUTS[SERVICE], self._own, stop, self._on_assigned)
        finally:
            lag.cancel()
            self._threads.close()

    async def _own(self, partition: Partition) -> None:
        settings = self._settings
        if not partition.closing:
            self._partitions[partition.number] = partition
        pace = Pace(settings.deadline_ms / 1000)
        terms = Terms(pace, self._compare_feed, settings.nodes, settings.keep_days)
        owner = Owner(
            self._log,
            partition,
            settings,
            terms,
            self._threads,
            self._metrics,
            self._clock,
            self._on_committed,
        )
        await owner.run(partial(self._on_recovered, partition.number))

    def _on_assigned(self, numbers: Collection[int] | None) -> None:
        for number in self._assigned or ():
            for topic in INPUTS[SERVICE]:
                self._metrics.lag(topic, number, None)
        self._partitions.clear()
        self._assigned, self._recovering = numbers, set(numbers or ())
        self._tell_health()

    def _on_recovered(self, number: int) -> None:
        self._recovering.discard(number)
        self._tell_health()

    def _tell_health(self) -> None:
        if self._assigned is None:
            self._health.waiting(SERVICE, "waiting for partitions")
        elif self._recovering:
            self._health.waiting(SERVICE, f"recovering {len(self._recovering)} partitions")
        else:
            # A full collection would take longer than a repair, so spare it what is here to stay.
            gc.freeze()
            gc.set_threshold(_YOUNG_OBJECTS)
            self._health.ready(SERVICE)

    async def _watch_lag(self) -> None:
        """Ask the log where it ends, so that the lag rises when an owner is stuck."""
        since: dict[tuple[Slot, int], float] = {}  # when each open transaction was first seen
        while True:
            await asyncio.sleep(_LAG_SECONDS)
            try:
                spans = await self._log.spans(INPUTS[SERVICE])
                blocked = await self._log.blocked(INPUTS[SERVICE])
            except LogError:  # `consume` reports a lost log
                continue
            now, stalled = time.monotonic(), []
            since = {(s, at): since.get((s, at), now) for s, (at, _) in blocked.items()}
            for (topic, number), span in spans.items():
                if partition := self._partitions.get(number):
                    first, end = blocked.get((topic, number), (0, 0))
                    seconds = now - since.get(((topic, number), first), now)
                    lag = partition.uncommitted(topic, span.end) + end - first
                    self._metrics.lag(topic, number, lag, seconds)
                    stalled += [f"{topic}:{number}"] * (seconds >= _BLOCKED_SECONDS)
            text = f"an open transaction holds up {', '.join(stalled)}"
            self._health.remark("inputs", text if stalled else None)


def feed_comparison(settings: InsertionSettings) -> CompareFeed:
    path = settings.standards
    standards = load_standards(path) if path else None
    return partial(compare_feed, standards=standards, workbook=read_workbook)
