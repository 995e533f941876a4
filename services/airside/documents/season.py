"""A folder of days, and the record of which of them have been planned."""

from __future__ import annotations

import hashlib
from pathlib import Path
from typing import Literal, NamedTuple

import msgspec

from airside.documents.files import save
from airside.documents.smptsp import SUFFIXES
from airside.domain.errors import BadInput
from airside.messages.common import decode, encode

RECORD = ".airside-season"


class SeasonDay(NamedTuple):
    name: str
    day: Path
    output: Path
    previous: Path | None


class _Planned(msgspec.Struct):
    inputs: str  # digests
    output: str


class _Record(msgspec.Struct):
    format: Literal[1] = 1
    days: dict[str, _Planned] = {}


def list_days(folder: Path, output: Path, previous: Path | None) -> list[SeasonDay]:
    """Each JSON or SMPTSP file in `folder`, and the `day.json` of each folder in it."""
    days: dict[str, SeasonDay] = {}
    for entry in sorted(folder.iterdir()):
        suffix = next((s for s in (".json", *SUFFIXES) if entry.name.lower().endswith(s)), None)
        if entry.name.startswith(".") or entry.resolve() == output.resolve():
            continue
        if (entry / "day.json").is_file():
            name, path = entry.name, entry / "day.json"
        elif suffix and entry.is_file():
            name, path = entry.name[: -len(suffix)], entry
        else:
            continue
        if other := days.get(name.casefold()):
            raise BadInput(f"{other.day} and {path} would both be written to {name}.json")
        earlier = previous / f"{name}.json" if previous else None
        earlier = earlier if earlier and earlier.is_file() else None
        days[name.casefold()] = SeasonDay(name, path, output / f"{name}.json", earlier)
    if not days:
        raise BadInput(f"{folder}: there is no .json, .dat or .dat.xz file in it")
    return list(days.values())


def list_timetables(folder: Path) -> list[Path]:
    found = [
        entry
        for entry in sorted(folder.iterdir())
        if entry.suffix.lower() == ".json" and entry.is_file() and not entry.name.startswith(".")
    ]
    if not found:
        raise BadInput(f"{folder}: there is no .json file in it")
    return found


class SeasonRecord:
    """A day is done while its file, the settings and its timetable are as they were."""

    def __init__(self, output: Path, settings: bytes) -> None:
        self._path, self._settings = output / RECORD, settings
        self._inputs: dict[str, str] = {}
        try:
            self._record = decode(self._path.read_bytes(), _Record, RECORD, None)
        except (FileNotFoundError, BadInput):
            self._record = _Record()  # it only saves time, so planning again loses nothing

    def is_done(self, day: SeasonDay) -> bool:
        """Call this before planning, so that a file edited meanwhile is planned again."""
        inputs = self._inputs[day.name] = _digest(self._settings, day.day, day.previous)
        return self._record.days.get(day.name) == _Planned(inputs, _digest(b"", day.output))

    def mark_done(self, day: SeasonDay) -> None:
        self._record.days[day.name] = _Planned(self._inputs[day.name], _digest(b"", day.output))
        save(self._path, encode(self._record))


def _digest(start: bytes, *paths: Path | None) -> str:
    digest = hashlib.sha256(start)
    for path in filter(None, paths):
        try:
            with path.open("rb") as file:
                digest.update(hashlib.file_digest(file, "sha256").digest())
        except OSError:
            return ""  # planning will say what is wrong with it
    return digest.hexdigest()
