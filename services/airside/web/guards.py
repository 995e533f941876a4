"""What every request passes on its way in and out: origin, token, errors and headers."""

from __future__ import annotations

import ipaddress
from collections.abc import Mapping
from urllib.parse import urlsplit

from aiohttp import hdrs, web
from aiohttp.typedefs import Middleware

from airside.domain.errors import BadInput, TooLarge
from airside.log.interface import LogError
from airside.messages.http import Problem
from airside.monitoring.logging import get_logger, redact
from airside.web.callers import ANYONE, Caller
from airside.web.folder import NotKept
from airside.web.intake import Busy
from airside.web.listeners import Credential
from airside.web.routing import (
    BODY_SIZE,
    CALLER,
    CREDENTIAL,
    Access,
    Handler,
    HttpError,
    Route,
    answer,
    context_of,
)
from airside.web.tokens import digest_of

CATCH_UP_SECONDS = 5.0

_SAFE_METHODS = ("GET", "HEAD", "OPTIONS")
_HEADERS = {
    "Cache-Control": "no-cache",
    "Content-Security-Policy": (
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "frame-ancestors 'none'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}

log = get_logger(__name__)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower().rstrip(".") == "localhost"


def cookie_name(request: web.Request) -> str:
    """A browser shares cookies between ports, so two servers on one machine need two names."""
    port = request.host.rpartition(":")[2]
    return f"airside-{port}" if port.isascii() and port.isdigit() else "airside"


def credential_of(request: web.Request) -> Credential | None:
    scheme, _, secret = request.headers.get(hdrs.AUTHORIZATION, "").partition(" ")
    if scheme.lower() == "bearer":
        return Credential(digest_of(secret)) if secret else None
    secret, _, browser = request.cookies.get(cookie_name(request), "").partition(":")
    return Credential(digest_of(secret), browser) if secret else None


async def add_headers(_request: web.Request, response: web.StreamResponse) -> None:
    response.headers[hdrs.SERVER] = "airside"
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)


@web.middleware
async def answer_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Turn every error into a `Problem`, and count the request."""
    response: web.StreamResponse
    try:
        response = await handler(request)
    except (web.HTTPRedirection, web.HTTPSuccessful):
        raise
    except Exception as error:
        response = _as_response(request, error)
    finally:
        context_of(request).body_bytes -= request.get(BODY_SIZE, 0)
    resource = request.match_info.route.resource
    pattern = resource.canonical if resource else None
    context_of(request).metrics.request(request.method, pattern, response.status)
    return response


def admit(declared: Mapping[web.AbstractRoute, Route]) -> Middleware:
    """A route that was not declared is public if it lies outside `/v1`, as pages and assets do."""

    @web.middleware
    async def middleware(request: web.Request, handler: Handler) -> web.StreamResponse:
        _refuse_other_sites(request)
        unlisted = Access.VIEW if request.path.startswith("/v1/") else Access.PUBLIC
        route = declared.get(request.match_info.route)
        access = route.access if route else unlisted
        if access is not Access.PUBLIC and request.match_info.http_exception is None:
            caller = request[CALLER] = _identify(request)
            if caller.role not in access.value:
                needed = " or ".join(access.value)
                raise HttpError(403, "role", f"this needs the role {needed}, not {caller.role}")
            if caller.personal and not (route and route.personal):
                raise HttpError(403, "personal", "a personal token opens only its own shifts")
            if "viewer" in access.value and request.path.startswith("/v1/"):  # it reads
                await context_of(request).follower.catch_up(CATCH_UP_SECONDS)
        return await handler(request)

    return middleware


def _refuse_other_sites(request: web.Request) -> None:
    """Programs send neither `Origin` nor `Sec-Fetch-Site`, and a page cannot forge them."""
    host = request.headers.get(hdrs.HOST)
    if host and not context_of(request).tokens and not is_loopback(_host_name(host)):
        # A page whose name has been pointed at 127.0.0.1 is of the same origin as itself.
        raise HttpError(403, "host", "without tokens, this server answers only as localhost")
    if request.method in _SAFE_METHODS:
        return
    site, origin = request.headers.get("Sec-Fetch-Site"), request.headers.get(hdrs.ORIGIN)
    if site is not None:  # unlike `Host`, it is not rewritten by a proxy
        allowed = site in ("same-origin", "none")
    else:
        allowed = origin is None or origin.partition("://")[2].lower() == (host or "?").lower()
    if not allowed:
        raise HttpError(403, "cross_site", "a page on another site may not post to this server")


def _host_name(header: str) -> str:
    try:
        return urlsplit(f"//{header}").hostname or ""
    except ValueError:
        return ""


def _identify(request: web.Request) -> Caller:
    tokens = context_of(request).tokens
    if not tokens:
        return ANYONE
    if (credential := credential_of(request)) is None:
        raise HttpError(401, "no_token", "send a token in the header `Authorization: Bearer`")
    if (caller := tokens.holder(credential.digest)) is None:
        raise HttpError(401, "unknown_token", "this token is not known")
    request[CREDENTIAL] = credential
    return caller


def _as_response(request: web.Request, error: Exception) -> web.Response:
    status, problem = _as_problem(request, error)
    response = answer(problem, status)
    if status == 401:
        response.headers[hdrs.WWW_AUTHENTICATE] = 'Bearer realm="airside"'
    elif status in (429, 503):
        response.headers[hdrs.RETRY_AFTER] = "1"
    elif isinstance(error, web.HTTPMethodNotAllowed):
        response.headers[hdrs.ALLOW] = error.headers[hdrs.ALLOW]
    return response


def _as_problem(request: web.Request, error: Exception) -> tuple[int, Problem]:
    if isinstance(error, HttpError):
        return error.status, error.problem
    if isinstance(error, TooLarge):
        return 413, Problem(error=_printable(str(error)), code="too_large")
    if isinstance(error, BadInput):
        return 400, Problem(error=_printable(str(error)), code="bad_input")
    if isinstance(error, Busy):
        return 429, Problem(error=f"{error}; nothing was stored", code="busy")
    if isinstance(error, NotKept):
        return 507, Problem(error=_printable(str(error)), code="not_kept")
    if isinstance(error, LogError):
        log.error("the log failed", path=request.path, error=str(error))
        return 503, Problem(error=f"{redact(str(error))}; try again", code="log_unavailable")
    if isinstance(error, web.HTTPException):
        text = _printable(f"{request.method} {request.path[:200]}: {error.reason.lower()}")
        return error.status, Problem(error=text, code=error.reason.lower().replace(" ", "_"))
    log.exception("a request failed", method=request.method, path=request.path)
    return 500, Problem(error="the server failed; its log says why", code="internal")


def _printable(text: str) -> str:
    """A path may hold bytes that are not UTF-8, which JSON cannot carry."""
    return text.encode(errors="backslashreplace").decode()
