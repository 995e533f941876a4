"""Finds the flight that a leg is about: by number, direction and time, never by a date's label."""

from __future__ import annotations

from datetime import UTC, datetime, tzinfo
from zoneinfo import ZoneInfo

from airside.domain.clock import minute_of
from airside.domain.nouns import Direction, Flight
from airside.feeds.airports import airport_code, block_minutes, zone_of
from airside.feeds.calendar import midnight
from airside.feeds.legs import Leg
from airside.feeds.live.day_view import DayView

HOUR, DAY = 60, 1440
_LONGEST_FLIGHT = 20 * HOUR


def find_flights(
    leg: Leg, direction: Direction, days: list[DayView], near: int
) -> list[tuple[DayView, Flight]]:
    """Each day's copy of the one flight that fits best. `near` is about when the news came."""
    found = [
        (misfit, day, flight)
        for day in days
        for flight in day.numbered(leg.flight, direction)
        if (misfit := _misfit(leg, flight, day, near)) is not None
    ]
    found.sort(key=lambda item: item[0])
    copies: dict[DayView, Flight] = {}
    for _, day, flight in found:
        if abs(flight.scheduled - found[0][2].scheduled) <= 2 * HOUR:
            copies.setdefault(day, flight)
    return list(copies.items())


def _misfit(leg: Leg, flight: Flight, day: DayView, near: int) -> tuple[int, int] | None:
    """Lower fits better. `None` says that it is another flight."""
    end, station = leg.end(flight.direction), day.timetable.key.station
    origin = airport_code(flight.destination or "")
    unbound = leg.is_bound_anywhere and flight.direction == "arrival"
    if unbound and origin and origin != leg.departure.airport:
        return None  # it leaves somewhere else, as another leg of this number does
    planned = (flight.scheduled, day.recall(flight).scheduled)
    said = end.block.best or end.runway.best
    if end.block.scheduled is not None:
        gap = min(abs(minute_of(end.block.scheduled) - time) for time in planned)
        if gap < 12 * HOUR:
            return 0, gap
        if leg.source != "asm":  # only an ASM moves a dated flight's schedule so far
            return None
    late = None if said is None or end.undated else minute_of(said) - flight.time
    date = leg.leg_day or leg.day
    if date is None:
        return (0, abs(late)) if late is not None and -6 * HOUR < late < 18 * HOUR else None

    # The date is that of the departure, so an arrival is taken back to when it set off.
    zone: tzinfo = UTC
    other = leg.other_end(flight.direction).airport or origin
    own_date = flight.direction == "departure" or leg.source == "list"
    if leg.day_is_local:
        zone = (None if own_date else zone_of(other)) or ZoneInfo(day.timetable.timezone)
    since = flight.scheduled - minute_of(midnight(date, zone))
    flying = 0 if own_date else block_minutes(other, station)
    if own_date:
        outside = 0 if datetime.fromtimestamp(flight.scheduled * 60, zone).date() == date else DAY
    elif flying is None:
        outside = 0 if 0 <= since < DAY + _LONGEST_FLIGHT else DAY
    else:
        outside = max(0, flying - since, since - flying - DAY)
    if outside <= 90 and (late is None or late > -12 * HOUR or leg.source == "asm"):
        if late is not None:
            return 1, abs(late)
        # Estimates come some hours ahead of an arrival, and the actual time at once.
        ahead = 0 if end.block.actual or end.runway.actual else 4 * HOUR
        return 1, outside * DAY + (abs(flight.time - near - ahead) if said else since)
    # A later leg keeps the date of the flight's first, so it needs a time of its own that fits.
    if leg.leg_day is None and late is not None and -HOUR <= late <= 6 * HOUR:
        return (2, abs(late)) if 0 <= since - (flying or 0) < DAY + 12 * HOUR else None
    return None
