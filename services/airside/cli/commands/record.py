"""`airside record`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import airside
from airside.cli.log_options import with_log_options
from airside.settings import LogSettings

Price = Annotated[
    float | None, typer.Option(min=0, rich_help_panel="Prices", help="As for the live policy.")
]


def register(app: typer.Typer) -> None:
    app.command()(record)


@with_log_options
def record(
    log: LogSettings,
    sources: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[SOURCES]...",
            help="Timetables and their change sets, folders of them, or a server's data folder "
            "or archive. With none, the server that --data or --kafka names.",
        ),
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option("-o", "--output", help="A .html or .xlsx file. May be repeated."),
    ] = None,
    date: Annotated[str | None, typer.Option(help="A day, or a month like 2026-06.")] = None,
    station: Annotated[str | None, typer.Option(help="Only this station.")] = None,
    team: Annotated[str | None, typer.Option(help="Only this team.")] = None,
    grace_minutes: Annotated[
        int | None, typer.Option(min=0, help="Default: the server's, and 0 for plain files.")
    ] = None,
    missed_price: Price = None,
    shaved_price: Price = None,
    overtime_price: Price = None,
    call_price: Price = None,
    quiet_price: Price = None,
) -> None:
    """Say what happened on a day or in a month: service levels, misses, hours and calls."""
    from airside.api.recording import record_format
    from airside.documents.timetables import check_writable

    for path in output or ():
        record_format(path)
        check_writable(path)
    given: dict[str, Any] = {
        "grace_minutes": grace_minutes,
        "missed_price": missed_price,
        "shaved_price": shaved_price,
        "overtime_price": overtime_price,
        "call_price": call_price,
        "quiet_price": quiet_price,
    }
    found = airside.record(
        *sources or (),
        log=None if sources else log,
        station=station,
        team=team,
        date=date,
        **{name: value for name, value in given.items() if value is not None},
    )
    for path in output or ():
        found.write(path)
    for warning in found.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(found)
