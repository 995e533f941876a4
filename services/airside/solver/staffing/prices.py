"""Finds what each job is worth, and with that how many of each shift a cheap roster has.

This is the dual of the linear programme that chooses among all rows, made smooth: a row is used
exp((the prices of its jobs - its cost) / heat) times. The prices are right once each job is
covered as often as it is needed. The lower the heat, the nearer that is to the true optimum.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from airside.solver.block import Floats
from airside.solver.staffing.network import Part, StaffingModel

_MEMORY = 12
_LONGEST_STEP = 2.0  # of a price, in units of the heat


class Limits(NamedTuple):
    """`uses @ counts <= room`, where `counts` says how many there are of each option."""

    uses: Floats  # [limit, option]
    room: Floats  # [limit]


class JobPrices:
    def __init__(self, model: StaffingModel, limits: Limits) -> None:
        self.model, self.limits = model, limits
        self.jobs = np.zeros(len(model.jobs))
        self.tolls = np.zeros(len(limits.room))  # of the limits
        # The dearest shift sets the heat, so one that is far dearer than the rest is capped.
        paid = model.cost[~model.once]
        self.cost = np.minimum(model.cost, 3 * np.median(paid) if len(paid) else 0)
        self.dearest = float(self.cost.max()) or 1.0
        self._open_cost = 1.15 * self.dearest  # what work that nobody can take is worth

    def tune(
        self,
        part: Part,
        demand: Floats,
        room: Floats,
        heat: float,
        steps: int,
        stop: Callable[[], bool],
        tolerance: float = 0.05,
    ) -> Floats:
        """Improve the prices of a part, and return how often each of its options is used."""
        size, uses = len(part.jobs), self.limits.uses[:, part.options]
        cost, once = self.cost[part.options] / heat, self.model.once[part.options]

        def measure(point: Floats) -> _Measured:
            price, toll = point[:size], point[size:]
            total, cover = part.spread(np.exp(price), np.exp(-cost - toll @ uses))
            counts = np.where(once, total / (1 + total), total)
            left, spare = np.exp(price - self._open_cost / heat), np.exp(-toll)
            value = np.where(once, np.log1p(total), total).sum() + left.sum() + spare.sum()
            slope = np.concatenate([cover + left - demand, room - uses @ counts - spare])
            return _Measured(value - demand @ price + room @ toll, slope, counts)

        point = np.concatenate([self.jobs[part.jobs], self.tolls]) / heat
        scale = np.concatenate([demand, 1 + np.abs(room) + demand.sum() / 100])
        with np.errstate(all="ignore"):  # a step that overflows is not taken
            here = measure(point)
            for _ in range(200):
                if np.isfinite(here.value) and here.counts.sum() < 1e3 * demand.sum():
                    break
                point[:size] -= 0.05 * np.abs(point[:size]) + 0.1
                point[size:] *= 0.9
                here = measure(point)
            point, here = _descend(measure, point, here, scale, steps, tolerance, stop)
        self.jobs[part.jobs], self.tolls = point[:size] * heat, point[size:] * heat
        return np.nan_to_num(here.counts).clip(0, demand.sum())


class _Measured(NamedTuple):
    value: float
    slope: Floats
    counts: Floats


def _descend(
    measure: Callable[[Floats], _Measured],
    point: Floats,
    here: _Measured,
    scale: Floats,
    steps: int,
    tolerance: float,
    stop: Callable[[], bool],
) -> tuple[Floats, _Measured]:
    """L-BFGS with short steps, since the exponentials punish a long one."""
    past: deque[tuple[Floats, Floats, float]] = deque(maxlen=_MEMORY)
    while steps > 0 and np.abs(here.slope / scale).max() > tolerance and not stop():
        way, shares = -here.slope, []
        for moved, bent, curve in reversed(past):
            shares.append(moved @ way / curve)
            way = way - shares[-1] * bent
        way = way / scale * (past[-1][2] / (past[-1][1] ** 2 / scale).sum() if past else 0.15)
        for (moved, bent, curve), share in zip(past, reversed(shares), strict=True):
            way += (share - bent @ way / curve) * moved
        way *= min(1, _LONGEST_STEP / np.abs(way).max())
        for _ in range(12):
            there, steps = measure(point + way), steps - 1
            if there.value <= here.value + 1e-4 * (here.slope @ way):
                break
            way *= 0.3
        else:
            break
        if (curve := float(way @ (there.slope - here.slope))) > 1e-12:
            past.append((way, there.slope - here.slope, curve))
        point, here = point + way, there
    return point, here
