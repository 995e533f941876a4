"""`airside record`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

import airside
from airside.cli.log_options import with_log_options
from airside.settings import LogSettings


def _price(of: str) -> Any:
    return typer.Option(
        min=0, rich_help_panel="Prices, in place of the server's", help=f"The price of {of}."
    )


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
        int | None,
        typer.Option(
            min=0,
            help="How much may be shaved off each end of a task. Default: the server's, or 0.",
        ),
    ] = None,
    missed_price: Annotated[float | None, _price("a minute that nobody covers")] = None,
    shaved_price: Annotated[float | None, _price("a minute shaved off a task")] = None,
    overtime_price: Annotated[float | None, _price("a minute of overtime")] = None,
    call_price: Annotated[float | None, _price("a call")] = None,
    quiet_price: Annotated[float | None, _price("a change that needs no call")] = None,
) -> None:
    """Say what happened on a day or in a month: service levels, misses, hours and calls."""
    from airside.api.recording import RECORD_FORMATS
    from airside.documents.files import check_writable, format_of

    for path in output or ():
        format_of(path, RECORD_FORMATS)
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
