"""What `simulate` and `staff` have in common: options, and how results are shown."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

PANEL = "Simulated days"
HistoryOption = Annotated[
    list[Path] | None,
    typer.Option(
        rich_help_panel=PANEL,
        help="Past events, change sets, flight lists, or an archive. May be repeated.",
    ),
]
ProfileOption = Annotated[
    Literal["calm", "ordinary", "busy", "storm"] | None,
    typer.Option(
        rich_help_panel=PANEL,
        help="A built-in kind of day, in place of a history. Default: ordinary.",
    ),
]
Days = Annotated[int, typer.Option(min=1, rich_help_panel=PANEL, help="How many days to play.")]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same days.")]
Jobs = Annotated[
    int | None, typer.Option(min=1, help="How many processes to use. Default: all cores.")
]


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
