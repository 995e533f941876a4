"""Turns a timetable's rules, places, waivers and breaks into the numbers that the check reads."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from airside.domain.nouns import Break, Shift, Waiver
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.solver.rules.check import settings_of
from airside.solver.rules.row import (
    FAR,
    HOURS,
    NONE,
    OVERLAP,
    REST,
    SETTINGS,
    SKILL,
    WALK,
    ZONE_BITS,
)

MANDATORY, OPTIONAL, FIXED = range(3)  # a break's role; a fixed one stays as it is, placed or not
_WAIVABLE = {"hours": HOURS, "skill": SKILL, "overlap": OVERLAP, "walk": WALK, "rest": REST}


class RuleTable:
    """`numbers` is what `row.load_rules` takes."""

    def __init__(self, timetable: Timetable) -> None:
        walks, overlap, own = timetable.walks, timetable.overlap, settings_of(timetable)
        zones = {zone: number for number, zone in enumerate(walks.shortest)}
        settings = (
            len(zones) + 1,
            walks.longest,
            *((overlap.minutes, overlap.walk) if overlap else (0, -1)),
            *(own.get(index, 0) for index in range(SETTINGS)),
        )
        tables = _matrix(walks), _matrix(timetable.rest_walks)
        self.numbers = np.concatenate([settings, *tables], dtype=np.int64)
        self._unknown_zone = len(zones)
        self._places = {
            location: number << ZONE_BITS | zones[zone]
            for number, (location, zone) in enumerate(walks.zones.items())
        }

    def place(self, location: str) -> int:
        """One number for a location and its zone."""
        if (place := self._places.get(location)) is None:
            place = self._places[location] = len(self._places) << ZONE_BITS | self._unknown_zone
        return place


def waiver_lines(shift: Shift, key_of: Mapping[str, int]) -> list[tuple[int, int, int]]:
    """The rule and two keys of each waiver whose tasks have a key."""
    return [
        (_WAIVABLE[rule], *((key_of[items[0]], key_of[items[-1]]) if items else (NONE, NONE)))
        for rule, items in shift.waived
        if rule in _WAIVABLE and (rule == "rest") != bool(items) and key_of.keys() >= set(items)
    ]


def break_line(shift: Shift, break_: Break, fixed: bool = False) -> tuple[int, int, int, int, int]:
    """Its minutes, earliest start, latest end, start or FAR, and role."""
    if break_.start is None and not break_.optional:
        role = FIXED if Waiver("break", (break_.id,)) in shift.waived else MANDATORY
    elif fixed or break_.pinned:
        role = FIXED
    else:
        role = OPTIONAL if break_.optional else MANDATORY
    window = max(break_.earliest, shift.start), min(break_.latest, shift.end)
    return break_.minutes, *window, FAR if break_.start is None else break_.start, role


def _matrix(walks: Walks) -> np.ndarray[tuple[int], np.dtype[np.int64]]:
    zones = list(walks.shortest)
    table = np.full((len(zones) + 1, len(zones) + 1), walks.longest, np.int64)
    for number, row in enumerate(walks.shortest.values()):
        table[number, :-1] = [row[zone] for zone in zones]
    return table.ravel()
