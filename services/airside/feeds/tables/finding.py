"""Finds the tables in a file, and tells their rows of data from titles, notes and totals."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice

from airside.domain.errors import BadInput
from airside.feeds.account import Position
from airside.feeds.tables.headers import (
    Header,
    Layout,
    as_header,
    find_header,
    is_comment,
    why_no_header,
)
from airside.feeds.tables.sheets import Sheet, bounded
from airside.feeds.tables.table import FileTable, Opened, TableRow, column_letters
from airside.feeds.tables.zones import zone_in_heading, zone_in_note
from airside.feeds.text import plain, quoted

_TOP = 100  # rows among which the header is looked for
_FOOTER = re.compile(
    r"(grand |sub-?)?totals?\b|(sum|count|generated|printed|exported|page|source|notes?|end of)\b"
    r"|\(?\d+ (rows|records|flights|shifts)|[-=_*]{3,}|\*? ?(all )?times\b",
    re.IGNORECASE,
)
_FILLER = re.compile(
    r"[-–—=_*:`]+|[(\[]?(h?h:?mm|min(ute)?s?|local|lt|utc|gmt|[dmy]+([-/.][dmy]+){2})[)\]]?",
    re.IGNORECASE,
)
_UNIT = re.compile(r"[ _][(\[]?(?:in )?(h|hrs?|hours?|s|secs?|seconds?)[)\]]?$")
_ARRIVALS = r"arrivals?|inbounds?|ank[uü]nfte?|arriv[eé]es?|llegadas|chegadas|arrivi|aankomst\w*"
_DEPARTURES = r"departures?|outbounds?|abfl[uü]ge?|d[eé]parts?|salidas|partidas|partenze|vertrek"
_SIDES = {"arrival": _ARRIVALS, "departure": _DEPARTURES}


def find_tables(file: Opened, layout: Layout) -> list[FileTable]:
    """The tables on each sheet that has any. It is bad input if none has."""
    layout = layout.speaking(file.context.vocabulary)
    best = best_headers(file.sheets, layout)
    found = [(header, sheet) for header, sheet in best.values() if header.score[0]]
    if not found:
        for sheet in file.sheets if len(file.sheets) == 1 else ():
            list(islice(sheet.rows(), _TOP))  # a fault in the text explains more than its effect
        header = max((it for it, _ in best.values()), key=lambda it: it.score, default=None)
        cells = header.cells if header else next(filter(any, top_rows(file.sheets[0])), [])
        unread = FileTable(
            file.place, layout, cells, header.columns if header else {}, [], file.account, []
        )
        unread.list_columns()  # so that the user can be asked what they mean
        raise BadInput(why_no_header(header, layout))
    read = {sheet.name for _, sheet in found}
    for sheet in file.sheets:
        if sheet.name not in read and any(map(any, top_rows(sheet))):
            cause = f"it is not read, since it lacks the header of {layout.what}"
            file.account.warn(Position(file.name, sheet.name), cause)
    return [table for header, sheet in found for table in tables_below(file, sheet, header, layout)]


def best_headers(sheets: Iterable[Sheet], layout: Layout) -> dict[str, tuple[Header, Sheet]]:
    """For each sheet's name, the row and the reading that look most like this layout's header."""
    best: dict[str, tuple[Header, Sheet]] = {}
    for sheet in sheets:
        header = find_header(top_rows(sheet), layout)
        if header and (sheet.name not in best or header.score > best[sheet.name][0].score):
            best[sheet.name] = header, sheet
    return best


def top_rows(sheet: Sheet) -> list[list[str]]:
    rows: list[list[str]] = []
    with suppress(BadInput):  # this may be the wrong separator
        for row in islice(sheet.rows(), _TOP):
            rows.append(row)
    return rows


def tables_below(file: Opened, sheet: Sheet, header: Header, layout: Layout) -> list[FileTable]:
    """The table under a header, and those under any other headers further down."""
    rows = list(bounded(sheet.rows()))
    place = Position(file.name, "" if sheet.is_text else sheet.name)
    if sheet.doubt:
        file.account.warn(file.place, sheet.doubt)
    headers = [header]
    for index in range(header.row + 1, len(rows)):
        if _may_be_header(rows[index]) and rows[index] != rows[headers[-1].row]:
            other = as_header(rows[index], index, layout)
            if other.score[0] and 2 * len(other.columns) > sum(map(bool, rows[index])):
                headers.append(other)
    width = max(len(row) for row in rows)
    titles = [" ".join(filter(None, cells)) for cells in rows[: header.row]]
    name = re.split(r"[/\\]", file.name)[-1]
    side = next(filter(None, map(_side, (*reversed(titles), sheet.name, name))), None)
    notes = [*titles, sheet.name]
    tables: list[FileTable] = []
    for header, end in zip(headers, [*(h.row for h in headers[1:]), len(rows)], strict=True):
        cells = header.cells + [""] * (width - len(header.cells))
        table = FileTable(place, layout, cells, header.columns, header.extra, file.account, notes)
        if not tables:
            _note_titles(table, rows[: header.row])
        body = [TableRow(table, n + 1, rows[n]) for n in range(header.row + 1, end) if any(rows[n])]
        side = _fill(table, body, sheet, header, side)
        tables.append(table)
    return tables


def _may_be_header(cells: list[str]) -> bool:
    return sum(map(bool, cells)) > 1 and not is_comment(cells) and not _has_figures(cells)


def _has_figures(cells: list[str]) -> bool:
    return any(cell[:1].isdigit() for cell in cells)


def _side(title: str) -> str | None:
    bare = title[:200].lower().replace("_", " ")
    found = [side for side, words in _SIDES.items() if re.search(rf"\b({words})\b", bare)]
    return found[0] if len(found) == 1 and not title.startswith("#") else None


def _note_titles(table: FileTable, rows: list[list[str]]) -> None:
    for number, cells in enumerate(rows, 1):
        if any(cells):
            table.entry.rows.append((row := TableRow(table, number, cells)).place())
            row.mark("note", "it is above the header")
            full = sum(map(bool, cells)) >= max(3, len(table.columns))
            if full and _has_figures(cells) and not is_comment(cells):
                row.question(None, "it is above the header, so it is left out")


def _fill(
    table: FileTable, body: list[TableRow], sheet: Sheet, header: Header, side: str | None
) -> str | None:
    """Sort the rows into data and notes. Return the side that the last title names."""
    table.entry.rows += (row.place() for row in body)
    data = [row for row in body if not _is_aside(row, header)]
    usual = Counter(len(row.cells) for row in data).most_common(1)
    known = len(header.columns) + len(header.extra)
    for row in data:
        filled = [cell for cell in row.cells if cell]
        beyond = row.cells[len(header.cells) :]
        if len(set(filled)) == 1 and known > 1 and (_side(filled[0]) or zone_in_note(filled[0])):
            side = _side(filled[0]) or side
            table.notes.append(filled[0])
            row.mark("note", "it is a title")
        elif _is_footer(filled, row is data[-1], known):
            table.notes.append(" ".join(filled))
            row.mark("note", "it is a total or a remark")
            row.question(None, f"{quoted(filled[0])} is taken for a note and left out")
        elif sheet.is_text and beyond and (any(beyond) or len(row.cells) > usual[0][0]):
            cause = f"it has {len(row.cells)} cells and the header has {len(header.cells)}"
            row.complain(None, f"{cause}; put quotes round a value that holds the separator")
        else:
            row.side = side
            table.rows.append(row)
            if mark := sheet.marks.get(row.number):
                cause = f"the row of {quoted(filled[0])} is {mark}, and is read all the same"
                row.question(None, f"{cause}; delete it if it is not meant")
    _translate(table)
    _carry_units(table)
    _refuse_twins(table, header)
    table.list_columns()
    return side


def _is_aside(row: TableRow, header: Header) -> bool:
    """A comment, a rule, a row of units, or the header again."""
    cells, table = row.cells, row.table
    if is_comment(cells):
        table.notes.append(" ".join(cells))
        row.mark("note", "it is a comment")
    elif cells == header.cells:
        row.mark("note", "it repeats the header")
    elif all(not cell or _FILLER.fullmatch(cell) for cell in cells):
        row.mark("note", "it holds no values")
        for index, cell in enumerate(cells):
            if zone_in_heading(cell):
                table.header[index] += f" {cell}"
    else:
        return False
    return True


def _translate(table: FileTable) -> None:
    vocabulary = table.layout.vocabulary
    for index, heading in enumerate(table.header) if vocabulary.words else ():
        meaning = (table.layout.meaning(heading) or ("shift" if index in table.extra else "",))[0]
        for row in table.rows:
            if index < len(row.cells):
                own = vocabulary.word(heading, row.cells[index])
                row[index] = vocabulary.word(meaning, own) if own == row.cells[index] else own


def _carry_units(table: FileTable) -> None:
    """Under `Break (hours)`, 1 is not one minute."""
    for column, index in table.columns.items():
        unit = _UNIT.search(table.header[index].lower())
        if unit and (unit[0][-1] in ")]" or column.startswith(("break", "overtime", "min"))):
            for row in table.rows:
                if re.fullmatch(r"-?[0-9]+([.,][0-9]+)?", row[index]):
                    row.cells[index] += f" {unit[1][0]}"


def _refuse_twins(table: FileTable, header: Header) -> None:
    for index, heading in enumerate(header.cells):
        twin = table.layout.meaning(heading)
        first = header.columns.get(twin[0], index) if twin else index
        same_name = first != index and plain(table.header[first]) == plain(table.header[index])
        several = twin is not None and twin[0] in table.layout.several
        if same_name and not several and any(row[index] != row[first] for row in table.rows):
            columns = f"columns {column_letters(first)} and {column_letters(index)}"
            cause = f"{columns} are both called {quoted(heading)}; rename one"
            table.account.refuse(table.at(None, header.row + 1), cause)


def _is_footer(filled: list[str], last: bool, columns: int) -> bool:
    if re.fullmatch(r"(grand |sub-?)?totals?:?|sum", filled[0], re.IGNORECASE):
        return True
    alone = len(set(filled)) == 1 and columns > 1
    if len(filled) <= 2 and len(filled) < columns and _FOOTER.match(filled[0]):
        return alone or last
    return alone and last and len(filled[0].split()) > 3
