"""The planner's report, which a planned timetable carries under `plan`."""

from __future__ import annotations

from typing import Literal

from airside.messages.common import Message, Time, convert

StageName = Literal["peaks", "assignment", "breaks", "equity"]
Ending = Literal["done", "bound", "stalled", "time", "iterations", "stopped", "skipped"]
UnassignedCause = Literal["hours", "skills", "breaks", "rest", "shortage", "no_room", "skipped"]


class Gain(Message):
    before: int | float
    after: int | float


class StageReport(Message):
    """`seconds` is left out under an iteration limit, so that equal runs write equal files."""

    name: StageName
    ended: Ending
    gains: dict[str, Gain] = {}
    iterations: int = 0
    seconds: float | None = None


class Equity(Message):
    """Over the shifts that have a task. `_sd` is a standard deviation: less is fairer."""

    complexity_sd: float
    diversity_sd: float
    mobility_sd: float
    productivity_sd: float
    productivity_mean: float


class Totals(Message):
    tasks: int
    unassigned: int
    unassigned_weight: int
    shifts: int
    shifts_used: int
    optional_breaks: int
    optional_breaks_placed: int
    walks_cut: int
    pairs: int = 0  # tasks with `same_person`
    pairs_kept: int = 0
    crews: int = 0  # flights with tasks that one crew should share
    crews_kept: int = 0


class PlanBound(Message):
    """Proved: no timetable leaves less weight unassigned, and none that leaves as little as this
    one uses fewer shifts."""

    unassigned_weight: int
    shifts_used: int


class Unassigned(Message):
    task: str
    cause: UnassignedCause
    reason: str


class PeakChange(Message):
    """`task` now begins at `start`, `minutes` later. With `to`, that task begins as much sooner."""

    task: str
    minutes: int
    start: Time
    to: str | None = None


class PlanReport(Message):
    totals: Totals
    bound: PlanBound
    stages: list[StageReport]
    equity_before: Equity
    equity_after: Equity
    seed: int
    unassigned: list[Unassigned] = []
    peak_changes: list[PeakChange] = []
    kept: int | None = None  # of an earlier timetable's assignments
    moved: int | None = None
    warnings: list[str] = []

    @property
    def stopped(self) -> bool:
        """Whether the planner was interrupted."""
        return any(stage.ended == "stopped" for stage in self.stages)


def read_plan_report(plan: object) -> PlanReport | None:
    """From the `plan` field of a decoded timetable."""
    return None if plan is None else convert(plan, PlanReport, "the timetable's `plan`")
