"""Who could take a task, at what cost, and why the others cannot."""

from __future__ import annotations

from typing import NamedTuple

from airside.domain.breaks import fits, in_the_way
from airside.domain.nouns import Shift, Task
from airside.domain.rules import can_reach
from airside.domain.work import wanted_rest
from airside.engine.advice.probe import Prober
from airside.engine.attempt import Attempt, Refused
from airside.engine.inputs.task_commands import place
from airside.engine.live_day import LiveDay
from airside.messages.advice import Candidate, Ranking
from airside.messages.decisions import Decision, Refusal

_SHARES = 10  # most searches end long before their share of the time does


class _Option(NamedTuple):
    shift: Shift
    text: str
    clashing: list[str] | None  # none if the person is free


def rank_shifts(
    day: LiveDay,
    task_id: str,
    seconds: float = 1.0,
    *,
    clock: int | None = None,
    nodes: int | None = None,
) -> Ranking:
    """Try the `assign` command on each shift, the easiest first, for as long as time lasts."""
    prober = Prober(day, seconds, clock, nodes)
    task = prober.task(task_id)
    candidates, options = [], []
    for shift in day.timetable.shifts.values():
        if shift.id == task.shift or shift.borrowed_from:
            continue
        attempt = prober.attempt()
        placed = _place(attempt, task, shift)
        if isinstance(placed, Candidate):
            candidates.append(placed)
        elif fits(attempt.draft, shift, placed):
            since = "" if placed.id == task.id else f" from {attempt.clock(placed.start)}"
            options.append(_Option(shift, f"{attempt.who(shift.id)} is free{since}", None))
        else:
            clashing = [t.id for t in in_the_way(attempt.draft, shift, placed)]
            options.append(_Option(shift, f"{attempt.who(shift.id)} would give up", clashing))
    options.sort(key=lambda option: -1 if option.clashing is None else len(option.clashing))
    for index, option in enumerate(options):
        shares = min(len(options) - index, _SHARES)
        answer = None if prober.out_of_time else prober.assign(task.id, option.shift.id, shares)
        candidates.append(_candidate(prober, option, answer))
    return Ranking(
        task=task.id, version=day.timetable.version, candidates=sorted(candidates, key=_rank)
    )


def _place(attempt: Attempt, task: Task, shift: Shift) -> Task | Candidate:
    """The piece as pinned to the shift, or why it cannot be."""

    def no(reason: str, text: str) -> Candidate:
        return Candidate(shift=shift.id, possible=False, reason=reason, text=text)

    who = attempt.who(shift.id)
    if shift.absent:
        return no("hours", f"{who} is absent")
    if missing := task.skills - shift.skills:
        return no("skill", f"{who} lacks {', '.join(sorted(missing))}")
    rest = wanted_rest(attempt.draft, task, attempt.draft.now) or task
    if shift.start > max(rest.start, attempt.draft.now) or shift.end < rest.end:
        return no(
            "hours", f"{who} works from {attempt.clock(shift.start)} to {attempt.clock(shift.end)}"
        )
    if task.start >= attempt.draft.now and not can_reach(attempt.draft, shift.id, task):
        return no("reach", f"{who} cannot walk there in time")
    try:
        return place(attempt, task, shift.id)
    except Refused as refused:
        return no("fixed", str(refused).partition(". Force")[0])


def _candidate(prober: Prober, option: _Option, answer: Decision | Refusal | None) -> Candidate:
    shift, text, clashing = option
    if isinstance(answer, Refusal):
        reason = answer.reason.partition(". Force")[0]
        return Candidate(shift=shift.id, possible=False, reason="fixed", text=reason)
    if answer is None:
        if clashing is not None:
            text += f" {', '.join(clashing) or 'a task'}; not searched further"
        return Candidate(
            shift=shift.id, possible=True, text=text, displaced=clashing or [], reason="unsearched"
        )
    change = answer.change
    switched = change.explanation.switched if change.explanation else []
    displaced = [switch.task for switch in switched if switch.from_ == shift.id]
    if clashing is not None:
        text += f" {', '.join(displaced or clashing) or 'a break'}: {change.switches} switch"
        text += "es" * (change.switches != 1)
        text += ", and other work stays open" * (change.open > prober.attempt().draft.open_weight())
    return Candidate(
        shift=shift.id,
        possible=True,
        text=text,
        switches=change.switches,
        open=change.open,
        displaced=displaced,
        rough=change.outcome == "timeout",
    )


def _rank(candidate: Candidate) -> tuple[int, int, int, int, str]:
    nearness = (None, "unsearched", "fixed", "reach", "skill", "hours").index(candidate.reason)
    cost = candidate.open or 0, candidate.switches or 0, len(candidate.displaced)
    return nearness, *cost, candidate.shift
