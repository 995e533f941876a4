"""The options of the commands that read users' own files."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

if TYPE_CHECKING:
    from airside.feeds.account import Account


DateOrderOption = Annotated[
    Literal["dmy", "mdy"] | None,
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


@contextmanager
def accounting(*, explain: bool) -> Iterator[Account]:
    """Print how the files were read inside the block, and then stop if anything is wrong."""
    from airside.feeds.account import Account

    yield (account := Account())
    if text := account.explanation() if explain else account.summary():
        print(text, file=sys.stderr)
    account.check()
