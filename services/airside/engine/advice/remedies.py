"""Ways to cover a task that the repair has left open, each of which bends one thing a little."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from airside.domain.breaks import first_free, fits, is_free
from airside.domain.nouns import Task
from airside.domain.rules import arrival
from airside.domain.timetable import Timetable
from airside.domain.work import wanted_rest
from airside.engine.advice.probe import Prober
from airside.engine.advice.remedy_ideas import Idea, ideas, later_start_cost, loan_ideas
from airside.engine.attempt import Attempt, Refused
from airside.engine.fixed_work import fixed_work_fits
from airside.engine.inputs.remedy_effects import apply_remedy, make_room
from airside.engine.live_day import LiveDay
from airside.messages.advice import ALLOWANCE_PERCENT, Remedies, Remedy
from airside.messages.commands import RemedyDoc
from airside.messages.common import Time

SWITCH_COST = 5
_OFFERS_OF_A_KIND = 2


def find_remedies(
    day: LiveDay,
    task_id: str,
    seconds: float = 1.0,
    *,
    clock: int | None = None,
    allowance_percent: int = ALLOWANCE_PERCENT,
    nodes: int | None = None,
    others: Sequence[Timetable] = (),
) -> Remedies:
    """Every remedy returned has been applied to a draft, as its command will be.

    `allowance_percent` is how much of a task a later start may take off, as in peak reduction.
    `others` are the station's other days, whose free people are offered as loans.
    """
    prober = Prober(day, seconds, clock, nodes)
    task = prober.task(task_id)
    attempt = prober.attempt()
    rest = None if task.shift else wanted_rest(attempt.draft, task, attempt.draft.now)
    if rest is None:
        return Remedies(task=task.id, version=day.timetable.version, remedies=[])
    task = rest._replace(start=task.start)
    if free := _free_for(attempt, task):
        return Remedies(task=task.id, version=day.timetable.version, remedies=[], free=free)
    untried = [*ideas(attempt, task, allowance_percent), *loan_ideas(attempt, task, others)]
    untried.sort(key=lambda idea: idea.cost)
    offers: list[Remedy] = []
    for index, idea in enumerate(untried):
        rivals = sorted(o.cost for o in offers if _kind(o.remedy) == _kind(idea.remedy))
        if len(rivals) >= _OFFERS_OF_A_KIND and rivals[_OFFERS_OF_A_KIND - 1] <= idea.cost:
            continue
        try:
            remedy = _with_switches(prober, idea, len(untried) - index)
            if remedy is not None:
                offers.append(_verified(prober, idea._replace(remedy=remedy)))
        except Refused:
            continue
    return Remedies(task=task.id, version=day.timetable.version, remedies=list(_best(offers)))


def _kind(remedy: RemedyDoc) -> str:
    return "loan" if remedy.loan else remedy.kind


def _free_for(attempt: Attempt, task: Task) -> list[str]:
    """Of a task that has begun, `assign` hands over the rest, after the walk."""
    draft, free = attempt.draft, []
    for shift in draft.shifts.values():
        start = arrival(draft, shift.id, task.location) if task.start < draft.now else task.start
        if start < task.end and is_free(draft, shift, task._replace(start=start)):
            free.append(shift.id)
    return free


def _with_switches(prober: Prober, idea: Idea, shares: int) -> RemedyDoc | None:
    """Find who takes each piece that the idea leaves open, and the switches that make room."""
    attempt = prober.attempt()
    pieces = make_room(attempt, idea.remedy)
    weight = attempt.draft.open_weight() - sum(piece.weight for piece in pieces)
    takers, direct = [], True
    for piece, named in zip(pieces, (idea.remedy.shift, idea.remedy.second), strict=False):
        taker = named or first_free(attempt.draft, piece)
        takers.append(taker)
        if taker:
            direct = direct and fits(attempt.draft, attempt.shift(taker), piece)
            attempt.draft.put_task(piece._replace(shift=taker, pinned=True))
            if not direct and not fixed_work_fits(attempt, taker):
                return None
    moves: dict[str, str | None] = {}
    if not (direct and all(takers)):
        if prober.out_of_time:
            return None
        repair = prober.search(attempt, shares, *(piece.id for piece in pieces))
        if repair.score.open > weight or None in repair.moves.values():
            return None
        moves = repair.moves
        takers = [taker or moves.pop(p.id, None) for taker, p in zip(takers, pieces, strict=True)]
    if takers[0] is None:
        return None
    return replace(
        idea.remedy,
        shift=takers[0],
        second=takers[1] if len(takers) > 1 else None,
        moves={key: shift for key, shift in moves.items() if shift},
    )


def _verified(prober: Prober, idea: Idea) -> Remedy:
    if idea.remedy.kind == "later_start":
        idea = _least_late(prober, idea)
    attempt, remedy = prober.attempt(), idea.remedy
    apply_remedy(attempt, remedy)
    switches = len(remedy.moves) + len(attempt.dropped_breaks)
    text = attempt.summary.partition(": ")[2]
    takers = " and ".join(attempt.who(shift) for shift in (remedy.shift, remedy.second) if shift)
    for_another = remedy.call_in is not None and remedy.shift != remedy.call_in.id
    if remedy.kind in ("later_start", "split") or for_another:
        text += f"; it goes to {takers}"
    if remedy.from_:
        text += f"; covered from {attempt.clock(remedy.from_.minute)}"
    if remedy.moves:
        text += f", with {len(remedy.moves)} switch{'es' * (len(remedy.moves) > 1)}"
    cost = idea.cost + SWITCH_COST * len(remedy.moves)
    return Remedy(cost=cost, switches=switches, text=text[0].upper() + text[1:], remedy=remedy)


def _least_late(prober: Prober, idea: Idea) -> Idea:
    """The search had the whole allowance. Give back the minutes that its answer does not need."""
    timetable, remedy = prober.day.timetable, idea.remedy
    start = timetable.tasks[remedy.task].start
    for minute in range(start + 1, remedy.start.minute if remedy.start else start):
        earlier = replace(remedy, start=Time.at(minute, timetable.timezone))
        try:
            apply_remedy(prober.attempt(), earlier)
        except Refused:
            continue
        return Idea(later_start_cost(minute - start), earlier)
    return idea


def _best(offers: list[Remedy]) -> Iterator[Remedy]:
    taken: list[Remedy] = []
    for offer in sorted(offers, key=lambda offer: (offer.cost, offer.switches)):
        same = [other for other in taken if _kind(other.remedy) == _kind(offer.remedy)]
        if len(same) < _OFFERS_OF_A_KIND and all(o.text != offer.text for o in same):
            taken.append(offer)
            yield offer
