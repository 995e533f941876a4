"""What a day has cost as people lived it: missed and shaved minutes, overtime and calls."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from airside.domain.calls import News, news_of
from airside.domain.nouns import Task
from airside.domain.policy import Policy
from airside.domain.timetable import Edit, Timetable
from airside.domain.words import counted
from airside.domain.work import is_held, wanted

_FOREVER = 2**40


class Figures(NamedTuple):
    cost: float
    missed: int  # minutes, times each task's weight
    shaved: int
    overtime: int
    calls: int
    quiet: int
    most_calls: int  # of the worst-off person
    wasted: int  # minutes spent on work that was not wanted
    wanted: int

    def __str__(self) -> str:
        return (
            f"cost {self.cost:,.0f}: {self.missed:,} min missed, {self.shaved:,} shaved, "
            f"{self.overtime:,} of overtime, {counted(self.calls, 'call', ',')} "
            f"(at most {self.most_calls} to one person), {counted(self.quiet, 'quiet change', ',')}"
        )


class Gap(NamedTuple):
    """Minutes in a row for which some work was wanted, and nobody was at it."""

    work: Task
    start: int
    end: int
    is_shaved: bool


class Tally:
    """Follows a day's edits, under any policy. Work still ahead counts as it is planned."""

    def __init__(self, base: Timetable, policy: Policy) -> None:
        self.timetable, self.policy = base.copy(), policy
        self.news: list[tuple[int, News]] = []  # with the minute of each
        # Each form that some work has had, with the minutes from and until which it held.
        self._past: dict[str, list[tuple[Task, int, int]]] = defaultdict(list)
        self._current = {k: (work, base.now) for k in base.work if (work := due(base, k))}

    def follow(self, edit: Edit) -> None:
        before, after = self.timetable, self.timetable.draft()
        after.apply(edit)
        news, told = news_of(before, after, edit)
        self.news += [(edit.now, item) for item in news]
        flights = (work.id for key in edit.flights for work in after.work_of(key))
        for key in {*edit.work, *flights}:
            old, work = due(before, key), due(after, key)
            if old == work:
                continue
            if current := self._current.pop(key, None):
                self._past[key].append((*current, edit.now))
            flight = after.flights.get(work.flight or "") if work else None
            if work and not (flight and flight.departed and old and old.end <= edit.now):
                self._current[key] = work, edit.now
        before.apply(edit)
        before.retell(told)

    def gaps(self) -> Iterator[Gap]:
        for key, minutes in self.wanted().items():
            covered, run = self.covered(key), list[int]()
            for minute in sorted(minutes.keys() - covered):
                if run and minute != run[-1] + 1:
                    yield self._gap(minutes, run)
                    run = []
                run.append(minute)
            if run:
                yield self._gap(minutes, run)

    def overtime(self) -> dict[str, int]:
        """By shift: how long after its rostered end its last task ends."""
        rows = ((shift, self.timetable.row(shift.id)) for shift in self.timetable.shifts.values())
        late = {shift.id: max(t.end for t in row) - shift.paid_end for shift, row in rows if row}
        return {key: minutes for key, minutes in late.items() if minutes > 0}

    def figures(self) -> Figures:
        policy, shifts, cost = self.policy, self.timetable.shifts, 0.0
        bare = [0, 0]
        for gap in self.gaps():
            bare[gap.is_shaved] += (gap.end - gap.start) * gap.work.weight
            cost += (gap.end - gap.start) * policy.prices_of(gap.work)[gap.is_shaved]
        overtime = self.overtime()
        cost += sum(policy.overtime_price_of(shifts[key]) * n for key, n in overtime.items())
        cost += sum(policy.news_price(shifts.get(n.shift), n.is_call) for _, n in self.news)
        cost += policy.loan_price * sum(s.borrowed_from is not None for s in shifts.values())
        calls = Counter(news.shift for _, news in self.news if news.is_call)
        wanted_minutes = self.wanted()
        return Figures(
            round(cost, 2),
            bare[False],
            bare[True],
            sum(overtime.values()),
            calls.total(),
            len(self.news) - calls.total(),
            max(calls.values(), default=0),
            sum(len(self.covered(key) - minutes.keys()) for key, minutes in wanted_minutes.items()),
            sum(map(len, wanted_minutes.values())),
        )

    def wanted(self) -> dict[str, dict[int, Task]]:
        """For each task, the minutes that its work held when they passed."""
        found: dict[str, dict[int, Task]] = {}
        for key in {*self._past, *self._current}:
            forms = self._past.get(key, [])
            forms = [*forms, (*self._current[key], _FOREVER)] if key in self._current else forms
            found[key] = {
                minute: work
                for work, since, until in forms
                for minute in range(max(work.start, since), min(work.end, until))
            }
        return dict(sorted(found.items()))

    def covered(self, key: str) -> set[int]:
        pieces = (piece for piece in self.timetable.pieces(key) if piece.shift)
        return {minute for piece in pieces for minute in range(piece.start, piece.end)}

    def _gap(self, minutes: dict[int, Task], run: list[int]) -> Gap:
        work = minutes[run[-1]]
        # A reinstated task may have another weight, and its last one counts for the whole day.
        work = work._replace(weight=self.timetable.work.get(work.id, work).weight)
        grace = self.policy.grace_of(work)
        is_shaved = len(run) <= grace and not any(
            minutes[minute].start + grace <= minute < minutes[minute].end - grace for minute in run
        )
        return Gap(work, run[0], run[-1] + 1, is_shaved)


def due(timetable: Timetable, key: str) -> Task | None:
    """A loan is another day's work, and is counted there."""
    work = wanted(timetable, key)
    return None if work is None or work.lent_to or is_held(timetable, work) else work
