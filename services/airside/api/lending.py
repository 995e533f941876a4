"""Lends people between the timetables that have been planned into a folder."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from msgspec.structs import replace

from airside.api.documents import timetable_in
from airside.documents.files import save
from airside.domain.errors import BadInput
from airside.domain.timetable import Timetable
from airside.engine.pool.planning import lend_between
from airside.messages.plan import PlanBound, PlanReport, Unassigned
from airside.messages.timetable import write_timetable


def lend_in_folder(files: Mapping[str, Path], reports: dict[str, PlanReport]) -> int:
    """Write again the files and reports that gain a loan. Return how many loans there are."""
    stations: dict[str, dict[str, Timetable]] = defaultdict(dict)
    for name, path in files.items():
        plan = timetable_in(path)
        for other, known in stations[plan.key.station].items():
            if known.key == plan.key:
                raise BadInput(
                    f"{other} and {name} are both {plan.key}, so --lend cannot tell them apart"
                )
        stations[plan.key.station][name] = plan
    loans = 0
    for plans in stations.values():
        for name, plan in zip(plans, lend_between(list(plans.values())), strict=True):
            if plan is not plans[name]:
                reports[name] = _updated(reports[name], plan)
                save(files[name], write_timetable(plan, reports[name]))
                loans += len(plan.borrowed())
    return loans


def _updated(report: PlanReport, plan: Timetable) -> PlanReport:
    """The planner's bounds were for the day's own people, so they no longer hold."""
    left, reasons = plan.open_tasks(), {item.task: item for item in report.unassigned}
    totals = replace(
        report.totals,
        unassigned=len(left),
        unassigned_weight=plan.open_weight(),
        shifts_used=sum(bool(plan.row(s.id)) for s in plan.shifts.values() if not s.borrowed_from),
    )
    reason = "it gave way to other work, and no other day can lend anyone for it"
    unassigned = [reasons.get(task.id) or Unassigned(task.id, "no_room", reason) for task in left]
    return replace(report, totals=totals, unassigned=unassigned, bound=PlanBound(0, 0))
