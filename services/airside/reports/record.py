"""The record of a day or a month, as a page and as a workbook."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from typing import Any

from airside.records import totals
from airside.records.day import CallRow, DayRecord, FlightRow, MissRow, PersonRow, TaskRow
from airside.records.totals import Hours, Level
from airside.reports.charts import bar, cards, columns, page, pair, section
from airside.reports.export import as_xlsx
from airside.reports.markup import Html, table, tag
from airside.reports.roster import Cell

RecordSheet = tuple[Sequence[str], list[Sequence[Any]]]  # the names of the fields, and the rows

_LISTED = 3000  # rows of one table on a page
_UNFOLDED = 15
_OF_A_DAY: dict[str, Any] = {
    "flights": FlightRow,
    "tasks": TaskRow,
    "misses": MissRow,
    "shifts": PersonRow,
    "calls": CallRow,
}


def record_sheets(days: Sequence[DayRecord]) -> dict[str, RecordSheet]:
    key = "station", "team", "date"
    summary = [*key, *days[0].figures._fields, "tasks_met_percent", "minutes_covered_percent"]
    summary += days[0].continuity._fields if any(totals.continuity(days)) else ()
    served = ((day, totals.overall([day])) for day in days)
    sheets: dict[str, RecordSheet] = {
        "days": (
            summary,
            [
                (
                    *day.key,
                    *day.figures,
                    level.tasks_met_percent,
                    level.minutes_covered_percent,
                    *day.continuity,
                )[: len(summary)]
                for day, level in served
            ],
        ),
        "airlines": (Level._fields, list(totals.levels(days, totals.by_airline))),
        "types": (Level._fields, list(totals.levels(days, totals.by_type))),
        "airlines and types": (Level._fields, list(totals.levels(days, totals.by_both))),
        "people": (Hours._fields, list(totals.hours(days))),
    }
    for name, kind in _OF_A_DAY.items():
        field = "people" if name == "shifts" else name
        rows = [(*day.key, *row) for day in days for row in getattr(day, field)]
        sheets[name] = (*key, *kind._fields), list(rows)
    return sheets


def record_workbook(days: Sequence[DayRecord]) -> bytes:
    return as_xlsx(
        {
            name.capitalize(): [
                [field.replace("_", " ") for field in fields],
                *([_cell(value) for value in row] for row in rows),
            ]
            for name, (fields, rows) in record_sheets(days).items()
        }
    )


def record_page(days: Sequence[DayRecord]) -> str:
    stations, teams, dates = (
        sorted(set(part)) for part in zip(*(d.key for d in days), strict=True)
    )
    span = dates[0] if len(dates) == 1 else f"{dates[0]} to {dates[-1]}"
    note = "What happened. Lengths are in minutes, and times are local."
    if ahead := sum(day.ahead for day in days):
        note += f" {ahead:,} tasks start after the last change, and count as they were planned."
    if kept := str(totals.continuity(days)):
        note += f" In the end, {kept}."
    causes = totals.missed_by_cause(days)
    return page(
        f"{', '.join(stations)} · {', '.join(teams)} · {span}",
        (tag("p", note), (tag("p", text, class_="bad") for day in days for text in day.warnings)),
        _figures(days),
        pair(_by_day(days) if len(dates) > 1 else _by_hour(days)),
        pair(
            _levels("Service by airline", totals.levels(days, totals.by_airline)),
            tag(
                "div",
                _levels("Service by type of task", totals.levels(days, totals.by_type)),
                section(
                    "Why work was missed",
                    "Minutes, by what last left them without a person."
                    if causes
                    else "Nothing was missed.",
                    table(
                        ("Cause", "Missed") if causes else (),
                        ((why, bar(n, causes[0][1], f"{n:,}", "short")) for why, n in causes),
                    ),
                ),
                style="display:grid;gap:14px;grid-template-columns:minmax(0,1fr)",
            ),
        ),
        _listings(days),
    )


def _figures(days: Sequence[DayRecord]) -> Html:
    total, level = totals.figures(days), totals.overall(days)
    return cards(
        {
            "Tasks met": f"{level.tasks_met_percent:g}%",
            "Minutes covered": f"{level.minutes_covered_percent:g}%",
            "Minutes missed": f"{level.missed:,}",
            "Overtime minutes": f"{total.overtime:,}",
            "Breaks lost": f"{sum(row.lost_breaks for day in days for row in day.people):,}",
            "Calls": f"{total.calls:,}",
            "Cost": f"{total.cost:,.0f}",
        }
    )


def _by_day(days: Sequence[DayRecord]) -> Iterator[Html]:
    missed, calls = Counter[str](), Counter[str]()
    for day in days:
        missed[day.key.date] += sum(miss.minutes for miss in day.misses)
        calls[day.key.date] += len(day.calls)
    return _two_charts("day", [(date[-5:], missed[date], calls[date]) for date in sorted(missed)])


def _by_hour(days: Sequence[DayRecord]) -> Iterator[Html]:
    missed = Counter(
        (miss.start.hour + (miss.start.minute + n) // 60) % 24
        for day in days
        for miss in day.misses
        for n in range(miss.minutes)
    )
    calls = Counter(call.time.hour for day in days for call in day.calls)
    return _two_charts("hour", [(f"{hour:02}", missed[hour], calls[hour]) for hour in range(24)])


def _two_charts(unit: str, rows: list[tuple[str, int, int]]) -> Iterator[Html]:
    missed, calls = [(name, n) for name, n, _ in rows], [(name, n) for name, _, n in rows]
    text = "Minutes of work that were wanted, and that nobody covered."
    yield section(f"Missed, by {unit}", text, columns(missed, "Minutes missed", "short"))
    text = "Changes that a person had to be told of at once."
    yield section(f"Calls, by {unit}", text, columns(calls, "Calls"))


def _levels(title: str, levels: Iterable[Level]) -> Html:
    rows = (
        (
            level.name,
            f"{level.tasks:,}",
            bar(level.tasks_met_percent, 100, f"{level.tasks_met_percent:g}%"),
            f"{level.minutes_covered_percent:g}%",
            f"{level.missed:,}",
        )
        for level in levels
    )
    text = "A task is met if nothing of it was missed, beyond the grace at its ends."
    return section(title, text, table(("", "Tasks", "Met", "Minutes covered", "Missed"), rows))


def _listings(days: Sequence[DayRecord]) -> Iterator[Html]:
    sheets, is_one = record_sheets(days), len(days) == 1
    texts = {
        "days": "Here the missed and the shaved are minutes times each task's weight.",
        "misses": "Each stretch of work that nobody covered, and its cause.",
        "people": "Hours, overtime, lost breaks and calls.",
        "flights": "Scheduled against the last news.",
        "tasks": "Planned against actual.",
        "calls": "Who was told what.",
    }
    for name in list(texts)[1:] if is_one else list(texts)[:3]:
        fields, rows = sheets[name]
        skipped = 3 * (is_one and name in _OF_A_DAY)
        listing = table(
            (field.replace("_", " ").capitalize() for field in fields[skipped:]),
            (map(_text, row[skipped:]) for row in rows[:_LISTED]),
        )
        more = f", of which the first {_LISTED:,} are shown" * (len(rows) > _LISTED)
        summary = tag("summary", f"{len(rows):,} rows{more}")
        folded = tag("details", summary, listing, open="" if len(rows) <= _UNFOLDED else None)
        yield section(name.capitalize(), texts[name], folded if rows else "None.")
    if not is_one:
        yield tag("p", "The workbook also lists every flight, task, shift and call.")


def _cell(value: Any) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else None
    return value.replace(tzinfo=None) if isinstance(value, datetime) else value


def _text(value: Any) -> str:
    cell = _cell(value)
    return "" if cell is None else f"{cell:%H:%M}" if isinstance(cell, datetime) else str(cell)
