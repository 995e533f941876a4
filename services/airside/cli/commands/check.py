"""`airside check`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

import airside


def check(
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The file to check.")],
    json: Annotated[bool, typer.Option("--json", help="Print JSON, for a program.")] = False,
) -> None:
    """Name each rule that a timetable breaks, and list its waivers and open tasks.

    The exit status is 1 if a rule is broken. Waivers and open tasks leave it at 0.
    """
    from airside.monitoring.logging import printable

    found = airside.check(timetable)
    if json:
        print(airside.dumps(found).decode(), flush=True)
    else:
        print("\n".join(map(printable, found.lines())), flush=True)
    if not found.sound:
        raise airside.Failed(f"{timetable} is not sound; broken rules: {len(found.broken)}")
