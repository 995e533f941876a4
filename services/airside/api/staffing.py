"""Staffs one day: how many people, and when."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

from msgspec.structs import replace

from airside.api.documents import Document, FilePath, as_json, day_in, path_of
from airside.api.options import RepairOptions, repair_settings
from airside.api.planning import plan_settings
from airside.api.results import Row, Timetable, as_result
from airside.api.simulating import HistoryFiles, Simulator
from airside.documents.files import format_of, naming, read_limited, save
from airside.domain.clock import clock_text, moment_of
from airside.domain.errors import BadInput, Failed
from airside.domain.limits import FILE_BYTES
from airside.domain.nouns import Shift, Task
from airside.importing.files import File
from airside.importing.patterns import patterns_in
from airside.messages.common import as_utf8
from airside.messages.staffing import Pattern, read_patterns
from airside.messages.timetable import from_doc, to_doc
from airside.reports.export import as_csv, as_xlsx
from airside.reports.roster import Rows, roster_rows
from airside.reports.staffing import staffing_page
from airside.simulation.standby import StandbyStep, standby_shifts, with_standby
from airside.simulation.summary import spreads
from airside.solver.planning import plan as planner
from airside.solver.planning.budget import Budget
from airside.solver.staffing import staff as solver

Patterns = FilePath | bytes | Iterable[Mapping[str, Any] | Pattern]
ROSTER_FORMATS = (".csv", ".xlsx")
CLOSING_SECONDS = 1.0  # to check and write the timetable
_STEPS = 3  # points of the curve of cost against service, beside that with no stand-by


@dataclass(frozen=True)
class Staffing:
    """A timetable on the cheapest shifts that were found. The lists hold ids of shifts."""

    timetable: Timetable
    cost: float  # of the added shifts, without the stand-by ones
    bound: float  # proved: no roster that covers the day costs less
    added: list[str]
    spare: list[str]  # kept shifts that could go
    moves: list[solver.Move]
    standby: list[str] = field(default_factory=list)
    steps: list[StandbyStep] = field(default_factory=list)  # cost against service
    advice: list[str] = field(default_factory=list)  # what to change in a kept roster
    warnings: list[str] = field(default_factory=list)

    @property
    def gap(self) -> float:
        """The share of the cost that a better roster could save, at most."""
        return 1 - self.bound / self.cost if self.cost else 0.0

    def rows(self) -> list[Row]:
        """One for each shift."""
        tasks = Counter(task.shift for task in self.timetable.tasks)
        states = {"added": self.added, "spare": self.spare, "stand-by": self.standby}
        return [
            {
                "shift": shift.id,
                "pattern": shift.pattern,
                "start": shift.start.moment,
                "end": shift.end.moment,
                "tasks": tasks[shift.id],
                "status": next((name for name, ids in states.items() if shift.id in ids), "kept"),
            }
            for shift in self.timetable.shifts
        ]

    def write_roster(self, path: FilePath) -> None:
        """A .csv or .xlsx file that `import` reads."""
        day = from_doc(self.timetable)
        rows = roster_rows(day.shifts.values(), day.timezone, day.key.team, day.key.date)
        save_roster(Path(path), rows)

    def write_report(self, path: FilePath) -> None:
        parts = from_doc(self.timetable), self.cost, self.bound, self.advice, self.steps
        save(Path(path), staffing_page(*parts).encode())

    def __repr__(self) -> str:
        text = f"{self.timetable.key}: {len(self.added)} new shifts cost {self.cost:,.10g}"
        if self.cost:
            text += f"; none can cost less than {self.bound:,.10g} (gap {self.gap:.1%})"
        return text + f"; {len(self.standby)} stand-by shifts" * bool(self.steps)


def staff(
    day: Document,
    patterns: Patterns,
    *,
    keep: bool = False,
    seconds: float = 60,
    seed: int = 0,
    iterations: int | None = None,
    robust: bool = False,
    standby_percent: float = 3,
    history: HistoryFiles = None,
    profile: str | None = None,
    days: int = 20,
    jobs: int | None = None,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[str], None] | None = None,
    **options: Unpack[RepairOptions],
) -> Staffing:
    """Choose shifts from `patterns` for the day's tasks. With `keep`, add to the day's own.

    With `robust`, simulate `days` disrupted days as `simulate` does, and add stand-by shifts
    for up to `standby_percent` more paid hours. That takes its own time, beyond `seconds`.
    """
    began, show = time.monotonic(), progress or (lambda text: None)
    plan_settings({"seconds": seconds, "seed": seed, "iterations": iterations})
    repair_settings(options)
    if not 0 <= standby_percent <= 100:
        raise BadInput(f"--standby-percent is {standby_percent}; give from 0 to 100")
    if not robust and (history or profile):
        raise BadInput("--history and --profile are for --robust")
    offered, warnings = load_patterns(patterns)
    loaded = day_in(day)
    offered = _in_the_days_spelling(offered, loaded.tasks.values())
    simulator = Simulator(loaded, history, profile, days, jobs, options) if robust else None
    spent = time.monotonic() - began
    solver.warm_up()  # compiling does not count against the time
    if keep:
        planner.warm_up()
    left = max(seconds - spent - CLOSING_SECONDS, seconds / 2)
    budget = Budget(time.monotonic() + left, iterations, stop or (lambda: False))
    roster = solver.staff(loaded, offered, budget, keep=keep, seed=seed, show=show)
    standby, steps = list[Shift](), list[StandbyStep]()
    if simulator and not budget.stop():
        try:
            standby, steps = _standby(simulator, roster, offered, standby_percent, seed, stop, show)
        except Failed:
            if not budget.stop():  # after a stop, the roster itself is still worth having
                raise
    return Staffing(
        as_result(Timetable, to_doc(with_standby(roster.timetable, standby))),
        roster.cost,
        roster.bound,
        roster.added,
        roster.spare,
        roster.moves,
        [shift.id for shift in standby],
        steps,
        _advice(roster) if keep else [],
        warnings,
    )


def load_patterns(patterns: Patterns) -> tuple[list[Pattern], list[str]]:
    """With the warnings about their file."""
    is_json = isinstance(patterns, str) and patterns.lstrip().startswith("[")
    if is_json or (path := path_of(patterns)) is None:
        listed = patterns if isinstance(patterns, str | bytes) else list(patterns)  # type: ignore[arg-type]
        return read_patterns(as_json(listed)), []
    data = read_limited(path, FILE_BYTES)
    if not as_utf8(data).lstrip().startswith((b"[", b"{")):
        return patterns_in(File(str(path), data))
    with naming(path):
        return read_patterns(data), []


def save_roster(path: Path, rows: Rows) -> None:
    is_csv = format_of(path, ROSTER_FORMATS) == ".csv"
    save(path, as_csv(rows) if is_csv else as_xlsx({"Roster": rows}))


def _in_the_days_spelling(patterns: list[Pattern], tasks: Iterable[Task]) -> list[Pattern]:
    """A spreadsheet's skills are read in lower case, and a day from another program's are not."""
    needed = {skill for task in tasks for skill in task.skills}
    spelt = {skill.casefold(): skill for skill in sorted(needed)} | {s: s for s in needed}
    return [replace(p, skills=[spelt.get(skill, skill) for skill in p.skills]) for p in patterns]


def _standby(
    simulator: Simulator,
    roster: solver.Roster,
    patterns: list[Pattern],
    percent: float,
    seed: int,
    stop: Callable[[], bool] | None,
    show: Callable[[str], None],
) -> tuple[list[Shift], list[StandbyStep]]:
    """The shifts are judged on other days than those for which they were chosen."""
    day, prices = roster.timetable, {pattern.name: pattern.price for pattern in patterns}
    (played,) = simulator.run(
        [day], seed + 1, stop, lambda n, of: show(f"looking for weak spots: {n} of {of} days")
    )
    minutes = sum(shift.end - shift.start for shift in day.shifts.values()) * percent / 100
    made = [day.shifts[key] for key in roster.added]
    shifts = standby_shifts(day, patterns, made, played, minutes)
    if stop and stop():
        return shifts, []
    counts = sorted({round(len(shifts) * step / _STEPS) for step in range(_STEPS + 1)})
    rosters = [with_standby(day, shifts[:count]) for count in counts]
    tried = simulator.run(
        rosters, seed, stop, lambda n, of: show(f"trying the stand-by shifts: {n} of {of} days")
    )
    steps = []
    for count, days in zip(counts, tried, strict=True):
        spread = {spread.figure: spread for spread in spreads(days)}
        hours = sum(shift.end - shift.start for shift in shifts[:count]) / 60
        price, cost = sum(prices[shift.pattern or ""] for shift in shifts[:count]), spread["cost"]
        service = cost.mean, cost.low, cost.high, spread["missed"].mean, spread["calls"].mean
        steps.append(StandbyStep(count, hours, price, *service))
    return shifts, steps


def _advice(roster: solver.Roster) -> list[str]:
    shifts, zone = roster.timetable.shifts, roster.timetable.timezone

    def named(key: str) -> str:
        shift = shifts[key]
        hours = f"{clock_text(shift.start, zone)}–{clock_text(shift.end, zone)}"
        return f"{shift.name or key} ({hours})"

    moves = (
        f"Move {named(move.shift)} to start at {moment_of(move.start, zone):%H:%M}, "
        f"and {move.saves} need not be added."
        for move in roster.moves
    )
    return [
        *(f"Add {named(key)}." for key in roster.added),
        *(f"{named(key)} has no task, and could go." for key in roster.spare),
        *moves,
    ] or ["The roster covers the day, and no shift was found that could go."]
