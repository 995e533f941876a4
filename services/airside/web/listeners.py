"""Open streams, and why one must end."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from airside.web.callers import Caller


class Credential(NamedTuple):
    """How a request proved who it is."""

    digest: str  # of the token
    browser: str | None = None  # tells apart the browsers that signed in with one token


@dataclass(eq=False)
class Listener:
    caller: Caller
    credential: Credential | None
    wake: Callable[[], None]
    ended: bool = False

    def end(self) -> None:
        self.ended = True
        self.wake()
