"""Hands each event to the function that knows what it does."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from airside.domain.clock import moment_of
from airside.domain.timetable import Timetable
from airside.engine.attempt import Attempt, Refused
from airside.engine.inputs import flight_events, flight_times, staff_events, task_events
from airside.messages import events
from airside.messages.events import Event, FlightAdded, FlightEvent


def _clock(attempt: Attempt, event: events.Clock) -> None:
    attempt.summary = f"It is {attempt.clock(attempt.draft.now)}"


_EFFECTS: dict[type, Callable[[Attempt, Any], None]] = {
    events.FlightRetimed: flight_events.flight_retimed,
    events.FlightMoved: flight_events.flight_moved,
    events.FlightCancelled: flight_events.flight_cancelled,
    events.FlightAdded: flight_events.flight_added,
    events.FlightReturned: flight_events.flight_returned,
    events.FlightDiverted: flight_events.flight_diverted,
    events.FlightChanged: flight_events.flight_changed,
    events.ShiftAbsent: staff_events.shift_absent,
    events.ShiftAdded: staff_events.shift_added,
    events.ShiftChanged: staff_events.shift_changed,
    events.TaskAdded: task_events.task_added,
    events.TaskCancelled: task_events.task_cancelled,
    events.TaskStarted: task_events.task_started,
    events.TaskDone: task_events.task_done,
    events.Clock: _clock,
}


def disturb(attempt: Attempt, event: Event) -> None:
    """Do what the event itself does. Tasks keep their shifts, even where they now clash.

    An event is refused before it changes anything, so a batch can go on without it.
    """
    if not has_key_of(attempt.draft, event):
        raise Refused("other_day", f"the event is not for {attempt.draft.key}")
    if event.id in attempt.draft.seen or event.id in attempt.events:
        raise Refused("duplicate", f"the event {event.id} has been applied already")
    _EFFECTS[type(event)](attempt, event)


def has_key_of(timetable: Timetable, event: Event) -> bool:
    station, team, date = timetable.key
    return event.station == station and event.team in (team, None) and event.date in (date, None)


def is_for(timetable: Timetable, event: Event) -> bool:
    """Whether the event belongs to this day, though it may lack `team` or `date`."""
    if not has_key_of(timetable, event):
        return False
    if event.team is not None and event.date is not None:
        return True
    if isinstance(event, FlightAdded):
        scheduled = event.flight.scheduled.minute
        if event.date is not None:
            return True
        if flight := timetable.flights.get(event.flight.id):
            return flight.scheduled == scheduled
        return moment_of(scheduled, timetable.timezone).date().isoformat() == timetable.key.date
    if not isinstance(event, FlightEvent):
        return False
    if (flight := timetable.flights.get(event.flight)) and event.is_about(flight):
        return True
    return isinstance(event, events.FlightRetimed) and bool(
        flight_times.departures_waiting_for(timetable, event)
    )
