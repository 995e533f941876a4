"""What follows from another aircraft or stand: other links, other tasks, another ground time."""

from __future__ import annotations

from collections import Counter
from typing import Any, NamedTuple

from airside.domain import limits
from airside.domain.nouns import Flight, Task
from airside.feeds.codes import same_aircraft, tail
from airside.feeds.legs import Leg
from airside.feeds.live.day_view import DayView
from airside.feeds.standards.ground import Turnaround, inbounds_by_registration
from airside.feeds.standards.rules import Standards


class FlightUpdate(NamedTuple):
    """The content of one `flight_changed` event."""

    flight: Flight
    fields: dict[str, Any]
    tasks: list[Task]
    removed: list[str]


def with_aircraft(flight: Flight, leg: Leg) -> Flight:
    """The flight with what the leg says of its aircraft. Another code for one type is no news."""
    if leg.aircraft and not same_aircraft(leg.aircraft, flight.aircraft):
        flight = flight._replace(aircraft=leg.aircraft[: limits.TEXT_LENGTH])
    registration = tail(leg.registration or "")[: limits.TEXT_LENGTH]
    if registration and registration != tail(flight.registration or ""):
        flight = flight._replace(registration=registration)
    return flight if leg.seats is None else flight._replace(seats=min(leg.seats, 100_000))


def relinked(day: DayView, old: Flight, new: Flight, leg: Leg) -> list[Flight]:
    """The departures whose inbound is another once `old` is `new`, each with its new inbound."""
    links: dict[str, str | None] = {}
    if old.registration != new.registration or day.flight(new.id) is None:
        tails = {tail(it.registration) for it in (old, new) if it.registration}
        flights = {it.id: it for it in day.flights()} | {new.id: new}
        flying = [
            it for it in flights.values() if it.registration and tail(it.registration) in tails
        ]
        found = inbounds_by_registration(flying)
        for flight in flights.values():
            if flight.id in found:
                links[flight.id] = found[flight.id].id
            elif flight.inbound and new.id in (flight.id, flight.inbound) and flight.registration:
                other = flights.get(flight.inbound, old).registration
                if other and tail(other) != tail(flight.registration):
                    links[flight.id] = None
    if new.direction == "departure" and leg.inbound:
        before = [it for it in day.numbered(leg.inbound, "arrival") if it.scheduled < new.scheduled]
        links |= {new.id: max(before, key=lambda it: it.scheduled).id} if before else {}
    elif new.direction == "arrival" and leg.onward:
        after = [it for it in day.numbered(leg.onward, "departure") if it.scheduled > new.scheduled]
        links |= {min(after, key=lambda it: it.scheduled).id: new.id} if after else {}
    # One aircraft leaves once.
    taken = set(filter(None, links.values()))
    links = {it.id: None for it in day.flights() if taken and it.inbound in taken} | links
    departures = ((new if name == new.id else day.flight(name), to) for name, to in links.items())
    return [
        it._replace(inbound=to)
        for it, to in departures
        if it and it.inbound != to and not it.departed
    ]


def update_for(
    day: DayView, old: Flight, was: Turnaround, new: Flight, standards: Standards | None
) -> FlightUpdate:
    """`day` has the new links already. `was` is the flight's setting before they changed."""
    names = ("aircraft", "registration", "seats", "inbound")
    fields = {n: getattr(new, n) for n in names if getattr(new, n) != getattr(old, n)}
    now = day.turnaround(new)
    if standards is None:
        return FlightUpdate(day.carried(new) if "inbound" in fields else new, fields, [], [])
    key, zone = day.timetable.key, day.timetable.timezone
    least = standards.min_ground(new, zone, now) if new.direction == "departure" else None
    if least not in (None, new.min_ground, standards.min_ground(old, zone, was)):
        fields["min_ground"] = least
        new = new._replace(min_ground=least)
    if fields.keys() & {"inbound", "min_ground"}:
        new = day.carried(new)
    # Both at the new time, so that only the standards make a difference. A task that they do
    # not explain is the dispatcher's or the planner's, and is left alone.
    timed = old._replace(estimated=new.estimated)
    before = {task.id: task for task in standards.tasks_for(timed, key.team, zone, was)}
    after = {task.id: task for task in standards.tasks_for(new, key.team, zone, now)}
    held = {task.id: task for task in day.work_for(new)}
    room = Counter(task.type for task in after.values())
    room.subtract(task.type for name, task in held.items() if name in after or name not in before)
    tasks = []
    for name, task in after.items():
        if name in before and name in held:
            if before[name]._replace(location=task.location) != task:
                tasks.append(task)
        elif name not in before and name not in held and room[task.type] > 0:
            room[task.type] -= 1
            tasks.append(task)
    tasks = [task._replace(location=day.location(task.location) or task.location) for task in tasks]
    removed = [name for name in before if name not in after and name in held]
    return FlightUpdate(
        new, fields, tasks[: limits.TASKS_PER_EVENT], removed[: limits.TASKS_PER_EVENT]
    )
