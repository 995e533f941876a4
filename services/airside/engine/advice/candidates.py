"""Who could take a task, at what cost, and why the others cannot."""

from __future__ import annotations

from airside.domain.breaks import fits, in_the_way
from airside.domain.errors import BadInput
from airside.domain.nouns import Shift, Task
from airside.domain.rules import can_reach
from airside.engine.advice.probe import Prober
from airside.engine.attempt import Attempt, Refused
from airside.engine.inputs.task_commands import place
from airside.engine.live_day import LiveDay
from airside.messages.advice import Candidate, Ranking


def rank_shifts(
    day: LiveDay,
    task_id: str,
    seconds: float = 1.0,
    *,
    clock: int | None = None,
    nodes: int | None = None,
) -> Ranking:
    """Shifts that need the fewest tasks moved are searched first, for as long as time lasts."""
    task = day.timetable.tasks.get(task_id)
    if task is None:
        raise BadInput(f"{day.timetable.key} has no task {task_id}")
    prober = Prober(day, seconds, clock, nodes)
    candidates, to_search = [], []
    for shift in day.timetable.shifts.values():
        if shift.id == task.shift:
            continue
        attempt = prober.attempt()
        placed = _place(attempt, task, shift)
        if isinstance(placed, Candidate):
            candidates.append(placed)
        elif fits(attempt.draft, shift, placed):
            switches, weight = int(task.shift is not None), attempt.draft.open_weight()
            text = (
                "is free" if placed.id == task.id else f"is free from {attempt.clock(placed.start)}"
            )
            candidates.append(_candidate(attempt, shift, text, switches=switches, open=weight))
        else:
            to_search.append(
                (attempt, shift, [t.id for t in in_the_way(attempt.draft, shift, placed)])
            )
    to_search.sort(key=lambda entry: len(entry[2]))
    for index, (attempt, shift, clashing) in enumerate(to_search):
        if prober.out_of_time:
            text = f"would have to give up {', '.join(clashing) or 'a task'}; not searched further"
            candidates.append(
                _candidate(attempt, shift, text, displaced=clashing, reason="unsearched")
            )
        else:
            candidates.append(
                _searched(prober, attempt, shift, task, min(len(to_search) - index, 40))
            )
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
    if shift.start > max(task.start, attempt.draft.now) or shift.end < task.end:
        return no(
            "hours", f"{who} works from {attempt.clock(shift.start)} to {attempt.clock(shift.end)}"
        )
    if task.start >= attempt.draft.now and not can_reach(attempt.draft, shift.id, task):
        return no("reach", f"{who} cannot walk there in time")
    try:
        return place(attempt, task, shift.id)
    except Refused as refused:
        return no("fixed", str(refused).partition(". Force")[0])


def _searched(prober: Prober, attempt: Attempt, shift: Shift, task: Task, shares: int) -> Candidate:
    weight = attempt.draft.open_weight()
    repair = prober.search(attempt, shares)
    displaced = [key for key in repair.moves if attempt.draft.tasks[key].shift == shift.id]
    switches = repair.score.switches + (task.shift is not None)
    text = f"would give up {', '.join(displaced) or 'a break'}: {switches} switch"
    text += "es" * (switches != 1) + ", and other work stays open" * (repair.score.open > weight)
    return _candidate(
        attempt, shift, text, switches=switches, open=repair.score.open, displaced=displaced
    )


def _candidate(
    attempt: Attempt,
    shift: Shift,
    text: str,
    *,
    switches: int | None = None,
    open: int | None = None,
    displaced: list[str] | None = None,
    reason: str | None = None,
) -> Candidate:
    return Candidate(
        shift=shift.id,
        possible=True,
        text=f"{attempt.who(shift.id)} {text}",
        switches=switches,
        open=open,
        displaced=displaced or [],
        reason=reason,
    )


def _rank(candidate: Candidate) -> tuple[int, int, int, int, str]:
    nearness = (None, "unsearched", "fixed", "reach", "skill", "hours").index(candidate.reason)
    cost = candidate.open or 0, candidate.switches or 0, len(candidate.displaced)
    return nearness, *cost, candidate.shift
