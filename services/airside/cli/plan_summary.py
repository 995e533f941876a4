"""Prints what a plan, or a season of plans, came to."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from airside.messages.plan import Ending, PlanReport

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


def show_plan(console: Console, report: PlanReport, output: Path) -> None:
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


def show_season(console: Console, reports: Mapping[str, PlanReport]) -> None:
    table = Table("Day", box=box.SIMPLE_HEAD)
    for title in ("Tasks", "Unassigned", "Shifts used", "Optional breaks"):
        table.add_column(title, justify="right")
    rows = [(name, [report.totals]) for name, report in sorted(reports.items())]
    for name, days in [*rows, ("All", [report.totals for report in reports.values()])]:
        table.add_row(
            Text(name),
            f"{sum(day.tasks for day in days):,}",
            f"{sum(day.unassigned for day in days):,}",
            f"{sum(day.shifts_used for day in days):,} of {sum(day.shifts for day in days):,}",
            f"{sum(day.optional_breaks_placed for day in days):,} "
            f"of {sum(day.optional_breaks for day in days):,}",
        )
    console.print(table)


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
    if totals.walks_cut:
        lines.append(f"Walks cut short, listed as waived: {totals.walks_cut:,}")
    if report.kept is not None:
        lines.append(f"Earlier assignments: {report.kept:,} kept, {report.moved:,} changed")
    return lines


def _some(lines: list[str], field: str) -> list[str]:
    if len(lines) <= LISTED:
        return lines
    return [*lines[:LISTED], f"and {len(lines) - LISTED:,} more, under `plan.{field}` in the file"]
