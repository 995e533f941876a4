"""Gives a flight its tasks and its minimum ground time."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from airside.domain import limits
from airside.domain.clock import moment_of
from airside.domain.nouns import Direction, Flight, Task, delayed
from airside.feeds.account import Position
from airside.feeds.airports import airport_code, country_of
from airside.feeds.codes import aircraft_type
from airside.feeds.legs import airline_of
from airside.feeds.locations import find_location, is_unknown_gate
from airside.feeds.mapping import Vocabulary
from airside.feeds.standards.conditions import Condition, Facts, StandKind, closeness
from airside.feeds.standards.ground import GroundTime, Turnaround, is_turn
from airside.feeds.text import plain

NEEDED_WEIGHT = 10
"""What a weight is multiplied by, once any standard has people beyond a minimum, who weigh 1."""

MUST_DO_WEIGHT = 100
"""Must-do work weighs this many times the heaviest other work."""

USUAL_GROUND = 60
"""Minutes before a departure at which its aircraft is taken to be there, if nothing says."""

_ALONE = Turnaround()


class Predecessor(NamedTuple):
    """The task whose person should do this one too."""

    type: str
    of_inbound: bool


@dataclass(frozen=True, slots=True)
class Standard:
    """One row. `task` has its times in minutes from the flight's, and no location at the flight."""

    place: Position
    team: str | None
    direction: Direction
    conditions: tuple[Condition, ...]
    people: int
    task: Task
    minimum: int
    must_do: bool = False
    after: Predecessor | None = None


