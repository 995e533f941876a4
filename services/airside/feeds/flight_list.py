"""Reads a list of flights from a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import partial

from airside.domain.errors import BadInput
from airside.domain.nouns import Direction
from airside.feeds import limits
from airside.feeds.account import Position
from airside.feeds.airports import airport_code, route_in
from airside.feeds.calendar import DAY
from airside.feeds.codes import tail
from airside.feeds.flight_columns import (
    ALL_TIMES,
    FLIGHTS,
    KINDS,
    MIDNIGHT,
    TIMES,
    read_direction,
    settle_columns,
)
from airside.feeds.legs import Context, End, Leg, airline_of, flight_number, number_in, seats_in
from airside.feeds.tables import values
from airside.feeds.tables.table import FileTable, Opened, TableRow, find_tables
from airside.feeds.tables.times import TimeReader, When
from airside.feeds.tables.weekdays import WEEK, weekday, weekdays
from airside.feeds.tables.words import FlightState, flight_state
from airside.feeds.tables.zones import zone_in_heading
from airside.feeds.text import plain, quoted

_HOUR = timedelta(hours=1)
_SCHEDULES = ("scheduled", "std", "sta")
_TIMED_STATUS = re.compile(
    r"(?i)(delayed|estimated|expected|est|new time|retimed|departed|arrived|landed)[.:]?"
    r"(?: (?:to|until|at|dep|departure))? ((?:[01][0-9]|2[0-3]):[0-5][0-9]|\d\d?:\d\d ?[ap]m)"
)
_NOT_YET = ("tba", "tbd", "tbc", "")
_SERVICES = {
    "J": "passenger|pax|scheduled",
    "C": "charter",
    "F": "cargo|freight|freighter",
    "P": "positioning|ferry",
    "U": "bus|train|surface",
    "V": "truck",
}
_Part = tuple[str, Direction, str | None, str | None]  # a flight's column, and its airports


def read_flight_list(file: Opened) -> Iterator[Leg]:
    tables = find_tables(file, FLIGHTS)
    if not any(table.rows for table in tables) and not file.account.count:
        raise BadInput("there is no flight below the header")
    seen: dict[str, Position] = {}
    for table in tables:
        settle_columns(table)
        reader = _ListReader(table, file.context)
        for row in table.rows:
            for leg in _RowReader(row, reader).legs():
                if (first := seen.setdefault(repr(leg), leg.place)) == leg.place:
                    yield leg
                else:
                    row.settle("merged", f"it is the same as row {first.row}")


class _ListReader:
    """What the whole of one table tells about each of its rows."""

    def __init__(self, table: FileTable, context: Context) -> None:
        self.context = context
        dated = ("date", "first date", "last date", "seen at", *ALL_TIMES)
        self.times = TimeReader(table.values(*dated), context)
        self.unused = table.unused()
        self.status, self.remarks = table.all_of("status"), table.all_of("remarks")
        # With flights that do not touch the station, a bare time is that of the departure.
        routes = [
            stops for stops in (_stops(row, context.station) for row in table.rows) if all(stops)
        ]
        self.network = any(context.station not in stops for stops in routes)
        self.zeros = {c for c in ALL_TIMES if c not in _SCHEDULES and self._has_zeros(table, c)}

    def _has_zeros(self, table: FileTable, column: str) -> bool:
        """Whether midnight stands for "no time yet": it does where it is far from the schedule."""
        planned = next((own[0] for own in TIMES.values() if column in own), "scheduled")
        before: list[tuple[int, TableRow]] = []  # the minutes from the schedule to that midnight
        for row in (row for row in table.rows if MIDNIGHT.fullmatch(row[column])):
            with suppress(BadInput):
                clock = self.times.time(row[planned] or row["scheduled"]).clock
                if clock and 60 < clock.minutes % 1440 < 23 * 60:
                    before.append((-clock.minutes % 1440, row))
        if not before:
            return False
        minutes, row = before[0]
        if zeros := len(before) > 1 or minutes > 4 * 60:
            cause = f"{quoted(row[column])} is taken for no time; write midnight as 24:00"
            table.account.warn(table.at(column), cause)
        else:
            row.question(column, f"{quoted(row[column])} is taken for midnight, not for no time")
        return zeros


def _stops(row: TableRow, station: str | None) -> tuple[str | None, ...]:
    """The row's airports, first to last, wherever it gives them."""
    for column in ("route", "airport", "to", "from"):
        stops = route_in(row[column]) if len(row[column]) > 5 else ()
        # Under `to`, DXB-SYD is where the flight goes from here, not the whole of its route.
        whole = column == "route" or station in stops or (column == "airport" and not station)
        if stops and whole and not (row["from"] and row["to"]):
            return stops
    return tuple(airport_code(row[column]) if row[column] else None for column in ("from", "to"))


