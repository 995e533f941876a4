"""Turns the legs of the schedules into the station's arrivals and departures, each once."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from airside.domain.clock import clock_text, minute_of
from airside.domain.nouns import Direction, Flight
from airside.feeds.account import Account, Position, TableAccount
from airside.feeds.codes import tail
from airside.feeds.legs import End, Leg, airline_of, number_in
from airside.feeds.standards.ground import inbounds_by_registration

_RELISTED = 3 * 60  # one number to one airport is not flown twice within this
_LONGEST_STAY = 24 * 60


@dataclass(eq=False)
class Movement:
    leg: Leg
    direction: Direction
    scheduled: int
    wanted: bool = True  # it is on one of the days that are built
    inbound: Movement | None = None
    onward: Movement | None = None

    @property
    def end(self) -> End:
        return self.leg.end(self.direction)

    @property
    def other(self) -> str | None:
        return self.leg.other_end(self.direction).airport

    @property
    def number(self) -> str:
        return number_in(self.leg.flight)

    @property
    def registration(self) -> str | None:
        return tail(self.leg.registration or "") or None


class Movements:
    """Each leg's row is marked in the account, unless the leg goes on to be a flight."""

    def __init__(self, station: str, zone: str, as_of: datetime | None, account: Account) -> None:
        self._station, self._zone, self._as_of, self._account = station, zone, as_of, account
        self._files: dict[str, TableAccount] = {}

    def of(self, legs: Iterable[Leg], is_wanted: Callable[[int], bool]) -> list[Movement]:
        """Those whose time `is_wanted`, in order. The others may still be an inbound or onward."""
        listings: dict[tuple[str, Direction], list[Movement]] = defaultdict(list)
        for leg in legs:
            for movement in self._at_station(leg):
                movement.wanted = is_wanted(movement.scheduled)
                listings[movement.number, movement.direction].append(movement)
        found = [it for same in listings.values() for it in self._latest(same)]
        found = self._without_code_shares([it for it in found if self._flies(it)])
        found.sort(key=lambda it: (it.scheduled, it.leg.flight, it.direction))
        _link(found)
        for movement in found:
            if not movement.wanted:
                self._leave_out(movement.leg, "does not fly on the days asked for", False)
        return [movement for movement in found if movement.wanted]

    def _warn(self, movement: Movement, cause: str) -> None:
        if movement.wanted:
            self._account.warn(movement.leg.place, cause)

    def _at_station(self, leg: Leg) -> list[Movement]:
        if leg.source != "list":
            self._list_part(leg.place, leg.source)
        directions = leg.directions_at(self._station)
        times = {d: leg.end(d).block.scheduled or leg.end(d).block.best for d in directions}
        if not directions:
            self._leave_out(
                leg, f"neither leaves nor reaches {self._station}", leg.source == "list"
            )
        elif self._as_of and leg.sent and leg.sent > self._as_of:
            self._leave_out(leg, "was seen after --as-of", False)
        elif not any(times.values()):
            self._leave_out(
                leg, "is cancelled" if leg.cancelled else f"has no time at {self._station}"
            )
        else:
            return [Movement(leg, d, minute_of(time)) for d, time in times.items() if time]
        return []

    def _list_part(self, place: Position, source: str) -> None:
        if place.file not in self._files:
            self._files[place.file] = TableAccount(
                Position(place.file), f"flights in {source.upper()}"
            )
            self._account.tables.append(self._files[place.file])
        if (rows := self._files[place.file].rows)[-1:] != [place]:
            rows.append(place)

    def _latest(self, same: list[Movement]) -> list[Movement]:
        """Of the listings of one number, the last word on each flight."""
        if all(it.leg.sent for it in same):
            same.sort(key=lambda it: it.leg.sent or datetime.min)
        kept: dict[int, Movement] = {}
        for new in same:
            near = range(new.scheduled - _RELISTED, new.scheduled + _RELISTED)
            rivals = [] if new.leg.source == "ssim" else [kept[t] for t in kept.keys() & near]
            rivals = [old for old in rivals if _is_relisting(old, new)]
            old = kept.get(new.scheduled) or next(iter(rivals), None)
            if old and old.scheduled != new.scheduled and new.leg.cancelled and not new.leg.sent:
                old = None  # the cancelled one is the old time, wherever it is listed
            if old:
                self._supersede(kept.pop(old.scheduled), new)
            kept[new.scheduled] = new
        self._question_twice_daily(sorted(kept.values(), key=lambda it: it.scheduled))
        return list(kept.values())

    def _supersede(self, old: Movement, new: Movement) -> None:
        later = (
            new.leg.place._replace(file="")
            if old.leg.place.file == new.leg.place.file
            else new.leg.place
        )
        self._account.mark(old.leg.place, "merged", f"{later} has later news of {new.leg.flight}")
        if new.leg.source == "list" and not (new.leg.sent and new.leg.sent != old.leg.sent):
            times = {clock_text(it.scheduled, self._zone): None for it in (old, new)}
            cause = f"{new.leg.flight} is listed twice, at {' and '.join(times)}; this row counts"
            self._warn(new, cause)

    def _question_twice_daily(self, same: list[Movement]) -> None:
        for one, other in pairwise(same):
            flown = other.leg.source == "list" and not (one.leg.cancelled or other.leg.cancelled)
            if flown and other.scheduled - one.scheduled < 18 * 60:
                times = " and ".join(clock_text(it.scheduled, self._zone) for it in (one, other))
                cause = f"{other.leg.flight} is listed at {times}, and is staffed twice"
                self._warn(other, cause)

    def _flies(self, movement: Movement) -> bool:
        leg = movement.leg
        if reason := "is cancelled" if leg.cancelled else leg.why_no_flight:
            self._leave_out(
                leg, reason, movement.wanted and (leg.cancelled or leg.source == "list")
            )
        elif leg.diverted and movement.direction == "arrival":
            self._warn(movement, f"{leg.flight} is diverted, but is planned as scheduled")
        return reason is None

    def _without_code_shares(self, movements: list[Movement]) -> list[Movement]:
        """One aircraft may be listed under several numbers. The shortest is taken to fly it."""
        together: dict[tuple[int, Direction], list[Movement]] = defaultdict(list)
        for movement in sorted(movements, key=lambda it: len(it.number)):
            kept = together[movement.scheduled, movement.direction]
            leg = movement.leg
            if flown := next((it for it in kept if _is_one_aircraft(it, movement)), None):
                cause = f"{leg.flight} is taken for a code share of {flown.leg.flight}"
                self._account.mark(leg.place, "merged", cause)
                self._warn(movement, f"{cause}, with which it shares its time and place")
                continue
            for twin in (it for it in kept if _may_be_one_aircraft(it, movement)):
                cause = f"{leg.flight} may be the same flight as {twin.leg.flight}; both get staff"
                self._warn(movement, f"{cause}; for a code share, fill in `operated as`")
            kept.append(movement)
        return [movement for kept in together.values() for movement in kept]

    def _leave_out(self, leg: Leg, reason: str, warn: bool = True) -> None:
        self._account.mark(leg.place, "left out", f"{leg.flight} {reason}")
        if warn:
            self._account.warn(leg.place, f"{leg.flight} {reason}, and is left out")


