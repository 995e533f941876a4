"""A flight leg, as far as one message or row describes it. Every reader gives these."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import lru_cache
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from airside.domain.nouns import Direction
from airside.feeds.airports import zone_of

Source = Literal["aidx", "movement", "asm", "ssim", "list"]

AIRLINE = r"[A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z]"
_FLIGHT = re.compile(rf"({AIRLINE})[\s-]*0*(\d{{1,5}}) ?([A-Z]?)(?![A-Z0-9])", re.ASCII)


@dataclass(slots=True)
class Times:
    scheduled: datetime | None = None
    estimated: datetime | None = None
    actual: datetime | None = None

    @property
    def best(self) -> datetime | None:
        return self.actual or self.estimated or self.scheduled


@dataclass(slots=True)
class End:
    """The departure or the arrival end of a leg."""

    airport: str | None = None
    block: Times = field(default_factory=Times)  # off-block, or on-block
    runway: Times = field(default_factory=Times)  # take-off, or touchdown
    gate: str | None = None
    stand: str | None = None
    withdrawn: frozenset[str] = frozenset()  # the block times that the sender has cleared
    undated: bool = False  # its times came as HHMM, so their date is a guess


@dataclass(slots=True)
class Leg:
    flight: str
    source: Source
    place: str = ""  # where in the file, for messages
    departure: End = field(default_factory=End)
    arrival: End = field(default_factory=End)
    day: date | None = None  # of the flight's first departure
    day_is_local: bool = False
    leg_day: date | None = None  # of this leg's departure, in UTC
    sent: datetime | None = None
    cancelled: bool | None = None  # False: reinstated
    status: tuple[str, ...] = ()  # AIDX's codes, or the ASM's action
    correction: bool = False
    diverted: bool = False
    diverted_to: str | None = None
    diversion_reason: str | None = None
    returned: Times | None = None  # back on the ramp
    returned_touchdown: datetime | None = None
    next_information: datetime | None = None
    renamed: str | None = None
    route: tuple[str, ...] = ()  # every station, where the message replaces the whole flight
    seats: int | None = None
    service: str | None = None
    aircraft: str | None = None
    registration: str | None = None
    passengers: tuple[int, ...] = ()
    delays: tuple[tuple[str, int | None], ...] = ()
    remark: str | None = None

    def end(self, direction: Direction) -> End:
        return self.departure if direction == "departure" else self.arrival

    def other_end(self, direction: Direction) -> End:
        return self.arrival if direction == "departure" else self.departure

    def directions_at(self, station: str) -> list[Direction]:
        """A leg that names no airport, like an ASM for a whole flight, may be either."""
        ends = (self.departure.airport, self.arrival.airport)
        both: list[Direction] = ["departure", "arrival"]
        return [d for d in both if self.end(d).airport == station or ends == (None, None)]


class Remark(NamedTuple):
    """What a reader passed over. `unreadable` is a fault; the others are not."""

    code: Literal["unreadable", "not_flight_news", "warning"]
    text: str


Note = Callable[[Remark], None]


@dataclass(frozen=True, slots=True)
class Context:
    """What a file does not say for itself."""

    station: str | None = None
    zone: ZoneInfo | None = None  # the station's
    reference: datetime | None = None  # for dates with no month or year
    days: tuple[date, date] | None = None  # the first and last local day wanted of a schedule
    date_order: Literal["dmy", "mdy"] | None = None
    daily: bool = False  # a row with no date is for each of `days`, not just the reference's

    def zone_at(self, airport: str | None) -> ZoneInfo | None:
        if self.zone is not None and (self.station is None or airport in (None, self.station)):
            return self.zone
        return zone_of(airport or self.station)

    def wants(self, moment: datetime | None) -> bool:
        if self.days is None:
            return True
        return moment is not None and self.days[0] <= moment.date() <= self.days[1]


def flight_number(text: str) -> str | None:
    """`ba 0117` as `BA117`, or `None` if it is no flight number."""
    found = _FLIGHT.fullmatch(text.strip().upper())
    return "".join(found.groups()) if found else None


@lru_cache(maxsize=1 << 15)
def number_in(flight_id: str) -> str:
    """The flight number that a flight's id begins with: `BA117` in `BA0117-arr`."""
    found = _FLIGHT.match(flight_id.upper())
    return "".join(found.groups()) if found else flight_id.upper()


def airline_of(flight_id: str) -> str:
    found = _FLIGHT.match(flight_id.upper())
    return found[1] if found else ""


def new_flight_id(number: str, direction: Direction, taken: Callable[[str], bool]) -> str:
    """`BA117`, `BA117-arr` for an arrival, and then `-2` for a second one in the day."""
    first = name = number if direction == "departure" else f"{number}-arr"
    count = 1
    while taken(name):
        count += 1
        name = f"{first}-{count}"
    return name


def seats_in(cabins: str) -> int | None:
    """The total of a cabin layout such as `J14W34Y316VV364`, where `VV` opens a version name."""
    layout, _, version = cabins.strip().partition("VV")
    figures = re.findall(r"[0-9]{1,4}", layout) or re.findall(r"^[0-9]{1,3}$", version)
    return sum(map(int, figures)) or None
