"""Commands, which are answered with their change set."""

from __future__ import annotations

from typing import Any

from aiohttp import web

from airside.client.day import FollowedDay
from airside.domain import limits
from airside.log.topics import Topic
from airside.messages.changes import ChangeSet
from airside.messages.commands import Acknowledge, Command
from airside.messages.common import Time, convert, decode, encode
from airside.messages.http import Problem, Stored
from airside.messages.journal import Receipt
from airside.web.routes.timetables import without_base
from airside.web.routing import (
    JSON,
    Access,
    HttpError,
    Route,
    answer,
    body_of,
    caller_of,
    context_of,
    day_of,
)
from airside.web.tokens import Caller

ANSWER_SECONDS = 30.0
CHANGES_IN_A_REFUSAL = 20
UNNAMED = "dispatcher"


async def post_command(request: web.Request) -> web.Response:
    context = context_of(request)
    command = _read(await body_of(request, limits.EVENT_BYTES), caller_of(request))
    day = day_of(request, command.key)
    if context.player is not None and command.at is None:
        if _version(day, command) is not None:  # with another `at` it would not be a repeat
            return await _change_set(day, command)
        # The service keeps event time, and hears of the player's clock only through its inputs.
        command.at = Time.at(context.player.now, day.timetable.timezone)
    [place] = await context.intake.store(Topic.COMMANDS, [(command.station, encode(command))])
    context.follower.receipts.expect(command.station, "command", command.id, place)
    receipt = await context.follower.answer_to(place, ANSWER_SECONDS)
    if receipt is None or receipt.status == "waiting":
        return answer(Stored(stored=1, ids=[command.id]), 202)
    if receipt.status == "applied" or receipt.code == "duplicate":
        return await _change_set(day, command)
    return answer(_refusal(day, command, receipt), 409)


def _read(body: bytes, caller: Caller) -> Command:
    fields = decode(body, dict[str, Any], "the command")
    fields["by"] = caller.name or fields.get("by") or UNNAMED
    command: Command = convert(fields, Command, "the command")
    if caller.role != "dispatcher":
        if not isinstance(command, Acknowledge):
            raise HttpError(403, "role", f"a {caller.role} may acknowledge, but not {command.type}")
        command.at = None  # it would move the day's now
    return command


def _version(day: FollowedDay, command: Command) -> int | None:
    return day.timetable.version_of(command.id, command=True)


async def _change_set(day: FollowedDay, command: Command) -> web.Response:
    if _version(day, command) is None:  # a repeat's receipt may overtake the change set
        await day.wait_past(day.version, 1.0)
    version = _version(day, command)
    if found := None if version is None else day.packed_after(version - 1):
        return web.Response(body=found[0].data + b"\n", content_type=JSON)
    raise HttpError(
        410, "gone", f"{command.id!r} was applied, but its change set is no longer held"
    )


def _refusal(day: FollowedDay, command: Command, receipt: Receipt) -> Problem:
    return Problem(
        error=receipt.reason or "the command was refused",
        code=receipt.code or "refused",
        version=day.version,
        changes=[
            without_base(packed) for packed in day.latest(command.version, CHANGES_IN_A_REFUSAL)
        ],
    )


ROUTES = [
    Route(
        "POST",
        "/v1/commands",
        post_command,
        Access.VIEW,
        "Give a command, and get its change set. A viewer may only acknowledge",
        request=Command,
        responses={200: ChangeSet, 202: Stored, 409: Problem},
    )
]
