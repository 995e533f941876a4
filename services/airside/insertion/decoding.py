"""Decodes an input, and finds whose it is."""

from __future__ import annotations

from contextlib import suppress

import msgspec

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.domain.timetable import Timetable
from airside.insertion.station.answer import Answer
from airside.messages.commands import Command, read_command
from airside.messages.common import Id, Name, convert, decode
from airside.messages.entries import StoredInput
from airside.messages.events import Event, read_event
from airside.messages.timetable import read_timetable


class _Named(msgspec.Struct):
    id: Id | None = None
    station: Name | None = None


def read(input: StoredInput, key: bytes | None) -> tuple[str, Event | Command | Timetable | None]:
    """Its station, and its content unless it is a feed message.

    The value says whose it is, since keys are often missing. A feed message cannot.
    """
    if input.kind in ("event", "command"):
        said = read_event(input.value) if input.kind == "event" else read_command(input.value)
        return said.station, said
    if input.kind == "timetable":
        timetable = read_timetable(input.value)
        return timetable.key.station, timetable
    if (station := _station_in(key)) is None:
        raise BadInput("a feed message needs the code of its station as the record's key")
    if not input.value.strip():
        raise BadInput("the feed message is empty")
    if (size := len(input.value)) > limits.BODY_BYTES:
        raise TooLarge(f"the feed message has {size:,} bytes; the limit is {limits.BODY_BYTES:,}")
    return station, None


def refuse(input: StoredInput, key: bytes | None, code: str, reason: str) -> Answer:
    """Name the input as far as it can be read, so that its sender finds the receipt."""
    named = _Named()
    with suppress(BadInput):
        named = decode(input.value, _Named, "the input")
    reason = reason[: 4 * limits.TEXT_LENGTH]
    return Answer.to(input, named.station or _station_in(key), named.id, "refused", code, reason)


def _station_in(key: bytes | None) -> str | None:
    try:
        return str(convert((key or b"").decode().strip(), Name, "the key"))
    except (BadInput, UnicodeError):
        return None
