"""Repairs one day's timetable, input after input."""

from __future__ import annotations

from math import inf

from airside.domain.errors import Failed
from airside.domain.nouns import NEVER, NOTICE, Break, Key, Shift, Task
from airside.domain.policy import Policy
from airside.domain.timetable import Edit, Timetable
from airside.domain.walks import Walks
from airside.solver.jit import compiling
from airside.solver.repair.answer import read_answer
from airside.solver.repair.kernels import load
from airside.solver.repair.kernels.day import FAR, NONE
from airside.solver.repair.lower_bound import TaskPrices, compile_rare_kernels
from airside.solver.repair.request import Repair, Request, Score, WhyOpen
from airside.solver.repair.search import insert_directly, search, trade
from airside.solver.repair.tables import Changes, Tables
from airside.solver.repair.workspace import WorkBudget, Workspace

_SECONDS_PER_OPEN_TASK = 1e-4  # to explain it, and to seek late cover
_WORK_BEYOND_NOTICE = 100_000  # about a millisecond
_idle: list[Workspace] = []


class Repairer:
    """The state that is kept between inputs. One thread at a time may use it."""

    def __init__(self, timetable: Timetable) -> None:
        self._tables = Tables(timetable)
        self._prices: TaskPrices | None = None

    def apply(self, timetable: Timetable, edit: Edit, proof: object = None) -> None:
        """Follow `timetable`, which has just taken `edit`. `proof` is its repair's, if any."""
        if self._tables.is_crowded():
            self._tables, self._prices = Tables(timetable), None
            return
        self._tables.apply(edit)
        if isinstance(proof, TaskPrices):
            self._prices = proof

    def repair(self, draft: Timetable, request: Request) -> Repair:
        """The best repair of `draft` that is found in time. Nothing is changed."""
        try:
            space = _idle.pop()
        except IndexError:
            space = Workspace()
        try:
            return self._repair(space, draft, request)
        finally:
            self._tables.withdraw()
            _idle.append(space)

    def _repair(self, space: Workspace, draft: Timetable, request: Request) -> Repair:
        """Search within the operator's limits, and then without them for the sake of the bound."""
        tables, day, policy = self._tables, space.day, request.policy
        budget = WorkBudget(day, request.deadline, request.nodes)
        changes, limits = tables.propose(draft, request), _limits(draft, policy)
        self._load(space, changes, draft.now, *limits)
        insert_directly(space)
        budget.hold_back(_SECONDS_PER_OPEN_TASK * min(day.best_open, day.tasks // 20))
        no_limits = min(policy.notice_minutes, NOTICE), FAR, FAR
        is_limited = limits != no_limits or policy.minutes_per_switch is not None
        if policy.minutes_per_switch is None:
            bound, prices = search(space, budget, policy.search, self._prices)
            in_time = bound == (day.best_open, day.best_switches)
        else:
            trade(space, budget, min(policy.minutes_per_switch, FAR))
            in_time = budget.slice() > 0
        if is_limited:
            best = day.best[: day.items].copy()

            def lift_limits() -> None:
                self._load(space, changes, draft.now, *no_limits)
                day.best[: day.items] = best
                load.take_as_best(day)

            lift_limits()
        found, pinned = Score(day.best_open, day.best_switches), day.pinned_weight
        score = Score(found.open + pinned, found.switches)
        repair = Repair(score, score, "limited" if in_time else "timeout")
        unexplained = read_answer(space, tables, draft, policy, repair)
        if is_limited:
            lift_limits()
            # The bound holds for the usual notice, but a longer one is a rule to the operator,
            # who should not wait for a search among repairs that it forbids.
            most = day.work + _WORK_BEYOND_NOTICE if policy.notice_minutes > NOTICE else inf
            budget = budget.until(
                lambda: (day.best_open, day.best_switches) < found or day.work > most
            )
            bound, prices = search(space, budget, policy.search, self._prices)

        if bound.open < found.open:
            bound = max(bound, Score(_weight_without_takers(draft, repair), 0))
        repair.bound, repair.proof = Score(bound.open + pinned, bound.switches), prices
        if bound == found:
            repair.outcome = "optimal"
        for key in unexplained:
            unproved = WhyOpen("limited" if repair.outcome == "limited" else "timeout", False)
            repair.left_open[key] = (
                unproved if bound.open < found.open else WhyOpen("no_room", True)
            )
        return repair

    def _load(
        self, space: Workspace, changes: Changes, now: int, notice: int, horizon: int, chosen: int
    ) -> None:
        self._tables.load(space.day, changes, now, notice)
        if (stuck := load.make_sound(space.day, horizon, chosen)) != NONE:
            shift = self._tables.shifts.keys[stuck]
            raise Failed(f"{shift} breaks a rule even without the tasks that may move")


def _weight_without_takers(draft: Timetable, repair: Repair) -> int:
    reasons = repair.left_open.items()
    return sum(draft.tasks[key].weight for key, why in reasons if why.reason != "crowded")


def _limits(draft: Timetable, policy: Policy) -> tuple[int, int, int]:
    """The notice, the last start at which a task is switched by choice, and how many are."""
    horizon = chosen = FAR
    if policy.horizon_minutes is not None and draft.now != NEVER:
        horizon = min(draft.now + policy.horizon_minutes, FAR)
    if policy.max_switches is not None:
        chosen = min(policy.max_switches, FAR)
    return min(policy.notice_minutes, FAR), horizon, 0 if draft.paused else chosen


@compiling()
def warm_up() -> None:
    """Compile every kernel, or load it from the cache, by repairing a tiny day."""
    walks = Walks({"gate": "pier"}, {"pier": {"pier": 1}})
    shift = Shift("shift", 0, 200, breaks=(Break("meal", 10, 0, 200, start=100),))
    tasks = [Task("first", "gate", 20, 50, "gate", shift="shift")]
    timetable = Timetable(Key("", "", ""), "UTC", walks, (), tasks, [shift])
    draft = timetable.draft()
    draft.now = 15
    draft.put_task(Task("second", "gate", 20, 60, "gate"))
    draft.put_task(Task("third", "gate", 30, 60, "gate"))
    moved = timetable.draft()
    moved.put_task(tasks[0]._replace(shift="gone"))
    Repairer(timetable).repair(moved, Request(inf))
    for kind in ("a-star", "breadth-first"):
        Repairer(timetable).repair(draft, Request(inf, Policy(kind)))
    space = Workspace()
    Repairer(timetable)._repair(space, draft, Request(inf, Policy(max_switches=1)))
    compile_rare_kernels(space)
