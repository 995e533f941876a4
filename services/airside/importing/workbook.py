"""Opens an xlsx, xls or ods file as sheets of text."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from airside.domain.errors import BadInput, TooLarge
from airside.feeds import limits
from airside.feeds.tables.sheets import UNSAVED, Sheet, bounded, clean
from airside.feeds.text import check_size, quoted

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=\"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})\"")
_HIDDEN = re.compile(rb'<(?:\w+:)?row\b[^<>]*(?:hidden="(?:1|true)"| ht="0")[^<>]*')
_ODS_TAG = re.compile(rb"<table:table(|-row|-cell)((?: [^<>]*)?)/?>")
# A formula that gave empty text has a type; one that was never calculated has none.
_UNCALCULATED = re.compile(
    rb"<c r=\"([A-Z]{1,3})(\d{1,7})\"(?![^<>]*t=\"str\")[^<>]*>"
    rb"<f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)


def read_workbook(data: bytes) -> list[Sheet]:
    """The visible sheets, with formulas as their saved values."""
    check_size(data)
    try:
        sheets = _zipped(data) if data.startswith(b"PK") else _xls(data)
    except (BadInput, KeyboardInterrupt):
        raise
    except BaseException as error:  # a damaged file may cause anything, even a panic in Rust
        raise BadInput(f"it is damaged, or is not a workbook ({str(error)[:100]})") from None
    if not sheets:
        raise BadInput("it has no visible sheet")
    return sheets


def _zipped(data: bytes) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
            limit = limits.WORKBOOK_BYTES // 2**20
            raise TooLarge(f"it unpacks to more than the limit of {limit} MiB")
        names = archive.namelist()
        if "content.xml" in names:
            return _by_calamine(data, _hidden_in_ods(archive.read("content.xml")))
        if "xl/workbook.bin" in names:
            return _by_calamine(data, [])
        if "[Content_Types].xml" not in names:
            raise BadInput("it is a zip file, not a workbook; unpack it first")
        return _xlsx(data, archive)


def _xls(data: bytes) -> list[Sheet]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise BadInput("it is protected by a password; save a copy without one")
    return _by_calamine(data, _hidden_in_xls(data))


def _xlsx(data: bytes, archive: zipfile.ZipFile) -> list[Sheet]:
    """By openpyxl, which knows a cell's format: 6.30 and 0630 are not 6.3 and 630."""
    import openpyxl

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions that are not needed
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        sheets = [_sheet(it, archive) for it in book.worksheets if it.sheet_state == "visible"]
        return _naming_hidden(sheets, [it.title for it in book.worksheets])


