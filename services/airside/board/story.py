"""A whole day on paper and in figures: exports, the report, and how the day went."""

from __future__ import annotations

import asyncio
from collections.abc import Callable
from typing import NamedTuple, TypeVar

from aiohttp import web

from airside.board.messages import DayFigures, ServedPolicy
from airside.board.pages import attachment, document, media_of
from airside.board.replicas import since_first_base
from airside.client.day import PackedChange
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.messages.changes import ChangeSet, apply_change_set, read_change_set, tally_of
from airside.messages.http import Problem
from airside.web.routing import DAY, Access, HttpError, Media, Route, answer, day_of

T = TypeVar("T")


class _Teller(NamedTuple):
    policy: Policy
    turn: asyncio.Lock  # each of these reads a whole day, so they go one at a time


_TELLER = web.AppKey("teller", _Teller)


def attach(app: web.Application, policy: Policy) -> None:
    app[_TELLER] = _Teller(policy, asyncio.Lock())


async def get_terms(request: web.Request) -> web.Response:
    policy = request.app[_TELLER].policy
    grace, overtime = policy.grace_minutes, policy.overtime_minutes
    return answer(
        ServedPolicy(policy=policy.policy, grace_minutes=grace, overtime_minutes=overtime)
    )


async def get_export(request: web.Request) -> web.Response:
    from airside.reports.export import export

    format, query = request.query.get("format", "xlsx"), request.query
    sheet, person = query.get("sheet", "timetable"), query.get("person")
    semicolons = query.get("semicolons") == "true"
    data = await _of_timetable(
        request, lambda day: export(day, format, sheet=sheet, semicolons=semicolons, person=person)
    )
    name = "-".join([*day_of(request).timetable.key, *filter(None, [person, query.get("sheet")])])
    return attachment(data, name, format)


async def get_report(request: web.Request) -> web.Response:
    from airside.reports.page import report_page

    return document(await _of_timetable(request, lambda day: report_page(day, None)))


async def get_demand(request: web.Request) -> web.Response:
    from airside.reports.demand import demand_page

    return document(await _of_timetable(request, demand_page))


async def get_figures(request: web.Request) -> web.Response:
    def figures(base: Timetable, changes: list[ChangeSet], policy: Policy) -> DayFigures:
        return DayFigures(
            **tally_of(base, changes, policy).figures()._asdict(),
            since=base.version,
            version=changes[-1].version if changes else base.version,
            inputs=sum(change.type not in ("clock", "acknowledge") for change in changes),
            switches=sum(change.switches for change in changes),
        )

    return answer(await _of_story(request, figures))


async def _of_timetable(request: web.Request, work: Callable[[Timetable], T]) -> T:
    async with request.app[_TELLER].turn:
        return await asyncio.to_thread(work, day_of(request).timetable.copy())


async def _of_story(
    request: web.Request, work: Callable[[Timetable, list[ChangeSet], Policy], T]
) -> T:
    """Run `work` on the oldest base that is held, and the change sets after it."""

    def run(kept: list[PackedChange]) -> T:
        first, *changes = (read_change_set(packed.data) for packed in kept)
        return work(apply_change_set(None, first), changes, request.app[_TELLER].policy)

    async with request.app[_TELLER].turn:
        if not (kept := since_first_base(day_of(request))):
            raise HttpError(410, "gone", "the day's first change sets are no longer held")
        return await asyncio.to_thread(run, kept)


ROUTES = [
    Route(
        "GET",
        "/v1/policy",
        get_terms,
        Access.VIEW,
        "The policy, grace and overtime that the board was started with",
        responses={200: ServedPolicy},
    ),
    Route(
        "GET",
        f"{DAY}/export",
        get_export,
        Access.VIEW,
        "The file that `airside export` writes",
        responses={200: media_of(".xlsx", ".csv", ".ics")},
        query={
            "format": "xlsx (the default), csv or ics.",
            "sheet": "For csv: timetable (the default), hours or roster.",
            "semicolons": "For csv: `true` where spreadsheets have decimal commas.",
            "person": "For ics: whose calendar.",
        },
    ),
    Route(
        "GET",
        f"{DAY}/report",
        get_report,
        Access.VIEW,
        "The page that `airside report` writes",
        responses={200: Media("text/html")},
    ),
    Route(
        "GET",
        f"{DAY}/demand",
        get_demand,
        Access.VIEW,
        "A page with demand against staff for each skill",
        responses={200: Media("text/html")},
    ),
    Route(
        "GET",
        f"{DAY}/figures",
        get_figures,
        Access.VIEW,
        "How the day has gone, with the work still ahead counted as it is planned",
        responses={200: DayFigures, 410: Problem},
    ),
]
