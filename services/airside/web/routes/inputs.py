"""Days, timetables, events and feed messages go in here. 202 always means that they are stored."""

from __future__ import annotations

import asyncio
import re
from collections.abc import Iterator
from contextlib import suppress

import msgspec
from aiohttp import web

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.feeds.airports import airport_code
from airside.feeds.recognise import check_message
from airside.log.topics import Topic
from airside.messages.common import Name, as_utf8, convert, decode
from airside.messages.events import Event, read_event
from airside.messages.http import Problem, Stored
from airside.messages.timetable import TimetableDoc, read_day, read_timetable
from airside.web.routing import (
    JSON_LINES,
    Access,
    HttpError,
    Media,
    Route,
    answer,
    body_of,
    caller_of,
    context_of,
    follower_of,
    require_scope,
)

PUBLISH_SECONDS = 5.0
"""How long `POST /v1/timetables` waits for the timetable to be live, or refused."""

_SMALL_BODY = 2**14  # quicker to read than to hand to a thread


async def post_day(request: web.Request) -> web.Response:
    body = await body_of(request)
    key = (await asyncio.to_thread(read_day, body)).key
    require_scope(request, key.station, key.team)
    await context_of(request).intake.store(Topic.DAYS, [(key.station, as_utf8(body))])
    return answer(Stored(stored=1, ids=[str(key)]), 202)


async def post_timetable(request: web.Request) -> web.Response:
    context, body = context_of(request), await body_of(request)
    key = (await asyncio.to_thread(read_timetable, body)).key
    require_scope(request, key.station, key.team)
    [place] = await context.intake.store(Topic.TIMETABLES, [(key.station, as_utf8(body))])
    if context.health.is_ready:
        receipt = await context.follower.answer_to(place, PUBLISH_SECONDS)
        if receipt is not None and receipt.status != "applied" and receipt.code != "duplicate":
            raise HttpError(409, receipt.code or "refused", receipt.reason or "it was refused")
    return answer(Stored(stored=1, ids=[str(key)]), 202)


async def post_events(request: web.Request) -> web.Response:
    context, body = context_of(request), await body_of(request)
    events = _read(body) if len(body) < _SMALL_BODY else await asyncio.to_thread(_read, body)
    for event, _ in events:
        require_scope(request, event.station, event.team)
    places = await context.intake.store(Topic.EVENTS, [(e.station, data) for e, data in events])
    for (event, _), place in zip(events, places, strict=True):
        context.follower.receipts.expect(event.station, "event", event.id, place)
    return answer(Stored(stored=len(events), ids=[event.id for event, _ in events]), 202)


async def post_feed(request: web.Request) -> web.Response:
    body = await body_of(request, limits.EVENT_BYTES)
    airports = await asyncio.to_thread(check_message, body)
    if "station" in request.query:
        stations = [convert(request.query["station"], Name, "`station`")]
    else:
        live = {key.station for key in follower_of(request).days}
        stations = _concerned(airports, sorted(filter(caller_of(request).works_at, live)))
    for station in stations:
        require_scope(request, station)
    await context_of(request).intake.store(Topic.FEED, [(station, body) for station in stations])
    return answer(Stored(stored=len(stations), ids=[]), 202)


def _concerned(airports: frozenset[str], live: list[str]) -> list[str]:
    """A message about other airports goes to one station, which counts it."""
    named = [station for station in live if not airports or airport_code(station) in airports]
    if stations := named or live[:1] or sorted(airports):
        return stations
    raise BadInput("no day is live, so say whose message this is: /v1/feed?station=CODE")


def _read(body: bytes) -> list[tuple[Event, bytes]]:
    """One event, which may be spread over lines, an array of them, or JSON Lines.

    It stops at the first that is bad, so millions of bad ones take no memory.
    """
    body = as_utf8(body)
    is_array = body.lstrip().startswith(b"[")
    if not is_array and not _is_json_lines(body):
        return [(_read_one(body), body.strip())]
    events = []
    for at, data in enumerate(_items(body)) if is_array else _lines(body):
        try:
            if data := as_utf8(data).strip():
                events.append((read_event(data), data))
        except BadInput as error:
            place = f"item {at + 1}" if is_array else f"line {_line_number(body[:at])}"
            raise type(error)(f"{place}: {error}; nothing was stored") from None
    if not events:
        raise BadInput("the body holds no event")
    return events


def _items(body: bytes) -> Iterator[bytes]:
    try:
        decode(body, list[Event], "the event")
    except BadInput as error:
        if not (found := re.search(r" - at `\$\[(\d+)](.*)`$", str(error))):
            raise
        cause = str(error)[: found.start()] + (f" - at `${found[2]}`" if found[2] else "")
        raise BadInput(f"item {int(found[1]) + 1}: {cause}; nothing was stored") from None
    return map(bytes, decode(body, list[msgspec.Raw], "the events", None))


def _lines(body: bytes) -> Iterator[tuple[int, bytes]]:
    return ((found.start(), found[0]) for found in re.finditer(rb"\S[^\r\n]*", body))


def _line_number(before: bytes) -> int:
    return 1 + before.count(b"\n") + before.count(b"\r") - before.count(b"\r\n")


def _read_one(body: bytes) -> Event:
    try:
        return read_event(body)
    except BadInput as error:
        if b'}{"' not in body:
            raise
        raise type(error)(f"{error}; `curl -d` drops line ends, so use --data-binary") from None


def _is_json_lines(body: bytes) -> bool:
    with suppress(BadInput):
        decode(body, msgspec.Raw, "the body", None)
        return False
    # If it is neither, the error should speak of the one that was meant.
    text = body.strip().replace(b"\r", b"\n")
    first, last = text.partition(b"\n")[0].strip(), text.rpartition(b"\n")[2].strip()
    return b"\n" in text and (first.endswith(b"}") or last.startswith(b"{"))


ROUTES = [
    Route(
        "POST",
        "/v1/days",
        post_day,
        Access.DISPATCH,
        "Have the planner plan and publish a day",
        request=TimetableDoc,
        responses={202: Stored},
    ),
    Route(
        "POST",
        "/v1/timetables",
        post_timetable,
        Access.DISPATCH,
        "Publish a finished timetable",
        request=TimetableDoc,
        responses={202: Stored, 409: Problem},
    ),
    Route(
        "POST",
        "/v1/events",
        post_events,
        Access.FEED,
        "Store one event, or many. If one cannot be read, none is stored",
        request=(Event, Media(JSON_LINES, Event)),
        responses={202: Stored},
    ),
    Route(
        "POST",
        "/v1/feed",
        post_feed,
        Access.FEED,
        "Store a raw message: AIDX, Type B, SSIM or a flight list",
        request=(Media("application/xml"), Media("text/plain"), Media("application/octet-stream")),
        responses={202: Stored},
        query={"station": "Whose message it is: by default, each live station's that it names."},
    ),
]
