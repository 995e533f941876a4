"""What `simulate` and `staff` have in common: options, and how results are shown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class ProfileName(StrEnum):
    CALM = "calm"
    ORDINARY = "ordinary"
    BUSY = "busy"
    STORM = "storm"


PANEL = "Simulated days"
History = Annotated[
    list[Path] | None,
    typer.Option(
        rich_help_panel=PANEL,
        help="Past events, change sets, flight lists, or an archive. May be repeated.",
    ),
]
Profile = Annotated[
    ProfileName | None,
    typer.Option(rich_help_panel=PANEL, help="Built-in delays. Default: ordinary."),
]
Days = Annotated[int, typer.Option(min=1, rich_help_panel=PANEL, help="How many days to play.")]
Nodes = Annotated[
    int | None,
    typer.Option(min=1, rich_help_panel=PANEL, help="Bound each repair's search, to save time."),
]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same days.")]
Jobs = Annotated[int | None, typer.Option(min=1, help="Processes. Default: all cores.")]


def print_table(headings: Sequence[str], rows: Iterable[Sequence[object]], names: int = 1) -> None:
    """The first `names` columns are text, and the others numbers."""
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    columns = (Column(h, justify="left" if n < names else "right") for n, h in enumerate(headings))
    table = Table(*columns, box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*map(str, row))
    Console(markup=False, emoji=False, highlight=False).print(table)
