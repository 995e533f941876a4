"""Reading timetables and their change sets."""

from __future__ import annotations

import asyncio

from aiohttp import web

from airside.client.day import PackedChange
from airside.domain.errors import BadInput
from airside.messages.changes import ChangeSet, read_change_set
from airside.messages.common import encode
from airside.messages.http import Problem, TimetableVersion
from airside.messages.timetable import TimetableDoc, write_timetable
from airside.web.routing import (
    DAY,
    JSON,
    JSON_LINES,
    Access,
    HttpError,
    Media,
    Route,
    answer,
    day_of,
    days_of,
    integer_of,
    streaming,
)

_LINES_AT_ONCE = 100  # a large day's change sets are too many to unpack together


async def get_timetables(request: web.Request) -> web.Response:
    days = days_of(request).items()
    return answer([TimetableVersion(**key._asdict(), version=day.version) for key, day in days])


async def get_timetable(request: web.Request) -> web.Response:
    body = await asyncio.to_thread(write_timetable, day_of(request).timetable.copy())
    response = web.Response(body=body + b"\n", content_type=JSON, zlib_executor_size=2**15)
    response.enable_compression()  # for a client that asks
    return response


async def get_changes(request: web.Request) -> web.StreamResponse:
    day = day_of(request)
    after = integer_of(request.query.get("after"), "after", -1) or 0
    last = integer_of(request.query.get("last"), "last", 0)
    if (bases := request.query.get("bases", "true").lower()) not in ("true", "false"):
        raise BadInput("`bases` must be true or false")
    found = day.packed_after(after) if last is None else day.latest(after, last)
    if found is None:
        text = f"not all change sets after version {after} are still held; get the timetable again"
        raise HttpError(410, "gone", text)
    response = web.StreamResponse(headers={"Content-Type": JSON_LINES})
    response.enable_compression()
    async with streaming(request, response) as write:
        for first in range(0, len(found), _LINES_AT_ONCE):
            part = found[first : first + _LINES_AT_ONCE]
            await write(await asyncio.to_thread(_lines, part, bases == "true"))
    return response


def without_base(packed: PackedChange) -> ChangeSet:
    change = read_change_set(packed.data)
    change.timetable = None
    return change


def _lines(found: list[PackedChange], bases: bool) -> bytes:
    return b"".join(
        (packed.data if bases or not packed.is_base else encode(without_base(packed))) + b"\n"
        for packed in found
    )


ROUTES = [
    Route(
        "GET",
        "/v1/timetables",
        get_timetables,
        Access.VIEW,
        "The keys and versions of the live days",
        responses={200: list[TimetableVersion]},
    ),
    Route(
        "GET",
        DAY,
        get_timetable,
        Access.VIEW,
        "The current timetable",
        responses={200: TimetableDoc},
    ),
    Route(
        "GET",
        DAY + "/changes",
        get_changes,
        Access.VIEW,
        "The change sets after a version",
        responses={200: Media(JSON_LINES, ChangeSet), 410: Problem},
        query={
            "after": "A version: by default 0. With -1 the first base timetable comes too.",
            "last": "Only the newest so many of those that are held. The answer is never 410.",
            "bases": "`false` leaves the field `timetable` out.",
        },
        streamed=True,
    ),
]
