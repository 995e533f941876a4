"""The stage that gives tasks to shifts.

In order of importance it wants the least weight unassigned, the fewest walks cut short, the fewest
tasks away from their shift in an earlier timetable, and few empty shifts or few used ones.
"""

from __future__ import annotations

from airside.solver.planning import bounds
from airside.solver.planning.budget import Budget
from airside.solver.planning.heuristics import Greedy
from airside.solver.planning.kernels import chains
from airside.solver.planning.searches import Outcome, eject, patience
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.sheet import Sheet
from airside.solver.planning.spread import spread


class Assignment:
    def __init__(self, sheet: Sheet, settings: PlanSettings) -> None:
        self.sheet, self.settings = sheet, settings
        self.shortages: list[bounds.Shortage] = []
        self.least_worth = bounds.least_open_worth(sheet, [])
        self.least_shifts = 0

    def run(self, budget: Budget) -> Outcome:
        sheet = self.sheet
        method = self.settings.assignment.method
        Greedy(sheet).run(None if method in ("default", "cp-sat") else method)
        self.shortages = bounds.shortages(sheet, budget)
        self.least_worth = bounds.least_open_worth(sheet, self.shortages)
        outcome = eject(sheet, chains.TASKS, self.least_worth, budget, patience(sheet))
        if self.settings.shifts == "spread":
            spread(sheet, budget)
        return outcome
