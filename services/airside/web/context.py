"""The parts of a process that its routes work with."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

from aiohttp import web

from airside.client.follower import Follower
from airside.monitoring.health import Health
from airside.monitoring.metrics import Metrics
from airside.web.intake import Intake
from airside.web.player import Player
from airside.web.tokens import Tokens


@dataclass
class WebContext:
    follower: Follower
    intake: Intake
    health: Health
    metrics: Metrics
    tokens: Tokens = field(default_factory=Tokens)
    live_clock: bool = False
    player: Player | None = None
    closing: bool = False
    open_streams: int = 0
    body_bytes: int = 0  # of the requests under way

    def clock(self) -> int | None:
        """The minute by the player or the live clock. None where events alone tell the time."""
        if self.player is not None:
            return self.player.now
        return int(time.time() // 60) if self.live_clock else None


CONTEXT = web.AppKey("context", WebContext)
