"""Moves a flight's work with its time, and carries a late inbound on to its departure."""

from __future__ import annotations

from collections.abc import Container

from airside.domain.nouns import Flight, Task, delayed
from airside.domain.timetable import Timetable
from airside.domain.turnarounds import can_be_inbound, inbound_of, ready_at
from airside.engine.attempt import Attempt
from airside.engine.inputs.checks import require_near
from airside.engine.pieces import set_work
from airside.messages.changes import Carried
from airside.messages.common import Time
from airside.messages.events import FlightRetimed


def retime(attempt: Attempt, flight: Flight, time: int, *, departed: bool = False) -> None:
    """Give a flight a time of its own."""
    require_near(time, flight.scheduled, f"the new time of {flight.id}", "its scheduled time")
    delay = time - flight.time
    _move(attempt, flight._replace(estimated=time, departed=departed, own_time=None), delay)
    verb = "is now due" if not departed else "arrived" if flight.direction == "arrival" else "left"
    attempt.summary = f"{flight.id} {verb} at {attempt.clock(time)}{_by(delay)}"
    for departure in attempt.draft.departures_after(flight.id):
        if inbound_of(attempt.draft, departure):
            _carry(attempt, departure, flight.scheduled, time, delay)


def departures_waiting_for(timetable: Timetable, event: FlightRetimed) -> list[Flight]:
    """The departures whose inbound this is, though only another day holds it."""
    return [
        departure
        for departure in timetable.departures_after(event.flight)
        if event.scheduled
        and can_be_inbound(event.scheduled.minute, departure)
        and inbound_of(timetable, departure) is None
    ]


def hear_of_inbound(attempt: Attempt, event: FlightRetimed) -> bool:
    """Follow news of an arrival that this day does not hold. Return whether it concerns the day."""
    departures, time = departures_waiting_for(attempt.draft, event), event.time.minute
    if not departures or event.scheduled is None:
        return False
    scheduled = event.scheduled.minute
    require_near(time, scheduled, f"the new time of {event.flight}", "its scheduled time")
    attempt.summary = f"The inbound {event.flight} is due at {attempt.clock(time)}"
    for departure in departures:
        delay = time - (scheduled if departure.inbound_time is None else departure.inbound_time)
        attempt.draft.put_flight(departure := departure._replace(inbound_time=time))
        _carry(attempt, departure, scheduled, time, delay)
    return True


def relink(attempt: Attempt, flight_id: str, inbound: str | None, placed: Container[str]) -> None:
    """Give a departure another inbound. The work in `placed` has its new times already."""
    draft, flight = attempt.draft, attempt.flight(flight_id)
    old = inbound_of(draft, flight)
    if inbound != flight.inbound:
        draft.put_flight(flight := flight._replace(inbound=inbound, inbound_time=None))
    new = inbound_of(draft, flight)
    if new and not (new.cancelled or new.diverted):
        delay = new.time - old.time if old else 0
        _carry(attempt, flight, new.scheduled, new.time, delay, placed)
    elif flight.own_time is not None and flight.inbound_time is None and not flight.departed:
        own = flight._replace(estimated=flight.own_time, own_time=None)
        _move(attempt, own, own.time - flight.time, placed=placed)


def warn_of_lost_inbound(attempt: Attempt, arrival: Flight, what: str) -> None:
    for departure in attempt.draft.departures_after(arrival.id):
        if not (departure.departed or departure.cancelled):
            attempt.warnings.append(
                f"{departure.id} was to take the aircraft of {arrival.id}, which is {what}"
            )


def _carry(
    attempt: Attempt,
    departure: Flight,
    scheduled: int,
    time: int,
    inbound_delay: int,
    placed: Container[str] = (),
) -> None:
    """The inbound, which is `scheduled` then, is now due at `time`."""
    if departure.departed or departure.cancelled or departure.inbound is None:
        return
    own = departure.time if departure.own_time is None else departure.own_time
    ready = ready_at(departure, scheduled, time)
    due = own if ready is None else max(own, ready)
    moved = departure._replace(own_time=own if due > own else None)
    if delay := due - departure.time:
        moved = moved._replace(estimated=due)
        text = f"{departure.id} takes its aircraft, and is now due at {attempt.clock(due)}"
        attempt.summary += f"; {text}{_by(delay)}"
        at = Time.at(due, attempt.draft.timezone)
        attempt.carried.append(Carried(departure.id, departure.inbound, at, delay))
    _move(attempt, moved, delay, inbound_delay, placed)


def _move(
    attempt: Attempt,
    flight: Flight,
    delay: int,
    inbound_delay: int = 0,
    placed: Container[str] = (),
) -> None:
    draft = attempt.draft
    draft.put_flight(flight)
    for work in draft.work_of(flight.id) if delay or inbound_delay else ():
        if work.id in placed or (moved := delayed(work, delay, inbound_delay)) == work:
            continue
        if flight.departed and _is_over(attempt, work):
            draft.put_work(moved)
        else:
            set_work(draft, moved)


def _is_over(attempt: Attempt, work: Task) -> bool:
    if attempt.policy.is_live:
        return work.end <= attempt.draft.now  # its pieces may stop short of its end
    return all(piece.end <= attempt.draft.now for piece in attempt.draft.pieces(work.id))


def _by(delay: int) -> str:
    return f", {abs(delay)} min {'later' if delay > 0 else 'earlier'}" if delay else ""
