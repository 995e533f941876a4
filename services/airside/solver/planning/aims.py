"""What CP-SAT may be asked to lower, and what it answers."""

from typing import Literal, NamedTuple

Aim = Literal["open_worth", "cuts", "moved", "used", "missed_breaks"]


class Proof(NamedTuple):
    bound: int
    proved: bool  # the draft now holds a best timetable
