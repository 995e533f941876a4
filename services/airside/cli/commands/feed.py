"""`airside feed`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

import airside
from airside.cli import file_options


def feed(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The files; - is standard input.")
    ],
    station: Annotated[
        str | None, typer.Option(help="Keep the legs that leave this airport.")
    ] = None,
    arrivals: Annotated[
        bool, typer.Option("--arrivals", help="Also keep those that reach it.")
    ] = False,
    date: Annotated[
        str | None,
        typer.Option(help="The local day to pick from a schedule, and the month of a telex."),
    ] = None,
    timezone: file_options.TimezoneOption = None,
    date_order: file_options.DateOrderOption = None,
    mapping: file_options.MappingOption = None,
    explain: file_options.ExplainOption = False,
) -> None:
    """Print the flight legs in AIDX, Type B, SSIM or spreadsheet files as JSON Lines."""
    import orjson

    with file_options.accounting(explain=explain) as account:
        for leg in airside.read_feed(
            files,
            station=station,
            arrivals=arrivals,
            date=date,
            timezone=timezone,
            date_order=date_order,
            mapping=mapping,
            _account=account,
        ):
            sys.stdout.buffer.write(orjson.dumps(leg) + b"\n")
        sys.stdout.flush()
