"""The options that every command which repairs has in common."""

from __future__ import annotations

from enum import StrEnum
from typing import Annotated

import typer

from airside.domain.nouns import NOTICE
from airside.solver.repair.request import Policy


class SearchName(StrEnum):
    A_STAR = "a-star"
    BREADTH_FIRST = "breadth-first"


PANEL = "Repair"
DEADLINE_MS = 1000

DeadlineMs = Annotated[
    int, typer.Option(min=1, max=600_000, rich_help_panel=PANEL, help="Time for one repair.")
]
SearchOption = Annotated[
    SearchName,
    typer.Option(rich_help_panel=PANEL, help="breadth-first is the paper's search, unbounded."),
]
MaxSwitches = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=1_000_000,
        rich_help_panel=PANEL,
        help="Most switches that a repair may add to those which its event forces.",
    ),
]
HorizonMinutes = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=1_000_000,
        rich_help_panel=PANEL,
        help="Do not switch tasks further ahead than this to make room.",
    ),
]
MinutesPerSwitch = Annotated[
    int | None,
    typer.Option(
        min=0,
        max=1440,
        rich_help_panel=PANEL,
        help="Choose a switch only if it saves more than this many minutes of open work.",
    ),
]
NoticeMinutes = Annotated[
    int,
    typer.Option(
        min=0, max=1440, rich_help_panel=PANEL, help="A task this close to its start stays put."
    ),
]
LateCoverOption = Annotated[
    bool, typer.Option(rich_help_panel=PANEL, help="Cover the rest of an open task that is due.")
]


def policy(
    search: SearchName = SearchName.A_STAR,
    notice_minutes: int = NOTICE,
    max_switches: int | None = None,
    horizon_minutes: int | None = None,
    late_cover: bool = True,
    minutes_per_switch: int | None = None,
) -> Policy:
    return Policy(
        search.value, notice_minutes, max_switches, horizon_minutes, late_cover, minutes_per_switch
    )
