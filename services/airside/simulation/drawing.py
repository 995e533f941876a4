"""Draws the events of one disrupted day.

Each flight takes the story of a past flight that had its direction and about its time of day. Its
luck decides whether that is one of the punctual or one of the late. Part of the luck is the whole
day's, part is the hour's, and a departure shares its own part with its inbound.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from random import Random
from statistics import NormalDist
from typing import Any

from airside.domain.nouns import Flight, delayed
from airside.domain.timetable import Timetable
from airside.domain.turnarounds import inbound_of, ready_at
from airside.messages import events
from airside.messages.common import Time
from airside.messages.nouns import FlightDoc, TaskDoc
from airside.simulation.stories import Notice, PastDay, Story, minute_of_day

NEIGHBOURS = 20  # past flights among which one is chosen, at least
NEAR_MINUTES = 45  # all that are this near count as well
HOURLY = 0.08  # the share of a flight's luck that is its hour's
LASTING = 0.7  # the correlation of one hour's luck with the next one's
TURNAROUND = 0.6  # and of a departure's own luck with its inbound's
LEAST_GROUND = 25  # minutes, where a departure has no `min_ground`
_DAY = 24 * 60


class Drawer:
    def __init__(self, timetable: Timetable, past: Sequence[PastDay], seed: int) -> None:
        self.timetable, self.past, self.seed = timetable, past, seed
        self._near: dict[tuple[int, str], list[Story]] = {}

    def events(self, number: int) -> list[events.Event]:
        """They depend on the seed, the number and the ids alone, so two rosters get the same."""
        return _Draw(self, number).in_order()

    def near(self, day: int, flight: Flight) -> list[Story]:
        """The stories that a flight may take, from the best to the worst."""
        if (day, flight.id) not in self._near:
            minute = minute_of_day(flight.scheduled, self.timetable.timezone)

            def distance(story: Story) -> int:
                return abs((story.minute - minute + _DAY // 2) % _DAY - _DAY // 2)

            stories = [story for story in self.past[day].stories if not story.has("added")]
            alike = [story for story in stories if story.direction == flight.direction] or stories
            alike.sort(key=distance)
            count = max(NEIGHBOURS, sum(distance(story) <= NEAR_MINUTES for story in alike))
            ranked = sorted(alike[:count], key=lambda story: (story.has("cancelled"), story.delay))
            self._near[day, flight.id] = ranked or [Story(minute, flight.direction)]
        return self._near[day, flight.id]


class _Draw:
    def __init__(self, drawer: Drawer, number: int) -> None:
        self.drawer, self.day, self.number = drawer, drawer.timetable, number
        random = self._random("day")
        self.index = random.randrange(len(drawer.past))
        self.past, self.weather = drawer.past[self.index], random.gauss()
        self.hours = [random.gauss()]
        for _ in range(47):
            self.hours.append(_blend(self.hours[-1], random.gauss(), LASTING))
        self.flights = sorted(self.day.flights.values(), key=lambda flight: flight.id)
        self.flights = [f for f in self.flights if not (f.cancelled or f.departed)]
        self.first = min((flight.scheduled for flight in self.flights), default=0)
        self.gates = sorted({flight.location for flight in self.flights})
        self.count = 0

    def in_order(self) -> list[events.Event]:
        found = [e for f in self.flights for e in self._events_of(f, self._after_inbound(f))]
        found += [*self._extra_flights(), *self._absences()]
        return sorted(found, key=lambda event: event.at.minute)

    def _story(self, flight: Flight) -> Story:
        own = self._random("flight", flight.id).gauss()
        if inbound := inbound_of(self.day, flight):
            own = _blend(self._random("flight", inbound.id).gauss(), own, TURNAROUND)
        hour = self.hours[(flight.scheduled - self.first) // 60 % len(self.hours)]
        luck = math.sqrt(self.past.weather) * self.weather + math.sqrt(HOURLY) * hour
        luck += math.sqrt(1 - self.past.weather - HOURLY) * own
        stories = self.drawer.near(self.index, flight)
        return stories[min(int(NormalDist().cdf(luck) * len(stories)), len(stories) - 1)]

    def _after_inbound(self, flight: Flight) -> Sequence[Notice]:
        """No aircraft leaves before it has come in and been turned round."""
        story, inbound = self._story(flight), inbound_of(self.day, flight)
        if not inbound or story.has("cancelled") or (came := self._story(inbound)).has("cancelled"):
            return story.notices
        turned = flight._replace(min_ground=flight.min_ground or LEAST_GROUND)
        ready = ready_at(turned, inbound.scheduled, inbound.scheduled + came.delay) or 0
        if (delay := ready - flight.scheduled) <= max(story.delay, 0):
            return story.notices
        known = min(inbound.scheduled + came.delay - flight.scheduled, -10)
        earlier = (n for n in story.notices if n.at < known and n.kind != "departed")
        return [*earlier, Notice(known, "retimed", delay), Notice(delay, "departed", delay)]

    def _events_of(self, flight: Flight, notices: Sequence[Notice]) -> Iterator[events.Event]:
        random, zones = self._random("gate", flight.id), self.day.walks.zones
        for at, kind, delay in notices:
            head = self._head(flight.scheduled + at)
            head["flight"] = flight.id
            if kind in ("retimed", "departed"):
                time = Time.at(flight.scheduled + delay, self.day.timezone)
                yield events.FlightRetimed(**head, time=time, departed=kind == "departed")
            elif kind == "cancelled":
                yield events.FlightCancelled(**head)
            elif kind != "added":
                others = [gate for gate in self.gates if gate != flight.location]
                zone, is_near = zones.get(flight.location), kind == "moved"
                gates = [gate for gate in others if (zones.get(gate) == zone) == is_near] or others
                if gates:
                    yield events.FlightMoved(**head, location=random.choice(gates))

    def _extra_flights(self) -> Iterator[events.Event]:
        """As often as in the past, each a copy of a flight at about the same time."""
        extras = [story for story in self.past.stories if story.has("added")]
        random, zone = self._random("extra"), self.day.timezone
        for number in range(len(self.flights) if extras else 0):
            if random.random() * (len(self.past.stories) - len(extras)) >= len(extras):
                continue
            story = random.choice(extras)
            near = sorted(
                self.flights, key=lambda f: abs(minute_of_day(f.scheduled, zone) - story.minute)
            )
            model, later = random.choice(near[:NEIGHBOURS]), random.randint(-15, 15)
            flight = Flight(f"extra-{number}", model.scheduled + later, model.location)
            flight = flight._replace(direction=model.direction, stand=model.stand)
            tasks = [
                delayed(work._replace(follows="estimate", starts_with=None), later)._replace(
                    id=f"{flight.id}/{n}", flight=flight.id, follows=work.follows, same_person=None
                )
                for n, work in enumerate(self.day.work_of(model.id))
            ]
            yield events.FlightAdded(
                **self._head(flight.scheduled + story.notices[0].at),
                flight=FlightDoc.of(flight, zone),
                tasks=[TaskDoc.of(task, zone, assigned=False) for task in tasks],
            )
            yield from self._events_of(flight, story.notices)

    def _absences(self) -> Iterator[events.Event]:
        for shift in self.day.shifts.values():
            random = self._random("shift", shift.id)
            if random.random() * max(self.past.shifts, 1) < len(self.past.absences):
                at = min(shift.start + random.choice(self.past.absences), shift.end - 1)
                yield events.ShiftAbsent(**self._head(at), shift=shift.id)

    def _head(self, minute: int) -> dict[str, Any]:
        self.count += 1
        at = Time.at(minute, self.day.timezone)
        return {"id": f"drawn-{self.count}", "at": at, **self.day.key._asdict()}

    def _random(self, *names: str) -> Random:
        return Random(repr((self.drawer.seed, self.number, names)))


def _blend(shared: float, own: float, correlation: float) -> float:
    return correlation * shared + math.sqrt(1 - correlation**2) * own
