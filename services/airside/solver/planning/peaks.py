"""Lowers the peaks of the workload curve by letting tasks begin later.

A peak is a stretch in which the curve stands above some level. It is at most `width` minutes wide
and at least `height` tasks high, and in the free zones on both sides the curve stays at or under
that level. Minutes at the start of its tasks move to another task of the same flight, where the
curve is under the level, or are dropped. No task is changed for two peaks.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from airside.domain.clock import moment_of
from airside.domain.nouns import Task
from airside.domain.timetable import Timetable, in_order
from airside.messages.common import Time
from airside.messages.plan import PeakChange
from airside.solver.planning.budget import Budget
from airside.solver.planning.settings import PeakPattern, PeakSettings


class Peak(NamedTuple):
    start: int  # as indexes into the curve
    end: int
    level: int
    percent: float


def reduce_peaks(
    day: Timetable, settings: PeakSettings, budget: Budget
) -> tuple[Timetable, list[PeakChange]]:
    reduction = _Reduction(day.copy(), settings)
    minute = 0
    while minute < len(reduction.curve) and not budget.ending():
        if peak := reduction.peak_at(minute):
            reduction.lower(peak)
        minute = peak.end if peak else minute + 1
    return reduction.day, reduction.changes


class _Reduction:
    def __init__(self, day: Timetable, settings: PeakSettings) -> None:
        self.day, self.settings = day, settings
        self.origin, end = day.span()
        self.curve = np.zeros(end - self.origin, np.int64)
        self.untouched = {task.id: task for task in sorted(day.tasks.values(), key=in_order)}
        self.by_flight = defaultdict(list)
        for task in self.untouched.values():
            self.curve[task.start - self.origin : task.end - self.origin] += 1
            if task.flight is not None:
                self.by_flight[task.flight].append(task.id)
        self.changes: list[PeakChange] = []

    def peak_at(self, minute: int) -> Peak | None:
        """The peak with the lowest level whose top begins at `minute`."""
        curve, top = self.curve, int(self.curve[minute])
        if top <= (curve[minute - 1] if minute else 0) or not (pattern := self._pattern(minute)):
            return None
        found, start, end = None, minute, minute + 1
        for level in range(top - 1, -1, -1):
            while start > 0 and curve[start - 1] > level:
                start -= 1
            while end < len(curve) and curve[end] > level:
                end += 1
            if end - start > pattern.width or curve[start:end].max() > top:
                break
            left = curve[max(start - pattern.left_free, 0) : start].max(initial=0)
            right = curve[end : end + pattern.right_free].max(initial=0)
            if top - level >= pattern.height and max(left, right) <= level:
                found = Peak(start, end, level, pattern.percent)
        return found

    def lower(self, peak: Peak) -> None:
        """Move first, since that loses no work, and then shorten."""
        surface = int((self.curve[peak.start : peak.end] - peak.level).sum())
        allowed = int(surface * peak.percent / 100)
        first, last = peak.start + self.origin, peak.end + self.origin
        for task in [t for t in self.untouched.values() if t.start < last and first < t.end]:
            if task.id not in self.untouched:
                continue
            allowed -= self._move(task, peak, allowed)
            now = self.day.tasks[task.id]
            most = int(task.minutes * self.settings.shorten_percent / 100)
            minutes, gained = self._useful(now, peak, most, allowed)
            if minutes:
                self._begin_later(now, minutes)
                allowed -= gained

    def _move(self, task: Task, peak: Peak, allowed: int) -> int:
        most = int(task.minutes * self.settings.move_percent / 100)
        best: tuple[int, int, Task | None] = 0, 0, None
        for key in self.by_flight.get(task.flight or "", ()):
            if key != task.id and (other := self.untouched.get(key)):
                before = self.curve[: other.start - self.origin][::-1][:most]
                room = int(np.argmax(np.append(before >= peak.level, True)))
                minutes, gained = self._useful(task, peak, room, allowed)
                if gained > best[0]:
                    best = gained, minutes, other
        gained, minutes, taker = best
        if taker is not None:
            self._begin_later(task, minutes, taker.id)
            self._set_start(taker, taker.start - minutes)
        return gained

    def _useful(self, task: Task, peak: Peak, most: int, allowed: int) -> tuple[int, int]:
        """The fewest minutes off the start of `task` that take most from the peak, and how much."""
        start = task.start - self.origin
        end = min(start + min(most, task.minutes - 1), peak.end)
        high = [m for m in range(max(start, peak.start), end) if self.curve[m] > peak.level]
        high = high[:allowed]
        return (high[-1] + 1 - start, len(high)) if high else (0, 0)

    def _begin_later(self, task: Task, minutes: int, to: str | None = None) -> None:
        start = task.start + minutes
        self._set_start(task, start)
        self.changes.append(PeakChange(task.id, minutes, Time.at(start, self.day.timezone), to))

    def _set_start(self, task: Task, start: int) -> None:
        self.curve[task.start - self.origin : task.end - self.origin] -= 1
        self.curve[start - self.origin : task.end - self.origin] += 1
        self.untouched.pop(task.id, None)
        self.day.put_task(task._replace(start=start))
        self.day.put_work(task._replace(start=start))

    def _pattern(self, minute: int) -> PeakPattern | None:
        """The first whose hours hold that minute."""
        moment = moment_of(minute + self.origin, self.day.timezone)
        now = moment.hour * 60 + moment.minute
        for pattern in self.settings.patterns:
            start, end = _minutes(pattern.start), _minutes(pattern.end)
            if start <= now < end if start < end else not end <= now < start:
                return pattern
        return None


def _minutes(clock: str) -> int:
    hours, minutes = clock.split(":")[:2]
    return int(hours) * 60 + int(minutes)
