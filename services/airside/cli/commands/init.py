"""`airside init`."""

from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer

from airside.domain.errors import BadInput


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the files.")],
    ramp: Annotated[
        bool, typer.Option("--ramp", help="A ramp with turnarounds and crews, in place of gates.")
    ] = False,
    month: Annotated[
        bool, typer.Option("--month", help="A month with no roster yet, for `airside staff`.")
    ] = False,
) -> None:
    """Write a small, commented example of each file that `import` reads."""
    from airside.demo.examples import write_example

    if ramp and month:
        raise BadInput("give either --ramp or --month")
    for path in write_example("ramp" if ramp else "month" if month else "example", folder):
        print(path)
    days = "--no-roster --date 2026-06-01 --until 2026-06-30 -o days" if month else "-o day.json"
    print(f"\nNext: airside import {shlex.quote(str(folder))} --station LIS {days}")
