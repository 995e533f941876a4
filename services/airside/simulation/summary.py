"""What many played days say together."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np

from airside.domain.clock import moment_of
from airside.simulation.playing import Played

FIGURES = {
    "cost": "cost",
    "missed": "minutes missed",
    "shaved": "minutes shaved",
    "overtime": "minutes of overtime",
    "calls": "calls",
    "most_calls": "most calls to one person",
}


class Spread(NamedTuple):
    """Eight days in ten lie between `low` and `high`."""

    figure: str
    mean: float
    low: float
    median: float
    high: float
    worst: float


class Difference(NamedTuple):
    """The other roster's figure less this one's, on average, with its 95% interval."""

    figure: str
    mean: float
    low: float
    high: float

    @property
    def verdict(self) -> str:
        return "lower" if self.high < 0 else "higher" if self.low > 0 else "too close to call"


class WeakSpot(NamedTuple):
    hour: str
    skills: str
    missed: float  # minutes, on an average day
    days_percent: int  # on which any was missed


def spreads(days: Sequence[Played]) -> list[Spread]:
    found = []
    for name in FIGURES:
        values = [getattr(day.figures, name) for day in days]
        marks = fmean(values), *np.percentile(values, (10, 50, 90, 100))
        found.append(Spread(name, *(round(float(mark), 1) for mark in marks)))
    return found


def differences(days: Sequence[Played], others: Sequence[Played]) -> list[Difference]:
    """Days are paired, so the luck that both rosters had cancels out."""
    found = []
    for name in FIGURES:
        pairs = zip(days, others, strict=True)
        steps = [getattr(b.figures, name) - getattr(a.figures, name) for a, b in pairs]
        mean, margin = fmean(steps), math.inf
        if len(steps) > 1:
            margin = _student(len(steps) - 1) * stdev(steps) / math.sqrt(len(steps))
        found.append(Difference(name, *(round(x, 1) for x in (mean, mean - margin, mean + margin))))
    return found


def weak_spots(days: Sequence[Played], zone: str) -> list[WeakSpot]:
    """The hours and skills in which work is missed, worst first."""
    minutes, hit = Counter[tuple[str, str]](), defaultdict[tuple[str, str], set[int]](set)
    for number, day in enumerate(days):
        for strain in (strain for strain in day.strains if strain.is_missed):
            skills = ", ".join(sorted(strain.skills)) or "none needed"
            for minute in range(strain.start, strain.end):
                spot = f"{moment_of(minute, zone).hour:02}:00", skills
                minutes[spot] += 1
                hit[spot].add(number)
    return [
        WeakSpot(*spot, round(total / len(days), 2), round(100 * len(hit[spot]) / len(days)))
        for spot, total in minutes.most_common()
    ]


def _student(freedom: int) -> float:
    """The 97.5% point of Student's t: tabled for few days, and within 1% of it for more."""
    few = (12.71, 4.30, 3.18, 2.78)
    return few[freedom - 1] if freedom <= len(few) else 1.96 + 2.38 / freedom + 3.4 / freedom**2
