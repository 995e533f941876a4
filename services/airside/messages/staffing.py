"""The patterns from which shifts are made."""

from __future__ import annotations

from typing import Annotated

from msgspec import Meta

from airside.domain import limits
from airside.domain.errors import BadInput
from airside.domain.nouns import Break, Shift
from airside.messages.common import Id, Message, Minutes, decode, require_unique

MOST_PATTERNS = 200
DAY = 24 * 60
Length = Annotated[int, Meta(ge=1, le=DAY)]
ClockText = Annotated[str, Meta(pattern=r"^([01]?[0-9]|2[0-3]):[0-5][0-9]$")]


class PatternBreak(Message):
    minutes: Length
    earliest: Minutes  # start, from the shift's start
    latest: Minutes  # end


class Pattern(Message):
    name: Annotated[str, Meta(min_length=1, max_length=limits.ID_LENGTH // 2)]
    minutes: Length
    every: Length = 30
    skills: list[Id] = []
    cost: Annotated[float, Meta(gt=0, le=10**9)] | None = None
    most: Annotated[int, Meta(ge=0, le=10**9)] | None = None
    breaks: Annotated[list[PatternBreak], Meta(max_length=limits.BREAKS_PER_SHIFT)] = []
    group: Id | None = None  # patterns of one group have one `share` between them
    share: Annotated[float, Meta(ge=0, le=1)] | None = None  # of the new shifts, at most
    first_start: ClockText = "00:00"
    last_start: ClockText = "23:59"

    def __post_init__(self) -> None:
        free = 0
        for break_ in sorted(self.breaks, key=lambda b: (min(b.latest, self.minutes), b.earliest)):
            free = max(free, break_.earliest) + break_.minutes
            if free > min(break_.latest, self.minutes):
                raise BadInput(
                    f"the breaks of {self.name!r} do not fit in their windows and its "
                    f"{self.minutes} minutes; windows count from the shift's start"
                )

    @property
    def price(self) -> float:
        return self.minutes if self.cost is None else self.cost

    def may_start(self, minute_of_day: int) -> bool:
        """The hours from `first_start` to `last_start` may run over midnight."""
        first, last = (int(t[:-3]) * 60 + int(t[-2:]) for t in (self.first_start, self.last_start))
        is_within = (minute_of_day - first) % DAY <= (last - first) % DAY
        return is_within and minute_of_day % self.every == 0

    def shift(self, start: int) -> Shift:
        breaks = tuple(
            Break(str(n), b.minutes, start + b.earliest, start + min(b.latest, self.minutes))
            for n, b in enumerate(self.breaks)
        )
        skills = frozenset(self.skills)
        return Shift("", start, start + self.minutes, skills, breaks, pattern=self.name)


def read_patterns(data: bytes) -> list[Pattern]:
    return checked_patterns(decode(data, list[Pattern], "the list of patterns"))


def checked_patterns(patterns: list[Pattern]) -> list[Pattern]:
    if not 0 < len(patterns) <= MOST_PATTERNS:
        raise BadInput(f"there are {len(patterns)} patterns; give from 1 to {MOST_PATTERNS}")
    require_unique((pattern.name for pattern in patterns), "pattern")
    shares(patterns)
    return patterns


def shares(patterns: list[Pattern]) -> list[tuple[set[str], float]]:
    """The names in each group that has a share, and that share."""
    found: dict[str, float] = {}
    for pattern in patterns:
        group = pattern.group or pattern.name
        if pattern.share is not None and found.setdefault(group, pattern.share) != pattern.share:
            raise BadInput(f"the patterns of the group {group!r} give it different shares")
    return [
        ({p.name for p in patterns if (p.group or p.name) == group}, share)
        for group, share in found.items()
    ]
