"""Puts routes together, and serves them."""

from __future__ import annotations

import errno
import os
from collections.abc import AsyncIterator, Iterable
from contextlib import asynccontextmanager

from aiohttp import web

from airside.domain import limits
from airside.domain.errors import BadInput, Failed
from airside.web import guards
from airside.web.context import CONTEXT, WebContext
from airside.web.routes import (
    commands,
    inputs,
    player,
    service,
    session,
    status,
    stream,
    timetables,
)
from airside.web.routing import Access, Route
from airside.web.tokens import Tokens

SERVICE_ROUTES = service.ROUTES
DATA_ROUTES = [
    route
    for module in (inputs, status, commands, timetables, stream, session, player)
    for route in module.ROUTES
]

SHUTDOWN_SECONDS = 3.0


def create_app(context: WebContext, routes: Iterable[Route]) -> web.Application:
    access: dict[web.AbstractRoute, Access] = {}
    app = web.Application(
        middlewares=[guards.answer_errors, guards.admit(access)], client_max_size=limits.BODY_BYTES
    )
    app[CONTEXT] = context
    app.on_response_prepare.append(guards.add_headers)
    app.on_shutdown.append(_end_streams)
    for route in routes:
        streamed = route.handler in (stream.get_stream, timetables.get_changes)
        has_head = route.method == "GET" and not streamed
        for method in ("GET", "HEAD") if has_head else (route.method,):
            access[app.router.add_route(method, _any_name(route.path), route.handler)] = (
                route.access
            )
    return app


def require_safe(host: str, tokens: Tokens) -> None:
    if not tokens and not guards.is_loopback(host):
        raise BadInput(
            f"--host {host!r} is not loopback, and without tokens anyone who can reach it could "
            "change a timetable; give --tokens-file or AIRSIDE_TOKENS, as role:name:secret"
        )


@asynccontextmanager
async def listening(app: web.Application, host: str, port: int) -> AsyncIterator[str]:
    """Serve `app` meanwhile, and give its address. Port 0 takes a free one."""
    require_safe(host, app[CONTEXT].tokens)
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=SHUTDOWN_SECONDS)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port, backlog=1024).start()
        except OSError as error:
            number = error.errno or 0  # negative for a name that does not resolve
            cause = os.strerror(number) if number > 0 else error.strerror or error
            hint = "; choose another with --port" if error.errno == errno.EADDRINUSE else ""
            raise Failed(f"cannot listen on {host}, port {port}: {cause}{hint}") from None
        yield f"http://{f'[{host}]' if ':' in host else host}:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()


def _any_name(path: str) -> str:
    """By default aiohttp matches no name that holds a brace. An id may hold anything."""
    for part in ("station", "team", "date"):
        path = path.replace(f"{{{part}}}", f"{{{part}:[^/]+}}")
    return path.replace("{id}", "{id:(?s:.+)}")


async def _end_streams(app: web.Application) -> None:
    context = app[CONTEXT]
    context.closing = True
    for day in context.follower.days.values():
        day.news.tell()
