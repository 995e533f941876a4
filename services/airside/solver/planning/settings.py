"""The planner's settings. One TOML file serves the command line and the planner service."""

from __future__ import annotations

import tomllib
from datetime import time
from typing import Annotated, Any, Literal

import msgspec
from msgspec import Meta

from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge
from airside.domain.policy import Policy
from airside.messages.common import Minutes, convert

SETTINGS_BYTES = 2**20
MOST_SECONDS = 86_400

Heuristic = Literal[
    "leftmost", "most-filled", "least-filled", "leftmost-most-filled", "regret", "priority"
]
Method = Literal["default", "cp-sat", Heuristic]
Seconds = Annotated[float, Meta(gt=0, le=MOST_SECONDS)]
Iterations = Annotated[int, Meta(ge=1, le=10**12)]
Weight = Annotated[float, Meta(ge=0, le=1000)]
Percent = Annotated[float, Meta(ge=0, le=100)]
ClockTime = Annotated[str, Meta(pattern=r"^(([01]?\d|2[0-3]):[0-5]\d|24:00)(:00)?$")]


class _Settings(msgspec.Struct, frozen=True, kw_only=True, forbid_unknown_fields=True):
    pass


class PeakPattern(_Settings, frozen=True, kw_only=True):
    """What counts as a peak between two local times. `start` after `end` runs over midnight."""

    start: ClockTime = "00:00"
    end: ClockTime = "24:00"
    height: Annotated[int, Meta(ge=1, le=limits.TASKS)]  # tasks above the level around it
    width: Annotated[int, Meta(ge=1, le=limits.DAY_MINUTES)]
    left_free: Minutes = 0
    right_free: Minutes = 0
    percent: Percent = 100  # of the peak's surface that may go


class PeakSettings(_Settings, frozen=True, kw_only=True):
    enabled: bool = True
    patterns: tuple[PeakPattern, ...] = ()
    shorten_percent: Percent = 20  # of a task's length
    move_percent: Percent = 20


class _SearchSettings(_Settings, frozen=True, kw_only=True):
    enabled: bool = True
    seconds: Seconds | None = None
    iterations: Iterations | None = None


class AssignmentSettings(_SearchSettings, frozen=True, kw_only=True):
    method: Method = "default"
    min_optional_breaks: Annotated[int, Meta(ge=0, le=10**6)] = 0
    cut_walks: bool = False
    cp_sat: bool = True  # whether the default method may call it


class TabuSettings(_SearchSettings, frozen=True, kw_only=True):
    neighbours: Annotated[int, Meta(ge=1, le=100_000)] = 200  # looked at for one move, at most
    tenure: Annotated[int, Meta(ge=1, le=100_000)] = (
        200  # moves for which a return is tabu, at most
    )
    escape_moves: Annotated[int, Meta(ge=0, le=10_000)] = 20


class EquitySettings(TabuSettings, frozen=True, kw_only=True):
    complexity: Weight = 1
    diversity: Weight = 1
    mobility: Weight = 1
    productivity: Weight = 0.1  # raises the mean
    workload: Weight = 0.1  # lowers the spread of productivity


class RobustnessSettings(_Settings, frozen=True, kw_only=True):
    enabled: bool = True
    slack: Weight = 12
    cover: Weight = 15
    spread_limit: Weight = 0.5  # it gives way while the spreads are above this share of their start
    typical_delay: Annotated[int, Meta(ge=1, le=600)] = 45  # minutes, of a flight that is late


class ContinuitySettings(_Settings, frozen=True, kw_only=True):
    same_person_price: Weight = Policy().same_person_price
    crew_price: Weight = Policy().crew_price


class PlanSettings(_Settings, frozen=True, kw_only=True):
    seconds: Seconds = 60
    seed: Annotated[int, Meta(ge=0, le=2**63 - 1)] = 0
    iterations: Iterations | None = None  # for each search
    shifts: Literal["spread", "fewest"] = "spread"
    peaks: PeakSettings = PeakSettings()
    assignment: AssignmentSettings = AssignmentSettings()
    breaks: TabuSettings = TabuSettings()
    equity: EquitySettings = EquitySettings()
    robustness: RobustnessSettings = RobustnessSettings()
    continuity: ContinuitySettings = ContinuitySettings()

    @property
    def is_repeatable(self) -> bool:
        """Whether iterations, and not the clock, are meant to end the searches."""
        stages = self.assignment, self.breaks, self.equity
        return bool(self.iterations) or all(s.iterations or not s.enabled for s in stages)


def read_plan_settings(data: bytes) -> PlanSettings:
    if len(data) > SETTINGS_BYTES:
        raise TooLarge(f"the settings have {len(data):,} bytes; the limit is {SETTINGS_BYTES:,}")
    try:
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeError:
        text = data.decode("cp1252", errors="replace")  # only comments can hold more than ASCII
    try:
        table = _as_meant(tomllib.loads("\n".join(text.replace("\xa0", " ").splitlines())))
    except (ValueError, RecursionError) as error:
        raise BadInput(f"the settings are not valid TOML: {error}") from None
    return convert(table, PlanSettings, "the settings")


def overridden(settings: PlanSettings, **changes: Any) -> PlanSettings:
    """`settings` with other values, checked as a file's are. `None` changes nothing.

    A dict changes single keys of a section: `overridden(s, equity={"enabled": False})`.
    """
    table = msgspec.to_builtins(settings)
    for key, value in changes.items():
        if isinstance(value, dict):
            table[key] |= {name: given for name, given in value.items() if given is not None}
        elif value is not None:
            table[key] = value
    return convert(table, PlanSettings, "the settings")


def _as_meant(value: Any) -> Any:
    """Words in lower case, and times as text: TOML reads an unquoted 10:00:00 as a time."""
    if isinstance(value, dict):
        return {key: _as_meant(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_as_meant(item) for item in value]
    return str(value).strip().lower() if isinstance(value, time | str) else value
