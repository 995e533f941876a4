"""The archive: each day's change sets in a file of their own, kept until someone deletes it."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import msgspec

from airside.documents.timetables import naming, save
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, read_change_set
from airside.messages.common import decode, encode
from airside.messages.http import TimetableVersion
from airside.messages.timetable import from_doc
from airside.records.day import DayRecord, record_of


class _Cover(msgspec.Struct):
    key: Key
    policy: Policy  # the server's, when the day began


class Archive:
    """`<station>/<team>/<date>.jsonl`, with a `.policy` file beside it. One process writes."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._versions: dict[Key, int] = {}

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
        """Versions that are there already are passed over, so a stream may be read again."""
        days: dict[Key, dict[int, bytes]] = {}
        for data in changes:
            with suppress(BadInput):  # another producer's record must not hold up the rest
                heading = decode(data, TimetableVersion, "the change set", None)
                days.setdefault(heading.key, {})[heading.version] = data.replace(b"\n", b" ")
        for key, versions in days.items():
            last = self._versions.pop(key) if key in self._versions else self._open(key, policy)
            if new := [data for version, data in versions.items() if version > last]:
                with self._path(key, "jsonl").open("ab") as file:
                    file.write(b"\n".join([*new, b""]))
                    file.flush()
                    os.fsync(file.fileno())
            self._versions[key] = max(last, *versions)  # after a failure, the file is read again

    def _open(self, key: Key, policy: Policy) -> int:
        """Make a day's file ready to be added to, and return its last version."""
        cover, path = self._path(key, "policy"), self._path(key, "jsonl")
        cover.parent.mkdir(parents=True, exist_ok=True)
        if not cover.exists():
            save(cover, encode(_Cover(key, policy)))
        lines = self.lines(key)
        with path.open("ab") as file:
            file.truncate(sum(len(line) + 1 for line in lines))
        return decode(lines[-1], TimetableVersion, str(path), None).version if lines else -1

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


def _file_name(name: str) -> str:
    safe = quote(name, safe=" ").replace(".", "%2E")
    return safe if len(safe) <= 120 else hashlib.sha256(name.encode()).hexdigest()
