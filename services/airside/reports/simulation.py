"""The page of a simulation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from airside.domain.nouns import Key
from airside.reports.charts import bar, cards, columns, levels, page, pair, section
from airside.reports.markup import Html, table, tag
from airside.simulation.summary import FIGURES, Difference, Spread, WeakSpot

SPREAD_HEADINGS = ("", "Mean", "Good day", "Median", "Bad day", "Worst")
SPREAD_NOTE = "One day in ten is better than the good day, and one in ten is worse than the bad."
DIFFERENCE_HEADINGS = ("", "Difference", "95% interval", "The other roster is")


def spread_cells(spread: Spread) -> list[str]:
    return [FIGURES[spread.figure], *(f"{value:,.0f}" for value in spread[1:])]


def difference_cells(step: Difference) -> list[str]:
    interval = f"{step.low:+,.1f} to {step.high:+,.1f}"
    return [FIGURES[step.figure], f"{step.mean:+,.1f}", interval, step.verdict]


def simulation_page(
    key: Key,
    source: str,
    costs: Sequence[float],
    spreads: Sequence[Spread],
    spots: Sequence[WeakSpot],
    differences: Sequence[Difference],
) -> str:
    by_hour = [
        (f"{hour:02}", sum(spot.missed for spot in spots if int(spot.hour[:2]) == hour))
        for hour in range(24)
    ]
    worst = (
        (
            s.hour,
            s.skills,
            bar(s.missed, spots[0].missed, f"{s.missed:,.1f}", "short"),
            f"{s.days_percent}%",
        )
        for s in spots[:10]
    )
    compared = table(DIFFERENCE_HEADINGS, map(difference_cells, differences))
    return page(
        " · ".join(key),
        tag("p", f"{len(costs):,} simulated days, drawn from {source}."),
        cards({f"Median {FIGURES[s.figure]}": f"{s.median:,.0f}" for s in spreads[:5]}),
        section("Against the other roster", "Both played the same days.", compared)
        if differences
        else None,
        pair(
            section("The spread", SPREAD_NOTE, table(SPREAD_HEADINGS, map(spread_cells, spreads))),
            section(
                "What a day costs",
                "How many days cost this much, or a little more.",
                _histogram(costs),
            ),
        ),
        pair(
            section(
                "When work is missed",
                "Minutes in each hour of an average day.",
                columns(by_hour, "Minutes missed", "short"),
            ),
            section(
                "What breaks first",
                "The hours and skills with the most missed work."
                if spots
                else "Nothing is missed.",
                table(("Hour", "Skills", "Minutes a day", "Days"), worst) if spots else None,
            ),
        ),
    )


def _histogram(costs: Sequence[float]) -> Html:
    step = levels((max(costs) - min(costs)) / 3).step
    counts = Counter(int(cost // step) for cost in costs)
    bins = range(min(counts), max(counts) + 1)
    return columns([(f"{n * step:,}", counts[n]) for n in bins], "Days by their cost")
