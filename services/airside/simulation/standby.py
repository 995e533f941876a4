"""Places stand-by shifts where the played days were under most strain."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Shift
from airside.domain.timetable import Timetable
from airside.messages.staffing import Pattern
from airside.simulation.playing import Played
from airside.solver.staffing.options import limits_on, options_for, with_ids

_LATER = 120  # minutes past the last task at which a stand-by shift may still begin
_RELIEF = 0.25
"""One more person takes this share of the strain in their hours. The next one finds less."""
_INDIRECT = 0.3
"""Someone who lacks a task's skills can still free a colleague who has them."""


class StandbyStep(NamedTuple):
    """The service that some stand-by shifts buy."""

    shifts: int
    hours: float
    price: float
    mean: float  # the cost of a simulated day
    low: float
    high: float
    missed: float
    calls: float


def standby_shifts(
    timetable: Timetable,
    patterns: list[Pattern],
    made: Sequence[Shift],
    days: Sequence[Played],
    minutes: float,
) -> list[Shift]:
    """At most `minutes` of shifts, the best buy first. `made` counts towards the limits."""
    options = options_for(timetable, patterns, _LATER)
    strains = [strain for day in days for strain in day.strains]
    if not (options and strains):
        return []
    needs = sorted({strain.skills for strain in strains}, key=sorted)
    first = min(strain.start for strain in strains)
    load = np.zeros((len(needs), max(strain.end for strain in strains) - first))
    for start, end, skills, cost, _ in strains:
        load[needs.index(skills), start - first : end - first] += cost / (end - start)

    shifts, tasks = (
        [option.shift for option in options],
        {t.skills for t in timetable.work.values()},
    )
    useful = {s.skills: sum(need <= s.skills for need in tasks) / len(tasks) for s in shifts}
    helps = np.array(
        [
            [1 if need <= s.skills else _INDIRECT * useful[s.skills] for need in needs]
            for s in shifts
        ]
    )
    opens, closes = np.clip([(s.start - first, s.end - first) for s in shifts], 0, load.shape[1]).T
    lengths = np.array([shift.end - shift.start for shift in shifts])
    working = 1 - np.array([sum(b.minutes for b in shift.breaks) for shift in shifts]) / lengths
    prices = np.array([option.cost for option in options])
    uses, room = limits_on(options, patterns)
    column = {shift.pattern: index for index, shift in enumerate(shifts)}
    room = room - uses[:, [column[shift.pattern] for shift in made]].sum(axis=1)
    chosen: list[Shift] = []
    while True:
        total = np.pad(load.cumsum(axis=1), ((0, 0), (1, 0)))
        worth = ((total[:, closes] - total[:, opens]).T * helps).sum(axis=1) * working / prices
        worth *= (lengths <= minutes) & (uses <= room[:, None] + 1e-6).all(axis=0)
        if worth[best := int(worth.argmax())] <= 0:
            return list(with_ids(chosen, timetable.timezone, timetable.shifts, "standby-"))
        chosen.append(shifts[best])
        load[:, opens[best] : closes[best]] *= 1 - _RELIEF * helps[best][:, None]
        minutes, room = minutes - lengths[best], room - uses[:, best]


def with_standby(timetable: Timetable, shifts: Sequence[Shift]) -> Timetable:
    """They get no task, so that each is free when something goes wrong."""
    more = timetable.copy()
    for shift in shifts:
        more.put_shift(with_room_for_breaks(more, shift, []) or shift)
    return more
