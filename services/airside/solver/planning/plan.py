"""Plans a day: peaks, assignment, more breaks, equity."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import msgspec

from airside.domain.errors import Failed
from airside.domain.nouns import Key, Shift, Task
from airside.domain.rules import breaches
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.messages.plan import Gain, PeakChange, PlanBound, PlanReport, StageName, StageReport
from airside.messages.timetable import as_day
from airside.solver.jit import compiling
from airside.solver.planning import bounds, earlier, relaxation
from airside.solver.planning.assignment import Assignment
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.equity import EquitySearch, equity_now
from airside.solver.planning.kernels import chains
from airside.solver.planning.kernels.grid import COVER, RISK
from airside.solver.planning.kernels.tabu import run_tabu
from airside.solver.planning.measures import totals, workload_curve
from airside.solver.planning.more_breaks import place_more_breaks
from airside.solver.planning.peaks import reduce_peaks
from airside.solver.planning.reasons import explain_unassigned
from airside.solver.planning.searches import SearchEnd, eject
from airside.solver.planning.settings import PlanSettings

PROGRESS_SECONDS = 0.2
CLOSING = 3  # building, checking and writing a timetable take about so many layings out
StageFigures = dict[str, float]


class Progress(NamedTuple):
    """The stage under way, and the best timetable so far."""

    stage: StageName
    seconds: float
    unassigned: int
    shifts_used: int
    optional_breaks_placed: int


@dataclass(frozen=True, slots=True)
class Plan:
    timetable: Timetable
    report: PlanReport  # stages and their gains, bounds, reasons, peak changes
    seconds: dict[StageName, float]


def plan(
    day: Timetable,
    settings: PlanSettings | None = None,
    *,
    previous: Timetable | None = None,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Plan:
    """Return the best sound timetable found by the time limit, or by the time `stop` says so.

    It keeps as many of the assignments in `previous` as it can. Compiling the kernels on first
    use does not count against the time limit.
    """
    warm_up()
    return _Run(day, settings or PlanSettings(), previous, stop, progress).plan()


def warm_up() -> float:
    """Compile the kernels, or load them from the cache. Return the seconds spent compiling."""
    began, before = time.monotonic(), _compilations()
    _plan_a_day_that_needs_every_kernel()
    return time.monotonic() - began if _compilations() > before else 0


def _compilations() -> int:
    stats = getattr(run_tabu, "stats", None)  # none while Numba is switched off
    return len(stats.cache_misses) if stats else 0


@cache
@compiling()
def _plan_a_day_that_needs_every_kernel() -> None:
    tasks = [Task(name, "task", 0, 1, "here") for name in "abc"]
    shifts = [Shift(name, 0, 1) for name in "ab"]
    day = Timetable(Key("", "", ""), "UTC", Walks({}, {}), (), tasks, shifts)
    settings = PlanSettings(seconds=3600, iterations=1)
    _Run(day, settings, None, None, None).plan()
    eject(draft := PlanDraft(day), chains.TASKS, 0, Budget(math.inf, 1), 0)
    relaxation.least_worth(draft, Budget(0), may_cut=False)


class _Run:
    def __init__(
        self,
        day: Timetable,
        settings: PlanSettings,
        previous: Timetable | None,
        stop: Callable[[], bool] | None,
        progress: Callable[[Progress], None] | None,
    ) -> None:
        self.began = self.shown_at = time.monotonic()
        deadline = self.began + settings.seconds
        self.budget = Budget(deadline, settings.iterations, stop or (lambda: False), self._tick)
        self.day, self.settings, self.previous = as_day(day), settings, previous
        self.progress = progress
        self.stage: StageName = "peaks"
        self.stages: list[StageReport] = []
        self.seconds: dict[StageName, float] = {}
        self.peak_changes: list[PeakChange] = []
        self.warnings: list[str] = []

    def plan(self) -> Plan:
        settings = self.settings
        has_patterns = settings.peaks.enabled and bool(settings.peaks.patterns)
        self._run_stage("peaks", has_patterns, self._reduce_peaks, self._peak_figures)
        self.draft = self._lay_out()
        self.assignment = Assignment(self.draft, settings)
        self._run_stage("assignment", settings.assignment.enabled, self._assign, self._figures)
        self._run_stage("breaks", settings.breaks.enabled, self._place_breaks, self._figures)
        equity_before = equity_now(self.draft)
        self.equity = EquitySearch(self.draft, settings)
        wanted = settings.equity.enabled or self.equity.is_robust or self.equity.has_ties
        if wanted and (ended := self.budget.ending()):
            self.stages.append(StageReport("equity", ended))  # its tables take time to make
        else:
            self._run_stage("equity", wanted, self._even_out, self._equity_figures)

        timetable = self.draft.timetable()
        if self.previous is not None:
            earlier.keep_break_times(timetable, self.previous)
        if broken := breaches(timetable):
            raise Failed(f"the planner made an unsound timetable: {broken[0].text}")
        least_worth = self.assignment.least_worth
        report = PlanReport(
            totals(timetable),
            PlanBound(
                least_worth // self.draft.unit,
                max(self.assignment.least_shifts, bounds.least_shifts(self.draft)),
            ),
            self.stages,
            equity_before,
            equity_now(self.draft),
            settings.seed,
            explain_unassigned(
                self.draft,
                self.assignment.shortages,
                proved=self.draft.tally.open_worth <= least_worth,
                skipped=not settings.assignment.enabled,
            ),
            self.peak_changes,
            warnings=self.warnings,
        )
        if self.previous is not None:
            report.kept, report.moved = earlier.count_kept(timetable, self.previous)
        return Plan(timetable, report, self.seconds)

    def _lay_out(self) -> PlanDraft:
        began = time.monotonic()
        draft = PlanDraft(self.day, self.settings.seed)
        self.budget.deadline -= min(
            CLOSING * (time.monotonic() - began), self.budget.seconds_left / 4
        )
        wanted = self.settings.assignment.min_optional_breaks
        draft.tally.floor = min(wanted, draft.most_breaks)
        if wanted > draft.most_breaks:
            self.warnings.append(
                f"min_optional_breaks is {wanted}, but the shifts have room for only "
                f"{draft.most_breaks} even with no task"
            )
        if self.previous is not None:
            earlier.carry_over(draft, self.previous)
        return draft

    def _run_stage(
        self,
        name: StageName,
        wanted: bool,
        run: Callable[[], SearchEnd],
        figures: Callable[[], StageFigures],
    ) -> None:
        if not wanted:
            self.stages.append(StageReport(name, "skipped"))
            return
        self.stage, began, before = name, time.monotonic(), figures()
        ended, iterations = run()
        self.seconds[name] = round(time.monotonic() - began, 3)
        gains = {key: Gain(before[key], value) for key, value in figures().items()}
        seconds = None if self.settings.is_repeatable else self.seconds[name]
        self.stages.append(StageReport(name, ended, gains, iterations, seconds))

    # The stages

    def _reduce_peaks(self) -> SearchEnd:
        self.day, self.peak_changes = reduce_peaks(self.day, self.settings.peaks, self.budget)
        return SearchEnd(self.budget.ending() or "done")

    def _assign(self) -> SearchEnd:
        own = self.settings.assignment
        later = self.settings.equity.enabled or self.draft.most_breaks > 0
        return self.assignment.run(
            self.budget.part(0.6 if later else 1, own.seconds, own.iterations)
        )

    def _place_breaks(self) -> SearchEnd:
        own = self.settings.breaks
        budget = self.budget.part(
            0.5 if self.settings.equity.enabled else 1, own.seconds, own.iterations
        )
        return place_more_breaks(self.draft, self.settings, budget)

    def _even_out(self) -> SearchEnd:
        own = self.settings.equity
        return self.equity.run(self.budget.part(1, own.seconds, own.iterations))

    # What they gain

    def _peak_figures(self) -> StageFigures:
        return {
            "highest_workload": max((load.tasks for load in workload_curve(self.day)), default=0),
            "work_minutes": sum(task.minutes for task in self.day.tasks.values()),
        }

    def _figures(self) -> StageFigures:
        tally = self.draft.tally
        return {
            "unassigned": int(tally.open),
            "shifts_used": int(tally.used),
            "optional_breaks_placed": int(tally.placed),
        }

    def _equity_figures(self) -> StageFigures:
        figures: StageFigures = msgspec.structs.asdict(equity_now(self.draft))
        if self.equity.is_robust and self.draft.shifts:
            risk, cover = self.equity.measures().sum(axis=0)[[RISK, COVER]].tolist()
            figures |= {"delay_risk": round(risk, 1), "cover": round(cover, 1)}
        return figures

    def _tick(self) -> None:
        now = time.monotonic()
        if self.progress and self.stage != "peaks" and now - self.shown_at >= PROGRESS_SECONDS:
            self.shown_at = now
            figures = map(int, self._figures().values())
            self.progress(Progress(self.stage, now - self.began, *figures))
