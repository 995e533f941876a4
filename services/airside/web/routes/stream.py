"""Change sets pushed as server-sent events.

Each stream reads from the day's history at its own pace, so a slow reader costs no memory.
"""

from __future__ import annotations

import time
from collections.abc import Awaitable, Callable

from aiohttp import web

from airside.client.day import FollowedDay
from airside.domain.nouns import NEVER
from airside.messages.changes import ChangeSet
from airside.messages.common import Time, encode
from airside.messages.http import Heartbeat, TimetableVersion
from airside.web.context import WebContext
from airside.web.listeners import Listener
from airside.web.routing import (
    DAY,
    EVENT_STREAM,
    Access,
    Media,
    Route,
    context_of,
    day_of,
    integer_of,
    pushing,
    sent_event,
)

HEARTBEAT_SECONDS = 5.0
PLAYER_HEARTBEAT_SECONDS = 1.0


async def get_stream(request: web.Request) -> web.StreamResponse:
    context, day = context_of(request), day_of(request)
    after = integer_of(request.headers.get("Last-Event-ID") or None, "Last-Event-ID", -1)
    if after is None:
        after = integer_of(request.query.get("after"), "after", -1)
    response = web.StreamResponse()
    async with pushing(request, response, day.news.tell) as (write, listener):
        await _push(write, listener, context, day, day.version if after is None else after)
    return response


async def _push(
    write: Callable[[bytes], Awaitable[None]],
    listener: Listener,
    context: WebContext,
    day: FollowedDay,
    sent: int,
) -> None:
    await write(b"retry: 1000\n\n")
    interval = HEARTBEAT_SECONDS if context.player is None else PLAYER_HEARTBEAT_SECONDS
    due = 0.0
    if sent > day.version:  # the reader may come from another server, which was a moment ahead
        await day.wait_past(sent - 1, 1.0)
    while not listener.ended:
        found = day.packed_after(sent)
        if found is None or sent > day.version or (day.retired and not found):
            now_at = TimetableVersion(**day.timetable.key._asdict(), version=day.version)
            await write(sent_event("reload", encode(now_at)))
            return
        for packed in found:
            await write(
                sent_event("base" if packed.is_base else "change", packed.data, packed.version)
            )
            sent = packed.version
        if time.monotonic() >= due:
            await write(sent_event("heartbeat", encode(_heartbeat(context, day))))
            due = time.monotonic() + interval
        if not listener.ended:
            await day.wait_past(sent, due - time.monotonic())


def _heartbeat(context: WebContext, day: FollowedDay) -> Heartbeat:
    now = max(day.timetable.now, context.clock() or NEVER)
    return Heartbeat(
        version=day.version,
        now=None if now == NEVER else Time.at(now, day.timetable.timezone),
        current=context.follower.current,
    )


ROUTES = [
    Route(
        "GET",
        DAY + "/stream",
        get_stream,
        Access.VIEW,
        "The change sets as they come: the events `change`, `base`, `heartbeat` and `reload`",
        responses={200: Media(EVENT_STREAM, (ChangeSet, Heartbeat, TimetableVersion))},
        query={"after": "A version: by default the current one. `Last-Event-ID` wins over it."},
        streamed=True,
    )
]
