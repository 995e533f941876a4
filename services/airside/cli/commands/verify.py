"""`airside verify`."""

from __future__ import annotations

import asyncio

from airside.cli.log_options import with_log_options
from airside.domain.errors import Failed
from airside.settings import LogSettings

_SHOWN = 50


@with_log_options
def verify(log: LogSettings) -> None:
    """Rebuild the state from the journal, and compare it with the snapshots and change sets."""
    from airside.insertion import verify as audit
    from airside.log.connect import open_log
    from airside.monitoring.logging import silence_libraries

    async def run() -> audit.Verification:
        async with open_log(log) as opened:
            return await audit.verify(opened)

    silence_libraries()
    verdict = asyncio.run(run())
    for key, version in sorted(verdict.days.items()):
        print(f"{key} is at version {version}")
    print(
        f"Read {verdict.entries:,} journal entries and {verdict.changes:,} change sets, "
        f"and compared {verdict.snapshots:,} snapshots."
    )
    for problem in verdict.problems[:_SHOWN]:
        print(f"PROBLEM: {problem}")
    if verdict.problems:
        raise Failed(f"the log does not agree with itself; problems: {len(verdict.problems):,}")
    print("They agree, and every timetable is sound.")
