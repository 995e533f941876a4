"""`airside report`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer


def register(app: typer.Typer) -> None:
    app.command()(report)


def report(
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The file to draw.")],
    output: Annotated[Path, typer.Option("-o", "--output", help="The HTML file to write.")],
) -> None:
    """Draw the workload against the staff on duty, the equity measures and the Gantt chart."""
    from airside.documents.timetables import naming, read_limited, refuse_overwriting, save
    from airside.domain.limits import FILE_BYTES
    from airside.messages.common import decode
    from airside.messages.plan import read_plan_report
    from airside.messages.timetable import TimetableDoc, check_timetable
    from airside.reports.page import report_page

    refuse_overwriting(output, [timetable])
    data = read_limited(timetable, FILE_BYTES)
    with naming(timetable):
        doc = decode(data, TimetableDoc, "the timetable", FILE_BYTES)
        page = report_page(check_timetable(doc, sound=False), read_plan_report(doc.plan))
    save(output, page.encode())
