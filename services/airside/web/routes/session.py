"""Who is asking, and how a browser signs in."""

from __future__ import annotations

import secrets

from aiohttp import web

from airside.messages.common import decode
from airside.messages.http import Identity, SignIn
from airside.web.callers import ANYONE, Caller
from airside.web.guards import cookie_name, credential_of
from airside.web.routing import Access, HttpError, Route, answer, body_of, caller_of, context_of

COOKIE_SECONDS = 30 * 24 * 3600
PERSONAL_COOKIE_SECONDS = 365 * 24 * 3600  # the link that signed the phone in is long gone


async def get_me(request: web.Request) -> web.Response:
    return _identity(request, caller_of(request))


async def post_session(request: web.Request) -> web.Response:
    token = decode(await body_of(request, 4096), SignIn, "the body").token.strip()
    tokens = context_of(request).tokens
    if not tokens:
        return _identity(request, ANYONE)
    if (caller := tokens.caller(token)) is None:
        raise HttpError(401, "unknown_token", "this token is not known")
    _end_streams(request)  # of whoever had signed in before
    response = _identity(request, caller)
    response.set_cookie(
        cookie_name(request),
        f"{token}:{secrets.token_hex(8)}",
        max_age=PERSONAL_COOKIE_SECONDS if caller.personal else COOKIE_SECONDS,
        httponly=True,
        samesite="Strict",
        # The browser's own word, since a proxy may have taken the TLS off.
        secure=request.headers.get("Origin", "").startswith("https:"),
    )
    return response


async def delete_session(request: web.Request) -> web.Response:
    _end_streams(request)
    response = web.Response(status=204)
    response.del_cookie(cookie_name(request))
    return response


def _end_streams(request: web.Request) -> None:
    """Those of this browser. Another that shares its token stays signed in."""
    credential = credential_of(request)
    for listener in context_of(request).listeners:
        if credential is not None and listener.credential == credential:
            listener.end()


def _identity(request: web.Request, caller: Caller) -> web.Response:
    player = context_of(request).player is not None
    identity = Identity(name=caller.name, role=caller.role, player=player, scope=[*caller.scope])
    identity.person = caller.name if caller.personal else None
    return answer(identity)


ROUTES = [
    Route(
        "GET",
        "/v1/me",
        get_me,
        Access.ANY_ROLE,
        "The caller's name and role",
        responses={200: Identity},
        personal=True,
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
        "Forget the cookie, and end this browser's streams",
        responses={204: None},
    ),
]
