"""`airside demo`: a real disrupted day, through the real services."""

from __future__ import annotations

import asyncio
from typing import Annotated

import typer

from airside.cli import options
from airside.cli.commands.serve import PORT, PlanSeconds, Port
from airside.domain.policy import Policy

DEADLINE_MS = 100
PLAN_SECONDS = 3.0


@options.with_policy_options(policy="live", grace_minutes=5, overtime_minutes=30)
def demo(
    policy: Policy,
    board: Annotated[
        bool, typer.Option("--board", help="Play the day on the dispatcher's board.")
    ] = False,
    port: Port = PORT,
    speed: Annotated[
        float,
        typer.Option(min=1, max=3600, help="How many times faster than life the board plays."),
    ] = 60,
    deadline_ms: options.DeadlineMs = DEADLINE_MS,
    plan_seconds: PlanSeconds = PLAN_SECONDS,
) -> None:
    """Plan a real day at Newark, play its disruptions, and show the result."""
    from airside.demo.run import Demo
    from airside.monitoring.logging import configure_logging

    configure_logging("warning", "text")
    run = Demo(policy, deadline_ms, plan_seconds)
    asyncio.run(run.on_board(port, speed) if board else run.in_terminal())
