"""Uses as few shifts as possible, and leaves no more work unassigned."""

from __future__ import annotations

import numpy as np

from airside.solver.planning import bounds, relaxation
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels import chains
from airside.solver.planning.kernels.grid import NONE, Ints
from airside.solver.planning.searches import SearchEnd, eject, patience


class Descent:
    """Empties one shift at a time, and lets ejection chains find places for its tasks.

    Chains may also put an empty shift in the place of a used one.
    """

    def __init__(self, draft: PlanDraft) -> None:
        self.draft = draft
        self.bound = bounds.least_shifts(draft)
        self._unfinished: Ints | None = (
            None  # an assignment with a shift fewer, and some more work open
        )

    def run(self, budget: Budget, give_up_after: int) -> SearchEnd:
        """A later run goes on where this one gave up."""
        draft, tally, outcome = self.draft, self.draft.tally, SearchEnd("bound")
        if tally.used < tally.most_used:
            self._unfinished = None
        while tally.used > self.bound and outcome.ended == "bound":
            best, worth, used = draft.assignment, int(tally.open_worth), int(tally.used)
            if self._unfinished is None:
                self._empty_lightest()
            else:
                draft.load(self._unfinished)
            tally.most_used, self._unfinished = used - 1, None
            rest = budget.after(outcome.iterations)
            outcome = outcome.then(self._refill(worth, rest, give_up_after))
            if outcome.ended != "bound":
                self._unfinished = draft.assignment
                draft.load(best)
        tally.most_used = tally.used
        return outcome

    def raise_bound(self, budget: Budget, with_or_tools: bool) -> None:
        """Both bounds assume that all possible work is assigned."""
        draft = self.draft
        if draft.tally.open_worth - bounds.least_open_worth(draft, []) >= draft.unit:
            return
        if with_or_tools:
            from airside.solver.planning.shift_cover import least_cover

            self.bound = max(self.bound, least_cover(draft, budget, int(draft.tally.used)))
        if draft.rules.longest_walk and draft.tally.used > self.bound:
            self.bound = max(self.bound, relaxation.least_used(draft, budget))

    def _refill(self, worth: int, budget: Budget, give_up_after: int) -> SearchEnd:
        """Run chains until no more than `worth` is open. Where they stall, try a fresh start."""
        draft, outcome, fruitless = self.draft, SearchEnd("stalled"), 0
        round_ = min(give_up_after, patience(draft) // 2)
        while outcome.ended == "stalled" and fruitless < give_up_after:
            before, rest = draft.tally.open_worth, budget.after(outcome.iterations)
            outcome = outcome.then(eject(draft, chains.TASKS, worth, rest, round_))
            if outcome.ended == "stalled":
                stuck, stuck_worth = draft.assignment, draft.tally.open_worth
                self._start_afresh()
                rest = budget.after(outcome.iterations)
                outcome = outcome.then(eject(draft, chains.TASKS, worth, rest, round_ // 8))
                if draft.tally.open_worth > stuck_worth:
                    draft.load(stuck)
            fruitless = 0 if draft.tally.open_worth < before else fruitless + round_
        return outcome

    def _start_afresh(self) -> None:
        """Deal the tasks out again among the used shifts.

        Dealing in order of time leaves few open where most shifts can do most tasks.
        """
        draft, used = self.draft, np.flatnonzero(self.draft.sizes)
        draft.load(np.full(len(draft.tasks), NONE))
        for t in range(len(draft.tasks)):
            draft.place(t, draft.random.permutation(used[draft.able[t, used]]), keep_breaks=False)

    def _empty_lightest(self) -> None:
        tasks, assignment = self.draft.grid.tasks, self.draft.assignment
        minutes = np.bincount(assignment + 1, tasks.end - tasks.start)[1:]
        self.draft.set_row(int(np.where(minutes > 0, minutes, np.inf).argmin()), [])
