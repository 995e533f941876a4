"""The stage that evens out the shifts, puts slack where delays will hurt, and keeps ties."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from airside.messages.plan import Equity
from airside.solver.block import Floats
from airside.solver.planning.budget import Budget
from airside.solver.planning.crews import Crews
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels.costs import CoverTable
from airside.solver.planning.kernels.grid import (
    COMPLEXITY,
    COVER,
    DIVERSITY,
    MEASURES,
    MOBILITY,
    NONE,
    PRODUCTIVITY,
    RISK,
    TIES,
)
from airside.solver.planning.measures import equity_of, quality
from airside.solver.planning.robustness import cover_table, risk_by_slack
from airside.solver.planning.searches import SLICE, SearchEnd, Tabu
from airside.solver.planning.settings import PlanSettings

# A move that is worse by about this much, divided by the number of shifts, is good enough.
FIRST_THRESHOLD, LAST_THRESHOLD = 0.1, 0.004
WORK_PER_PAIR_OF_TASKS = 10_000  # enough for a small day, which then ends before its time is up
SLICES = 200  # at least, so that the threshold falls smoothly
ROUNDS = 40  # after each, the robustness term gets a step more say or a step less
FIRST_SAY, LEAST_SAY, SAY_STEP = 0.1, 0.002, 1.3
LEAST_SCALE = 0.01
TIE_SAY = 0.3  # for each unit of price, a tie is worth three times the first threshold


def equity_now(draft: PlanDraft) -> Equity:
    rows = ((shift, draft.row(s)) for s, shift in enumerate(draft.shifts))
    return equity_of(quality(shift, [draft.tasks[t] for t in row]) for shift, row in rows if row)


class EquitySearch:
    def __init__(self, draft: PlanDraft, settings: PlanSettings) -> None:
        self.draft, self.settings = draft, settings
        robustness = settings.robustness
        self.is_robust = robustness.enabled and bool((draft.grid.tasks.flight != NONE).any())
        self._crews = Crews(draft)
        self.has_ties = bool(self._crews) or bool((draft.grid.tasks.partner != NONE).any())

    @cached_property
    def cover(self) -> CoverTable | None:
        delay = self.settings.robustness.typical_delay
        return cover_table(self.draft, delay) if self.is_robust else None

    def measures(self) -> Floats:
        """[shift, measure], as the kernel has them."""
        self._new_tabu().advance(0)
        return np.array(self.draft.grid.shifts.measures)

    def start(self, say: float = 1) -> Tabu:
        """A search from the draft as it is, in which the robustness weights count `say` times."""
        self._crews.choose()
        (spread_weight, mean_weight), tabu = self._weights, self._new_tabu()
        tabu.state.spread_weight[:], tabu.state.mean_weight[:] = spread_weight, mean_weight
        tabu.state.mean_weight[[RISK, COVER]] *= say
        return tabu

    def run(self, budget: Budget) -> SearchEnd:
        if self.draft.tally.used == 0 or not np.any(self._weights):
            return SearchEnd("done")
        tasks, work_before = self.draft.grid.tasks, self.draft.rules.work
        movable = int(((tasks.shift != NONE) & (tasks.shift != tasks.home)).sum())
        enough = max(WORK_PER_PAIR_OF_TASKS * movable * len(tasks), SLICES)
        is_shared = self.is_robust and self._weights[0].any()
        say, done, round_ = FIRST_SAY if is_shared else 1, 0, 0
        tabu = self.start(say)
        while not (ended := budget.ending(done + tabu.iterations)):
            spent = budget.spent(done + tabu.iterations)
            if (spent := max(spent, (self.draft.rules.work - work_before) / enough)) >= 1:
                break
            if (is_shared or self._crews) and int(spent * ROUNDS) > round_:
                done, round_ = done + tabu.finish("done").iterations, int(spent * ROUNDS)
                step = SAY_STEP if not is_shared or self._is_fair_enough() else 1 / SAY_STEP
                tabu = self.start(say := min(max(say * step, LEAST_SAY), 1))
            threshold = FIRST_THRESHOLD * (LAST_THRESHOLD / FIRST_THRESHOLD) ** spent
            tabu.state.threshold = threshold / self.draft.tally.used
            left = budget.iterations_left(done + tabu.iterations)
            tabu.advance(
                min(left, budget.iterations_left(0) // SLICES + 1), min(SLICE, enough // SLICES)
            )
        return SearchEnd("done", done).then(tabu.finish(ended or budget.ending() or "done"))

    @cached_property
    def _first_spreads(self) -> Floats:
        spreads, tasks = self._spreads(), self.draft.grid.tasks
        # With few complex tasks, one alone on a shift can double the spread. Chance gives this:
        share, per_shift = tasks.is_complex.mean(), len(tasks) / self.draft.tally.used
        spreads[COMPLEXITY] = min(spreads[COMPLEXITY], (share * (1 - share) / per_shift) ** 0.5)
        return np.maximum(spreads, LEAST_SCALE)

    @cached_property
    def _weights(self) -> tuple[Floats, Floats]:
        """Of the spreads and of the means. Each is divided by a scale, so that it has no unit."""
        spread_weight, mean_weight = np.zeros(MEASURES), np.zeros(MEASURES)
        if (equity := self.settings.equity).enabled:
            spread_weight[[COMPLEXITY, DIVERSITY]] = equity.complexity, equity.diversity
            spread_weight[[MOBILITY, PRODUCTIVITY]] = equity.mobility, equity.workload
            mean_weight[PRODUCTIVITY] = -equity.productivity
        total = spread_weight.sum() + abs(mean_weight).sum()
        means = self.measures().mean(axis=0)
        if self.cover is not None:
            robustness = self.settings.robustness
            mean_weight[[RISK, COVER]] = robustness.slack, -robustness.cover
            # The cover now may be next to none. This is what gaps with no waste in them would give.
            means[COVER] = self.cover[:, -1, 1].mean() * (1 - means[PRODUCTIVITY])
        total = total or abs(mean_weight).sum() or 1
        mean_weight /= total * np.maximum(means, LEAST_SCALE)
        mean_weight[TIES] = -TIE_SAY * self.has_ties
        return spread_weight / total / self._first_spreads, mean_weight

    def _spreads(self) -> Floats:
        spreads: Floats = self.measures()[self.draft.sizes > 0].std(axis=0)
        return spreads

    def _is_fair_enough(self) -> bool:
        """Whether the spreads, in their weighted mean, have come down to the user's limit."""
        weights = self._weights[0] * self._first_spreads
        if weights[[COMPLEXITY, DIVERSITY, MOBILITY]].any():
            weights[PRODUCTIVITY] = 0  # shifts differ in length, so this one cannot fall far
        shares = self._spreads() / self._first_spreads
        return bool(weights @ shares <= weights.sum() * self.settings.robustness.spread_limit)

    def _new_tabu(self) -> Tabu:
        fewest = self.settings.shifts == "fewest"
        tabu = Tabu(self.draft, self.settings.equity, fewest=fewest, cover=self.cover)
        tabu.state.same_person_price = self.settings.continuity.same_person_price
        tabu.state.crew_price = self.settings.continuity.crew_price
        if self.is_robust:
            tabu.state.risk[:] = risk_by_slack(self.settings.robustness.typical_delay)
        return tabu
