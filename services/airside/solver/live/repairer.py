"""Repairs one day under the live policy, input after input."""

from __future__ import annotations

from dataclasses import dataclass, field
from math import inf
from time import perf_counter
from typing import NamedTuple

import numpy as np

from airside.domain.errors import Failed
from airside.domain.nouns import Key, Shift, Task
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.domain.walks import Walks
from airside.solver.jit import compiling
from airside.solver.live.kernels import search
from airside.solver.live.kernels.state import SPAN, Live
from airside.solver.live.tables import Tables, Touched
from airside.solver.rules.row import NONE

# Minutes ahead, and what a minute of work that far off counts for.
AHEAD_0, AHEAD_1, AHEAD_2 = 20, 90, 180
WEIGHT_1, WEIGHT_2 = 0.4, 0.05
TIGHT_PRICE, TIGHT_MINUTES = 1.0, 30.0
HANDOVER_PRICE = 0.2
PATIENCE = 10
SEED = 0
_SLICE = 50_000  # basic steps between two looks at the clock
_idle: list[Live] = []


class Share(NamedTuple):
    shift: str
    start: int
    end: int


@dataclass(slots=True)
class LiveRequest:
    deadline: float  # on the clock of `time.perf_counter`
    nodes: int | None
    touched: Touched
    effort: float = 1.0  # 0 only counts the cost
    prove: bool = True


@dataclass(slots=True)
class LiveRepair:
    minutes_cost: float = 0.0
    gap: float = inf  # proved: no repair costs less than this one by more
    in_time: bool = True
    pieces: dict[str, list[Share]] = field(default_factory=dict)  # all that are not fixed
    breaks: dict[tuple[str, int], int] = field(default_factory=dict)  # shift, index → start


class LiveRepairer:
    def __init__(self, timetable: Timetable, policy: Policy) -> None:
        self._policy = policy
        self.tables = Tables(timetable, policy)

    def repair(self, before: Timetable, draft: Timetable, request: LiveRequest) -> LiveRepair:
        self.tables.write(before, draft, request.touched)
        try:
            live = _idle.pop()
        except IndexError:
            live = Live()
        try:
            return self._repair(live, draft, request)
        finally:
            _idle.append(live)

    def _repair(self, live: Live, draft: Timetable, request: LiveRequest) -> LiveRepair:
        policy, tables, now = self._policy, self.tables, draft.now
        live.notice, live.paused, live.quiet_price = (
            policy.notice_minutes,
            draft.paused,
            policy.quiet_price,
        )
        live.tight_price, live.tight_minutes = TIGHT_PRICE, TIGHT_MINUTES
        live.handover_price = HANDOVER_PRICE
        live.tie_price[:] = policy.same_person_price, policy.crew_price
        weights = np.interp(
            np.arange(SPAN),
            (AHEAD_0, AHEAD_1, AHEAD_2),
            (1, WEIGHT_1, WEIGHT_2),
        )
        np.cumsum(weights, out=live.worth[1:])
        live.seed = (draft.version * 7919 + now + int(SEED)) % 2**31
        tables.load(live, now)
        if (stuck := search.begin(live, request.effort > 0)) != NONE:
            raise Failed(f"{tables.shifts.keys[stuck]} breaks a rule with its fixed tasks alone")
        repair = LiveRepair()
        first_round = live.rounds
        patience = round(PATIENCE * request.effort)
        while patience and not search.improve(live, patience, _SLICE):
            if request.nodes is not None and live.rounds - first_round >= request.nodes:
                break
            if perf_counter() > request.deadline:
                repair.in_time = False
                break
        pieces, end = search.finish(live)
        found = live.found[:end].tolist()
        for at in range(0, pieces, 4):
            work, shift, start, until = found[at : at + 4]
            listed = repair.pieces.setdefault(str(tables.works.keys[work]), [])
            if shift != NONE:
                listed.append(Share(str(tables.shifts.keys[shift]), now + start, now + until))
        for at in range(pieces, end, 3):
            shift, index, start = found[at : at + 3]
            repair.breaks[str(tables.shifts.keys[shift]), index] = now + start
        repair.minutes_cost = search.minutes_cost(live)
        return repair


@compiling()
def warm_up() -> None:
    """Compile every kernel, or load it from the cache, by repairing a tiny day."""
    walks, tasks = (
        Walks({"gate": "pier"}, {"pier": {"pier": 1}}),
        [Task("task", "", 20, 50, "gate")],
    )
    timetable = Timetable(Key("", "", ""), "UTC", walks, (), tasks, [Shift("shift", 0, 200)])
    timetable.now = 0
    LiveRepairer(timetable, Policy()).repair(
        timetable, timetable, LiveRequest(inf, None, Touched())
    )
