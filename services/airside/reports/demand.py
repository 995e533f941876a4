"""Demand against staff, for the whole team and for each skill."""

from __future__ import annotations

from airside.domain.timetable import Timetable
from airside.reports.charts import page
from airside.reports.markup import Axis, Html, tag
from airside.reports.workload import workload


def demand_page(timetable: Timetable) -> str:
    note = tag("p", f"Demand against staff. Times are in {timetable.timezone}.")
    return page(" · ".join(timetable.key), note, demand(timetable))


def demand(timetable: Timetable) -> Html:
    """A person with several skills is on the chart of each."""
    return workload(timetable, Axis(timetable), all_skills=True)
