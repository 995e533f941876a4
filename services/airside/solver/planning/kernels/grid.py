"""The arrays that the kernels work on.

Times are minutes from the day's first start. Tasks are numbered in order of time, so a sorted row
of task numbers is a shift's day. The types are fixed, since another type would mean
another compilation.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from airside.solver.rules.row import BREAKS
from airside.solver.rules.row import NONE as NONE

Element = Any  # one element of a record array; a kernel passes it as a pointer
Elements = Any
Ints = NDArray[np.int64]
Bits = NDArray[np.uint8]

SLACK_MINUTES = 240  # more slack than this counts as no better
COVER_BITS = 3  # the cover table has a step for every 8 minutes
VISITS = 1 << 12

# The measures of a shift. The first four are the fields of `measures.Quality`.
COMPLEXITY, DIVERSITY, PRODUCTIVITY, MOBILITY, RISK, COVER, TIES = range(7)
MEASURES = 7


def _record(ints: str, floats: str = "", **arrays: tuple[str, tuple[int, ...]]) -> np.dtype[Any]:
    fields: list[Any] = [(name, "i8") for name in ints.split()]
    fields += [(name, "f8") for name in floats.split()]
    return np.dtype(fields + [(name, *layout) for name, layout in arrays.items()], align=True)


TASK = _record(
    "start end place"
    " price"  # of ejecting it, which rises each time that it has to force its way in
    " home"  # its shift in an earlier timetable
    " kind is_complex"
    " flight"  # NONE unless the task moves with its flight
    " worth"  # its weight, scaled so that a weight of 0 still counts for something
    " first last"  # its slice of `Grid.options`
    " shift"
    " slot"  # its place in `Grid.pool` while it has no shift
    " barred barred_until"  # the shift that it may not go back to, until that iteration
    " partner"  # the task whose person should do it
    " tied"  # that one, or one of which it is the partner
    " crew"  # that should do it
    " salt",
    "stake",  # its weighted minutes, against those of the usual task
)

SHIFT = _record(
    "length start end crew"
    " breaks optional"  # how many it has
    " placed cuts"  # optional breaks that its row has room for; walks cut short
    " kept_size dirty salt",
    minutes=("i8", (BREAKS,)),  # breaks are in order of `latest`
    earliest=("i8", (BREAKS,)),
    latest=("i8", (BREAKS,)),
    need=("i8", (BREAKS,)),
    measures=("f8", (MEASURES,)),
)

TALLY = _record(
    "open open_worth used placed cuts moved hash"
    " kept_worth kept_placed kept_cuts kept_moved"  # as of the last `commit`
    " dirty"  # shifts changed since then
    " floor"  # the fewest optional breaks allowed
    " most_used"  # the most shifts that may have a task
    " random"
)

CHAIN = _record(
    "aim"  # what an excursion sets out to mend
    " depth"  # steps that an excursion may take without reaching a timetable as good as the kept
    " goal"  # stop at this open worth
    " cut_walks"  # tasks may cut walks short to get in
    " may_cut floor direction"  # for this excursion
    " waiting steps iteration improved_at"
)

TABU = _record(
    "neighbours most_tenure escape_moves"
    " fewest"  # shifts may be emptied but not opened; otherwise the reverse
    " for_breaks"  # aim at shifts that lack a break, and stop when none does
    " most_placed iteration changed_at escaping escapes costed improved_at",
    "tenure threshold cost best same_person_price crew_price",
    spread_weight=("f8", (MEASURES,)),
    mean_weight=("f8", (MEASURES,)),
    sums=("f8", (MEASURES,)),
    squares=("f8", (MEASURES,)),
    proposed=("f8", (2, MEASURES)),
    risk=("f8", (SLACK_MINUTES + 1,)),  # by minutes of slack after a task
    visits=("i8", (VISITS, 2)),  # hash of a timetable, and how often it was reached
)


class Grid(NamedTuple):
    rules: Elements  # [1] `Rules`
    tally: Elements  # [1] TALLY
    tasks: Elements  # [task] TASK
    shifts: Elements  # [shift] SHIFT
    rows: Ints  # [shift, place]: its tasks
    kept: Ints  # [shift, place]: `rows` as of the last `commit`
    dirty: Ints  # [shift]: the first `tally.dirty` differ from `kept`
    pool: Ints  # [task]: the first `tally.open` have no shift
    spare: Ints  # [4, place]: rows being tried
    # These two are small on purpose: the searches wait for them more than for anything else.
    able: Bits  # [shift, task / 8]: a bit for each task that it could do by itself
    options: NDArray[np.int16]  # for each task in turn, the shifts that are able to do it


def records(count: int, dtype: np.dtype[Any]) -> Elements:
    return np.zeros(count, dtype).view(np.recarray)
