"""Takes a document as a path, JSON, a dict or a result, and gives results back as JSON."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

import msgspec

from airside.api.results import Timetable
from airside.documents import files
from airside.domain import timetable as domain
from airside.domain.errors import BadInput
from airside.domain.limits import FILE_BYTES
from airside.messages.commands import Command, read_input
from airside.messages.common import Time, decode, encode
from airside.messages.events import Event
from airside.messages.plan import read_plan_report
from airside.messages.timetable import check_day, check_timetable, read_day, read_timetable

FilePath = str | os.PathLike[str]
Document = FilePath | bytes | Mapping[str, Any] | msgspec.Struct


def load(document: Document) -> Timetable:
    """Read a day or a timetable. Whether a timetable is sound is for `check` to say."""
    with opened(document) as data:
        loaded = decode(data, Timetable, "the timetable", FILE_BYTES)
        if loaded.version is msgspec.UNSET and all(t.shift is msgspec.UNSET for t in loaded.tasks):
            check_day(loaded)
        else:
            check_timetable(loaded, sound=False)
        loaded.plan = read_plan_report(loaded.plan)
    return loaded


def dumps(result: object) -> bytes:
    """A result as JSON on one line, as the commands write it."""
    try:
        return encode(result)
    except (NotImplementedError, TypeError):
        raise BadInput(
            f"this {type(result).__name__} cannot be written as JSON; "
            "give a timetable, a change set, or the `rows()` of a result"
        ) from None


def save(result: object, path: FilePath) -> None:
    """Write a result as JSON. The file is written whole or not at all."""
    files.save(Path(path), dumps(result))


def timetable_in(document: Document, *, sound: bool = True) -> domain.Timetable:
    with opened(document) as data:
        return read_timetable(data, sound=sound, limit=FILE_BYTES)


def day_in(document: Document) -> domain.Timetable:
    with opened(document) as data:
        return read_day(data, FILE_BYTES)


def input_in(document: Document) -> Event | Command:
    with opened(document) as data:
        return read_input(data)


def path_of(document: object) -> Path | None:
    """Text that begins with a brace is JSON, and not the name of a file."""
    if isinstance(document, str) and document.lstrip("\ufeff \t\r\n").startswith("{"):
        return None
    return Path(document) if isinstance(document, str | os.PathLike) else None


@contextmanager
def opened(document: Document) -> Iterator[bytes]:
    """The document's JSON. A fault that is found in it inside the block names its file."""
    path = path_of(document)
    data = files.read_limited(path, FILE_BYTES) if path else as_json(document)
    with files.naming(path) if path else nullcontext():
        yield data


def as_json(document: object) -> bytes:
    """A dict goes through JSON too, so that it meets the same checks and limits as a file."""
    if isinstance(document, bytes | bytearray | memoryview):
        return bytes(document)
    try:
        if isinstance(document, str):
            return document.encode()
        return msgspec.json.encode(document, enc_hook=_plain)
    except (TypeError, ValueError, RecursionError) as error:
        raise BadInput(f"the document cannot be written as JSON: {error}") from None


def _plain(value: Any) -> object:
    """Values as NumPy and pandas hand them out."""
    if isinstance(value, Time):
        return value.text
    if isinstance(value, Mapping):
        return dict(value)
    for method in ("isoformat", "tolist"):
        if hasattr(value, method):
            return getattr(value, method)()
    raise TypeError(f"it holds a value of the type {type(value).__name__}")
