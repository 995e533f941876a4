"""What a dispatcher wants to know about a day that has been played."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from dataclasses import asdict, replace
from textwrap import fill

from rich.console import Console
from rich.table import Table

from airside.api.replaying import replay
from airside.domain.clock import clock_text
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, tally_of
from airside.messages.timetable import to_doc

_COMPARISON_MS = 20  # for each repair of the other policy, which nobody waits for


def print_summary(
    console: Console,
    base: Timetable,
    changes: Sequence[ChangeSet],
    events: Sequence[bytes],
    policy: Policy,
    deadline_ms: int,
) -> None:
    """Under the live policy, the same day is also played with the fewest switches."""
    columns = {policy.policy: figures(base, changes, policy)}
    if policy.is_live:
        console.print("Playing the same day with --policy fewest, to compare ...")
        fewest = replace(policy, policy="fewest")
        limit = min(deadline_ms, _COMPARISON_MS)
        run = replay(to_doc(base), events, deadline_ms=limit, **asdict(fewest))
        columns["fewest"] = figures(base, run.changes, fewest)
    table = Table("", *(f"--policy {name}" for name in columns), box=None, pad_edge=False)
    for column in table.columns[1:]:
        column.justify = "right"
    for row in columns[policy.policy]:
        table.add_row(row, *(column[row] for column in columns.values()))
    console.print()
    console.print(table)
    _print_example(console, changes, base.timezone)


def figures(base: Timetable, changes: Sequence[ChangeSet], policy: Policy) -> dict[str, str]:
    day = tally_of(base, changes, policy).figures()
    times = [change.elapsed_ms for change in changes if change.type != "clock"]
    return {
        "Events handled": f"{len(times):,}",
        "Minutes missed": f"{day.missed:,}",
        "Minutes shaved": f"{day.shaved:,}",
        "Minutes of overtime": f"{day.overtime:,}",
        "Minutes at a flight that had slipped": f"{day.wasted:,}",
        "Calls": f"{day.calls:,}",
        "Most calls to one person": f"{day.most_calls:,}",
        "Changes to read later": f"{day.quiet:,}",
        "Cost of the day": f"{day.cost:,.0f}",
        "Median time for an event": f"{statistics.median(times or [0]):.1f} ms",
    }


def _print_example(console: Console, changes: Sequence[ChangeSet], zone: str) -> None:
    """A short chain of switches, or else the nearest thing to one."""

    def merit(change: ChangeSet) -> tuple[int, ...]:
        steps = change.explanation.switched if change.explanation else []
        return (
            change.type != "clock",
            all(step.to is not None for step in steps),
            -abs(change.switches - 2),
            any(step.reason == "pushed" for step in steps),
            -len(change.tasks),
        )

    example = max((change for change in changes if change.switches), key=merit, default=None)
    if example is None or (why := example.explanation) is None:
        return
    console.print(f"\nOne repair, at {clock_text(example.now.minute, zone)}", style="bold")
    steps = [step.text for step in why.switched] + [cover.text for cover in why.covered]
    steps += [spent.text for spent in (*why.stood_down, *why.shaved, *why.overtime)]
    for line in (why.summary, *(f"- {step}" for step in steps)):
        hanging = "    " if line.startswith("- ") else "  "
        console.print(
            fill(f"{line}.", console.width, initial_indent="  ", subsequent_indent=hanging)
        )
