"""The gauges that describe the live days. They are worked out when scraped, as time moves on."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from airside.domain.clock import minute_of
from airside.domain.nouns import NEVER, Key, Task
from airside.domain.timetable import Timetable
from airside.monitoring.labels import Capped

SOON = 15
"""Minutes before its start from which an open task is urgent."""

_GAUGES = {
    "live_days": "Days held in memory.",
    "running_days": "Days whose first task has begun and whose last has not ended.",
    "paused_days": "Days on which a dispatcher has paused automatic switches.",
    "open_tasks": "Tasks still ahead that no shift has.",
    "urgent_open_tasks": f"Open tasks that start within {SOON} minutes or should be under way.",
    "uncovered_minutes": "Minutes of work still ahead that no shift has.",
    "missed_minutes": "Minutes of work that passed with no shift, on the days now running.",
    "weighted_uncovered_minutes": "The uncovered minutes, each times its task's weight.",
    "weighted_missed_minutes": "The missed minutes, each times its task's weight.",
    "overtime_minutes": "Minutes worked or planned past paid hours, on the days now running.",
    "most_calls": "The most calls that one person has had, on the days now running.",
}


class _Day(NamedTuple):
    timetable: Timetable  # only to tell a new base: another thread may be changing it
    hours: tuple[int, int]  # from the first task's start to the last one's end
    midnights: tuple[int, int]
    now: int
    paused: bool
    open: list[Task]
    overtime: int
    most_calls: int


class DayGauges(Collector):
    def __init__(self, teams: Capped, clock: Callable[[], float], live_clock: bool) -> None:
        self._teams, self._clock, self._live_clock = teams, clock, live_clock
        self._days: dict[Key, _Day] = {}
        self._heard: dict[str, float] = {}  # only stations with a day, so it stays small

    def hold(self, timetable: Timetable) -> None:
        known = self._days.get(timetable.key)
        if known is not None and known.timetable is timetable:
            hours, midnights = known.hours, known.midnights
        else:
            hours, midnights = _hours(timetable), _midnights(timetable)
        self._days[timetable.key] = _Day(
            *(timetable, hours, midnights, timetable.now, timetable.paused, timetable.open_tasks()),
            sum(max(shift.end - shift.paid_end, 0) for shift in timetable.shifts.values()),
            max(timetable.calls.values(), default=0),
        )
        self._heard.setdefault(timetable.key.station, self._clock())

    def drop(self, key: Key) -> None:
        self._days.pop(key, None)
        if all(other.station != key.station for other in list(self._days)):
            self._heard.pop(key.station, None)

    def heard(self, station: str) -> None:
        if station in self._heard:
            self._heard[station] = self._clock()

    def collect(self) -> Iterator[GaugeMetricFamily]:
        wall, days, heard = self._clock(), self._days.copy(), self._heard.copy()
        # A station has one time, so yesterday's day ends when today's events arrive.
        nows: dict[str, int] = defaultdict(lambda: int(wall // 60) if self._live_clock else NEVER)
        for key, day in days.items():
            nows[key.station] = max(nows[key.station], day.now)

        totals: dict[tuple[str, ...], Counter[str]] = defaultdict(Counter)
        dates: dict[tuple[str, str], list[tuple[int, int]]] = defaultdict(list)
        silence: dict[tuple[str, ...], float] = {}
        for key, day in days.items():
            team, now = self._teams(key.station, key.team), nows[key.station]
            figures, total = _figures(day, now), totals[team]
            total["most_calls"] = max(total["most_calls"], figures.pop("most_calls"))
            total.update(figures)
            dates[key.station, key.team].append(day.midnights)
            silence[team[:1]] = wall - heard.get(key.station, wall)
        ahead: dict[tuple[str, ...], float] = {
            self._teams(*team): 60 * _planned_ahead(sorted(spans), nows[team[0]])
            for team, spans in dates.items()
        }

        for name, text in _GAUGES.items():
            yield _gauge(name, text, {team: total[name] for team, total in totals.items()})
        yield _gauge("planned_ahead_seconds", "Time until a date with no timetable.", ahead)
        text = "Time since the last event or feed message, or since this instance took the station."
        yield _gauge("feed_silence_seconds", text, silence, ("station",))


def _figures(day: _Day, now: int) -> dict[str, int]:
    running = day.hours[0] <= now < day.hours[1]
    missed = [(min(t.end, now) - t.start, t.weight) for t in day.open if running and t.start < now]
    ahead = [(t.end - max(t.start, now), t.weight) for t in day.open if t.end > now]
    return {
        "live_days": 1,
        "running_days": running,
        "paused_days": day.paused and now < day.hours[1],
        "open_tasks": sum(t.start >= now for t in day.open),
        "urgent_open_tasks": sum(t.start < now + SOON and t.end > now for t in day.open),
        "uncovered_minutes": sum(minutes for minutes, _ in ahead),
        "missed_minutes": sum(minutes for minutes, _ in missed),
        "weighted_uncovered_minutes": sum(minutes * weight for minutes, weight in ahead),
        "weighted_missed_minutes": sum(minutes * weight for minutes, weight in missed),
        "overtime_minutes": running * day.overtime,
        "most_calls": running * day.most_calls,
    }


def _planned_ahead(dates: list[tuple[int, int]], now: int) -> int:
    """Minutes to the first date with no timetable, so that later ones cannot hide a gap."""
    now = until = dates[0][0] if now == NEVER else now
    if now < dates[0][0]:  # the team has yet to begin
        until = dates[0][0]
    for start, end in dates:
        if start <= until < end:
            until = end
    return until - now


def _gauge(
    name: str,
    text: str,
    values: dict[tuple[str, ...], float],
    labels: tuple[str, ...] = ("station", "team"),
) -> GaugeMetricFamily:
    family = GaugeMetricFamily(f"airside_{name}", text, labels=labels)
    for label_values, value in values.items():
        family.add_metric(label_values, value)
    return family


def _hours(timetable: Timetable) -> tuple[int, int]:
    tasks = timetable.tasks.values()
    return min((t.start for t in tasks), default=0), max((t.end for t in tasks), default=0)


def _midnights(timetable: Timetable) -> tuple[int, int]:
    try:
        day = date.fromisoformat(timetable.key.date)
        first = datetime.combine(day, time(), ZoneInfo(timetable.timezone))
        return minute_of(first), minute_of(first + timedelta(days=1))
    except (ValueError, OverflowError):  # the date is only a label
        return timetable.span()
