"""Tells the formats apart by content, and hands each to its reader."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Literal

from airside.domain.errors import BadInput
from airside.feeds.account import Account
from airside.feeds.aidx import read_aidx
from airside.feeds.flight_list.columns import FLIGHTS
from airside.feeds.flight_list.reader import read_flight_list
from airside.feeds.legs import Context, Leg, Note, ReaderRemark, note_in
from airside.feeds.ssim import looks_like_ssim, read_ssim
from airside.feeds.tables.finding import find_tables
from airside.feeds.tables.sheets import Workbook, is_workbook, read_sheets, refuse_other_formats
from airside.feeds.tables.table import Opened
from airside.feeds.text import as_text
from airside.feeds.typeb.envelope import looks_like_typeb
from airside.feeds.typeb.reader import read_typeb

Format = Literal["aidx", "typeb", "ssim", "table", "workbook"]

HEAD_BYTES = 2**16
"""As much of a file as `recognise` looks at."""


def recognise(data: bytes) -> Format:
    if is_workbook(data):
        return "workbook"
    refuse_other_formats(data)
    text = as_text(data[:HEAD_BYTES])
    if not text.strip():
        raise BadInput("it is empty")
    if text.lstrip().startswith("<"):
        return "aidx"
    if looks_like_ssim(text):
        return "ssim"
    if looks_like_typeb(text):
        return "typeb"
    if text.lstrip()[0] not in "{[" and any(mark in text for mark in ",;\t|"):
        return "table"
    raise BadInput("it is not AIDX, Type B, SSIM, or a flight list in CSV or a workbook")


def read_legs(
    data: bytes, context: Context, note: Note, workbook: Workbook | None = None
) -> Iterator[Leg]:
    """Faults in a part go to `note`. `BadInput` means that the whole cannot be read."""
    match recognise(data):
        case "aidx":
            yield from read_aidx(data, context, note)
        case "typeb":
            yield from read_typeb(data, context, note)
        case "ssim":
            yield from read_ssim([data], context, note)
        case _:
            account = Account()
            sheets = read_sheets(data, workbook, context)
            yield from read_flight_list(Opened("", sheets, context, account))
            for error in account.errors:
                note(ReaderRemark("unreadable", error.text, str(error.place)))
            for warning in account.warnings:
                note(ReaderRemark("warning", warning.text, str(warning.place)))


def check_message(data: bytes) -> frozenset[str]:
    """Refuse what no station could read. Faults that depend on the day are found later.

    Return the IATA codes of the airports that the message concerns, or none if it may concern any.
    """
    kind = recognise(data)
    if kind == "table":
        find_tables(Opened("", read_sheets(data, None, Context()), Context(), Account()), FLIGHTS)
    elif kind in ("aidx", "typeb"):
        # Every day of a month, and 29 February, exists near this date.
        account, context = Account(), Context("", reference=datetime(2024, 1, 16, tzinfo=UTC))
        legs = list(read_legs(data, context, note_in(account, "")))
        if not legs:
            account.check()
        ends = [(leg.departure.airport, leg.arrival.airport, leg.diverted_to) for leg in legs]
        # A new routing also concerns a station that it no longer names, and a departure
        # the station that it is bound for.
        if all(map(any, ends)) and not any(leg.route or leg.is_bound_anywhere for leg in legs):
            return frozenset(code for codes in ends for code in codes if code)
    return frozenset()
