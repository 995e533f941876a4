"""What a person should know about a timetable: broken rules, waivers and open tasks."""

from __future__ import annotations

import msgspec
from msgspec.structs import asdict

from airside.domain.clock import clock_text, moment_of
from airside.domain.rules import Breach, breaches, is_waived, shift_breaches
from airside.domain.timetable import Timetable
from airside.domain.words import counts


class Remark(msgspec.Struct):
    rule: str  # or `open`
    shift: str | None
    items: tuple[str, ...]  # ids of tasks and breaks
    when: str  # the station's time, for people
    text: str


class Review(msgspec.Struct, dict=True):
    """Whether a timetable is sound, with its broken rules, waivers and open tasks."""

    format: int
    sound: bool
    broken: list[Remark]
    waived: list[Remark]
    open: list[Remark]

    def sections(self) -> list[tuple[str, list[Remark]]]:
        titles = {"Broken rules": self.broken, "Waived": self.waived, "Open tasks": self.open}
        return [(title, remarks) for title, remarks in titles.items() if remarks]

    def rows(self) -> list[dict[str, object]]:
        """One for each remark."""
        kinds = {"broken": self.broken, "waived": self.waived, "open": self.open}
        return [{"kind": kind, **asdict(one)} for kind, remarks in kinds.items() for one in remarks]

    def lines(self) -> list[str]:
        lines = [self.__dict__.get("heading", "")]  # for people only, so not a field
        for title, remarks in self.sections():
            lines += ["", f"{title} ({len(remarks)})"]
            lines += [f"  {remark.when:15} {remark.rule:8} {remark.text}" for remark in remarks]
        return [*lines, "", "The timetable is sound."] if self.sound else lines

    def __repr__(self) -> str:
        return "\n".join(self.lines())


def review(timetable: Timetable) -> Review:
    broken = [_remark(timetable, breach) for breach in breaches(timetable)]
    waived = [
        _remark(timetable, breach)
        for shift in timetable.shifts.values()
        if shift.waived
        for breach in shift_breaches(
            timetable, shift._replace(waived=frozenset()), timetable.row(shift.id)
        )
        if is_waived(shift, breach)
    ]
    unassigned = []
    for task in timetable.open_tasks():
        needs = f", needs {', '.join(sorted(task.skills))}" if task.skills else ""
        text = f"{task.id}: {task.type} at {task.location}{needs}"
        when = period(timetable, task.start, task.end)
        unassigned.append(Remark("open", None, (task.id,), when, text))
    found = Review(1, not broken, broken, waived, unassigned)
    size = counts(task=len(timetable.tasks), shift=len(timetable.shifts))
    found.__dict__["heading"] = f"{timetable.key}, version {timetable.version}: {size}"
    return found


def period(timetable: Timetable, start: int, end: int) -> str:
    """Such as 06:10–06:40, with the weekday if it starts on another date than the day's."""
    zone = timetable.timezone
    moment = moment_of(start, zone)
    weekday = "" if moment.date().isoformat() == timetable.key.date else f"{moment:%a} "
    return f"{weekday}{clock_text(start, zone)}–{clock_text(end, zone)}"


def _remark(timetable: Timetable, breach: Breach) -> Remark:
    spans = [(t.start, t.end) for item in breach.items if (t := timetable.tasks.get(item))]
    if not spans:
        shift = timetable.shifts[breach.shift]
        spans = [(b.earliest, b.latest) for b in shift.breaks if b.id in breach.items]
        spans = spans or [(shift.start, shift.end)]
    when = period(timetable, min(spans)[0], max(end for _, end in spans))
    return Remark(breach.rule, breach.shift, breach.items, when, breach.text)
