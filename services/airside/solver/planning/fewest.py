"""Uses as few shifts as possible, and leaves no more work unassigned."""

from __future__ import annotations

import numpy as np

from airside.solver.planning import bounds, relaxation
from airside.solver.planning.budget import Budget
from airside.solver.planning.kernels import chains
from airside.solver.planning.kernels.grid import NONE, Ints
from airside.solver.planning.searches import Outcome, eject, patience
from airside.solver.planning.sheet import Sheet


class Descent:
    """Empties one shift at a time, and lets ejection chains find places for its tasks.

    Chains may also put an empty shift in the place of a used one.
    """

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.bound = bounds.least_shifts(sheet)
        self._unfinished: Ints | None = (
            None  # an assignment with a shift fewer, and some more work open
        )

    def run(self, budget: Budget, give_up_after: int) -> Outcome:
        """A later run goes on where this one gave up."""
        sheet, tally, outcome = self.sheet, self.sheet.tally, Outcome("bound")
        if tally.used < tally.most_used:
            self._unfinished = None
        while tally.used > self.bound and outcome.ended == "bound":
            best, worth, used = sheet.assignment, int(tally.open_worth), int(tally.used)
            if self._unfinished is None:
                self._empty_lightest()
            else:
                sheet.load(self._unfinished)
            tally.most_used, self._unfinished = used - 1, None
            rest = budget.after(outcome.iterations)
            outcome = outcome.then(self._refill(worth, rest, give_up_after))
            if outcome.ended != "bound":
                self._unfinished = sheet.assignment
                sheet.load(best)
        tally.most_used = tally.used
        return outcome

    def raise_bound(self, budget: Budget, with_or_tools: bool) -> None:
        """Both bounds assume that all possible work is assigned."""
        sheet = self.sheet
        if sheet.tally.open_worth - bounds.least_open_worth(sheet, []) >= sheet.unit:
            return
        if with_or_tools:
            from airside.solver.planning.shift_cover import least_cover

            self.bound = max(self.bound, least_cover(sheet, budget, int(sheet.tally.used)))
        if sheet.rules.longest_walk and sheet.tally.used > self.bound:
            self.bound = max(self.bound, relaxation.least_used(sheet, budget))

    def _refill(self, worth: int, budget: Budget, give_up_after: int) -> Outcome:
        """Run chains until no more than `worth` is open. Where they stall, try a fresh start."""
        sheet, outcome, fruitless = self.sheet, Outcome("stalled"), 0
        round_ = min(give_up_after, patience(sheet) // 2)
        while outcome.ended == "stalled" and fruitless < give_up_after:
            before, rest = sheet.tally.open_worth, budget.after(outcome.iterations)
            outcome = outcome.then(eject(sheet, chains.TASKS, worth, rest, round_))
            if outcome.ended == "stalled":
                stuck, stuck_worth = sheet.assignment, sheet.tally.open_worth
                self._start_afresh()
                rest = budget.after(outcome.iterations)
                outcome = outcome.then(eject(sheet, chains.TASKS, worth, rest, round_ // 8))
                if sheet.tally.open_worth > stuck_worth:
                    sheet.load(stuck)
            fruitless = 0 if sheet.tally.open_worth < before else fruitless + round_
        return outcome

    def _start_afresh(self) -> None:
        """Deal the tasks out again among the used shifts.

        Dealing in order of time leaves few open where most shifts can do most tasks.
        """
        sheet, used = self.sheet, np.flatnonzero(self.sheet.sizes)
        sheet.load(np.full(len(sheet.tasks), NONE))
        for t in range(len(sheet.tasks)):
            sheet.place(t, sheet.random.permutation(used[sheet.able[t, used]]), keep_breaks=False)

    def _empty_lightest(self) -> None:
        tasks, assignment = self.sheet.grid.tasks, self.sheet.assignment
        minutes = np.bincount(assignment + 1, tasks.end - tasks.start)[1:]
        self.sheet.set_row(int(np.where(minutes > 0, minutes, np.inf).argmin()), [])
