"""Where the flights of a row come from and go to."""

from __future__ import annotations

import re

from airside.domain.nouns import Direction
from airside.feeds.airports import airport_code, route_in
from airside.feeds.flight_list.columns import TIMES, read_direction
from airside.feeds.tables.table import FileTable, TableRow

RoutePart = tuple[str, Direction, str | None, str | None]  # a flight's column, and its airports


def is_network(table: FileTable, station: str | None) -> bool:
    """Whether some flights do not touch the station. A bare time is then that of the departure."""
    routes = (_stops(row, station) for row in table.rows)
    return any(all(stops) and station not in stops for stops in routes)


def route_parts(row: TableRow, station: str | None, network: bool) -> list[RoutePart]:
    """One flight, or the two of a turnaround."""
    for column in ("from", "to", "airport", "route"):
        row.get(column, str)  # for a spreadsheet's errors
    stops = _stops(row, station)
    before, after = stops[0], stops[-1]
    if through := station in stops[1:-1]:
        at = stops.index(station, 1)
        before, after = stops[at - 1], stops[at + 1]
    elif len(stops) > 2:
        before, after = stops[:2] if before == station else stops[-2:]
    parts: list[RoutePart] = []
    if row["inbound"] or (through and row["flight"] and row["sta"]):
        parts.append(("inbound" if row["inbound"] else "flight", "arrival", before, station))
    if row["outbound"] or (through and row["flight"] and row["std"]):
        parts.append(("outbound" if row["outbound"] else "flight", "departure", station, after))
    if through and not parts:
        arrives = (row.get("direction", read_direction) or row.side) == "arrival"
        before, after = (before, station) if arrives else (station, after)
    return parts or [("flight", *_route(row, station, network, before, after))]


def _stops(row: TableRow, station: str | None) -> tuple[str | None, ...]:
    """The row's airports, first to last, wherever it gives them."""
    for column in ("route", "airport", "to", "from"):
        stops = route_in(row[column]) if len(row[column]) > 5 else ()
        # Under `to`, DXB-SYD is where the flight goes from here, not the whole of its route.
        whole = column == "route" or station in stops or (column == "airport" and not station)
        if stops and whole and not (row["from"] and row["to"]):
            return stops
    return tuple(airport_code(row[column]) if row[column] else None for column in ("from", "to"))


def _route(
    row: TableRow, station: str | None, network: bool, origin: str | None, destination: str | None
) -> tuple[Direction, str | None, str | None]:
    direction = stated = row.get("direction", read_direction)
    other = row.get("airport", airport_code) or row.get("route", airport_code)
    if direction is None:
        leaves, lands = (any(row[c] for c in TIMES[d]) for d in TIMES)
        if station is not None and station in (origin, destination):
            inbound = origin != station and (lands or not network)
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
