"""What the repair search is asked, and what it answers."""

from __future__ import annotations

from collections.abc import Set
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from airside.domain.policy import Policy
from airside.messages.changes import Outcome

OpenReason = Literal["unqualified", "unreachable", "crowded", "no_room", "limited", "timeout"]


@dataclass(frozen=True, slots=True)
class Request:
    deadline: float  # on the clock of `time.perf_counter`
    policy: Policy = field(default_factory=Policy)
    # Tasks that may be switched inside the notice: the input changed them or their shift's hours.
    released: Set[str] = frozenset()
    # Breaks that this repair may neither move nor take away.
    fixed_breaks: Set[str] = frozenset()
    # Ends the search after this much work whatever the clock says, so that runs repeat exactly.
    nodes: int | None = None


class Score(NamedTuple):
    open: int
    switches: int


class WhyOpen(NamedTuple):
    """Why a task that starts at or after now is left open."""

    reason: OpenReason
    proved: bool  # no repair covers it without leaving as much weight open elsewhere
    # For `crowded`: from `start` to `end`, these `tasks` have only these `shifts` between them.
    start: int | None = None
    end: int | None = None
    tasks: tuple[str, ...] = ()
    shifts: tuple[str, ...] = ()


class LateCover(NamedTuple):
    """The last piece `task` stays open until `start`, when `shift` takes over the rest."""

    task: str
    start: int
    shift: str


@dataclass(slots=True)
class Repair:
    score: Score  # without late cover
    bound: Score  # proved: no repair is better
    outcome: Outcome
    moves: dict[str, str | None] = field(default_factory=dict)  # task → its new shift
    # (shift, break) → its new start, with room made for late cover.
    breaks: dict[tuple[str, str], int | None] = field(default_factory=dict)
    late_covers: list[LateCover] = field(default_factory=list)
    left_open: dict[str, WhyOpen] = field(default_factory=dict)
    # What was proved, for `Repairer.apply`. It only saves time, so it is not journalled.
    proof: object = None
