"""Finds a table in a sheet by the names of its columns, and reads its cells by place."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple, TypeVar

from airside.domain.errors import BadInput
from airside.feeds.problems import Problems
from airside.feeds.tables.sheets import UNSAVED, Sheet, bounded
from airside.feeds.text import quoted

T = TypeVar("T")

_TOP = 100  # rows among which the header is looked for
_NOTHING = {"-", "--", "–", "—", "n/a", "#n/a", "null", "none", "nan", "nat", "--:--"}
_ERROR = re.compile(r"#(REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|####+)")
_COMMENT = re.compile(r"#(?![0-9]|N/A|[A-Z/0]+[!?]$)")
_FOOTER = re.compile(
    r"(grand |sub-?)?totals?\b|(sum|count|generated|printed|exported|page|source|notes?|end of)\b"
    r"|\(?\d+ (rows|records|flights|shifts)|[-=_*]{3,}",
    re.IGNORECASE,
)
_FILLER = re.compile(
    r"[-–—=_*:`]+|[(\[]?(h?h:?mm|min(ute)?s?|local|lt|[dmy]+([-/.][dmy]+){2})[)\]]?", re.IGNORECASE
)
_UNIT = re.compile(r" [(\[](?:in )?(h|hrs?|hours?|s|secs?|seconds?)[)\]]$")
_UTC = re.compile(r"\b(utc|gmt|zulu|z)\b")
_QUALIFIER = re.compile(r"\(.*?\)|\[.*?\]|\b(utc|gmt|zulu|z|local|lt|hh mm|hhmm)\b")


@dataclass(frozen=True)
class Layout:
    """The columns of one kind of table."""

    what: str
    columns: Mapping[str, str]  # its name here → the headings that mean it, best first, with `|`
    needs: Sequence[tuple[str, ...]]  # one column of each of these
    extra: Callable[[str], bool] | None = None  # headings that are data, kept as `Table.extra`

    @cached_property
    def headings(self) -> dict[str, tuple[str, int]]:
        return {
            plain(heading): (column, rank)
            for column, headings in self.columns.items()
            for rank, heading in enumerate([column, *headings.split("|")])
            if heading
        }


@dataclass
class Table:
    place: str
    header: list[str]
    columns: dict[str, int]
    extra: list[int]
    problems: Problems

    rows: list[Row] = field(default_factory=list)

    def values(self, *columns: str) -> Iterator[str]:
        return (text for row in self.rows for column in columns if (text := row[column]))

    def is_utc(self, column: str | int) -> bool:
        index = self.columns[column] if isinstance(column, str) else column
        return _UTC.search(self.header[index].lower().replace("_", " ")) is not None

    def unknown_headings(self) -> list[str]:
        used = {*self.columns.values(), *self.extra}
        return [text for index, text in enumerate(self.header) if text and index not in used]


@dataclass
class Row:
    table: Table
    number: int
    cells: list[str]
    faulty: bool = False

    def __getitem__(self, column: str | int) -> str:
        """The cell's text, which is empty if the table has no such column."""
        index = self.table.columns.get(column) if isinstance(column, str) else column
        text = self.cells[index] if index is not None and index < len(self.cells) else ""
        return "" if text.lower() in _NOTHING else text

    def place(self, column: str | int | None = None) -> str:
        index = self.table.columns.get(column) if isinstance(column, str) else column
        place = f"{self.table.place}, row {self.number}".lstrip(", ")
        if index is None:
            return place
        heading = " ".join(self.table.header[index].split())[:40]
        return f"{place}, column {_letters(index)}" + (f" ({heading})" if heading else "")

    def complain(self, column: str | int | None, cause: str) -> None:
        self.faulty = True
        self.table.problems.add(self.place(column), cause)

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


class Header(NamedTuple):
    score: tuple[bool, bool, int]
    row: int
    cells: list[str]
    columns: dict[str, int]
    extra: list[int]


def find_tables(sheets: list[Sheet], layout: Layout, name: str, problems: Problems) -> list[Table]:
    """The table on each sheet that has one. It is bad input if none has."""
    best: dict[str, tuple[Header, Sheet]] = {}
    for sheet in sheets:
        header = _find_header(top_rows(sheet), layout)
        if header and (sheet.name not in best or header.score > best[sheet.name][0].score):
            best[sheet.name] = header, sheet
    found = [(header, sheet) for header, sheet in best.values() if header.score[0]]
    if not found:
        for sheet in sheets if len(sheets) == 1 else ():
            list(islice(sheet.rows(), _TOP))  # a fault in the text explains more than its effect
        nearest = max((header for header, _ in best.values()), key=lambda h: h.score, default=None)
        raise BadInput(_why_no_table(nearest, layout))
    tables = []
    for header, sheet in found:
        tables.append(table_below(sheet, header, _sheet_place(name, sheet, sheets), problems))
        _refuse_twins(tables[-1], header, layout)
    return tables


def _sheet_place(name: str, sheet: Sheet, sheets: list[Sheet]) -> str:
    several = len(sheets) > 1 and sheet.name
    return f"{name}, sheet {quoted(sheet.name)}".lstrip(", ") if several else name


def top_rows(sheet: Sheet) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(BadInput):  # this may be the wrong separator
        for row in islice(sheet.rows(), _TOP):
            rows.append(row)
    return rows


def is_comment(cells: list[str]) -> bool:
    return _COMMENT.match(next((cell for cell in cells if cell), "")) is not None


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Text without case, accents, blanks or punctuation, for comparing names."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


