"""The record of days that have been lived."""

from __future__ import annotations

import asyncio
import dataclasses
from pathlib import Path
from typing import Unpack

from airside.api.documents import Document, FilePath, as_json, path_of
from airside.api.options import RepairOptions, repair_settings
from airside.api.results import ChangeSet, Row
from airside.documents.files import format_of, save
from airside.documents.lived_days import LivedDays
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.domain.tally import Figures
from airside.records import totals
from airside.records.day import DayRecord, record_of
from airside.reports.record import record_page, record_sheets, record_workbook
from airside.settings import ARCHIVE_FOLDER, LogSettings

RECORD_FORMATS = (".html", ".xlsx")


@dataclasses.dataclass(frozen=True)
class Record:
    """What happened on one day or on many."""

    days: list[DayRecord]

    @property
    def warnings(self) -> list[str]:
        return [warning for day in self.days for warning in day.warnings]

    def figures(self) -> Figures:
        return totals.figures(self.days)

    def rows(self, sheet: str = "days") -> list[Row]:
        """Those of one sheet of the workbook."""
        sheets = record_sheets(self.days)
        if sheet.lower() not in sheets:
            raise BadInput(f"there is no sheet {sheet!r}; the sheets are {', '.join(sheets)}")
        fields, rows = sheets[sheet.lower()]
        return [dict(zip(fields, row, strict=True)) for row in rows]

    def write(self, path: FilePath) -> None:
        """A page or a workbook, as the name says."""
        is_page = format_of(Path(path), RECORD_FORMATS) == ".html"
        save(Path(path), record_page(self.days).encode() if is_page else record_workbook(self.days))

    def __repr__(self) -> str:
        level = totals.overall(self.days)
        what = str(self.days[0].key) if len(self.days) == 1 else f"{len(self.days)} days"
        return f"{what}: {level.met:,} of {level.tasks:,} tasks met; {self.figures()}"


def record(
    *sources: Document | list[ChangeSet],
    log: LogSettings | None = None,
    station: str | None = None,
    team: str | None = None,
    date: str | None = None,
    **options: Unpack[RepairOptions],
) -> Record:
    """`sources` are timetables, change sets, folders of them, archives or data folders.

    `date` may be a month, like `2026-06`. The options replace the grace and the prices that an
    archive has.
    """
    repair_settings(options)
    given = {k: v for k, v in options.items() if k in Policy.__dataclass_fields__}

    def is_wanted(key: Key) -> bool:
        is_ours = station in (None, key.station) and team in (None, key.team)
        return is_ours and f"{key.date}-".startswith(f"{date}-" if date else "")

    lived = LivedDays(is_wanted)
    for number, source in enumerate(sources, 1):
        if path := path_of(source):
            lived.add_path(path)
        else:
            lived.add(f"document {number}", as_json(source))
    if log is not None:
        from airside.client.archiving import gather_from_log

        lived.add_archive(log.data / ARCHIVE_FOLDER)
        asyncio.run(gather_from_log(log, lived))
    if not (keys := lived.keys()):
        chosen = " ".join(filter(None, (station, team, date)))
        raise BadInput(f"no day was found{f' for {chosen}' * bool(chosen)}")
    policies = (dataclasses.replace(lived.policies.get(k, Policy()), **given) for k in keys)  # type: ignore[arg-type]
    return Record([record_of(*lived.day(k), p) for k, p in zip(keys, policies, strict=True)])
