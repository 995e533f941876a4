"""The page of a staffed day: its shifts, demand against staff, and what stand-by buys."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from airside.domain.timetable import Timetable
from airside.reports.charts import bar, cards, curve, page, pair, section
from airside.reports.demand import demand
from airside.reports.markup import Html, table, tag
from airside.simulation.standby import StandbyStep

STEP_HEADINGS = ("Stand-by shifts", "Hours", "Price", "Cost of a day", "Missed", "Calls")


def step_cells(step: StandbyStep) -> list[str]:
    values = step.shifts, step.hours, step.price, step.mean, step.missed, step.calls
    return [f"{value:,.0f}" for value in values]


def staffing_page(
    timetable: Timetable,
    cost: float,
    bound: float,
    advice: Sequence[str],
    steps: Sequence[StandbyStep],
) -> str:
    shifts = timetable.shifts.values()
    paid = sum(shift.end - shift.start for shift in shifts)
    work = sum(task.minutes for task in timetable.tasks.values())
    counts = Counter(shift.pattern or "on the roster" for shift in shifts).most_common()
    rows = ((name, bar(count, counts[0][1], f"{count:,}")) for name, count in counts)
    figures = {
        "Shifts": f"{len(shifts):,}",
        "Paid hours": f"{paid / 60:,.0f}",
        "Spent on tasks": f"{work / (paid or 1):.0%}",
        "Cost of the new shifts": f"{cost:,.0f}",
        "None can cost less than": f"{bound:,.0f}",
    }
    changes = tag("ul", (tag("li", line) for line in advice))
    return page(
        " · ".join(timetable.key),
        tag("p", f"Staffing. Times are in {timetable.timezone}."),
        cards(figures),
        pair(
            section("Shifts", "By pattern.", table(("Pattern", "Shifts"), rows)),
            section("Changes to the roster", "", changes) if advice else None,
            _service(steps) if steps else None,
        ),
        demand(timetable),
    )


def _service(steps: Sequence[StandbyStep]) -> Html:
    text = (
        "The mean cost of a simulated day, against the price of the stand-by shifts. "
        "Eight days in ten lie in the band."
    )
    points = [(s.price, f"{s.price:,.0f}", s.mean, s.low, s.high) for s in steps]
    listing = table(STEP_HEADINGS, map(step_cells, steps))
    return section("Cost against service", text, curve(points, text), listing)
