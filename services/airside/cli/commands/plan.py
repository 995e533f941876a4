"""`airside plan`."""

from __future__ import annotations

import time
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

import typer

from airside.cli.option_groups import is_from_variable
from airside.domain.errors import BadInput
from airside.solver.planning.settings import Method

_STARTED = time.monotonic()  # the time limit covers loading, too


class SkippedStage(StrEnum):  # Typer takes no list of literals
    PEAKS = "peaks"
    ASSIGNMENT = "assignment"
    BREAKS = "breaks"
    EQUITY = "equity"
    ROBUSTNESS = "robustness"


def plan(
    context: typer.Context,
    day: Annotated[
        Path,
        typer.Argument(
            metavar="DAY",
            help="A day as JSON, an SMPTSP .dat or .dat.xz file, or a folder of them.",
        ),
    ],
    output: Annotated[
        Path, typer.Option("-o", "--output", help="The timetable to write, or a folder for them.")
    ],
    settings: Annotated[
        Path | None, typer.Option(help="A TOML file. The options here override it.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(help="The time for one day, from start to end. Default: 60.")
    ] = None,
    shifts: Annotated[
        Literal["spread", "fewest"] | None,
        typer.Option(help="spread (the default) leaves few shifts empty; fewest uses few."),
    ] = None,
    previous: Annotated[
        Path | None,
        typer.Option("--from", help="An earlier timetable, or folder, whose assignments to keep."),
    ] = None,
    method: Annotated[
        Method | None,
        typer.Option(
            metavar="NAME",
            help=f"How to assign tasks: {', '.join(get_args(Method))}.",
            show_choices=False,
        ),
    ] = None,
    cut_walks: Annotated[
        bool | None, typer.Option(help="Cut walks short where that gets more work assigned.")
    ] = None,
    min_optional_breaks: Annotated[
        int | None, typer.Option(min=0, help="Place this many, even if tasks stay unassigned.")
    ] = None,
    skip: Annotated[
        list[SkippedStage] | None, typer.Option(help="Leave a stage out. May be repeated.")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, help="Another seed gives another plan. Default: 0.")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(min=1, help="Limit each search, so that runs repeat exactly.")
    ] = None,
    jobs: Annotated[
        int | None,
        typer.Option(min=1, help="Days of a folder to plan at once. Default: all cores."),
    ] = None,
    lend: Annotated[
        bool, typer.Option(help="Let the days of a folder borrow each other's people.")
    ] = False,
) -> None:
    """Give a day's tasks to its shifts. Ctrl-C writes the best timetable so far."""
    from airside.cli import plan_display
    from airside.documents.files import refuse_overwriting

    refuse_overwriting(output, [day, settings])
    options: dict[str, Any] = {
        "settings": settings,
        "seconds": seconds,
        "shifts": shifts,
        "method": method,
        "cut_walks": cut_walks,
        "min_optional_breaks": min_optional_breaks,
        "skip": [stage.value for stage in skip or ()],
        "seed": seed,
        "iterations": iterations,
    }
    if day.is_dir():
        plan_display.plan_folder(day, output, previous, jobs, options | {"lend": lend})
    elif lend and not is_from_variable(context, "lend"):
        raise BadInput(f"{day}: --lend shares people between days, so it needs a folder of them")
    else:
        plan_display.plan_file(day, output, previous, _STARTED, options)
