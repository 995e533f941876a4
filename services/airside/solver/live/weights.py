"""How much the hours ahead count, and what steers the search, by how restless the day has been."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from airside.solver.block import Array
from airside.solver.live.kernels.state import SPAN

RESTLESS = 0.6
"""The share of flights off schedule from which a day counts as wholly restless."""

AHEAD = 10, 60, 180
TIGHT_MINUTES = 60.0
# Each setting on a calm day, and on a restless one.
_WEIGHTS = (1.0, 0.8, 0.2), (1.0, 0.25, 0.05)  # of a minute of work that lies AHEAD
_TIGHT_PRICE = 1.0, 3.0
_HANDOVER_PRICE = 0.3, 2.5


class Weights(NamedTuple):
    summed: Array  # the weights of the minutes from now up to each
    tight_price: float
    handover_price: float


@lru_cache(maxsize=128)
def weights_for(percent_off_schedule: int) -> Weights:
    share = min(percent_off_schedule / 100 / RESTLESS, 1.0)

    def mixed(calm: float, restless: float) -> float:
        return calm + share * (restless - calm)

    each = np.interp(np.arange(SPAN), AHEAD, list(map(mixed, *_WEIGHTS)))
    summed = np.concatenate([[0.0], np.cumsum(each)])
    return Weights(summed, mixed(*_TIGHT_PRICE), mixed(*_HANDOVER_PRICE))
