"""The checks that keep impossible times and sizes away from a day."""

from __future__ import annotations

from airside.domain import limits
from airside.domain.clock import moment_of
from airside.domain.nouns import Task, work_id
from airside.domain.timetable import Timetable
from airside.engine.attempt import Attempt, Refused
from airside.messages.common import Time


def passed_limit(timetable: Timetable, minute: int, clock: int | None) -> int | None:
    """The live clock, or else the day's end, if `minute` is too far past it to be believed."""
    if clock is not None:
        return clock if minute > clock + limits.CLOCK_SKEW_MINUTES else None
    if minute <= timetable.now + limits.JUMP_MINUTES:
        return None
    earliest_end = minute - limits.AFTER_END_MINUTES
    if any(shift.end >= earliest_end for shift in timetable.shifts.values()):
        return None  # which spares a look at every task
    end = timetable.span()[1]
    return end if end < earliest_end else None


def require_believable(timetable: Timetable, at: Time, clock: int | None) -> None:
    """Now does not go back by itself, so a time that is far ahead would freeze the day."""
    if (limit := passed_limit(timetable, at.minute, clock)) is not None:
        what = "the day's end" if clock is None else "the clock"
        local = moment_of(limit, timetable.timezone).isoformat()
        raise Refused("limit", f"`at` is {at}, far past {what} ({local})", detail="too_far_ahead")


def check_new_work(attempt: Attempt, tasks: list[Task]) -> None:
    for task in tasks:
        if work_id(task.id) != task.id:
            raise Refused("id_taken", f"the task id {task.id} ends in +<number>")
        if task.lent_to:
            raise Refused("invalid", f"{task.id} has `lent_to`: a loan is made with a remedy")
        require_near(task.start, attempt.draft.now, f"the start of {task.id}", "now")
    require_room(len(attempt.draft.work) + len(tasks), limits.TASKS, "tasks")
    for task in tasks:
        warn_if_unknown(attempt, task.location)


def require_near(minute: int, other: int, what: str, other_name: str) -> None:
    if abs(minute - other) > limits.EVENT_REACH_MINUTES:
        days = limits.EVENT_REACH_MINUTES // 1440
        raise Refused("limit", f"{what} is more than {days} days from {other_name}")


def require_room(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise Refused("limit", f"a day may hold {limit:,} {what} at most")


def warn_if_unknown(attempt: Attempt, location: str) -> None:
    walks = attempt.draft.walks
    if location not in walks.zones:
        text = f"{location} has no zone, so it counts as {walks.longest} min from everywhere"
        if text not in attempt.warnings:
            attempt.warnings.append(text)
