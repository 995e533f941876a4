"""Finding the messages that changed nothing, and why."""

from __future__ import annotations

from aiohttp import web

from airside.log.topics import Topic
from airside.messages.http import Ignored, Problem
from airside.web.routing import (
    Access,
    HttpError,
    Media,
    Route,
    answer,
    caller_of,
    context_of,
    integer_of,
    station_of,
)

SHOWN = 200


async def get_ignored(request: web.Request) -> web.Response:
    words = request.query.get("q", "").casefold().split()
    last = integer_of(request.query.get("last"), "last", 1) or SHOWN
    texts = ((it, _text(it)) for it in await _all(request))
    return answer([it for it, text in texts if all(word in text for word in words)][:last])


async def get_original(request: web.Request) -> web.Response:
    wanted = request.match_info["id"]
    place = next((it.place for it in await _all(request) if str(it.place) == wanted), None)
    if place is None or (data := await context_of(request).intake.ignored.original(place)) is None:
        raise HttpError(404, "gone", "the log does not hold this message")
    return web.Response(body=data, content_type="text/plain")


def _text(ignored: Ignored) -> str:
    legs = (f"{leg.flight or ''} {leg.reason}" for leg in ignored.skipped)
    return " ".join([ignored.reason, ignored.code, ignored.id or "", *legs]).casefold()


async def _all(request: web.Request) -> list[Ignored]:
    """An event may be about another team's people. A feed is the whole station's."""
    found = await context_of(request).intake.ignored.at(station := station_of(request))
    everything = caller_of(request).covers(station)
    return [it for it in found if everything or it.place.topic == Topic.FEED]


ROUTES = [
    Route(
        "GET",
        "/v1/ignored/{station}",
        get_ignored,
        Access.VIEW,
        "The events and feed messages that changed nothing, and why; the newest first",
        responses={200: list[Ignored]},
        query={"q": "Words that its reason, code or id holds.", "last": f"How many: {SHOWN}."},
    ),
    Route(
        "GET",
        "/v1/ignored/{station}/{id}",
        get_original,
        Access.VIEW,
        "One of them as it came. The id is its place, as topic:partition:offset",
        responses={200: Media("text/plain"), 404: Problem},
    ),
]
