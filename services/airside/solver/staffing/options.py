"""Turns patterns into the shifts that may be chosen, and into the limits on them."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

import numpy as np

from airside.domain.clock import clock_text, moment_of
from airside.domain.errors import TooLarge
from airside.domain.nouns import Shift
from airside.domain.timetable import Timetable
from airside.messages.staffing import Pattern, shares
from airside.solver.staffing.network import ShiftOption
from airside.solver.staffing.prices import Limits

MOST_OPTIONS = 20_000


def options_for(day: Timetable, patterns: list[Pattern], later: int = 0) -> list[ShiftOption]:
    """Each pattern at each start at which it could hold a task, up to `later` minutes late."""
    first = min((task.start for task in day.tasks.values()), default=0)
    last = max((task.start + later for task in day.tasks.values()), default=-(2**20))
    found = []
    for pattern in patterns:
        for start in range(first - pattern.minutes + 1, last + 1) if pattern.most != 0 else ():
            local = moment_of(start, day.timezone)
            if pattern.may_start(local.hour * 60 + local.minute):
                found.append(ShiftOption(pattern.shift(start), pattern.price))
        if len(found) > MOST_OPTIONS:
            raise TooLarge(
                f"the patterns give more than {MOST_OPTIONS:,} different shifts; "
                "use fewer patterns, or a larger `every`"
            )
    return found


def limits_on(options: list[ShiftOption], patterns: list[Pattern]) -> Limits:
    """They count new shifts only."""
    names = [None if option.once else option.shift.pattern for option in options]
    limited = [pattern for pattern in patterns if pattern.most]
    uses = [[float(name == pattern.name) for name in names] for pattern in limited]
    room = [float(pattern.most or 0) for pattern in limited]
    for group, share in shares(patterns):
        uses.append([(name in group) - share if name else 0.0 for name in names])
        room.append(0.0)
    return Limits(np.array(uses).reshape(len(room), len(options)), np.array(room))


def with_ids(
    shifts: Iterable[Shift], zone: str, taken: Container[str], prefix: str = ""
) -> Iterator[Shift]:
    """Ids like `full-0630-2`, the second shift of that pattern to start at 06:30."""
    given: set[str] = set()
    for shift in shifts:
        stem = f"{prefix}{shift.pattern}-{clock_text(shift.start, zone).replace(':', '')}"
        names = (f"{stem}-{number}" for number in range(1, 10**6))
        given.add(name := next(n for n in names if n not in taken and n not in given))
        breaks = tuple(
            break_._replace(id=f"{name}/break{f'-{number}' * (number > 1)}")
            for number, break_ in enumerate(shift.breaks, 1)
        )
        yield shift._replace(id=name, breaks=breaks)
