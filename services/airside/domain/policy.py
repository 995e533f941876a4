"""The operator's choices of how a day is repaired."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from airside.domain.errors import BadInput
from airside.domain.nouns import NOTICE, Shift, Task

PolicyName = Literal["fewest", "live"]
Search = Literal["a-star", "breadth-first"]

FEWEST_ONLY = "max_switches", "horizon_minutes", "minutes_per_switch"


@dataclass(frozen=True, slots=True)
class Policy:
    search: Search = "a-star"
    notice_minutes: int = NOTICE
    # Switches that the search may choose to make. Those that the input forces are not limited.
    max_switches: int | None = None
    # A task that starts further ahead than this is not switched to make room for another.
    horizon_minutes: int | None = None
    late_cover: bool = True
    # A switch is made by choice only if it saves more than this many minutes of open work.
    minutes_per_switch: int | None = None

    policy: PolicyName = "fewest"
    # A task or a shift may have its own in place of each of these.
    grace_minutes: int = 0
    overtime_minutes: int = 0
    missed_price: float = 1.0
    shaved_price: float = 0.2
    overtime_price: float = 0.5
    call_price: float = 5.0
    quiet_price: float = 0.5
    same_person_price: float = 3.0
    crew_price: float = 1.0
    prove: bool = True  # work out `cost_bound`

    lend: bool = False  # the days of a station borrow each other's people by themselves
    loan_price: float = 0.0  # on top of its calls

    def __post_init__(self) -> None:
        for name in FEWEST_ONLY:
            if self.is_live and getattr(self, name) is not None:
                flag = f"--{name.replace('_', '-')}"
                raise BadInput(f"{flag} is for --policy fewest; the live policy has --call-price")

    @property
    def is_live(self) -> bool:
        return self.policy == "live"

    def grace_of(self, work: Task) -> int:
        return self.grace_minutes if work.grace is None else work.grace

    def prices_of(self, work: Task) -> tuple[float, float]:
        """Of a minute missed and of one shaved, which is never the dearer."""
        missed = self.missed_price if work.missed_price is None else work.missed_price
        shaved = self.shaved_price if work.shaved_price is None else work.shaved_price
        return missed * work.weight, min(missed, shaved) * work.weight

    def overtime_price_of(self, shift: Shift) -> float:
        return self.overtime_price if shift.overtime_price is None else shift.overtime_price

    def news_price(self, shift: Shift | None, is_call: bool) -> float:
        """A quiet change is never dearer than a call."""
        call = self.call_price if shift is None or shift.call_price is None else shift.call_price
        return call if is_call else min(call, self.quiet_price)

    def latest_end(self, shift: Shift) -> int:
        """With all its overtime, as far as the rest before the person's next shift allows."""
        overtime = self.overtime_minutes if shift.overtime is None else shift.overtime
        latest = shift.paid_end + (0 if shift.absent or shift.borrowed_from else overtime)
        return max(shift.end, min(latest, shift.free_until or latest))
