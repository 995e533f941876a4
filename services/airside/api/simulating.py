"""Plays many disrupted days against a timetable."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Unpack

from airside.api.documents import Document, FilePath, timetable_in
from airside.api.options import RepairOptions, repair_settings
from airside.api.results import Row
from airside.api.workers import cores, in_parallel, is_stopped
from airside.documents.files import format_of, save
from airside.documents.past_days import read_past_days
from airside.domain.errors import BadInput, Failed
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.domain.words import counted
from airside.engine.live_day import warm_up
from airside.messages.common import encode, to_builtins
from airside.messages.events import Event, read_event
from airside.messages.timetable import read_timetable, write_timetable
from airside.reports.export import as_csv
from airside.reports.simulation import simulation_page
from airside.simulation import summary
from airside.simulation.drawing import Drawer
from airside.simulation.playing import Played, play
from airside.simulation.profiles import profile_day
from airside.simulation.stories import PastDay

MOST_DAYS = 10_000
SIMULATION_FORMATS = (".html", ".csv", ".json")
HistoryFiles = FilePath | Iterable[FilePath] | None
Counted = Callable[[int, int], None]  # with how many are done, and how many there are


@dataclass(frozen=True)
class Simulation:
    """How a timetable fared and, with `against`, how another one did on the same days."""

    key: Key
    source: str
    spreads: list[summary.Spread]
    weak_spots: list[summary.WeakSpot]
    differences: list[summary.Difference]
    _days: list[list[Played]] = field(repr=False)  # for each roster
    _drawer: Drawer = field(repr=False)

    @property
    def days(self) -> int:
        return len(self._days[0])

    def rows(self) -> list[Row]:
        """One for each day and roster."""
        return [
            {"roster": name, "day": number, **day.figures._asdict()}
            for name, days in zip(("timetable", "against"), self._days, strict=False)
            for number, day in enumerate(days)
        ]

    def events(self, day: int) -> list[Row]:
        """Those of one simulated day, which `replay` takes."""
        return [to_builtins(event) for event in self._drawer.events(day)]

    def write(self, path: FilePath) -> None:
        """A page, the rows as CSV, or everything as JSON, as the name says."""
        kind, rows = format_of(Path(path), SIMULATION_FORMATS), self.rows()
        parts = self.spreads, self.weak_spots, self.differences
        if kind == ".html":
            costs = [day.figures.cost for day in self._days[0]]
            data = simulation_page(self.key, self.source, costs, *parts).encode()
        elif kind == ".csv":
            data = as_csv([list(rows[0]), *(list(row.values()) for row in rows)])
        else:
            named: Iterable[tuple[str, Any]] = zip(
                ("spreads", "weak_spots", "differences"), parts, strict=True
            )
            data = encode(
                {k: [row._asdict() for row in part] for k, part in named} | {"days": rows}
            )
        save(Path(path), data)

    def __repr__(self) -> str:
        cost = self.spreads[0]
        text = (
            f"{self.days} days from {self.source}: the median cost is {cost.median:,.0f}, and "
            f"eight days in ten lie between {cost.low:,.0f} and {cost.high:,.0f}"
        )
        for step in self.differences[:1]:
            text += f"; the other roster: {step.mean:+,.0f} ({step.low:+,.0f} to {step.high:+,.0f})"
        return text


def simulate(
    timetable: Document,
    *,
    against: Document | None = None,
    history: HistoryFiles = None,
    profile: str | None = None,
    days: int = 100,
    seed: int = 0,
    jobs: int | None = None,
    stop: Callable[[], bool] | None = None,
    progress: Counted | None = None,
    **options: Unpack[RepairOptions],
) -> Simulation:
    """Draw `days` disrupted days from `history` or a `profile`, and dispatch each as if live.

    Once `stop` returns true, the days that are done make the result.
    """
    rosters = [
        timetable_in(it) for it in ([timetable] if against is None else [timetable, against])
    ]
    first = rosters[0]
    if (first.key.date, first.flights.keys()) != (rosters[-1].key.date, rosters[-1].flights.keys()):
        raise BadInput("two rosters can only be compared on the same date and the same flights")
    simulator = Simulator(first, history, profile, days, jobs, options)
    played = simulator.run(rosters, seed, stop, progress)
    return Simulation(
        first.key,
        simulator.source,
        summary.spreads(played[0]),
        summary.weak_spots(played[0], first.timezone),
        summary.differences(*played) if against is not None else [],
        played,
        Drawer(first, simulator.past, seed),
    )


class Simulator:
    """Checks the options and reads the history at once, and plays when asked."""

    def __init__(
        self,
        day: Timetable,
        history: HistoryFiles,
        profile: str | None,
        days: int,
        jobs: int | None,
        options: Mapping[str, Any],
    ) -> None:
        if not 1 <= days <= MOST_DAYS:
            raise BadInput(f"--days is {days}; give from 1 to {MOST_DAYS:,}")
        given = [history] if isinstance(history, str | os.PathLike) else list(history or ())
        if given and profile:
            raise BadInput("give either --history or --profile, not both")
        self._policy, _, self._nodes = repair_settings(
            {"policy": "live", "prove": False, **options}
        )
        self._days, self._jobs = days, jobs or cores()
        if not self._policy.is_live and self._nodes is None:
            raise BadInput("--policy fewest needs --nodes here, so that each search ends")
        self.past: list[PastDay] = read_past_days([Path(path) for path in given], day)
        self.source = counted(len(self.past), "past day")
        if not given:
            self.past = [profile_day(profile or "ordinary")]
            self.source = f"the {profile or 'ordinary'} profile"

    def run(
        self,
        rosters: Sequence[Timetable],
        seed: int,
        stop: Callable[[], bool] | None = None,
        progress: Counted | None = None,
    ) -> list[list[Played]]:
        """For each roster, its days. After a stop, those up to the first that one of them lacks."""
        warm_up(self._policy)  # so that the kernels are compiled once, and not in each worker
        drawers = [(Drawer(day, self.past, seed), write_timetable(day)) for day in rosters]
        work = partial(_play, self._policy, self._nodes)
        items = [
            (data, [encode(event) for event in drawer.events(number)])
            for number in range(self._days)
            for drawer, data in drawers
        ]
        if self._jobs > 1 and len(items) > 1:
            results = in_parallel(work, items, self._jobs, stop)
        else:
            results = ((n, work(item)) for n, item in enumerate(items) if not (stop and stop()))
        done: dict[int, Played] = {}
        for index, played in results:
            if played:
                done[index] = played
                if progress:
                    progress(len(done), len(items))
        step = len(rosters)
        if not (count := min(set(range(len(items) + 1)) - done.keys()) // step):
            raise Failed("interrupted before any day was played")
        return [[done[day * step + roster] for day in range(count)] for roster in range(step)]


def _play(policy: Policy, nodes: int | None, item: tuple[bytes, list[bytes]]) -> Played | None:
    if is_stopped():
        return None
    warm_up(policy)
    events: list[Event] = [read_event(data) for data in item[1]]
    return play(read_timetable(item[0], sound=False, limit=None), events, policy, nodes)
