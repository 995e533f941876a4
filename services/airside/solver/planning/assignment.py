"""The stage that gives tasks to shifts.

In order of importance it wants the least weight unassigned, the fewest walks cut short, the fewest
tasks away from their shift in an earlier timetable, and few empty shifts or few used ones.
"""

from __future__ import annotations

import numpy as np

from airside.messages.plan import Ending
from airside.solver.planning import bounds, relaxation
from airside.solver.planning.aims import Aim
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.fewest import Descent
from airside.solver.planning.heuristics import Greedy
from airside.solver.planning.kernels import chains
from airside.solver.planning.proofs import may_load_or_tools, prove
from airside.solver.planning.searches import SearchEnd, eject, patience
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.spread import spread

PLAIN_WORKERS = 8  # CP-SAT needs about so many for its whole set of strategies, whatever the cores
ITERATIONS_PER_EFFORT = 10_000


class Assignment:
    def __init__(self, draft: PlanDraft, settings: PlanSettings) -> None:
        self.draft, self.settings = draft, settings
        self.shortages: list[bounds.Shortage] = []
        self.least_worth = bounds.least_open_worth(draft, [])
        self.least_shifts = 0
        self._iterations = 0
        self._ended: Ending = "done"  # how the last search that fell short of its bound ended

    def run(self, budget: Budget) -> SearchEnd:
        draft, own = self.draft, self.settings.assignment
        if own.method == "cp-sat":
            self._solve_plain_model(budget)
        # After CP-SAT this fills in what it had no time for, if anything.
        Greedy(draft).run(None if own.method in ("default", "cp-sat") else own.method)
        self.shortages = bounds.shortages(draft, budget.part(0.25))
        self.least_worth = max(self.least_worth, bounds.least_open_worth(draft, self.shortages))
        is_best = True
        has_more_to_do = own.cut_walks or draft.has_homes or self.settings.shifts == "fewest"
        if own.method == "default":
            is_best &= self._assign_more(budget.part(0.5) if has_more_to_do else budget)
        if own.cut_walks and draft.tally.open_worth > self.least_worth:
            is_best = self._cut_walks(budget.part(0.7) if draft.has_homes else budget)
        if own.method == "default" and draft.has_homes:
            is_best &= self._lower(["open_worth", "cuts", "moved"], chains.HOMES, 0, budget)
        if self.settings.shifts == "spread":
            spread(draft)
        elif own.method == "default" and not draft.has_homes:
            is_best &= self._use_fewest(budget)
        else:
            is_best = False
        self._take_what_fits()
        if self.settings.shifts == "fewest":
            draft.tally.most_used = draft.tally.used
        if is_best and draft.tally.open_worth <= self.least_worth:
            return SearchEnd("bound", self._iterations)
        return SearchEnd(budget.ending() or self._ended, self._iterations)

    def _assign_more(self, budget: Budget) -> bool:
        return self._lower(["open_worth"], chains.TASKS, self.least_worth, budget)

    def _cut_walks(self, budget: Budget) -> bool:
        self.draft.allow_cuts()
        is_best = self._assign_more(budget.part(0.5))
        return self._lower(["open_worth", "cuts"], chains.WALKS, 0, budget) and is_best

    def _lower(self, aims: list[Aim], aim: int, goal: int, budget: Budget) -> bool:
        """Lower the last of `aims`. Return whether it is proved to be as low as it goes."""
        draft = self.draft
        if self._eject(aim, goal, budget, patience(draft) // 4):
            return True
        if aim == chains.TASKS:
            may_cut = self.settings.assignment.cut_walks
            bound = relaxation.least_worth(draft, budget.part(0.3), may_cut=may_cut)
            goal = self.least_worth = max(self.least_worth, bound)
            if draft.tally.open_worth <= goal:
                return True
        if proof := prove(draft, aims, self.settings, budget.part(0.5)):
            # What holds without cutting walks says nothing about a run that may cut them.
            if aim == chains.TASKS and self.settings.assignment.cut_walks == draft.rules.may_cut:
                goal = self.least_worth = max(self.least_worth, proof.bound)
            if proof.proved:
                return True
        return self._eject(aim, goal, budget, patience(draft) * (8 if aim == chains.TASKS else 1))

    def _eject(self, aim: int, goal: int, budget: Budget, give_up_after: int) -> bool:
        outcome = eject(self.draft, aim, goal, budget, give_up_after, cut_walks=True)
        return self._note(outcome)

    def _note(self, outcome: SearchEnd) -> bool:
        self._iterations += outcome.iterations
        if outcome.ended != "bound":
            self._ended = outcome.ended
        return outcome.ended == "bound"

    def _use_fewest(self, budget: Budget) -> bool:
        draft, descent = self.draft, Descent(self.draft)

        if not self._note(descent.run(budget, patience(draft) // 2)):
            descent.raise_bound(budget.part(0.4), may_load_or_tools(self.settings, budget))
        if not self._note(descent.run(budget, patience(draft) * 4)) and draft.unit == 1:
            proof = prove(draft, ["open_worth", "cuts", "used"], self.settings, budget.part(0.5))
            if proof and not draft.rules.may_cut:
                descent.bound = max(descent.bound, proof.bound)
        self._note(descent.run(budget, patience(draft) * len(draft.tasks)))
        self.least_shifts = descent.bound
        return bool(draft.tally.used <= descent.bound)

    def _take_what_fits(self) -> None:
        """Later steps may have made room for an open task."""
        self.draft.tally.most_used = len(self.draft.shifts)
        if self.draft.tally.open:
            Greedy(self.draft).run()

    def _solve_plain_model(self, budget: Budget) -> None:
        from airside.solver.planning.exact import minimise

        draft, iterations = self.draft, budget.iterations
        effort = iterations and iterations / ITERATIONS_PER_EFFORT
        workers = 1 if iterations else PLAIN_WORKERS
        steps: list[list[Aim]] = [["open_worth"]]
        if draft.has_homes:
            steps.append(["open_worth", "moved"])
        elif self.settings.shifts == "fewest":
            steps.append(["open_worth", "used"])
        for aims in steps:
            hint = bool(np.any(draft.sizes))
            proof = minimise(draft, aims, budget, effort=effort, workers=workers, hint=hint)
            if len(aims) == 1 and not self.settings.assignment.cut_walks:
                self.least_worth = max(self.least_worth, proof.bound)
