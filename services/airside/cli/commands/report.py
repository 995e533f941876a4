"""`airside report`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import airside


def report(
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The file to draw.")],
    output: Annotated[Path, typer.Option("-o", "--output", help="The HTML file to write.")],
) -> None:
    """Draw the workload against the staff on duty, the equity measures and the Gantt chart."""
    from airside.documents.files import refuse_overwriting

    refuse_overwriting(output, [timetable])
    airside.report(timetable, output)
