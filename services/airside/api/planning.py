"""Plans one day."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from typing import TYPE_CHECKING, Any, Literal, TypedDict, Unpack

from msgspec.structs import replace

from airside.api.documents import Document, FilePath, day_in, opened, path_of
from airside.api.options import refuse_unknown
from airside.api.results import Timetable, as_result
from airside.documents.files import naming, read_limited
from airside.documents.smptsp import is_smptsp, load_smptsp
from airside.domain.errors import BadInput
from airside.domain.limits import FILE_BYTES
from airside.messages.common import convert
from airside.messages.timetable import read_timetable, to_doc
from airside.solver.planning.settings import (
    SETTINGS_BYTES,
    Method,
    PlanSettings,
    overridden,
    read_plan_settings,
)

if TYPE_CHECKING:
    from airside.solver.planning.plan import Progress

Stage = Literal["peaks", "assignment", "breaks", "equity", "robustness"]


class PlanOptions(TypedDict, total=False):
    """The flags of `airside plan`. They override `settings`, a TOML file or a dict like one."""

    settings: FilePath | Mapping[str, Any] | None
    seconds: float | None
    shifts: Literal["spread", "fewest"] | None
    method: Method | None
    cut_walks: bool | None
    min_optional_breaks: int | None
    skip: Iterable[Stage] | None
    seed: int | None
    iterations: int | None


def plan(
    day: Document,
    *,
    previous: Document | None = None,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Unpack[PlanOptions],
) -> Timetable:
    """Give a day's tasks to its shifts, keeping what it can of the timetable `previous`.

    Once `stop` returns true, the best timetable so far is returned.
    """
    return plan_day(day, previous, plan_settings(options), time.monotonic(), stop, progress)


def plan_settings(options: Mapping[str, Any]) -> PlanSettings:
    refuse_unknown(options, PlanOptions)
    given = dict(options)
    settings, skip = given.pop("settings", None), given.pop("skip", None) or ()
    if path := path_of(settings):
        data = read_limited(path, SETTINGS_BYTES)
        with naming(path):
            base = read_plan_settings(data)
    else:
        base = convert(settings or {}, PlanSettings, "the settings")
    own = {name: given.pop(name, None) for name in ("method", "cut_walks", "min_optional_breaks")}
    stages = convert([skip] if isinstance(skip, str) else list(skip), list[Stage], "`skip`")
    chosen = overridden(base, assignment=own, **given)
    return overridden(chosen, **{stage: {"enabled": False} for stage in stages})


def plan_day(
    document: Document,
    previous: Document | None,
    settings: PlanSettings,
    started: float,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Timetable:
    """The time limit runs from `started`, on the monotonic clock. Compiling does not count."""
    path, earlier = path_of(document), None
    if path and is_smptsp(path):  # its jobs are all alike, and its workers have no hours
        day, settings = load_smptsp(path), overridden(settings, equity={"enabled": False})
    else:
        day = day_in(document)
    if previous is not None:
        with opened(previous) as data:
            earlier = read_timetable(data, sound=False, limit=FILE_BYTES)
            if earlier.tasks and day.tasks and earlier.tasks.keys().isdisjoint(day.tasks):
                raise BadInput(f"this timetable, of {earlier.key}, has no task of {day.key}")

    from airside.solver.planning import plan as planner  # loading Numba is slow: faults come first

    started += planner.warm_up()
    left = settings.seconds - (time.monotonic() - started)
    settings = replace(settings, seconds=max(left, settings.seconds / 2))
    with naming(path) if path else nullcontext():
        result = planner.plan(day, settings, previous=earlier, stop=stop, progress=progress)
    timetable = as_result(Timetable, to_doc(result.timetable))
    timetable.plan = result.report
    return timetable
