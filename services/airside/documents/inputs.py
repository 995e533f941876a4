"""Reads the files that `airside publish` sends, and tells their kinds apart by content."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from airside.documents.files import read_limited
from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.messages.commands import read_input
from airside.messages.common import Name, as_utf8, convert, decode
from airside.messages.events import EventBase
from airside.messages.journal import Kind
from airside.messages.timetable import TimetableDoc, check_day, check_timetable

_SHOWN = 20


class Publishable(NamedTuple):
    kind: Kind
    station: str
    name: str  # its id, or its day's key
    value: bytes
    at: float | None = None  # of an event, in seconds since 1970


class InputFile(NamedTuple):
    name: str
    inputs: list[Publishable]


def read_inputs(contents: Iterable[tuple[str, bytes]], station: str | None) -> list[InputFile]:
    """Reports the problems of all the files at once."""
    files: list[InputFile] = []
    problems: list[str] = []
    for name, data in contents:
        inputs: list[Publishable] = []
        for place, value in _records(name, data):
            try:
                inputs.append(_read(value, station))
            except BadInput as error:
                problems.append(f"{place}: {error}")
        files.append(InputFile(name, inputs))
    if problems:
        raise BadInput(f"{first_problems(problems)}\nNothing was sent.")
    return files


def first_problems(problems: list[str]) -> str:
    more = [f"and {len(problems) - _SHOWN} more"] if len(problems) > _SHOWN else []
    return "\n".join([*problems[:_SHOWN], *more])


def file_contents(paths: Sequence[Path]) -> Iterator[tuple[str, bytes]]:
    for path in paths:
        if str(path) == "-":
            if len(data := sys.stdin.buffer.read(limits.FILE_BYTES + 1)) > limits.FILE_BYTES:
                raise TooLarge(f"standard input has more than {limits.FILE_BYTES // 2**20} MiB")
            yield "standard input", data
            continue
        members = sorted(path.glob("*.json")) if path.is_dir() else [path]
        if not members:
            raise BadInput(f"{path} holds no .json file")
        for member in members:
            yield str(member), read_limited(member, limits.FILE_BYTES)


def _records(name: str, data: bytes) -> list[tuple[str, bytes]]:
    if not as_utf8(data).strip().startswith((b"{", b"[")):
        return [(name, data)]
    return json_records(name, data)


def json_records(name: str, data: bytes) -> list[tuple[str, bytes]]:
    """With its place: each line of JSON Lines, each item of a list, or each of a run of objects."""
    text = as_utf8(data)
    lines = [(n, line.strip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    whole = sum(line.startswith(b"{") and line.endswith(b"}") for _, line in lines)
    try:
        if text.lstrip().startswith(b"["):
            return _items(name, decode(text, list[msgspec.Raw], "the list", None))
        fields = decode(text, dict[str, msgspec.Raw], "the file", None)
        if "events" in fields and not fields.keys() & {"type", "shifts"}:
            return _items(
                name, decode(bytes(fields["events"]), list[msgspec.Raw], "`events`", None)
            )
        return [(name, msgspec.json.format(text, indent=-1))]  # indented, it may not fit a record
    except BadInput:
        if whole * 2 > len(lines) or not lines or (whole and not text.lstrip().startswith(b"[")):
            return [(f"{name}, line {number}", line) for number, line in lines]
    # Indented objects, one after another, as `jq` prints them.
    parts = re.split(rb"(?m)(?<=^\})\s*(?=^\{)", text)
    return [(name, text)] if len(parts) == 1 else _items(name, parts)


def _items(name: str, items: Iterable[msgspec.Raw | bytes]) -> list[tuple[str, bytes]]:
    return [(f"{name}, item {number}", bytes(item)) for number, item in enumerate(items, 1)]


def _read(value: bytes, station: str | None) -> Publishable:
    if not value.strip():
        raise BadInput("the file is empty")
    if not value.lstrip().startswith((b"{", b"[")):
        return _feed_message(value, station)
    fields = decode(value, dict[str, msgspec.Raw], "the input")
    if "type" in fields or not fields.keys() & {"shifts", "zones", "walk", "timezone"}:
        message = read_input(value)
        if isinstance(message, EventBase):
            at = message.at.moment.timestamp()
            return Publishable("event", message.station, message.id, value, at)
        return Publishable("command", message.station, message.id, value)
    doc = decode(value, TimetableDoc, "the day or timetable")
    if doc.version is msgspec.UNSET and all(task.shift is msgspec.UNSET for task in doc.tasks):
        return Publishable("day", doc.station, str(check_day(doc).key), value)
    return Publishable("timetable", doc.station, str(check_timetable(doc).key), value)


def _feed_message(value: bytes, station: str | None) -> Publishable:
    from airside.feeds.recognise import check_message  # the readers of feeds are slow to import

    if station is None:
        raise BadInput("this is not JSON; for AIDX or Type B messages, give their --station")
    if len(value) > limits.EVENT_BYTES:
        raise TooLarge(f"it has {len(value):,} bytes; the limit is {limits.EVENT_BYTES:,}")
    check_message(value)
    return Publishable("feed", convert(station, Name, "--station"), "a feed message", value)
