"""`airside replay`, and what `airside what-if` shares with it."""

from __future__ import annotations

import gc
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import airside
from airside.cli import options
from airside.cli.file_options import MappingOption
from airside.domain.errors import BadInput
from airside.domain.policy import Policy

_NO_NEWS = ("other_station", "unchanged")  # a feed is full of such messages

TimetableFile = Annotated[
    Path,
    typer.Argument(
        metavar="TIMETABLE", help="The timetable to repair, or a folder of a station's timetables."
    ),
]
EventsFile = Annotated[
    list[Path],
    typer.Argument(metavar="EVENTS...", help="JSON Lines, or AIDX, Type B, SSIM, CSV or xlsx."),
]
Output = Annotated[
    Path | None,
    typer.Option("-o", "--output", help="Where the change sets go. Default: standard output."),
]


def repair_command(help: str, *, in_order: bool) -> Callable[..., None]:
    @options.with_policy_options()
    def command(
        policy: Policy,
        timetable: TimetableFile,
        events: EventsFile,
        output: Output = None,
        final: Annotated[
            Path | None,
            typer.Option(help="Also write the last version of the timetable, or a folder of them."),
        ] = None,
        standards: Annotated[
            Path | None,
            typer.Option(help="Service standards, for the flights that a feed adds or changes."),
        ] = None,
        mapping: MappingOption = None,
        deadline_ms: options.DeadlineMs = options.DEADLINE_MS,
        nodes: options.NodesOption = None,
    ) -> None:
        from airside.documents.files import refuse_overwriting

        refuse_overwriting(output, [timetable, *events, standards])
        refuse_overwriting(final, [*events, standards, output])
        with _loading():
            run = airside.Replay(
                timetable,
                events,
                in_order=in_order,
                standards=standards,
                mapping=mapping,
                deadline_ms=deadline_ms,
                nodes=nodes,
                **asdict(policy),
            )
        if timetable.is_dir():
            refuse_overwriting(output, [timetable / name for name in run.pool.names.values()])
        finals = [final] if final else []
        if final and timetable.is_dir():
            if final.is_file():
                raise BadInput(f"{final}: for a folder of timetables, this must be a folder too")
            final.mkdir(parents=True, exist_ok=True)
            finals = [final / name for name in run.pool.names.values()]
        _play(run, output, finals)

    command.__doc__ = help
    return command


replay = repair_command("Repair a timetable after each event, in order.", in_order=True)


@contextmanager
def _loading() -> Iterator[None]:
    """Keep what is loaded from the garbage collector, which would outlast a short deadline."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _play(run: airside.Replay, output: Path | None, finals: list[Path]) -> None:
    from rich.console import Console
    from rich.progress import track

    from airside.documents.files import check_writable, naming_failure

    console = Console(stderr=True, markup=False, emoji=False, highlight=False, soft_wrap=True)
    hidden = not console.is_terminal or output is None
    for final in finals:
        check_writable(final)
    with (
        naming_failure(output or "standard output"),
        output.open("wb") if output else nullcontext(sys.stdout.buffer) as changes,
    ):
        with console.status("Loading the search, which compiles on first use"), _loading():
            run.pool.prepare()
        for place, result in track(
            run.play(), "Repairing", run.size, console=console, disable=hidden
        ):
            if isinstance(result, airside.ChangeSet):
                changes.write(airside.dumps(result) + b"\n")
                for warning in result.warnings:
                    console.print(f"{place}: warning: {warning}")
            elif result.code != "limit" and (result.event or result.code not in _NO_NEWS):
                console.print(str(result))
    for day, final in zip(run.pool.days.values(), finals, strict=False):
        airside.save(day.timetable, final)
    for warning in run.warnings:
        console.print(f"warning: {warning}")
    console.print(str(run))
    run.check()
