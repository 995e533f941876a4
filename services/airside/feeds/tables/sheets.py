"""A file as rows of text, before anything is known of its columns."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from airside.domain.errors import BadInput, TooLarge
from airside.feeds import limits
from airside.feeds.legs import Context
from airside.feeds.tables.code_pages import decode_table

UNSAVED = "#FORMULA!"
"""Stands for a formula whose value the workbook does not hold."""

_INVISIBLE = dict.fromkeys([*range(9), 11, 12, *range(14, 32), 0xAD, 0x200B, 0x200E, 0x200F])
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_NOT_TABLES = (
    (b"%PDF", "a PDF"),
    (b"\x1f\x8b", "compressed"),
)


class Sheet(NamedTuple):
    """Sheets with one name are rival readings of one text, each with another separator."""

    name: str
    rows: Callable[[], Iterable[list[str]]]
    is_text: bool = False
    marks: Mapping[int, str] = {}  # row number → how it is set apart, such as `hidden`
    doubt: str = ""  # about how the file was read


Workbook = Callable[[bytes], list[Sheet]]
"""Opens xlsx, xls and ods. It is passed in, because this layer has no spreadsheet library."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_sheets(data: bytes, workbook: Workbook | None, context: Context) -> list[Sheet]:
    if is_workbook(data):
        if workbook is None:
            raise BadInput("a workbook cannot be read here; save it as CSV")
        return workbook(data)
    refuse_other_formats(data)
    text, doubt = decode_table(data, context)
    if not (text := text.replace("\0", "")).strip():
        raise BadInput("it is empty")
    if re.match(r"\s*<(\?xml|!doctype|html|table|meta)", text[:200], re.IGNORECASE):
        raise BadInput("it is a web page or XML; open it in a spreadsheet and save it as xlsx")
    if told := re.match(r'\s*"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE):
        text, separators = text[told.end() :], [told[1]]
    else:
        separators = [mark for mark in ",;\t|" if mark in text] or [","]
    return [Sheet("", partial(_split, text, mark), True, doubt=doubt) for mark in separators]


def refuse_other_formats(data: bytes) -> None:
    for mark, what in _NOT_TABLES:
        if data.startswith(mark):
            raise BadInput(f"it is {what}; save it as plain xlsx or CSV")


def clean(cell: str) -> str:
    """A cell without its padding, and without the marks that keep a spreadsheet's text as text."""
    if not cell.isascii() or not cell.isprintable():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE).translate(_FULL_WIDTH))
    cell = "\n".join(" ".join(line.split()) for line in cell.strip().splitlines())
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]
    return cell[1:] if re.match(r"'[-+=@0-9]", cell) else cell


def bounded(rows: Iterable[list[str]]) -> Iterator[list[str]]:
    filled = cells = 0
    for row in rows:
        filled += any(row)
        cells += len(row)
        if filled > limits.ROWS or cells > limits.CELLS:
            raise TooLarge(
                f"it is past the limit of {limits.ROWS:,} rows or {limits.CELLS:,} cells"
            )
        yield row


def _split(text: str, separator: str) -> Iterator[list[str]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    line = 0
    try:
        for row in reader:
            # A quote that is never closed would swallow the rows below it without a word.
            if reader.line_num > line + 1 and any(_holds_rows(c, separator) for c in row):
                raise BadInput(f"line {line + 1} opens a quote that is not closed")
            line = reader.line_num
            if len(row) > limits.COLUMNS and any(row[limits.COLUMNS :]):
                raise TooLarge(f"line {line} is past the limit of {limits.COLUMNS} columns")
            yield [clean(cell) for cell in row[: limits.COLUMNS]]
    except csv.Error as error:
        raise BadInput(f"line {line + 1} is not CSV: {error}") from None


def _holds_rows(cell: str, separator: str) -> bool:
    lines = cell.split("\n")
    return any(line.count(separator) >= 3 for line in lines[1:]) or (
        cell.endswith("\n") and separator in cell
    )