class _RowReader:
    def __init__(self, row: TableRow, reader: _ListReader) -> None:
        self.row, self.list, self.times, self.context = row, reader, reader.times, reader.context
        self.states = self._states()

    def legs(self) -> Iterator[Leg]:
        """A row is one leg, or the two of a turnaround; and with a period, those on many days."""
        row, station = self.row, self.context.station
        parts, wanted = self._parts(), False
        for day in self._days():
            legs: list[Leg] = []
            for column, direction, start, finish in parts:
                arrived = legs[0].arrival.block.scheduled if legs else None
                alone = len(parts) == 1 and column == "flight"
                legs.append(
                    self._leg(column, direction, End(start), End(finish), day, arrived, alone)
                )
                if row.faulty:
                    return
            if len(legs) == 2:
                legs[0].onward, legs[1].inbound = legs[1].flight, legs[0].flight
            for leg, (_, direction, _, _) in zip(legs, parts, strict=True):
                ends = [leg.end(d) for d in leg.directions_at(station)] if station else []
                if any(self._is_wanted(end, day) for end in ends or [leg.end(direction)]):
                    wanted = True
                    yield leg
        if not wanted:
            row.settle("left out", "it does not fly on the days asked for")

    def _is_wanted(self, end: End, day: date | None) -> bool:
        moment = end.block.scheduled or end.block.best
        if moment is None:
            return day is not None and self.context.wants(datetime(day.year, day.month, day.day))
        # An offset in the file is better evidence of the local day than a guess from the code.
        zone = self.context.zone if moment.utcoffset() else self.context.zone_at(end.airport)
        return self.context.wants(moment.astimezone(zone) if zone else moment)

    def _parts(self) -> list[_Part]:
        row, station = self.row, self.context.station
        for column in ("from", "to", "airport", "route"):
            row.get(column, str)  # for a spreadsheet's errors
        stops = _stops(row, station)
        before, after = stops[0], stops[-1]
        if through := station in stops[1:-1]:
            at = stops.index(station, 1)
            before, after = stops[at - 1], stops[at + 1]
        elif len(stops) > 2:
            before, after = stops[:2] if before == station else stops[-2:]
        parts: list[_Part] = []
        if row["inbound"] or (through and row["flight"] and row["sta"]):
            parts.append(("inbound" if row["inbound"] else "flight", "arrival", before, station))
        if row["outbound"] or (through and row["flight"] and row["std"]):
            parts.append(("outbound" if row["outbound"] else "flight", "departure", station, after))
        if through and not parts:
            arrives = (row.get("direction", read_direction) or row.side) == "arrival"
            before, after = (before, station) if arrives else (station, after)
        return parts or [("flight", *self._route(before, after))]

    def _route(
        self, origin: str | None, destination: str | None
    ) -> tuple[Direction, str | None, str | None]:
        row, station = self.row, self.context.station
        direction = stated = row.get("direction", read_direction)
        other = row.get("airport", airport_code) or row.get("route", airport_code)
        if direction is None:
            leaves, lands = (any(row[c] for c in TIMES[d]) for d in TIMES)
            if station is not None and station in (origin, destination):
                inbound = origin != station and (lands or not self.list.network)
            elif leaves != lands:
                inbound = lands
            elif row.side and not (origin and destination):
                inbound = row.side == "arrival"
            else:
                if other and re.search(r"/|other", row.place("airport").heading.lower()):
                    cause = "nothing says which rows arrive, so all are taken for departures"
                    row.table.account.warn(row.table.at("airport"), f"{cause}; add `direction`")
                inbound = bool(station and origin and "to" not in row.table.columns)
                inbound |= bool(origin and not destination and "to" in row.table.columns)
                inbound &= not (origin and destination)
            direction = "arrival" if inbound else "departure"
        if direction == "arrival":
            if (stated or row.side) and not origin and destination != station:
                origin, destination = destination, None  # one column for the other airport
            return direction, origin or other, destination or station
        if stated and not destination and origin != station:
            origin, destination = None, origin
        return direction, origin or station, destination or other

    def _days(self) -> list[date | None]:
        row, wanted = self.row, self.context.days
        if row["date"] or not (row["first date"] or row["weekdays"] or row.table.extra):
            day = row.get("date", self.times.day)
            dated = any(self.times.has_day(row[column]) for column in ALL_TIMES if row[column])
            if "date" in row.table.columns or wanted is None or dated:
                return [day]
            if not self.context.daily and self.context.reference:
                return [self.context.reference.date()]
        first = row.get("first date", self.times.day) or (wanted and wanted[0])
        last = row.get("last date", self.times.day) or (wanted and wanted[1])
        flown = row.get("weekdays", weekdays) or WEEK
        if row.table.extra:
            ticked = (i for i in row.table.extra if row.get(i, _tick))
            flown = frozenset(weekday(row.table.header[i]) or 0 for i in ticked)
        if not first or not last:
            row.complain("weekdays", "the row has no first and last date; add them, or give --date")
            return []
        if row["first date"] and row["last date"] and last < first:
            row.complain("last date", "the period ends before it begins")
        if wanted:
            first, last = max(first, wanted[0] - DAY), min(last, wanted[1] + DAY)
        if (last - first).days > limits.SEASON_DAYS + 2:
            row.complain("last date", f"the period is longer than {limits.SEASON_DAYS} days")
            return []
        days = (first + DAY * step for step in range((last - first).days + 1))
        return [day for day in days if day.isoweekday() in flown]

    def _states(self) -> set[FlightState]:
        """What the row says of the flight in words, in whichever column."""
        row, reader = self.row, self.list
        states: set[FlightState] = set()
        worded = [c for c in ALL_TIMES if not re.search(r"\d", row[c])]
        columns: list[str | int] = [*reader.status, *reader.remarks, *worded]
        for column in columns:
            if text := row[column]:
                state = flight_state(text)
                if state is None:
                    row.table.account.unknown_word(row.place(column), text)
                elif state == "in doubt":
                    row.question(column, f"{quoted(text)} is not taken to call off {self._name}")
                elif state != "done" or column in reader.status:
                    states.add(state)
        for column in ("gate", "stand", "code share"):
            short = len(row[column]) <= 2 and row[column].isascii()  # like the gate DX
            state = None if short else flight_state(row[column])
            if state in ("cancelled", "code share"):
                states.add(state)
                row[column] = ""
        for index in reader.unused:
            if len(row[index]) > 3 and flight_state(row[index]) == "cancelled":
                cause = f"it says {quoted(row[index])}, but {self._name} is kept"
                row.question(index, f"{cause}; if this is its status, call the column `status`")
        if row.get("cancelled", _tick) or row.get("operates", values.flag) is False:
            states.add("cancelled")
        if plain(row["code share"]) in ("y", "yes", "true", "x", "1"):
            row.question("code share", "this may mark either side of a code share, so it is kept")
        return states

    @property
    def _name(self) -> str:
        return self.row["flight"] or self.row["outbound"] or self.row["inbound"]

    def _leg(
        self,
        column: str,
        direction: Direction,
        start: End,
        finish: End,
        day: date | None,
        after: datetime | None,
        alone: bool,
    ) -> Leg:
        row, states = self.row, self.states
        leg = Leg(row.get(column, self._number, needed=True) or "", "list", row.place())
        leg.departure, leg.arrival = start, finish
        leg.cancelled = False if "reinstated" in states else "cancelled" in states or None
        leg.diverted = "diverted" in states
        leg.status = ("GRT",) if "returned" in states else ()
        for side, own_columns in TIMES.items():
            if side == direction or alone:
                columns = [
                    own if row[own] or side != direction or not row[shared] else shared
                    for own, shared in zip(own_columns, KINDS, strict=True)
                ]
                self._read_times(leg.end(side), columns, day, after, side == direction)
                after = leg.end(side).block.scheduled or after
        own = leg.end(direction)
        if not (row.faulty or leg.cancelled or start.block.best or finish.block.best):
            known = [c for c in (TIMES[direction][0], *KINDS) if c in row.table.columns]
            row.complain(known[0] if known else None, "the scheduled time is missing")
        if alone and not (own.block.estimated or own.block.actual):
            self._read_time_in_status(own, direction)
        if "done" in states and alone and not own.block.actual and self._is_over(direction):
            own.block.actual = own.block.estimated
        if not own.block.best:
            leg.day, leg.day_is_local = day, True
        self._read_details(leg, direction, alone)
        return leg

    def _read_time_in_status(self, end: End, direction: Direction) -> None:
        """A board may give the new time only in words: `Delayed to 11:20`, or `Landed 12:40`."""
        planned = end.block.scheduled
        for index in (*self.list.status, *self.list.remarks):
            found = _TIMED_STATUS.fullmatch(self.row[index])
            landed = found and found[1].lower() == "landed"
            left = found and found[1].lower() == "departed"
            if found and planned and not (landed if direction == "departure" else left):
                zone = self._stated_zone(TIMES[direction][0]) or self.context.zone_at(end.airport)
                read = partial(self._moment, day=None, zone=zone, earliest=planned - 4 * _HOUR)
                with self.row.table.account.at(self.row.place(index)):
                    if landed:
                        end.runway.actual = read(found[2])
                    else:
                        end.block.estimated = read(found[2])

    def _is_over(self, direction: Direction) -> bool:
        """An arrival that has `departed` has only left its origin."""
        said = " ".join(self.row[index].lower() for index in self.list.status)
        return direction == "departure" or not re.search("depart|off|abgefl|parti|vertr|출발", said)

    def _read_details(self, leg: Leg, direction: Direction, alone: bool) -> None:
        row, own = self.row, leg.end(direction)
        own.gate, own.stand = row.get("gate", _place), row.get("stand", _place)
        own.terminal = row.get("terminal", _place)
        if alone or direction == "arrival":
            leg.arrival.gate = row.get("arrival gate", _place) or leg.arrival.gate
            leg.arrival.stand = row.get("arrival stand", _place) or leg.arrival.stand
        leg.seats, leg.aircraft = row.get("seats", _seats), row.get("aircraft", _place)
        leg.registration = row.get("registration", _registration)
        leg.service = row.get("service", service_type)
        leg.min_ground = row.get("min ground", values.length)
        if linked := flight_number(row["linked flight"]):
            setattr(leg, "inbound" if direction == "departure" else "onward", linked)
        remarks = " ".join(row[index] for index in (*self.list.status, *self.list.remarks))
        said = re.search(r"(?i)\b(?:operated|op|opb) ?(?:by|as)? (\w{2,3} ?\d{1,4})\b", remarks)
        flown = flight_number(row["operated as"]) or (flight_number(said[1]) if said else None)
        if flown and number_in(flown) != number_in(leg.flight):
            leg.operated_as = flown
        elif "code share" in self.states and not flown:
            leg.operated_as = ""
        if row["seen at"]:
            zone = row.table.zone("seen at") or self.context.zone_at(None)
            leg.sent = row.get("seen at", partial(self._moment, day=None, zone=zone, earliest=None))

    def _read_times(
        self, end: End, columns: list[str], day: date | None, after: datetime | None, own: bool
    ) -> None:
        row = self.row
        for kind, column in zip(KINDS, columns, strict=True):
            text, planned = row[column], end.block.scheduled
            worded = not re.search(r"\d|^#|noon|midnight", text.lower())
            if not text or (worded and (kind != "scheduled" or "cancelled" in self.states)):
                continue
            if column in self.list.zeros and MIDNIGHT.fullmatch(text):
                continue
            zone = self._stated_zone(column) or self.context.zone_at(end.airport)
            zone = zone or (self.context.zone_at(None) if own else None)
            if zone is None and not own and not re.search(r"[Z+]|:\d\d-\d", text):
                continue
            # A bare estimate lies from a little before the schedule to most of a day after it.
            earliest = planned - 4 * _HOUR if planned else after
            moment = row.get(column, partial(self._moment, day=day, zone=zone, earliest=earliest))
            setattr(end.block, kind, moment)
            if row.faulty and kind == "scheduled":
                return
            if moment and planned and not -3 * _HOUR < moment - planned < 10 * _HOUR:
                hours = round((moment - planned) / _HOUR)
                gap = f"{abs(hours)} hours {'late' if hours > 0 else 'early'}"
                row.question(column, f"{quoted(text)} makes {self._name} {gap}; is that right?")

    def _stated_zone(self, column: str) -> tzinfo | None:
        if text := self.row["time zone"]:
            stated = {"u": UTC, "l": "local"}.get(text.lower()) or zone_in_heading(text)
            if stated is None:
                self.row.table.account.unknown_word(self.row.place("time zone"), text)
            else:
                return stated if isinstance(stated, tzinfo) else None
        return self.row.table.zone(column)

    def _moment(
        self, text: str, day: date | None, zone: tzinfo | None, earliest: datetime | None
    ) -> datetime | None:
        when: When = self.times.time(text)
        zone = (when.clock and when.clock.zone) or zone
        if zone is None:
            raise BadInput(f"{quoted(text)} has no offset; give --station or --timezone")
        if earliest is not None and when.clock is not None and when.clock.minutes < 1440:
            return when.after(earliest, zone)
        if (day := when.day or day or (earliest and earliest.date())) is not None:
            return when.on(day, zone)
        if self.row.faulty and self.row["date"]:
            return None  # its fault has been reported
        raise BadInput(f"{quoted(text)} has no date; fill in a `date` column, or give --date")

    def _number(self, text: str) -> str:
        first, *others = re.split(r" ?[/,;\n=] ?", text)
        listed = all(map(flight_number, (first, *others)))
        if listed and any(airline_of(other) != airline_of(first) for other in others):
            text = first  # the others are its code shares
        written = values.name(text)
        if found := re.fullmatch(r"([0-9])(?:[.,]0+)?E\+([1-9][0-9]+)", text, re.IGNORECASE):
            written = f"{found[1]}E{found[2]}"  # a spreadsheet took 9E123 for a number
        if re.fullmatch(r"[0-9]+[A-Z]?", written, re.IGNORECASE):
            written = f"{self.row['airline']} {written}"
        number = flight_number(written + self.row["suffix"]) or flight_number(written)
        if number is None:
            raise BadInput(f"{quoted(text)} is not a flight number with its airline, like BA117")
        return number


def service_type(text: str) -> str:
    """IATA's letter, for a word that has one."""
    for letter, words in _SERVICES.items():
        if plain(text) in words.split("|"):
            return letter
    return values.name(text).upper()


def _tick(text: str) -> bool:
    """A column for one weekday or for `cancelled` may repeat its own heading for yes."""
    if text in ("2", "3", "4", "5", "6", "7") or weekday(text) or flight_state(text) == "cancelled":
        return True
    return text != "." and values.flag(text)


def _place(text: str) -> str | None:
    return None if plain(text) in _NOT_YET else values.name(text)


def _registration(text: str) -> str | None:
    return tail(_place(text) or "") or None


def _seats(text: str) -> int | None:
    if re.fullmatch(r"[A-Z.]*([A-Z] ?[0-9]{1,3}[ /.]?)+(VV.*)?", text[:40].upper()):
        return seats_in(text.upper())
    return None if plain(text) in _NOT_YET else values.whole(0, 999)(text)
