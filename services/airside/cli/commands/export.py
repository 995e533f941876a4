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


def register(app: typer.Typer) -> None:
    app.command("export")(export)


def export(
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The timetable.")],
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="A .xlsx or .csv file. Default: CSV, printed."),
    ] = None,
    sheet: Annotated[
        SheetName, typer.Option(help="What a CSV file holds. An xlsx file has both.")
    ] = SheetName.TIMETABLE,
    semicolons: Annotated[
        bool, typer.Option("--semicolons", help="CSV for Excel where decimals take a comma.")
    ] = False,
) -> None:
    """Write a timetable as CSV or xlsx, with the hours that each employee works."""
    from airside.documents.timetables import load_timetable, refuse_overwriting, save
    from airside.reports.export import as_csv, as_xlsx, hours_rows, timetable_rows

    suffix = output.suffix.lower() if output else ".csv"
    if suffix not in (".csv", ".xlsx"):
        raise BadInput(f"{output}: the name must end in .csv or .xlsx")
    refuse_overwriting(output, [timetable])
    loaded = load_timetable(timetable, sound=False)
    sheets = {"Timetable": timetable_rows(loaded), "Hours": hours_rows(loaded)}
    if suffix == ".xlsx":
        data = as_xlsx(sheets)
    else:
        data = as_csv(sheets[sheet.value.title()], ";" if semicolons else ",")
    if output:
        save(output, data)
    else:
        sys.stdout.buffer.write(data)
