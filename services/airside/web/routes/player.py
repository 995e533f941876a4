"""The controls of `airside demo --board`."""

from __future__ import annotations

from aiohttp import web

from airside.messages.common import decode
from airside.messages.http import PlayerControl, PlayerState
from airside.web.player import Player
from airside.web.routing import Access, HttpError, Route, answer, body_of, context_of, require_scope


async def get_player(request: web.Request) -> web.Response:
    return answer(_player(request).state())


async def post_player(request: web.Request) -> web.Response:
    player = _player(request)
    player.control(decode(await body_of(request, 4096), PlayerControl, "the body"))
    return answer(player.state())


def _player(request: web.Request) -> Player:
    if (player := context_of(request).player) is None:
        raise HttpError(404, "no_player", "only `airside demo --board` plays a recorded day")
    require_scope(request, player.key.station, player.key.team)
    return player


ROUTES = [
    Route(
        "GET",
        "/v1/player",
        get_player,
        Access.VIEW,
        "How far the demo day has been played",
        responses={200: PlayerState},
    ),
    Route(
        "POST",
        "/v1/player",
        post_player,
        Access.DISPATCH,
        "Pause the demo day, or set its speed",
        request=PlayerControl,
        responses={200: PlayerState},
    ),
]
