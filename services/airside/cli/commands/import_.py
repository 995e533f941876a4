"""`airside import`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import airside
from airside.cli import file_options


def _file(text: str) -> Any:
    return typer.Option(rich_help_panel="Files", help=text)


def import_(
    station: Annotated[str, typer.Option(help="The airport's code.")],
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="[DIR]",
            help="A folder or a workbook, with tables named as `airside init` names them.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="A .json file for one day, or a folder for several."),
    ] = None,
    date: Annotated[
        str | None,
        typer.Option(help="The day to build, like 2026-06-01. Default: each day in the roster."),
    ] = None,
    until: Annotated[str | None, typer.Option(help="The last day of a season.")] = None,
    team: Annotated[
        str | None, typer.Option(help="The team to build. Default: each team in the roster.")
    ] = None,
    schedule: Annotated[list[Path] | None, _file("Flights: SSIM, AIDX or a spreadsheet.")] = None,
    roster: Annotated[Path | None, _file("Shifts: CSV, xlsx, xls or ods.")] = None,
    no_roster: Annotated[
        bool,
        typer.Option(
            "--no-roster", rich_help_panel="Files", help="Build days with no shifts, for `staff`."
        ),
    ] = False,
    standards: Annotated[Path | None, _file("The tasks that a flight needs.")] = None,
    tasks: Annotated[Path | None, _file("Ready tasks, beside or in place of standards.")] = None,
    walks: Annotated[Path | None, _file("Walking times between zones.")] = None,
    zones: Annotated[Path | None, _file("Each location's zone, if the walks do not say.")] = None,
    stands: Annotated[Path | None, _file("Which stands are contact, and which remote.")] = None,
    ground_times: Annotated[Path | None, _file("Minimum ground times.")] = None,
    qualifications: Annotated[Path | None, _file("Who has which skill, and until when.")] = None,
    legend: Annotated[Path | None, _file("The hours of the roster's shift codes.")] = None,
    mapping: file_options.MappingOption = None,
    explain: file_options.ExplainOption = False,
    timezone: file_options.TimezoneOption = None,
    date_order: file_options.DateOrderOption = None,
    day_starts: Annotated[
        str, typer.Option(help="Flights before this time belong to the day before.")
    ] = "00:00",
    shift_code: Annotated[
        list[str] | None, typer.Option(help="A code in the roster, like E=06:00-14:00 or T=off.")
    ] = None,
    walk_minutes: Annotated[
        int, typer.Option(min=0, max=240, help="How long every walk takes, with no table of walks.")
    ] = 5,
    rest_hours: Annotated[
        float, typer.Option(min=0, max=48, help="The rest that overtime and call-ins must leave.")
    ] = 11,
    as_of: Annotated[
        str | None, typer.Option(help="Ignore rows of a flight list seen after this time.")
    ] = None,
) -> None:
    """Build a day, or a season of days, from a schedule, a roster, standards and walking times."""
    from airside.api.importing import contents
    from airside.documents.files import refuse_overwriting
    from airside.importing.files import files_in

    tables = (roster, standards, tasks, walks, zones, stands, ground_times, qualifications, legend)
    inside = files_in(folder) if folder and folder.is_dir() else [folder]
    refuse_overwriting(output, [*(schedule or []), *tables, mapping, *inside])
    with file_options.accounting(explain=explain) as account:
        imported = airside.import_days(
            folder or (),
            station=station,
            date=date,
            until=until,
            team=team,
            schedule=schedule or (),
            roster=roster,
            no_roster=no_roster,
            standards=standards,
            tasks=tasks,
            walks=walks,
            zones=zones,
            stands=stands,
            ground_times=ground_times,
            qualifications=qualifications,
            legend=legend,
            mapping=mapping,
            timezone=timezone,
            date_order=date_order,
            day_starts=day_starts,
            shift_code=shift_code,
            walk_minutes=walk_minutes,
            rest_hours=rest_hours,
            as_of=as_of,
            _account=account,
        )
    places = imported.write(output) if output else [day.key for day in imported.days]
    for day, place in zip(imported.days, places, strict=True):
        if output is None:
            sys.stdout.buffer.write(airside.dumps(day) + b"\n")
        print(f"{place}: {contents(day)}", file=sys.stderr)
