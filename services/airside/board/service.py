"""Adds the board to a server: `ROUTES` for its own part of `/v1`, and `attach` for the rest."""

from __future__ import annotations

from aiohttp import web

from airside.board import advice, pages, shift_page
from airside.domain.policy import Policy
from airside.messages.advice import ALLOWANCE_PERCENT

ROUTES = [*advice.ROUTES, *shift_page.ROUTES]


def attach(
    app: web.Application, policy: Policy, allowance_percent: int = ALLOWANCE_PERCENT
) -> None:
    """`policy` must be the insertion service's, or previews will differ from what it does."""
    advice.attach(app, policy, allowance_percent)
    shift_page.attach(app)
    pages.attach(app)
