"""The contract's repair: the least open weight, and then the fewest switches."""

from __future__ import annotations

from airside.domain.nouns import NOTICE, work_id
from airside.domain.overlay import differences
from airside.domain.policy import Policy
from airside.domain.rules import breaches_of
from airside.domain.timetable import Edit, Timetable
from airside.domain.work import wanted_rest
from airside.engine.attempt import Attempt
from airside.engine.explain import explain, traded_breaks
from airside.engine.pieces import split
from airside.engine.policies.interface import Verdict
from airside.messages.changes import Bound, ChangeSet, Cover
from airside.messages.decisions import Effect
from airside.solver.repair.repairer import Repairer
from airside.solver.repair.request import LateCover, Repair, Request, Score

_MOST_UNFOLLOWED = 200  # tasks, since catching up takes from the next search's time


class FewestSwitches:
    def __init__(self, timetable: Timetable, policy: Policy) -> None:
        self._notice = min(policy.notice_minutes, NOTICE)  # late cover starts no sooner
        self._repairer = Repairer(timetable)
        # The search's tables are brought up to date only when it is next needed.
        self._timetable, self._unfollowed = timetable, Edit(timetable.now)

    def search(self, attempt: Attempt, deadline: float, nodes: int | None) -> Repair:
        """The best repair, which the draft does not take."""
        if not attempt.search:
            weight = attempt.draft.open_weight()
            return Repair(Score(weight, 0), Score(0, 0), "limited" if weight else "optimal")
        if self._unfollowed.tasks:
            self._catch_up()
        released = attempt.released.union(differences(attempt.draft.tasks))
        request = Request(deadline, attempt.policy, released, attempt.fixed_breaks, nodes=nodes)
        return self._repairer.repair(attempt.draft, request)

    def repair(self, attempt: Attempt, deadline: float, nodes: int | None) -> Verdict:
        if effect := _effect_if_nothing_to_repair(attempt):
            explanation = explain(attempt, {}, {})
            by_hand = len(explanation.switched)
            return Verdict("optimal", Bound(0, by_hand), explanation, checked=effect)
        draft, repair, came_from = attempt.draft, self.search(attempt, deadline, nodes), {}
        for key, shift in repair.moves.items():
            task = draft.tasks[key]
            came_from[key] = task.shift
            draft.put_task(task._replace(shift=shift))
        for (shift, key), start in repair.breaks.items():
            draft.put_shift(draft.shifts[shift].with_break_at(key, start))
        covers = [cover for cover in repair.late_covers if _may_cover(draft, cover)]
        for cover in covers:
            rest = split(draft, draft.tasks[cover.task], cover.start)
            draft.put_task(rest._replace(shift=cover.shift))
        explanation = explain(attempt, came_from, repair.left_open)
        explanation.switched += traded_breaks(attempt, repair.breaks)
        for cover in covers:
            who, time = attempt.who(cover.shift), attempt.clock(cover.start)
            text = f"{who} takes over {cover.task} late, at {time}"
            last = draft.pieces(work_id(cover.task))[-1].id
            explanation.covered.append(Cover(task=last, shift=cover.shift, late=True, text=text))
        by_hand = len(explanation.switched) - repair.score.switches
        bound = Bound(repair.bound.open, repair.bound.switches + by_hand)
        return Verdict(repair.outcome, bound, explanation, repair.proof)

    def may_act(self, timetable: Timetable, minute: int) -> bool:
        """Only late cover waits for the clock."""
        due = minute + self._notice
        waiting = timetable.open_tasks()
        return any(t.start < due and t.end > minute + 1 and not t.pinned for t in waiting)

    def follow(self, timetable: Timetable, change: ChangeSet, effect: Effect) -> None:
        self._unfollowed.tasks.update(effect.edit.tasks)
        if effect.edit.shifts or effect.proof or len(self._unfollowed.tasks) > _MOST_UNFOLLOWED:
            self._unfollowed.shifts = effect.edit.shifts
            self._catch_up(effect.proof)

    def _catch_up(self, proof: object = None) -> None:
        edit, self._unfollowed = self._unfollowed, Edit(self._timetable.now)
        self._repairer.apply(self._timetable, edit, proof)


def _effect_if_nothing_to_repair(attempt: Attempt) -> Effect | None:
    """With no work open and no rule broken, changing nothing more is the best repair."""
    draft = attempt.draft
    for task in draft.open_tasks():
        if task.end > draft.now:
            return None
    effect = attempt.effect()
    return None if any(breaches_of(draft, [key]) for key in effect.disturbed) else effect


def _may_cover(timetable: Timetable, cover: LateCover) -> bool:
    """An open piece may outlast its work."""
    piece = timetable.tasks[cover.task]
    return wanted_rest(timetable, piece, cover.start) == piece._replace(start=cover.start)
