"""Seeded days that are tight enough for switches to matter, and things that go wrong on them."""

from airside.domain.breaks import with_break_placed, with_room_for_breaks
from airside.domain.nouns import Break, Key, OverlapRule, RestRule, Shift, Task, Waiver
from airside.domain.rules import shift_breaches
from airside.domain.timetable import Timetable, in_order
from airside.domain.walks import Walks
from tests.repair_oracle import has_room, movable_tasks

WALKS = Walks({"A1": "A", "A2": "A", "B1": "B"}, {"A": {"A": 2, "B": 9}, "B": {"A": 6, "B": 2}})
PLACES = ["A1", "A2", "B1"]
FEATURES = ["weights", "pins", "waivers", "rest", "overlap", "trades", "many breaks"]


class Generator:
    def __init__(self, random, features, tasks=8, shifts=3, minutes=180):
        self.random, self.features, self.minutes = random, set(features), minutes
        self.made = 0
        rest = RestRule(10, random.randint(70, 120)) if "rest" in features else None
        overlap = OverlapRule(random.randint(0, 6), 2) if "overlap" in features else None
        key = Key("CDG", "gate", "2025-03-01")
        self.timetable = day = Timetable(key, "UTC", WALKS, rest=rest, overlap=overlap)
        for _ in range(shifts):
            day.put_shift(self._with_breaks(self._shift()))
        for _ in range(tasks):
            self._plan(self._task())

    def _name(self, kind):
        self.made += 1
        return f"{kind}{self.made:03}"

    def _task(self):
        random = self.random
        start = random.randint(20, self.minutes - 20)
        return Task(
            self._name("T"),
            "gate",
            start,
            start + random.randint(12, 50),
            random.choice(PLACES),
            skills=frozenset(random.sample("xyz", random.randint(0, 1))),
            weight=random.choice([0, 1, 1, 2, 3, 7, 100]) if "weights" in self.features else 1,
        )

    def _shift(self, now=0):
        random, name = self.random, self._name("S")
        start = max(now, random.choice([0, 0, random.randint(0, self.minutes // 2)]))
        end = max(start + 90, self.minutes + random.randint(-self.minutes // 3, 70))
        breaks = []
        for number in range(random.randint(0, 6 if "many breaks" in self.features else 2)):
            minutes = random.randint(4, 12 if "many breaks" in self.features else 30)
            earliest = random.randint(start, end - minutes)
            latest = earliest + minutes + random.choice([0, 15, 40, 120])
            optional = number < 2 and random.random() < 0.7
            breaks.append(Break(f"{name}/{number}", minutes, earliest, latest, optional))
        shift = Shift(name, start, end, frozenset(random.sample("xyz", 2)), tuple(breaks))
        while with_room_for_breaks(self.timetable, shift, []) is None:
            shift = shift._replace(breaks=shift.breaks[:-1])
        return shift

    def _with_breaks(self, shift):
        shift = with_room_for_breaks(self.timetable, shift, [])
        for break_ in shift.breaks:
            if break_.optional and ("trades" not in self.features or self.random.random() < 0.6):
                shift = with_break_placed(self.timetable, shift, [], break_) or shift
        return shift

    def _plan(self, task):
        day, random = self.timetable, self.random
        force = "waivers" in self.features and random.random() < 0.3
        pinned = "pins" in self.features and random.random() < 0.2
        for shift in random.sample(list(day.shifts.values()), len(day.shifts)):
            row = sorted([*day.row(shift.id), task], key=in_order)
            found = shift_breaches(day, shift, row)
            if force and all(breach.rule != "break" for breach in found):
                shift = shift._replace(waived=shift.waived | {breach.waiver for breach in found})
            if fitted := with_room_for_breaks(day, shift, row):
                day.put_shift(fitted)
                day.put_task(task._replace(shift=shift.id, planned=shift.id, pinned=pinned))
                return
        day.put_task(task._replace(pinned=pinned))

    def disturb(self):
        """A draft in which time has passed and a few things have changed, and what it released."""
        while True:
            draft, released = self.timetable.draft(), set()
            draft.now = max(draft.now, 0) + self.random.choice([0, 0, 3, 12])
            for _ in range(self.random.choice([1, 1, 2, 3])):
                self._change(draft, released)
            movable = movable_tasks(draft, released, notice=25)
            tied = [task for task in draft.tasks.values() if task.shift and task not in movable]
            if all(task.shift in draft.shifts for task in tied) and all(
                has_room(draft, shift, [task for task in tied if task.shift == shift.id])
                for shift in draft.shifts.values()
            ):
                return draft, released

    def _change(self, draft, released):
        random, roll = self.random, self.random.random()
        ahead = [t for t in draft.tasks.values() if t.start >= draft.now]
        shift = random.choice(list(draft.shifts.values()))
        if roll < 0.55 and ahead:
            task = random.choice(ahead)
            start = max(draft.now, task.start + random.randint(-30, 45))
            location = random.choice([task.location, task.location, *PLACES, "Z9"])
            draft.put_task(task._replace(start=start, end=start + task.minutes, location=location))
            released.add(task.id)
        elif roll < 0.65 and ahead:
            draft.remove_task(random.choice(ahead).id)
        elif roll < 0.8:
            draft.put_task(self._task())
        elif roll < 0.85 and len(draft.shifts) > 2:
            released.update(task.id for task in draft.row(shift.id))
            del draft.shifts[shift.id]
        elif roll < 0.9:
            draft.put_shift(self._shift(draft.now))
        elif roll < 0.93 and "waivers" in self.features and shift.breaks:
            key = shift.breaks[-1].id
            waived = shift.waived | {Waiver("break", (key,))}
            draft.put_shift(shift.with_break_at(key, None)._replace(waived=waived))
        else:
            released.update(task.id for task in draft.row(shift.id))
            draft.put_shift(
                shift._replace(end=max(shift.start + 1, shift.end + random.randint(-50, 50)))
            )
