"""What a dispatcher wants to know about a day that has been played."""

from __future__ import annotations

import statistics
from collections.abc import Sequence
from textwrap import fill

from rich.console import Console
from rich.text import Text

from airside.domain.clock import clock_text
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet


def print_summary(
    console: Console, final: Timetable, changes: Sequence[ChangeSet], sent: int, deadline_ms: int
) -> None:
    console.print()
    for name, figure in figures(final, changes, sent, deadline_ms).items():
        console.print(Text.assemble((f"{name:<21}", "bold"), figure))
    example = telling_repair(changes)
    if example is None or example.explanation is None:
        return
    at, explanation = clock_text(example.now.minute, final.timezone), example.explanation
    console.print(f"\nOne repair, at {at}", style="bold")
    steps = [step.text for step in explanation.switched] + [c.text for c in explanation.covered]
    for line in (explanation.summary, *(f"- {step}" for step in steps), _verdict(example)):
        hanging = "    " if line.startswith("- ") else "  "
        console.print(
            fill(f"{line}.", console.width, initial_indent="  ", subsequent_indent=hanging)
        )


def figures(
    final: Timetable, changes: Sequence[ChangeSet], sent: int, deadline_ms: int
) -> dict[str, str]:
    switches = sum(change.switches for change in changes)
    quiet = sum(change.switches == 0 for change in changes)
    missed = final.open_tasks()
    minutes = sum(task.minutes for task in missed)
    share = minutes / max(sum(task.minutes for task in final.tasks.values()), 1)
    times = [change.elapsed_ms for change in changes] or [0.0]
    proved = sum(change.outcome == "optimal" for change in changes)
    skipped = f", and {sent - len(changes)} skipped" if sent > len(changes) else ""
    return {
        "Events handled": f"{len(changes)}{skipped}",
        "Switches": f"{switches:,} in all; {quiet} events needed none",
        "Work left uncovered": f"{minutes:,} minutes in {len(missed)} tasks, {share:.1%} of all",
        "Time per repair": (
            f"median {statistics.median(times):.1f} ms, slowest {max(times):.0f} ms "
            f"(deadline {deadline_ms} ms)"
        ),
        "Proved best": f"{proved} of {len(changes)} repairs",
    }


def telling_repair(changes: Sequence[ChangeSet]) -> ChangeSet | None:
    """A short chain of switches that was proved best, or else the nearest thing to one."""

    def merit(change: ChangeSet) -> tuple[int, ...]:
        steps = change.explanation.switched if change.explanation else []
        return (
            all(step.to is not None for step in steps),
            change.outcome == "optimal",
            -abs(change.switches - 3),
            any(step.reason == "pushed" for step in steps),
            -change.open,
        )

    return max((change for change in changes if change.switches), key=merit, default=None)


def _verdict(change: ChangeSet) -> str:
    made = f"{change.switches} switch{'' if change.switches == 1 else 'es'}"
    found = f"{made}, found in {change.elapsed_ms:.1f} ms"
    if change.outcome == "optimal":
        return f"{found}. It is proved that no repair covers as much with fewer"
    return f"{found}: the best that the search had by its deadline"
