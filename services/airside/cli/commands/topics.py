"""`airside topics create`."""

from __future__ import annotations

import asyncio

import typer

from airside.cli.log_options import with_log_options
from airside.settings import LogSettings

topics = typer.Typer(help="Set up the topics.", no_args_is_help=True)


@topics.command()
@with_log_options
def create(log: LogSettings) -> None:
    """Create the topics that are missing. Those that exist are left as they are."""
    from airside.log.connect import open_log
    from airside.log.topics import PARTITIONS, Topic
    from airside.monitoring.logging import silence_libraries

    async def run() -> list[Topic]:
        async with open_log(log, create=log.kafka is None) as opened:
            return await opened.create_topics()

    silence_libraries()
    created = asyncio.run(run())
    if log.kafka is None:
        print(f"The embedded log in {log.data} is ready.")
        return
    for topic in Topic:
        kept = f"kept {topic.keep_days} days" if topic.keep_days else "compacted"
        state = f"created: {PARTITIONS} partitions, {kept}" if topic in created else "exists"
        print(f"{log.topic(topic)} {state}")
    if len(created) < len(Topic):
        print("`airside doctor` checks the settings of those that existed.")