def _by_calamine(data: bytes, hidden: list[list[int]]) -> list[Sheet]:
    """`hidden` has the numbers of the hidden rows, for each sheet."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for index, about in enumerate(book.sheets_metadata):
        if about.visible == SheetVisibleEnum.Visible:
            sheet = book.get_sheet_by_index(index)
            if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > limits.CELLS:
                raise TooLarge(f"it is past the limit of {limits.CELLS:,} cells")
            cells = sheet.to_python(skip_empty_area=False)
            rows = list(bounded(_trimmed(map(_text, row[: limits.COLUMNS])) for row in cells))
            merged = sheet.merged_cell_ranges or []
            _spread(rows, [(a[1] + 1, a[0] + 1, z[0] + 1, None) for a, z in merged])
            marks = dict.fromkeys(hidden[index] if index < len(hidden) else (), "hidden")
            sheets.append(Sheet(about.name, rows.__iter__, marks=marks))
    return _naming_hidden(sheets, book.sheet_names)


def _naming_hidden(visible: list[Sheet], names: list[str]) -> list[Sheet]:
    hidden = [quoted(name) for name in names if all(name != sheet.name for sheet in visible)]
    doubt = f"the workbook's hidden sheets are not read: {', '.join(hidden[:9])}" * bool(hidden)
    return [sheet._replace(doubt=doubt) for sheet in visible]


def _hidden_in_ods(content: bytes) -> list[list[int]]:
    """It also refuses a sheet that reaches past the limit, before its repeats are unfolded."""
    hidden: list[list[int]] = []
    number = column = widest = 0
    for tag, attributes in _ODS_TAG.findall(content):
        found = re.search(rb'-repeated="(\d{1,9})', attributes)
        count = int(found[1]) if found else 1
        if not tag:
            hidden.append([])
            number = widest = 0
        elif tag == b"-row":
            if hidden and re.search(rb'visibility="(collapse|filter)', attributes):
                hidden[-1] += range(number + 1, number + 1 + min(count, 100))
            number, column = number + count, 0
        else:
            column += count
            if (
                b"value-type" in attributes
                and number * (widest := max(widest, column)) > limits.CELLS
            ):
                raise TooLarge(f"it is past the limit of {limits.CELLS:,} cells")
    return hidden


def _hidden_in_xls(data: bytes) -> list[list[int]]:
    """From the ROW records, where bit 5 of the flags hides the row."""
    hidden = []
    for part in data.split(b"\x09\x08\x10\x00\x00\x06\x10\x00")[1:]:  # a worksheet begins
        records = re.findall(rb"(?s)\x08\x02\x10\x00(..).{10}(.)\x01", part)
        hidden.append([int.from_bytes(n, "little") + 1 for n, flags in records if flags[0] & 32])
    return hidden


def _sheet(sheet: Any, archive: zipfile.ZipFile) -> Sheet:
    from openpyxl.utils import column_index_from_string

    sheet.reset_dimensions()  # many programs write them wrongly
    marks: dict[int, str] = {}
    rows = list(bounded(_texts(sheet, marks)))
    # The streaming reader passes over merged ranges, formulas and hidden rows.
    source = archive.read(sheet._worksheet_path)
    found: list[Any] = [(letters, n, n, UNSAVED) for letters, n in _UNCALCULATED.findall(source)]
    found += [(*merged, None) for merged in _MERGED.findall(source)]
    _spread(
        rows, [(column_index_from_string(c.decode()), int(a), int(z), it) for c, a, z, it in found]
    )
    for tag in _HIDDEN.findall(source):
        if number := re.search(rb' r="(\d{1,7})"', tag):
            marks[int(number[1])] = "hidden"
    return Sheet(sheet.title, rows.__iter__, marks=marks)


def _spread(rows: list[list[str]], spans: list[tuple[int, int, int, str | None]]) -> None:
    """Write a text, or else the top cell's, down a column from a first to a last row."""
    budget = limits.CELLS
    for column, first, last, text in spans:
        covered = rows[first - 1 : last]
        if covered and column <= limits.COLUMNS and (budget := budget - len(covered) * column) > 0:
            for row in covered:
                if text or row is covered[0] or any(row):
                    row += [""] * (column - len(row))
                    row[column - 1] = text or covered[0][column - 1]


def _texts(sheet: Any, marks: dict[int, str]) -> Iterator[list[str]]:
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > 2**20:
            raise TooLarge("it has more rows than a spreadsheet can hold")
        filled = [cell for cell in cells[: limits.COLUMNS] if cell.value is not None]
        if filled and filled[0].font.strike:
            marks[number] = "struck through"
        yield _trimmed(_text(c.value, c.number_format or "") for c in cells[: limits.COLUMNS])


def _trimmed(cells: Iterable[str]) -> list[str]:
    row = list(cells)
    while row and not row[-1]:
        row.pop()
    return row


def _text(value: object, shown_as: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, datetime):
        value += timedelta(milliseconds=500)  # a sum of fractions of a day falls just short
        if value.year < 1905:  # a time past 24:00
            return _clock(
                value - (datetime(1899, 12, 31) if value.year < 1904 else datetime(1904, 1, 1))
            )
        timed = value.time() >= time(0, 1) or "h" in shown_as.lower()
        return f"{value:%Y-%m-%d %H:%M}" if timed else f"{value:%Y-%m-%d}"
    if isinstance(value, time):
        return _clock(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        return _clock(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        if re.fullmatch(r"0+\.00", shown_as):  # 6.30, as a time is often typed
            return f"{value:.2f}"
        if re.fullmatch(r"00+", shown_as):
            return f"{value:0{len(shown_as)}.0f}"
        return f"{value:.15g}"
    return clean(str(value))


def _clock(length: timedelta) -> str:
    hours, minutes = divmod(round(abs(length.total_seconds())) // 60, 60)
    return f"{'-' if length < timedelta() else ''}{hours:02}:{minutes:02}"
