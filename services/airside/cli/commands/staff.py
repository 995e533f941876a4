"""`airside staff`."""

from __future__ import annotations

import sys
import time
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

import airside
from airside.cli import options
from airside.cli import simulation_options as shared
from airside.domain.errors import BadInput
from airside.domain.policy import Policy

_STARTED = time.monotonic()  # the time limit covers loading, too
_LOADING_SECONDS = 1.5  # of Python itself and of the compiled search


def _week(help: str, least: int) -> Any:
    return typer.Option(min=least, max=168, rich_help_panel="Headcount of a folder", help=help)


@options.with_policy_options(policy="live", prove=False)
def staff(
    policy: Policy,
    day: Annotated[Path, typer.Argument(metavar="DAY", help="A day, or a folder of days.")],
    patterns: Annotated[Path, typer.Option(help="The shifts to choose from: JSON, CSV or xlsx.")],
    output: Annotated[
        Path, typer.Option("-o", "--output", help="The timetable to write, or a folder for them.")
    ],
    seconds: Annotated[float, typer.Option(help="The time to staff one day.")] = 60,
    keep: Annotated[
        bool, typer.Option("--keep", help="Keep the day's shifts, and say what to change.")
    ] = False,
    roster: Annotated[
        Path | None,
        # AIRSIDE_ROSTER names the roster that `import` reads, which must not be written over.
        typer.Option(
            envvar="AIRSIDE_ROSTER_OUTPUT",
            help="Also write a .csv or .xlsx roster that `import` reads. "
            "Its variable is AIRSIDE_ROSTER_OUTPUT.",
        ),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(help="Also draw demand against staff, as an HTML page.")
    ] = None,
    seed: shared.Seed = 0,
    iterations: Annotated[
        int | None, typer.Option(min=1, help="Stop after this many tries at a cheaper roster.")
    ] = None,
    jobs: shared.Jobs = None,
    shifts_per_week: Annotated[int, _week("The most shifts of one person in any 7 days.", 1)] = 5,
    hours_per_week: Annotated[float, _week("The most hours of one person in any 7 days.", 1)] = 40,
    rest_hours: Annotated[float, _week("The least rest between two shifts of one person.", 0)] = 11,
    robust: Annotated[
        bool,
        typer.Option(
            "--robust", rich_help_panel=shared.PANEL, help="Add stand-by shifts for bad days."
        ),
    ] = False,
    standby_percent: Annotated[
        float,
        typer.Option(rich_help_panel=shared.PANEL, help="How much they may add to the paid hours."),
    ] = 3,
    history: shared.HistoryOption = None,
    profile: shared.ProfileOption = None,
    days: shared.Days = 20,
    nodes: options.NodesOption = None,
) -> None:
    """Find the cheapest shifts that cover a day's tasks. Ctrl-C writes the best so far."""
    from airside.api.staffing import ROSTER_FORMATS
    from airside.cli.terminal import interruptible, telling
    from airside.documents.files import check_writable, format_of, refuse_overwriting

    files = [day, patterns, *(history or ())]
    for path in filter(None, (output, roster, report)):
        refuse_overwriting(path, files)
        files.append(path)
        if path is not output or not day.is_dir():
            check_writable(path)
    if roster:
        format_of(roster, ROSTER_FORMATS)
    if report and day.is_dir():
        raise BadInput("--report draws one day; for a folder, use `airside report` on each")
    given: dict[str, Any] = {"keep": keep, "seed": seed, "iterations": iterations, "jobs": jobs}
    given |= {"robust": robust, "standby_percent": standby_percent, "days": days, "nodes": nodes}
    given |= {"history": history, "profile": profile, **asdict(policy)}
    with interruptible() as stop, telling("Loading the search (the first run compiles it)") as tell:
        given |= {"stop": stop, "progress": tell}
        if day.is_dir():
            given |= {"shifts_per_week": shifts_per_week, "hours_per_week": hours_per_week}
            given |= {"rest_hours": rest_hours, "seconds": seconds}
            result: Any = airside.staff_season(day, patterns, output, **given)
        else:
            spent = time.monotonic() - _STARTED + _LOADING_SECONDS
            seconds = max(seconds - spent, seconds / 2) if seconds > 0 else seconds
            result = airside.staff(day, patterns, seconds=seconds, **given)
            airside.save(result.timetable, output)
    if roster:
        result.write_roster(roster)
    if report:
        result.write_report(report)
    (_show_season if day.is_dir() else _show_day)(result)


def _show_day(staffed: airside.Staffing) -> None:
    from airside.cli.terminal import print_table
    from airside.reports.staffing import STEP_HEADINGS, step_cells

    for warning in staffed.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    print(staffed, *staffed.advice, sep="\n")
    if staffed.standby:
        print(f"On stand-by: {', '.join(staffed.standby)}")
    if staffed.steps:
        print_table(STEP_HEADINGS, map(step_cells, staffed.steps), 0)


def _show_season(season: airside.StaffedSeason) -> None:
    from airside.cli.terminal import print_table

    print(season)
    rows = (
        (" ".join(team), row.skills, row.shifts, f"{row.hours:,.0f}", row.people, row.bound)
        for team, rows in season.headcount.items()
        for row in rows
    )
    print_table(("Team", "Skills", "Shifts", "Hours", "People", "No fewer than"), rows, 2)
    season.check()
