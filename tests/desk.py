"""A live day that a test drives in one line an input."""

from airside.domain.clock import clock_text
from airside.domain.rules import breaches
from airside.engine.live_day import Decision, LiveDay
from airside.engine.pool.station import AnswerBudget, Pool
from tests import builders


class Desk:
    def __init__(self, tasks, shifts, flights=None, policy=None, **rules):
        self.day = LiveDay(builders.timetable(tasks, shifts, flights, **rules), policy)

    @property
    def timetable(self):
        return self.day.timetable

    def event(self, type, at, **fields):
        return self.send(builders.event(type, at, **fields))

    def command(self, type, version=None, **fields):
        version = self.timetable.version if version is None else version
        return self.send(builders.command(type, version, **fields))

    def send(self, input):
        """Return the change set, or the refusal."""
        answer = self.day.decide(input, 60, nodes=100_000)
        return self.apply(answer) if isinstance(answer, Decision) else answer

    def tick(self, at):
        """Return the change set that the minute brings by itself, if any."""
        budget = AnswerBudget(60, nodes=100_000)
        decisions = Pool.of([self.day]).decide_clock(self.day, builders.minute(at), budget)
        return self.apply(decisions[0]) if decisions else None

    def apply(self, decision):
        self.day.apply(decision)
        assert breaches(self.timetable) == []
        return decision.change

    def shifts(self):
        return {task.id: task.shift for task in self.timetable.tasks.values()}

    def pieces(self, work):
        """Each piece as "08:00-08:30 S"."""
        return [
            f"{self.clock(piece.start)}-{self.clock(piece.end)} {piece.shift or 'open'}"
            for piece in self.timetable.pieces(work)
        ]

    def clock(self, minute):
        return clock_text(minute, self.timetable.timezone)
