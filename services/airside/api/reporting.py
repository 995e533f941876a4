"""Checks a timetable, draws it, and exports it."""

from __future__ import annotations

from pathlib import Path
from typing import Literal

from airside.api.documents import Document, FilePath, opened, timetable_in
from airside.documents.files import save
from airside.domain.errors import BadInput
from airside.domain.limits import FILE_BYTES
from airside.messages.common import decode
from airside.messages.plan import read_plan_report
from airside.messages.timetable import TimetableDoc, check_timetable
from airside.reports.review import Review, review


def check(timetable: Document) -> Review:
    """Name each rule that a timetable breaks, and list its waivers and open tasks."""
    return review(timetable_in(timetable, sound=False))


def report(timetable: Document, output: FilePath) -> None:
    """Write an HTML page with the workload, the equity measures and the Gantt chart."""
    from airside.reports.page import report_page

    with opened(timetable) as data:
        doc = decode(data, TimetableDoc, "the timetable", FILE_BYTES)
        page = report_page(check_timetable(doc, sound=False), read_plan_report(doc.plan))
    save(Path(output), page.encode())


def export(
    timetable: Document,
    format: Literal["csv", "xlsx", "ics"] = "csv",
    *,
    sheet: Literal["timetable", "hours", "roster"] = "timetable",
    semicolons: bool = False,
    person: str | None = None,
) -> bytes:
    """The file that `airside export` writes: one sheet, a workbook, or a person's calendar."""
    from airside.reports.export import export

    loaded = timetable_in(timetable, sound=False)
    return export(loaded, format, sheet=sheet, semicolons=semicolons, person=person)


def export_calendars(timetable: Document, folder: FilePath) -> list[Path]:
    """Write a .ics file for each person into a folder. Return the files."""
    from airside.reports.calendars import calendars

    if (folder := Path(folder)).exists() and not folder.is_dir():
        raise BadInput(f"{folder} is a file, not a folder")
    people = calendars(timetable_in(timetable, sound=False))
    files = {folder / name: data for name, data in people.items()}
    folder.mkdir(parents=True, exist_ok=True)
    for path, data in files.items():
        save(path, data)
    return list(files)
