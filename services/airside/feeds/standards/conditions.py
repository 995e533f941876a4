"""Which flights a standard is for."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

from airside.domain.errors import BadInput
from airside.feeds.airports import airport_code, country_of
from airside.feeds.codes import aircraft_type, iata_airline, is_aircraft
from airside.feeds.flight_list.cells import service_type
from airside.feeds.legs import AIRLINE, Context
from airside.feeds.locations import find_location
from airside.feeds.tables import values
from airside.feeds.tables.table import TableRow
from airside.feeds.tables.times import TimeReader
from airside.feeds.text import plain, quoted

StandKind = Literal["contact", "remote"]
Stay = Literal["turn", "night stop", "first flight"]

ANY = ("", "any", "all", "both")
CONDITION_COLUMNS = {
    "airline": "airlines|carrier|carriers",
    "destination": "destinations|dest|airport|airports|origin/destination|route",
    "seats": "seat range",
    "min seats": "seats min|seats from|from seats|minimum seats",
    "max seats": "seats max|seats to|to seats|maximum seats",
    "time of day": "hours|flight time|scheduled",
    "aircraft": "aircraft type|aircraft types|a/c|a/c type|equipment|fleet",
    "body": "body type|aircraft body|aircraft class|aircraft category|aircraft size",
    "stand": "stand kind|stand type|stands|parking",
    "traffic": "dom/int|int/dom|domestic/international|domestic or international|sector type",
    "service type": "flight type|svc type",
    "turnaround": "turn|turn type|turnaround type|stay|ground stop|rotation",
    "terminal": "terminals",
}
_STAND_KINDS: dict[StandKind, str] = {
    "contact": "contact|pier|bridge|jet bridge|airbridge|c",
    "remote": "remote|bus|apron|hardstand|off pier|r",
}
read_stand_kind = values.choice(_STAND_KINDS)
_read_body = values.choice(
    {
        "narrow": "narrow|narrow body|nb|n|single aisle",
        "wide": "wide|wide body|wb|w|twin aisle",
        "regional": "regional|rj|regional jet|turboprop|commuter",
    }
)
_read_traffic = values.choice(
    {"domestic": "domestic|dom|d|national", "international": "international|int|intl|i"}
)
_read_stay = values.choice(
    {
        "turn": "turn|turnaround|transit",
        "night stop": "night stop|overnight|ron|terminator|terminating|last flight",
        "first flight": "first flight|first|originator|originating|first wave",
    }
)


class Facts(NamedTuple):
    """What standards may ask of a flight. `None` is not known."""

    airline: str
    destination: str | None
    seats: int | None
    minute: int  # of the local day, by the schedule
    aircraft: str | None
    body: str | None
    stand: str | None
    stand_kind: StandKind | None
    traffic: str | None
    service: str | None
    stay: Stay
    terminal: str | None


class Condition(NamedTuple):
    fact: str  # a field of `Facts`
    wanted: Any  # a set of values, or the two ends of a range

    def holds(self, facts: Facts) -> bool | None:
        """`None` if the flight does not say."""
        if (value := getattr(facts, self.fact)) is None:
            return None
        match self.fact:
            case "seats":
                return bool(self.wanted[0] <= value <= self.wanted[1])
            case "minute":  # it may wrap round midnight
                first, last = self.wanted
                return bool((value - first) % 1440 < ((last - first) % 1440 or 1440))
            case "aircraft":
                return any(is_aircraft(value, wanted) for wanted in self.wanted)
            case "stand":
                return find_location(value, self.wanted) is not None
            case "terminal":
                return _terminal(value) in self.wanted
        return value in self.wanted


def closeness(conditions: tuple[Condition, ...]) -> int:
    """Among rows with as many conditions, a type beats its family, and that beats a body."""
    types = [aircraft_type(code) for c in conditions if c.fact == "aircraft" for code in c.wanted]
    return bool(types) + any(kind is None or kind.icao for kind in types)


def read_conditions(row: TableRow) -> tuple[Condition, ...]:
    own = row.table.layout.vocabulary.airlines
    found = {
        "airline": row.get("airline", _codes(lambda code: _airline(own.get(code, code)))),
        "destination": row.get("destination", _codes(_airport)),
        "seats": _seats(row),
        "minute": row.get("time of day", _hours),
        "body": row.get("body", _words(_read_body)),
        "traffic": row.get("traffic", _words(_read_traffic)),
        "service": row.get("service type", _services),
        "stay": row.get("turnaround", _words(_read_stay)),
        "terminal": row.get("terminal", _words(_terminal)),
    }
    # Either column may hold a class in place of a list: `wide`, or `remote`.
    for column, fact, read in (
        ("aircraft", "body", _read_body),
        ("stand", "stand_kind", read_stand_kind),
    ):
        try:
            found[fact] = _words(read)(row[column]) or found.get(fact)
        except BadInput:
            found[column] = row.get(column, _aircraft if column == "aircraft" else _stands)
    for code in sorted(map(str, found.get("aircraft") or ())):
        if aircraft_type(code) is None:
            row.question("aircraft", f"{quoted(code)} is no known type, so only that text fits it")
    for code in sorted(map(str, found.get("destination") or ())):
        if country_of(code) is None:
            row.question("destination", f"{quoted(code)} is no known airport; is it a city's code?")
    return tuple(Condition(fact, wanted) for fact, wanted in sorted(found.items()) if wanted)


def _words(read: Callable[[str], str]) -> Callable[[str], frozenset[str]]:
    return lambda text: frozenset(() if plain(text) in ANY else map(read, values.items(text)))


def _codes(read: Callable[[str], str]) -> Callable[[str], frozenset[str]]:
    return lambda text: _words(read)(re.sub(r"\s+", ",", text.upper()))


def _airline(code: str) -> str:
    if not re.fullmatch(AIRLINE, code):
        raise BadInput(f"{quoted(code)} is not an airline's code, like BA")
    return iata_airline(code)


def _airport(code: str) -> str:
    if not re.fullmatch(r"[A-Z0-9]{3,4}", code):
        raise BadInput(f"{quoted(code)} is not an airport's code, like JFK")
    return airport_code(code)


def _aircraft(text: str) -> frozenset[str]:
    items = values.items(text.upper())
    return frozenset(c for it in items for c in ([it] if aircraft_type(it) else it.split()))


def _stands(text: str) -> frozenset[str]:
    if not re.search(r"\d", text):
        read_stand_kind(text)
    return frozenset(values.names(text))


def _services(text: str) -> frozenset[str]:
    found = _codes(service_type)(text)
    if wrong := sorted(code for code in found if len(code) > 1):
        raise BadInput(f"{quoted(wrong[0])} is not a service type like J, charter or cargo")
    return found


def _terminal(text: str) -> str:
    return re.sub(r"^(terminal|t(?=\d))", "", plain(text))


def _seats(row: TableRow) -> tuple[int, int] | None:
    low, high = (row.get(column, values.whole(0, 9999)) for column in ("min seats", "max seats"))
    found = row.get("seats", _seat_range)
    if found is None and (low or high is not None):
        found = low or 0, 9999 if high is None else high
    if found and found[0] > found[1]:
        row.complain("seats" if row["seats"] else "max seats", "the range of seats is empty")
    return found


def _seat_range(text: str) -> tuple[int, int] | None:
    bare = text.translate(values.DASHES).lower().replace(" ", "")
    if plain(bare) in ANY:
        return None
    if found := re.fullmatch(r"([0-9]{1,4})(?:-|to|\.\.)([0-9]{1,4})", bare):
        return int(found[1]), int(found[2])
    if found := re.fullmatch(r"(?:>=|≥|from)([0-9]{1,4})|([0-9]{1,4})[+-]", bare):
        return int(found[1] or found[2]), 9999
    if found := re.fullmatch(r"(<=|≤|upto|<|under|>|over)([0-9]{1,4})", bare):
        edge = int(found[2])
        return (
            (edge + 1, 9999)
            if found[1] in (">", "over")
            else (0, edge - (found[1] in ("<", "under")))
        )
    raise BadInput(f"{quoted(text)} is not a range of seats, like 100-180, 200+ or <100")


def _hours(text: str) -> tuple[int, int] | None:
    if plain(text) in (*ANY, "allday"):
        return None
    first, last = (when.clock.minutes if when.clock else 0 for when in _TIMES.span(text))
    return first, last


_TIMES = TimeReader((), Context())
