"""Reads and writes days and timetables as files."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.domain.timetable import Timetable
from airside.messages.timetable import read_day, read_timetable


def load_day(path: Path) -> Timetable:
    data = read_limited(path, limits.FILE_BYTES)
    with naming(path):
        return read_day(data, limits.FILE_BYTES)


def load_timetable(path: Path, *, sound: bool = True) -> Timetable:
    data = read_limited(path, limits.FILE_BYTES)
    with naming(path):
        return read_timetable(data, sound=sound, limit=limits.FILE_BYTES)


def read_limited(path: Path, limit: int) -> bytes:
    with path.open("rb") as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise TooLarge(f"{path}: the file is larger than the limit of {limit // 2**20} MiB")
    return data


def save(path: Path, data: bytes) -> None:
    """Write a file whole or not at all."""
    if path.exists() and not path.is_file():
        path.write_bytes(data)  # a pipe or a device cannot be replaced
        return
    target = path.resolve()
    if not target.parent.is_dir():
        raise BadInput(f"{path}: the folder {path.parent} does not exist")
    with tempfile.TemporaryDirectory(prefix=".airside-", dir=target.parent) as folder:
        with (partial := Path(folder) / target.name).open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)


def refuse_overwriting(output: Path | None, inputs: Iterable[Path | None]) -> None:
    if output and any(path and path.resolve() == output.resolve() for path in inputs):
        raise BadInput(f"{output}: writing there would overwrite another file of this command")


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put the file's name in front of what is wrong with it."""
    try:
        yield
    except BadInput as error:
        raise type(error)(f"{place}: {error}") from None