def _is_relisting(old: Movement, new: Movement) -> bool:
    """A list that gives neither row an airport may be of a shuttle, unless they are very near."""
    return old.other == new.other and (bool(new.other) or abs(old.scheduled - new.scheduled) <= 60)


def _is_one_aircraft(one: Movement, other: Movement) -> bool:
    if one.other and other.other and one.other != other.other:
        return False
    if one.registration and other.registration:
        return one.registration == other.registration
    places = [
        (a, b)
        for a, b in ((one.end.gate, other.end.gate), (one.end.stand, other.end.stand))
        if a and b
    ]
    return bool(places) and all(a == b for a, b in places) and _differ_in_airline(one, other)


def _may_be_one_aircraft(one: Movement, other: Movement) -> bool:
    told = [(it.registration, it.end.gate, it.end.stand) for it in (one, other)]
    pairs = [(a, b) for a, b in zip(*told, strict=True) if a and b]
    if other.leg.source != "list" or one.other != other.other or any(a != b for a, b in pairs):
        return False
    return bool(pairs) or _differ_in_airline(one, other)


def _differ_in_airline(one: Movement, other: Movement) -> bool:
    """Two airlines' flights to or from one airport."""
    routed = one.other is not None and one.other == other.other
    return routed and airline_of(one.number) != airline_of(other.number)


def _link(movements: list[Movement]) -> None:
    """Registrations say which aircraft it is. Where they are silent, a named link counts."""
    flights = (
        Flight(str(n), it.scheduled, "", it.direction, registration=it.registration)
        for n, it in enumerate(movements)
    )
    for departure, arrival in inbounds_by_registration(flights).items():
        _join(movements[int(arrival.id)], movements[int(departure)])
    landed: dict[str, Movement] = {}  # by its own number
    expected: dict[str, Movement] = {}  # by the number that it leaves under
    for it in movements:
        if it.direction == "arrival":
            landed[it.number] = expected[number_in(it.leg.onward or it.number)] = it
        elif it.inbound is None:
            named = landed.get(number_in(it.leg.inbound)) if it.leg.inbound else None
            found = named or expected.get(it.number)
            # One number in and out is a through flight in SSIM, which names no onward leg for it.
            stated = named or (found and (found.leg.onward or found.leg.source == "ssim"))
            tails = {found and found.registration, it.registration} - {None}
            if found and stated and not found.onward and len(tails) < 2:
                _join(found, it)


def _join(arrival: Movement, departure: Movement) -> None:
    if 0 < departure.scheduled - arrival.scheduled < _LONGEST_STAY:
        arrival.onward, departure.inbound = departure, arrival
