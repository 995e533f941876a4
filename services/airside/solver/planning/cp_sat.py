"""Calls CP-SAT within a budget. OR-Tools is slow to import, so import this file only to use it."""

from __future__ import annotations

from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from airside.solver.planning.budget import Budget

POLL_SECONDS = 0.02


class Solution(NamedTuple):
    values: list[int] | None  # by the variables' indexes
    bound: int  # proved, on the objective, which is minimised
    proved: bool  # the values are the best, or there are none


def new_model() -> Any:
    return cp_model.CpModel()


def total(variables: list[Any], weights: list[int] | None = None) -> Any:
    return cp_model.LinearExpr.weighted_sum(variables, weights or [1] * len(variables))


def solve(
    model: Any, budget: Budget, *, effort: float | None, workers: int = 1, **more: Any
) -> Solution:
    """`effort` is in CP-SAT's deterministic seconds, so with one worker a run repeats."""
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.max_time_in_seconds, settings.num_workers = budget.seconds_left, workers
    settings.catch_sigint_signal, settings.linearization_level = False, 2
    if effort is not None:
        settings.max_deterministic_time = effort
    for key, value in more.items():
        setattr(settings, key, value)
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(solver.solve, model)
        try:
            while not wait([running], POLL_SECONDS).done:
                if budget.ending():
                    solver.stop_search()
        finally:
            solver.stop_search()
    status = running.result()
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solution(None, 0, status == cp_model.INFEASIBLE)
    values = list(solver.response_proto.solution)
    return Solution(values, round(solver.best_objective_bound), status == cp_model.OPTIMAL)
