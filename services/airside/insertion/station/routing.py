"""Finds whether an event's day is still to come, or has been retired."""

from __future__ import annotations

from airside.domain.clock import moment_of
from airside.domain.timetable import Timetable
from airside.engine.inputs.events import has_key_of
from airside.insertion.station.state import Station
from airside.messages.events import Event, FlightAdded, FlightEvent


def names_its_day(event: Event) -> bool:
    return event.team is not None and event.date is not None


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
