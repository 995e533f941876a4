"""`airside rejects`."""

from __future__ import annotations

import asyncio
import sys
from typing import Annotated

import typer

from airside.cli.log_options import with_log_options
from airside.domain.errors import BadInput
from airside.domain.words import counted
from airside.messages.common import encode, to_builtins
from airside.messages.journal import Reject
from airside.monitoring.logging import printable, silence_libraries
from airside.settings import LogSettings


@with_log_options
def rejects(
    log: LogSettings,
    numbers: Annotated[
        list[str] | None, typer.Argument(help="Only these rejects, as listed: 7:0 7:2.")
    ] = None,
    station: Annotated[str | None, typer.Option(help="Only this station's.")] = None,
    code: Annotated[str | None, typer.Option(help="Only those with this code.")] = None,
    id: Annotated[str | None, typer.Option(help="Only the input with this id.")] = None,
    resend: Annotated[bool, typer.Option("--resend", help="Send the chosen ones again.")] = False,
    json: Annotated[
        bool, typer.Option("--json", help="Print JSON Lines, with each input as it came.")
    ] = False,
) -> None:
    """List the inputs that were refused, and why, or send chosen ones again."""
    from airside.insertion import rejects as stored
    from airside.log.connect import open_log

    choice = stored.RejectFilter(frozenset(numbers or ()), station, code, id)
    if resend and not (numbers or station or code or id):
        raise BadInput("say what to send again: numbers from the list, --station, --code or --id")

    async def run() -> str:
        chosen, count = [], 0
        async with open_log(log) as opened:
            async for number, reject in stored.find(opened, choice):
                count += 1
                print(_as_json(number, reject) if json else _as_text(number, reject))
                if resend:
                    chosen.append((number, reject))
            if resend:
                return f"Sent {counted(await stored.resend(opened, chosen), 'input')} again."
        return f"{counted(count, 'reject')}."

    silence_libraries()
    print(asyncio.run(run()), file=sys.stderr)


def _as_json(number: str, reject: Reject) -> str:
    return encode({"number": number} | to_builtins(reject)).decode()


def _as_text(number: str, reject: Reject) -> str:
    what = " ".join(filter(None, (reject.station, reject.kind, reject.id)))
    line = f"{number:<7} {reject.time}  {what} (at {reject.place})  {reject.code}: {reject.reason}"
    return printable(line)
