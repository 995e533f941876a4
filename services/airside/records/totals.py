"""What the records of a day or a month add up to."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from airside.domain.continuity import Continuity
from airside.domain.tally import Figures
from airside.records.day import DayRecord, PersonRow, TaskRow


class Level(NamedTuple):
    """The service that some tasks got. One is met if nothing of it was missed."""

    name: str
    tasks: int
    met: int
    tasks_met_percent: float
    wanted: int
    missed: int
    minutes_covered_percent: float


class Hours(NamedTuple):
    person: str
    employee: str | None
    shifts: int
    rostered_hours: float
    hours_on_duty: float
    hours_on_tasks: float
    overtime: int
    lost_breaks: int
    calls: int
    absences: int


def level(name: str, tasks: Iterable[TaskRow]) -> Level:
    due = [task for task in tasks if task.wanted]
    met, wanted = sum(not task.missed for task in due), sum(task.wanted for task in due)
    missed, shaved = sum(task.missed for task in due), sum(task.shaved for task in due)
    covered = _percent(wanted - missed - shaved, wanted)
    return Level(name, len(due), met, _percent(met, len(due)), wanted, missed, covered)


def overall(days: Sequence[DayRecord]) -> Level:
    return level("all", (task for day in days for task in day.tasks))


def levels(days: Sequence[DayRecord], name_of: Callable[[TaskRow], str]) -> list[Level]:
    groups: dict[str, list[TaskRow]] = defaultdict(list)
    for task in (task for day in days for task in day.tasks if task.wanted):
        groups[name_of(task)].append(task)
    return [level(name, tasks) for name, tasks in sorted(groups.items())]


def by_airline(task: TaskRow) -> str:
    return task.airline or ("other flights" if task.flight else "no flight")


def by_type(task: TaskRow) -> str:
    return task.type


def by_both(task: TaskRow) -> str:
    return f"{by_airline(task)}: {task.type}"


def missed_by_cause(days: Sequence[DayRecord]) -> list[tuple[str, int]]:
    minutes = Counter[str]()
    for miss in (miss for day in days for miss in day.misses):
        minutes[miss.cause] += miss.minutes
    return minutes.most_common()


def hours(days: Sequence[DayRecord]) -> list[Hours]:
    """A person is known by their number, or else by their name or their shift's id."""
    people: dict[tuple[str, str], list[PersonRow]] = defaultdict(list)
    for day in days:
        for row in day.people:
            people[day.key.station, row.employee or row.person].append(row)
    return [
        Hours(
            rows[0].person,
            rows[0].employee,
            len(rows),
            round(sum(row.rostered for row in rows) / 60, 2),
            round(sum(row.on_duty for row in rows) / 60, 2),
            round(sum(row.on_tasks for row in rows) / 60, 2),
            sum(row.overtime for row in rows),
            sum(row.lost_breaks for row in rows),
            sum(row.calls for row in rows),
            sum(row.absent for row in rows),
        )
        for _, rows in sorted(people.items())
    ]


def figures(days: Sequence[DayRecord]) -> Figures:
    total = Figures._make(map(sum, zip(*(day.figures for day in days), strict=True)))
    most = max(day.figures.most_calls for day in days)
    return total._replace(cost=round(total.cost, 2), most_calls=most)


def continuity(days: Sequence[DayRecord]) -> Continuity:
    return Continuity._make(map(sum, zip(*(day.continuity for day in days), strict=True)))


def _percent(part: int, whole: int) -> float:
    """Rounded down, so that 100 means all."""
    return 1000 * part // whole / 10 if whole else 100.0
