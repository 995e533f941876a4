"""A station's live days, which answer an input together. Deciding leaves them alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from time import perf_counter
from typing import NamedTuple

from msgspec.structs import replace

from airside.domain.errors import BadInput
from airside.domain.nouns import NEVER, Label
from airside.engine.attempt import Refused
from airside.engine.deciding import decision_of, seconds_for
from airside.engine.inputs.flight_times import departures_waiting_for
from airside.engine.live_day import LiveDay
from airside.engine.pool import keeping, loans, people
from airside.engine.pool.lending import share_people
from airside.engine.pool.sides import AnswerBudget, Side, Sides
from airside.messages.changes import Bound, OtherDay
from airside.messages.commands import ApplyRemedy, Command, CommandBase, Undo
from airside.messages.common import Time
from airside.messages.decisions import Decision, Refusal
from airside.messages.events import Clock, Event, FlightRetimed, ShiftAdded
from airside.messages.timetable import from_doc

__all__ = ["AnswerBudget", "Answers", "Pool"]

Input = Event | Command
Veto = Callable[[LiveDay, Input], Refusal | None]


class Answers(NamedTuple):
    """The decisions stand or fall together. Those of the input's own days come first."""

    decisions: list[Decision]
    refusals: list[Refusal]


class Pool:
    def __init__(self, days: Mapping[Label, LiveDay]) -> None:
        self.days = days

    @classmethod
    def of(cls, days: Iterable[LiveDay]) -> Pool:
        return cls({day.timetable.key.label: day for day in days})

    def days_for(self, input: Input) -> list[LiveDay]:
        if isinstance(input, CommandBase) or (input.team and input.date):
            day = self.days.get((input.team or "", input.date or ""))
            return [day] if day else []
        return [day for day in self.days.values() if day.is_for(input)]

    def decide(
        self, input: Input, days: Sequence[LiveDay], budget: AnswerBudget, veto: Veto | None = None
    ) -> Answers:
        """Put an input to `days`, and to the other days that it reaches through them."""
        is_call_in = isinstance(input, ApplyRemedy) and input.remedy.call_in
        if is_call_in and (clashes := self._rest_clashes(input)):
            return Answers([], [Refusal("broken_rule", clashes[0])])
        try:
            if is_call_in or isinstance(input, Undo) or self._shares(input, days):
                answers = self._decide_together(input, days, budget, veto)
            else:
                answers = self._decide_apart(input, days, budget, veto)
        except BadInput as error:  # a change set could not be written
            return Answers([], [Refusal("limit", str(error))])
        if answers.decisions and input.type in ("shift_added", "batch"):
            answers.decisions[0].change.warnings += self._rest_clashes(input)
        return answers

    def decide_clock(self, day: LiveDay, minute: int, budget: AnswerBudget) -> list[Decision]:
        """What is done at `minute` with no input, if anything."""
        if (tick := day.tick(minute)) is None:
            return []
        decisions = self.decide(
            tick, [day], AnswerBudget(budget.seconds, budget.nodes, minute)
        ).decisions
        changes = (decision.change for decision in decisions)
        return decisions if any(c.tasks or c.removed or c.shifts for c in changes) else []

    def follow_base(self, base: Decision, budget: AnswerBudget) -> list[Decision]:
        """What must follow a base timetable, so that its loans and the other days' agree."""
        change = base.change
        assert change.timetable is not None
        label, others = change.key.label, self.days.values()
        partners = [day for day in others if day.timetable.has_had_loans]
        doc = change.timetable
        is_lending = any(t.lent_to for t in doc.tasks) or any(s.borrowed_from for s in doc.shifts)
        if not others or not (partners or is_lending):
            return []
        day = LiveDay(from_doc(doc), next(iter(others)).policy)
        sides = Sides({**self.days, label: day}, budget, budget.seconds)
        known = {loan for it in (day, *partners) for loan in loans.loans_of(it.timetable)}
        own = [loan for loan in known if label in loan[:2] and {*loan[:2]} <= sides.days.keys()]
        nows = [sides.days[it].timetable.now for loan in own for it in loan[:2]]
        now = max([*nows, NEVER])
        if now == NEVER:  # no day has begun, so take a time at which all can still be changed
            starts = [sides.days[it].start_attempt().draft.now for loan in own for it in loan[:2]]
            now = min(starts, default=NEVER)
        sides.open[label] = Side(day, day.start_attempt(now, budget.clock))
        keeping.follow_input(sides, own)
        keeping.repair_all(sides)
        at = Time.at(max(sides.now, 0))
        input = Clock(id=change.event, station=change.station, team=label[0], date=label[1], at=at)
        return _decisions(sides, input)

    def mismatched_loans(self) -> Iterator[loans.Loan]:
        """The loans whose two days are both here, and do not say the same of them."""
        known = {loan for day in self.days.values() for loan in loans.loans_of(day.timetable)}
        for loan in sorted(known):
            lender, borrower = self.days.get(loan.lender), self.days.get(loan.borrower)
            if lender and borrower:
                lent = loans.as_lent(lender.timetable, loan)
                if lent == loans.BROKEN or lent != loans.as_borrowed(borrower.timetable, loan):
                    yield loan

    def apply(self, decisions: Iterable[Decision]) -> None:
        for decision in decisions:
            self.days[decision.change.key.label].apply(decision)

    def minutes_before(self, input: Input, days: Sequence[LiveDay]) -> list[tuple[int, LiveDay]]:
        """With no live clock: each minute to offer `decide_clock` before this input, in order."""
        ranges = [(day.minutes_before(input), day) for day in days]
        if input.at and days and days[0].policy.lend and any(it for it, _ in ranges):
            # Days that share people share the time too.
            since = max(it.start for it, _ in ranges if it)
            for day in self.days.values():
                if day not in days and day.is_staffed(since, input.at.minute + 3 * 60):
                    own = day.minutes_until(input.at.minute)
                    ranges.append((range(max(own.start, since), own.stop), day))
            nows = [day.timetable.now for day in self.days.values()]
            passed = max((now for now in nows if now <= input.at.minute), default=NEVER)
            ranges = [(range(max(it.start, passed), it.stop), day) for it, day in ranges]
        return _in_order(ranges)

    def minutes_until(self, minute: int | None = None) -> list[tuple[int, LiveDay]]:
        """The same up to that minute, or to the end of the work."""
        return _in_order([(day.minutes_until(minute), day) for day in self.days.values()])

    def _shares(self, input: Input, days: Sequence[LiveDay]) -> bool:
        reached = self.days.values() if isinstance(input, FlightRetimed) else days
        return any(day.policy.lend or day.timetable.has_had_loans for day in reached)

    def _decide_apart(
        self, input: Input, days: Sequence[LiveDay], budget: AnswerBudget, veto: Veto | None
    ) -> Answers:
        answers, began = Answers([], []), budget.began
        for day, told in self._deliveries(input, days, answers.decisions):
            answer = (veto and veto(day, told)) or day.decide(
                told, budget.seconds, began, budget.clock, budget.nodes
            )
            if isinstance(answer, Refusal):
                answers.refusals.append(answer)
            else:
                answers.decisions.append(answer)
            began = perf_counter()
        return answers

    def _decide_together(
        self, input: Input, days: Sequence[LiveDay], budget: AnswerBudget, veto: Veto | None
    ) -> Answers:
        # 1. Each day that the input is for takes it, on a draft.
        own: list[Side] = []
        refusals = []
        for day, told in self._deliveries(input, days, own):
            try:
                if refusal := veto and veto(day, told):
                    refusals.append(refusal)
                else:
                    own.append(Side(day, day.disturb(told, budget.clock), told))
            except Refused as refused:
                refusals.append(refused.refusal)
        if not own:
            return Answers([], refusals)
        sides = Sides(self.days, budget, len(own) * seconds_for(input, budget.seconds))
        sides.open = {side.label: side for side in own}
        # 2. Absences reach the person's other days, and loans follow what has changed.
        for side in own:
            people.spread_absences(sides, side)
        keeping.follow_input(sides)
        remedy = input.remedy if isinstance(input, ApplyRemedy) else None
        if remedy and (home := remedy.loan) and remedy.shift not in own[0].draft.shifts:
            reason = f"{home.team} {home.date} cannot lend {home.shift} then; ask again"
            return Answers([], [Refusal("conflict", reason)])
        # 3. Each day is repaired and, if it may, gives back, calls back and borrows.
        if own[0].day.policy.lend and len(self.days) > 1:
            keeping.repair_all(sides)
            share_people(sides)
        keeping.repair_all(sides)
        return Answers(_decisions(sides, input), refusals)

    def _deliveries(
        self, input: Input, days: Sequence[LiveDay], taken: Sequence[object]
    ) -> Iterator[tuple[LiveDay, Input]]:
        """Once a day has taken news of an arrival, it goes on to those that await the aircraft."""
        holder = None
        for day in days:
            yield day, input
            holder = holder or (day if taken else None)
        if holder is None or len(self.days) < 2 or not isinstance(input, FlightRetimed):
            return
        flight = holder.timetable.flights.get(input.flight)
        if flight and flight.direction == "arrival":
            told = self.days_for(input)
            keyless = replace(input, team=None, date=None, scheduled=Time.at(flight.scheduled))
            for day in self.days.values():
                if day not in told and departures_waiting_for(day.timetable, keyless):
                    yield day, keyless

    def _rest_clashes(self, input: Input) -> list[str]:
        docs = [event.shift for event in people.events_in(input) if isinstance(event, ShiftAdded)]
        if isinstance(input, ApplyRemedy) and input.remedy.call_in and not input.remedy.loan:
            docs.append(input.remedy.call_in)
        found = []
        for doc in docs:
            shifts = (s for day in self.days.values() for s in day.timetable.shifts.values())
            if doc.employee and (own := people.cuts_into_rest(doc.shift(), shifts)):
                who = doc.name or doc.employee
                found.append(f"{doc.id} cuts into the rest that {who} needs around {own.id}")
        return found


