"""Adds the board to a server: `ROUTES` for its own part of `/v1`, and `attach` for the rest."""

from __future__ import annotations

from aiohttp import web

from airside.board import advice, pages, records, story
from airside.board.planning import kept
from airside.board.planning import routes as planning
from airside.board.staff import routes as staff
from airside.domain.policy import Policy
from airside.messages.advice import ALLOWANCE_PERCENT
from airside.solver.planning.settings import PlanSettings

ROUTES = [
    route for part in (advice, staff, story, records, planning, kept) for route in part.ROUTES
]


def attach(
    app: web.Application,
    policy: Policy,
    allowance_percent: int = ALLOWANCE_PERCENT,
    plan_settings: PlanSettings | None = None,
) -> None:
    """`policy` must be the insertion service's, or previews will differ from what it does."""
    advice.attach(app, policy, allowance_percent)
    staff.attach(app)
    story.attach(app, policy)
    records.attach(app)
    planning.attach(app, plan_settings)
    pages.attach(app)
