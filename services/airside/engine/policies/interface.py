"""What the engine asks of a repair policy."""

from __future__ import annotations

from typing import Any, Protocol

from msgspec import Struct

from airside.domain.timetable import Timetable
from airside.engine.attempt import Attempt
from airside.messages.changes import Bound, ChangeSet, Explanation, Outcome
from airside.messages.decisions import Effect


class Verdict(Struct):
    """What a policy says of the repair that it has made."""

    outcome: Outcome
    bound: Bound
    explanation: Explanation
    proof: object = None
    fields: dict[str, Any] = {}  # of the change set, that are its own
    effect: Effect | None = None  # if the policy has checked the draft as it now is


class RepairPolicy(Protocol):
    """One day's search, with whatever it keeps between inputs."""

    def repair(self, attempt: Attempt, deadline: float, nodes: int | None) -> Verdict:
        """Make the attempt's draft sound, and as good as it can be by `deadline`."""

    def may_act(self, timetable: Timetable, minute: int) -> bool:
        """Whether it might do something at `minute`, with no input."""

    def follow(self, timetable: Timetable, change: ChangeSet, effect: Effect) -> None:
        """Keep up with `timetable`, which has just taken `change`."""
