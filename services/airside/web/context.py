"""The parts of a process that its routes work with."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from aiohttp import web

from airside.client.follower import Follower
from airside.monitoring.health import Health
from airside.monitoring.metrics import Metrics
from airside.web.intake import Intake
from airside.web.listeners import Listener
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
    folder: Path | None = None  # for issued tokens and kept files
    archive: Path | None = None  # the records of live and retired days
    listeners: set[Listener] = field(default_factory=set)
    body_bytes: int = 0  # of the requests under way

    def clock(self) -> int | None:
        """The minute by the player or the live clock. None where events alone tell the time."""
        if self.player is not None:
            return self.player.now
        return int(time.time() // 60) if self.live_clock else None

    def end_revoked_streams(self, among: Iterable[Listener] = ()) -> None:
        """Also those of a token whose role or scope has changed."""
        for listener in among or self.listeners:
            credential = listener.credential
            if credential and self.tokens.holder(credential.digest) != listener.caller:
                listener.end()


CONTEXT = web.AppKey("context", WebContext)
