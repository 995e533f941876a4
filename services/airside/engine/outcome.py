"""Takes a attempt through the repair to its change set."""

from __future__ import annotations

from time import perf_counter

from airside.domain.overlay import differences
from airside.domain.timetable import Edit
from airside.engine.attempt import Attempt
from airside.engine.explain import explain
from airside.engine.fixed_work import settle, tidy_waivers
from airside.engine.pieces import split
from airside.messages.changes import Bound, Cause, ChangeSet
from airside.messages.common import Time
from airside.solver.repair.repairer import Repairer
from airside.solver.repair.request import Repair, Request, Score


def run_repair(attempt: Attempt, repairer: Repairer, deadline: float, nodes: int | None) -> Repair:
    """Search, unless the input asks for none. The draft does not take the result yet."""
    draft = attempt.draft
    if not attempt.search:
        weight = draft.open_weight()
        return Repair(Score(weight, 0), Score(0, 0), "limited" if weight else "optimal")
    changed = [task for task in differences(draft.tasks).values() if task is not None]
    for shift in {t.shift for t in changed if t.shift and t.pinned and t.id not in attempt.ordered}:
        settle(attempt, shift)
    released = attempt.released.union([task.id for task in changed])
    request = Request(deadline, attempt.policy, released, attempt.fixed_breaks, nodes=nodes)
    return repairer.repair(draft, request)


def take_repair(attempt: Attempt, repair: Repair) -> dict[str, str | None]:
    """Put the repair into the draft. Return the shift that each moved task had."""
    draft, came_from = attempt.draft, {}
    for key, shift in repair.moves.items():
        task = draft.tasks[key]
        came_from[key] = task.shift
        draft.put_task(task._replace(shift=shift))
    for (shift, key), start in repair.breaks.items():
        draft.put_shift(draft.shifts[shift].with_break_at(key, start))
    for cover in repair.late_covers:
        rest = split(draft, draft.tasks[cover.task], cover.start)
        draft.put_task(rest._replace(shift=cover.shift))
    for key in attempt.unpin_after:
        draft.put_task(draft.tasks[key]._replace(pinned=False))
    return came_from


def change_set(
    attempt: Attempt, repair: Repair, cause: Cause, input_id: str, began: float
) -> tuple[ChangeSet, Edit]:
    before, draft = attempt.before, attempt.draft
    came_from = take_repair(attempt, repair)
    edit = draft.edit()
    touched = before.shifts_disturbed_by(edit)
    if any(shift.waived for key in touched if (shift := draft.shifts.get(key))):
        tidy_waivers(draft, touched)
        edit = draft.edit()
    by_hand = len(attempt.dropped_breaks) + sum(
        old not in (None, draft.tasks[key].shift) for key, old in attempt.ordered.items()
    )
    change = ChangeSet(
        format=1,
        station=before.key.station,
        team=before.key.team,
        date=before.key.date,
        version=before.version + 1,
        cause=cause,
        event=input_id,
        now=Time.at(draft.now, draft.timezone),
        outcome=repair.outcome,
        bound=Bound(repair.bound.open, repair.bound.switches + by_hand),
        open=repair.score.open,
        switches=repair.score.switches + by_hand,
        elapsed_ms=0.0,
        acknowledged=attempt.acknowledged,
        events=attempt.events,
        undoes=attempt.undoes,
        explanation=explain(attempt, repair, came_from, edit),
        warnings=attempt.warnings,
    )
    change.describe(before, edit)
    change.elapsed_ms = round((perf_counter() - began) * 1000, 3)
    return change, edit
