"""Puts flights, tasks and shifts that have been read together as days."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from datetime import date

from airside.domain.breaks import with_room_for_breaks
from airside.domain.clock import clock_text, minute_of
from airside.domain.nouns import Direction, Flight, Key, Shift, Task
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.feeds.legs import Leg, new_flight_id, number_in
from airside.feeds.locations import find_location, is_unknown_gate, unknown_gate
from airside.feeds.problems import Problems
from airside.feeds.standards import Standards
from airside.feeds.text import quoted
from airside.importing.roster import Duty
from airside.importing.task_list import Listed
from airside.importing.walks import walks_for


@dataclass(frozen=True)
class Station:
    """What all the days of one import have in common."""

    code: str
    zone: str
    standards: Standards
    walks: Walks | None
    flat_walk: int


@dataclass
class DayBuilder:
    station: Station
    team: str
    date: date
    problems: Problems
    flights: dict[str, Flight] = field(default_factory=dict)
    tasks: dict[str, Task] = field(default_factory=dict)
    duties: dict[str, Duty] = field(default_factory=dict)
    gate_places: dict[str, str] = field(default_factory=dict)  # flight → the row with its gate

    def add_leg(self, place: str, leg: Leg, direction: Direction) -> bool:
        """Return whether the standards give the flight any work."""
        end, station = leg.end(direction), self.station
        moment = end.block.scheduled or end.block.best
        assert moment is not None
        name = new_flight_id(leg.flight, direction, self.flights.__contains__)
        known = (self._known(gate) for gate in (end.gate, end.stand) if gate)
        location = next(filter(None, known), end.gate or end.stand or unknown_gate(name))
        other = leg.other_end(direction).airport
        flight = Flight(name, minute_of(moment), location, direction, other, leg.seats)
        self.flights[name], self.gate_places[name] = flight, place

        tasks = station.standards.tasks_for(flight, self.team, station.zone)
        for task in tasks:
            known_here = self._known(task.location)
            if known_here is None and task.location != location:
                rows = station.standards.rows_for(flight, self.team, station.zone)
                row = next(row for row in rows if row.task.type == task.type)
                self._located(task.location, row.place)
            self.tasks[task.id] = task._replace(location=known_here or task.location)
        return bool(tasks)

    def add_listed(self, listed: Iterable[Listed]) -> None:
        by_flight: dict[tuple[str | None, Direction | None, int | None], list[Listed]]
        by_flight = defaultdict(list)
        for item in listed:
            by_flight[item.task.flight, item.direction, item.scheduled].append(item)
        for (number, _, _), items in by_flight.items():
            flight = self._flight_of(number, items) if number else None
            for item in items:
                self._add_task(item, flight)

    def add_duty(self, duty: Duty) -> None:
        if duty.row["shift id"] and duty.shift.id in self.duties:
            earlier = self.duties[duty.shift.id].row.number
            duty.row.complain("shift id", f"row {earlier} has this id too")
        self.duties[_unused(duty.shift.id.replace("/", "-"), self.duties)] = duty

    def day(self) -> Timetable:
        worked = {task.flight for task in self.tasks.values()}
        flights = [flight for flight in self.flights.values() if flight.id in worked]
        for flight in flights:
            self._located(flight.location, self.gate_places[flight.id])
        located: list[Flight | Task] = [*flights, *self.tasks.values()]
        day = Timetable(
            Key(self.station.code, self.team, self.date.isoformat()),
            self.station.zone,
            walks_for(self.station.walks, {it.location for it in located}, self.station.flat_walk),
            flights,
            self.tasks.values(),
            (_named(duty.shift, name) for name, duty in self.duties.items()),
        )
        for name, duty in self.duties.items():
            if with_room_for_breaks(day, day.shifts[name], []) is None:
                duty.row.complain("breaks", "the breaks do not all fit in their windows")
        self._warn_of_uncovered(day)
        return day

    def _flight_of(self, number: str, items: list[Listed]) -> Flight:
        first, last = items[0], max(items, key=lambda item: item.task.end)
        time = first.scheduled or last.task.end
        same = [
            flight
            for flight in self.flights.values()
            if number_in(flight.id) == number.upper()
            and first.direction in (None, flight.direction)
            and first.scheduled in (None, flight.scheduled)
        ]
        if same:
            return min(same, key=lambda flight: abs(flight.scheduled - time))
        direction = first.direction or "departure"
        if first.scheduled is None:
            time = time if direction == "departure" else min(item.task.start for item in items)
            self.problems.warn(
                first.row.table.place,
                "flights have no scheduled time, so each is timed by its tasks, and delays will "
                "be measured from that; add a `scheduled` column or give --schedule",
            )
        name = new_flight_id(number, direction, self.flights.__contains__)
        # The gate is where the work nearest to the flight's time is done, check-in aside.
        nearest = min(items, key=lambda item: abs(item.task.start + item.task.end - 2 * time))
        gate = nearest.task.location if nearest.task.follows != "schedule" else ""
        gate = gate or unknown_gate(name)
        self.flights[name] = Flight(name, time, self._known(gate) or gate, direction)
        self.gate_places[name] = nearest.row.place("location")
        return self.flights[name]

    def _add_task(self, item: Listed, flight: Flight | None) -> None:
        task = item.task
        if task.id in self.tasks:
            item.row.complain("id", f"another task has the id {quoted(task.id)}")
        label = re.sub(r"[\s+]+", "-", task.type)
        name = task.id or (f"{flight.id}/{label}" if flight else label)
        if task.location:
            location = self._located(task.location, item.row.place("location"))
        else:
            location = flight.location if flight else ""
        for _ in range(item.people):
            task = task._replace(id=_unused(name, self.tasks), location=location)
            self.tasks[task.id] = task._replace(flight=flight.id if flight else None)

    def _known(self, location: str) -> str | None:
        walks = self.station.walks
        return location if walks is None else find_location(location, walks.zones)

    def _located(self, location: str, place: str) -> str:
        known = self._known(location)
        if known is None and not is_unknown_gate(location):
            cause = f"the walking times have no location {quoted(location)}; add it to a zone"
            self.problems.add(place, cause)
        return known or location

    def _warn_of_uncovered(self, day: Timetable) -> None:
        kinds = {(s.start, s.end, s.skills) for s in day.shifts.values()}
        held = {skill for _, _, skills in kinds for skill in skills}
        for skill in sorted({s for task in day.tasks.values() for s in task.skills} - held):
            if kinds:
                self.problems.warn(str(day.key), f"nobody has the skill {quoted(skill)}")
        lost = [
            task
            for task in day.tasks.values()
            if not any(a <= task.start and task.end <= z and task.skills <= s for a, z, s in kinds)
        ]
        if lost:
            self.problems.warn(
                str(day.key),
                f"no shift has the hours and skills for {len(lost)} of {len(day.tasks)} tasks, "
                f"such as {lost[0].id} at {clock_text(lost[0].start, day.timezone)}",
            )


def _named(shift: Shift, name: str) -> Shift:
    ids: set[str] = set()
    breaks = []
    for break_ in shift.breaks:
        ids.add(label := _unused(f"{name}/{break_.type or 'break'}", ids))
        breaks.append(break_._replace(id=label))
    return shift._replace(id=name, breaks=tuple(breaks))


def _unused(name: str, taken: Container[str]) -> str:
    """`name`, or `name-2`, `name-3` and so on. Bisection keeps thousands of one name quick."""
    if name not in taken:
        return name
    count = bisect_left(range(2**20), True, 2, key=lambda n: f"{name}-{n}" not in taken)
    return f"{name}-{count}"
