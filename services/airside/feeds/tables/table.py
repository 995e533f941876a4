"""A table in a user's file. It reads its cells by place, and accounts for each row."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import timezone
from functools import cached_property
from typing import NamedTuple, TypeVar

from airside.domain.errors import BadInput
from airside.feeds.account import Account, ColumnUse, Fate, Position, TableAccount
from airside.feeds.legs import Context
from airside.feeds.tables.headers import Layout
from airside.feeds.tables.sheets import UNSAVED, Sheet
from airside.feeds.tables.zones import Stated, zone_in_heading, zone_in_note
from airside.feeds.text import quoted

T = TypeVar("T")

_NOTHING = {"-", "--", "–", "—", "n/a", "#n/a", "null", "none", "nan", "nat", "--:--", "\\n"}
_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|####+)")


class Opened(NamedTuple):
    """A file whose tables are to be read."""

    name: str
    sheets: list[Sheet]
    context: Context
    account: Account

    @property
    def place(self) -> Position:
        return Position(self.name)


@dataclass
class FileTable:
    place: Position
    layout: Layout
    header: list[str]
    columns: dict[str, int]
    extra: list[int]
    account: Account
    notes: list[str]  # the titles above it, the notes below it, and its sheet's name
    rows: list[TableRow] = field(default_factory=list)
    entry: TableAccount = field(init=False)

    def __post_init__(self) -> None:
        self.entry = TableAccount(self.place, self.layout.what, tuple(self.layout.columns))
        self.account.tables.append(self.entry)

    def values(self, *columns: str | int) -> Iterator[str]:
        return (text for row in self.rows for column in columns if (text := row[column]))

    def index(self, column: str | int | None) -> int | None:
        return self.columns.get(column) if isinstance(column, str) else column

    def all_of(self, column: str) -> list[int]:
        """Every column with this meaning, where the layout allows several."""
        return [i for i, found in enumerate(self._meanings) if found and found[0] == column]

    def unused(self) -> list[int]:
        return [i for i, use in self._uses().items() if use is None]

    def use(self, index: int, meaning: str) -> None:
        """Take a column for what its cells show it to be, whatever its heading suggests."""
        self.columns = {name: at for name, at in self.columns.items() if at != index}
        self.columns[meaning] = index
        self.list_columns()

    def pass_over(self, *columns: str) -> None:
        self.columns = {name: at for name, at in self.columns.items() if name not in columns}
        self.list_columns()

    def list_columns(self) -> None:
        self.entry.columns = [ColumnUse(self.at(i), use) for i, use in self._uses().items()]

    def at(self, column: str | int | None, row: int = 0) -> Position:
        if (index := self.index(column)) is None:
            return self.place._replace(row=row)
        heading = " ".join(self.header[index].split())[:40]
        return self.place._replace(row=row, column=column_letters(index), heading=heading)

    def zone(self, column: str | int) -> timezone | None:
        """The zone that the table states for a column's times. `None` is local time."""
        index = self.index(column)
        stated = (None if index is None else self._zones[index]) or self._stated
        return stated if isinstance(stated, timezone) else None

    def question_zones(self, *columns: str) -> None:
        """Warn of columns that say nothing of their zone, beside others that say UTC."""
        stated = {i: self._zones[i] for c in columns if (i := self.index(c)) is not None}
        zones = [zone for zone in stated.values() if isinstance(zone, timezone)]
        for index, zone in stated.items():
            timed = index != self.columns.get("date") and any(self.values(index))
            if zones and not zone and not self._stated and timed:
                cause = f"other times are in {zones[0]}, but these are read as local time"
                self.account.warn(self.at(index), f"{cause}; say which in the heading")

    @cached_property
    def _meanings(self) -> list[tuple[str, int] | None]:
        return [self.layout.meaning(heading) for heading in self.header]

    @cached_property
    def _zones(self) -> list[Stated]:
        return [zone_in_heading(heading) for heading in self.header]

    @cached_property
    def _stated(self) -> Stated:
        # A heading with nothing under it, like `All times UTC` beside the last one, is a note too.
        aside = [self.header[i] for i in self.unused() if not any(self.values(i))]
        name = re.split(r"[/\\]", self.place.file)[-1]
        found = [(z, note) for note in (*self.notes, *aside, name) if (z := zone_in_note(note))]
        if found and (found[0][0] != "local" or len(dict(found)) > 1):
            zone = "local time" if found[0][0] == "local" else found[0][0]
            self.account.warn(self.place, f"times are read as {zone}, by {quoted(found[0][1])}")
        return found[0][0] if found else None

    def _uses(self) -> dict[int, str | None]:
        known = dict.fromkeys(self.extra, "values")
        known |= {index: name for name in self.layout.several for index in self.all_of(name)}
        known |= {index: name for name, index in self.columns.items()}
        return {
            index: "nothing, by the mapping" if self.layout.is_ignored(text) else known.get(index)
            for index, text in enumerate(self.header)
            if text or any(self.values(index))
        }


@dataclass
class TableRow:
    table: FileTable
    number: int
    cells: list[str]
    side: str | None = None  # `arrival` or `departure`, if a title above the row says so
    faulty: bool = False

    def __getitem__(self, column: str | int) -> str:
        """The cell's text, which is empty if the table has no such column."""
        index = self.table.columns.get(column) if isinstance(column, str) else column
        text = self.cells[index] if index is not None and index < len(self.cells) else ""
        return "" if text.lower() in _NOTHING else text

    def __setitem__(self, column: str | int, text: str) -> None:
        if (index := self.table.index(column)) is not None:
            self.cells += [""] * (index + 1 - len(self.cells))
            self.cells[index] = text

    def place(self, column: str | int | None = None) -> Position:
        return self.table.at(column, self.number)

    def complain(self, column: str | int | None, cause: str) -> None:
        self.faulty = True
        self.table.account.refuse(self.place(column), cause)

    def question(self, column: str | int | None, cause: str) -> None:
        self.table.account.warn(self.place(column), cause)

    def mark(self, fate: Fate, reason: str = "") -> None:
        self.table.account.mark(self.place(), fate, reason)

    def get(self, column: str | int, read: Callable[[str], T], *, needed: bool = False) -> T | None:
        """The cell's value. A fault is recorded, makes the row `faulty` and gives `None`."""
        text = self[column]
        if text == UNSAVED:
            cause = "its formula has no saved value; open the file in a spreadsheet and save it"
            self.complain(column, cause)
        elif _ERROR.match(text):
            self.complain(column, f"it holds the spreadsheet error {text}")
        elif text:
            try:
                return read(text)
            except BadInput as error:
                self.complain(column, str(error))
        elif needed:
            self.complain(column, "it needs a value")
        return None


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
