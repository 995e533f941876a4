"""Puts routes together, and serves them."""

from __future__ import annotations

import asyncio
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
    ignored,
    inputs,
    overview,
    player,
    service,
    session,
    status,
    stream,
    timetables,
    tokens,
)
from airside.web.routing import Route
from airside.web.tokens import Tokens

SERVICE_ROUTES = service.ROUTES
DATA_ROUTES = [
    route
    for module in (
        inputs,
        status,
        ignored,
        commands,
        timetables,
        overview,
        stream,
        session,
        tokens,
        player,
    )
    for route in module.ROUTES
]

SHUTDOWN_SECONDS = 3.0
TOKENS_SECONDS = 0.5


def create_app(context: WebContext, routes: Iterable[Route]) -> web.Application:
    declared: dict[web.AbstractRoute, Route] = {}
    app = web.Application(
        middlewares=[guards.answer_errors, guards.admit(declared)],
        client_max_size=limits.BODY_BYTES,
    )
    app[CONTEXT] = context
    app.on_response_prepare.append(guards.add_headers)
    app.on_shutdown.append(_end_streams)
    app.cleanup_ctx.append(_watching_tokens)
    for route in routes:
        has_head = route.method == "GET" and not route.streamed
        for method in ("GET", "HEAD") if has_head else (route.method,):
            declared[app.router.add_route(method, _any_name(route.path), route.handler)] = route
    return app


def require_safe(host: str, known: Tokens) -> None:
    if not known and not guards.is_loopback(host):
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
    for listener in app[CONTEXT].listeners:
        listener.end()


async def _watching_tokens(app: web.Application) -> AsyncIterator[None]:
    context = app[CONTEXT]
    if context.tokens and context.folder is not None:
        context.tokens.keep_issued_in(context.folder / "tokens.json")

    async def watch() -> None:
        while context.tokens:
            await asyncio.sleep(TOKENS_SECONDS)
            if context.tokens.refresh():
                context.end_revoked_streams()

    watching = asyncio.create_task(watch())
    yield
    watching.cancel()
