"""A lower bound on the shifts used, by linear programming. It imports OR-Tools, which is slow.

Tasks that run at one moment need as many of the shifts that can do any of them, and so does each
subset. The subsets that matter are found by matching against the shifts that the last answer used.
"""

from __future__ import annotations

import math

import numpy as np
from ortools.linear_solver import pywraplp

from airside.solver.planning.bounds import impossible_tasks, shortage
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.grid import Ints

ROUNDS = 30
TOLERANCE = 1e-4


def least_cover(draft: PlanDraft, budget: Budget, enough: int) -> int:
    """No fewer shifts can do every possible task that has a weight. It stops at `enough`."""
    wanted = ~impossible_tasks(draft) & np.array([task.weight > 0 for task in draft.tasks])
    cliques = [clique[wanted[clique]] for clique in draft.cliques]
    program = pywraplp.Solver.CreateSolver("GLOP")
    shares = [program.NumVar(0, 1, "") for _ in draft.shifts]
    program.Minimize(program.Sum(shares))
    bound, able = 0, draft.able
    short: list[Ints] = cliques
    for _ in range(ROUNDS):
        for tasks in short:
            if budget.ending():
                return bound
            row = program.Constraint(len(tasks), program.infinity())
            for s in np.flatnonzero(able[tasks].any(axis=0)).tolist():
                row.SetCoefficient(shares[s], 1)
        program.SetTimeLimit(int(budget.seconds_left * 1000) + 1)
        if program.Solve() != program.OPTIMAL:
            break
        bound = math.ceil(program.Objective().Value() - TOLERANCE)
        usable = np.array([share.solution_value() > TOLERANCE for share in shares])
        short = [found.tasks for clique in cliques if (found := shortage(draft, clique, usable))]
        if not short or bound >= enough:
            break
    return bound
