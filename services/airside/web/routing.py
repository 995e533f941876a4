"""How a route is declared, and what its handler may use. OpenAPI is made from the declarations."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from enum import Enum
from typing import Any, NamedTuple

from aiohttp import web
from aiohttp.http import HttpProcessingError

from airside.client.day import FollowedDay
from airside.client.follower import Follower
from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.domain.nouns import Key
from airside.messages.common import encode
from airside.messages.http import Problem
from airside.web.callers import Caller
from airside.web.context import CONTEXT, WebContext
from airside.web.intake import Busy
from airside.web.listeners import Credential, Listener

DAY = "/v1/timetables/{station}/{team}/{date}"
BODY_SECONDS = 60
WRITE_SECONDS = 30.0
STREAMS = 2_000
BODIES_BYTES = 256 * 2**20
"""All the bodies that are being read or handled at one time."""

JSON = "application/json"
JSON_LINES = "application/x-ndjson"
EVENT_STREAM = "text/event-stream"

CALLER = web.RequestKey("caller", Caller)
CREDENTIAL = web.RequestKey("credential", Credential)
BODY_SIZE = web.RequestKey("body_size", int)

Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


class Access(Enum):
    """The roles that may use a route. `PUBLIC` needs no token."""

    PUBLIC = ()
    ANY_ROLE = ("feed", "viewer", "dispatcher")
    VIEW = ("viewer", "dispatcher")
    FEED = ("feed", "dispatcher")
    DISPATCH = ("dispatcher",)


class Media(NamedTuple):
    """A body that is not one JSON value. `item` is the message on each of its lines, if any."""

    type: str
    item: Any = None


@dataclass(frozen=True)
class Route:
    """`request` and each of `responses` is a message type, a `Media`, a tuple of those, or None."""

    method: str
    path: str
    handler: Handler
    access: Access
    summary: str
    request: Any = None
    responses: Mapping[int, Any] = field(default_factory=dict)
    query: Mapping[str, str] = field(default_factory=dict)  # name → meaning
    personal: bool = False  # a personal token may use it too
    streamed: bool = False  # the answer is written bit by bit, so there is no HEAD


class HttpError(Exception):
    """Ends a request with a `Problem`."""

    def __init__(self, status: int, code: str, text: str) -> None:
        super().__init__(text)
        self.status = status
        self.problem = Problem(error=text, code=code)


def answer(message: object, status: int = 200) -> web.Response:
    return web.Response(body=encode(message) + b"\n", status=status, content_type=JSON)


@asynccontextmanager
async def streaming(
    request: web.Request, response: web.StreamResponse
) -> AsyncIterator[Callable[[bytes], Awaitable[None]]]:
    """Give a function that writes a part of the answer. A reader that leaves or stalls ends it."""

    async def write(data: bytes) -> None:
        async with asyncio.timeout(WRITE_SECONDS):
            await response.write(data)

    with suppress(ConnectionError):  # the first write meets it again
        await response.prepare(request)
    try:
        yield write
    except (ConnectionError, TimeoutError):
        if request.transport is not None:
            request.transport.abort()


@asynccontextmanager
async def pushing(
    request: web.Request, response: web.StreamResponse, wake: Callable[[], None]
) -> AsyncIterator[tuple[Callable[[bytes], Awaitable[None]], Listener]]:
    """Stream server-sent events. `wake` is called when the listener has been ended."""
    listeners = context_of(request).listeners
    if len(listeners) >= STREAMS:
        raise HttpError(503, "too_many_streams", f"the limit of {STREAMS:,} streams is reached")
    response.headers.update({"Content-Type": EVENT_STREAM, "X-Accel-Buffering": "no"})
    listeners.add(listener := Listener(caller_of(request), request.get(CREDENTIAL), wake))
    context_of(request).end_revoked_streams([listener])  # since the request was admitted
    try:
        async with streaming(request, response) as write:
            yield write, listener
    finally:
        listeners.remove(listener)


def sent_event(name: str, data: bytes, version: int | None = None) -> bytes:
    head = f"event: {name}\n" if version is None else f"event: {name}\nid: {version}\n"
    return head.encode() + b"data: " + data + b"\n\n"


def context_of(source: web.Request | web.Application) -> WebContext:
    return (source if isinstance(source, web.Application) else source.app)[CONTEXT]


def caller_of(request: web.Request) -> Caller:
    return request[CALLER]


def follower_of(request: web.Request) -> Follower:
    """Refuses until the change stream has been read to its end, so that no answer goes back."""
    follower = context_of(request).follower
    if not follower.caught_up:
        raise HttpError(503, "catching_up", "the server is still reading the change stream")
    return follower


def require_scope(request: web.Request, station: str, team: str | None = None) -> None:
    """Without `team`, the caller's token must hold for the whole station."""
    if not (caller := caller_of(request)).covers(station, team):
        raise out_of_scope(caller, f"{station}/{team}" if team else f"all of {station}")


def out_of_scope(caller: Caller, wanted: str) -> HttpError:
    text = f"this token holds for {', '.join(caller.scope)}, and not for {wanted[:200]}"
    return HttpError(403, "scope", text)


def station_of(request: web.Request) -> str:
    """The station that the path names, where the caller has at least one team."""
    if not caller_of(request).works_at(station := request.match_info["station"]):
        raise out_of_scope(caller_of(request), station)
    return station


def days_of(request: web.Request) -> dict[Key, FollowedDay]:
    """The live days that the caller may see, in order."""
    caller, days = caller_of(request), follower_of(request).days
    return {key: days[key] for key in sorted(days) if caller.covers(key.station, key.team)}


def day_of(request: web.Request, key: Key | None = None) -> FollowedDay:
    """The day `key`, or else the one that the path names."""
    key = key or Key(*(request.match_info[part] for part in Key._fields))
    require_scope(request, key.station, key.team)
    if (day := follower_of(request).days.get(key)) is None:
        raise HttpError(404, "unknown_day", f"{key} has no timetable; see GET /v1/timetables")
    return day


def integer_of(text: str | None, name: str, least: int) -> int | None:
    """A whole number from the query or a header."""
    if text is None:
        return None
    digits = text.strip().removeprefix("-")
    if not (digits.isascii() and digits.isdigit() and len(digits) < 18) or int(text) < least:
        raise BadInput(f"`{name}` must be a whole number, {least} or more, not {text[:40]!r}")
    return int(text)


async def body_of(request: web.Request, limit: int = limits.BODY_BYTES) -> bytes:
    """The body, whatever its content type claims. One that is too long is not read to its end."""
    too_large = TooLarge(f"the body has more than the limit of {limit:,} bytes")
    if (request.content_length or 0) > limit:
        raise too_large
    if request.content_type.startswith("multipart/"):
        raise HttpError(415, "multipart", "send the file as the body: curl --data-binary @FILE")
    context, body = context_of(request), bytearray()
    try:
        async with asyncio.timeout(BODY_SECONDS):
            async for chunk in request.content.iter_any():
                body += chunk
                context.body_bytes += len(chunk)
                request[BODY_SIZE] = len(body)
                if len(body) > limit:
                    raise too_large
                if context.body_bytes > BODIES_BYTES:
                    raise Busy("too many large bodies are being sent at once")
    except TimeoutError:
        raise HttpError(408, "slow_body", f"the body took more than {BODY_SECONDS} s") from None
    except (web.RequestPayloadError, HttpProcessingError, ConnectionError):
        raise BadInput("the body was cut short, or is not encoded as its headers say") from None
    return bytes(body)
