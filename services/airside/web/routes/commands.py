"""Commands, which are answered with their change set."""

from __future__ import annotations

from typing import Any

from aiohttp import web

from airside.client.day import FollowedDay
from airside.domain import limits
from airside.domain.nouns import work_id
from airside.log.topics import Topic
from airside.messages.changes import ChangeSet
from airside.messages.commands import Acknowledge, Batch, Command
from airside.messages.common import Time, convert, decode, encode
from airside.messages.events import TaskDone, TaskStarted
from airside.messages.http import Problem, Stored, TaskReport
from airside.messages.journal import Receipt
from airside.web.callers import Caller
from airside.web.people import require_own
from airside.web.routes.timetables import without_base
from airside.web.routing import (
    DAY,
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
from airside.web.station_clock import station_clock

ANSWER_SECONDS = 30.0
CHANGES_IN_A_REFUSAL = 20
UNNAMED = "dispatcher"
REPORT = "report-"  # begins the id of the command that a report becomes
EARLIEST_REPORT = 30
"""Minutes before its start from which a task may be reported on."""


async def post_command(request: web.Request) -> web.Response:
    context = context_of(request)
    command = _read(await body_of(request, limits.EVENT_BYTES), caller_of(request))
    day = day_of(request, command.key)
    if isinstance(command, Acknowledge):
        require_own(request, day, command.shift)
    if context.player is not None and command.at is None:
        # With another `at` it would not be a repeat.
        if _version(day, command) is not None and not caller_of(request).personal:
            return await _change_set(day, command)
        # The service keeps event time, and hears of the player's clock only through its inputs.
        command.at = Time.at(context.player.now, day.timetable.timezone)
    return await _given(request, day, command)


async def post_report(request: web.Request) -> web.Response:
    """A report is a fact, so it is given at the present version and clashes with nothing."""
    caller, day = caller_of(request), day_of(request)
    report = decode(await body_of(request, 4096), TaskReport, "the report")
    if caller.role != "dispatcher" and not caller.personal:
        raise HttpError(403, "role", "a report needs the person's own token, or a dispatcher's")
    require_own(request, day, report.shift)
    tries = 3  # a change to the shift may still get in first
    while _version(day, command := _as_command(request, day, report)) is None:
        _require_due(day, report, command.events[0].at.minute)
        response, tries = await _given(request, day, command), tries - 1
        if _version(day, command) is None and (day.version == command.version or not tries):
            return response
    return answer(Stored(stored=1, ids=[command.id]))


def _as_command(request: web.Request, day: FollowedDay, report: TaskReport) -> Batch:
    timetable, name = day.timetable, REPORT + report.id
    station, team, date = timetable.key
    at = Time.at(max(station_clock(context_of(request), station), 0), timetable.timezone)
    kind = TaskStarted if report.report == "started" else TaskDone
    event = kind(
        id=name, station=station, team=team, date=date, at=at, task=report.task, shift=report.shift
    )
    caller, shift = caller_of(request), timetable.shifts.get(report.shift)
    by = None if caller.personal else caller.name
    by = by or (shift and shift.name) or caller.name or report.shift
    return Batch(
        id=name,
        station=station,
        team=team,
        date=date,
        by=by[: limits.ID_LENGTH],
        version=day.version,
        events=[event],
    )


def _require_due(day: FollowedDay, report: TaskReport, now: int) -> None:
    """Reporting work done ends it, which nobody may do to work that lies hours ahead."""
    own = [p for p in day.timetable.pieces(work_id(report.task)) if p.shift == report.shift]
    if not own:
        raise HttpError(409, "conflict", "the task is no longer yours")
    named = next((piece for piece in own if piece.end > now), own[-1])
    if named.start > now + EARLIEST_REPORT and not named.reported:
        raise HttpError(409, "too_early", f"the task starts in more than {EARLIEST_REPORT} minutes")


async def _given(request: web.Request, day: FollowedDay, command: Command) -> web.Response:
    context = context_of(request)
    [place] = await context.intake.store(Topic.COMMANDS, [(command.station, encode(command))])
    context.follower.receipts.expect(command.station, "command", command.id, place)
    receipt = await context.follower.answer_to(place, ANSWER_SECONDS)
    if receipt is None or receipt.status == "waiting":
        return answer(Stored(stored=1, ids=[command.id]), 202)
    if receipt.status == "applied" or receipt.code == "duplicate":
        if caller_of(request).personal:  # a change set tells of other people too
            return answer(Stored(stored=1, ids=[command.id]))
        return await _change_set(day, command)
    problem = _refusal(day, command, receipt)
    problem.changes = [] if caller_of(request).personal else problem.changes
    return answer(problem, 409)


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
        personal=True,
    ),
    Route(
        "POST",
        f"{DAY}/reports",
        post_report,
        Access.VIEW,
        "Report one person's piece as started or done, with their own token or a dispatcher's",
        request=TaskReport,
        responses={200: Stored, 202: Stored, 409: Problem},
        personal=True,
    ),
]
