"""Decodes an input, and hands it to its station."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

import msgspec

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.domain.timetable import Timetable
from airside.insertion.station.answer import Answer, Terms
from airside.insertion.station.bases import answer_timetable
from airside.insertion.station.feed import answer_feed
from airside.insertion.station.inputs import answer_command, answer_event
from airside.insertion.station.state import Station
from airside.log.interface import Record
from airside.log.topics import KINDS
from airside.messages.commands import Command, CommandBase, read_command
from airside.messages.common import Id, Name, convert, decode
from airside.messages.entries import Input
from airside.messages.events import Event, read_event
from airside.messages.timetable import read_timetable


class Decoded(NamedTuple):
    station: str
    id: str | None
    content: Event | Command | Timetable | None  # none for a feed message


class _Named(msgspec.Struct):
    id: Id | None = None
    station: Name | None = None


def as_input(record: Record) -> Input:
    minute = int(record.time // 60)
    return Input(KINDS[record.topic], record.place, record.value or b"", minute=minute)


def read(input: Input, key: bytes | None) -> Decoded:
    """The value says whose it is, since keys are often missing. A feed message cannot."""
    if input.kind == "event":
        event = read_event(input.value)
        return Decoded(event.station, event.id, event)
    if input.kind == "command":
        command = read_command(input.value)
        return Decoded(command.station, command.id, command)
    if input.kind == "timetable":
        timetable = read_timetable(input.value)
        return Decoded(timetable.key.station, None, timetable)
    if (station := _station_in(key)) is None:
        raise BadInput("a feed message needs the code of its station as the record's key")
    if not input.value.strip():
        raise BadInput("the feed message is empty")
    if (size := len(input.value)) > limits.BODY_BYTES:
        raise TooLarge(f"the feed message has {size:,} bytes; the limit is {limits.BODY_BYTES:,}")
    return Decoded(station, None, None)


def answer(station: Station, decoded: Decoded, input: Input, terms: Terms) -> Answer:
    content = decoded.content
    if content is None:
        return answer_feed(station, input, terms)
    if isinstance(content, Timetable):
        return answer_timetable(station, content, input, terms)
    if isinstance(content, CommandBase):
        return answer_command(station, content, input, terms)
    return answer_event(station, content, input, terms)


def refuse_unreadable(input: Input, key: bytes | None, error: BadInput) -> Answer:
    """Name the input as far as it can be read, so that its sender finds the receipt."""
    named = _Named()
    with suppress(BadInput):
        named = decode(input.value, _Named, "the input")
    code = "too_large" if isinstance(error, TooLarge) else "undecodable"
    reason = str(error)[: 4 * limits.TEXT_LENGTH]
    return Answer.to(input, named.station or _station_in(key), named.id, "refused", code, reason)


def _station_in(key: bytes | None) -> str | None:
    try:
        return str(convert((key or b"").decode().strip(), Name, "the key"))
    except (BadInput, UnicodeError):
        return None
