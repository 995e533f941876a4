"""What a leg does to a flight's place and aircraft, and so to its tasks and links."""

from __future__ import annotations

from airside.domain import limits
from airside.domain.nouns import Flight
from airside.feeds.legs import End
from airside.feeds.live.aircraft import relinked, update_for, with_aircraft
from airside.feeds.live.day_view import DayView
from airside.feeds.live.news import LegNews
from airside.feeds.locations import is_unknown_gate
from airside.feeds.standards.rules import Standards
from airside.messages.events import FlightChanged, FlightMoved
from airside.messages.nouns import TaskDoc


def move(news: LegNews) -> None:
    old = news.flight
    at_stand = news.end.stand and any(t.place == "stand" for t in news.day.work_for(old))
    new = at_its_place(news, bool(at_stand))
    location = new.location if new.location != old.location else None
    if location or new.place("stand") != old.place("stand"):
        news.flight = new
        stand = new.stand if new.stand != old.stand else None
        news.emit(FlightMoved, flight=new.id, location=location, stand=stand)


def at_its_place(news: LegNews, has_stand_work: bool) -> Flight:
    if not (news.end.gate or news.end.stand) or not news.is_fresh("gate_sent"):
        return news.flight
    return _placed(news.flight, news.end, news.day, has_stand_work)


def _placed(flight: Flight, end: End, day: DayView, has_stand_work: bool) -> Flight:
    """A day that does not tell gates from stands has one place, whichever of them it knows."""
    gate, stand = day.location(end.gate), day.location(end.stand)
    if end.stand and not stand and (flight.stand or (has_stand_work and day.has_stands)):
        stand = end.stand[: limits.ID_LENGTH]
    apart = bool(flight.stand or has_stand_work)
    if end.gate:
        location = gate or day.location(end.stand) or end.gate
    elif is_unknown_gate(flight.location) or flight.stand == flight.location:
        location = stand or end.stand or flight.location  # the stand is all that is known
    else:
        location = flight.location if apart else stand or flight.location
    if stand is None or (stand == location and not flight.stand and end.gate):
        stand = flight.stand
    elif not apart and (stand == location or not day.has_stands):
        stand = None
    return flight._replace(location=location[: limits.ID_LENGTH], stand=stand)


def change_aircraft(news: LegNews, before: Flight, standards: Standards | None) -> None:
    """`before` is the flight before it was moved, since its stand may choose its tasks."""
    leg, day, flight = news.leg, news.day, news.flight
    links: list[Flight] = []
    told = leg.aircraft or leg.registration or leg.seats or leg.inbound or leg.onward
    if told and news.is_fresh("aircraft_sent"):
        flight = with_aircraft(flight, leg)
        if day.tracks("inbound") or day.tracks("min_ground"):
            links = relinked(day, news.flight, flight, leg)
    flight = next((it for it in links if it.id == flight.id), flight)
    if flight != before or links:
        emit_changes(news, [flight, *(it for it in links if it.id != flight.id)], standards, before)


def emit_changes(
    news: LegNews, flights: list[Flight], standards: Standards | None, before: Flight | None = None
) -> None:
    """Emit what is new of these flights, and of arrivals that gain or lose a departure."""
    day, zone = news.day, news.day.timetable.timezone
    changed = {flight.id: flight for flight in flights}
    for flight in flights:
        was = day.flight(flight.id) or flight
        for name in (was.inbound, flight.inbound) if was.inbound != flight.inbound else ():
            if name and (arrival := day.flight(name)):
                changed.setdefault(name, arrival)
    held = {name: day.flight(name) or flight for name, flight in changed.items()}
    olds = held | ({before.id: before} if before else {})
    settings = {name: day.turnaround(old) for name, old in olds.items()}
    for flight in changed.values():
        day.put(flight)
    for name, flight in changed.items():
        is_live = not flight.cancelled and not flight.departed
        update = update_for(day, olds[name], settings[name], flight, standards if is_live else None)
        wanted = "EQT" in news.leg.status or "CON" in news.leg.status
        wanted |= any(map(day.tracks, update.fields)) or "inbound" in update.fields
        if flight.cancelled or not (update.tasks or update.removed or (update.fields and wanted)):
            day.put(held[name])
            continue
        gone = {*update.removed, *(task.id for task in update.tasks)}
        kept = [task for task in day.work_for(update.flight) if task.id not in gone]
        day.put(update.flight, kept + update.tasks)
        if name == news.flight.id:
            news.flight = update.flight
        tasks = [TaskDoc.of(task, zone, assigned=False) for task in update.tasks]
        news.emit(
            FlightChanged,
            flight=name,
            tasks=tasks,
            removed_tasks=update.removed,
            **update.fields,
        )
