"""Repairs one day's timetable, input after input."""

from __future__ import annotations

import copy
from math import inf

from airside.domain.errors import Failed
from airside.domain.nouns import NEVER, NOTICE, Break, Key, Shift, Task, work_id
from airside.domain.timetable import Edit, Timetable
from airside.domain.walks import Walks
from airside.solver.repair import search
from airside.solver.repair.kernels import finish, load, reasons
from airside.solver.repair.kernels.day import FAR, NONE
from airside.solver.repair.request import LateCover, Policy, Repair, Request, Score, WhyOpen
from airside.solver.repair.tables import Tables
from airside.solver.repair.workspace import Budget, Workspace

_idle: list[Workspace] = []


class Repairer:
    """One thread at a time may use a repairer."""

    def __init__(self, timetable: Timetable) -> None:
        self._tables = Tables(timetable)

    def copy(self) -> Repairer:
        other = copy.copy(self)
        other._tables = self._tables.copy()
        return other

    def apply(self, timetable: Timetable, edit: Edit, proof: object = None) -> None:
        """Follow `timetable`, which has just taken `edit`."""
        self._tables.apply(edit)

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
        tables, day, policy, now = self._tables, space.day, request.policy, draft.now
        budget = Budget(day, request.deadline, request.nodes)
        tables.load(day, tables.propose(draft, request), now, policy.notice_minutes)
        chosen = 0 if draft.paused else FAR if policy.max_switches is None else policy.max_switches
        horizon = FAR
        if policy.horizon_minutes is not None and now != NEVER:
            horizon = now + policy.horizon_minutes
        tasks, shifts, found = tables.tasks.ids, tables.shifts.ids, space.answer.found
        if (stuck := load.make_sound(day, horizon, chosen)) != NONE:
            raise Failed(f"{shifts[stuck]} breaks a rule even without the tasks that may move")
        search.insert_directly(space)
        for level in (1, 2, 3):
            search.seek_chains(space, budget, level, 50_000)
        bound = search.breadth_first(space, Budget(day, request.deadline, request.nodes or 20_000))
        score = Score(day.best_open + day.pinned_weight, day.best_switches)
        bound = Score(bound.open + day.pinned_weight, bound.switches)
        repair = Repair(score, bound, "optimal" if bound == score else "timeout")
        if (chosen, horizon) != (FAR, FAR):
            repair.bound = Score(day.pinned_weight, 0)
            repair.outcome = "optimal" if repair.bound == score else "limited"
        moves, ahead, end = finish.settle(day, space.answer, day.work + 200_000)
        listed = found[:end].tolist()
        for task, shift in zip(listed[:moves:2], listed[1:moves:2], strict=True):
            repair.moves[tasks[task]] = shifts[shift] if shift >= 0 else None
        proved = repair.bound.open == score.open
        for task in listed[moves:ahead]:
            reason = reasons.find_reason(day, space.crowd, task, 0)
            why = WhyOpen("unqualified" if reason == reasons.UNQUALIFIED else "unreachable", True)
            if reason == reasons.OTHER:
                why = WhyOpen("no_room" if proved else "timeout", proved)
            repair.left_open[tasks[task]] = why
        for task in listed[moves:] if policy.late_cover else ():
            key = tasks[task]
            if day.start[task] >= now + min(NOTICE, policy.notice_minutes):
                continue
            if draft.pieces(work_id(key))[-1].id == key and (
                count := finish.list_late_starts(day, space.answer, task)
            ):
                start, shift = min(found[:count].reshape(-1, 2).tolist())
                finish.cover_late(day, task, start, shift)
                repair.late_covers.append(LateCover(key, start, shifts[shift]))
        count = finish.list_break_moves(day, space.answer)
        for shift, index, start in found[:count].reshape(-1, 3).tolist():
            break_ = draft.shifts[shifts[shift]].breaks[index]
            repair.breaks[shifts[shift], break_.id] = None if start == FAR else start
        return repair


def warm_up() -> None:
    """Compile every kernel, or load it from the cache, by repairing a tiny day."""
    walks = Walks({"gate": "pier"}, {"pier": {"pier": 1}})
    shift = Shift("shift", 0, 200, breaks=(Break("meal", 10, 0, 200, start=100),))
    tasks = [Task("first", "gate", 20, 50, "gate", shift="shift")]
    timetable = Timetable(Key("", "", ""), "UTC", walks, (), tasks, [shift])
    draft = timetable.draft()
    draft.now = 15
    draft.put_task(Task("second", "gate", 20, 60, "gate"))
    for kind in ("a-star", "breadth-first"):
        Repairer(timetable).repair(draft, Request(inf, Policy(kind)))
