"""What happened on live and retired days, from the archive."""

from __future__ import annotations

import asyncio
from pathlib import Path

from aiohttp import web

from airside.board.messages import DayKey
from airside.board.pages import attachment, document, media_of
from airside.domain.errors import BadInput
from airside.domain.nouns import Key
from airside.messages.http import Problem
from airside.web.routing import (
    Access,
    HttpError,
    Route,
    answer,
    caller_of,
    context_of,
    require_scope,
)

_TURN = web.AppKey("turn at the archive", asyncio.Lock)


def attach(app: web.Application) -> None:
    app[_TURN] = asyncio.Lock()  # a month is much work, so records are made one at a time


async def get_records(request: web.Request) -> web.Response:
    keys = await asyncio.to_thread(_keys, context_of(request).archive)
    covers = caller_of(request).covers
    return answer([DayKey(*key) for key in keys if covers(key.station, key.team)])


async def get_record(request: web.Request) -> web.Response:
    wanted = Key(*(request.match_info[part] for part in Key._fields))
    require_scope(request, wanted.station, wanted.team)
    if (format := request.query.get("format", "html")) not in ("html", "xlsx"):
        raise BadInput("`format` must be html or xlsx")
    async with request.app[_TURN]:
        return await asyncio.to_thread(_record, context_of(request).archive, wanted, format)


def _keys(folder: Path | None) -> list[Key]:
    from airside.documents.archive import Archive

    return [] if folder is None else Archive(folder).keys()


def _record(folder: Path | None, wanted: Key, format: str) -> web.Response:
    from airside.documents.archive import Archive
    from airside.reports.record import record_page, record_workbook

    keys = [key for key in _keys(folder) if wanted in (key, key._replace(date=key.date[:7]))]
    if folder is None or not keys:
        raise HttpError(404, "unknown_day", f"the archive has nothing of {str(wanted)[:200]}")
    days = [Archive(folder).record(key) for key in keys]
    if format == "html":
        return document(record_page(days))
    return attachment(record_workbook(days), "-".join(["record", *wanted]), format)


ROUTES = [
    Route(
        "GET",
        "/v1/records",
        get_records,
        Access.VIEW,
        "The days that have a record, retired ones included",
        responses={200: list[DayKey]},
    ),
    Route(
        "GET",
        "/v1/records/{station}/{team}/{date}",
        get_record,
        Access.VIEW,
        "The record of a day or, with a date like 2025-03, of a month",
        responses={200: media_of(".html", ".xlsx"), 404: Problem},
        query={"format": "html (the default) or xlsx."},
    ),
]
