"""The parts of a process that its routes work with."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

from aiohttp import web

from airside.api.intake import Intake
from airside.api.player import Player
from airside.api.tokens import Tokens
from airside.client.follower import Follower
from airside.runtime.health import Health
from airside.runtime.metrics import Metrics


@dataclass
class Context:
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


CONTEXT = web.AppKey("context", Context)
