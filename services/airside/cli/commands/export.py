"""`airside export`."""

from __future__ import annotations

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from airside.domain.errors import BadInput


class SheetName(StrEnum):
    TIMETABLE = "timetable"
    HOURS = "hours"
    ROSTER = "roster"


def register(app: typer.Typer) -> None:
    app.command("export")(export)


def export(
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The timetable.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="A .xlsx, .csv or .ics file. Default: CSV, printed."),
    ] = None,
    sheet: Annotated[
        SheetName, typer.Option(help="What a CSV file holds. An xlsx file has all three.")
    ] = SheetName.TIMETABLE,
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
    from airside.documents.timetables import load_timetable, refuse_overwriting, save
    from airside.reports.calendars import calendars as calendar_files
    from airside.reports.export import export as exported

    suffix = output.suffix.lower() if output else ".ics" if person else ".csv"
    if suffix not in (".csv", ".xlsx", ".ics"):
        raise BadInput(f"{output}: the name must end in .csv, .xlsx or .ics")
    if calendars and calendars.exists() and not calendars.is_dir():
        raise BadInput(f"{calendars} is a file, not a folder")
    refuse_overwriting(output, [timetable])
    loaded = load_timetable(timetable, sound=False)
    if output or person or not calendars:
        data = exported(loaded, suffix[1:], sheet=sheet, semicolons=semicolons, person=person)
        if output:
            save(output, data)
        else:
            sys.stdout.buffer.write(data)
    if calendars:
        calendars.mkdir(parents=True, exist_ok=True)
        for name, data in (files := calendar_files(loaded)).items():
            save(calendars / name, data)
        print(f"{calendars}: {len(files)} calendars", file=sys.stderr)
