"""Files that are kept for tomorrow, and the examples that ship with the package."""

from __future__ import annotations

import asyncio
import hashlib
import re
from datetime import date, datetime, timedelta
from importlib.resources import files
from pathlib import Path
from zoneinfo import ZoneInfo

from aiohttp import web

from airside.board.messages import Upload, UploadedFile
from airside.messages.common import decode, encode
from airside.messages.http import Problem
from airside.web.folder import NotKept, keep
from airside.web.routing import (
    Access,
    HttpError,
    Route,
    answer,
    body_of,
    caller_of,
    context_of,
    require_scope,
)

UPLOAD_BYTES = 64 * 2**20

_EXAMPLES = {"gates": "example", "ramp": "ramp"}
_EXAMPLE_DATE, _EXAMPLE_ZONE = date(2026, 6, 15), ZoneInfo("Europe/Lisbon")


async def upload_of(request: web.Request) -> Upload:
    body = await body_of(request, UPLOAD_BYTES)
    upload = await asyncio.to_thread(decode, body, Upload, "the upload", UPLOAD_BYTES)
    upload.station = upload.station.strip().upper()  # as it will stand in the days' keys
    return upload


async def get_example(request: web.Request) -> web.Response:
    if (folder := _EXAMPLES.get(request.match_info["name"])) is None:
        raise HttpError(404, "unknown_example", f"the examples are {' and '.join(_EXAMPLES)}")
    found = sorted((files("airside") / "data" / folder).iterdir(), key=str)
    tables = [
        UploadedFile(name=file.name, data=_for_today(file.read_text("utf-8")).encode())
        for file in found
        if file.name.endswith(".csv")
    ]
    return answer(Upload(station="LIS", team=request.match_info["name"], files=tables))


def _for_today(text: str) -> str:
    """Or for tomorrow, once half of today has gone. The live clock would retire a past day."""
    days = (datetime.now(_EXAMPLE_ZONE) + timedelta(hours=12)).date() - _EXAMPLE_DATE
    return re.sub(r"\d{4}-\d\d-\d\d", lambda old: str(date.fromisoformat(old[0]) + days), text)


async def get_kept(request: web.Request) -> web.Response:
    kept = await asyncio.to_thread(_all_kept, request)
    for upload in kept:
        if _name(upload) != request.query.get("for"):
            upload.files = [UploadedFile(name=file.name, data=b"") for file in upload.files]
    return answer(kept)


async def put_kept(request: web.Request) -> web.Response:
    upload = await upload_of(request)
    require_scope(request, upload.station, upload.team)
    upload.date = None
    for file in upload.files:
        file.kept = True
    path = _folder(request) / f"{hashlib.sha256(_name(upload).encode()).hexdigest()[:32]}.json"
    if upload.files:
        await asyncio.to_thread(keep, path, encode(upload))
    else:
        path.unlink(missing_ok=True)
    return web.Response(status=204)


def _all_kept(request: web.Request) -> list[Upload]:
    """The newest first."""
    paths = [] if context_of(request).folder is None else _folder(request).glob("*.json")
    newest = sorted(paths, key=lambda path: -path.stat().st_mtime)
    kept = (decode(path.read_bytes(), Upload, str(path), None) for path in newest)
    return [upload for upload in kept if caller_of(request).covers(upload.station, upload.team)]


def _name(upload: Upload) -> str:
    return f"{upload.station}/{upload.team}" if upload.team else upload.station


def _folder(request: web.Request) -> Path:
    if (folder := context_of(request).folder) is None:
        raise NotKept("this server has no folder in which to keep files")
    return folder / "files"


ROUTES = [
    Route(
        "GET",
        "/v1/examples/{name}",
        get_example,
        Access.DISPATCH,
        "The files of an example: `gates` or `ramp`",
        responses={200: Upload, 404: Problem},
    ),
    Route(
        "GET",
        "/v1/kept",
        get_kept,
        Access.DISPATCH,
        "The sets of files that are kept, the newest first",
        responses={200: list[Upload]},
        query={"for": "STATION or STATION/TEAM: the one set that comes with its files' data."},
    ),
    Route(
        "PUT",
        "/v1/kept",
        put_kept,
        Access.DISPATCH,
        "Keep a station's or a team's files in place of its earlier ones. With none, forget those",
        request=Upload,
        responses={204: None},
    ),
]
