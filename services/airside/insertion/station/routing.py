"""Finds the days that an event is for, or that are to come for it."""

from __future__ import annotations

from msgspec.structs import replace

from airside.domain.clock import moment_of
from airside.domain.timetable import Timetable
from airside.engine.inputs.events import has_key_of, is_for
from airside.engine.inputs.flight_times import departures_waiting_for
from airside.insertion.station.state import Station, StationDay
from airside.messages.commands import Command, CommandBase
from airside.messages.common import Time
from airside.messages.events import Event, FlightAdded, FlightEvent, FlightRetimed


def names_its_day(event: Event) -> bool:
    return event.team is not None and event.date is not None


def days_for(station: Station, event: Event | Command) -> list[StationDay]:
    if isinstance(event, CommandBase) or (event.team and event.date):
        day = station.days.get((event.team or "", event.date or ""))
        return [day] if day else []
    return [day for day in station.days.values() if is_for(day.live.timetable, event)]


def awaiting_inbound(
    station: Station, holder: StationDay, event: FlightRetimed, told: list[StationDay]
) -> list[tuple[StationDay, Event]]:
    """The other days with a departure that takes this aircraft, each with the event for it."""
    flight = holder.live.timetable.flights.get(event.flight)
    if flight is None or flight.direction != "arrival":
        return []
    keyless = replace(event, team=None, date=None, scheduled=Time.at(flight.scheduled))
    others = (day for day in station.days.values() if not any(day is known for known in told))
    return [(day, keyless) for day in others if departures_waiting_for(day.live.timetable, keyless)]


def would_know(timetable: Timetable, event: Event) -> bool:
    """Whether this is the day that would hold the event's flight, if the flight were ours."""
    return has_key_of(timetable, event) and _date(event, timetable.timezone) == timetable.key.date


def is_retired(station: Station, event: Event) -> bool:
    if names_its_day(event):
        return (event.team, event.date) in station.retired
    zone = next((day.live.timetable.timezone for day in station.days.values()), "UTC")
    date = _date(event, zone)
    return any(date == old and event.team in (team, None) for team, old in station.retired)


def _date(event: Event, zone: str) -> str | None:
    if event.date is not None:
        return event.date
    scheduled = event.scheduled if isinstance(event, FlightEvent) else None
    if isinstance(event, FlightAdded):
        scheduled = event.flight.scheduled
    return moment_of(scheduled.minute, zone).date().isoformat() if scheduled else None
