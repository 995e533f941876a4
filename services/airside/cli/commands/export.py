"""`airside export`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

import airside


def export(
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The timetable.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="A .xlsx, .csv or .ics file. Default: CSV, printed."),
    ] = None,
    sheet: Annotated[
        Literal["timetable", "hours", "roster"],
        typer.Option(help="What a CSV file holds. An xlsx file has all three."),
    ] = "timetable",
    semicolons: Annotated[
        bool, typer.Option("--semicolons", help="CSV for Excel where decimals take a comma.")
    ] = False,
    person: Annotated[
        str | None, typer.Option(help="Whose calendar a .ics file holds: a name or an id.")
    ] = None,
    calendars: Annotated[
        Path | None, typer.Option(help="A folder that gets a .ics file for each person.")
    ] = None,
) -> None:
    """Write a timetable as a spreadsheet, as a roster, or as a calendar for each person."""
    from airside.documents.files import format_of, refuse_overwriting, save

    suffix = (
        format_of(output, (".csv", ".xlsx", ".ics")) if output else ".ics" if person else ".csv"
    )
    refuse_overwriting(output, [timetable])
    # A pipe can be read only once.
    source = airside.load(timetable) if calendars and not timetable.is_file() else timetable
    data = b""
    if output or person or not calendars:
        kind: Any = suffix[1:]
        data = airside.export(source, kind, sheet=sheet, semicolons=semicolons, person=person)
    if calendars:
        files = airside.export_calendars(source, calendars)
        print(f"{calendars}: {len(files)} calendars", file=sys.stderr)
    if output:
        save(output, data)
    else:
        sys.stdout.buffer.write(data)
