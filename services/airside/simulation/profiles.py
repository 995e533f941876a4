"""Built-in kinds of day, for a station with no history. Their numbers are assumptions."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.domain.nouns import Direction
from airside.simulation.stories import ANNOUNCED, Notice, PastDay, Story, cancelled, told


class Profile(NamedTuple):
    late_at_six: float  # the share of flights that are 15 minutes late or more, at 06:00
    late_at_twenty: float
    mean_delay: int  # of those
    cancelled: float
    moved: float
    absent: float
    weather: float


PROFILES = {
    "calm": Profile(0.04, 0.14, 35, 0.005, 0.03, 0.02, 0.05),
    "ordinary": Profile(0.08, 0.30, 50, 0.015, 0.05, 0.03, 0.10),
    "busy": Profile(0.25, 0.60, 60, 0.02, 0.07, 0.04, 0.10),
    "storm": Profile(0.40, 0.75, 95, 0.15, 0.10, 0.08, 0.15),
}
_SHIFTS = 1000


def profile_day(name: str) -> PastDay:
    """A made-up past day with a departure and an arrival in each minute."""
    if name not in PROFILES:
        raise BadInput(f"there is no profile {name!r}; the profiles are {', '.join(PROFILES)}")
    profile, random = PROFILES[name], Random(name)
    directions: tuple[Direction, ...] = "departure", "arrival"
    stories = [_story(profile, m, side, random) for m in range(24 * 60) for side in directions]
    absences = [random.randint(-120, 240) for _ in range(round(profile.absent * _SHIFTS))]
    return PastDay(stories, absences, _SHIFTS, profile.weather)


def _story(profile: Profile, minute: int, direction: Direction, random: Random) -> Story:
    if random.random() < profile.cancelled:
        return Story(minute, direction, cancelled(random))
    # Delays build up through the day, and clear at 04:00.
    built_up = min(max(((minute - 4 * 60) % (24 * 60) - 2 * 60) / (14 * 60), 0), 1)
    if random.random() < profile.late_at_six * (1 - built_up) + profile.late_at_twenty * built_up:
        delay = ANNOUNCED + round(random.expovariate(1 / (profile.mean_delay - ANNOUNCED)))
    else:
        delay = round(random.triangular(-20 if direction == "arrival" else -5, ANNOUNCED - 1, 0))
    notices = told(delay, direction, random)
    if random.random() < profile.moved:
        move = Notice(-random.randint(30, 120), "moved" if random.random() < 0.7 else "moved far")
        notices = tuple(sorted((move, *notices)))
    return Story(minute, direction, notices)
