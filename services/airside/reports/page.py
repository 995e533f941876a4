"""The report: one HTML page that needs no script and loads nothing."""

from __future__ import annotations

from collections.abc import Iterator

from airside.domain.timetable import Timetable
from airside.messages.plan import Ending, PlanReport, StageReport
from airside.reports.charts import cards, page
from airside.reports.fairness import fairness
from airside.reports.gantt import Gantt
from airside.reports.markup import Axis, Html, joined, table, tag
from airside.reports.review import Review, review
from airside.reports.workload import workload
from airside.solver.planning.measures import totals

_ENDINGS: dict[Ending, str] = {
    "done": "finished",
    "bound": "reached its bound",
    "stalled": "found nothing better",
    "time": "ran out of time",
    "iterations": "reached its iteration limit",
    "stopped": "was interrupted",
    "skipped": "skipped",
}


def report_page(timetable: Timetable, plan: PlanReport | None) -> str:
    found, axis, key = review(timetable), Axis(timetable), timetable.key
    title = f"{key.station} · {key.team} · {key.date}"
    verdict = "Sound" if found.sound else f"Not sound: {len(found.broken)} broken"
    header = (
        tag("span", verdict, class_=f"verdict {'good' if found.sound else 'bad'}"),
        tag("p", f"Timetable, version {timetable.version}. Times are in {timetable.timezone}."),
    )
    return page(
        title,
        header,
        _figures(timetable),
        _remarks(found, plan if timetable.version == 0 else None),
        workload(timetable, axis),
        tag("div", fairness(timetable, plan), _planning(plan) if plan else None, class_="pair"),
        Gantt(timetable, axis, found).section(),
    )


def _figures(timetable: Timetable) -> Html:
    total = totals(timetable)
    minutes = sum(task.minutes for task in timetable.tasks.values())
    figures = {
        "Flights": f"{sum(not flight.cancelled for flight in timetable.flights.values()):,}",
        "Tasks": f"{total.tasks:,}",
        "Hours of work": f"{minutes / 60:,.0f}",
        "Open tasks": f"{total.unassigned:,}",
        "Shifts used": f"{total.shifts_used:,} of {total.shifts:,}",
        "Optional breaks": f"{total.optional_breaks_placed:,} of {total.optional_breaks:,}",
    }
    return cards(figures)


def _remarks(found: Review, plan: PlanReport | None) -> Iterator[Html]:
    reasons = {item.task: item.reason for item in plan.unassigned} if plan else {}
    for title, remarks in found.sections():
        if remarks is not found.open:
            listing = table(("When", "Rule", "What"), ((r.when, r.rule, r.text) for r in remarks))
        elif reasons:
            rows = ((r.when, r.text, reasons.get(r.items[0])) for r in remarks)
            listing = table(("When", "Task", "Why"), rows)
        else:
            listing = table(("When", "Task"), ((r.when, r.text) for r in remarks))
        yield tag("section", _listed(title, len(remarks), listing))


def _planning(plan: PlanReport) -> Html:
    weight, shifts = plan.bound.unassigned_weight, plan.bound.shifts_used
    proved = [f"any timetable leaves a weight of at least {weight} open"] * bool(weight)
    if shifts:
        plural = "s" * (shifts > 1)
        proved.append(f"covering as much as this plan does takes at least {shifts} shift{plural}")
    changes = [
        (change.task, f"{change.start.moment:%H:%M}", str(change.minutes), change.to)
        for change in plan.peak_changes
    ]
    shortened = table(("Task", "New start", "Minutes", "Given to"), changes)
    return tag(
        "section",
        tag("h2", "Planning"),
        tag("p", f"Proved: {', and '.join(proved)}.") if proved else None,
        table(("Stage", "Ending", "Gain"), map(_stage, plan.stages)),
        (tag("p", f"Warning: {warning}") for warning in plan.warnings),
        _listed("Tasks shortened at peaks", len(changes), shortened) if changes else None,
    )


def _stage(stage: StageReport) -> tuple[Html, str, Html]:
    seconds = f", {stage.seconds:.1f} s" if stage.seconds else ""
    gains = (
        tag("div", f"{name.replace('_', ' ')} {gain.before:g} → {gain.after:g}")
        for name, gain in stage.gains.items()
        if gain.before != gain.after and not name.endswith(("_sd", "_mean"))  # those are in Equity
    )
    return tag("strong", stage.name.capitalize()), _ENDINGS[stage.ended] + seconds, joined(gains)


def _listed(title: str, count: int, content: Html) -> Html:
    """A long list scrolls on a screen, so that it does not bury the charts, and prints whole."""
    box = tag("div", content, class_="list", tabindex=0, role="region", aria_label=title)
    return joined([tag("h2", f"{title} ({count})"), box])
