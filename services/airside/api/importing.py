"""Reads an airport's own files."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from datetime import date as Date
from datetime import datetime
from pathlib import Path
from typing import Any

from airside.api.documents import FilePath, dumps
from airside.api.results import Row, Timetable, as_result
from airside.documents.files import save
from airside.domain.errors import BadInput
from airside.domain.words import counted, counts
from airside.feeds.account import Account
from airside.feeds.printing import leg_record
from airside.importing.files import FileLike, MappingLike, TableFiles, by_kind, file_list
from airside.importing.importer import ImportChoices, Importer
from airside.importing.options import context_for, day_start, moment_as_of, shift_codes
from airside.importing.schedules import in_time_order, legs_of
from airside.messages.timetable import to_doc


class ImportedDays:
    """The days that an import made, and its warnings."""

    def __init__(self, days: list[Timetable], account: Account) -> None:
        self.days, self._account = days, account
        self.warnings = [str(warning) for warning in account.warnings]

    def explanation(self) -> str:
        """How each file was read."""
        return self._account.explanation()

    def rows(self) -> list[Row]:
        """One for each day."""
        return [
            {"station": day.station, "team": day.team, "date": day.date}
            | {"flights": len(day.flights), "tasks": len(day.tasks), "shifts": len(day.shifts)}
            for day in self.days
        ]

    def write(self, path: FilePath) -> list[Path]:
        """To a .json file for one day, or else to a folder. Return each day's file."""
        path, days = Path(path), self.days
        if path.suffix.lower() == ".json" and not path.is_dir():
            if len(days) > 1:
                raise BadInput(
                    f"{path}: there are {len(days)} days, from {days[0].key} to {days[-1].key}; "
                    "give a folder, or choose one with --date and --team"
                )
            files = [path] * len(days)
        elif path.exists() and not path.is_dir():
            raise BadInput(f"{path}: give a .json file or a folder")
        else:
            path.mkdir(parents=True, exist_ok=True)
            names = (re.sub(r'[\\:*?"<>|]', "_", "-".join(day.key)) for day in days)
            files = [path / f"{name}.json" for name in names]
        for day, file in zip(days, files, strict=True):
            save(file, dumps(day) + b"\n")
        return files

    def __repr__(self) -> str:
        days = (f"{day.key}: {contents(day)}" for day in self.days)
        return "\n".join([self._account.summary(), *days])


def contents(day: Timetable) -> str:
    turns = sum(flight.inbound is not None for flight in day.flights)
    size = counts(flight=len(day.flights), task=len(day.tasks), shift=len(day.shifts))
    return f"{size}, {counted(turns, 'turnaround')}" if turns else size


def import_days(
    files: FileLike | Iterable[FileLike] = (),
    *,
    station: str,
    date: Date | str | None = None,
    until: Date | str | None = None,
    team: str | None = None,
    schedule: FileLike | Iterable[FileLike] = (),
    roster: FileLike | None = None,
    no_roster: bool = False,
    standards: FileLike | None = None,
    tasks: FileLike | None = None,
    walks: FileLike | None = None,
    zones: FileLike | None = None,
    stands: FileLike | None = None,
    ground_times: FileLike | None = None,
    qualifications: FileLike | None = None,
    legend: FileLike | None = None,
    mapping: MappingLike | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    day_starts: str = "00:00",
    shift_code: Mapping[str, str] | Iterable[str] | None = None,
    walk_minutes: int = 5,
    rest_hours: float = 11,
    as_of: datetime | str | None = None,
    _account: Account | None = None,  # private: it takes the faults, and none is raised
) -> ImportedDays:
    """Build days from spreadsheets and schedules, as `airside import` does.

    `files` is a folder, or files that are told apart by their names or headers. A file given
    under its own keyword takes their place. Faults in them are raised as `BadInput`.
    """
    for flag, name in (("--station", station), ("--team", team)):
        if name is not None and not re.fullmatch(r"[^/\x00-\x1f]{1,100}", name.strip()):
            raise BadInput(f"{flag}: {name!r} is not a name of up to 100 characters without /")
    if not 0 <= walk_minutes <= 240 or not 0 <= rest_hours <= 48:
        raise BadInput("--walk-minutes may be from 0 to 240, and --rest-hours from 0 to 48")
    if no_roster and (roster is not None or date is None):
        raise BadInput("--no-roster needs --date, and cannot go with --roster")
    given = {
        "roster": roster,
        "standards": standards,
        "tasks": tasks,
        "walks": walks,
        "zones": zones,
        "stands": stands,
        "ground_times": ground_times,
        "qualifications": qualifications,
        "legend": legend,
    }
    chosen = {kind: [file] for kind, file in given.items() if file is not None}
    chosen |= {"flights": found} if (found := file_list(schedule)) else {}
    named = by_kind(file_list(files), [*chosen, *["mapping"] * (mapping is not None)])
    mapping = next(iter(named.pop("mapping", [])), mapping)
    context = context_for(station, timezone, date, until, date_order, mapping)
    if (zone := context.zone_at(None)) is None:
        raise BadInput(f"the time zone of {station} is unknown; give --timezone")
    context, faults = replace(context, zone=zone, daily=True), _account or Account()
    tables = TableFiles(context, faults)
    for file in named.pop("", []):
        tables.add_unnamed(file)
    tables.files.update(named | chosen | ({"roster": []} if no_roster else {}))
    choices = ImportChoices(
        station.strip().upper(),
        team,
        day_start(day_starts),
        walk_minutes,
        round(rest_hours * 60),
        shift_codes(shift_code or ()),
        moment_as_of(as_of, zone),
        no_roster,
    )
    days = Importer(choices, context, zone, tables, faults).days()
    if _account is None:
        faults.check()
    docs = [] if faults.count else [to_doc(day, assigned=False) for day in days]
    return ImportedDays([as_result(Timetable, doc) for doc in docs], faults)


def read_feed(
    files: FileLike | Iterable[FileLike],
    *,
    station: str | None = None,
    arrivals: bool = False,
    date: Date | str | None = None,
    timezone: str | None = None,
    date_order: str | None = None,
    mapping: MappingLike | None = None,
    _account: Account | None = None,  # private: it takes the faults, and none is raised
) -> Iterator[dict[str, Any]]:
    """The flight legs in AIDX, Type B, SSIM or spreadsheet files, as `airside feed` prints them.

    A faulty message or row does not hide the others. The faults are raised as `BadInput` after
    the last leg.
    """
    context = context_for(station, timezone, date, None, date_order, mapping)
    wanted = {"departure", "arrival"} if arrivals else {"departure"}
    faults = _account or Account()
    for file in file_list(files):
        for leg in in_time_order(legs_of(file, context, faults)):
            reason = leg.why_no_flight
            if context.station and not wanted & {*leg.directions_at(context.station)}:
                reason = f"does not leave{' or reach' * arrivals} {context.station}"
            if leg.source == "list":
                faults.mark(
                    leg.place, "left out" if reason else "taken", f"it {reason}" if reason else ""
                )
            if reason is None:
                yield leg_record(leg, context.station)
    if _account is None:
        faults.check()
