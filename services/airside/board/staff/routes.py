"""A person's page, once or as it changes, and the list in which they find their name."""

from __future__ import annotations

import asyncio
import contextlib
import random
from collections.abc import AsyncIterator, Awaitable, Callable
from functools import partial

import segno
from aiohttp import web

from airside.board.messages import Link, Person, PersonPage, QrCode, ShiftPage
from airside.board.replicas import Replicas
from airside.board.staff.choice import ChosenPosts, Post, Wanted, choose
from airside.board.staff.history import ShiftHistory
from airside.board.staff.watch import OpenPage, Watch
from airside.domain.errors import BadInput
from airside.domain.nouns import NEVER
from airside.messages.common import Time, decode, encode
from airside.messages.http import Heartbeat, Problem
from airside.web.listeners import Listener
from airside.web.people import person_of, rostered
from airside.web.routing import (
    DAY,
    EVENT_STREAM,
    Access,
    HttpError,
    Media,
    Route,
    answer,
    body_of,
    caller_of,
    context_of,
    days_of,
    follower_of,
    pushing,
    sent_event,
)
from airside.web.station_clock import station_clock

MOST_WAITING = 4096  # a storm changes everyone's shift at once
HEARTBEAT_SECONDS = 10.0

_HISTORIES = web.AppKey("shift histories", Replicas[ShiftHistory])
_WATCH = web.AppKey("watch", Watch)


def attach(app: web.Application) -> None:
    """These have a thread of their own, so that a phone never waits for a search."""

    async def watching(app: web.Application) -> AsyncIterator[None]:
        task = asyncio.create_task(app[_WATCH].run())
        yield
        task.cancel()

    app[_HISTORIES], app[_WATCH] = Replicas(ShiftHistory, MOST_WAITING), Watch(context_of(app))
    app.on_cleanup.append(app[_HISTORIES].close)
    app.cleanup_ctx.append(watching)


async def get_shift(request: web.Request) -> web.Response:
    if not (shift := request.query.get("id")):
        raise BadInput("name the shift in the query: ?id=ID")
    return answer(await request.app[_HISTORIES].use(request, lambda day: day.page(shift)))


async def get_person(request: web.Request) -> web.Response:
    return answer(await _page(request, choose(context_of(request), _wanted(request))))


async def get_person_stream(request: web.Request) -> web.StreamResponse:
    page, response = OpenPage(_wanted(request)), web.StreamResponse()
    request.app[_WATCH].pages.add(page)
    try:
        async with pushing(request, response, page.due.set) as (write, listener):
            with contextlib.suppress(HttpError):  # a day has just gone: the page connects again
                await _push(request, write, listener, page)
    finally:
        request.app[_WATCH].pages.remove(page)
    return response


async def _push(
    request: web.Request,
    write: Callable[[bytes], Awaitable[None]],
    listener: Listener,
    page: OpenPage,
) -> None:
    context, version = context_of(request), 0
    interval = HEARTBEAT_SECONDS if context.player is None else 1.0
    page.due.set()
    while not listener.ended:
        if page.due.is_set():
            page.due.clear()
            page.choice = choose(context, page.wanted)
            doc = await _page(request, page.choice)
            version = doc.shifts[0].version if doc.shifts else 0
            await write(sent_event("page", encode(doc)))
        now = _now(request, page.choice) if page.choice else None
        beat = Heartbeat(version=version, now=now, current=context.follower.current)
        await write(sent_event("heartbeat", encode(beat)))
        with contextlib.suppress(TimeoutError):
            # Uneven, so that phones which connected together do not stay in step.
            async with asyncio.timeout(interval * random.uniform(0.8, 1)):
                await page.due.wait()


async def _page(request: web.Request, choice: ChosenPosts) -> PersonPage:
    use, days = request.app[_HISTORIES].use, follower_of(request).days
    ahead = [post for post in choice.others if post.shift.start > choice.shown[0].shift.start]
    later = [
        _person(post, choice.person or "", days[post.key].timetable.timezone) for post in ahead
    ]
    shifts = [
        await use(request, partial(ShiftHistory.page, shift_id=shift.id), key)
        for key, shift in choice.shown
    ]
    return PersonPage(person=choice.person, now=_now(request, choice), shifts=shifts, later=later)


