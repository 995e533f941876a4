"""The routes that every service has."""

from __future__ import annotations

from aiohttp import web

from airside.monitoring.metrics import CONTENT_TYPE
from airside.web.routing import Access, Media, Route, answer, caller_of, context_of, out_of_scope


async def get_health(_request: web.Request) -> web.Response:
    return answer({"process": "alive"})


async def get_readiness(request: web.Request) -> web.Response:
    health = context_of(request).health
    return answer(health.report(), 200 if health.is_ready else 503)


async def get_metrics(request: web.Request) -> web.Response:
    if (caller := caller_of(request)).scope:
        raise out_of_scope(caller, "the metrics of every station")
    body = context_of(request).metrics.render()
    return web.Response(body=body, headers={"Content-Type": CONTENT_TYPE})


ROUTES = [
    Route(
        "GET",
        "/healthz",
        get_health,
        Access.PUBLIC,
        "Whether the process answers",
        responses={200: dict[str, str]},
    ),
    Route(
        "GET",
        "/readyz",
        get_readiness,
        Access.PUBLIC,
        "Whether each part has compiled, recovered and caught up",
        responses={200: dict[str, str], 503: dict[str, str]},
    ),
    Route(
        "GET",
        "/metrics",
        get_metrics,
        Access.ANY_ROLE,
        "Metrics for Prometheus",
        responses={200: Media("text/plain")},
    ),
]
