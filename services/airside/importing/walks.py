"""Reads walking times: a square of zones, or a row for each pair."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import zip_longest

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.domain.walks import Walks
from airside.feeds.account import Account, Position
from airside.feeds.locations import is_unknown_gate
from airside.feeds.tables import values
from airside.feeds.tables.finding import find_tables, tables_below, top_rows
from airside.feeds.tables.headers import Header, Layout, is_comment
from airside.feeds.tables.sheets import Sheet
from airside.feeds.tables.table import FileTable, Opened, TableRow
from airside.feeds.text import plain, quoted

_MEMBERS = "location|gates|gate|stands|stand|places"
_MEMBER_HEADINGS = {"locations", *_MEMBERS.split("|")}
PAIRS = Layout(
    "walks",
    "a table of walking times",
    {
        "from": "from zone|origin|from location|from gate|von",
        "to": "to zone|destination|to location|to gate|nach",
        "minutes": "min|mins|walk|walking time|walk time|time|duration|walk minutes|minuten",
    },
    needs=[("from",), ("to",), ("minutes",)],
)
ZONES = Layout(
    "zones",
    "a table of zones",
    {"zone": "area|pier", "locations": _MEMBERS},
    needs=[("zone",), ("locations",)],
)
_SQUARE = Layout("walks", PAIRS.what, {}, needs=[("*",)])
_NO_WAY = limits.DAY_MINUTES
_UNKNOWN_ZONE = "TBA"


@dataclass
class WalkTable:
    """Zones by their plain names, each with the spelling first met."""

    names: dict[str, str] = field(default_factory=dict)
    minutes: dict[tuple[str, str], int] = field(default_factory=dict)
    zones: dict[str, str] = field(default_factory=dict)

    def read_walks(self, file: Opened) -> None:
        if squares := [(sheet, header) for sheet in file.sheets if (header := _square(sheet))]:
            sheet, header = max(squares, key=lambda found: len(found[1].extra))
            self._read_square(tables_below(file, sheet, header, _SQUARE)[0])
            return
        try:
            tables = find_tables(file, PAIRS)
        except TooLarge:
            raise
        except BadInput as error:
            square = "it is not a square with the same zones down and across and minutes between"
            raise BadInput(f"{square}; and as a list of pairs, {error}") from None
        for row in (row for table in tables for row in table.rows):
            origin, destination = (row.get(c, self._zone, needed=True) for c in ("from", "to"))
            self._put(row, "minutes", origin, destination, needed=True)
            row.mark("taken")

    def read_zones(self, file: Opened) -> None:
        for table in find_tables(file, ZONES):
            for row in table.rows:
                zone = row.get("zone", values.name, needed=True)
                if zone and self.names and plain(zone) not in self.names:
                    row.complain("zone", f"the walking times have no zone {quoted(zone)}")
                elif zone:
                    self._read_members(row, self._zone(zone))
                    row.mark("taken")

    def walks(self, name: Position, account: Account) -> Walks:
        """A missing pair is the same as its reverse, or else the way through other zones."""
        names, known = list(self.names.values()), self.minutes
        given = {
            a: {b: known.get((a, b), known.get((b, a), _NO_WAY * (a != b))) for b in names}
            for a in names
        }
        shortest = Walks({}, given).shortest
        for origin, row in given.items():
            row |= {zone: shortest[origin][zone] for zone in row if row[zone] == _NO_WAY}
        if apart := [(a, b) for a in names for b in names if given[a][b] >= _NO_WAY]:
            account.refuse(name, f"there is no walk from {apart[0][0]!r} to {apart[0][1]!r}")
        for zone, count in Counter(self.zones.values()).items():
            if count > 1 and (zone, zone) not in known:
                account.warn(name, f"no walk within {zone!r} is given, so it is taken as none")
        return Walks({zone: zone for zone in names} | self.zones, given)

    def _read_square(self, table: FileTable) -> None:
        down = [row.get("zone", self._zone, needed=True) for row in table.rows]
        across = {index: self._zone(table.header[index]) for index in table.extra}
        odd = sorted({*filter(None, down)} - {*across.values()})
        if odd and len(lone := sorted({*across.values()} - {*down})) == len(odd) < len(down) - 1:
            cause = f"{quoted(odd[0])} has only a row and {quoted(lone[0])} only a column"
            table.account.warn(table.place, f"{cause}; they are taken for two zones")
        for row, origin in zip(table.rows, down, strict=True):
            if origin:
                self._read_members(row, origin)
                row.mark("taken")
                for index, destination in across.items():
                    self._put(row, index, origin, destination, needed=False)

    def _read_members(self, row: TableRow, zone: str) -> None:
        for location in row.get("locations", values.names) or ():
            if self.zones.setdefault(location, zone) != zone:
                row.complain("locations", f"{location} is in {self.zones[location]} already")

    def _put(
        self, row: TableRow, column: str | int, origin: str | None, to: str | None, *, needed: bool
    ) -> None:
        minutes = row.get(column, _minutes, needed=needed)
        if minutes is None or origin is None or to is None:
            return
        if minutes > 60:
            row.question(column, f"a walk of {minutes} min is very long; is it in seconds?")
        if (earlier := self.minutes.setdefault((origin, to), minutes)) != minutes:
            row.complain(column, f"an earlier row gives {earlier} min from {origin} to {to}")

    def _zone(self, text: str) -> str:
        zone = self.names.setdefault(plain(values.name(text)), values.name(text))
        if len(self.names) >= limits.ZONES:
            del self.names[plain(zone)]
            raise TooLarge(f"there are more than {limits.ZONES - 1} zones; group gates into zones")
        return zone


def walks_for(walks: Walks | None, locations: Iterable[str], flat: int) -> Walks:
    """`walks` with a zone for each location. With no table, every walk takes `flat` minutes."""
    if walks is None:
        return Walks(dict.fromkeys(sorted(locations), "all"), {"all": {"all": flat}})
    unknown = sorted(name for name in locations if is_unknown_gate(name))
    if not unknown:
        return walks
    given = {zone: row | {_UNKNOWN_ZONE: walks.longest} for zone, row in walks.given.items()}
    given[_UNKNOWN_ZONE] = dict.fromkeys([*given, _UNKNOWN_ZONE], walks.longest)
    return Walks(walks.zones | dict.fromkeys(unknown, _UNKNOWN_ZONE), given)


def _square(sheet: Sheet) -> Header | None:
    """The header of a square is the row whose cells recur down one of the columns."""
    top = [[] if is_comment(cells) else cells for cells in top_rows(sheet)]
    for at, cells in enumerate(top[:30]):
        numbers = sum(cell.isdigit() for cell in cells) > 1
        if numbers and any(sum(map(bool, row)) >= sum(map(bool, cells)) for row in top[:at]):
            continue  # a row of minutes, below a header that is wrong
        below = list(zip_longest(*top[at + 1 :], fillvalue=""))[: len(cells)]
        figures = [i for i, column in enumerate(below) if cells[i] and _holds_figures(column)]
        for index, column in enumerate(below):
            down = {plain(cell) for cell in column if cell}
            across = [i for i in figures if i != index and plain(cells[i]) not in _MEMBER_HEADINGS]
            shared = [i for i in across if plain(cells[i]) in down]
            if len(shared) * 2 > min(len(across), len(down)) and len(shared) >= min(2, len(down)):
                listing = [i for i, cell in enumerate(cells) if plain(cell) in _MEMBER_HEADINGS]
                columns = {"zone": index} | dict(zip(["locations"], listing, strict=False))
                return Header((True, True, 0), at, cells, columns, across)
    return None


def _holds_figures(column: Iterable[str]) -> bool:
    cells = [cell for cell in column if plain(cell)]
    return 2 * sum(cell[0].isdigit() for cell in cells) >= len(cells)


def _minutes(text: str) -> int:
    """Parts of a minute are rounded up, so that nobody is late."""
    if re.fullmatch(r"[0-9]{1,2}[.,][0-9]{1,16}", text):
        return math.ceil(float(text.replace(",", ".")))
    if (minutes := values.length(text)) > 240:
        raise BadInput(f"{quoted(text)} is more than four hours; give the walk in minutes")
    return minutes