def _now(request: web.Request, choice: ChosenPosts) -> Time | None:
    context = context_of(request)
    day = context.follower.days.get(choice.shown[0].key) if choice.shown else None
    if day is None or (now := station_clock(context, day.timetable.key.station)) == NEVER:
        return None
    return Time.at(now, day.timetable.timezone)


def _wanted(request: web.Request) -> Wanted:
    follower_of(request)
    caller, query = caller_of(request), request.query
    if caller.personal:
        if query.get("person", caller.name) != caller.name:
            raise HttpError(403, "personal", f"this is signed in as {caller.name}")
        return Wanted(caller, (), caller.name)
    if not query.get("person") and not query.get("shift"):
        raise BadInput("name the person in the query: ?person=EMPLOYEE")
    return Wanted(caller, _within(request), query.get("person") or None, query.get("shift"))


def _within(request: web.Request) -> tuple[str, ...]:
    return tuple(filter(None, request.query.get("day", "").split("/")))


async def get_people(request: web.Request) -> web.Response:
    """Each with their shift that ends next, or else their last."""
    wanted, context = Wanted(caller_of(request), _within(request)), context_of(request)
    found: dict[tuple[str, str], tuple[tuple[bool, int], Person]] = {}
    for key, day in days_of(request).items():
        now = station_clock(context, key.station)
        for shift in rostered(day.timetable) if wanted.admits(key) else ():
            person = person_of(context.follower.days, key, shift)
            rank, known = (shift.end <= now, abs(shift.end - now)), found.get((key.station, person))
            if not shift.borrowed_from and (known is None or rank < known[0]):
                listed = _person(Post(key, shift), person, day.timetable.timezone)
                found[key.station, person] = rank, listed
    return answer([person for _, person in found.values()])


def _person(post: Post, person: str, zone: str) -> Person:
    key, shift = post
    return Person(
        **key._asdict(),
        person=person,
        name=shift.name or shift.employee or shift.id,
        shift=shift.id,
        timezone=zone,
        start=Time.at(shift.start, zone),
        end=Time.at(shift.end, zone),
    )


async def post_qr(request: web.Request) -> web.Response:
    """The link comes in the body, since it may hold a token and a query may be logged."""
    link = decode(await body_of(request, 2000), Link, "the body").link
    code = await asyncio.to_thread(segno.make_qr, link, error="m")
    return answer(QrCode(rows=["".join(map(str, row)) for row in code.matrix]))


_DAYS = {"day": "STATION, STATION/TEAM or a whole key: only the days that begin so."}
_WHO = {
    "person": "The employee's number or, where the roster has none, their name.",
    "shift": "In place of `person`: whoever works the shift with this id.",
    **_DAYS,
}

ROUTES = [
    Route(
        "GET",
        f"{DAY}/shift",
        get_shift,
        Access.VIEW,
        "One shift, and how it stood when its person last acknowledged it",
        responses={200: ShiftPage, 404: Problem, 429: Problem},
        query={"id": "The shift's id. Required."},
    ),
    Route(
        "GET",
        "/v1/person",
        get_person,
        Access.VIEW,
        "A person's current or next working day, in whichever team and date it lies",
        responses={200: PersonPage, 429: Problem},
        query=_WHO,
        personal=True,
    ),
    Route(
        "GET",
        "/v1/person/stream",
        get_person_stream,
        Access.VIEW,
        "The same each time that it changes: the events `page` and `heartbeat`",
        responses={200: Media(EVENT_STREAM, (PersonPage, Heartbeat))},
        query=_WHO,
        personal=True,
        streamed=True,
    ),
    Route(
        "GET",
        "/v1/people",
        get_people,
        Access.VIEW,
        "Everyone who has a shift in a live day",
        responses={200: list[Person]},
        query=_DAYS,
    ),
    Route(
        "POST",
        "/v1/qr",
        post_qr,
        Access.VIEW,
        "The QR code of a link",
        request=Link,
        responses={200: QrCode},
    ),
]
