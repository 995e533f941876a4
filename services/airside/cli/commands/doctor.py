"""`airside doctor`."""

from __future__ import annotations

import asyncio
from collections import Counter
from typing import Annotated

import typer

from airside.cli.log_options import with_log_options
from airside.domain.errors import Failed
from airside.settings import LogSettings

_COLOURS = {"ok": "green", "warning": "yellow", "problem": "red"}


@with_log_options
def doctor(
    context: typer.Context,
    log: LogSettings,
    compile: Annotated[
        bool, typer.Option(help="Also compile the solvers, so that the services start quickly.")
    ] = False,
) -> None:
    """Check the settings, the broker and the topics, and say what to fix.

    Run it with the services' environment. The exit status is 1 for a problem, and 0 for warnings.
    """
    from airside.doctor.log import check_log
    from airside.doctor.settings import check_settings
    from airside.monitoring.logging import hide_secrets, printable, redact, silence_libraries

    silence_libraries()
    hide_secrets([log.kafka.password] if log.kafka else [])
    findings = [*check_settings(context.find_root().command), *asyncio.run(check_log(log))]
    if compile:
        from airside.doctor.solvers import compile_solvers

        findings.append(compile_solvers())
    for level, subject, text, fix in findings:
        typer.secho(f"{level:8}", fg=_COLOURS[level], bold=True, nl=False)
        typer.echo(printable(redact(f"{subject}: {text}")))
        if fix:
            typer.echo(printable(redact(f"{'':8}fix: {fix}")))
    levels = Counter(finding.level for finding in findings)
    if levels["problem"]:
        raise Failed(f"problems: {levels['problem']}, warnings: {levels['warning']}")
    print(f"No problems. Warnings: {levels['warning']}.")
