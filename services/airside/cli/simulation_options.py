"""The options that `simulate` and `staff` have in common."""

from __future__ import annotations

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
