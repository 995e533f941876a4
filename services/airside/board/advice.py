"""Previews, rankings and remedies. None of them changes anything."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from aiohttp import web
from msgspec.structs import replace

from airside.board.messages import Preview
from airside.board.replicas import Replicas
from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.engine.advice.candidates import rank_shifts
from airside.engine.advice.remedies import find_remedies
from airside.engine.live_day import Decision, LiveDay
from airside.engine.pool.station import AnswerBudget, Pool
from airside.messages.advice import Ranking, Remedies
from airside.messages.changes import ChangeSet
from airside.messages.commands import Command, SearchAgain, read_input
from airside.messages.events import Event
from airside.messages.http import Problem
from airside.web.routing import DAY, Access, HttpError, Route, answer, body_of, context_of

T = TypeVar("T")

SECONDS = 1.0
MOST_SECONDS = 5.0
MOST_WAITING = 16


class _Rehearsal(LiveDay):
    """A day on which things are only ever tried."""

    def take(self, change: ChangeSet) -> None:
        self.apply(Decision(change))


@dataclass(frozen=True)
class _Adviser:
    days: Replicas[_Rehearsal]
    allowance_percent: int


_ADVISER = web.AppKey("adviser", _Adviser)


def attach(app: web.Application, policy: Policy, allowance_percent: int) -> None:
    days = Replicas(lambda timetable: _Rehearsal(timetable, policy), MOST_WAITING)
    app[_ADVISER] = _Adviser(days, allowance_percent)
    app.on_cleanup.append(days.close)


async def rehearse(request: web.Request, key: Key, work: Callable[[LiveDay], T]) -> T:
    """Run `work`, which must change nothing, on a copy of a live day."""
    return await request.app[_ADVISER].days.use(request, work, key)


async def post_preview(request: web.Request) -> web.Response:
    seconds, clock = _seconds(request), context_of(request).clock
    tried = read_input(await body_of(request, limits.EVENT_BYTES))
    if isinstance(tried, SearchAgain):
        tried = replace(tried, seconds=min(tried.seconds, seconds))

    def preview(day: LiveDay, others: Sequence[LiveDay]) -> Preview:
        outcome = Pool.of([day, *others]).decide(tried, [day], AnswerBudget(seconds, clock=clock()))
        changes = (decision.change for decision in outcome.decisions)
        if change := next((it for it in changes if it.key == day.timetable.key), None):
            return Preview(change=change)
        return Preview(refusal=outcome.refusals[0])

    return answer(await request.app[_ADVISER].days.use_station(request, preview))


async def get_candidates(request: web.Request) -> web.Response:
    seconds, clock = _seconds(request), context_of(request).clock

    def rank(day: LiveDay) -> Ranking:
        return rank_shifts(day, _task(request, day.timetable), seconds, clock=clock())

    return answer(await request.app[_ADVISER].days.use(request, rank))


async def get_remedies(request: web.Request) -> web.Response:
    seconds, clock, adviser = _seconds(request), context_of(request).clock, request.app[_ADVISER]

    def find(day: LiveDay, others: Sequence[LiveDay]) -> Remedies:
        task, allowance = _task(request, day.timetable), adviser.allowance_percent
        lenders = [other.timetable for other in others]
        return find_remedies(
            day, task, seconds, clock=clock(), allowance_percent=allowance, others=lenders
        )

    return answer(await adviser.days.use_station(request, find))


def _task(request: web.Request, timetable: Timetable) -> str:
    if not (task := request.query.get("task")):
        raise BadInput("name the task in the query: ?task=ID")
    if task not in timetable.tasks:
        hint = "; write + as %2B" if task.replace(" ", "+") in timetable.tasks else ""
        raise HttpError(404, "unknown_task", f"{timetable.key} has no task {task[:200]!r}{hint}")
    return task


def _seconds(request: web.Request) -> float:
    text = request.query.get("seconds", str(SECONDS))
    try:
        if 0 < float(text) <= MOST_SECONDS:
            return float(text)
    except ValueError:
        pass
    raise BadInput(f"`seconds` must be above 0 and at most {MOST_SECONDS:g}, not {text[:40]!r}")


_TIME = {"seconds": f"Time for the search: {SECONDS:g} by default, at most {MOST_SECONDS:g}."}
_TASK = {"task": "The task's id. Required.", **_TIME}

ROUTES = [
    Route(
        "POST",
        f"{DAY}/preview",
        post_preview,
        Access.VIEW,
        "Try an event or a command without effect",
        request=Event | Command,
        responses={200: Preview, 404: Problem, 429: Problem},
        query=_TIME,
    ),
    Route(
        "GET",
        f"{DAY}/candidates",
        get_candidates,
        Access.VIEW,
        "Who could take a task and at what cost, and why the others cannot",
        responses={200: Ranking, 404: Problem, 429: Problem},
        query=_TASK,
    ),
    Route(
        "GET",
        f"{DAY}/remedies",
        get_remedies,
        Access.VIEW,
        "Ways to cover an open task, cheapest first",
        responses={200: Remedies, 404: Problem, 429: Problem},
        query=_TASK,
    ),
]
