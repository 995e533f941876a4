"""Reads ASM: changes to single dated flights."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import pairwise

from airside.domain.errors import BadInput
from airside.feeds.calendar import DAY, MONTHS, checked_date, in_zone, midnight, nearest_date
from airside.feeds.codes import iata_airline, tail
from airside.feeds.legs import Context, End, Leg, airline_of, flight_number, seats_in
from airside.feeds.text import quoted
from airside.feeds.typeb.envelope import Telegram

_ACTION = re.compile(r"(NEW|CNL|RIN|RPL|RRT|TIM|FLT|EQT|CON|ADM|ACK|NAC)(?:[/ ][A-Z/ ]*)?")
_FLIGHT = re.compile(
    rf"(\w{{2,3}} ?[0-9]{{1,4}}[A-Z]?)/([0-9]{{1,2}})(?:({'|'.join(MONTHS)})([0-9]{{2}})?)?(?!\S)"
)
_STOP = r"([A-Z]{3}) ?([0-9]{2})?([0-9]{4})(?:/(M?[0-9])(?![0-9]))?(?:/[0-9]{4})?"
_LEG = re.compile(rf"{_STOP} {_STOP}(?: .*)?")
_STATIONS = re.compile(r"[A-Z]{3}(?:[/ ][A-Z]{3})+(?!\S)")
_EQUIPMENT = re.compile(r"([A-Z]) ([A-Z0-9]{3})(?: (\S+)(?: ([A-Z0-9-]{4,10})(?!\S))?.*)?")
# Data element 2 names the airline that flies it, and 50 the number that it is flown under.
_CODE_SHARE = re.compile(r"(?<!\S)(?:2/(\w{2,3})|50/(\w{2,3} ?[0-9]{1,4}[A-Z]?))(?![A-Z0-9])")


def read_asm(telegram: Telegram, context: Context, near: Callable[[], date]) -> Iterator[Leg]:
    """`near` gives the reference date, and is asked only if a flight's date is incomplete."""
    texts = [line.text for line in telegram.lines]
    starts = [index for index, text in enumerate(texts) if _ACTION.fullmatch(text)]
    if not starts:
        raise BadInput("the ASM has no action such as NEW, CNL or TIM")
    local = "LT" in texts[: starts[0]]
    for start, stop in zip(starts, [*starts[1:], len(texts)], strict=True):
        if (action := texts[start][:3]) not in ("ACK", "NAC"):
            yield from _read_action(action, texts[start + 1 : stop], local, context, near)


def _read_action(
    action: str, lines: list[str], local: bool, context: Context, near: Callable[[], date]
) -> Iterator[Leg]:
    flights, stations = _flights_and_stations(lines)
    if not flights:
        raise BadInput(f"{action} is not followed by a flight like LX544/12MAY25")
    renamed = None
    if action == "FLT":  # the new number may come without a date
        words = " ".join(lines).partition(flights[0][0])[2].split()
        others = [flights.pop()[1]] if len(flights) > 1 else words
        if (renamed := next(filter(None, map(flight_number, others)), None)) is None:
            raise BadInput("FLT does not give the new number after the old one")
    for found in flights:
        if (number := flight_number(found[1])) is None:
            raise BadInput(f"{quoted(found[1])} is not a flight number")
        month = MONTHS.index(found[3]) + 1 if found[3] else None
        if month and found[4]:
            day = checked_date(int(found[4]), month, int(found[2]))
        else:
            day = nearest_date(near(), int(found[2]), month)
        flight = Leg(number, "asm", day=day, day_is_local=local, status=(action,), renamed=renamed)
        flight.cancelled = {"CNL": True, "RIN": False, "NEW": False}.get(action)
        flight.operated_as = _operated_as(number, lines) if action in ("NEW", "RPL") else None
        legs = list(_timed_legs(flight, day, lines, context))
        if not legs and action in ("NEW", "RPL", "RRT", "TIM"):
            raise BadInput(f"{action} for {number} has no leg line like CDG132330 OUD140110")
        if action == "RRT" or (action == "RPL" and not stations):
            stops = (legs[0].departure, *(leg.arrival for leg in legs))
            legs[0].route = tuple(end.airport or "" for end in stops)
        named = [replace(flight, departure=End(a), arrival=End(b)) for a, b in pairwise(stations)]
        yield from legs or named or [flight]


def _operated_as(number: str, lines: list[str]) -> str | None:
    for airline, flight in (found for text in lines for found in _CODE_SHARE.findall(text)):
        if flight or iata_airline(airline) != airline_of(number):
            return flight_number(flight) or ""
    return None


def _flights_and_stations(lines: list[str]) -> tuple[list[re.Match[str]], list[str]]:
    flights, stations = [], []
    for text in lines:
        while found := _FLIGHT.match(text):
            flights.append(found)
            text = text[found.end() :].strip()
        if listed := _STATIONS.match(text):
            stations = re.split(r"[/ ]", listed[0])
    return flights, stations


def _timed_legs(flight: Leg, day: date, lines: list[str], context: Context) -> Iterator[Leg]:
    last = None
    for text in lines:
        if found := _LEG.fullmatch(text):
            ends = []
            for airport, written_day, clock, offset in (found.groups()[:4], found.groups()[4:]):
                on = nearest_date(day, int(written_day)) if written_day else None
                on = day + DAY * int(offset.replace("M", "-")) if offset else on
                zone = context.zone_at(airport) if flight.day_is_local else UTC
                ends.append(End(airport))
                if zone is not None:
                    last = ends[-1].block.scheduled = _moment(clock, on, day, zone, last)
                elif context.station in (None, airport) and len(ends) == 1:
                    raise BadInput(f"the time zone of {airport} is unknown; give --timezone")
            yield replace(flight, departure=ends[0], arrival=ends[1])
        elif found := _EQUIPMENT.fullmatch(text):
            flight.service, flight.aircraft = found[1], found[2]
            flight.seats = seats_in(found[3] or "")
            flight.registration = tail(found[4]) if found[4] else None


def _moment(
    clock: str, on: date | None, day: date, zone: tzinfo, after: datetime | None
) -> datetime:
    if clock > "2400" or clock[2] > "5":
        raise BadInput(f"{quoted(clock)} is not a time as HHMM")
    time = timedelta(hours=int(clock[:2]), minutes=int(clock[2:]))
    wall = midnight(on or day, None) + time
    if on is None and after is not None:
        wall = midnight(after.astimezone(zone).date(), None) + time
        wall += DAY * (wall.replace(tzinfo=zone) < after)
    return in_zone(wall, zone)
