"""The stage that gives tasks to shifts.

In order of importance it wants the least weight unassigned, the fewest walks cut short, the fewest
tasks away from their shift in an earlier timetable, and few empty shifts or few used ones.
"""

from __future__ import annotations

import numpy as np

from airside.messages.plan import Ending
from airside.solver.planning import bounds, relaxation
from airside.solver.planning.budget import Budget
from airside.solver.planning.fewest import Descent
from airside.solver.planning.heuristics import Greedy
from airside.solver.planning.kernels import chains
from airside.solver.planning.proofs import Aim, may_load_or_tools, prove
from airside.solver.planning.searches import Outcome, eject, patience
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.sheet import Sheet
from airside.solver.planning.spread import spread

PLAIN_WORKERS = 8  # CP-SAT needs about so many for its whole set of strategies, whatever the cores
ITERATIONS_PER_EFFORT = 10_000


class Assignment:
    def __init__(self, sheet: Sheet, settings: PlanSettings) -> None:
        self.sheet, self.settings = sheet, settings
        self.shortages: list[bounds.Shortage] = []
        self.least_worth = bounds.least_open_worth(sheet, [])
        self.least_shifts = 0
        self._iterations = 0
        self._ended: Ending = "done"  # how the last search that fell short of its bound ended

    def run(self, budget: Budget) -> Outcome:
        sheet, own = self.sheet, self.settings.assignment
        if own.method == "cp-sat":
            self._solve_plain_model(budget)
        # After CP-SAT this fills in what it had no time for, if anything.
        Greedy(sheet).run(None if own.method in ("default", "cp-sat") else own.method)
        self.shortages = bounds.shortages(sheet, budget.part(0.25))
        self.least_worth = max(self.least_worth, bounds.least_open_worth(sheet, self.shortages))
        is_best = True
        has_more_to_do = own.cut_walks or sheet.has_homes or self.settings.shifts == "fewest"
        if own.method == "default":
            is_best &= self._assign_more(budget.part(0.5) if has_more_to_do else budget)
        if own.cut_walks and sheet.tally.open_worth > self.least_worth:
            is_best = self._cut_walks(budget.part(0.7) if sheet.has_homes else budget)
        if own.method == "default" and sheet.has_homes:
            is_best &= self._lower(["open_worth", "cuts", "moved"], chains.HOMES, 0, budget)
        if self.settings.shifts == "spread":
            spread(sheet)
        elif own.method == "default" and not sheet.has_homes:
            is_best &= self._use_fewest(budget)
        else:
            is_best = False
        self._take_what_fits()
        if self.settings.shifts == "fewest":
            sheet.tally.most_used = sheet.tally.used
        if is_best and sheet.tally.open_worth <= self.least_worth:
            return Outcome("bound", self._iterations)
        return Outcome(budget.ending() or self._ended, self._iterations)

    def _assign_more(self, budget: Budget) -> bool:
        return self._lower(["open_worth"], chains.TASKS, self.least_worth, budget)

    def _cut_walks(self, budget: Budget) -> bool:
        self.sheet.allow_cuts()
        is_best = self._assign_more(budget.part(0.5))
        return self._lower(["open_worth", "cuts"], chains.WALKS, 0, budget) and is_best

    def _lower(self, aims: list[Aim], aim: int, goal: int, budget: Budget) -> bool:
        """Lower the last of `aims`. Return whether it is proved to be as low as it goes."""
        sheet = self.sheet
        if self._eject(aim, goal, budget, patience(sheet) // 4):
            return True
        if aim == chains.TASKS:
            may_cut = self.settings.assignment.cut_walks
            bound = relaxation.least_worth(sheet, budget.part(0.3), may_cut=may_cut)
            goal = self.least_worth = max(self.least_worth, bound)
            if sheet.tally.open_worth <= goal:
                return True
        if proof := prove(sheet, aims, self.settings, budget.part(0.5)):
            # What holds without cutting walks says nothing about a run that may cut them.
            if aim == chains.TASKS and self.settings.assignment.cut_walks == sheet.rules.lenient:
                goal = self.least_worth = max(self.least_worth, proof.bound)
            if proof.proved:
                return True
        return self._eject(aim, goal, budget, patience(sheet) * (8 if aim == chains.TASKS else 1))

    def _eject(self, aim: int, goal: int, budget: Budget, give_up_after: int) -> bool:
        outcome = eject(self.sheet, aim, goal, budget, give_up_after, cut_walks=True)
        return self._note(outcome)

    def _note(self, outcome: Outcome) -> bool:
        self._iterations += outcome.iterations
        if outcome.ended != "bound":
            self._ended = outcome.ended
        return outcome.ended == "bound"

    def _use_fewest(self, budget: Budget) -> bool:
        sheet, descent = self.sheet, Descent(self.sheet)

        if not self._note(descent.run(budget, patience(sheet) // 2)):
            descent.raise_bound(budget.part(0.4), may_load_or_tools(self.settings, budget))
        if not self._note(descent.run(budget, patience(sheet) * 4)) and sheet.unit == 1:
            proof = prove(sheet, ["open_worth", "cuts", "used"], self.settings, budget.part(0.5))
            if proof and not sheet.rules.lenient:
                descent.bound = max(descent.bound, proof.bound)
        self._note(descent.run(budget, patience(sheet) * len(sheet.tasks)))
        self.least_shifts = descent.bound
        return bool(sheet.tally.used <= descent.bound)

    def _take_what_fits(self) -> None:
        """Later steps may have made room for an open task."""
        self.sheet.tally.most_used = len(self.sheet.shifts)
        if self.sheet.tally.open:
            Greedy(self.sheet).run()

    def _solve_plain_model(self, budget: Budget) -> None:
        from airside.solver.planning.exact import minimise

        sheet, iterations = self.sheet, budget.iterations
        effort = iterations and iterations / ITERATIONS_PER_EFFORT
        workers = 1 if iterations else PLAIN_WORKERS
        steps: list[list[Aim]] = [["open_worth"]]
        if sheet.has_homes:
            steps.append(["open_worth", "moved"])
        elif self.settings.shifts == "fewest":
            steps.append(["open_worth", "used"])
        for aims in steps:
            hint = bool(np.any(sheet.sizes))
            proof = minimise(sheet, aims, budget, effort=effort, workers=workers, hint=hint)
            if len(aims) == 1 and not self.settings.assignment.cut_walks:
                self.least_worth = max(self.least_worth, proof.bound)
