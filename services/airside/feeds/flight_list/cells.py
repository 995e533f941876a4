"""Reads single cells of a flight list."""

from __future__ import annotations

import re

from airside.domain.errors import BadInput
from airside.feeds.codes import tail
from airside.feeds.legs import airline_of, flight_number, seats_in
from airside.feeds.tables import values
from airside.feeds.tables.table import TableRow
from airside.feeds.tables.weekdays import weekday
from airside.feeds.tables.words import flight_state
from airside.feeds.text import plain, quoted

_NOT_YET = ("tba", "tbd", "tbc", "")
_SERVICES = {
    "J": "passenger|pax|scheduled",
    "C": "charter",
    "F": "cargo|freight|freighter",
    "P": "positioning|ferry",
    "U": "bus|train|surface",
    "V": "truck",
}


def flight_name(row: TableRow) -> str:
    """As the row writes it, for a message."""
    return row["flight"] or row["outbound"] or row["inbound"]


def read_number(row: TableRow, text: str) -> str:
    first, *others = re.split(r" ?[/,;\n=] ?", text)
    listed = all(map(flight_number, (first, *others)))
    if listed and any(airline_of(other) != airline_of(first) for other in others):
        text = first  # the others are its code shares
    written = values.name(text)
    if found := re.fullmatch(r"([0-9])(?:[.,]0+)?E\+([1-9][0-9]+)", text, re.IGNORECASE):
        written = f"{found[1]}E{found[2]}"  # a spreadsheet took 9E123 for a number
    if re.fullmatch(r"[0-9]+[A-Z]?", written, re.IGNORECASE):
        written = f"{row['airline']} {written}"
    number = flight_number(written + row["suffix"]) or flight_number(written)
    if number is None:
        raise BadInput(f"{quoted(text)} is not a flight number with its airline, like BA117")
    return number


def service_type(text: str) -> str:
    """IATA's letter, for a word that has one."""
    for letter, words in _SERVICES.items():
        if plain(text) in words.split("|"):
            return letter
    return values.name(text).upper()


def read_tick(text: str) -> bool:
    """A column for one weekday or for `cancelled` may repeat its own heading for yes."""
    if text in ("2", "3", "4", "5", "6", "7") or weekday(text) or flight_state(text) == "cancelled":
        return True
    return text != "." and values.flag(text)


def read_place(text: str) -> str | None:
    return None if plain(text) in _NOT_YET else values.name(text)


def read_registration(text: str) -> str | None:
    return tail(read_place(text) or "") or None


def read_seats(text: str) -> int | None:
    if re.fullmatch(r"[A-Z.]*([A-Z] ?[0-9]{1,3}[ /.]?)+(VV.*)?", text[:40].upper()):
        return seats_in(text.upper())
    return None if plain(text) in _NOT_YET else values.whole(0, 999)(text)
