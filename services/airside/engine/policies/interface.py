"""What the engine asks of a repair policy."""

from __future__ import annotations

from typing import Protocol

from msgspec import Struct

from airside.domain.timetable import Timetable
from airside.engine.attempt import Attempt
from airside.messages.changes import Bound, ChangeSet, Explanation, NewsDoc, Outcome
from airside.messages.decisions import Effect
from airside.messages.nouns import SharesDoc


class Verdict(Struct):
    """What a policy says of the repair that it has made."""

    outcome: Outcome
    bound: Bound
    explanation: Explanation
    proof: object = None
    checked: Effect | None = None  # if the policy has found no breach in the draft as it now is
    # The change set's fields of these names, for a policy that prices its repairs.
    cost: float | None = None
    cost_bound: float | None = None
    calls: list[NewsDoc] = []
    quiet: list[NewsDoc] = []
    told: dict[str, SharesDoc | None] = {}


class RepairPolicy(Protocol):
    """One day's search, with whatever it keeps between inputs."""

    def repair(self, attempt: Attempt, deadline: float, nodes: int | None) -> Verdict:
        """Make the attempt's draft sound, and as good as it can be by `deadline`."""

    def may_act(self, timetable: Timetable, minute: int) -> bool:
        """Whether it might do something at `minute`, with no input."""

    def follow(self, timetable: Timetable, change: ChangeSet, effect: Effect) -> None:
        """Keep up with `timetable`, which has just taken `change`."""
