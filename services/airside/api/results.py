"""What the API returns: the published messages, which also print well and give rows."""

from __future__ import annotations

from typing import Any, Literal, TypeVar

import msgspec
from msgspec.structs import asdict

from airside.domain.words import counts
from airside.messages import advice, changes
from airside.messages.common import Message, to_builtins
from airside.messages.nouns import TaskDoc
from airside.messages.timetable import TimetableDoc

Row = dict[str, Any]
R = TypeVar("R", bound=msgspec.Struct)


def as_result(kind: type[R], message: msgspec.Struct) -> R:
    return kind(**asdict(message))


class Timetable(TimetableDoc):
    """A day or a timetable, with the fields of its file. `plan` is the planner's report."""

    def rows(self) -> list[Row]:
        """One for each task."""
        return [_task_row(task) for task in self.tasks]

    def __repr__(self) -> str:
        size = counts(flight=len(self.flights), task=len(self.tasks), shift=len(self.shifts))
        if self.version is msgspec.UNSET and not any(task.shift for task in self.tasks):
            return f"Day {self.key}: {size}"
        unassigned = sum(not task.shift for task in self.tasks)
        return f"Timetable {self.key}, version {self.version or 0}: {size}, {unassigned} open"


class ChangeSet(changes.ChangeSet, kw_only=True):
    """The answer to one event or command, with the fields of its JSON."""

    def rows(self) -> list[Row]:
        """One for each new or changed task."""
        return [{"version": self.version, "event": self.event, **_task_row(t)} for t in self.tasks]

    def __repr__(self) -> str:
        head = (
            f"Version {self.version} ({self.outcome}): switches {self.switches}, open {self.open}"
        )
        if not (why := self.explanation):
            return head
        details = [*(s.text for s in why.switched), *(c.text for c in why.covered)]
        return "\n  ".join(filter(None, [head, why.summary, *details, *(o.text for o in why.open)]))


class Skipped(Message):
    """An input that got no change set. It is false, so `if change:` tells the two apart."""

    event: str | None  # its id; a feed's message has none
    code: str
    reason: str
    place: str | None = None  # the file and the line

    def __bool__(self) -> Literal[False]:
        return False

    def __repr__(self) -> str:
        text = f"skipped {self.event or f'({self.code})'}: {self.reason}"
        return f"{self.place}: {text}" if self.place else text


class Ranking(advice.Ranking, kw_only=True):
    """Who could take a task, best first, and why the others cannot."""

    def rows(self) -> list[Row]:
        """One for each shift."""
        return [asdict(candidate) for candidate in self.candidates]

    def __repr__(self) -> str:
        possible = [candidate.text for candidate in self.candidates if candidate.possible]
        head = f"{len(possible)} of {len(self.candidates)} shifts could take {self.task}"
        return "\n  ".join([head, *possible[:10]])


class Remedies(advice.Remedies, kw_only=True):
    """Ways to cover an open task, cheapest first."""

    def rows(self) -> list[Row]:
        """One for each remedy."""
        return [{**asdict(one), "remedy": to_builtins(one.remedy)} for one in self.remedies]

    def __repr__(self) -> str:
        offers = [f"{one.text} (cost {one.cost})" for one in self.remedies]
        if self.free:
            return f"{self.task} needs no remedy. Free for it: {', '.join(self.free)}"
        return "\n  ".join([f"Remedies for {self.task}: {len(offers)}", *offers])


def _task_row(task: TaskDoc) -> Row:
    return {
        "task": task.id,
        "type": task.type,
        "flight": task.flight,
        "location": task.location,
        "start": task.start.moment,
        "end": task.end.moment,
        "minutes": task.end.minute - task.start.minute,
        "weight": task.weight,
        "shift": task.shift or None,
    }
