"""The live path: a raw message in, events out. It changes nothing that it is given."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice
from zoneinfo import ZoneInfo

from airside.domain.clock import minute_of, moment_of
from airside.domain.errors import BadInput, TooLarge
from airside.domain.nouns import NEVER, Direction, Flight
from airside.domain.timetable import Timetable
from airside.feeds import limits
from airside.feeds.airports import airport_code
from airside.feeds.legs import Context, End, Leg, ReaderRemark, new_flight_id
from airside.feeds.live.aircraft import with_aircraft
from airside.feeds.live.day_view import DayView
from airside.feeds.live.matching import DAY, HOUR, find_flights
from airside.feeds.live.news import LegNews
from airside.feeds.live.updating import add_flight, update_flight
from airside.feeds.locations import unknown_gate
from airside.feeds.mapping import Vocabulary
from airside.feeds.recognise import read_legs
from airside.feeds.standards.rules import Standards
from airside.feeds.tables.sheets import Workbook
from airside.messages.feed import FeedMemory, FeedOutcome, FeedSkip, SkipCode

_NO_NEWS = ("unchanged", "repeat")


def compare_feed(
    data: bytes,
    station: str,
    timetables: Iterable[Timetable],
    memory: FeedMemory,
    received: int | None,
    standards: Standards | None = None,
    workbook: Workbook | None = None,
) -> FeedOutcome:
    """The events that bring the station's live timetables into line with a message.

    `received` is the minute in which the message came, if a live clock is in use. Apply the
    events, and update `memory` with `remembered`, before the next message is compared.
    """
    comparison = Comparison(station, timetables, memory, received, standards)
    try:
        legs = read_legs(data, comparison.context, comparison.note, workbook)
        found = list(islice(legs, limits.LEGS_PER_MESSAGE + 1))
        if len(found) > limits.LEGS_PER_MESSAGE:
            raise TooLarge(f"it has more than {limits.LEGS_PER_MESSAGE:,} flight legs")
    except BadInput as error:
        return FeedOutcome([], [FeedSkip("unreadable", str(error))], FeedMemory())
    for leg in found:
        comparison.take(comparison.context.with_own_codes(leg))
    if not found and not comparison.outcome.skips:
        comparison.outcome.skips.append(FeedSkip("not_flight_news", "it has no leg of a live day"))
    return comparison.outcome


class Comparison:
    """Takes legs one after another. The timetables must stay as they are meanwhile."""

    def __init__(
        self,
        station: str,
        timetables: Iterable[Timetable],
        memory: FeedMemory,
        received: int | None,
        standards: Standards | None,
    ) -> None:
        self.outcome = FeedOutcome([], [], FeedMemory())
        self._station, self._standards = airport_code(station), standards
        ours = sorted((t for t in timetables if t.key.station == station), key=lambda t: t.key)
        self._days = [DayView(timetable, memory, self.outcome.remembered) for timetable in ours]
        # A clock that is months from every live day belongs to a replay of the past.
        if received is not None and self._days:
            near = (d.span[0] - 14 * DAY < received < d.span[1] + 2 * DAY for d in self._days)
            received = received if any(near) else None
        self._received = received
        latest = max((day.now for day in self._days), default=NEVER)
        first = min((day.span[0] for day in self._days), default=366 * 30 * DAY)
        self._near = received or (first + 6 * HOUR if latest == NEVER else latest)

    @cached_property
    def context(self) -> Context:
        zone = self._days[0].timetable.timezone if self._days else "UTC"
        reference = moment_of(self._near, zone)
        times = [time for day in self._days for time in day.span] or [self._near]
        first, last = (moment_of(time, zone).date() for time in (min(times), max(times)))
        vocabulary = self._standards.vocabulary if self._standards else Vocabulary()
        return Context(
            self._station, ZoneInfo(zone), reference, (first, last), vocabulary=vocabulary
        )

    def note(self, remark: ReaderRemark) -> None:
        if remark.code != "warning":
            self.outcome.skips.append(FeedSkip(remark.code, str(remark)))

    def take(self, leg: Leg) -> None:
        if leg.sent and minute_of(leg.sent) > self._latest_believable():
            leg = replace(leg, sent=None)  # a wrong clock must not outrank all later news
        directions = leg.directions_at(self._station)
        if leg.is_bound_anywhere and not directions and self._found(leg, "arrival"):
            directions = ["arrival"]
        news = [*self._rerouted(leg)]
        news += (item for direction in directions for item in self._news(leg, direction))
        events = [event for item in news for event in item.events]
        skips = {skip.code: skip for item in news for skip in item.skips}
        if events or skips.keys() - _NO_NEWS:
            skips = {code: skip for code, skip in skips.items() if code not in _NO_NEWS}
        if not news:
            code, reason = self._why_none(leg, directions)
            skips[code] = FeedSkip(code, f"{leg.flight} {reason}", leg.flight)
        elif not events and not skips:
            skips["unchanged"] = FeedSkip("unchanged", f"{leg.flight} is unchanged", leg.flight)
        self.outcome.events += events
        self.outcome.skips += skips.values()

    def _latest_believable(self) -> int:
        if self._received is not None:
            return self._received + 15 * HOUR  # some senders stamp in local time
        return max((day.span[1] for day in self._days), default=self._near) + DAY

    def _found(self, leg: Leg, direction: Direction) -> list[tuple[DayView, Flight]]:
        near = minute_of(leg.sent) if leg.sent else self._near
        return find_flights(leg, direction, self._days, near)

    def _rerouted(self, leg: Leg) -> Iterator[LegNews]:
        """Cancel the flights that a new routing no longer has."""
        gone = replace(leg, departure=End(), arrival=End(), cancelled=True)
        kept: dict[Direction, tuple[str, ...]] = {
            "departure": leg.route[:-1],
            "arrival": leg.route[1:],
        }
        for direction, stops in kept.items():
            for day, flight in (
                self._found(gone, direction) if leg.route and self._station not in stops else ()
            ):
                # An RRT may give only the legs that change, from where an earlier one ends.
                earlier = self._station if direction == "arrival" else flight.destination
                if "RRT" not in leg.status or earlier != leg.route[0]:
                    news = LegNews(gone, day, flight, self._received)
                    update_flight(news, self._standards)
                    yield news

    def _news(self, leg: Leg, direction: Direction) -> Iterator[LegNews]:
        found = self._found(leg, direction)
        if leg.why_no_flight and found and leg.source == "asm":
            leg = replace(leg, cancelled=True)  # replaced by a bus, or by another airline's flight
        elif leg.why_no_flight and (leg.source == "ssim" or not found):
            return
        for day, flight in found:
            news = LegNews(leg, day, flight, self._received)
            update_flight(news, self._standards)
            yield news
        if self._standards is None:
            return
        holders = {day.timetable.key.team for day, _ in found}
        for day in self._days_to_add_to(leg, direction):
            team, flight = day.timetable.key.team, _new_flight(leg, direction, day)
            flight = with_aircraft(flight, leg)
            rows = self._standards.rows_for(
                flight, team, day.timetable.timezone, day.turnaround(flight)
            )
            # One team's flight is not another's, unless a standard names that team.
            if not found or (team not in holders and any(row.team for row in rows)):
                news = LegNews(leg, day, flight, self._received)
                add_flight(news, self._standards)
                yield news

    def _days_to_add_to(self, leg: Leg, direction: Direction) -> list[DayView]:
        """For each team, the day whose people would do the work."""
        scheduled = _scheduled(leg, direction)
        if scheduled is None:
            return []
        best: dict[str, tuple[tuple[bool, bool], DayView]] = {}
        for day in self._days:
            key, zone = day.timetable.key, day.timetable.timezone
            dated = str(moment_of(scheduled, zone).date()) == key.date
            staffed = day.span[0] <= scheduled <= day.span[1] and day.on_duty(scheduled)
            # Tomorrow's flights are left to tomorrow's day while there is time to publish it.
            soon = scheduled - (minute_of(leg.sent) if leg.sent else self._near) < 6 * HOUR
            flights = day.timetable.flights.values()
            if dated or (staffed and (soon or any(f.scheduled >= scheduled for f in flights))):
                rank = (staffed, dated)
                if key.team not in best or rank > best[key.team][0]:
                    best[key.team] = rank, day
        return [day for _, day in best.values()]

    def _why_none(self, leg: Leg, directions: list[Direction]) -> tuple[SkipCode, str]:
        if not directions and leg.diverted_to == self._station:
            return "diverted", "is diverted to here; it is added once the feed schedules it"
        if not directions:
            return "other_station", f"neither leaves nor reaches {self._station}"
        if leg.why_no_flight:
            return "not_flight_news", leg.why_no_flight
        if not self._days:
            return "no_day", f"is for {self._station}, which has no live day"
        if _scheduled(leg, directions[0]) is None:
            dated = f" of {leg.day}" if leg.day else ""
            return "unknown_flight", f"is not among the live {directions[0]}s{dated}"
        if self._standards is None and self._days_to_add_to(leg, directions[0]):
            return "unknown_flight", "is unknown; with service standards it would be added"
        return "no_day", "belongs to no live day"


def _scheduled(leg: Leg, direction: Direction) -> int | None:
    """A movement message is no ground for adding a flight: it has no schedule."""
    block = leg.end(direction).block
    moment = block.scheduled or (None if leg.source == "movement" else block.best)
    return None if moment is None else minute_of(moment)


def _new_flight(leg: Leg, direction: Direction, day: DayView) -> Flight:
    flight_id = new_flight_id(leg.flight, direction, lambda name: day.flight(name) is not None)
    scheduled, other = _scheduled(leg, direction) or 0, leg.other_end(direction).airport
    flight = Flight(flight_id, scheduled, unknown_gate(flight_id), direction, other)
    service, terminal = (
        it and it[: limits.CODE_LENGTH] for it in (leg.service, leg.end(direction).terminal)
    )
    return flight._replace(service=service, terminal=terminal)
