"""The equity measures, before and after the planner evened them out."""

from __future__ import annotations

from airside.domain.timetable import Timetable
from airside.messages.plan import Equity, PlanReport
from airside.reports.markup import Content, Html, table, tag
from airside.solver.planning.measures import equity

_MEASURES = {
    "complexity_sd": ("Complexity", "Spread of the share of complex tasks"),
    "diversity_sd": ("Diversity", "Spread of how often the type of task changes"),
    "mobility_sd": ("Mobility", "Spread of the number of changes of location"),
    "productivity_sd": ("Productivity", "Spread of the share of hours spent on tasks"),
    "productivity_mean": ("Mean productivity", "Share of hours spent on tasks; not a spread"),
}


def fairness(timetable: Timetable, plan: PlanReport | None) -> Html:
    """The last column is always measured afresh, since the file may have changed since its plan."""
    now = equity(timetable)
    text = "Over the shifts that have a task. A spread is a standard deviation: less is fairer."
    if plan is None:
        columns = {"This timetable": now}
        text += " The file has no planner's report, so there is nothing to compare with."
    elif plan.equity_after == now:
        columns = {"Before": plan.equity_before, "After": now}
    else:
        columns = {"Before": plan.equity_before, "As planned": plan.equity_after, "Now": now}
    headings = ["Measure", *columns, *(["Change"] if plan else [])]
    rows = [_row(field, list(columns.values())) for field in _MEASURES]
    return tag("section", tag("h2", "Equity"), tag("p", text), table(headings, rows, "equity"))


def _row(field: str, columns: list[Equity]) -> list[Content]:
    name, meaning = _MEASURES[field]
    values: list[float] = [getattr(column, field) for column in columns]
    cells: list[Content] = [[tag("strong", name), tag("small", meaning)]]
    if len(values) == 1:
        return [*cells, f"{values[0]:.3f}"]
    for index, value in enumerate(values):
        width = f"width:{70 * value / max(values):.1f}%" if value > 0 else "width:0"
        cells.append([tag("i", class_="after" if index else "before", style=width), f"{value:.3f}"])
    change = f"{values[-1] / values[0] - 1:+.0%}".replace("-", "−") if values[0] else "–"
    return [*cells, change]
