"""The stage that evens out the shifts, and puts slack where delays will hurt."""

from __future__ import annotations

import numpy as np

from airside.messages.plan import Equity
from airside.solver.planning.budget import Budget
from airside.solver.planning.kernels.costs import Floats
from airside.solver.planning.kernels.grid import (
    COMPLEXITY,
    COVER,
    DIVERSITY,
    MEASURES,
    MOBILITY,
    NONE,
    PRODUCTIVITY,
    RISK,
)
from airside.solver.planning.measures import equity_of, quality
from airside.solver.planning.robustness import cover_table, risk_by_slack
from airside.solver.planning.searches import SLICE, Outcome, Tabu
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.sheet import Sheet

# A move that is worse by about this much, divided by the number of shifts, is good enough.
FIRST_THRESHOLD, LAST_THRESHOLD = 0.05, 0.002
WORK_PER_PAIR_OF_TASKS = 10_000  # enough for a small day, which then ends before its time is up
SLICES = 200  # at least, so that the threshold falls smoothly


def equity_now(sheet: Sheet) -> Equity:
    rows = ((shift, sheet.row(s)) for s, shift in enumerate(sheet.shifts))
    return equity_of(quality(shift, [sheet.tasks[t] for t in row]) for shift, row in rows if row)


class EquitySearch:
    def __init__(self, sheet: Sheet, settings: PlanSettings) -> None:
        self.sheet, self.settings = sheet, settings
        robustness = settings.robustness
        self.is_robust = robustness.enabled and bool((sheet.grid.tasks.flight != NONE).any())
        self.cover = None
        if self.is_robust:
            sheet.rules.risk[:] = risk_by_slack(robustness.typical_delay)
            self.cover = cover_table(sheet, robustness.typical_delay)

    def measures(self) -> Floats:
        """[shift, measure], as the kernel has them."""
        self._new_tabu().advance(0)
        return np.array(self.sheet.grid.shifts.measures)

    def start(self) -> Tabu:
        """Each term is divided by its value now, so that the user's weights have no unit."""
        measures = self.measures()
        spreads, means = measures[self.sheet.sizes > 0].std(axis=0), measures.mean(axis=0)
        spread_weight, mean_weight = np.zeros(MEASURES), np.zeros(MEASURES)
        if (equity := self.settings.equity).enabled:
            spread_weight[[COMPLEXITY, DIVERSITY]] = equity.complexity, equity.diversity
            spread_weight[[MOBILITY, PRODUCTIVITY]] = equity.mobility, equity.workload
            mean_weight[PRODUCTIVITY] = -equity.productivity
        if self.is_robust:
            robustness = self.settings.robustness
            mean_weight[[RISK, COVER]] = robustness.slack, -robustness.cover
        tabu = self._new_tabu()
        total = max(spread_weight.sum() + abs(mean_weight).sum(), 1e-9)
        tabu.state.spread_weight[:] = spread_weight / total / np.maximum(spreads, 0.01)
        tabu.state.mean_weight[:] = mean_weight / total / np.maximum(means, 0.01)
        return tabu

    def run(self, budget: Budget) -> Outcome:
        sheet = self.sheet
        if sheet.tally.used == 0:
            return Outcome("done")
        tabu = self.start()
        if not (tabu.state.spread_weight.any() or tabu.state.mean_weight.any()):
            return Outcome("skipped")
        enough = WORK_PER_PAIR_OF_TASKS * len(sheet.tasks) ** 2
        while not (ended := budget.ending(tabu.iterations)):
            spent = max(budget.spent(tabu.iterations), tabu.work / enough)
            if tabu.work >= enough:
                return tabu.finish("done")
            threshold = FIRST_THRESHOLD * (LAST_THRESHOLD / FIRST_THRESHOLD) ** spent
            tabu.state.threshold = threshold / sheet.tally.used
            iterations = min(
                budget.iterations_left(tabu.iterations), budget.iterations_left(0) // SLICES + 1
            )
            tabu.advance(iterations, min(SLICE, enough // SLICES))
        return tabu.finish(ended)

    def _new_tabu(self) -> Tabu:
        fewest = self.settings.shifts == "fewest"
        return Tabu(self.sheet, self.settings.equity, fewest=fewest, cover=self.cover)
