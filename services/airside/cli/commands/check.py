"""`airside check`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from airside.domain.errors import Failed


def register(app: typer.Typer) -> None:
    app.command()(check)


def check(
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The file to check.")],
    json: Annotated[bool, typer.Option("--json", help="Print JSON, for a program.")] = False,
) -> None:
    """Name each rule that a timetable breaks, and list its waivers and open tasks.

    The exit status is 1 if a rule is broken. Waivers and open tasks leave it at 0.
    """
    from airside.documents.timetables import load_timetable
    from airside.messages.common import encode
    from airside.monitoring.logging import printable
    from airside.reports.review import review

    loaded = load_timetable(timetable, sound=False)
    found = review(loaded)
    if json:
        print(encode(found).decode())
    else:
        size = f"{len(loaded.tasks)} tasks, {len(loaded.shifts)} shifts"
        lines = [f"{loaded.key}, version {loaded.version}: {size}"]
        for title, remarks in found.sections():
            lines += ["", f"{title} ({len(remarks)})"]
            lines += [f"  {remark.when:15} {remark.rule:8} {remark.text}" for remark in remarks]
        if found.sound:
            lines += ["", "The timetable is sound."]
        print("\n".join(map(printable, lines)), flush=True)
    if not found.sound:
        raise Failed(f"{timetable} is not sound; broken rules: {len(found.broken)}")
