"""`airside feed`."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from airside.cli import file_options

if TYPE_CHECKING:
    from airside.feeds.legs import Leg

_SORTED_TOGETHER = 10_000


def register(app: typer.Typer) -> None:
    app.command("feed")(feed)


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
) -> None:
    """Print the flight legs in AIDX, Type B, SSIM, CSV or xlsx files as JSON Lines."""
    import orjson

    from airside.feeds.printing import leg_record
    from airside.feeds.problems import Problems
    from airside.importing.schedules import legs_in

    day = file_options.read_date(date, "--date") if date else None
    context = file_options.context(station, timezone, (day, day) if day else None, date_order)
    wanted = {"departure", "arrival"} if arrivals else {"departure"}
    problems = Problems()
    for path in files:
        try:
            source = nullcontext(sys.stdin.buffer) if str(path) == "-" else path.open("rb")
        except OSError as error:
            problems.add(str(path), error.strerror or "it cannot be opened")
            continue
        with source as file:
            for leg in _in_order(legs_in(file, str(path), context, problems)):
                if context.station is None or wanted & {*leg.directions_at(context.station)}:
                    record = leg_record(leg, context.station)
                    sys.stdout.buffer.write(orjson.dumps(record) + b"\n")
    sys.stdout.flush()
    file_options.report(problems)


def _in_order(legs: Iterator[Leg]) -> Iterator[Leg]:
    """A day of a season schedule in order of time; a whole season only in part, to save memory."""
    while batch := list(islice(legs, _SORTED_TOGETHER)):
        if batch[0].source == "ssim":
            batch.sort(key=lambda leg: (leg.departure.block.scheduled, leg.flight))
        yield from batch
