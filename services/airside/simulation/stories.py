"""What happened to flights and people on past days, in a form that fits any other day."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from random import Random
from typing import Literal, NamedTuple

from airside.domain.clock import moment_of
from airside.domain.nouns import Direction, Flight
from airside.domain.timetable import Timetable
from airside.messages import events
from airside.messages.changes import ChangeSet, apply_change_set

NoticeKind = Literal["retimed", "departed", "moved", "moved far", "cancelled", "added"]
ANNOUNCED = 15  # a departure that is less late than this just leaves late


class Notice(NamedTuple):
    """One piece of news. Both numbers are minutes after the flight's scheduled time."""

    at: int
    kind: NoticeKind
    delay: int = 0


class Story(NamedTuple):
    minute: int  # of the local day, by the schedule
    direction: Direction
    notices: tuple[Notice, ...] = ()

    def has(self, kind: NoticeKind) -> bool:
        return any(notice.kind == kind for notice in self.notices)

    @property
    def delay(self) -> int:
        timed = (n.delay for n in reversed(self.notices) if n.kind in ("retimed", "departed"))
        return next(timed, 0)


class PastDay(NamedTuple):
    stories: list[Story]  # one for each flight, also those to which nothing happened
    absences: list[int]  # when each became known, in minutes after its shift's start
    shifts: int
    weather: float = 0.02  # the share of a flight's luck that the whole day has in common


def minute_of_day(minute: int, zone: str) -> int:
    local = moment_of(minute, zone)
    return local.hour * 60 + local.minute


def told(delay: int, direction: Direction, random: Random) -> tuple[Notice, ...]:
    """The news that leads up to a delay, where only its size is known."""
    if not delay:
        return ()
    news = []
    if direction == "arrival":
        guess = delay + round(random.gauss(0, 6))
        news.append(Notice(min(guess, delay, 0) - random.randint(20, 90), "retimed", guess))
    elif delay >= ANNOUNCED:
        guess = delay if delay < 40 else round(delay * random.uniform(0.4, 0.9))
        news.append(Notice(-random.randint(10, 70), "retimed", guess))
        if guess < delay:
            news.append(Notice(max(guess - random.randint(5, 30), -5), "retimed", delay))
    return (*news, Notice(delay, "departed", delay))


def cancelled(random: Random) -> tuple[Notice, ...]:
    return (Notice(-random.randint(30, 240), "cancelled"),)


class _Diary:
    def __init__(self, day: Timetable) -> None:
        self.day, self.flights = day, dict(day.flights)
        self.notices: dict[str, list[Notice]] = defaultdict(list)
        self.absences: list[int] = []

    def note(self, key: str, at: int, kind: NoticeKind, time: int | None = None) -> None:
        if flight := self.flights.get(key):
            delay = 0 if time is None else time - flight.scheduled
            self.notices[key].append(Notice(at - flight.scheduled, kind, delay))

    def note_move(self, key: str, at: int, location: str) -> None:
        zones, flight = self.day.walks.zones, self.flights.get(key)
        is_near = flight and zones.get(flight.location) == zones.get(location)
        self.note(key, at, "moved" if is_near else "moved far")

    def note_added(self, flight: Flight, at: int) -> None:
        if flight.id not in self.flights:
            self.flights[flight.id] = flight
            self.note(flight.id, at, "added")

    def note_absence(self, key: str, at: int) -> None:
        if shift := self.day.shifts.get(key):
            self.absences.append(at - shift.start)

    def past_day(self) -> PastDay:
        zone = self.day.timezone
        stories = [
            Story(minute_of_day(f.scheduled, zone), f.direction, tuple(self.notices[f.id]))
            for f in self.flights.values()
        ]
        return PastDay(stories, self.absences, len(self.day.shifts))


def from_events(day: Timetable, news: Iterable[events.Event], earlier: int = 0) -> PastDay:
    """The events happened `earlier` minutes before `day`, to flights that had its times."""
    diary = _Diary(day)
    for event in news:
        at = event.at.minute + earlier
        if isinstance(event, events.FlightEvent) and event.scheduled:
            flight = diary.flights.get(event.flight) or Flight(event.flight, 0, "")
            diary.flights[flight.id] = flight._replace(scheduled=event.scheduled.minute + earlier)
        match event:
            case events.FlightRetimed():
                kind: NoticeKind = "departed" if event.departed else "retimed"
                diary.note(event.flight, at, kind, event.time.minute + earlier)
            case events.FlightMoved():
                diary.note_move(event.flight, at, event.location or event.stand or "")
            case events.FlightCancelled() | events.FlightDiverted():
                diary.note(event.flight, at, "cancelled")
            case events.FlightAdded():
                flight = event.flight.flight()
                diary.note_added(flight._replace(scheduled=flight.scheduled + earlier), at)
            case events.ShiftAbsent():
                diary.note_absence(event.shift, at)
    return diary.past_day()


def from_changes(base: Timetable, changes: Iterable[ChangeSet]) -> PastDay:
    diary, day = _Diary(base), base.copy()
    for change in changes:
        if change.timetable is None and change.version != day.version + 1:
            break
        at = change.now.minute
        for flight in (doc.flight() for doc in change.flights):
            if (old := day.flights.get(flight.id)) is None:
                diary.note_added(flight, at)
            elif flight.cancelled and not old.cancelled:
                diary.note(flight.id, at, "cancelled")
            elif flight.location != old.location:
                diary.note_move(flight.id, at, flight.location)
            elif flight.own_time is None and (flight.time != old.time or flight.departed):
                diary.note(flight.id, at, "departed" if flight.departed else "retimed", flight.time)
        if change.type == "shift_absent":
            gone = [*change.removed_shifts, *(doc.id for doc in change.shifts if doc.absent)]
            for key in gone[:1]:
                diary.note_absence(key, at)
        day = apply_change_set(day, change)
    return diary.past_day()
