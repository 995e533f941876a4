"""Repairs one day under the live policy, input after input."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from time import perf_counter
from typing import NamedTuple

from airside.domain.errors import Failed
from airside.domain.nouns import Key, Shift, Task
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.solver.jit import compiling
from airside.solver.live.kernels import bound, search
from airside.solver.live.kernels.rows import MinutePrices
from airside.solver.live.kernels.state import Live
from airside.solver.live.tables import LiveTables, Touched
from airside.solver.live.weights import TIGHT_MINUTES, weights_for
from airside.solver.rules.row import NONE

PATIENCE = 4  # rounds without a gain for a trouble that costs 1
OLD_SHARE = 0.2  # of that, for a trouble from earlier inputs. It gets none while an input waits
PROOF_WORK = 400_000  # basic steps, a few milliseconds
CLOSE_ENOUGH = 0.98
_ROUNDING = 1e-4
_SLICE = 50_000  # basic steps between two looks at the clock
_idle: list[tuple[Live, MinutePrices]] = []


class Share(NamedTuple):
    shift: str
    start: int
    end: int


@dataclass(slots=True)
class LiveRequest:
    deadline: float  # on the clock of `time.perf_counter`
    nodes: int | None  # the most rounds
    touched: Touched
    effort: float = 1.0  # 0 only counts the cost
    prove: bool = True


@dataclass(slots=True)
class LiveRepair:
    minutes_cost: float = 0.0  # all but the news
    gap: float = inf  # proved: no repair costs less than this one by more
    in_time: bool = True
    pieces: dict[str, list[Share]] = field(default_factory=dict)  # all that are not fixed
    breaks: dict[tuple[str, int], int] = field(default_factory=dict)  # shift, index → start


class LiveRepairer:
    def __init__(self, timetable: Timetable, policy: Policy) -> None:
        self._policy = policy
        self.tables = LiveTables(timetable, policy)

    def repair(self, before: Timetable, draft: Timetable, request: LiveRequest) -> LiveRepair:
        self.tables.write(before, draft, request.touched)
        try:
            live, prices = _idle.pop()
        except IndexError:
            live, prices = Live(), MinutePrices()
        try:
            self._load(live, draft, request)
            repair = LiveRepair(in_time=_improve(live, request))
            self._read(live, draft.now, repair)
            if request.prove and (request.touched.works or repair.pieces or request.effort > 1):
                repair.gap = _gap(live, prices, request)
            repair.minutes_cost = search.minutes_cost(live)
            return repair
        finally:
            _idle.append((live, prices))

    def _load(self, live: Live, draft: Timetable, request: LiveRequest) -> None:
        policy, tables = self._policy, self.tables
        live.notice, live.paused = policy.notice_minutes, draft.paused
        live.quiet_price, live.usual_call_price = policy.quiet_price, policy.call_price
        live.tie_price[:] = policy.same_person_price, policy.crew_price
        weights = weights_for(round(100 * tables.unrest(draft.now)))
        live.worth[:], live.tight_minutes = weights.summed, TIGHT_MINUTES
        # Both stand for calls that may come later.
        scale = policy.call_price / Policy().call_price
        live.tight_price = scale * weights.tight_price
        live.handover_price = scale * weights.handover_price
        live.old_share = OLD_SHARE * (request.effort > 1 or not request.touched.works)
        live.seed = (draft.version * 7919 + draft.now) % 2**31
        tables.load(live, draft.now)
        if (stuck := search.begin(live, request.effort > 0)) != NONE:
            raise Failed(f"{tables.shifts.keys[stuck]} breaks a rule with its fixed tasks alone")

    def _read(self, live: Live, now: int, repair: LiveRepair) -> None:
        works, shifts = self.tables.works.keys, self.tables.shifts.keys
        pieces, end = search.finish(live)
        found = live.found[:end].tolist()
        for at in range(0, pieces, 4):
            work, shift, start, until = found[at : at + 4]
            listed = repair.pieces.setdefault(str(works[work]), [])
            if shift != NONE:
                listed.append(Share(str(shifts[shift]), now + start, now + until))
        for at in range(pieces, end, 3):
            shift, index, start = found[at : at + 3]
            repair.breaks[str(shifts[shift]), index] = now + start


def _improve(live: Live, request: LiveRequest) -> bool:
    """Return whether the search ended before the deadline."""
    patience, last = round(PATIENCE * request.effort), live.rounds + (request.nodes or 2**40)
    while patience and not search.improve(live, patience, last, _SLICE):
        if perf_counter() > request.deadline:
            return False
    return True


def _gap(live: Live, prices: MinutePrices, request: LiveRequest) -> float:
    """By how much the best repair might be cheaper than the one in hand."""
    cost, least = live.total, 0.0
    if cost > _ROUNDING:
        bound.open_prices(live, prices)
        for _ in range(round(PROOF_WORK * request.effort / _SLICE)):
            if perf_counter() > request.deadline or prices.overflowed or prices.pace < 0.02:
                break
            if (
                least := bound.raise_bound(live, prices, cost, _SLICE)
            ) > CLOSE_ENOUGH * cost + 0.01:
                break
    return cost - least + _ROUNDING


@compiling()
def warm_up() -> None:
    """Compile the kernels, or load them from the cache, by repairing a tiny day."""
    walks = Walks({"gate": "pier"}, {"pier": {"pier": 1}})
    tasks, shifts = [Task("task", "", 20, 50, "gate")], [Shift("shift", 0, 200)]
    timetable = Timetable(Key("", "", ""), "UTC", walks, (), tasks, shifts)
    timetable.now = 0
    request = LiveRequest(inf, None, Touched(), effort=2)
    LiveRepairer(timetable, Policy()).repair(timetable, timetable, request)
