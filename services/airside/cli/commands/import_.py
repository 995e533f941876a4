"""`airside import`."""

from __future__ import annotations

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from airside.cli import file_options
from airside.domain.errors import BadInput

if TYPE_CHECKING:
    from datetime import date as Date

    from airside.domain.timetable import Timetable
    from airside.importing.importer import Sources

_STEMS = {
    "schedule": ("schedule", "flights"),
    "roster": ("roster",),
    "standards": ("standards",),
    "walks": ("walks",),
    "zones": ("zones",),
    "tasks": ("tasks",),
}


def register(app: typer.Typer) -> None:
    app.command("import")(import_)


def _file(text: str) -> Any:
    return typer.Option(rich_help_panel="Files", help=text)


def import_(
    station: Annotated[str, typer.Option(help="The airport's code.")],
    folder: Annotated[
        Path | None,
        typer.Argument(metavar="[DIR]", help="Holds files named as `airside init` names them."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("-o", "--output", help="A .json file for one day, or a folder for several."),
    ] = None,
    date: Annotated[
        str | None, typer.Option(help="The day to build. Default: each day in the roster.")
    ] = None,
    until: Annotated[str | None, typer.Option(help="The last day of a season.")] = None,
    team: Annotated[
        str | None, typer.Option(help="The team to build. Default: each team in the roster.")
    ] = None,
    schedule: Annotated[list[Path] | None, _file("Flights: SSIM, CSV, xlsx or AIDX.")] = None,
    roster: Annotated[Path | None, _file("Shifts: CSV or xlsx.")] = None,
    standards: Annotated[Path | None, _file("The tasks that a flight needs.")] = None,
    tasks: Annotated[Path | None, _file("Ready tasks, beside or in place of standards.")] = None,
    walks: Annotated[Path | None, _file("Walking times between zones.")] = None,
    zones: Annotated[Path | None, _file("Each location's zone, if the walks do not say.")] = None,
    timezone: file_options.TimezoneOption = None,
    date_order: file_options.DateOrderOption = None,
    day_starts: Annotated[
        str, typer.Option(help="Flights before this time belong to the day before.")
    ] = "00:00",
    shift_code: Annotated[
        list[str] | None, typer.Option(help="A code in the roster, like E=06:00-14:00 or T=off.")
    ] = None,
    walk_minutes: Annotated[
        int, typer.Option(min=0, max=240, help="Every walk, if there is no table of them.")
    ] = 5,
) -> None:
    """Build a day, or a season of days, from a schedule, a roster, standards and walking times."""
    from airside.documents.timetables import refuse_overwriting
    from airside.feeds.problems import Problems
    from airside.importing.importer import Choices, Importer

    named = {"roster": roster, "standards": standards, "tasks": tasks}
    sources = _sources(folder, schedule or [], named | {"walks": walks, "zones": zones})
    refuse_overwriting(output, [*sources.schedules, *named.values(), walks, zones])
    for flag, name in (("--station", station), ("--team", team)):
        if name is not None and not re.fullmatch(r"[^/\x00-\x1f]{1,100}", name.strip()):
            raise BadInput(f"{flag}: {name!r} is not a name of up to 100 characters without /")
    context = file_options.context(station, timezone, _period(date, until), date_order)
    choices = Choices(
        station.strip().upper(), team, _minute(day_starts), walk_minutes, _codes(shift_code or [])
    )
    problems = Problems()
    days = Importer(choices, context, problems).days(sources)
    documents = [] if problems.count else [_checked(day) for day in days]
    file_options.report(problems)
    _write(days, documents, output)


def _sources(folder: Path | None, schedules: list[Path], named: dict[str, Path | None]) -> Sources:
    from airside.importing.importer import Sources

    found: dict[str, list[Path]] = {kind: [] for kind in _STEMS}
    for path in sorted(folder.iterdir()) if folder else ():
        for kind, stems in _STEMS.items():
            if path.stem.lower() in stems and path.suffix.lower() != ".json" and path.is_file():
                found[kind].append(path)
    for kind, paths in found.items():
        if len(paths) > 1 and not (schedules if kind == "schedule" else named[kind]):
            raise BadInput(
                f"{folder} has {' and '.join(p.name for p in paths)}; choose with --{kind}"
            )
    files = {kind: path or next(iter(found[kind]), None) for kind, path in named.items()}
    schedules = schedules or found["schedule"]
    if (roster := files.pop("roster")) is None:
        raise BadInput("there is no roster: give --roster, or a folder as `airside init` makes")
    if not files["tasks"] and not (schedules and files["standards"]):
        raise BadInput("there is no work: give --schedule and --standards, or --tasks")
    if files["zones"] and not files["walks"]:
        raise BadInput("--zones needs --walks")
    return Sources(roster, schedules, **files)


def _period(date: str | None, until: str | None) -> tuple[Date, Date] | None:
    from airside.feeds.limits import SEASON_DAYS

    if date is None:
        if until is not None:
            raise BadInput("--until needs --date, the first day")
        return None
    first = file_options.read_date(date, "--date")
    last = file_options.read_date(until, "--until") if until else first
    if not 0 <= (last - first).days < SEASON_DAYS:
        raise BadInput(f"--until must be from 0 to {SEASON_DAYS - 1} days after --date")
    return first, last


def _minute(text: str) -> int:
    if (found := re.fullmatch(r"([01]?[0-9]|2[0-3]):?([0-5][0-9])", text)) is None:
        raise BadInput(f"--day-starts: {text!r} is not a time like 03:00")
    return int(found[1]) * 60 + int(found[2])


def _codes(given: list[str]) -> dict[str, str]:
    for text in given:
        if not re.fullmatch(r"[^=]+=.+", text):
            raise BadInput(f"--shift-code: {text!r} is not like E=06:00-14:00")
    return dict(text.split("=", 1) for text in given)


def _checked(day: Timetable) -> bytes:
    """Read it back, so that no day is written which `plan` would refuse."""
    from airside.documents.timetables import naming
    from airside.domain.limits import FILE_BYTES
    from airside.messages.timetable import read_day, write_day

    with naming(day.key):
        read_day(document := write_day(day), FILE_BYTES)
    return document + b"\n"


def _write(days: list[Timetable], documents: list[bytes], output: Path | None) -> None:
    from airside.documents.timetables import save

    one_file = output is not None and output.suffix.lower() == ".json" and not output.is_dir()
    if one_file and len(days) > 1:
        raise BadInput(
            f"{output}: there are {len(days)} days, from {days[0].key} to {days[-1].key}; "
            "give a folder, or choose one with --date and --team"
        )
    if output and not one_file:
        if output.exists() and not output.is_dir():
            raise BadInput(f"{output}: give a .json file or a folder")
        output.mkdir(parents=True, exist_ok=True)
    for day, document in zip(days, documents, strict=True):
        counts = f"{len(day.flights)} flights, {len(day.tasks)} tasks, {len(day.shifts)} shifts"
        if output is None:
            sys.stdout.buffer.write(document)
            print(f"{day.key}: {counts}", file=sys.stderr)
        else:
            name = re.sub(r'[\\:*?"<>|]', "_", "-".join(day.key))
            save(path := output if one_file else output / f"{name}.json", document)
            print(f"{path}: {counts}", file=sys.stderr)
