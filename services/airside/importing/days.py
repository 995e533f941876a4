"""Puts flights, tasks and shifts that have been read together as days."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from airside.domain.breaks import with_room_for_breaks
from airside.domain.clock import clock_text
from airside.domain.nouns import Direction, Flight, Key, Shift, Task
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.feeds.account import Account, Position, some
from airside.feeds.legs import new_flight_id, number_in
from airside.feeds.locations import find_location, is_unknown_gate, unknown_gate
from airside.feeds.standards.ground import Turnaround, is_turn
from airside.feeds.standards.rules import Standard, Standards
from airside.feeds.text import plain, quoted
from airside.importing.movements import Movement
from airside.importing.roster.people import Rostered
from airside.importing.task_list import Listed
from airside.importing.walks import walks_for

_FACTS = {"stand_kind": "kind of stand", "traffic": "country", "service": "service type"}


@dataclass(frozen=True)
class Common:
    """What all the days of one import have in common, and the doubts that they gather."""

    station: str
    zone: str
    standards: Standards
    walks: Walks | None
    flat_walk: int
    no_roster: bool
    worked: dict[Movement, bool] = field(default_factory=dict)
    # (a fact that flights lack, a task that depends on it) → those flights
    undecided: dict[tuple[str, str], dict[Movement, None]] = field(default_factory=dict)
    unknown_stands: set[str] = field(default_factory=set)

    def question(self, account: Account) -> None:
        for movement, has_work in self.worked.items():
            if has_work:
                account.mark(movement.leg.place, "taken")
            account.mark(movement.leg.place, "left out", "no standard gives it a task")
        idle = {
            f"{it.leg.flight} ({it.direction})": None for it, has in self.worked.items() if not has
        }
        if idle and self.standards.rows:
            account.warn(Position(), f"no standard gives a task to {some(idle)}")
        for (fact, task), movements in self.undecided.items():
            flights = some({it.leg.flight: None for it in movements})
            cause = f"nothing gives the {_FACTS.get(fact, fact)} of {flights}"
            place = next(iter(movements)).leg.place
            account.warn(place, f"{cause}, so a standard for {quoted(task)} is not applied")
        if stands := some(sorted(self.unknown_stands)):
            cause = f"the walking times lack the stands {stands}, so their work is put at the gate"
            account.warn(Position(), cause)


@dataclass
class DayBuilder:
    common: Common
    team: str
    date: date
    account: Account
    flights: dict[str, Flight] = field(default_factory=dict)
    tasks: dict[str, Task] = field(default_factory=dict)
    shifts: dict[str, Rostered] = field(default_factory=dict)
    movements: dict[str, Movement] = field(default_factory=dict)  # by the flight's id
    gate_places: dict[str, Position] = field(default_factory=dict)  # flight → the row with its gate

    at_desks: list[tuple[Standard, Flight]] = field(default_factory=list)  # common ones

    def add_movements(self, movements: list[Movement]) -> None:
        own = {movement: self._add_flight(movement) for movement in movements}
        ids = {flight.id for flight in own.values()}
        for movement, flight in own.items():
            turnaround = Turnaround(self.common.station)
            if movement.onward:
                turnaround = turnaround._replace(onward=self._flight("", movement.onward))
            elif movement.inbound:
                inbound = own.get(movement.inbound)
                # The evening before, if it is near enough to make this flight late.
                if not inbound and is_turn(
                    self._flight("", movement.inbound), flight, self.common.zone
                ):
                    inbound = self._add_flight(movement.inbound)
                turnaround = turnaround._replace(inbound=inbound)
            self._add_work(movement, flight, turnaround, ids)
        for task in self.common.standards.common_tasks(self.at_desks, self.common.zone):
            place = next(row.place for row, _ in self.at_desks if row.task.type == task.type)
            name, location = _unused(task.id, self.tasks), self._located(task.location, place)
            self.tasks[name] = task._replace(id=name, location=location)

    def _add_flight(self, movement: Movement) -> Flight:
        name = new_flight_id(movement.leg.flight, movement.direction, self.flights.__contains__)
        self.flights[name] = self._flight(name, movement)
        self.movements[name], self.gate_places[name] = movement, movement.leg.place
        return self.flights[name]

    def _flight(self, name: str, movement: Movement) -> Flight:
        end, leg = movement.end, movement.leg
        gate, stand = (self._known(place) if place else None for place in (end.gate, end.stand))
        location = gate or stand or end.gate or end.stand or unknown_gate(name)
        return Flight(
            name,
            movement.scheduled,
            location,
            movement.direction,
            movement.other,
            leg.seats,
            aircraft=leg.aircraft,
            registration=movement.registration,
            stand=stand if stand != location else None,
            service=leg.service,
            terminal=end.terminal,
        )

    def _add_work(
        self, movement: Movement, flight: Flight, turnaround: Turnaround, own: Container[str]
    ) -> None:
        common, standards, end = self.common, self.common.standards, movement.end
        if flight.direction == "departure":
            least = movement.leg.min_ground or standards.min_ground(flight, common.zone, turnaround)
            inbound = turnaround.inbound and turnaround.inbound.id
            flight = flight._replace(inbound=inbound, min_ground=least)
        setting = (self.team, common.zone, turnaround)
        # A stand that the walks lack still chooses among the standards.
        parked = flight._replace(stand=flight.stand or end.stand)
        tasks = standards.tasks_for(parked, *setting)
        rows = standards.rows_for(parked, *setting)
        shared = [(row, flight) for row in rows if row.people and row.desks and row.desks.common]
        self.at_desks += shared
        for fact, row in standards.undecided(parked, *setting):
            common.undecided.setdefault((fact, row.task.type), {})[movement] = None
        for task in tasks:
            location = self._known(task.location)
            if task.place == "stand":
                location = flight.place("stand")
                if end.stand and not self._known(end.stand) and end.stand != location:
                    common.unknown_stands.add(end.stand)
                elif end.stand and not end.gate:  # so that a gate given later leaves this work
                    flight = flight._replace(stand=location)
            elif location is None and task.location != flight.location:
                self._located(
                    task.location, next(r.place for r in rows if r.task.type == task.type)
                )
            if flight.inbound not in own and not (task.same_person or "").startswith(
                f"{flight.id}/"
            ):
                task = task._replace(same_person=None)  # that work belongs to the day before
            self.tasks[task.id] = task._replace(location=location or task.location)
        self.flights[flight.id] = flight
        common.worked[movement] = common.worked.get(movement, False) or bool(tasks or shared)

    def add_listed(self, listed: Iterable[Listed]) -> None:
        by_flight: dict[tuple[str | None, Direction | None, int | None], list[Listed]]
        by_flight = defaultdict(list)
        for item in listed:
            by_flight[item.task.flight, item.direction, item.scheduled].append(item)
        for (number, _, _), items in by_flight.items():
            flight = self._flight_of(number, items) if number else None
            for item in items:
                self._add_task(item, flight)

    def add_shift(self, rostered: Rostered, teams: Mapping[str, str]) -> None:
        """`teams` has the spelling of each team that is known, by its plain name."""
        row, shift = rostered.row, rostered.shift
        if row["shift id"] and shift.id in self.shifts:
            row.complain("shift id", f"row {self.shifts[shift.id].row.number} has this id too")
        for team in shift.lends_to:
            if plain(team) not in teams:
                row.table.account.warn(
                    row.table.at("lends to"), f"the roster has no team {quoted(team)}"
                )
        shift = shift._replace(lends_to=tuple(teams.get(plain(t), t) for t in shift.lends_to))
        name = shift.id if row["shift id"] else shift.id.replace("/", "-")
        self.shifts[_unused(name, self.shifts)] = rostered._replace(shift=shift)
        row.mark("taken")

    def day(self) -> Timetable:
        common, flights = self.common, self._flights_in_use()
        places = {it.location for it in self.tasks.values()}
        places |= {place for it in flights for place in (it.location, it.stand) if place}
        day = Timetable(
            Key(common.station, self.team, self.date.isoformat()),
            common.zone,
            walks_for(common.walks, places, common.flat_walk),
            flights,
            self.tasks.values(),
            (_named(item.shift, name) for name, item in self.shifts.items()),
        )
        for name, item in self.shifts.items():
            if with_room_for_breaks(day, day.shifts[name], []) is None:
                item.row.complain("breaks", "the breaks do not all fit in their windows")
        self._warn_of_uncovered(day)
        return day

    def _flights_in_use(self) -> list[Flight]:
        """Those with work, and the arrivals whose aircraft they take."""
        worked = {task.flight for task in self.tasks.values()}
        inbounds = {flight.inbound for flight in self.flights.values() if flight.id in worked}
        flights = []
        for flight in self.flights.values():
            if flight.id in worked:
                self._located(flight.location, self.gate_places[flight.id])
            elif flight.id not in inbounds:
                continue
            elif self._known(flight.location) is None:
                flight = flight._replace(location=unknown_gate(flight.id))
            if flight.id in self.movements:
                self.common.worked[self.movements[flight.id]] = True
            flights.append(flight)
        return flights

    def _flight_of(self, number: str, items: list[Listed]) -> Flight:
        first, last = items[0], max(items, key=lambda item: item.task.end)
        time = first.scheduled or last.task.end
        same = [
            flight
            for flight in self.flights.values()
            if number_in(flight.id) == number_in(number)
            and first.direction in (None, flight.direction)
            and first.scheduled in (None, flight.scheduled)
        ]
        if same:
            return min(same, key=lambda flight: abs(flight.scheduled - time))
        direction = first.direction or "departure"
        if first.scheduled is None:
            time = time if direction == "departure" else min(item.task.start for item in items)
            self.account.warn(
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
        weight = self.common.standards.weight_of(item.task.weight, item.must_do)
        task = item.task._replace(weight=weight)
        item.row.mark("taken" if item.people else "note", "" if item.people else "it is for nobody")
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
        walks = self.common.walks
        return location if walks is None else find_location(location, walks.zones)

    def _located(self, location: str, place: Position) -> str:
        known = self._known(location)
        if known is None and not is_unknown_gate(location):
            cause = f"the walking times have no location {quoted(location)}; add it to a zone"
            self.account.refuse(place, cause)
        return known or location

    def _warn_of_uncovered(self, day: Timetable) -> None:
        kinds = {(s.start, s.end, s.skills) for s in day.shifts.values()}
        held = {skill for _, _, skills in kinds for skill in skills}
        for skill in sorted({s for task in day.tasks.values() for s in task.skills} - held):
            if kinds:
                self.account.warn(
                    Position(part=str(day.key)), f"nobody has the skill {quoted(skill)}"
                )
        lost = [
            task
            for task in day.tasks.values()
            if not any(a <= task.start and task.end <= z and task.skills <= s for a, z, s in kinds)
        ]
        if lost and not self.common.no_roster:
            self.account.warn(
                Position(part=str(day.key)),
                f"no shift has the hours and skills for {len(lost)} of {len(day.tasks)} tasks, "
                f"such as {lost[0].id} at {clock_text(lost[0].start, day.timezone)}",
            )


def _named(shift: Shift, name: str) -> Shift:
    ids: set[str] = set()
    breaks = []
    for break_ in shift.breaks:
        ids.add(label := _unused(break_.id or f"{name}/{break_.type or 'break'}", ids))
        breaks.append(break_._replace(id=label))
    return shift._replace(id=name, breaks=tuple(breaks))


def _unused(name: str, taken: Container[str]) -> str:
    """`name`, or `name-2`, `name-3` and so on. Bisection keeps thousands of one name quick."""
    if name not in taken:
        return name
    count = bisect_left(range(2**20), True, 2, key=lambda n: f"{name}-{n}" not in taken)
    return f"{name}-{count}"
