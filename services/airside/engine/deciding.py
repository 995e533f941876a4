"""The one path from an input to its decision: its effect, the repair, the check, the change set."""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter
from typing import NamedTuple

from airside.domain.errors import Failed
from airside.domain.overlay import differences
from airside.domain.rules import breaches_of
from airside.engine.attempt import Attempt
from airside.engine.explain import explain
from airside.engine.fixed_work import make_fixed_work_fit, make_sound, tidy_waivers
from airside.engine.policies.interface import RepairPolicy, Verdict
from airside.messages.changes import Bound, ChangeSet
from airside.messages.commands import Command, CommandBase, SearchAgain
from airside.messages.common import Time
from airside.messages.decisions import Decision, Effect
from airside.messages.events import Event


class Repaired(NamedTuple):
    attempt: Attempt
    verdict: Verdict
    effect: Effect


def seconds_for(input: Event | Command, usual: float) -> float:
    return input.seconds if isinstance(input, SearchAgain) else usual


def repair_soundly(
    disturb: Callable[[], Attempt], policy: RepairPolicy, deadline: float, nodes: int | None
) -> Repaired:
    """Repair what `disturb` gives. An unsound result gives way to one that needs no search."""
    attempt = disturb()
    try:
        prepare(attempt)
        verdict = policy.repair(attempt, deadline, nodes)
        return Repaired(attempt, verdict, _checked(attempt, verdict))
    except Failed as fault:
        attempt = disturb()
        attempt.fallback = "unsound"
        attempt.warnings.append(f"The search gave no sound repair, so a safe one stands: {fault}")
    draft = attempt.draft
    had = {task.id: task.shift for task in draft.tasks.values()}
    for shift in sorted(attempt.effect().disturbed):
        make_sound(attempt, shift)
    came_from = {key: shift for key, shift in had.items() if draft.tasks[key].shift != shift}
    verdict = Verdict("limited", Bound(0, 0), explain(attempt, came_from, {}))
    return Repaired(attempt, verdict, _checked(attempt, verdict))


def prepare(attempt: Attempt) -> None:
    """A search can only move what is free to move, so all else must fit by itself."""
    if attempt.search:
        before, shifts = attempt.before, set()
        for key, task in differences(attempt.draft.tasks).items():
            if task and task.shift and task.pinned and key not in attempt.ordered:
                shifts.add(task.shift)
            # A walk that was waived can fall into a rest once the task beside it has gone.
            had = before.tasks[key].shift if before.rest and key in before.tasks else None
            if had and before.shifts[had].waived:
                shifts.add(had)
        for shift in sorted(shifts):
            make_fixed_work_fit(attempt, shift)


def decision_of(repaired: Repaired, input: Event | Command, began: float) -> Decision:
    attempt, verdict, effect = repaired
    before, draft = attempt.before, attempt.draft
    change = ChangeSet(
        format=1,
        station=before.key.station,
        team=before.key.team,
        date=before.key.date,
        version=before.version + 1,
        cause="command" if isinstance(input, CommandBase) else "event",
        event=input.id,
        type=input.type,
        by=input.by if isinstance(input, CommandBase) else None,
        now=Time.at(draft.now, draft.timezone),
        outcome=verdict.outcome,
        bound=verdict.bound,
        open=draft.open_weight(),
        switches=len(verdict.explanation.switched),
        elapsed_ms=0.0,
        acknowledged=attempt.acknowledged,
        events=attempt.events,
        undoes=attempt.undoes,
        explanation=verdict.explanation,
        warnings=attempt.warnings,
        fallback=attempt.fallback,
        cost=verdict.cost,
        cost_bound=verdict.cost_bound,
        calls=verdict.calls,
        quiet=verdict.quiet,
        told=verdict.told,
    )
    change.describe(before, effect.edit)
    change.elapsed_ms = round((perf_counter() - began) * 1000, 3)
    return Decision(change).keep(effect)


def _checked(attempt: Attempt, verdict: Verdict) -> Effect:
    draft, effect = attempt.draft, verdict.checked
    for key in attempt.unpin_after:
        if task := draft.tasks.get(key):
            draft.put_task(task._replace(pinned=False))
            effect = None
    effect = effect or attempt.effect(verdict.proof)
    if any(shift.waived for key in effect.disturbed if (shift := draft.shifts.get(key))):
        tidy_waivers(draft, effect.disturbed)
        effect = attempt.effect(verdict.proof)
    if effect is not verdict.checked and (broken := breaches_of(draft, effect.disturbed)):
        raise Failed(broken[0].text)
    return effect
