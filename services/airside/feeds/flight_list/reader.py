"""Turns each row of a flight list into legs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from datetime import date, datetime
from functools import partial

from airside.domain.errors import BadInput
from airside.domain.nouns import Direction
from airside.feeds.account import Position
from airside.feeds.flight_list.cells import (
    read_number,
    read_place,
    read_registration,
    read_seats,
    service_type,
)
from airside.feeds.flight_list.columns import FLIGHTS, KINDS, TIMES, choose_columns
from airside.feeds.flight_list.routes import RoutePart, is_network, route_parts
from airside.feeds.flight_list.states import WordColumns, is_over, states_in
from airside.feeds.flight_list.times import ListTimes
from airside.feeds.legs import Context, End, Leg, flight_number, number_in
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.table import Opened, TableRow


def read_flight_list(file: Opened) -> Iterator[Leg]:
    tables = find_tables(file, FLIGHTS)
    if not any(table.rows for table in tables) and not file.account.count:
        raise BadInput("there is no flight below the header")
    seen: dict[str, Position] = {}
    station = file.context.station
    for table in tables:
        choose_columns(table)
        times, network = ListTimes(table, file.context), is_network(table, station)
        words = WordColumns(table.all_of("status"), table.all_of("remarks"), table.unused())
        for row in table.rows:
            reader = _RowReader(row, file.context, times, words)
            for leg in reader.legs(route_parts(row, station, network)):
                if (first := seen.setdefault(repr(leg), leg.place)) == leg.place:
                    yield leg
                else:
                    row.mark("merged", f"it is the same as row {first.row}")


class _RowReader:
    def __init__(
        self, row: TableRow, context: Context, times: ListTimes, words: WordColumns
    ) -> None:
        self.row, self.context, self.times, self.words = row, context, times, words
        self.states, self.said = states_in(row, words), words.status + words.remarks

    def legs(self, parts: list[RoutePart]) -> Iterator[Leg]:
        """A row is one leg, or the two of a turnaround; and with a period, those on many days."""
        row, station, wanted = self.row, self.context.station, False
        for day in self.times.days(row):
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
            row.mark("left out", "it does not fly on the days asked for")

    def _is_wanted(self, end: End, day: date | None) -> bool:
        moment = end.block.scheduled or end.block.best
        if moment is None:
            return day is not None and self.context.wants(datetime(day.year, day.month, day.day))
        # An offset in the file is better evidence of the local day than a guess from the code.
        zone = self.context.zone if moment.utcoffset() else self.context.zone_at(end.airport)
        return self.context.wants(moment.astimezone(zone) if zone else moment)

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
        number = row.get(column, partial(read_number, row), needed=True)
        leg = Leg(number or "", "list", row.place())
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
                end, is_own = leg.end(side), side == direction
                self.times.read_into(row, end, columns, day, after, own=is_own, states=states)
                after = end.block.scheduled or after
        own = leg.end(direction)
        if not (row.faulty or leg.cancelled or start.block.best or finish.block.best):
            known = [c for c in (TIMES[direction][0], *KINDS) if c in row.table.columns]
            row.complain(known[0] if known else None, "the scheduled time is missing")
        if alone and not (own.block.estimated or own.block.actual):
            self.times.read_from_words(row, own, direction, self.said)
        is_done = "done" in states and alone and is_over(row, self.words, direction)
        if is_done and not own.block.actual:
            own.block.actual = own.block.estimated
        if not own.block.best:
            leg.day, leg.day_is_local = day, True
        self._read_details(leg, direction, alone)
        return leg

    def _read_details(self, leg: Leg, direction: Direction, alone: bool) -> None:
        row, own = self.row, leg.end(direction)
        own.gate, own.stand = row.get("gate", read_place), row.get("stand", read_place)
        own.terminal = row.get("terminal", read_place)
        if alone or direction == "arrival":
            leg.arrival.gate = row.get("arrival gate", read_place) or leg.arrival.gate
            leg.arrival.stand = row.get("arrival stand", read_place) or leg.arrival.stand
        leg.seats, leg.aircraft = row.get("seats", read_seats), row.get("aircraft", read_place)
        leg.registration = row.get("registration", read_registration)
        leg.service = row.get("service", service_type)
        leg.min_ground = row.get("min ground", values.length)
        if linked := flight_number(row["linked flight"]):
            setattr(leg, "inbound" if direction == "departure" else "onward", linked)
        remarks = " ".join(row[index] for index in self.said)
        said = re.search(r"(?i)\b(?:operated|op|opb) ?(?:by|as)? (\w{2,3} ?\d{1,4})\b", remarks)
        flown = flight_number(row["operated as"]) or (flight_number(said[1]) if said else None)
        if flown and number_in(flown) != number_in(leg.flight):
            leg.operated_as = flown
        elif "code share" in self.states and not flown:
            leg.operated_as = ""
        if row["seen at"]:
            leg.sent = self.times.seen_at(row)
