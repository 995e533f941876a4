"""Who is asking, and how a browser signs in."""

from __future__ import annotations

from aiohttp import web

from airside.messages.common import decode
from airside.messages.http import Identity, SignIn
from airside.web.guards import cookie_name
from airside.web.routing import Access, HttpError, Route, answer, body_of, caller_of, context_of
from airside.web.tokens import ANYONE, Caller

COOKIE_SECONDS = 30 * 24 * 3600


async def get_me(request: web.Request) -> web.Response:
    return _identity(request, caller_of(request))


async def post_session(request: web.Request) -> web.Response:
    token = decode(await body_of(request, 4096), SignIn, "the body").token.strip()
    tokens = context_of(request).tokens
    if not tokens:
        return _identity(request, ANYONE)
    if (caller := tokens.caller(token)) is None:
        raise HttpError(401, "unknown_token", "this token is not known")
    response = _identity(request, caller)
    response.set_cookie(
        cookie_name(request),
        token,
        max_age=COOKIE_SECONDS,
        httponly=True,
        samesite="Strict",
        # The browser's own word, since a proxy may have taken the TLS off.
        secure=request.headers.get("Origin", "").startswith("https:"),
    )
    return response


async def delete_session(request: web.Request) -> web.Response:
    response = web.Response(status=204)
    response.del_cookie(cookie_name(request))
    return response


def _identity(request: web.Request, caller: Caller) -> web.Response:
    player = context_of(request).player is not None
    return answer(Identity(name=caller.name, role=caller.role, player=player))


ROUTES = [
    Route(
        "GET",
        "/v1/me",
        get_me,
        Access.ANY_ROLE,
        "The caller's name and role",
        responses={200: Identity},
    ),
    Route(
        "POST",
        "/v1/session",
        post_session,
        Access.PUBLIC,
        "Trade a token for a cookie",
        request=SignIn,
        responses={200: Identity},
    ),
    Route(
        "DELETE",
        "/v1/session",
        delete_session,
        Access.PUBLIC,
        "Forget the cookie",
        responses={204: None},
    ),
]
