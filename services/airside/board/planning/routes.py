"""Reads uploaded files, and plans a draft from them. Neither changes a live day."""

from __future__ import annotations

import asyncio
import secrets
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from aiohttp import web

from airside.board import advice
from airside.board.messages import DayRead, Draft, PlanStep, Reading, Upload
from airside.board.pages import document
from airside.board.planning.affected import affected_by
from airside.board.planning.kept import upload_of
from airside.client.receipts import Newest
from airside.domain.errors import BadInput, Failed
from airside.domain.timetable import Timetable
from airside.messages.common import decode, encode
from airside.messages.http import Problem
from airside.messages.plan import PlanReport, read_plan_report
from airside.messages.timetable import TimetableDoc, from_doc, write_timetable
from airside.planner.process import PlanningProcess, PlanRequest, Reply
from airside.solver.planning.settings import PlanSettings
from airside.web.routing import (
    JSON_LINES,
    Access,
    HttpError,
    Media,
    Route,
    answer,
    caller_of,
    context_of,
    follower_of,
    out_of_scope,
    require_scope,
    streaming,
)

if TYPE_CHECKING:
    from airside.board.planning.reading import UploadRead

DRAFTS = 8
"""Whose reports can still be looked at."""

_TICK_SECONDS = 0.25


@dataclass
class _Desk:
    settings: PlanSettings
    reading: asyncio.Lock = field(default_factory=asyncio.Lock)
    planning: asyncio.Lock = field(default_factory=asyncio.Lock)
    drafts: Newest[str, tuple[Timetable, PlanReport | None]] = field(
        default_factory=lambda: Newest(DRAFTS)
    )


_DESK = web.AppKey("planning desk", _Desk)


def attach(app: web.Application, settings: PlanSettings | None) -> None:
    app[_DESK] = _Desk(settings or PlanSettings())


async def post_import(request: web.Request) -> web.Response:
    from airside.board.planning.reading import KINDS, account_of

    imported = await _read(request, await upload_of(request))
    live, caller = follower_of(request).days, caller_of(request)
    days = [
        DayRead(
            **day.key._asdict(),
            flights=len(day.flights),
            tasks=len(day.tasks),
            shifts=len(day.shifts),
            live=day.key in live,
        )
        for day in imported.days
        if caller.covers(day.key.station, day.key.team)
    ]
    if imported.days and not days:
        raise out_of_scope(caller, str(imported.days[0].key))
    names, account = [file.name for file in imported.used], account_of(imported)
    return answer(Reading(days=days, files=names, kinds=KINDS, account=account))


async def post_draft(request: web.Request) -> web.StreamResponse:
    upload = await upload_of(request)
    days, account, _ = await _read(request, upload)
    account.check()
    named = [day for day in days if request.query.get("day", str(day.key)) == str(day.key)]
    if len(named) != 1:
        raise BadInput(f"choose with ?day= among {', '.join(str(day.key) for day in days[:20])}")
    require_scope(request, named[0].key.station, named[0].key.team)
    response = web.StreamResponse(headers={"Content-Type": JSON_LINES, "X-Accel-Buffering": "no"})
    async with streaming(request, response) as write:
        await _plan_aloud(request, named[0], upload.seconds, write)
    return response


async def get_draft_report(request: web.Request) -> web.Response:
    from airside.reports.page import report_page

    return document(await asyncio.to_thread(report_page, *_draft(request)))


async def get_draft_demand(request: web.Request) -> web.Response:
    from airside.reports.demand import demand_page

    return document(await asyncio.to_thread(demand_page, _draft(request)[0]))


def _draft(request: web.Request) -> tuple[Timetable, PlanReport | None]:
    if (draft := request.app[_DESK].drafts.get(request.match_info["name"])) is None:
        raise HttpError(404, "unknown_draft", "this draft is no longer held; plan it again")
    require_scope(request, draft[0].key.station, draft[0].key.team)
    return draft


async def _read(request: web.Request, upload: Upload) -> UploadRead:
    from airside.board.planning.reading import read_upload

    if not caller_of(request).works_at(upload.station):
        raise out_of_scope(caller_of(request), upload.station)
    async with request.app[_DESK].reading:
        return await asyncio.to_thread(read_upload, upload)


async def _plan_aloud(
    request: web.Request,
    day: TimetableDoc,
    seconds: float | None,
    write: Callable[[bytes], Awaitable[None]],
) -> None:
    """Steps are written all the while, so a reader who has left is noticed and the plan ends."""
    step = PlanStep(stage="waiting", limit=seconds or request.app[_DESK].settings.seconds)
    planning = asyncio.create_task(_plan(request, day, step))
    try:
        while not planning.done():
            await write(encode(step) + b"\n")
            await asyncio.wait([planning], timeout=_TICK_SECONDS)
        try:
            step.draft, step.stage = planning.result(), "done"
        except (BadInput, Failed, HttpError) as error:
            step.error, step.stage = str(error), "failed"
        await write(encode(step) + b"\n")
    finally:
        planning.cancel()


async def _plan(request: web.Request, day: TimetableDoc, step: PlanStep) -> Draft:
    desk, context = request.app[_DESK], context_of(request)
    live = context.follower.days.get(day.key)
    if live and not any(task.id in live.timetable.tasks for task in day.tasks):
        live = None  # it has nothing that the plan could keep

    def on_progress(reply: Reply) -> None:
        step.stage, step.seconds, step.open = reply.stage or "", reply.seconds, reply.open_tasks

    async with desk.planning:
        step.stage, process = "starting", PlanningProcess(desk.settings)
        previous = await asyncio.to_thread(write_timetable, live.timetable.copy()) if live else None
        wanted = PlanRequest(await asyncio.to_thread(encode, day), previous, step.limit)
        try:
            reply = await process.draft(wanted, on_progress)
        finally:
            await process.close()  # it is seldom needed, and holds much memory
    if reply.error is not None:
        raise BadInput(reply.error)
    doc = decode(bytes(reply.timetable), TimetableDoc, "the plan", None)
    plan, name = await asyncio.to_thread(from_doc, doc), secrets.token_hex(12)
    desk.drafts.put(name, (plan, read_plan_report(doc.plan)))
    draft = Draft(name=name, timetable=doc, open=reply.open_tasks)
    if day.key in context.follower.days:
        clock = context.clock()
        draft.affected = await advice.rehearse(
            request, day.key, lambda running: affected_by(running, plan.copy(), clock)
        )
    return draft


ROUTES = [
    Route(
        "POST",
        "/v1/imports",
        post_import,
        Access.DISPATCH,
        "Read files as `airside import` does, and account for each column, row and problem",
        request=Upload,
        responses={200: Reading},
    ),
    Route(
        "POST",
        "/v1/drafts",
        post_draft,
        Access.DISPATCH,
        "Plan a day from files without publishing it. The last line holds the draft",
        request=Upload,
        responses={200: Media(JSON_LINES, PlanStep)},
        query={"day": "STATION/TEAM/DATE, if the files hold several days."},
    ),
    Route(
        "GET",
        "/v1/drafts/{name}/report",
        get_draft_report,
        Access.DISPATCH,
        "The report of a recent draft",
        responses={200: Media("text/html"), 404: Problem},
    ),
    Route(
        "GET",
        "/v1/drafts/{name}/demand",
        get_draft_demand,
        Access.DISPATCH,
        "Its demand against staff, for each skill",
        responses={200: Media("text/html"), 404: Problem},
    ),
]
