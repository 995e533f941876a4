"""An aircraft's time on the ground: its two legs, its least minutes and its kind of stand."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from airside.domain.clock import moment_of
from airside.domain.nouns import Flight
from airside.feeds.codes import tail
from airside.feeds.standards.conditions import (
    CONDITION_COLUMNS,
    Condition,
    StandKind,
    Stay,
    read_conditions,
    read_stand_kind,
)
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.table import Opened

GROUND_TIMES = Layout(
    "ground_times",
    "a table of minimum ground times",
    CONDITION_COLUMNS
    | {
        "minutes": "min ground|minimum ground time|min ground time|ground time|mgt|mtt|min turn|"
        "minimum turnaround|turnaround time|minimum",
        "note": "notes|comment|remarks",
    },
    needs=[("minutes",)],
)
STANDS = Layout(
    "stands",
    "a table of stands",
    {
        "stand": "stands|position|positions|bay|location|locations",
        "kind": "type|stand kind|stand type|contact/remote",
        "remote": "",
        "note": "notes|comment|remarks",
    },
    needs=[("stand",), ("kind", "remote")],
)
_NIGHT = 3 * 60  # the minute of the local day that a night stop spans
_LONG = 4 * 60


class Turnaround(NamedTuple):
    """A flight's setting: its station, and the other leg of its aircraft if that is known."""

    station: str = ""
    inbound: Flight | None = None  # of a departure
    onward: Flight | None = None  # of an arrival

    def stay(self, flight: Flight, zone: str) -> Stay:
        if flight.direction == "arrival":
            return "turn" if self.onward and is_turn(flight, self.onward, zone) else "night stop"
        return "turn" if self.inbound and is_turn(self.inbound, flight, zone) else "first flight"


class GroundTime(NamedTuple):
    conditions: tuple[Condition, ...]
    minutes: int


def is_turn(arrival: Flight, departure: Flight, zone: str) -> bool:
    """It is a night stop instead if the aircraft stays four hours or more, past 03:00."""
    local = moment_of(arrival.scheduled, zone)
    until_night = (_NIGHT - local.hour * 60 - local.minute) % 1440
    return departure.scheduled - arrival.scheduled < max(_LONG, until_night)


def inbounds_by_registration(flights: Iterable[Flight]) -> dict[str, Flight]:
    """A departure's id → the arrival just before it with the same registration."""
    flying = (flight for flight in flights if flight.registration and not flight.cancelled)
    ordered = sorted(
        flying, key=lambda f: (tail(f.registration or ""), f.scheduled, f.direction, f.id)
    )
    return {
        after.id: before
        for before, after in pairwise(ordered)
        if tail(before.registration or "") == tail(after.registration or "")
        and (before.direction, after.direction) == ("arrival", "departure")
        and before.scheduled < after.scheduled
    }


def read_ground_times(file: Opened) -> tuple[GroundTime, ...]:
    found = []
    for row in (row for table in find_tables(file, GROUND_TIMES) for row in table.rows):
        minutes = row.get("minutes", values.at_most(1440), needed=True)
        conditions = read_conditions(row)
        if minutes is not None and not row.faulty:
            if minutes < 10:
                row.question("minutes", f"{minutes} min is a very short time on the ground")
            found.append(GroundTime(conditions, minutes))
            row.mark("taken")
    return tuple(found)


def read_stands(file: Opened) -> Mapping[str, StandKind]:
    kinds: dict[str, StandKind] = {}
    for row in (row for table in find_tables(file, STANDS) for row in table.rows):
        kind = row.get("kind", read_stand_kind, needed="remote" not in row.table.columns)
        kind = kind or ("remote" if row.get("remote", values.flag) else "contact")
        for stand in row.get("stand", values.names, needed=True) or ():
            if kinds.setdefault(stand, kind) != kind and not row.faulty:
                row.complain("stand", f"an earlier row says that {stand} is {kinds[stand]}")
        row.mark("taken")
    return kinds
