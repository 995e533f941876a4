"""`airside serve`: all services in one process, or one of them."""

from __future__ import annotations

import asyncio
from pathlib import Path
from typing import Annotated, Literal, get_args

import typer

from airside.cli import options
from airside.cli.log_options import (
    KeepDays,
    LiveClock,
    SnapshotSeconds,
    StandardsFile,
    with_log_options,
)
from airside.domain.policy import Policy
from airside.messages.advice import ALLOWANCE_PERCENT
from airside.monitoring.logging import LogFormat, LogLevel, configure_logging
from airside.settings import InsertionSettings, LogSettings

Service = Literal["planner", "insertion", "board"]

PORT = 8080

Port = Annotated[
    int,
    typer.Option(
        min=0, max=65535, rich_help_panel="HTTP", help="The port to listen on. 0 takes a free one."
    ),
]
Host = Annotated[
    str,
    typer.Option(
        rich_help_panel="HTTP", help="The address to listen on. Any but loopback needs tokens."
    ),
]
TokensText = Annotated[
    str | None,
    typer.Option(
        rich_help_panel="HTTP",
        metavar="ROLE:NAME:SECRET[:SCOPE],...",
        help="Roles: feed, viewer, dispatcher, staff. Others can see a flag, so prefer a file.",
    ),
]
TokensFile = Annotated[
    Path | None,
    typer.Option(
        rich_help_panel="HTTP",
        help="A file with one token on each line. Changes to it need no restart.",
    ),
]
MaxBacklog = Annotated[
    int,
    typer.Option(
        min=1, rich_help_panel="HTTP", help="Answer 429 while this many inputs of a partition wait."
    ),
]
PlanFile = Annotated[
    Path | None, typer.Option(rich_help_panel="Planner", help="A TOML file, as for `airside plan`.")
]
PlanSeconds = Annotated[
    float | None,
    typer.Option(min=0.1, max=86_400, rich_help_panel="Planner", help="The time to plan one day."),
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


@with_log_options
@options.with_policy_options()
def serve(
    log: LogSettings,
    policy: Policy,
    service: Annotated[
        Service | None, typer.Argument(help="planner, insertion or board. Default: all three.")
    ] = None,
    host: Host = "127.0.0.1",
    port: Port = PORT,
    tokens: TokensText = None,
    tokens_file: TokensFile = None,
    max_backlog: MaxBacklog = 100_000,
    plan_settings: PlanFile = None,
    plan_seconds: PlanSeconds = None,
    live_clock: LiveClock = False,
    standards: StandardsFile = None,
    keep_days: KeepDays = 3,
    snapshot_seconds: SnapshotSeconds = 600,
    deadline_ms: options.DeadlineMs = options.DEADLINE_MS,
    allowance_percent: AllowancePercent = ALLOWANCE_PERCENT,
    log_level: Annotated[LogLevel, typer.Option(help="The lowest level that is logged.")] = "info",
    log_format: Annotated[
        LogFormat, typer.Option(help="auto is text on a terminal, and otherwise JSON.")
    ] = "auto",
) -> None:
    """Run the planner, the insertion service and the board, or one of them."""
    from airside.planner.process import read_planning
    from airside.serving import serve_until_signal
    from airside.web.app import require_safe
    from airside.web.tokens import read_tokens

    known = read_tokens(tokens, tokens_file)
    require_safe(host, known)
    secrets = [*known.secrets, log.kafka.password if log.kafka else None]
    configure_logging(log_level, log_format, secrets=secrets)
    wanted = [service] if service else get_args(Service)
    planning = read_planning(plan_settings, plan_seconds) if service != "insertion" else None
    insertion = InsertionSettings(
        policy=policy,
        deadline_ms=deadline_ms,
        live_clock=live_clock,
        standards=standards,
        keep_days=keep_days,
        snapshot_seconds=snapshot_seconds,
    )

    asyncio.run(
        serve_until_signal(
            log,
            wanted,
            (host, port),
            known,
            insertion,
            planning,
            backlog=max_backlog,
            allowance_percent=allowance_percent,
        )
    )
