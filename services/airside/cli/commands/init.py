"""`airside init`."""

from __future__ import annotations

import shlex
from importlib import resources
from pathlib import Path
from typing import Annotated

import typer

from airside.domain.errors import BadInput


def register(app: typer.Typer) -> None:
    app.command("init")(init)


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
    if ramp and month:
        raise BadInput("give either --ramp or --month")
    source = (
        resources.files("airside") / "data" / ("ramp" if ramp else "month" if month else "example")
    )
    examples = sorted(source.iterdir(), key=str)
    if taken := [example.name for example in examples if (folder / example.name).exists()]:
        raise BadInput(f"{folder} has {', '.join(taken)} already; nothing was written")
    if folder.exists() and not folder.is_dir():
        raise BadInput(f"{folder} is a file, not a folder")
    folder.mkdir(parents=True, exist_ok=True)
    for example in examples:
        (folder / example.name).write_bytes(example.read_bytes())
        print(folder / example.name)
    days = "--no-roster --date 2026-06-01 --until 2026-06-30 -o days" if month else "-o day.json"
    print(f"\nNext: airside import {shlex.quote(str(folder))} --station LIS {days}")