@dataclass(frozen=True)
class Standards:
    rows: tuple[Standard, ...] = ()
    ground_times: tuple[GroundTime, ...] = ()
    stands: Mapping[str, StandKind] = field(default_factory=dict)
    vocabulary: Vocabulary = field(default_factory=Vocabulary)  # for the feed's flight lists

    @property
    def teams(self) -> set[str]:
        return {row.team for row in self.rows if row.team}

    @property
    def lacks_stands(self) -> Position | None:
        """A row that asks for a kind of stand, when there is no table to tell it."""
        asking = (r for r in self.rows if any(c.fact == "stand_kind" for c in r.conditions))
        return None if self.stands else next((row.place.whole_row for row in asking), None)

    def rows_for(
        self, flight: Flight, team: str, zone: str, turnaround: Turnaround = _ALONE
    ) -> list[Standard]:
        """For each task, the row with the most conditions, and any others with just the same."""
        facts = self._facts(flight, zone, turnaround)
        chosen: dict[str, list[Standard]] = {}
        for row in self._rows_of(flight, team):
            if all(condition.holds(facts) for condition in row.conditions):
                rivals = chosen.setdefault(row.task.type.casefold(), [])
                if not rivals or _rank(row) > _rank(rivals[0]):
                    rivals[:] = [row]
                elif (row.conditions, row.team) == (rivals[0].conditions, rivals[0].team):
                    rivals.append(row)
        return [row for rows in chosen.values() for row in rows]

    def undecided(
        self, flight: Flight, team: str, zone: str, turnaround: Turnaround
    ) -> Iterator[tuple[str, Standard]]:
        """The rows that might fit, each with the fact that the flight lacks."""
        facts = self._facts(flight, zone, turnaround)
        for row in self._rows_of(flight, team):
            verdicts = {condition.fact: condition.holds(facts) for condition in row.conditions}
            if False not in verdicts.values():
                yield from ((fact, row) for fact, holds in verdicts.items() if holds is None)

    def min_ground(self, flight: Flight, zone: str, turnaround: Turnaround) -> int | None:
        facts = self._facts(flight, zone, turnaround)
        fitting = [it for it in self.ground_times if all(c.holds(facts) for c in it.conditions)]
        best = max(
            fitting, key=lambda it: (len(it.conditions), closeness(it.conditions)), default=None
        )
        return best.minutes if best else None

    def tasks_for(
        self, flight: Flight, team: str, zone: str, turnaround: Turnaround = _ALONE
    ) -> list[Task]:
        """The flight's work at its estimated time, if it has one."""
        own = list(self._tasks(flight, team, zone, turnaround))
        inbound = turnaround.inbound
        before: list[Task] = []
        if inbound and is_turn(inbound, flight, zone) and any(row.after for row, _, _ in own):
            before = self.tasks_for(
                inbound, team, zone, Turnaround(turnaround.station, None, flight)
            )
        return [
            task._replace(same_person=_followed(row, person, [it[2] for it in own], before))
            for row, person, task in own
        ]

    def weight_of(self, weight: int, must_do: bool) -> int:
        """The weight of needed work, on the scale that leaves 1 for people beyond a minimum."""
        scale, heaviest = self._scale
        weight = max(weight, heaviest) * MUST_DO_WEIGHT if must_do else weight
        return min(weight * scale, limits.WEIGHT)

    @cached_property
    def _scale(self) -> tuple[int, int]:
        spare = any(row.minimum < row.people for row in self.rows)
        others = (row.task.weight for row in self.rows if not row.must_do)
        return NEEDED_WEIGHT if spare else 1, max(others, default=1)

    def _rows_of(self, flight: Flight, team: str) -> Iterator[Standard]:
        for row in self.rows:
            if row.direction == flight.direction and plain(row.team or team) == plain(team):
                yield row

    def _tasks(
        self, flight: Flight, team: str, zone: str, turnaround: Turnaround
    ) -> Iterator[tuple[Standard, int, Task]]:
        """Each task with its row, and which of the row's people it is for."""
        count: Counter[str] = Counter()
        airline = airline_of(flight.id)
        for row in self.rows_for(flight, team, zone, turnaround):
            task = _timed(row.task, flight, turnaround.inbound, zone)
            task = task._replace(
                flight=flight.id,
                location=task.location.replace("{airline}", airline) or flight.place(task.place),
                skills=frozenset(s.replace("{airline}", airline.lower()) for s in task.skills),
            )
            label = re.sub(r"[\s+]+", "-", task.type)
            for person in range(row.people):
                name = label
                while count[name]:
                    count[label] += 1
                    name = f"{label}-{count[label]}"
                count[name] += 1
                weight = self.weight_of(task.weight, row.must_do) if person < row.minimum else 1
                yield row, person, task._replace(id=f"{flight.id}/{name}", weight=weight)

    def _facts(self, flight: Flight, zone: str, turnaround: Turnaround) -> Facts:
        local = moment_of(flight.scheduled, zone)
        kind = aircraft_type(flight.aircraft) if flight.aircraft else None
        stand = None if is_unknown_gate(flight.place("stand")) else flight.place("stand")
        other = airport_code(flight.destination or "")
        here, there = country_of(airport_code(turnaround.station)), country_of(other)
        return Facts(
            airline_of(flight.id),
            other if 0 < len(other) <= 4 else None,
            flight.seats if flight.service in ("F", "H", "M") else flight.seats or None,
            local.hour * 60 + local.minute,
            flight.aircraft,
            kind.body if kind else None,
            stand,
            self._stand_kind(stand) if stand else None,
            ("domestic" if here == there else "international") if here and there else None,
            flight.service,
            turnaround.stay(flight, zone),
            flight.terminal,
        )

    def _stand_kind(self, stand: str) -> StandKind | None:
        """A table that lists only one kind leaves the other for all the rest."""
        if listed := find_location(stand, self.stands):
            return self.stands[listed]
        kinds = set(self.stands.values())
        return None if len(kinds) != 1 else "contact" if "remote" in kinds else "remote"


def _rank(row: Standard) -> tuple[int, int]:
    return len(row.conditions) + bool(row.team), closeness(row.conditions)


def _timed(task: Task, flight: Flight, inbound: Flight | None, zone: str) -> Task:
    origin, inbound_late = flight.scheduled, 0
    if task.starts_with and inbound and is_turn(inbound, flight, zone):
        origin, inbound_late = inbound.scheduled, inbound.time - inbound.scheduled
    elif task.starts_with:
        origin -= flight.min_ground or USUAL_GROUND
        task = task._replace(starts_with=None)
    task = task._replace(start=origin + task.start, end=flight.scheduled + task.end)
    task = delayed(task, flight.time - flight.scheduled, inbound_late)
    return task._replace(end=max(task.end, task.start + 1))


def _followed(row: Standard, person: int, own: list[Task], before: list[Task]) -> str | None:
    """The first of this row's people follows whoever begins the other task, and so on."""
    if row.after is None:
        return None
    wanted = plain(row.after.type)
    found = [] if row.after.of_inbound else [task for task in own if plain(task.type) == wanted]
    found = found or [task for task in before if plain(task.type) == wanted]
    found.sort(key=lambda task: task.start)
    return found[person].id if person < len(found) else None
