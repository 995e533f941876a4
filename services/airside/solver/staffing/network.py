"""The shifts that may be chosen and the work that they must cover, as arrays."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airside.domain.nouns import Break, Shift, Task
from airside.domain.timetable import Timetable, in_order
from airside.solver.block import Floats
from airside.solver.numbering import qualified
from airside.solver.rules.layout import break_line
from airside.solver.staffing.kernels import rows
from airside.solver.staffing.kernels.rows import Network, Scratch, SmallInts

_FAR = 2**24
Indexes = NDArray[np.intp]


class ShiftOption(NamedTuple):
    """A shift that may be used: a pattern at one start, or one that is on the roster already."""

    shift: Shift
    cost: float
    once: bool = False


class StaffingModel:
    """Tasks with the same times, location and skills are one job, which needs several people.

    With `relaxed`, every sound row is a path, which a bound needs. Otherwise every path is a
    sound row, but for the rules on whole rows.
    """

    def __init__(
        self, day: Timetable, options: Sequence[ShiftOption], *, relaxed: bool = False
    ) -> None:
        trim = day.overlap.minutes if relaxed and day.overlap else 0
        walks = day.rest_walks if relaxed else day.walks
        alike: dict[object, list[Task]] = defaultdict(list)
        for task in sorted(day.tasks.values(), key=in_order):
            if task.minutes > trim:
                alike[task.start, task.end, task.location, task.skills].append(task)
        self.jobs, self.options = list(alike.values()), list(options)
        self.demand = np.array([len(job) for job in self.jobs], np.float64)
        tasks = [job[0] for job in self.jobs]
        origin = min((task.start for task in tasks), default=0)
        zones = sorted({walks.zones[task.location] for task in tasks})
        places = {name: n for n, name in enumerate(sorted({task.location for task in tasks}))}
        self.start = _ints([task.start - origin for task in tasks])
        self.end = _ints([task.end - trim - origin for task in tasks])
        self.zone = _ints([zones.index(walks.zones[task.location]) for task in tasks])
        self.place = _ints([places[task.location] for task in tasks])
        self.walk = _ints([[walks.shortest[a][b] for b in zones] for a in zones])
        sets = list(dict.fromkeys(option.shift.skills for option in options))
        self.able = qualified([task.skills for task in tasks], sets).T

        shifts = [option.shift for option in options]
        breaks = [_due_breaks(shift, origin, relaxed) for shift in shifts]
        families: dict[object, int] = {}
        keys = zip(shifts, breaks, strict=True)
        self.family = _ints(
            [families.setdefault((s.start, s.skills, due), len(families)) for s, due in keys]
        )
        self.skills = _ints([sets.index(shift.skills) for shift in shifts])
        self.opens = _ints([shift.start - origin for shift in shifts])
        self.closes = _ints([shift.end - origin for shift in shifts])
        self.breaks = _ints([len(due) for due in breaks])
        self.cost = np.array([option.cost for option in options], np.float64)
        self.once = np.array([option.once for option in options], np.bool_)
        states = int(self.breaks.max(initial=0)) + 1
        self.runs = _ints([_runs(due, states) for due in breaks])

        nodes = 2 * len(tasks) * states
        near = int(self.walk.max(initial=0)) + int(self.runs[..., rows.MINUTES].max(initial=0))
        edges = len(tasks) * len(zones) + sum(
            int((np.searchsorted(self.start[at], self.end[at] + near) - np.arange(len(at))).sum())
            for at in (np.flatnonzero(self.place == place) for place in places.values())
        )
        self.scratch = Scratch(
            np.zeros(nodes),
            np.zeros(nodes),
            np.zeros(nodes, np.int32),
            np.zeros(nodes, np.int32),
            np.zeros(edges * states * (states + 1) // 2, np.int32),
        )


class Part:
    """The network of some of a model's jobs and options. Both are given by their indexes."""

    def __init__(self, model: StaffingModel, jobs: Indexes, options: Indexes) -> None:
        start, end, zone = model.start[jobs], model.end[jobs], model.zone[jobs]
        options = options[(model.opens[options] <= start[-1]) & (model.closes[options] > start[0])]
        options = options[np.lexsort((model.closes[options], model.family[options]))]
        _, members, self._family = np.unique(
            model.family[options], return_index=True, return_inverse=True
        )
        heads, minutes = options[members], np.arange(start[-1] + 2)
        first = np.empty((len(model.walk), len(minutes)), np.int32)
        for index in range(len(first)):
            own = np.flatnonzero(zone == index)
            first[index] = np.append(own, len(jobs))[np.searchsorted(start[own], minutes)]
        self.jobs, self.options, self._scratch = jobs, options, model.scratch
        self._net = Network(
            start,
            end,
            zone,
            model.walk,
            first,
            _next_alike(zone),
            _next_alike(model.place[jobs]),
            np.ascontiguousarray(model.able[:, jobs]),
            model.skills[heads],
            model.opens[heads],
            model.breaks[heads],
            model.runs[heads],
            _ints(np.append(members, len(options))),
            model.closes[options],
            model.once[options],
        )

    def spread(self, weight: Floats, factor: Floats) -> tuple[Floats, Floats]:
        """The weight of all the rows of each option, and of those that hold each job."""
        total, cover = np.zeros(len(self.options)), np.zeros(len(self.jobs))
        rows.spread(self._net, self._scratch, weight, factor, total, cover)
        return total, cover

    def best_row(self, weight: Floats, option: int) -> tuple[SmallInts, float]:
        """The heaviest row and its weight. Jobs and options are counted within this part."""
        row, family = np.empty(len(self.jobs), np.int32), int(self._family[option])
        length, best = rows.best_row(self._net, self._scratch, weight, family, option, row)
        return row[:length][::-1], best


_Window = tuple[int, int, int]  # a break's first start, last end and minutes


def _due_breaks(shift: Shift, origin: int, relaxed: bool) -> tuple[_Window, ...]:
    def window(b: Break) -> _Window:
        minutes, earliest, latest, _, _ = break_line(shift, b)
        return earliest - origin, latest - origin, minutes

    due = sorted((window(b) for b in shift.breaks if not b.optional), key=lambda w: (w[1], w[0]))
    kept: list[_Window] = []
    for first, last, minutes in due:
        # Paths take breaks in one order, so a bound leaves out those that could change places.
        if not (relaxed and any(first + minutes + n <= z for _, z, n in kept)):
            kept.append((first, last, minutes))
    return tuple(kept)


def _runs(due: Sequence[_Window], states: int) -> list[list[tuple[int, int, int]]]:
    """For the breaks from one number up to another: minutes, last start and first end."""

    def run(windows: Sequence[_Window]) -> tuple[int, int, int]:
        total, last_start, first_end = 0, _FAR, -_FAR
        for first, last, minutes in windows:
            total += minutes
            last_start, first_end = min(last_start, last - total), max(first_end, first) + minutes
        return total, last_start, first_end

    return [[run(due[before:after]) for after in range(states)] for before in range(states)]


def _next_alike(kinds: SmallInts) -> SmallInts:
    order = np.argsort(kinds, kind="stable")
    following = np.full(len(kinds), len(kinds), np.int32)
    same = kinds[order[1:]] == kinds[order[:-1]]
    following[order[:-1][same]] = order[1:][same]
    return following


def _ints(values: object) -> SmallInts:
    return np.array(values, np.int32)
