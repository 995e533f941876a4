"""Issuing and revoking tokens while the server runs."""

from __future__ import annotations

from aiohttp import web

from airside.messages.common import decode
from airside.messages.http import Grant, Problem, TokenInfo
from airside.web.callers import Caller
from airside.web.routing import Access, HttpError, Route, answer, body_of, caller_of, context_of
from airside.web.tokens import Tokens, caller_for, digest_of

_ID_LENGTH = 16


async def get_tokens(request: web.Request) -> web.Response:
    tokens = _tokens(request)
    return answer([_info(tokens, digest, holder) for digest, holder in _within(request).items()])


async def post_token(request: web.Request) -> web.Response:
    tokens, caller = _tokens(request), caller_of(request)
    grant = decode(await body_of(request, 2**16), Grant, "the body")
    holder = caller_for(grant.role, grant.name.strip(), grant.scope)
    if not caller.includes(holder):
        raise HttpError(403, "scope", f"your own token holds only for {', '.join(caller.scope)}")
    secret = tokens.issue(holder, caller.name or "")
    info = _info(tokens, digest_of(secret), holder)
    info.secret = secret
    return answer(info, 201)


async def delete_token(request: web.Request) -> web.Response:
    named = [key for key in _within(request) if key[:_ID_LENGTH] == request.match_info["id"]]
    if not named:
        raise HttpError(404, "unknown_token", "no token has this id; see GET /v1/tokens")
    _tokens(request).revoke(named[0])
    context_of(request).end_revoked_streams()
    return web.Response(status=204)


def _tokens(request: web.Request) -> Tokens:
    if not (tokens := context_of(request).tokens):
        raise HttpError(404, "no_tokens", "this server asks for no tokens; see --tokens-file")
    return tokens


def _within(request: web.Request) -> dict[str, Caller]:
    caller, holders = caller_of(request), _tokens(request).holders()
    return {digest: holder for digest, holder in holders.items() if caller.includes(holder)}


def _info(tokens: Tokens, digest: str, holder: Caller) -> TokenInfo:
    return TokenInfo(
        id=digest[:_ID_LENGTH],
        role="staff" if holder.personal else holder.role,
        name=holder.name or "",
        scope=list(holder.scope),
        by=tokens.issuer(digest),
    )


ROUTES = [
    Route(
        "GET",
        "/v1/tokens",
        get_tokens,
        Access.DISPATCH,
        "The tokens that reach no further than the caller's own, without their secrets",
        responses={200: list[TokenInfo]},
    ),
    Route(
        "POST",
        "/v1/tokens",
        post_token,
        Access.DISPATCH,
        "Issue a token. Only this answer has its secret",
        request=Grant,
        responses={201: TokenInfo},
    ),
    Route(
        "DELETE",
        "/v1/tokens/{id}",
        delete_token,
        Access.DISPATCH,
        "Revoke a token, and end its streams",
        responses={204: None, 404: Problem},
    ),
]
