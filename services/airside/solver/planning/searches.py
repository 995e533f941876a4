"""Runs the compiled searches in slices of about 10 ms, and looks at the budget in between."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from airside.messages.plan import Ending
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels import chains
from airside.solver.planning.kernels.costs import CoverTable
from airside.solver.planning.kernels.grid import CHAIN, COVER_BITS, TABU, records
from airside.solver.planning.kernels.tabu import run_tabu
from airside.solver.planning.settings import TabuSettings

SLICE = 500_000  # of the kernels' `work`, of which a core does some 100 million a second


class SearchEnd(NamedTuple):
    ended: Ending
    iterations: int = 0

    def then(self, later: SearchEnd) -> SearchEnd:
        return SearchEnd(later.ended, self.iterations + later.iterations)


def patience(draft: PlanDraft) -> int:
    """The work after which a search that has found nothing better gives up."""
    return min(2_000 * len(draft.tasks) ** 2, 50_000 * len(draft.tasks))


def eject(
    draft: PlanDraft,
    aim: int,
    goal: int,
    budget: Budget,
    give_up_after: int,
    *,
    cut_walks: bool = False,
) -> SearchEnd:
    """Run ejection chains until the total that `aim` names reaches `goal`."""
    if chains.is_met(draft.grid, aim, goal):
        return SearchEnd("bound")
    state, waiting = records(1, CHAIN), np.zeros(len(draft.tasks) + 1, np.int64)
    chain, tasks = state[0], draft.grid.tasks
    chain.aim, chain.goal, chain.improved_at = aim, goal, draft.rules.work
    tasks.price, tasks.barred_until = tasks.worth * chains.PRICE_STEP, 0
    chain.cut_walks = cut_walks and draft.rules.may_cut
    draft.commit()
    work = min(SLICE, give_up_after + 1)
    while not (ended := budget.ending(chain.iteration)):
        if chains.run_chains(
            draft.grid, state, waiting, int(budget.iterations_left(chain.iteration)), work
        ):
            ended = "bound"
            break
        if draft.rules.work - chain.improved_at > give_up_after:
            ended = "stalled"
            break
    draft.roll_back()
    return SearchEnd(
        "bound" if chains.is_met(draft.grid, aim, goal) else ended, int(chain.iteration)
    )


class Tabu:
    """One tabu search. Set the weights in `state`, call `advance` repeatedly, then `finish`."""

    def __init__(
        self,
        draft: PlanDraft,
        settings: TabuSettings,
        *,
        fewest: bool,
        cover: CoverTable | None = None,
    ) -> None:
        self.draft = draft
        self.cover = no_cover(draft) if cover is None else cover
        self._state = records(1, TABU)
        state = self.state = self._state[0]
        state.neighbours, state.escape_moves = settings.neighbours, settings.escape_moves
        state.tenure, state.most_tenure = 1, settings.tenure
        state.fewest, state.most_placed = fewest, draft.most_breaks
        state.improved_at = draft.rules.work
        draft.grid.tasks.barred_until = 0
        draft.grid.shifts.measures = 0
        draft.commit()

    @property
    def iterations(self) -> int:
        return int(self.state.iteration)

    def advance(self, iterations: int, work: int = SLICE) -> bool:
        """Return whether a search for breaks has placed them all."""
        return run_tabu(self.draft.grid, self._state, self.cover, iterations, work)

    def finish(self, ended: Ending) -> SearchEnd:
        """Go back to the best timetable."""
        self.draft.roll_back()
        return SearchEnd(ended, self.iterations)


def no_cover(draft: PlanDraft) -> CoverTable:
    longest = max((shift.end - shift.start for shift in draft.shifts), default=0)
    return np.zeros((len(draft.shifts), (longest >> COVER_BITS) + 1, 2), np.float32)
