"""`airside replay` and `airside what-if`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from airside.cli import options
from airside.cli.options import SearchName
from airside.domain.nouns import NOTICE

TimetableFile = Annotated[
    Path, typer.Argument(metavar="TIMETABLE", help="The timetable to repair.")
]
EventsFile = Annotated[
    list[Path],
    typer.Argument(metavar="EVENTS...", help="JSON Lines, or AIDX, Type B, SSIM, CSV or xlsx."),
]
Output = Annotated[
    Path | None,
    typer.Option("-o", "--output", help="Where the change sets go. Default: standard output."),
]
Nodes = Annotated[
    int | None,
    typer.Option(
        min=1, rich_help_panel=options.PANEL, help="Bound each search by work, so that runs repeat."
    ),
]


def register(app: typer.Typer) -> None:
    app.command("replay", help="Repair a timetable after each event, in order.")(
        _repair_command(True)
    )
    app.command("what-if", help="Try each event by itself against the unchanged timetable.")(
        _repair_command(False)
    )


def _repair_command(in_order: bool) -> Callable[..., None]:
    def command(
        timetable: TimetableFile,
        events: EventsFile,
        output: Output = None,
        final: Annotated[
            Path | None,
            typer.Option(help="Also write the last version of the timetable."),
        ] = None,
        standards: Annotated[
            Path | None, typer.Option(help="Service standards, for the flights that a feed adds.")
        ] = None,
        deadline_ms: options.DeadlineMs = options.DEADLINE_MS,
        search: options.SearchOption = SearchName.A_STAR,
        max_switches: options.MaxSwitches = None,
        horizon_minutes: options.HorizonMinutes = None,
        minutes_per_switch: options.MinutesPerSwitch = None,
        notice_minutes: options.NoticeMinutes = NOTICE,
        late_cover: options.LateCoverOption = True,
        nodes: Nodes = None,
    ) -> None:
        from airside.cli.replaying import Replay

        policy = options.policy(
            search, notice_minutes, max_switches, horizon_minutes, late_cover, minutes_per_switch
        )
        replay = Replay(timetable, events, policy, in_order=in_order, standards=standards)
        replay.run(output, final, deadline_ms / 1000, nodes)

    return command
