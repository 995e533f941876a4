"""A live day as the feed sees it, with what the message in hand has already done to it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property

from airside.domain.nouns import NEVER, Direction, Flight, Task, delayed
from airside.domain.timetable import Timetable
from airside.domain.turnarounds import can_be_inbound, ready_at
from airside.feeds.legs import number_in
from airside.feeds.locations import find_location
from airside.feeds.standards.ground import Turnaround
from airside.messages.feed import FeedMemory, FlightMemory


class DayView:
    def __init__(self, timetable: Timetable, memory: FeedMemory, remembered: FeedMemory) -> None:
        self.timetable = timetable
        self.now = timetable.now
        self._memory, self._remembered = memory, remembered
        self._prefix = f"{timetable.key.team}/{timetable.key.date}/"
        self._changed: dict[str, Flight] = {}
        self._tracked: dict[str, bool] = {}
        self._relinked: set[str] = set()
        self._added: dict[str, tuple[Flight, list[Task]]] = {}

    def flight(self, flight_id: str) -> Flight | None:
        return self._changed.get(flight_id) or self.timetable.flights.get(flight_id)

    def numbered(self, number: str, direction: Direction) -> list[Flight]:
        flights = map(self.flight, self._ids.get(number_in(number), ()))
        return [flight for flight in flights if flight and flight.direction == direction]

    def flights(self) -> Iterable[Flight]:
        return {**self.timetable.flights, **self._changed}.values()

    def turnaround(self, flight: Flight) -> Turnaround:
        station = self.timetable.key.station
        if flight.direction == "departure":
            inbound = self.flight(flight.inbound) if flight.inbound else None
            return Turnaround(
                station, inbound if inbound and can_be_inbound(inbound.scheduled, flight) else None
            )
        return Turnaround(station, None, next(iter(self._departures_after(flight)), None))

    def carried(self, departure: Flight) -> Flight:
        """The departure at the time that the engine will give it for its inbound's."""
        if departure.departed:
            return departure
        own = departure.time if departure.own_time is None else departure.own_time
        inbound = self.turnaround(departure).inbound
        lost = inbound is None or inbound.cancelled or inbound.diverted
        ready = (
            None
            if inbound is None or lost
            else ready_at(departure, inbound.scheduled, inbound.time)
        )
        due = max(own, ready or own)
        estimated = departure.estimated if due == departure.time else due
        return departure._replace(estimated=estimated, own_time=own if due > own else None)

    def carry(self, arrival: Flight) -> None:
        for departure in self._departures_after(arrival):
            self.put(self.carried(departure))

    def _departures_after(self, arrival: Flight) -> list[Flight]:
        names = {it.id for it in self.timetable.departures_after(arrival.id)} | self._relinked
        flights = (self.flight(name) for name in sorted(names))
        return [it for it in flights if it and it.inbound == arrival.id and not it.cancelled]

    def put(self, flight: Flight, tasks: list[Task] | None = None) -> None:
        if self.flight(flight.id) is None:
            self._ids[number_in(flight.id)].append(flight.id)
        held = self.timetable.flights.get(flight.id)
        if flight.inbound and (held is None or held.inbound != flight.inbound):
            self._relinked.add(flight.id)
        self._changed[flight.id] = flight
        if tasks is not None:
            self._added[flight.id] = flight, tasks

    def work_for(self, flight: Flight) -> list[Task]:
        """The work that the day has or had for this flight, moved to its time and location."""
        old, work = self._added.get(flight.id) or (
            self.timetable.flights.get(flight.id, flight),
            self.timetable.work_of(flight.id),
        )
        moved = (delayed(task, flight.time - old.time) for task in work)
        return [
            task._replace(location=flight.place(task.place))
            if task.location == old.place(task.place)
            else task
            for task in moved
            if task.start < task.end
        ]

    def recall(self, flight: Flight) -> FlightMemory:
        key = self._prefix + flight.id
        known = self._remembered.flights.get(key) or self._memory.flights.get(key)
        return known or FlightMemory(flight.scheduled)

    def remember(self, flight: Flight, memory: FlightMemory) -> None:
        self._remembered.flights[self._prefix + flight.id] = memory
        if memory.number and flight.id not in self._ids[memory.number]:
            self._ids[memory.number].append(flight.id)

    def location(self, name: str | None) -> str | None:
        """The day's own spelling of a gate or stand, if it has a zone for it."""
        return find_location(name, self.timetable.walks.zones) if name else None

    def on_duty(self, minute: int) -> bool:
        return any(shift.start <= minute < shift.end for shift in self.timetable.shifts.values())

    @cached_property
    def has_stands(self) -> bool:
        return any(flight.stand for flight in self.timetable.flights.values())

    def tracks(self, field: str) -> bool:
        """Whether any flight of the day has this field. News of one that none has is no use."""
        if field not in self._tracked:
            flights = self.timetable.flights.values()
            self._tracked[field] = any(getattr(flight, field) is not None for flight in flights)
        return self._tracked[field]

    @cached_property
    def span(self) -> tuple[int, int]:
        times = [flight.scheduled for flight in self.timetable.flights.values()]
        for shift in self.timetable.shifts.values():
            times += (shift.start, shift.end)
        return (min(times), max(times)) if times else self.timetable.span()

    @property
    def latest_known(self) -> int:
        """The day's now or, before any event, a time at which nothing has begun."""
        if self.now == NEVER:
            self.now = min(self.span[0], self.timetable.span()[0] or self.span[0]) - 60
        return self.now

    @cached_property
    def _ids(self) -> dict[str, list[str]]:
        ids = defaultdict(list)
        for flight_id in self.timetable.flights:
            ids[number_in(flight_id)].append(flight_id)
        for key, known in self._memory.flights.items():
            if known.number and key.startswith(self._prefix):
                ids[known.number].append(key.removeprefix(self._prefix))
        return ids
