"""`airside simulate`."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import airside
from airside.cli import options
from airside.cli.simulation_options import Days, HistoryOption, Jobs, ProfileOption, Seed
from airside.domain.policy import Policy

_SPOTS = 5


@options.with_policy_options(policy="live", prove=False)
def simulate(
    policy: Policy,
    timetable: Annotated[Path, typer.Argument(metavar="TIMETABLE", help="The plan to try.")],
    output: Annotated[
        list[Path] | None,
        typer.Option("-o", "--output", help="A .html, .csv or .json file. May be repeated."),
    ] = None,
    against: Annotated[
        Path | None, typer.Option(help="Another timetable, which plays the same days.")
    ] = None,
    history: HistoryOption = None,
    profile: ProfileOption = None,
    days: Days = 100,
    nodes: options.NodesOption = None,
    seed: Seed = 0,
    jobs: Jobs = None,
) -> None:
    """Play many disrupted days against a timetable. Ctrl-C reports on those that are done."""
    from airside.api.simulating import SIMULATION_FORMATS
    from airside.cli.terminal import interruptible, print_table, telling
    from airside.documents.files import check_writable, format_of, refuse_overwriting
    from airside.reports import simulation as words

    for path in output or ():
        refuse_overwriting(path, [timetable, against, *(history or ())])
        format_of(path, SIMULATION_FORMATS)
        check_writable(path)
    with interruptible() as stop, telling("Drawing the days") as tell:
        result = airside.simulate(
            timetable,
            against=against,
            history=history,
            profile=profile,
            days=days,
            seed=seed,
            jobs=jobs,
            stop=stop,
            progress=lambda done, total: tell(f"played {done} of {total} days"),
            nodes=nodes,
            **asdict(policy),
        )
    for path in output or ():
        result.write(path)
    print(result)
    print_table(words.SPREAD_HEADINGS, map(words.spread_cells, result.spreads))
    if spots := result.weak_spots[:_SPOTS]:
        rows = ((s.hour, s.skills, f"{s.missed:,.1f}", f"{s.days_percent}%") for s in spots)
        print_table(("Weak spot", "Skills", "Minutes missed a day", "Days"), rows, 2)
    if result.differences:
        print_table(words.DIFFERENCE_HEADINGS, map(words.difference_cells, result.differences))
