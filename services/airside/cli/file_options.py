"""The options of the commands that read users' own files."""

from __future__ import annotations

import sys
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from airside.feeds.account import Account


class DateOrder(StrEnum):
    DMY = "dmy"
    MDY = "mdy"


DateOrderOption = Annotated[
    DateOrder | None,
    typer.Option(case_sensitive=False, help="How to read a date like 03/04/2025."),
]
TimezoneOption = Annotated[
    str | None,
    typer.Option(help="The station's IANA zone, for local times. Default: that of its code."),
]
MappingOption = Annotated[
    Path | None, typer.Option(help="A TOML file that names your own headings, words and codes.")
]
ExplainOption = Annotated[
    bool, typer.Option("--explain", help="Show what became of every column and row.")
]


def report(account: Account, *, explain: bool) -> None:
    """Print the account, and stop if anything is wrong."""
    if text := account.explanation() if explain else account.summary():
        print(text, file=sys.stderr)
    account.check()
