"""The archive: each day's change sets in a file of their own, kept until someone deletes it."""

from __future__ import annotations

import hashlib
import os
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from urllib.parse import quote

import msgspec

from airside.documents.files import naming, save
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, read_change_set
from airside.messages.common import decode, encode
from airside.messages.http import TimetableVersion
from airside.messages.timetable import from_doc
from airside.records.day import DayRecord, record_of

_WAIT_SECONDS = 5.0
_TAIL_BYTES = 8192


class _Cover(msgspec.Struct):
    key: Key
    policy: Policy  # the server's, when the day began


class Archive:
    """`<station>/<team>/<date>.jsonl`, with a `.policy` file beside it.

    Several boards may write to one folder. They take turns, and each adds what is still missing.
    A day's versions go back when a backup is restored, or the day is started again. The change sets
    that no longer count then move to a `.replaced` file.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def keys(self) -> list[Key]:
        return sorted(self._cover(path).key for path in self.folder.glob("*/*/*.policy"))

    def policy(self, key: Key) -> Policy:
        return self._cover(self._path(key, "policy")).policy

    def lines(self, key: Key) -> list[bytes]:
        """A last line that a crash cut short, or that is being written, is left out."""
        path = self._path(key, "jsonl")
        return path.read_bytes().split(b"\n")[:-1] if path.exists() else []

    def record(self, key: Key) -> DayRecord:
        if not (lines := self.lines(key)):
            raise BadInput(f"the archive has no day {key}")
        with naming(self._path(key, "jsonl")):
            return record_of(*from_base(key, map(read_change_set, lines)), self.policy(key))

    def add(self, changes: Iterable[bytes], policy: Policy) -> None:
        """Change sets that are there already are passed over, so a stream may be read again."""
        days: dict[Key, list[dict[int, bytes]]] = {}  # runs of rising versions
        for data in changes:
            with suppress(BadInput):  # another producer's record must not hold up the rest
                heading = decode(data, TimetableVersion, "the change set", None)
                runs = days.setdefault(heading.key, [])
                if not runs or heading.version <= next(reversed(runs[-1])):
                    runs.append({})
                runs[-1][heading.version] = data.replace(b"\n", b" ") + b"\n"
        if days:
            with _turn_to_write(self.folder):
                for key, runs in days.items():
                    for run in runs:
                        self._append(key, run, policy)

    def _append(self, key: Key, run: dict[int, bytes], policy: Policy) -> None:
        cover, replaced = self._path(key, "policy"), self._path(key, "replaced")
        if not cover.exists():
            cover.parent.mkdir(parents=True, exist_ok=True)
            save(cover, encode(_Cover(key, policy)))
        with self._path(key, "jsonl").open("a+b") as file:
            held = _lines_since(file, min(run))
            old = replaced.read_bytes() if replaced.exists() else b""
            known = {*held, *_whole_lines(old)}
            if not (new := {version: line for version, line in run.items() if line not in known}):
                return
            first = min(new)
            if stale := b"".join(line for line in held if _version(line, file) >= first):
                save(replaced, old + stale)
                file.truncate(file.seek(-len(stale), os.SEEK_END))
            file.write(b"".join(new.values()))
            file.flush()
            os.fsync(file.fileno())

    def _cover(self, path: Path) -> _Cover:
        return decode(path.read_bytes(), _Cover, str(path), None)

    def _path(self, key: Key, suffix: str) -> Path:
        station, team, date = map(_file_name, key)
        return self.folder / station / team / f"{date}.{suffix}"


def from_base(
    key: Key, changes: Iterable[ChangeSet], given: Timetable | None = None
) -> tuple[Timetable, list[ChangeSet]]:
    """The earliest whole timetable of a day, and the change sets after it, in order."""
    ordered = sorted(changes, key=lambda change: change.version)
    whole = next((change.timetable for change in ordered if change.timetable), None)
    bases = [base for base in (given, whole and from_doc(whole)) if base]
    if not bases:
        raise BadInput(f"the change sets of {key} need the timetable that they start from")
    base = min(bases, key=lambda base: base.version)
    return base, [change for change in ordered if change.version > base.version]


@contextmanager
def _turn_to_write(folder: Path) -> Iterator[None]:
    """SQLite's lock works on every system, and is freed when its process dies."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        with closing(sqlite3.connect(folder / "write.lock", _WAIT_SECONDS)) as lock:
            lock.execute("PRAGMA journal_mode = MEMORY")
            lock.execute("BEGIN EXCLUSIVE")
            yield
    except sqlite3.Error as error:
        raise OSError(f"{folder} cannot be locked: {error}") from None


def _lines_since(file: BinaryIO, version: int) -> list[bytes]:
    """At least those from that version on. The file loses a last line that a crash cut short."""
    size = start = file.seek(0, os.SEEK_END)
    tail, lines = b"", list[bytes]()
    while start and not (lines and _version(lines[0], file) <= version):
        start = file.seek(max(size - 2 * len(tail) - _TAIL_BYTES, 0))
        lines = _whole_lines(tail := file.read())[bool(start) :]
    if torn := tail.rpartition(b"\n")[2]:
        file.truncate(size - len(torn))
    return lines


def _whole_lines(data: bytes) -> list[bytes]:
    return [line + b"\n" for line in data.split(b"\n")[:-1]]


def _version(line: bytes, file: BinaryIO) -> int:
    return decode(line, TimetableVersion, file.name, None).version


def _file_name(name: str) -> str:
    safe = quote(name, safe=" ").replace(".", "%2E")
    return safe if len(safe) <= 120 else hashlib.sha256(name.encode()).hexdigest()
