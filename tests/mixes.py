"""Seeded dense days with every rule on, and mixes of all events and commands for them."""

import random

from airside.domain.breaks import fits, with_break_placed, with_room_for_breaks
from airside.domain.nouns import work_id
from airside.messages.common import to_builtins
from airside.messages.timetable import to_doc
from tests import builders as b

FIRST, LAST = 6 * 60, 10 * 60
MIDNIGHT = b.minute(0)
TEAMS = ["gate", "ramp", "bags"]
PLACES = ["A1", "A2", "B1", "C1"]
ZONES = {"A1": "A", "A2": "A", "B1": "B", "C1": "C"}
# A to C is a walk that `overlap` does not excuse, though it excuses both of its halves.
WALK = {"A": {"A": 2, "B": 4, "C": 8}, "B": {"A": 4, "B": 2, "C": 4}, "C": {"A": 8, "B": 4, "C": 2}}


class Mix:
    """With `contract`, only what the referee and the score know is drawn."""

    def __init__(self, seed, *, contract=False, flights=6, shifts=4):
        self.chance, self.contract = random.Random(seed), contract
        self.flights, self.shifts = flights, shifts
        self.guests = []  # borrowed shifts, which inputs may then name too
        self.at, self.count = FIRST - 50, 0

    def timetable(self):
        chance = self.chance
        times = sorted(self.time() for _ in range(self.flights))
        flights = [b.flight(f"F{n}", t, chance.choice(PLACES)) for n, t in enumerate(times)]
        rules = {"zones": ZONES, "walk": WALK}
        if not self.contract:
            flights[0]["direction"] = "arrival"
            flights[1] |= {"inbound": "F0", "min_ground": 40, "stand": chance.choice(PLACES)}
            if chance.random() < 0.8:
                rules["rest"] = {"minutes": 10, "within": chance.randrange(60, 120)}
            if chance.random() < 0.8:
                rules["overlap"] = {"minutes": chance.randint(0, 5), "walk": chance.choice([2, 4])}
        tasks = [
            task for flight, t in zip(flights, times, strict=True) for task in self.tasks(flight, t)
        ]
        shifts = [self.shift(f"S{n}") for n in range(self.shifts)]
        day = b.read_day(b.as_bytes(b.doc(tasks, shifts, flights, **rules)))
        for shift in list(day.shifts.values()):
            shift = with_room_for_breaks(day, shift, [])
            for break_ in shift.breaks:
                if break_.start is None and chance.random() < 0.8:
                    shift = with_break_placed(day, shift, [], break_) or shift
            day.put_shift(shift)
        for task in list(day.tasks.values()):
            staff = chance.sample(list(day.shifts.values()), len(day.shifts))
            if shift := next((shift for shift in staff if fits(day, shift, task)), None):
                day.put_task(task._replace(shift=shift.id, planned=shift.id))
                day.put_shift(with_room_for_breaks(day, shift, day.row(shift.id)))
        return to_builtins(to_doc(day))

    def teamed(self, team):
        """A timetable for that team, most of whose people may work for the others."""
        doc = self.timetable() | {"team": team}
        for shift in doc["shifts"]:
            shift["employee"] = f"{team}-{shift['id']}"
            shift["lends_to"] = [other for other in TEAMS if self.chance.random() < 0.8]
        return doc

    def time(self, first=FIRST + 40, last=LAST):
        minute = self.chance.randint(first, last)
        return minute - minute % 5 if self.chance.random() < 0.6 else minute

    def tasks(self, flight, time):
        chance, found = self.chance, []
        for number in range(chance.randint(1, 3)):
            start = time - chance.randint(10, 50)
            task = b.task(
                f"{flight['id']}/{number}",
                start,
                start + chance.randint(6, 45),
                location=flight["location"],
                flight=flight["id"],
                skills=chance.choice([[], [], ["desk"]]),
                weight=chance.choice([1, 1, 1, 2]),
                follows=chance.choice(
                    ["estimate"] * 4 + ["schedule"] + ["stretch"] * (not self.contract)
                ),
            )
            if "inbound" in flight and number == 0:
                task |= {"starts_with": "inbound", "place": "stand", "location": flight["stand"]}
            found.append(task)
        return found

    def shift(self, name):
        chance = self.chance
        start, end = self.time(FIRST - 30, FIRST + 40), self.time(LAST - 70, LAST + 60)
        breaks = []
        for number in range(chance.randint(0, 2)):
            earliest, length = self.time(start + 10, end - 70), chance.choice([10, 15, 30])
            latest, optional = earliest + length + chance.randint(0, 60), chance.random() < 0.5
            breaks.append(
                b.break_(
                    f"{name}/{number}", length, earliest, latest, optional=optional or number > 0
                )
            )
        return b.shift(
            name, start, end, skills=chance.choice([["desk"], ["desk"], []]), breaks=breaks
        )

    def input(self, timetable):
        self.at += self.chance.randint(0, 12)
        if self.contract or self.chance.random() < 0.55:
            return self.event(timetable)
        return self.command(timetable)

    def event(self, timetable):
        chance = self.chance
        flight = chance.choice(list(timetable.flights.values()))
        task, shift = self._task(timetable), self._shift()
        due = flight.time - MIDNIGHT + chance.choice([-25, -8, -3, 3, 5, 10, 20, 45, 90])
        added = b.flight(
            flight.id if flight.cancelled else f"N{self.count}", due, chance.choice(PLACES)
        )
        retimed = {"flight": flight.id, "time": due, "departed": chance.random() < 0.15}
        kinds = [("flight_retimed", retimed)] * 8 + [
            ("flight_moved", {"flight": flight.id, "location": chance.choice([*PLACES, "Z9"])}),
            ("flight_cancelled", {"flight": flight.id}),
            ("flight_added", {"flight": added, "tasks": self.tasks(added, due)}),
            ("shift_absent", {"shift": shift}),
        ]
        if not self.contract:
            own = {"shift": shift} if chance.random() < 0.4 else {}
            change = {
                "flight": flight.id,
                "inbound": chance.choice([None, "F0", "F2"]),
                "tasks": self.tasks({"id": flight.id, "location": flight.location}, due)[:1],
                "removed_tasks": [f"{flight.id}/2"],
            }
            extra = b.task(f"X{self.count}", due, due + 20, location=chance.choice(PLACES))
            kinds += [
                ("flight_moved", {"flight": flight.id, "stand": chance.choice(PLACES)}),
                ("flight_returned", {"flight": flight.id, "time": chance.choice([None, due])}),
                ("flight_diverted", {"flight": flight.id}),
                ("flight_changed", change),
                ("shift_added", {"shift": self.shift(self._shift())}),
                ("shift_changed", {"shift": shift, "start": self.time(FIRST - 40, FIRST + 120)}),
                ("shift_changed", {"shift": shift, "end": self.time(FIRST + 90, LAST + 90)}),
                ("task_added", {"task": extra}),
                ("task_cancelled", {"task": task}),
                ("task_started", {"task": task, **own}),
                ("task_started", {"task": task}),
                ("task_done", {"task": task, **own}),
                ("clock", {}),
            ]
        kind, fields = chance.choice(kinds)
        self.count += 1
        return b.event_doc(kind, self.at, **fields) | {"id": f"e{self.count}"}

    def command(self, timetable):
        chance, task, shift = self.chance, self._task(timetable), self._shift()
        piece = timetable.tasks.get(task)
        inside = chance.randint(piece.start, piece.end) - MIDNIGHT if piece else self.at
        force, pin = chance.random() < 0.3, chance.random() < 0.5
        flight = chance.choice(list(timetable.flights))
        kind, fields = chance.choice(
            [
                ("assign", {"task": task, "shift": shift, "force": force, "pin": pin}),
                ("assign", {"task": task, "shift": shift, "force": force, "pin": pin}),
                ("unassign", {"task": task, "pin": pin}),
                (
                    "swap",
                    {"task": task, "other": self._task(timetable), "force": force, "pin": pin},
                ),
                ("pin", {"task": task}),
                ("unpin", {"task": task}),
                ("move_break", {"break": f"{shift}/0", "start": self.time(), "force": force}),
                ("move_break", {"break": f"{shift}/0", "start": None, "force": force}),
                ("shorten_task", {"task": task, chance.choice(["start", "end"]): inside}),
                ("split_task", {"task": task, "time": inside, "shift": shift, "force": force}),
                ("split_task", {"task": task, "time": inside}),
                ("retime_task", {"task": task, "start": inside + 10, "force": force}),
                ("search", {"seconds": 20}),
                ("undo", {}),
                ("batch", None),
                ("batch", None),
                ("hold_flight", {"flight": flight}),
                ("release_flight", {"flight": flight}),
                ("pause", {}),
                ("resume", {}),
                ("acknowledge", {"shift": shift}),
                ("set_now", {"time": self.at - chance.randint(1, 60)}),
            ]
        )
        if fields is None:
            fields = {"events": [self.event(timetable) for _ in range(chance.randint(2, 4))]}
        self.count += 1
        doc = b.command_doc(kind, timetable.version, at=self.at, **fields)
        return doc | {"id": f"c{self.count}"}

    def _task(self, timetable):
        near = [t.id for t in timetable.tasks.values() if t.end > timetable.now - 10]
        task = self.chance.choice(near or ["F0/0"])
        return task if self.chance.random() < 0.7 else work_id(task)

    def _shift(self):
        if self.guests and self.chance.random() < 0.25:
            return self.chance.choice(self.guests)
        return f"S{self.chance.randint(0, self.shifts)}"
