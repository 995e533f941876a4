"""Reads a list of flights from a spreadsheet."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta, tzinfo
from functools import partial

from airside.domain.errors import BadInput
from airside.domain.nouns import Direction
from airside.feeds import limits
from airside.feeds.airports import airport_code
from airside.feeds.calendar import DAY
from airside.feeds.legs import Context, End, Leg, flight_number, seats_in
from airside.feeds.problems import Problems
from airside.feeds.tables import values
from airside.feeds.tables.sheets import Sheet
from airside.feeds.tables.table import Layout, Row, Table, find_tables, plain
from airside.feeds.tables.times import TimeReader, When
from airside.feeds.text import quoted


def _either(firsts: str, seconds: str) -> str:
    pairs = [(a, b) for a in firsts.split("|") for b in seconds.split("|")]
    return "|".join([f"{a} {b}" for a, b in pairs] + [f"{b} {a}" for a, b in pairs])


_OUT = "departure|dep|departure time|dep time|off block|off block time|out"
_IN = "arrival|arr|arrival time|arr time|on block|on block time|in block|in"
_PLANNED, _EXPECTED, _REAL = "scheduled|sched|sch|planned", "estimated|est|expected", "actual|act"
_FLIGHT = "flight|flt|flight no|flight number|flt no"
FLIGHTS = Layout(
    "a flight list",
    {
        "flight": f"{_FLIGHT}|flight nr|flight num|flt nr|flt number|flight id|flight code|"
        "flight designator|op carrier fl num|fl num|number|flug|flugnummer|flugnr|"
        "vol|vuelo|volo|vlucht",
        "inbound": _either("arrival|arr|inbound|in", _FLIGHT),
        "outbound": _either("departure|dep|outbound|out", _FLIGHT),
        "airline": "airline code|carrier|carrier code|op carrier|op unique carrier|operator|al",
        "suffix": "operational suffix",
        "date": "flight date|flt date|departure date|dep date|scheduled date|date of flight|"
        "operating date|fl date|day|datum|fecha|data",
        "year": "",
        "month": "",
        "first date": "valid from|effective from|period from|start date|from date|effective",
        "last date": "valid to|valid until|effective to|period to|end date|to date|until",
        "weekdays": "days|days of operation|operating days|days of week|dow|frequency",
        "direction": "a/d|arr/dep|d/a|dep/arr|arrival/departure|movement|in/out",
        "type": "flight type",
        "from": "origin|orig|from airport|origin airport|departure airport|dep airport|"
        "departure station|dep station|dep stn|adep|arrival from|von",
        "to": "destination|dest|to airport|destination airport|arrival airport|arr airport|"
        "arrival station|arr station|arr stn|ades|departure to|nach|ziel|destino",
        "airport": "origin/destination|orig/dest|from/to|to/from|city",
        "departure": "dep|departs",
        "arrival": "arr|arrives",
        "scheduled": "scheduled time|sched|sched time|schedule|planned|planned time|std/sta|"
        "sta/std|sto|time|date time|"
        "planzeit|zeit|heure|hora",
        "estimated": "estimated time|estimate|est|est time|expected|etd/eta|eta/etd|revised",
        "actual": "actual time|act|atd/ata|ata/atd",
        "std": f"sobt|crs dep time|{_either(_PLANNED, _OUT)}|departure time|dep time|"
        "off block|abflug",
        "etd": f"eobt|{_either(_EXPECTED, _OUT)}",
        "atd": f"aobt|{_either(_REAL, _OUT)}",
        "sta": f"sibt|crs arr time|{_either(_PLANNED, _IN)}|arrival time|arr time|on block|ankunft",
        "eta": f"eibt|{_either(_EXPECTED, _IN)}",
        "ata": f"aibt|{_either(_REAL, _IN)}",
        "gate": "departure gate|dep gate|gate no|gate number|boarding gate|location|porte|puerta",
        "arrival gate": "arr gate",
        "stand": "bay|parking|parking position|position",
        "seats": "seat capacity|capacity|config|configuration|sitze",
        "aircraft": "aircraft type|a/c|a/c type|equipment",
        "status": "flight status|state|remark|remarks",
        "cancelled": "canceled|cnl|cxl",
    },
    needs=[
        ("flight", "inbound", "outbound"),
        ("scheduled", "std", "sta", "departure", "arrival", "estimated", "etd", "eta"),
    ],
)
_KINDS = ("scheduled", "estimated", "actual")
_TIMES = {"departure": ("std", "etd", "atd"), "arrival": ("sta", "eta", "ata")}
_CANCELLED = re.compile(r"cancel|annul|gestrichen|(cnl|cxl|cnx|canx|cncl|cnld|cxld|dx|cx|can)$")
_DIRECTIONS: dict[Direction, str] = {
    "departure": "departure|d|dep|departures|departing|out|outbound",
    "arrival": "arrival|a|arr|arrivals|arriving|in|inbound",
}
read_direction = values.choice(_DIRECTIONS)


def read_flight_list(
    sheets: list[Sheet], context: Context, name: str, problems: Problems
) -> Iterator[Leg]:
    seen: set[str] = set()
    for table in find_tables(sheets, FLIGHTS, name, problems):
        _settle_columns(table)
        dated = ("date", "first date", "last date", *_KINDS, *_TIMES["departure"])
        times = TimeReader(table.values(*dated, *_TIMES["arrival"]), context)
        network = _is_network(table, context.station)
        for row in table.rows:
            for leg in _RowReader(row, times, context, network).legs():
                if (mark := repr(replace(leg, place=""))) not in seen:
                    seen.add(mark)
                    yield leg


def _settle_columns(table: Table) -> None:
    """Some headings mean one thing or another, by what stands under them."""
    for column, time, airport in (("departure", "std", "from"), ("arrival", "sta", "to")):
        if cells := list(table.values(column)):
            timed = sum(cell[0].isdigit() or ":" in cell for cell in cells) * 2 >= len(cells)
            table.columns.setdefault(time if timed else airport, table.columns[column])
    for row in table.rows:
        if row["year"] and row["month"] and row["date"].isdigit():
            row.cells[table.columns["date"]] = f"{row['year']}-{row['month']}-{row['date']}"
    words = {plain(word) for spellings in _DIRECTIONS.values() for word in spellings.split("|")}
    if (kinds := {plain(cell) for cell in table.values("type")}) and kinds <= words:
        table.columns.setdefault("direction", table.columns["type"])


def _is_network(table: Table, station: str | None) -> bool:
    """Whether the list has flights that do not touch the station, so its times are departures."""
    routes = {(row["from"], row["to"]) for row in table.rows if row["from"] and row["to"]}
    return any(station not in (airport_code(a), airport_code(b)) for a, b in routes)


class _RowReader:
    def __init__(self, row: Row, times: TimeReader, context: Context, network: bool) -> None:
        self.network = network
        self.row, self.times, self.context = row, times, context

    def legs(self) -> Iterator[Leg]:
        """A row is one leg, or the two of a turnaround; and with a period, those on many days."""
        row, station = self.row, self.context.station
        origin, destination = row.get("from", airport_code), row.get("to", airport_code)
        parts: list[tuple[str, Direction, str | None, str | None]] = []
        if row["inbound"]:
            parts.append(("inbound", "arrival", origin, station))
        if row["outbound"]:
            parts.append(("outbound", "departure", station, destination))
        if not parts:
            parts.append(("flight", *self._route(origin, destination)))
        days = self._days()
        for day in days:
            arrived = None
            for column, direction, start, finish in parts:
                leg = self._leg(column, direction, End(start), End(finish), day, arrived)
                if row.faulty:
                    return
                arrived = leg.arrival.block.scheduled
                ends = [leg.end(d) for d in leg.directions_at(station)] if station else []
                if any(self._is_wanted(end, day) for end in ends or [leg.end(direction)]):
                    yield leg

    def _is_wanted(self, end: End, day: date | None) -> bool:
        moment = end.block.scheduled or end.block.best
        if moment is None:
            return day is not None and self.context.wants(datetime(day.year, day.month, day.day))
        # An offset in the file is better evidence of the local day than a guess from the code.
        zone = self.context.zone if moment.utcoffset() else self.context.zone_at(end.airport)
        return self.context.wants(moment.astimezone(zone) if zone else moment)

    def _route(
        self, origin: str | None, destination: str | None
    ) -> tuple[Direction, str | None, str | None]:
        row, station = self.row, self.context.station
        direction = row.get("direction", read_direction)
        other = row.get("airport", airport_code)
        if direction is None:
            leaves, lands = (any(row[c] for c in _TIMES[d]) for d in ("departure", "arrival"))
            if station is not None and station in (origin, destination):
                inbound = origin != station and (lands or not self.network)
            elif leaves != lands:
                inbound = lands
            else:
                inbound = bool(station and origin and "to" not in row.table.columns)
                inbound |= bool(origin and not destination and "to" in row.table.columns)
            direction = "arrival" if inbound else "departure"
        if direction == "arrival":
            if row["direction"] and not origin and destination != station:
                origin, destination = destination, None  # one column for the other airport
            return direction, origin or other, destination or station
        return direction, origin or station, destination or other

    def _days(self) -> list[date | None]:
        row, wanted = self.row, self.context.days
        if row["date"] or not (row["first date"] or row["weekdays"]):
            day = row.get("date", self.times.day)
            timed = (row[c] for c in (*_KINDS, *_TIMES["departure"], *_TIMES["arrival"]))
            if "date" in row.table.columns or wanted is None or any(map(self.times.has_day, timed)):
                return [day]
            if not self.context.daily and self.context.reference:
                return [self.context.reference.date()]
        first = row.get("first date", self.times.day) or (wanted and wanted[0])
        last = row.get("last date", self.times.day) or (wanted and wanted[1])
        flown = row.get("weekdays", values.weekdays) or range(1, 8)
        if not first or not last:
            row.complain("weekdays", "the row has no first and last date; add them, or give --date")
            return []
        if wanted:
            first, last = max(first, wanted[0] - DAY), min(last, wanted[1] + DAY)
        if (last - first).days > limits.SEASON_DAYS + 2:
            row.complain("last date", f"the period is longer than {limits.SEASON_DAYS} days")
            return []
        days = (first + DAY * step for step in range((last - first).days + 1))
        return [day for day in days if day.isoweekday() in flown]

    def _leg(
        self,
        column: str,
        direction: Direction,
        start: End,
        finish: End,
        day: date | None,
        after: datetime | None,
    ) -> Leg:
        row = self.row
        leg = Leg(row.get(column, self._number, needed=True) or "", "list", row.place())
        leg.departure, leg.arrival = start, finish
        status = plain(row["status"])
        if _CANCELLED.match(status) or row.get("cancelled", values.flag):
            leg.cancelled = True
        elif status.startswith("reinstate"):
            leg.cancelled = False
        leg.diverted = status.startswith("divert")
        for side in _DIRECTIONS:
            if side == direction or column == "flight":
                columns = [
                    own if row[own] or side != direction or not row[shared] else shared
                    for own, shared in zip(_TIMES[side], _KINDS, strict=True)
                ]
                self._read_times(leg.end(side), columns, day, after, side == direction)
                after = leg.end(side).block.scheduled or after
        own = leg.end(direction)
        if not (row.faulty or leg.cancelled or start.block.best or finish.block.best):
            known = [c for c in (_TIMES[direction][0], *_KINDS) if c in row.table.columns]
            row.complain(known[0] if known else None, "the scheduled time is missing")
        own.gate, own.stand = row.get("gate", _gate), row.get("stand", _gate)
        if column != "outbound":
            finish.gate = row.get("arrival gate", _gate) or finish.gate
        leg.seats, leg.aircraft = row.get("seats", _seats), row.get("aircraft", values.name)
        if not own.block.best:
            leg.day, leg.day_is_local = day, True
        return leg

    def _read_times(
        self, end: End, columns: list[str], day: date | None, after: datetime | None, own: bool
    ) -> None:
        for kind, column in zip(_KINDS, columns, strict=True):
            if not self.row[column] or (kind != "scheduled" and self.row[column].isalpha()):
                continue  # `TBA`, `cancelled`
            zone = UTC if self.row.table.is_utc(column) else self.context.zone_at(end.airport)
            zone = zone or (self.context.zone_at(None) if own else None)
            if zone is None and not own and not re.search(r"[Z+]|:\d\d-\d", self.row[column]):
                continue
            # A bare estimate lies from a little before the schedule to most of a day after it.
            earliest = end.block.scheduled - timedelta(hours=4) if end.block.scheduled else after
            read = partial(self._moment, day=day, zone=zone, earliest=earliest)
            setattr(end.block, kind, self.row.get(column, read))
            if self.row.faulty and kind == "scheduled":
                return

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
        if self.row["date"]:
            return None  # its fault has been reported
        raise BadInput(f"{quoted(text)} has no date; fill in a `date` column, or give --date")

    def _number(self, text: str) -> str:
        written = values.name(text)
        if found := re.fullmatch(r"([0-9])(?:[.,]0+)?E\+([1-9][0-9]+)", text, re.IGNORECASE):
            written = f"{found[1]}E{found[2]}"  # a spreadsheet took 9E123 for a number
        if re.fullmatch(r"[0-9]+[A-Z]?", written, re.IGNORECASE):
            written = f"{self.row['airline']} {written}"
        number = flight_number(written + self.row["suffix"]) or flight_number(written)
        if number is None:
            raise BadInput(f"{quoted(text)} is not a flight number with its airline, like BA117")
        return number


def _gate(text: str) -> str | None:
    return None if plain(text) in ("tba", "tbd", "tbc", "") else values.name(text)


def _seats(text: str) -> int | None:
    if re.fullmatch(r"([A-Z] ?[0-9]{1,3}[ /]?)+(VV.*)?", text[:40].upper()):
        return seats_in(text.upper())
    return values.whole(0, 999)(text)
