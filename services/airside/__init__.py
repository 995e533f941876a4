"""Plans airport ground staff and repairs their timetables live.

    timetable = airside.plan("day.json", seconds=5)
    live = airside.LiveDay(timetable, deadline_ms=1000)
    change = live.apply(event)
    airside.dumps(change)

The names below are the whole of the Python API, with `airside.client`. Each is loaded when it is
first used, so importing the package costs nothing.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from airside.api.documents import dumps as dumps
    from airside.api.documents import load as load
    from airside.api.documents import save as save
    from airside.api.importing import ImportedDays as ImportedDays
    from airside.api.importing import import_days as import_days
    from airside.api.importing import read_feed as read_feed
    from airside.api.live_day import LiveDay as LiveDay
    from airside.api.planning import plan as plan
    from airside.api.pool import Pool as Pool
    from airside.api.recording import Record as Record
    from airside.api.recording import record as record
    from airside.api.replaying import Replay as Replay
    from airside.api.replaying import replay as replay
    from airside.api.replaying import what_if as what_if
    from airside.api.reporting import check as check
    from airside.api.reporting import export as export
    from airside.api.reporting import export_calendars as export_calendars
    from airside.api.reporting import report as report
    from airside.api.results import ChangeSet as ChangeSet
    from airside.api.results import Ranking as Ranking
    from airside.api.results import Remedies as Remedies
    from airside.api.results import Skipped as Skipped
    from airside.api.results import Timetable as Timetable
    from airside.api.season import Season as Season
    from airside.api.season import plan_season as plan_season
    from airside.api.simulating import Simulation as Simulation
    from airside.api.simulating import simulate as simulate
    from airside.api.staffing import Staffing as Staffing
    from airside.api.staffing import staff as staff
    from airside.api.staffing_season import StaffedSeason as StaffedSeason
    from airside.api.staffing_season import staff_season as staff_season
    from airside.domain.errors import BadInput as BadInput
    from airside.domain.errors import Failed as Failed
    from airside.reports.review import Review as Review

_NAMES = {
    "api.documents": "dumps load save",
    "api.importing": "ImportedDays import_days read_feed",
    "api.live_day": "LiveDay",
    "api.planning": "plan",
    "api.pool": "Pool",
    "api.replaying": "Replay replay what_if",
    "api.reporting": "check export export_calendars report",
    "api.results": "ChangeSet Ranking Remedies Skipped Timetable",
    "api.season": "Season plan_season",
    "api.recording": "Record record",
    "api.simulating": "Simulation simulate",
    "api.staffing": "Staffing staff",
    "api.staffing_season": "StaffedSeason staff_season",
    "domain.errors": "BadInput Failed",
    "reports.review": "Review",
}
_HOMES = {name: module for module, names in _NAMES.items() for name in names.split()}

if not TYPE_CHECKING:  # a type checker would take this for leave to use any name
    __all__ = sorted(_HOMES)

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'airside' has no attribute {name!r}")
        found = globals()[name] = getattr(importlib.import_module(f"airside.{_HOMES[name]}"), name)
        return found

    def __dir__() -> list[str]:
        return __all__
