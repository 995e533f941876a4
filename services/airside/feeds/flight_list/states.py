"""What a row says of its flight in words, such as that it is cancelled."""

from __future__ import annotations

import re
from typing import NamedTuple

from airside.domain.nouns import Direction
from airside.feeds.flight_list.cells import flight_name, read_tick
from airside.feeds.flight_list.columns import ALL_TIMES
from airside.feeds.tables import values
from airside.feeds.tables.table import TableRow
from airside.feeds.tables.words import FlightState, flight_state
from airside.feeds.text import plain, quoted


class WordColumns(NamedTuple):
    """The columns of a table in which such words may stand."""

    status: list[int]
    remarks: list[int]
    unused: list[int]


def states_in(row: TableRow, words: WordColumns) -> set[FlightState]:
    states: set[FlightState] = set()
    worded = [c for c in ALL_TIMES if not re.search(r"\d", row[c])]
    columns: list[str | int] = [*words.status, *words.remarks, *worded]
    for column in columns:
        if text := row[column]:
            state = flight_state(text)
            if state is None:
                row.table.account.unknown_word(row.place(column), text)
            elif state == "in doubt":
                row.question(column, f"{quoted(text)} is not taken to call off {flight_name(row)}")
            elif state != "done" or column in words.status:
                states.add(state)
    for column in ("gate", "stand", "code share"):
        short = len(row[column]) <= 2 and row[column].isascii()  # like the gate DX
        state = None if short else flight_state(row[column])
        if state in ("cancelled", "code share"):
            states.add(state)
            row[column] = ""
    for index in words.unused:
        if len(row[index]) > 3 and flight_state(row[index]) == "cancelled":
            cause = f"it says {quoted(row[index])}, but {flight_name(row)} is kept"
            row.question(index, f"{cause}; if this is its status, call the column `status`")
    if row.get("cancelled", read_tick) or row.get("operates", values.flag) is False:
        states.add("cancelled")
    if plain(row["code share"]) in ("y", "yes", "true", "x", "1"):
        row.question("code share", "this may mark either side of a code share, so it is kept")
    return states


def is_over(row: TableRow, words: WordColumns, direction: Direction) -> bool:
    """An arrival that has `departed` has only left its origin."""
    said = " ".join(row[index].lower() for index in words.status)
    return direction == "departure" or not re.search("depart|off|abgefl|parti|vertr|출발", said)
