"""How many people it takes to work the shifts of a week or a season."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.domain.nouns import Shift

_WEEK = 7 * 24 * 60


class WeeklyLimits(NamedTuple):
    """What one person may work. A week is any seven days in a row."""

    shifts_per_week: int = 5
    hours_per_week: float = 40
    rest_hours: float = 11


class Headcount(NamedTuple):
    """For the shifts that have one set of skills."""

    skills: str
    shifts: int
    hours: float
    people: int  # so many can work them
    bound: int  # fewer cannot


def headcount(shifts: Sequence[Shift], limits: WeeklyLimits) -> tuple[list[Headcount], list[str]]:
    """The people for each set of skills, and for each shift the name of the one who works it."""
    if (longest := max((s.end - s.start for s in shifts), default=0)) > limits.hours_per_week * 60:
        raise BadInput(f"a shift of {longest} min is longer than --hours-per-week")
    alike: dict[str, list[int]] = defaultdict(list)
    for index in sorted(range(len(shifts)), key=lambda index: shifts[index].start):
        alike["+".join(sorted(shifts[index].skills)) or "any"].append(index)
    found, names = [], [""] * len(shifts)
    for skills, indexes in sorted(alike.items()):
        own = [shifts[index] for index in indexes]
        people = bound = _least(own, limits)
        while (lines := _shared_out(own, people, limits)) is None:
            people += 1 + people // 100
        for index, person in zip(indexes, lines, strict=True):
            names[index] = f"{skills} {person + 1}"
        hours = sum(shift.end - shift.start for shift in own) / 60
        found.append(Headcount(skills, len(own), round(hours, 1), len(set(lines)), bound))
    return found, names


def _least(shifts: list[Shift], limits: WeeklyLimits) -> int:
    most = 0.0
    for start in {shift.start for shift in shifts}:
        week = [shift for shift in shifts if start - _WEEK < shift.start <= start]
        tied = sum(start < shift.end + limits.rest_hours * 60 for shift in week)
        hours = sum(shift.end - shift.start for shift in week) / 60
        most = max(most, tied, len(week) / limits.shifts_per_week, hours / limits.hours_per_week)
    return math.ceil(most - 1e-9)


def _shared_out(shifts: list[Shift], people: int, limits: WeeklyLimits) -> list[int] | None:
    """Each shift, in order of time, goes to the rested person with the least work that week."""
    weeks: list[list[Shift]] = [[] for _ in range(people)]
    lines = []
    for shift in shifts:
        free = []
        for person, week in enumerate(weeks):
            while week and week[0].start <= shift.start - _WEEK:
                del week[0]
            if week and shift.start < week[-1].end + limits.rest_hours * 60:
                continue
            minutes = sum(one.end - one.start for one in (*week, shift))
            if len(week) < limits.shifts_per_week and minutes <= limits.hours_per_week * 60:
                free.append((len(week), minutes, person))
        if not free:
            return None
        lines.append(min(free)[-1])
        weeks[lines[-1]].append(shift)
    return lines
