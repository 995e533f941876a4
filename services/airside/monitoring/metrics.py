"""What the services tell Prometheus. No label takes an unbounded value."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Callable
from importlib.metadata import version
from typing import Literal, get_args

from prometheus_client import (
    CollectorRegistry,
    Counter,
    Gauge,
    Histogram,
    Info,
    ProcessCollector,
    disable_created_metrics,
    generate_latest,
)

from airside.domain.nouns import Key
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet
from airside.monitoring.day_gauges import DayGauges
from airside.monitoring.health import Health
from airside.monitoring.labels import Capped

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"

MAX_TEAMS = 2_000
"""Pairs of station and team that one process names. It counts later ones under `other`."""

InputResult = Literal["applied", "skipped", "parked", "forwarded", "rejected"]
PlanOutcome = Literal["complete", "incomplete", "failed"]

_INPUT_TOPICS = ("days", "timetables", "events", "feed", "commands")
_OUTCOMES = ("optimal", "timeout", "limited")
_QUICK = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 1.25, 2.5, 5, 10, 30, 120)
_SLOW = (0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 90, 120, 300, 900)

disable_created_metrics()  # type: ignore[no-untyped-call]


class Metrics:
    """One for each process, with a registry of its own. Any thread may call.

    Counters start at zero wherever their labels are known, since `increase` cannot see the
    first value of a series.
    """

    def __init__(
        self,
        health: Health | None = None,
        *,
        live_clock: bool = False,
        clock: Callable[[], float] = time.time,
        max_teams: int = MAX_TEAMS,
    ) -> None:
        self.registry = registry = CollectorRegistry()
        self._teams, self._topics = Capped(max_teams), Capped(20)
        self._reasons, self._routes, self._partitions = Capped(200), Capped(500), Capped(5_000)
        self._days = DayGauges(self._teams, clock, live_clock)
        self._zeroed: set[tuple[str, ...]] = set()
        registry.register(self._days)
        ProcessCollector(registry=registry)
        Info("airside_build", "The release.", registry=registry).info(
            {"version": version("airside")}
        )
        ready = Gauge("airside_ready", "1 while /readyz says so.", registry=registry)
        ready.set_function(lambda: health is None or health.is_ready)

        def counter(name: str, text: str, *labels: str) -> Counter:
            return Counter(f"airside_{name}", text, labels, registry=registry)

        def histogram(name: str, text: str, buckets: tuple[float, ...], *labels: str) -> Histogram:
            return Histogram(f"airside_{name}", text, labels, registry=registry, buckets=buckets)

        team = ("station", "team")
        self._repairs = counter("repairs", "Repairs, by outcome.", *team, "outcome")
        self._switches = histogram(
            "repair_switches", "Switches made by a repair.", (0, 1, 2, 3, 5, 8, 13), *team
        )
        self._unsound = counter("unsound", "Results that failed their check, unpublished.", *team)
        self._calls = counter("calls", "Changes that a person must be told of now.", *team)
        self._quiet = counter("quiet_changes", "Changes that a person can read later.", *team)
        self._repair_time = histogram("repair_seconds", "From input to change set.", _QUICK)
        self._inputs = counter("inputs", "Inputs, by what became of them.", "topic", "result")
        self._skipped = counter("skipped", "Inputs that changed nothing.", "topic", "reason")
        self._rejected = counter("rejected", "Inputs sent to the rejects topic.", "topic", "reason")
        self._latency = histogram("latency_seconds", "From storing an input to commit.", _QUICK)
        self._recoveries = histogram("recovery_seconds", "Recoveries of a partition.", _SLOW)
        self._plans = counter("planner_runs", "Days planned, by outcome.", "outcome")
        self._plan_time = histogram("planner_seconds", "Time to plan a day.", _SLOW)
        self._requests = counter("http_requests", "HTTP requests.", "method", "route", "status")
        self._lag, self._blocked = (
            Gauge(f"airside_{name}", text, ("topic", "partition"), registry=registry)
            for name, text in (
                ("consumer_lag", "Records published and not yet handled."),
                ("blocked_seconds", "How long an open transaction has held up the records."),
            )
        )
        for topic in _INPUT_TOPICS:
            for result in get_args(InputResult):
                self._inputs.labels(self._topic(topic), result)
        for outcome in get_args(PlanOutcome):
            self._plans.labels(outcome)

    def render(self) -> bytes:
        """The body of `/metrics`, of type `CONTENT_TYPE`."""
        return generate_latest(self.registry)

    # Days and repairs

    def day_changed(self, timetable: Timetable) -> None:
        """A day was recovered, published or changed. Once per batch is enough."""
        self._days.hold(timetable)
        team = self._teams(timetable.key.station, timetable.key.team)
        if team not in self._zeroed:
            self._zeroed.add(team)
            for series in (self._switches, self._unsound, self._calls, self._quiet):
                series.labels(*team)
            for outcome in _OUTCOMES:
                self._repairs.labels(*team, outcome)

    def day_dropped(self, key: Key) -> None:
        """A day was retired, or its partition went to another instance."""
        self._days.drop(key)

    def repaired(self, *changes: ChangeSet) -> None:
        """Change sets were committed. A base timetable is no repair."""
        alike: dict[tuple[str, str, str], list[ChangeSet]] = defaultdict(list)
        for change in changes:
            if change.cause != "timetable":
                alike[change.station, change.team, change.outcome].append(change)
        for (station, name, outcome), repairs in alike.items():
            team = self._teams(station, name)
            self._repairs.labels(*team, outcome).inc(len(repairs))
            self._calls.labels(*team).inc(sum(len(change.calls) for change in repairs))
            self._quiet.labels(*team).inc(sum(len(change.quiet) for change in repairs))
            switches = self._switches.labels(*team)
            for change in repairs:
                switches.observe(change.switches)
                if change.fallback == "unsound":
                    self._unsound.labels(*team).inc()
                self._repair_time.observe(change.elapsed_ms / 1000)

    # Inputs

    def handled(
        self,
        topic: str,
        result: InputResult,
        reason: str = "unknown",
        *,
        station: str | None = None,
        count: int = 1,
    ) -> None:
        """Records were dealt with. `reason` is a short code, never text that holds an id."""
        topic = self._topic(topic)
        self._inputs.labels(topic, result).inc(count)
        if result == "skipped":
            self.skipped(topic, reason, count)
        elif result == "rejected":
            self._rejected.labels(topic, *self._reasons(reason)).inc(count)
        if station is not None and topic in ("events", "feed"):
            self._days.heard(station)

    def answered(self, seconds: float) -> None:
        self._latency.observe(max(seconds, 0))  # the broker's clock may be ahead

    def skipped(self, topic: str, reason: str, count: int = 1) -> None:
        """Parts of a record changed nothing, such as some legs of a feed message."""
        self._skipped.labels(self._topic(topic), *self._reasons(reason)).inc(count)

    def lag(self, topic: str, partition: int, records: int | None, blocked: float = 0) -> None:
        """`None` says that the partition is no longer ours."""
        labels = self._partitions(self._topic(topic), str(partition))
        for gauge, value in ((self._lag, max(records or 0, 0)), (self._blocked, blocked)):
            gauge.labels(*labels).set(value)
            if records is None:
                gauge.remove(*labels)

    # Services

    def recovered(self, seconds: float) -> None:
        self._recoveries.observe(seconds)

    def planned(self, outcome: PlanOutcome, seconds: float) -> None:
        """`incomplete` is a timetable with open tasks, and `failed` is none."""
        self._plans.labels(outcome).inc()
        self._plan_time.observe(seconds)

    def request(self, method: str, route: str | None, status: int) -> None:
        """`route` is the pattern that matched, never the path."""
        labels = self._routes(method, route) if route else ("other", "unmatched")
        self._requests.labels(*labels, str(status)).inc()

    def _topic(self, name: str) -> str:
        return self._topics(name.rpartition(".")[2])[0]
