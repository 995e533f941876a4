"""The remedies worth trying for an open task, with what each costs before any switch.

Costs are in minutes of one person's time, so that different kinds can be ranked together.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import count, islice
from typing import Any, NamedTuple

from airside.domain.breaks import in_the_way, is_free
from airside.domain.nouns import Shift, Task
from airside.domain.rules import can_reach
from airside.domain.timetable import Timetable
from airside.engine.attempt import Attempt
from airside.engine.pool import loans, offers
from airside.messages.commands import RemedyDoc, RemedyKind
from airside.messages.common import Time
from airside.messages.nouns import PostingDoc, ShiftDoc

MOST_OVERTIME = 60
SHORTEST_PART = 10
SPLIT_COST = 20  # the handover
LOAN_COST = 5  # its call, on top of the operator's price
CALL_IN_COST = 120  # the journey, on top of the hours
_TRIES = 6


class Idea(NamedTuple):
    """An empty `shift` or `second` is for the search to choose."""

    cost: int
    remedy: RemedyDoc


def later_start_cost(minutes: int) -> int:
    """Service that passengers lose counts double."""
    return 2 * minutes


def ideas(attempt: Attempt, task: Task, allowance_percent: int) -> Iterator[Idea]:
    """Of a task that has begun, the rest is covered: at once by a call-in, or after the walk."""
    draft = attempt.draft
    begun = task.start < draft.now
    yield from _Ideas(attempt, task, draft.now if begun else None).call_in()
    since = draft.now + draft.walks.longest if begun else None
    if since is None or since < task.end:
        kinds = _Ideas(attempt, task, since)
        yield from kinds.overtime()
        yield from kinds.give_up_break()
        if not begun:
            yield from kinds.later_start(allowance_percent)
        yield from kinds.split()


def loan_ideas(attempt: Attempt, task: Task, others: Sequence[Timetable]) -> Iterator[Idea]:
    """Someone of another day who is free for the task, or for the rest of one that has begun."""
    draft, zone = attempt.draft, attempt.draft.timezone
    for other in others:
        lender = Attempt.start(other, attempt.policy, draft.now).draft
        for home in other.shifts.values():
            if not offers.may_lend(lender, home, draft, task):
                continue
            stint = offers.longest_stint(lender, home, lender.row(home.id), draft, task)
            if stint is None or stint.end < task.end or offers.is_rostered(draft, home, stint):
                continue
            late = stint.start - max(task.start, draft.now)
            if late and task.start >= draft.now + attempt.policy.notice_minutes:
                continue
            shift = loans.new_shift(draft, other.key.label, home, stint.start, stint.end)
            remedy = RemedyDoc(
                kind="call_in",
                task=task.id,
                shift=shift.id,
                from_=Time.at(stint.start, zone) if stint.start > task.start else None,
                call_in=ShiftDoc.of(shift, zone),
                loan=PostingDoc(*other.key.label, home.id),
            )
            cost = LOAN_COST + round(attempt.policy.loan_price) + later_start_cost(late)
            yield Idea(cost, remedy)


class _Ideas:
    def __init__(self, attempt: Attempt, task: Task, since: int | None) -> None:
        self.attempt, self.draft, self.since = attempt, attempt.draft, since
        self.task = task if since is None else task._replace(start=since)
        self.qualified = [
            shift
            for shift in self.draft.shifts.values()
            if task.skills <= shift.skills
            and not (shift.absent or shift.borrowed_from)
            and shift.end >= self.draft.now
            and shift.start - MOST_OVERTIME < task.end
            and task.start < shift.end + MOST_OVERTIME
        ]

    def overtime(self) -> Iterator[Idea]:
        task, found = self.task, []
        for shift in self.qualified:
            early, late = max(shift.start - task.start, 0), max(task.end - shift.end, 0)
            # Someone who is not yet here needs the notice in order to come.
            told = not early or task.start >= self.draft.now + self.attempt.policy.notice_minutes
            rested = not (early and task.start < (shift.free_from or task.start)) and not (
                late and task.end > (shift.free_until or task.end)
            )
            if 0 < early + late <= MOST_OVERTIME and told and rested and self._can_try(shift):
                start, end = (
                    self._time(t) if n else None for t, n in ((task.start, early), (task.end, late))
                )
                idea = self._idea(early + late, "overtime", shift.id, start=start, end=end)
                found.append((self._effort(shift, idea), idea))
        return self._most_promising(found)

    def give_up_break(self) -> Iterator[Idea]:
        task, reach, found = self.task, self.draft.walks.longest, []
        for shift in self.qualified:
            if not (shift.start <= task.start and task.end <= shift.end and self._can_try(shift)):
                continue
            for break_ in shift.breaks:
                ahead = (
                    break_.start is not None
                    and break_.start >= self.draft.now
                    and not break_.pinned
                )
                near = break_.earliest < task.end + reach and task.start < break_.latest + reach
                if break_.optional and ahead and near:
                    idea = self._idea(break_.minutes, "give_up_break", shift.id, break_=break_.id)
                    found.append((self._effort(shift, idea), idea))
        return self._most_promising(found)

    def later_start(self, allowance_percent: int) -> Iterator[Idea]:
        allowance = min(self.task.minutes * allowance_percent // 100, self.task.minutes - 1)
        for minutes in sorted({allowance // 2, allowance} - {0}):
            start = self._time(self.task.start + minutes)
            yield self._idea(later_start_cost(minutes), "later_start", "", start=start)

    def split(self) -> Iterator[Idea]:
        """Change over where someone's free time ends or begins, or else in the middle."""
        task = self.task
        first, last = task.start + SHORTEST_PART, task.end - SHORTEST_PART
        if first > last:
            return
        until = {
            s.id: m for s in self.qualified if (m := self._free_edge(s, first, last, front=True))
        }
        since = {
            s.id: m for s in self.qualified if (m := self._free_edge(s, first, last, front=False))
        }
        middle = (task.start + task.end) // 2
        pairs = (
            (min(max(middle, since[b]), until[a]), a, b)
            for a in until
            for b in since
            if a != b and since[b] <= until[a]
        )
        options = list(islice(pairs, 2))
        if not options:
            options += [(until[a], a, "") for a in sorted(until, key=until.__getitem__)[-2:]]
            options += [(since[b], "", b) for b in sorted(since, key=since.__getitem__)[:2]]
            options.append((middle, "", ""))
        for minute, front, back in options:
            yield self._idea(SPLIT_COST, "split", front, time=self._time(minute), second=back)

    def call_in(self) -> Iterator[Idea]:
        """For the task itself or, where a switch then frees someone, for a shorter one."""
        task = self.task
        shorter = {
            (other.minutes, other.start, other.skills): other
            for shift in self.qualified
            if shift.start <= task.start and task.end <= shift.end
            for blocking in [in_the_way(self.draft, shift, task)]
            for other in blocking
            if len(blocking) == 1
            and other.minutes < task.minutes
            and self.attempt.is_movable(other)
        }
        name = next(key for n in count(1) if (key := f"call-in-{n}") not in self.draft.shifts)
        for work in [task, *sorted(shorter.values(), key=lambda t: (t.minutes, t.id))[:2]]:
            doc = ShiftDoc.of(Shift(name, work.start, work.end, work.skills), self.draft.timezone)
            taker = name if work is task else ""
            yield self._idea(CALL_IN_COST + work.minutes, "call_in", taker, call_in=doc)

    def _free_edge(self, shift: Shift, first: int, last: int, *, front: bool) -> int | None:
        """The latest minute to which the shift can do the front, or the earliest for the rest."""

        def can(minute: int) -> bool:
            part = self.task._replace(end=minute) if front else self.task._replace(start=minute)
            return is_free(self.draft, shift, part)

        good, bad = (first, last + 1) if front else (last, first - 1)
        if not can(good):
            return None
        while abs(bad - good) > 1:
            middle = (good + bad) // 2
            good, bad = (middle, bad) if can(middle) else (good, middle)
        return good

    def _can_try(self, shift: Shift) -> bool:
        blocking = in_the_way(self.draft, shift, self.task)
        movable = all(self.attempt.is_movable(other) for other in blocking)
        return movable and can_reach(self.draft, shift.id, self.task)

    def _effort(self, shift: Shift, idea: Idea) -> tuple[int, int]:
        return len(in_the_way(self.draft, shift, self.task)), idea.cost

    def _most_promising(self, found: list[tuple[tuple[int, int], Idea]]) -> Iterator[Idea]:
        """Those that move the fewest tasks, and the cheapest."""
        easiest = [idea for _, idea in sorted(found, key=lambda entry: entry[0])]
        yield from easiest[:_TRIES]
        yield from sorted(easiest[_TRIES:], key=lambda idea: idea.cost)[: _TRIES // 2]

    def _idea(self, cost: int, kind: RemedyKind, shift: str, **fields: Any) -> Idea:
        since = None if self.since is None else self._time(self.since)
        return Idea(
            cost, RemedyDoc(kind=kind, task=self.task.id, shift=shift, from_=since, **fields)
        )

    def _time(self, minute: int) -> Time:
        return Time.at(minute, self.draft.timezone)
