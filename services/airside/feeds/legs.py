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
from airside.feeds.account import Account, Position
from airside.feeds.airports import zone_of
from airside.feeds.codes import iata_airline
from airside.feeds.mapping import Vocabulary

Source = Literal["aidx", "movement", "asm", "ssim", "list"]

AIRLINE = r"[A-Z]{3}|[A-Z][A-Z0-9]|[0-9][A-Z]"
_FLIGHT = re.compile(rf"({AIRLINE})[\s-]*0*(\d{{1,5}}) ?([A-Z]?)(?![A-Z0-9])", re.ASCII)
_SURFACE = {"BUS", "TRN", "TRS", "ICE", "TGV", "THS", "MTL", "RFS", "LCH", "LMO", "HOV"}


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
    terminal: str | None = None
    withdrawn: frozenset[str] = frozenset()  # the block times that the sender has cleared
    undated: bool = False  # its times came as HHMM, so their date is a guess


@dataclass(slots=True)
class Leg:
    flight: str
    source: Source
    place: Position = field(default=Position(), repr=False, compare=False)
    departure: End = field(default_factory=End)
    arrival: End = field(default_factory=End)
    day: date | None = None  # of the flight's first departure
    day_is_local: bool = False
    leg_day: date | None = None  # of this leg's departure, in UTC
    sent: datetime | None = None
    sender: str = ""
    sent_has_zone: bool = True  # without one, it may be the sender's local time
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
    operated_as: str | None = None  # for a code share: who flies it, or "" if that is not said
    inbound: str | None = None  # the number under which the aircraft comes to the departure end
    onward: str | None = None  # the number under which it leaves the arrival end
    min_ground: int | None = None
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

    @property
    def why_no_flight(self) -> str | None:
        """Why no aircraft of this number will be there, if none will."""
        if self.service in ("U", "V") or (self.aircraft or "").upper() in _SURFACE:
            return "is a bus, a train or a truck"
        if self.operated_as is not None:
            return f"is a code share of {self.operated_as or 'another flight'}"
        return None

    @property
    def is_bound_anywhere(self) -> bool:
        """A movement message from the origin need not say where the flight is going."""
        return self.source == "movement" and self.arrival.airport is None

    def directions_at(self, station: str) -> list[Direction]:
        """A leg that names no airport, like an ASM for a whole flight, may be either."""
        ends = (self.departure.airport, self.arrival.airport)
        both: list[Direction] = ["departure", "arrival"]
        return [d for d in both if self.end(d).airport == station or ends == (None, None)]


class ReaderRemark(NamedTuple):
    """What a reader passed over. `unreadable` is a fault; the others are not."""

    code: Literal["unreadable", "not_flight_news", "warning"]
    text: str
    part: str = ""  # where in the file

    def __str__(self) -> str:
        return f"{self.part}: {self.text}" if self.part else self.text


Note = Callable[[ReaderRemark], None]


def note_in(account: Account, file: str) -> Note:
    def note(remark: ReaderRemark) -> None:
        report = account.refuse if remark.code == "unreadable" else account.warn
        report(Position(file, part=remark.part), remark.text)

    return note


@dataclass(frozen=True, slots=True)
class Context:
    """What a file does not say for itself."""

    station: str | None = None
    zone: ZoneInfo | None = None  # the station's
    reference: datetime | None = None  # for dates with no month or year
    days: tuple[date, date] | None = None  # the first and last local day wanted of a schedule
    date_order: Literal["dmy", "mdy"] | None = None
    daily: bool = False  # a row with no date is for each of `days`, not just the reference's
    vocabulary: Vocabulary = field(default_factory=Vocabulary)

    def zone_at(self, airport: str | None) -> ZoneInfo | None:
        if self.zone is not None and (self.station is None or airport in (None, self.station)):
            return self.zone
        return zone_of(airport or self.station)

    def with_own_codes(self, leg: Leg) -> Leg:
        """The leg with the codes that the user's mapping gives to its airlines."""
        for name in ("flight", "renamed", "inbound", "onward") if self.vocabulary.airlines else ():
            if found := _FLIGHT.match(getattr(leg, name) or ""):
                airline = self.vocabulary.airlines.get(found[1], found[1])
                setattr(leg, name, airline + found[2] + found[3])
        return leg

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
    """The flight number that an id begins with, for comparing: `BA117` in `BAW0117-arr`."""
    found = _FLIGHT.match(flight_id.upper())
    return iata_airline(found[1]) + found[2] + found[3] if found else flight_id.upper()


def airline_of(flight_id: str) -> str:
    found = _FLIGHT.match(flight_id.upper())
    return iata_airline(found[1]) if found else ""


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
    # Before a dot stand the classes that are sold, which may repeat the seats that are fitted.
    layout = next((part for part in reversed(layout.split(".")) if re.search("[0-9]", part)), "")
    layout = re.sub(r"^([A-Z].*[0-9])[ /]?\1$", r"\1", layout[:60].strip())
    figures = re.findall(r"[0-9]{1,4}", layout) or re.findall(r"^[0-9]{1,3}$", version)
    return sum(map(int, figures)) or None
