"""`airside publish`."""

from __future__ import annotations

import asyncio
import math
from pathlib import Path
from typing import Annotated

import typer

from airside.cli.log_options import with_log_options
from airside.domain.errors import BadInput
from airside.settings import LogSettings


@with_log_options
def publish(
    log: LogSettings,
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="FILE...",
            help="Days, timetables, JSON Lines of events or commands, or AIDX or Type B messages. "
            "A folder stands for its .json files, and - for standard input.",
        ),
    ] = None,
    speed: Annotated[
        float,
        typer.Option(
            min=0, help="Pace events by their `at`: 60 plays an hour a minute, and 0 never waits."
        ),
    ] = 0,
    station: Annotated[
        str | None, typer.Option(help="The station that AIDX or Type B messages are for.")
    ] = None,
    wait: Annotated[
        bool, typer.Option(help="Wait for the answers to each file, and fail if any is refused.")
    ] = False,
    wait_seconds: Annotated[
        float, typer.Option(min=1, help="Stop waiting after this long with no answer.")
    ] = 300,
    demo: Annotated[bool, typer.Option(help="Send the bundled day and its events.")] = False,
) -> None:
    """Send files to the services, in order. Nothing is sent unless every file is valid."""
    from airside.client.publishing import Publisher
    from airside.demo.day import demo_day, demo_events
    from airside.documents.inputs import file_contents, read_inputs
    from airside.monitoring.logging import silence_libraries

    if bool(files) == demo:
        raise BadInput("give either files to publish or --demo")
    if not math.isfinite(speed + wait_seconds):
        raise BadInput("--speed and --wait-seconds take a number")
    bundled = [("day.json", demo_day()), ("events.jsonl", b"\n".join(demo_events()))]
    inputs = read_inputs(file_contents(files) if files else bundled, station)
    silence_libraries()
    asyncio.run(Publisher(log, speed, wait_seconds if wait else None).run(inputs))
