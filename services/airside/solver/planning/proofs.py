"""Decides when CP-SAT is worth calling: on a day that is small enough for it to solve."""

from __future__ import annotations

from airside.solver.planning.aims import Aim, Proof
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.settings import PlanSettings

MOST_OPTIONS = 3_000  # pairs of a task and a shift that could do it
EFFORT = 3.0  # deterministic seconds
IMPORT_SECONDS = 1.5


def may_load_or_tools(settings: PlanSettings, budget: Budget) -> bool:
    in_time = budget.seconds_left > IMPORT_SECONDS and not budget.ending()
    return settings.assignment.cp_sat and in_time


def prove(
    draft: PlanDraft, aims: list[Aim], settings: PlanSettings, budget: Budget
) -> Proof | None:
    """Lower the last of `aims` without raising the others. `None` if CP-SAT was not called."""
    if len(draft.grid.options) > MOST_OPTIONS or not may_load_or_tools(settings, budget):
        return None
    from airside.solver.planning.exact import minimise

    return minimise(draft, aims, budget, effort=EFFORT)