def _decisions(sides: Sides, input: Input) -> list[Decision]:
    first, decisions = next(iter(sides.open)), []
    for side in sides.taking_part():
        repaired = sides.repair(side)
        decision = decision_of(repaired, input, sides.budget.began)
        change, news = decision.change, list(repaired.attempt.loans.values())
        if side.input is None:
            change.via = OtherDay(*first)
            if not (repaired.effect.disturbed or change.removed or news):
                continue
        if change.explanation:
            said = [change.explanation.summary, *(item.text for item in news)]
            change.explanation.summary = "; ".join(filter(None, said))
            change.explanation.loans = news
        if side.is_changed or (side.day.policy.lend and change.open and len(sides.days) > 1):
            # A day's search proves nothing about repairs that use the other days' people.
            change.bound = Bound(0, 0)
            if change.outcome == "optimal" and (change.open or change.switches):
                change.outcome = "limited"
        if change.cost is not None and side.day.policy.lend and len(sides.days) > 1:
            made = [it for it in change.shifts if it.id not in side.day.timetable.shifts]
            change.cost += side.day.policy.loan_price * sum(bool(it.borrowed_from) for it in made)
            change.cost_bound = 0.0
        decisions.append(decision)
    return decisions


def _in_order(ranges: list[tuple[range, LiveDay]]) -> list[tuple[int, LiveDay]]:
    ticks = [(minute, day) for minutes, day in ranges for minute in minutes]
    return sorted(ticks, key=lambda tick: tick[0])
