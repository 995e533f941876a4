"""Shares the search time among the inputs of a burst."""

from __future__ import annotations

LEAST_SECONDS = 0.005
URGENT_WEIGHT = 8.0
"""An input that touches a task about to start counts as this many that touch none."""

_HALF_URGENT_MINUTES = 30
_MEMORY = 50  # about how many inputs the share of hard ones is taken over
_LEAST_HARD = 0.02


class Pace:
    """Most inputs take a millisecond whatever their deadline, so only the hard ones compete.

    With `n` hard inputs waiting, one of weight `w` gets `w / (w + n)` of the deadline. The shares
    add up to about `w ln(1 + n / w)` deadlines: a burst ten times as long takes little longer.
    """

    def __init__(self, deadline: float) -> None:
        self.deadline = deadline
        self._hard = 0.1

    def seconds(self, waiting: int, minutes_to_spare: int) -> float:
        """The time for one input, with `waiting` more behind it."""
        urgency = 0.5 ** (max(minutes_to_spare, 0) / _HALF_URGENT_MINUTES)
        weight = 1 + (URGENT_WEIGHT - 1) * urgency
        share = weight / (weight + waiting * max(self._hard, _LEAST_HARD))
        return max(self.deadline * share, min(self.deadline, LEAST_SECONDS))

    def record(self, timed_out: bool) -> None:
        self._hard += (timed_out - self._hard) / _MEMORY
