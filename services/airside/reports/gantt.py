"""The Gantt chart: open tasks on top, then a row for each shift."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from airside.domain.nouns import Shift, Task
from airside.domain.timetable import Timetable
from airside.reports.markup import Axis, Html, key, tag
from airside.reports.review import Review, period

COLOURS = 7  # more are hard to tell apart, so rarer types share one


class Gantt:
    def __init__(self, timetable: Timetable, axis: Axis, found: Review) -> None:
        self._timetable, self._axis = timetable, axis
        types = Counter(task.type for task in timetable.tasks.values()).most_common()
        self._colours = {name: f"type{n}" for n, (name, _) in enumerate(types[:COLOURS])}
        self._more_types = len(types) > COLOURS
        self._flags = {item: "waived" for remark in found.waived for item in remark.items}
        self._flags |= {item: "broken" for remark in found.broken for item in remark.items}

    def section(self) -> Html:
        timetable = self._timetable
        shifts = sorted(timetable.shifts.values(), key=lambda s: (s.start, s.end, s.id))
        unknown = {task.shift for task in timetable.tasks.values()} - {None, *timetable.shifts}
        rows = [
            self._row("Open", [], timetable.open_tasks()) if timetable.open_tasks() else None,
            *(
                self._row(f"{key} (unknown)", [], timetable.row(key))
                for key in sorted(map(str, unknown))
            ),
            *map(self._shift_row, shifts),
        ]
        head = tag("div", tag("div", "Shift", class_="who"), self._axis.ruler(), class_="row head")
        return tag(
            "section",
            tag("h2", "Shifts"),
            tag("p", "In order of starting time. Point at a task for its details."),
            self._key(),
            tag("div", head, rows, class_="gantt", style=self._axis.grid),
        )

    def _key(self) -> Html:
        entries = [(style, name) for name, style in self._colours.items()]
        entries += [("other", "Other types")] * self._more_types
        entries += [("break", "Break"), ("walk", "Walk"), ("duty", "On duty")]
        entries += [(flag, f"Rule {flag}") for flag in sorted(set(self._flags.values()))]
        return key(*entries)

    def _shift_row(self, shift: Shift) -> Html:
        row = self._timetable.row(shift.id)
        skills = ", ".join(sorted(shift.skills))
        behind = [self._box("duty", shift.start, shift.end, f"{shift.id} {skills}")]
        behind += self._walks(shift, row)
        for break_ in shift.breaks:
            if (start := break_.start) is not None:
                style = f"break {self._flags.get(break_.id, '')}"
                what = f"{break_.type or 'Break'}{' (optional)' * break_.optional}"
                behind.append(self._box(style, start, start + break_.minutes, what))
        return self._row(f"{shift.name} · {shift.id}" if shift.name else shift.id, behind, row)

    def _walks(self, shift: Shift, row: Sequence[Task]) -> Iterator[Html]:
        """Drawn up to the next task, or straight after the last one if a break is in the way."""
        rests = [(b.start, b.start + b.minutes) for b in shift.breaks if b.start is not None]
        for first, second in pairwise(row):
            walk = self._timetable.walks.between(first.location, second.location)
            if (minutes := min(walk, second.start - first.end)) > 0:
                start = second.start - minutes
                if any(a < second.start and start < z for a, z in rests):
                    start = first.end
                what = f"Walk from {first.location} to {second.location}, {walk} min"
                yield self._box("walk", start, start + minutes, what)

    def _row(self, who: str, behind: list[Html], tasks: Sequence[Task]) -> Html:
        ends: list[int] = []  # of each lane, so that tasks which overlap are both seen
        boxes = []
        for task in tasks:
            lane = next((n for n, end in enumerate(ends) if end <= task.start), len(ends))
            ends[lane : lane + 1] = [task.end]
            style = f"task {self._colours.get(task.type, 'other')} {self._flags.get(task.id, '')}"
            what = f"{task.id}: {task.type} at {task.location}"
            boxes.append(self._box(style, task.start, task.end, what, task.flight or task.id, lane))
        lanes = f"--lanes:{len(ends)}" if len(ends) > 1 else None
        track = tag("div", behind, boxes, class_="track", style=lanes)
        return tag("div", tag("div", who, class_="who", title=who), track, class_="row")

    def _box(
        self, style: str, start: int, end: int, what: str, label: str = "", lane: int = 0
    ) -> Html:
        place = self._axis.box(start, end) + (f";--lane:{lane}" if lane else "")
        title = f"{period(self._timetable, start, end)} {what}"
        return tag(
            "span", label and tag("span", label), class_=style.strip(), style=place, title=title
        )
