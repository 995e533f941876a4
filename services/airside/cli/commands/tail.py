"""`airside tail`."""

from __future__ import annotations

import asyncio
import sys
from contextlib import aclosing, suppress
from typing import Annotated

import typer

from airside.cli.log_options import with_log_options
from airside.log.topics import Topic
from airside.settings import LogSettings

_TOPICS = f"One of {', '.join(Topic)}. Default: changes."


@with_log_options
def tail(
    log: LogSettings,
    topic: Annotated[Topic, typer.Argument(case_sensitive=False, help=_TOPICS)] = Topic.CHANGES,
    station: Annotated[str | None, typer.Option(help="Only this station's records.")] = None,
    from_start: Annotated[bool, typer.Option(help="Begin with the oldest that is kept.")] = False,
    follow: Annotated[
        bool, typer.Option(help="Wait for new records. --no-follow prints what is kept and ends.")
    ] = True,
    count: Annotated[int | None, typer.Option(min=1, help="End after this many.")] = None,
    json: Annotated[
        bool | None,
        typer.Option("--json/--text", help="By default, text on a terminal and else JSON Lines."),
    ] = None,
) -> None:
    """Print a topic's committed records as they come: by default, the change sets."""
    from airside.client.record_lines import json_line, station_of, text_line
    from airside.log.connect import open_log
    from airside.monitoring.logging import silence_libraries

    line = json_line if json or (json is None and not sys.stdout.isatty()) else text_line

    async def run() -> None:
        printed = 0
        async with open_log(log) as opened:
            start = None
            if follow and not from_start:
                start = {slot: span.end for slot, span in (await opened.spans([topic])).items()}
                print(f"Waiting for new {topic}. Ctrl-C ends.", file=sys.stderr, flush=True)
            async with aclosing(opened.read([topic], start, follow=follow)) as batches:
                async for batch in batches:
                    for record in batch:
                        if station is None or station_of(record) == station:
                            print(line(record))
                            if (printed := printed + 1) == count:
                                return
                    sys.stdout.flush()

    silence_libraries()
    with suppress(KeyboardInterrupt):
        asyncio.run(run())
