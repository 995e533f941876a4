"""Decides when CP-SAT is worth calling: on a day that is small enough for it to settle."""

from __future__ import annotations

from typing import Literal, NamedTuple

from airside.solver.planning.budget import Budget
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.sheet import Sheet

MOST_OPTIONS = 3_000  # pairs of a task and a shift that could do it
EFFORT = 3.0  # deterministic seconds
IMPORT_SECONDS = 1.5

Aim = Literal["open_worth", "cuts", "moved", "used", "missed_breaks"]


class Proof(NamedTuple):
    bound: int
    proved: bool  # the sheet now holds a best timetable


def may_load_or_tools(settings: PlanSettings, budget: Budget) -> bool:
    in_time = budget.seconds_left > IMPORT_SECONDS and not budget.ending()
    return settings.assignment.cp_sat and in_time


def prove(sheet: Sheet, aims: list[Aim], settings: PlanSettings, budget: Budget) -> Proof | None:
    """Lower the last of `aims` without raising the others. `None` if CP-SAT was not called."""
    if len(sheet.grid.options) > MOST_OPTIONS or not may_load_or_tools(settings, budget):
        return None
    from airside.solver.planning.exact import minimise

    return minimise(sheet, aims, budget, effort=EFFORT)
