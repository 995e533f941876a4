"""Lends people between planned days, for the tasks that their own teams leave unassigned."""

from __future__ import annotations

from collections.abc import Sequence

from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.engine.live_day import LiveDay
from airside.engine.pool.station import AnswerBudget, Pool
from airside.messages.common import Time
from airside.messages.events import Clock

_NODES = 20_000  # of each search, so that equal plans give equal loans


def lend_between(plans: Sequence[Timetable]) -> list[Timetable]:
    """One station's plans, each again at version 0. Those that have no loan stay as they are."""
    days = [LiveDay(plan.copy(), Policy(lend=True, late_cover=False)) for plan in plans]
    pool, at = Pool.of(days), Time.at(min(day.start_attempt().draft.now for day in days))
    for day in days:
        if day.timetable.open_tasks():
            station, team, date = day.timetable.key
            input = Clock(id="plan", station=station, team=team, date=date, at=at)
            pool.apply(pool.decide(input, [day], AnswerBudget(60, _NODES)).decisions)
    return [
        _as_plan(day.timetable) if day.timetable.has_had_loans else plan
        for day, plan in zip(days, plans, strict=True)
    ]


def _as_plan(day: Timetable) -> Timetable:
    tasks = (task._replace(planned=task.shift) for task in day.tasks.values())
    return day.rebuilt(day.flights.values(), tasks, day.shifts.values())