def _find_header(top: list[list[str]], layout: Layout) -> Header | None:
    best = None
    for index, cells in enumerate(top):
        readings = [cells]
        if best and all(best.score[:2]) and best.extra:
            break  # a grid's reader sees to the rest of its header
        if index and sum(map(bool, top[index - 1])) > 1 and not is_comment(top[index - 1]):
            readings.append(_joined(top[index - 1], cells, layout))
        for reading in readings:
            columns, extra = _match(reading, layout)
            whole = all(_is_met(need, columns, extra) for need in layout.needs)
            prose = is_comment(cells) and cells[0] != "#"
            score = (whole, not prose, len(columns) + len(extra))
            if columns and any(cells) and (best is None or score > best.score):
                best = Header(score, index, reading, columns, extra)
        if best and all(best.score[:2]) and index > best.row:
            break
    return best


def _joined(upper: list[str], lower: list[str], layout: Layout) -> list[str]:
    """A header in two rows, where an upper heading may span several lower ones."""
    joined, group = [], ""
    for index in range(max(len(upper), len(lower))):
        above, below = (row[index] if index < len(row) else "" for row in (upper, lower))
        group = above or group
        both = f"{group} {below}"
        joined.append(both if below and _column(both, layout) else below or above)
    return joined


def _column(heading: str, layout: Layout) -> tuple[str, int] | None:
    bare = _QUALIFIER.sub("", re.sub(r"[_:]", " ", heading[:100].lower()))
    return layout.headings.get(plain(heading[:100])) or layout.headings.get(plain(bare))


def _match(cells: list[str], layout: Layout) -> tuple[dict[str, int], list[int]]:
    ranked: dict[str, tuple[int, int]] = {}
    extra = []
    for index, cell in enumerate(cells):
        if found := _column(cell, layout):
            ranked[found[0]] = min(ranked.get(found[0], (found[1], index)), (found[1], index))
        elif cell and layout.extra and layout.extra(cell):
            extra.append(index)
    return {column: index for column, (_, index) in ranked.items()}, extra


def _is_met(need: tuple[str, ...], columns: Mapping[str, int], extra: list[int]) -> bool:
    return any(column in columns or (column == "*" and bool(extra)) for column in need)


def _why_no_table(nearest: Header | None, layout: Layout) -> str:
    if nearest is None:
        wanted = ", ".join(repr(need[0]) for need in layout.needs)
        return f"no row is the header of {layout.what}, which needs the columns {wanted}"
    missing = [n[0] for n in layout.needs if not _is_met(n, nearest.columns, nearest.extra)]
    has = ", ".join(quoted(cell) for cell in nearest.cells[:20] if cell)
    return (
        f"row {nearest.row + 1}: {layout.what} needs a column {' and '.join(map(repr, missing))}; "
        f"the header has {has}"
    )


def table_below(sheet: Sheet, header: Header, place: str, problems: Problems) -> Table:
    rows = list(bounded(sheet.rows()))
    width = max(len(row) for row in rows)
    padded = header.cells + [""] * (width - len(header.cells))
    table = Table(place, padded, header.columns, header.extra, problems)

    body = [
        Row(table, number, cells)
        for number, cells in enumerate(rows[header.row + 1 :], header.row + 2)
        if not _is_filler(cells) and not is_comment(cells) and cells != rows[header.row]
    ]
    usual = Counter(len(row.cells) for row in body).most_common(1)
    for row in body:
        filled = [cell for cell in row.cells if cell]
        beyond = row.cells[len(header.cells) :]
        if _is_footer(filled, row is body[-1], len(header.columns) + len(header.extra)):
            problems.warn(row.place(), f"{quoted(filled[0])} is taken for a note and left out")
        elif sheet.is_text and beyond and (any(beyond) or len(row.cells) > usual[0][0]):
            cause = f"it has {len(row.cells)} cells and the header has {len(header.cells)}"
            row.complain(None, f"{cause}; put quotes round a value that holds the separator")
        else:
            table.rows.append(row)
    _carry_units(table)
    return table


def _carry_units(table: Table) -> None:
    """Under `Break (hours)`, 1 is not one minute."""
    for index in table.columns.values():
        if unit := _UNIT.search(table.header[index].lower()):
            for row in table.rows:
                if re.fullmatch(r"-?[0-9]+([.,][0-9]+)?", row[index]):
                    row.cells[index] += f" {unit[1][0]}"


def _refuse_twins(table: Table, header: Header, layout: Layout) -> None:
    for index, heading in enumerate(header.cells):
        twin = _column(heading, layout)
        first = header.columns[twin[0]] if twin else index
        same_name = first != index and plain(header.cells[first]) == plain(heading)
        if same_name and any(row[index] != row[first] for row in table.rows):
            columns = f"columns {_letters(first)} and {_letters(index)}"
            cause = f"{columns} are both called {quoted(heading)}; rename one"
            table.problems.add(f"{table.place}, row {header.row + 1}".lstrip(", "), cause)


def _is_filler(cells: list[str]) -> bool:
    """An empty row, a rule, or a row of units."""
    return all(not cell or _FILLER.fullmatch(cell) for cell in cells)


def _is_footer(filled: list[str], last: bool, columns: int) -> bool:
    if re.fullmatch(r"(grand |sub-?)?totals?:?|sum", filled[0], re.IGNORECASE):
        return True
    alone = len(set(filled)) == 1 and columns > 1
    if len(filled) <= 2 and len(filled) < columns and _FOOTER.match(filled[0]):
        return alone or last
    return alone and last and len(filled[0].split()) > 3


def _letters(index: int) -> str:
    return (_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
