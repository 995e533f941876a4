"""Gathers days that have been lived, from timetables, files of change sets and archives."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import msgspec

from airside.documents.archive import Archive, from_base
from airside.documents.files import naming
from airside.documents.inputs import json_records
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, read_change_set
from airside.messages.common import decode
from airside.messages.http import TimetableVersion
from airside.messages.timetable import read_timetable
from airside.settings import ARCHIVE_FOLDER


class LivedDays:
    def __init__(self, wanted: Callable[[Key], bool] = lambda key: True) -> None:
        self.policies: dict[Key, Policy] = {}
        self._wanted = wanted
        self._bases: dict[Key, Timetable] = {}
        self._changes: dict[Key, dict[int, tuple[str, bytes]]] = defaultdict(dict)

    @property
    def has_changes(self) -> bool:
        return any(self._changes.values())

    def keys(self) -> list[Key]:
        return sorted({*self._bases, *self._changes}, key=lambda key: (key.date, key))

    def day(self, key: Key) -> tuple[Timetable, list[ChangeSet]]:
        changes = []
        for place, data in self._changes[key].values():
            with naming(place):
                changes.append(read_change_set(data))
        return from_base(key, changes, self._bases.get(key))

    def add_path(self, path: Path) -> None:
        """A file, a folder of files, an archive, or a server's data folder."""
        if not path.is_dir():
            self.add(str(path), path.read_bytes())
        elif not (self.add_archive(path) or self.add_archive(path / ARCHIVE_FOLDER)):
            for member in sorted(path.glob("*.json*")):
                self.add(str(member), member.read_bytes(), strict=False)

    def add_archive(self, folder: Path) -> bool:
        keys = (archive := Archive(folder)).keys()
        for key in filter(self._wanted, keys):
            self.policies[key] = archive.policy(key)
            for number, line in enumerate(archive.lines(key), 1):
                self.add_change(f"{folder}, {key}, line {number}", line)
        return bool(keys)

    def add(self, name: str, data: bytes, *, strict: bool = True) -> None:
        """A timetable or change sets. Unless `strict`, anything else is passed over."""
        for place, record in json_records(name, data):
            with naming(place):
                fields = decode(record, dict[str, msgspec.Raw], "the document", None)
                if "outcome" in fields:
                    self.add_change(place, record)
                elif "zones" in fields and (strict or "version" in fields):
                    self.add_base(read_timetable(record, sound=False, limit=None))
                elif strict:
                    raise BadInput(
                        "this is neither a timetable nor a change set; "
                        "`airside replay` turns events into change sets"
                    )

    def add_change(self, place: str, data: bytes) -> None:
        heading = decode(data, TimetableVersion, "the change set", None)
        if self._wanted(heading.key):
            first = self._changes[heading.key].setdefault(heading.version, (place, data))
            if first[1] != data:
                raise BadInput(
                    f"version {heading.version} of {heading.key} differs from that at {first[0]}; "
                    "give the change sets of one replay or one server"
                )

    def add_base(self, base: Timetable) -> None:
        if self._wanted(base.key) and base.version <= self._bases.get(base.key, base).version:
            self._bases[base.key] = base
