"""Gives a flight its tasks and its minimum ground time."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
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
from airside.feeds.standards.desks import Desks, stints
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
    desks: Desks | None = None  # with these, `minimum` and `people` are the fewest and most open

    @property
    def needs(self) -> tuple[Condition, ...]:
        """What must hold of a flight. Desks can only be worked out if its seats are known."""
        return (*self.conditions, Condition("seats", (0, 9999))) if self.desks else self.conditions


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
            if all(condition.holds(facts) for condition in row.needs):
                rivals = chosen.setdefault(row.task.type.casefold(), [])
                if not rivals or _rank(row) > _rank(rivals[0]):
                    rivals[:] = [row]
                elif (row.needs, row.team) == (rivals[0].needs, rivals[0].team):
                    rivals.append(row)
        return [row for rows in chosen.values() for row in rows]

    def undecided(
        self, flight: Flight, team: str, zone: str, turnaround: Turnaround
    ) -> Iterator[tuple[str, Standard]]:
        """The rows that might fit, each with the fact that the flight lacks."""
        facts = self._facts(flight, zone, turnaround)
        for row in self._rows_of(flight, team):
            verdicts = {condition.fact: condition.holds(facts) for condition in row.needs}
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

    def common_tasks(self, served: Iterable[tuple[Standard, Flight]], zone: str) -> Iterator[Task]:
        """The work at desks that flights share, from each flight and its row for such desks.

        Rows with the same task, location and skills add up. The work belongs to no flight.
        """
        halls: dict[tuple[object, ...], tuple[list[Standard], Task, dict[int, float]]] = {}
        for row, flight in served:
            assert row.desks is not None
            task = _placed(row.task, flight)
            key = task.type.casefold(), task.location, task.skills
            rows, _, work = halls.setdefault(key, ([], task, defaultdict(float)))
            rows.append(row)
            opens, closes = flight.scheduled + task.start, flight.scheduled + task.end
            for step, minutes in row.desks.work(flight.seats or 0, opens, closes, 0).items():
                work[step] += minutes
        for rows, task, work in halls.values():
            least, most = max(row.minimum for row in rows), max(row.people for row in rows)
            longest = min(row.desks.longest for row in rows if row.desks)
            weight = max(self.weight_of(row.task.weight, row.must_do) for row in rows)
            for _, start, end in stints(work, least, most, longest):
                name = f"{_label(task)}-{moment_of(start, zone):%H%M}"
                yield task._replace(id=name, start=start, end=end, weight=weight)

    def weight_of(self, weight: int, must_do: bool) -> int:
        """The weight of needed work, on the scale that leaves 1 for people beyond a minimum."""
        scale, heaviest = self._scale
        weight = max(weight, heaviest) * MUST_DO_WEIGHT if must_do else weight
        return min(weight * scale, limits.WEIGHT)

    @cached_property
    def _scale(self) -> tuple[int, int]:
        spare = any(row.minimum < row.people for row in self.rows if not row.desks)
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
        for row in self.rows_for(flight, team, zone, turnaround):
            label = _label(row.task)
            for person, start, end in _spans(row, flight):
                task = _placed(row.task, flight)._replace(start=start, end=end, flight=flight.id)
                task, name = _timed(task, flight, turnaround.inbound, zone), label
                while count[name]:
                    count[label] += 1
                    name = f"{label}-{count[label]}"
                count[name] += 1
                is_needed = row.desks or person < row.minimum
                weight = self.weight_of(task.weight, row.must_do) if is_needed else 1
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


def _rank(row: Standard) -> tuple[int, int, bool]:
    return len(row.conditions) + bool(row.team), closeness(row.conditions), bool(row.desks)


def _label(task: Task) -> str:
    return re.sub(r"[\s+]+", "-", task.type)


def _spans(row: Standard, flight: Flight) -> list[tuple[int, int, int]]:
    """Which of the row's people it is for, and a start and an end from the flight's time."""
    start, end = row.task.start, row.task.end
    if row.desks is None:
        return [(person, start, end) for person in range(row.people)]
    if row.desks.common or not row.people:
        return []
    work = row.desks.work(flight.seats or 0, start, end, end)
    found = stints(work, row.minimum, row.people, row.desks.longest)
    return [(desk, max(first, start), last) for desk, first, last in found]


def _placed(task: Task, flight: Flight) -> Task:
    airline = airline_of(flight.id)
    return task._replace(
        location=task.location.replace("{airline}", airline) or flight.place(task.place),
        skills=frozenset(skill.replace("{airline}", airline.lower()) for skill in task.skills),
    )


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
