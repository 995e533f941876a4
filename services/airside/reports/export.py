"""Writes a timetable for a spreadsheet. Times are local, and users' text stays text."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator, Mapping
from datetime import datetime

from airside.domain.errors import BadInput
from airside.domain.nouns import Shift, Task
from airside.domain.timetable import Timetable
from airside.reports.calendars import calendar_of, shifts_by_person
from airside.reports.roster import Cell, Rows, local_cell, roster_rows

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def export(
    timetable: Timetable,
    format: str = "csv",
    *,
    sheet: str = "timetable",
    semicolons: bool = False,
    person: str | None = None,
) -> bytes:
    """The file that `airside export` writes: `csv` with one sheet, `xlsx` with all, or `ics`."""
    if format == "ics":
        return calendar_of(timetable, person)
    if person is not None:
        raise BadInput("--person chooses a calendar; give it with a name that ends in .ics")
    shifts = timetable.shifts.values()
    sheets = {
        "Timetable": timetable_rows(timetable),
        "Hours": hours_rows(timetable),
        "Roster": roster_rows(shifts, timetable.timezone, timetable.key.team, timetable.key.date),
    }
    if format == "xlsx":
        return as_xlsx(sheets)
    if format != "csv" or sheet.title() not in sheets:
        raise BadInput(
            "the formats are csv, xlsx and ics, and the sheets timetable, hours and roster"
        )
    return as_csv(sheets[sheet.title()], ";" if semicolons else ",")


def timetable_rows(timetable: Timetable) -> Rows:
    """Each person's tasks and breaks in order of time, and then the open tasks."""
    rows: Rows = [
        [
            *("name", "employee", "shift", "kind", "start", "end", "minutes"),
            *("type", "flight", "location", "skills", "id"),
        ]
    ]
    for shift in sorted(timetable.shifts.values(), key=lambda shift: (shift.start, shift.id)):
        who = [shift.name, shift.employee, shift.id]
        rows += ([*who, *cells] for _, cells in sorted(_entries(timetable, shift), key=_first))
    for task in timetable.open_tasks():
        rows.append([None, None, None, "open", *_task_cells(timetable, task)])
    return rows


def hours_rows(timetable: Timetable) -> Rows:
    """For each employee. Hours are real ones, whatever the clocks did meanwhile."""
    rows: Rows = [
        [
            *("employee", "name", "shifts", "start", "end", "hours on duty", "hours of breaks"),
            *("hours worked", "hours on tasks", "tasks"),
        ]
    ]
    for employee, shifts in sorted(shifts_by_person(timetable).items()):
        duty = sum(shift.end - shift.start for shift in shifts)
        rest = sum(b.minutes for shift in shifts for b in shift.breaks if b.start is not None)
        tasks = [task for shift in shifts for task in timetable.row(shift.id)]
        busy = len({minute for task in tasks for minute in range(task.start, task.end)})
        first, last = min(s.start for s in shifts), max(s.end for s in shifts)
        hours = [round(minutes / 60, 2) for minutes in (duty, rest, duty - rest, busy)]
        span = [local_cell(first, timetable.timezone), local_cell(last, timetable.timezone)]
        rows.append([employee, shifts[0].name, len(shifts), *span, *hours, len(tasks)])
    return rows


def as_csv(rows: Rows, separator: str = ",") -> bytes:
    """With a byte-order mark, by which Excel knows UTF-8. Semicolons bring decimal commas."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator)
    for row in rows:
        writer.writerow(_csv_cell(cell, separator) for cell in row)
    return text.getvalue().encode("utf-8-sig", "replace")


def as_xlsx(sheets: Mapping[str, Rows]) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for number, row in enumerate(rows, 1):
            for column, value in enumerate(row, 1):
                if isinstance(value, str):
                    cell = sheet.cell(number, column, _NOT_XML.sub("\ufffd", value))
                    cell.data_type = "s"
                    cell.quotePrefix = bool(_FORMULA.match(value))  # text even after an edit
                elif value is not None:
                    cell = sheet.cell(number, column, value)
                    if isinstance(value, datetime):
                        cell.number_format = "yyyy-mm-dd hh:mm"
        for column, cells in enumerate(zip(*rows, strict=True), 1):
            sheet.cell(1, column).font = Font(bold=True)
            width = min(40, max(len(str(value or "")) for value in cells) + 3)
            sheet.column_dimensions[get_column_letter(column)].width = width
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    book.save(stored := io.BytesIO())
    return stored.getvalue()


def _entries(timetable: Timetable, shift: Shift) -> Iterator[tuple[int, list[Cell]]]:
    skills = "; ".join(sorted(shift.skills)) or None
    hours = _span(timetable, shift.start, shift.end)
    yield shift.start - 1, ["shift", *hours, None, None, None, skills, shift.id]
    for task in timetable.row(shift.id):
        yield task.start, ["task", *_task_cells(timetable, task)]
    for break_ in shift.breaks:
        if break_.start is not None:
            span = _span(timetable, break_.start, break_.start + break_.minutes)
            yield break_.start, ["break", *span, break_.type, None, None, None, break_.id]


def _first(entry: tuple[int, list[Cell]]) -> int:
    return entry[0]


def _task_cells(timetable: Timetable, task: Task) -> list[Cell]:
    skills = "; ".join(sorted(task.skills)) or None
    span = _span(timetable, task.start, task.end)
    return [*span, task.type, task.flight, task.location, skills, task.id]


def _span(timetable: Timetable, start: int, end: int) -> list[Cell]:
    return [local_cell(start, timetable.timezone), local_cell(end, timetable.timezone), end - start]


def _csv_cell(cell: Cell, separator: str) -> Cell:
    if isinstance(cell, datetime):
        return f"{cell:%Y-%m-%d %H:%M}"
    if isinstance(cell, float) and separator == ";":
        return str(cell).replace(".", ",")
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
