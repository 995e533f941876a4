"""No repair costs less than `cost_bound`: held against brute force, over sequences of events.

The brute force tries every way for two people to share the work in pieces on a five-minute grid.
"""

import random
from itertools import combinations, product

import numpy as np
import pytest

from airside.domain.breaks import fits, with_room_for_breaks
from airside.domain.calls import told_shares
from airside.domain.policy import Policy
from airside.domain.rules import arrival
from airside.domain.work import is_shaved, live_work
from airside.engine.live_day import Decision, LiveDay
from airside.solver.live import repairer
from airside.solver.live.tables import LiveTables
from airside.solver.live.weights import weights_for
from tests import builders as b

PEOPLE = "S0", "S1"


def small_day(chance):
    tasks = [
        b.task(
            f"T{n}",
            start,
            start + chance.choice([15, 20]),
            None,
            chance.choice(["A1", "A2", "B1"]),
            flight=f"F{n}",
        )
        for n in range(3)
        for start in [5 * chance.randint(96, 112)]
    ]
    meal = b.break_("meal", 15, "08:00", chance.choice(["08:50", "09:30"]), start="08:30")
    shifts = [
        b.shift("S0", "07:00", "09:35", breaks=[meal]),
        b.shift("S1", "07:00", 5 * chance.randint(102, 120)),
    ]
    day = b.timetable(tasks, shifts)
    for task in list(day.tasks.values()):
        if shift := next((s for s in day.shifts.values() if fits(day, s, task)), None):
            day.put_task(task._replace(shift=shift.id))
            day.put_shift(with_room_for_breaks(day, shift, day.row(shift.id)))
    return day


class BruteForce:
    def __init__(self, before, draft, policy):
        self.before, self.draft, self.policy, self.now = before, draft, policy, draft.now
        works = (live_work(draft, key) for key in draft.work)
        self.works = [work for work in works if work and work.end > self.now]
        percent = round(100 * LiveTables(draft, policy).unrest(self.now))
        self.summed = weights_for(percent).summed

    def minutes(self, start, end):
        start, end = (max(time - self.now, 0) for time in (start, end))
        return max(self.summed[end] - self.summed[start], 0)

    def least_cost(self):
        spans = [self.spans(work) for work in self.works]
        (rows, costs), (other_rows, other_costs) = (self.rows(key, spans) for key in PEOPLE)
        total = costs[:, None] + other_costs
        for index, (work, options) in enumerate(zip(self.works, spans, strict=True)):
            table = np.array([[self.gaps(work, one, two) for two in options] for one in options])
            total = total + table[rows[:, index, None], other_rows[:, index]]
        return total.min()

    def spans(self, work):
        first = max(work.start, self.now)
        times = sorted({first, *(t for t in range(work.start, work.end + 1, 5) if t > first)})
        return [None, *((a, z) for a, z in combinations(times, 2) if z - a >= 5)]

    def gaps(self, work, *spans):
        spans = sorted(filter(None, spans))
        if len(spans) == 2 and spans[0][1] > spans[1][0]:
            return np.inf
        done = [min(p.end, self.now) for p in self.draft.pieces(work.id) if self.draft.started(p)]
        cost, since = 0, max([work.start, *done])
        for start, end in [*spans, (work.end, work.end)]:
            shaved = is_shaved(work, self.policy.grace_minutes, since, start)
            cost, since = cost + self.minutes(since, start) * (0.2 if shaved else 1), end
        return cost

    def rows(self, key, spans):
        shift, rows, costs = self.draft.shifts[key], [], []
        latest = self.policy.latest_end(shift) if shift.end >= self.now else shift.end
        begun = [
            t._replace(end=min(t.end, self.now)) for t in self.draft.row(key) if t.start < self.now
        ]
        prices = [
            [self.news(w, key, span) for span in each]
            for w, each in zip(self.works, spans, strict=True)
        ]
        for choice in product(*(np.flatnonzero(np.isfinite(each)) for each in prices)):
            chosen = [
                (w, each[n]) for w, each, n in zip(self.works, spans, choice, strict=True) if n
            ]
            row = sorted(
                begun + [w._replace(start=a, end=z) for w, (a, z) in chosen], key=lambda t: t.start
            )
            if fitted := with_room_for_breaks(self.draft, shift._replace(end=latest), row):
                moved = [x for x, y in zip(shift.breaks, fitted.breaks, strict=True) if x != y]
                cost = 5 * sum(break_.start < self.now + 10 for break_ in moved)
                cost += 0.5 * self.minutes(shift.paid_end, max([0, *(task.end for task in row)]))
                rows.append(choice)
                costs.append(cost + sum(each[n] for each, n in zip(prices, choice, strict=True)))
        return np.array(rows, int).reshape(len(rows), len(spans)), np.array(costs)

    def news(self, work, key, span):
        """The price of giving a person that span, which is infinite if the rules forbid it."""
        now = self.now
        had = [p.start for p in self.before.pieces(work.id) if p.shift == key and p.end > now]
        kept = [p.start for p in self.draft.pieces(work.id) if p.shift == key and p.end > now]
        if span and span[0] < min([arrival(self.draft, key, work.location), *kept[: len(had)]]):
            return np.inf
        is_dropped = had and not span and had[0] >= now
        if is_dropped and had[0] < now + 10 and work == self.before.work[work.id]:
            return np.inf
        told = {
            m for a, z in told_shares(self.before, work.id, work).get(key, ()) for m in range(a, z)
        }
        mine = {minute - work.start for minute in range(*span)} if span else set()
        change = (told ^ mine) & set(range(max(now - work.start, 0), work.minutes))
        if not (had or span) or (told and not is_dropped and len(change) <= 10):
            return 0
        return 5 if min([*had[:1], *(span or ())]) < now + 60 else 0.5


@pytest.mark.parametrize(("grace", "overtime"), [(0, 0), (5, 15)])
def test_no_repair_beats_the_bound(grace, overtime, monkeypatch):
    monkeypatch.setattr(repairer, "PROOF_WORK", 2_000_000)
    policy = Policy(policy="live", grace_minutes=grace, overtime_minutes=overtime)
    dear = tight = 0
    for seed in range(25):
        chance = random.Random(seed)
        day, at = LiveDay(small_day(chance), policy), 5 * chance.randint(84, 96)
        for _ in range(5):
            flight = day.timetable.flights[f"F{chance.randrange(3)}"]
            time = flight.time - b.minute(0) + chance.choice([-10, 5, 10, 15, 30])
            event = b.event(
                "flight_retimed", at := at + chance.randint(1, 15), flight=flight.id, time=time
            )
            least = BruteForce(day.timetable, day.disturb(event, None).draft, policy).least_cost()
            decision = day.decide(event, 60, nodes=2000)
            assert isinstance(decision, Decision)
            change = decision.change
            assert change.cost_bound <= min(least, change.cost) + 1e-3, (seed, at)
            dear += least > 0.5
            tight += least > 0.5 and change.cost_bound > 0.9 * min(least, change.cost)
            day.apply(decision)
    assert dear > 40, "too few repairs cost anything"
    assert tight > dear / 2, "the bound says too little"
