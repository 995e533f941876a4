"""Opens an xlsx file as sheets of text."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from airside.domain.errors import BadInput, TooLarge
from airside.feeds import limits
from airside.feeds.tables.sheets import UNSAVED, Sheet, bounded, clean
from airside.feeds.text import check_size

_MERGED = re.compile(rb"<(?:\w+:)?mergeCell ref=\"([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})\"")
# A formula that gave empty text has a type; one that was never calculated has none.
_UNCALCULATED = re.compile(
    rb"<c r=\"([A-Z]{1,3})(\d{1,7})\"(?![^<>]*t=\"str\")[^<>]*>"
    rb"<f[^<>]*(?:/>|>[^<]*</f>)(?:<v ?/>|<v></v>)?</c>"
)


def read_workbook(data: bytes) -> list[Sheet]:
    """The visible sheets, with formulas as their saved values."""
    import openpyxl

    check_size(data)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions that are not needed
            _check_archive(archive)
            book = openpyxl.load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            return [
                Sheet(sheet.title, _rows(sheet, archive).__iter__)
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            ]
    except BadInput:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged file causes
        raise BadInput(f"it is damaged, or is not an xlsx workbook ({error})") from None


def _check_archive(archive: zipfile.ZipFile) -> None:
    if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
        raise TooLarge(f"it unpacks to more than the limit of {limits.WORKBOOK_BYTES // 2**20} MiB")
    if "[Content_Types].xml" not in archive.namelist():
        raise BadInput("it is a zip or ODS file, not an xlsx workbook; save it as xlsx or CSV")


def _rows(sheet: Any, archive: zipfile.ZipFile) -> list[list[str]]:
    from openpyxl.utils import column_index_from_string

    sheet.reset_dimensions()  # many programs write them wrongly
    rows = list(bounded(_texts(sheet)))
    # The streaming reader passes over merged ranges and formulas.
    source = archive.read(sheet._worksheet_path)
    marks: list[Any] = [(letters, n, n, UNSAVED) for letters, n in _UNCALCULATED.findall(source)]
    marks += [(*found, None) for found in _MERGED.findall(source)]
    budget = limits.CELLS
    for letters, first, last, text in marks:
        column, covered = (
            column_index_from_string(letters.decode()),
            rows[int(first) - 1 : int(last)],
        )
        if covered and column <= limits.COLUMNS and (budget := budget - len(covered) * column) > 0:
            for row in covered:
                if text or row is covered[0] or any(row):
                    row += [""] * (column - len(row))
                    row[column - 1] = text or covered[0][column - 1]
    return rows


def _texts(sheet: Any) -> Iterator[list[str]]:
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > 2**20:
            raise TooLarge("it has more rows than a spreadsheet can hold")
        row = [_text(cell) for cell in cells[: limits.COLUMNS]]
        while row and not row[-1]:
            row.pop()
        yield row


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime):
        value += timedelta(milliseconds=500)  # a sum of fractions of a day falls just short
        if value.year < 1905:  # a time past 24:00
            return _clock(
                value - (datetime(1899, 12, 31) if value.year < 1904 else datetime(1904, 1, 1))
            )
        timed = value.time() >= time(0, 1) or "h" in cell.number_format.lower()
        return f"{value:%Y-%m-%d %H:%M}" if timed else f"{value:%Y-%m-%d}"
    if isinstance(value, time):
        return _clock(datetime.combine(date.min, value) - datetime.min)
    if isinstance(value, timedelta):
        return _clock(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        if re.fullmatch(r"0+\.00", cell.number_format or ""):  # 6.30, as a time is often typed
            return f"{value:.2f}"
        if re.fullmatch(r"00+", cell.number_format or ""):
            return f"{value:0{len(cell.number_format)}.0f}"
        return f"{value:.15g}"
    return clean(str(value))


def _clock(length: timedelta) -> str:
    hours, minutes = divmod(round(abs(length.total_seconds())) // 60, 60)
    return f"{'-' if length < timedelta() else ''}{hours:02}:{minutes:02}"
