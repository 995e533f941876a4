"""`airside serve`: all services in one process, or one of them."""

from __future__ import annotations

import asyncio
import os
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from airside.cli import options
from airside.cli.log_options import (
    KeepDays,
    LiveClock,
    SnapshotSeconds,
    Standards,
    with_log_options,
)
from airside.domain.nouns import NOTICE
from airside.messages.advice import ALLOWANCE_PERCENT
from airside.settings import InsertionSettings, LogSettings

if TYPE_CHECKING:
    from airside.solver.planning.settings import PlanSettings
    from airside.web.tokens import Tokens


class Service(StrEnum):
    PLANNER = "planner"
    INSERTION = "insertion"
    BOARD = "board"


class Level(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


class Format(StrEnum):
    AUTO = "auto"
    JSON = "json"
    TEXT = "text"


PORT = 8080

Port = Annotated[
    int, typer.Option(min=0, max=65535, rich_help_panel="HTTP", help="0 takes a free port.")
]
Host = Annotated[
    str, typer.Option(rich_help_panel="HTTP", help="Any address but loopback needs tokens.")
]
TokensText = Annotated[
    str | None,
    typer.Option(
        rich_help_panel="HTTP",
        metavar="ROLE:NAME:SECRET,...",
        help="Roles: feed, viewer, dispatcher. Others can see a flag: use the variable, or a file.",
    ),
]
TokensFile = Annotated[
    Path | None, typer.Option(rich_help_panel="HTTP", help="File with one token a line.")
]
MaxBacklog = Annotated[
    int,
    typer.Option(
        min=1, rich_help_panel="HTTP", help="Answer 429 while this many inputs of a partition wait."
    ),
]
PlanFile = Annotated[
    Path | None, typer.Option(rich_help_panel="Planner", help="TOML file, as for `airside plan`.")
]
PlanSeconds = Annotated[
    float | None,
    typer.Option(min=0.1, max=86_400, rich_help_panel="Planner", help="Time to plan one day."),
]
AllowancePercent = Annotated[
    int,
    typer.Option(
        min=0,
        max=100,
        rich_help_panel="Board",
        help="How much of a task a remedy's later start may take off.",
    ),
]


def register(app: typer.Typer) -> None:
    app.command("serve")(serve)


@with_log_options
def serve(
    log: LogSettings,
    service: Annotated[Service | None, typer.Argument(help="By default, all three.")] = None,
    host: Host = "127.0.0.1",
    port: Port = PORT,
    tokens: TokensText = None,
    tokens_file: TokensFile = None,
    max_backlog: MaxBacklog = 100_000,
    plan_settings: PlanFile = None,
    plan_seconds: PlanSeconds = None,
    live_clock: LiveClock = False,
    standards: Standards = None,
    keep_days: KeepDays = 3,
    snapshot_seconds: SnapshotSeconds = 600,
    deadline_ms: options.DeadlineMs = options.DEADLINE_MS,
    search: options.SearchOption = options.SearchName.A_STAR,
    notice_minutes: options.NoticeMinutes = NOTICE,
    max_switches: options.MaxSwitches = None,
    horizon_minutes: options.HorizonMinutes = None,
    minutes_per_switch: options.MinutesPerSwitch = None,
    late_cover: options.LateCoverOption = True,
    allowance_percent: AllowancePercent = ALLOWANCE_PERCENT,
    log_level: Annotated[Level, typer.Option(help="The least that is logged.")] = Level.INFO,
    log_format: Annotated[Format, typer.Option(help="auto is text on a terminal.")] = Format.AUTO,
) -> None:
    """Run the planner, the insertion service and the board, or one of them."""
    from airside.log.connect import open_log
    from airside.monitoring.logging import configure_logging, get_logger
    from airside.serving import Services, stop_on_signal
    from airside.web.app import listening, require_safe

    known = read_tokens(tokens, tokens_file)
    require_safe(host, known)
    secrets = [*known.secrets, log.kafka.password if log.kafka else None]
    configure_logging(log_level.value, log_format.value, secrets=secrets)
    wanted = [service] if service else list(Service)
    planning = read_planning(plan_settings, plan_seconds) if Service.PLANNER in wanted else None
    policy = options.policy(
        search, notice_minutes, max_switches, horizon_minutes, late_cover, minutes_per_switch
    )
    insertion = InsertionSettings(
        policy=policy,
        deadline_ms=deadline_ms,
        live_clock=live_clock,
        standards=standards,
        keep_days=keep_days,
        snapshot_seconds=snapshot_seconds,
    )

    async def run() -> None:
        async with open_log(log, create=True) as opened:
            stop = stop_on_signal()
            services = Services(opened, stop, known, live_clock=live_clock, backlog=max_backlog)
            if Service.BOARD in wanted:
                app = services.board_app(policy, allowance_percent)
            else:
                app = services.bare_app()
            async with listening(app, host, port) as url, services.running():
                get_logger(__name__).info("listening", url=url, services=" ".join(wanted))
                if planning is not None:
                    services.start_planner(planning)
                if Service.INSERTION in wanted:
                    services.start_insertion(insertion)
                if Service.BOARD in wanted:
                    services.start_follower()
                    services.compile_for_board()
                await services.until_stopped(services.become_ready())
                if not stop.is_set():
                    get_logger(__name__).info("ready", url=url)
                await stop.wait()

    asyncio.run(run())


def read_planning(file: Path | None, seconds: float | None) -> PlanSettings:
    from airside.documents.timetables import naming, read_limited
    from airside.solver.planning import settings

    data = b"" if file is None else read_limited(file, settings.SETTINGS_BYTES)
    with naming(file):
        return settings.overridden(settings.read_plan_settings(data), seconds=seconds)


def read_tokens(text: str | None, file: Path | None) -> Tokens:
    from airside.web.tokens import Tokens

    tokens = Tokens()
    if text:
        tokens.add(os.fsencode(text), "--tokens")
    if file is not None:
        tokens.add(file.read_bytes(), str(file))
    return tokens
