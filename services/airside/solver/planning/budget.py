"""What a search may spend: a share of one deadline, a number of iterations, or until told."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from airside.messages.plan import Ending


@dataclass(slots=True)
class Budget:
    deadline: float  # on the monotonic clock
    iterations: int | None = None
    stop: Callable[[], bool] = lambda: False
    tick: Callable[[], None] = lambda: None
    began: float = field(default_factory=time.monotonic)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0)

    def part(
        self, share: float = 1, seconds: float | None = None, iterations: int | None = None
    ) -> Budget:
        """A share of what is left, or `seconds` if given.

        Under an iteration limit a share of the time would keep runs from repeating, so it is
        not applied.
        """
        iterations = iterations or self.iterations
        now = time.monotonic()
        if seconds is None:
            seconds = self.seconds_left * (1 if iterations else share)
        return Budget(min(self.deadline, now + seconds), iterations, self.stop, self.tick, now)

    def after(self, done: int) -> Budget:
        """What is left once `done` iterations are made."""
        left = None if self.iterations is None else max(self.iterations - done, 0)
        return Budget(self.deadline, left, self.stop, self.tick)

    def ending(self, done: int = 0) -> Ending | None:
        """Why a search that has made `done` iterations must end now, if it must."""
        self.tick()
        if self.stop():
            return "stopped"
        if self.iterations is not None and done >= self.iterations:
            return "iterations"
        return "time" if time.monotonic() >= self.deadline else None

    def iterations_left(self, done: int) -> int:
        return (2**62 if self.iterations is None else self.iterations) - done

    def spent(self, done: int) -> float:
        """From 0 to 1."""
        if self.iterations is not None:
            return done / self.iterations
        return min((time.monotonic() - self.began) / max(self.deadline - self.began, 1e-9), 1)
