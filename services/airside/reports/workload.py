"""The workload curve against the staff on duty."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from airside.domain.clock import clock_text
from airside.domain.timetable import Timetable
from airside.reports import charts
from airside.reports.markup import Axis, Html, key, tag
from airside.solver.planning.measures import Load, workload_curve


def workload(timetable: Timetable, axis: Axis, *, all_skills: bool = False) -> Html:
    """Below the whole team's chart come those of the skills that are short, or of all."""
    curve = workload_curve(timetable)
    summary = _summary(curve, timetable.timezone)
    return tag(
        "section",
        tag("h2", "Workload and staff"),
        tag("p", summary),
        key(
            ("work", "Tasks under way"),
            ("short", "More tasks than people"),
            ("staff", "Staff on duty"),
            ("working", "On duty and not on a break"),
        ),
        _chart(curve, axis, summary),
        _by_skill(timetable, axis, all_skills),
        class_="workload",
    )


def _by_skill(timetable: Timetable, axis: Axis, all_skills: bool) -> Iterator[Html]:
    """There may be people enough in all, and yet too few who have one skill."""
    tasks, shifts = timetable.tasks.values(), timetable.shifts.values()
    for skill in sorted({skill for task in tasks for skill in task.skills}):
        part = Timetable(
            timetable.key,
            timetable.timezone,
            timetable.walks,
            tasks=(task for task in tasks if skill in task.skills),
            shifts=(shift for shift in shifts if skill in shift.skills),
        )
        if (short := _minutes_short(curve := workload_curve(part))) or all_skills:
            title = tag("h3", f"Short of {skill}" if short else f"Skill: {skill}")
            summary = _summary(curve, timetable.timezone)
            yield tag("div", title, tag("p", summary), _chart(curve, axis, summary), class_="skill")


def _chart(curve: Sequence[Load], axis: Axis, summary: str) -> Html:
    levels = charts.levels(max((max(load.tasks, load.staff) for load in curve), default=0))
    top = levels[-1]

    def shape(style: str, height: Callable[[Load], int]) -> Html:
        steps = "".join(f"H{axis.at(load.minute)}V{top - height(load)}" for load in curve)
        return tag("path", d=f"M0 {top}{steps}H100", class_=style)

    drawing = tag(
        "svg",
        (tag("path", d=f"M0 {top - level}H100", class_="level") for level in levels),
        shape("short", lambda load: load.tasks if load.tasks > _working(load) else 0),
        shape("work", lambda load: min(load.tasks, _working(load))),
        shape("working", _working),
        shape("staff", lambda load: load.staff),
        viewBox=f"0 0 100 {top}",
        preserveAspectRatio="none",
        role="img",
        aria_label=summary,
    )
    scale = (tag("b", str(level), style=f"bottom:{100 * level / top:.2f}%") for level in levels)
    return tag("div", tag("div", drawing, scale, class_="plot"), axis.ruler(), class_="curve")


def _working(load: Load) -> int:
    return max(load.staff - load.resting, 0)


def _minutes_short(curve: Sequence[Load]) -> int:
    return sum(b.minute - a.minute for a, b in pairwise(curve) if a.tasks > _working(a))


def _summary(curve: Sequence[Load], zone: str) -> str:
    if not any(load.tasks for load in curve):
        return "There are no tasks."
    peak = max(curve, key=lambda load: load.tasks)
    when = clock_text(peak.minute, zone)
    text = f"The peak is at {when}, with {peak.tasks} under way and {peak.staff} on duty. "
    if short := _minutes_short(curve):
        return f"{text}For {short} min there are more tasks than people to do them."
    return f"{text}There are never more tasks than people."
