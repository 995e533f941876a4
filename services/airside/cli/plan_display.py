"""Shows a plan, or a season of plans, while it is made and when it is done."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

import airside
from airside.api.planning import plan_day, plan_settings
from airside.cli.terminal import interruptible, print_table
from airside.documents.files import check_writable
from airside.domain.continuity import Continuity
from airside.messages.plan import Ending, PlanReport

if TYPE_CHECKING:
    from airside.solver.planning.plan import Progress

START_AND_EXIT_SECONDS = 0.7  # of Python itself, and writing the file
LISTED = 10
ENDINGS: dict[Ending, str] = {
    "done": "done",
    "bound": "proved best",
    "stalled": "no more gain",
    "time": "time was up",
    "iterations": "iteration limit",
    "stopped": "interrupted",
    "skipped": "skipped",
}


def plan_file(
    day: Path, output: Path, previous: Path | None, started: float, options: Mapping[str, Any]
) -> None:
    settings, console = plan_settings(options), Console(stderr=True)
    check_writable(output)
    with interruptible() as stop:
        with console.status("Loading the planner (the first run compiles it)") as status:

            def show(now: Progress) -> None:
                status.update(
                    f"{now.seconds:.0f} s, {now.stage}: {now.unassigned:,} unassigned, "
                    f"{now.shifts_used:,} shifts used, "
                    f"{now.optional_breaks_placed:,} optional breaks"
                )

            started -= START_AND_EXIT_SECONDS
            timetable = plan_day(day, previous, settings, started, stop, show)
        airside.save(timetable, output)
    # The timetable itself may be going to standard output.
    _show_plan(Console(stderr=str(output).startswith("/dev/std")), timetable.plan, output)


def plan_folder(
    days: Path, output: Path, previous: Path | None, jobs: int | None, options: Mapping[str, Any]
) -> None:
    errors = Console(stderr=True)
    columns = *progress.Progress.get_default_columns(), progress.MofNCompleteColumn()
    with interruptible() as stop, progress.Progress(*columns, console=errors) as bar:
        counter = bar.add_task("Planning", total=None)

        def show(season: airside.Season, name: str) -> None:
            report = season.reports.get(name)
            text = report and f"{name}: {report.totals.unassigned:,} unassigned"
            errors.print(Text(text or str(season.faults[name])), soft_wrap=True)
            done = len(season.reports) + len(season.faults)
            bar.update(counter, total=season.days, completed=done)

        season = airside.plan_season(
            days, output, previous=previous, jobs=jobs, stop=stop, progress=show, **options
        )
    _show_season(season.reports)
    print(season)
    season.check()


def _show_plan(console: Console, report: PlanReport, output: Path) -> None:
    table = Table("Stage", "Ended", "Seconds", "Gain", box=box.SIMPLE_HEAD)
    for stage in report.stages:
        gains = "\n".join(
            f"{name.replace('_', ' ')}: {gain.before:,g} to {gain.after:,g}"
            for name, gain in stage.gains.items()
            if gain.before != gain.after
        )
        seconds = "" if stage.seconds is None else f"{stage.seconds:.2f}"
        table.add_row(stage.name, ENDINGS[stage.ended], seconds, gains)
    console.print(table)
    peaks = [
        f"{change.task} begins {change.minutes} min later"
        + (f", and {change.to} as much sooner" if change.to else "")
        for change in report.peak_changes
    ]
    unassigned = [f"{task.task} is unassigned: {task.reason}" for task in report.unassigned]
    lines = [*_some(peaks, "peak_changes"), *_some(unassigned, "unassigned"), *_totals(report)]
    for line in [*lines, *(f"Warning: {text}" for text in report.warnings), f"Wrote {output}"]:
        console.print(Text(line), soft_wrap=True)


def _show_season(reports: Mapping[str, PlanReport]) -> None:
    groups = [(name, [report.totals]) for name, report in sorted(reports.items())]
    rows = (
        (
            name,
            f"{sum(day.tasks for day in days):,}",
            f"{sum(day.unassigned for day in days):,}",
            f"{sum(day.shifts_used for day in days):,} of {sum(day.shifts for day in days):,}",
            f"{sum(day.optional_breaks_placed for day in days):,} "
            f"of {sum(day.optional_breaks for day in days):,}",
        )
        for name, days in [*groups, ("All", [report.totals for report in reports.values()])]
    )
    print_table(("Day", "Tasks", "Unassigned", "Shifts used", "Optional breaks"), rows)


def _totals(report: PlanReport) -> list[str]:
    totals, bound = report.totals, report.bound
    lines = [
        f"{totals.tasks - totals.unassigned:,} of {totals.tasks:,} tasks assigned; "
        f"unassigned weight {totals.unassigned_weight:,} (lower bound {bound.unassigned_weight:,})",
        f"{totals.shifts_used:,} of {totals.shifts:,} shifts used "
        f"(lower bound {bound.shifts_used:,})",
    ]
    if totals.optional_breaks:
        placed = totals.optional_breaks_placed
        lines.append(f"{placed:,} of {totals.optional_breaks:,} optional breaks placed")
    if kept := str(Continuity(totals.pairs, totals.pairs_kept, totals.crews, totals.crews_kept)):
        lines.append(kept)
    if totals.walks_cut:
        lines.append(f"Walks cut short, listed as waived: {totals.walks_cut:,}")
    if report.kept is not None:
        lines.append(f"Earlier assignments: {report.kept:,} kept, {report.moved:,} changed")
    return lines


def _some(lines: list[str], field: str) -> list[str]:
    if len(lines) <= LISTED:
        return lines
    return [*lines[:LISTED], f"and {len(lines) - LISTED:,} more, under `plan.{field}` in the file"]
