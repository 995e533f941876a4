"""What became of an event or a command. Each of the two kinds has ids of its own."""

from __future__ import annotations

from typing import Literal

from aiohttp import web

from airside.client.follower import Follower
from airside.log.interface import partition_of
from airside.log.topics import Topic
from airside.messages.http import InputStatus, TimetableVersion
from airside.web.routing import (
    Access,
    HttpError,
    Route,
    answer,
    caller_of,
    context_of,
    follower_of,
    station_of,
)

_Kind = Literal["event", "command"]
_TOPICS = {"event": Topic.EVENTS, "command": Topic.COMMANDS}


async def get_status(request: web.Request) -> web.Response:
    return await _first_known(request, "event", "command")


async def get_command_status(request: web.Request) -> web.Response:
    return await _first_known(request, "command")


async def _first_known(request: web.Request, *kinds: _Kind) -> web.Response:
    station, id = station_of(request), request.match_info["id"]
    context = context_of(request)
    for kind in kinds:
        if status := _answered(context.follower, station, kind, id):
            return _within_scope(request, status)
        unanswered = follower_of(request).receipts.answered(_TOPICS[kind], partition_of(station))
        if await context.intake.is_stored(_TOPICS[kind], station, id, unanswered):
            return answer(InputStatus(station=station, id=id, kind=kind, status="waiting"))
        if status := _answered(context.follower, station, kind, id):  # during the search
            return _within_scope(request, status)
    raise HttpError(404, "unknown_event", f"{station} knows of no {' or '.join(kinds)} {id!r}")


def _within_scope(request: web.Request, status: InputStatus) -> web.Response:
    covers = caller_of(request).covers
    status.applied = [day for day in status.applied if covers(day.station, day.team)]
    return answer(status)


def _answered(follower: Follower, station: str, kind: _Kind, id: str) -> InputStatus | None:
    status = InputStatus(station=station, id=id, kind=kind, status="applied")
    for key, day in follower.days.items():
        ids = day.timetable.seen if kind == "event" else day.timetable.obeyed
        if key.station == station and (version := ids.get(id)) is not None:
            status.applied.append(TimetableVersion(**key._asdict(), version=version))
    if (receipt := follower.receipts.of(station, kind, id)) is None:
        return status if status.applied else None
    # Only the receipt names the other day of a loan, which does not count the input as its own.
    says_more = len(receipt.days) > len(status.applied) and follower.holds(receipt)
    if status.applied and not (receipt.status == "applied" and says_more):
        return status
    status.reason, status.code = receipt.reason, receipt.code
    if receipt.status == "applied" and follower.holds(receipt):
        status.applied = [
            TimetableVersion(station=station, team=day.team, date=day.date, version=day.version)
            for day in receipt.days
        ]
    else:
        status.status = "skipped" if receipt.status in ("skipped", "refused") else "waiting"
    return status


ROUTES = [
    Route(
        "GET",
        "/v1/events/{station}/{id}",
        get_status,
        Access.ANY_ROLE,
        "What became of an event or, if no event has this id, of a command",
        responses={200: InputStatus},
    ),
    Route(
        "GET",
        "/v1/commands/{station}/{id}",
        get_command_status,
        Access.ANY_ROLE,
        "What became of a command",
        responses={200: InputStatus},
    ),
]
