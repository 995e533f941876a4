"""Generated timetables, events and commands, as JSON, for Hypothesis."""

from hypothesis import strategies as st

from airside.domain.breaks import with_break_placed, with_room_for_breaks
from airside.domain.timetable import in_order
from airside.messages.common import to_builtins
from airside.messages.timetable import to_doc
from tests import builders as b

FIRST, LAST = 6 * 60, 11 * 60
FLIGHTS = ["F0", "F1", "F2", "F3"]
SHIFTS = ["S0", "S1", "S2", "S3"]
locations = st.sampled_from(["A1", "A2", "B1"])
skills = st.lists(st.sampled_from(["desk", "ramp"]), max_size=1)


def minutes(first, last):
    """Mostly multiples of five, so that things often touch exactly."""
    return st.integers(first // 5, last // 5).map(lambda n: n * 5) | st.integers(first, last)


@st.composite
def tasks(draw, id, flight, location, *, stretch=False):
    start = draw(minutes(FIRST, LAST - 60))
    return b.task(
        id,
        start,
        start + draw(minutes(5, 60)),
        location=draw(st.just(location) | locations),
        flight=flight,
        skills=draw(skills),
        weight=draw(st.sampled_from([1, 1, 2, 5])),
        follows=draw(st.sampled_from(["estimate", "estimate", "schedule"] + ["stretch"] * stretch)),
    )


@st.composite
def shifts(draw, id):
    start, end = draw(minutes(FIRST - 30, FIRST + 60)), draw(minutes(LAST - 90, LAST + 60))
    breaks = []
    for number in range(draw(st.integers(0, 2))):
        earliest, length = draw(minutes(start + 5, end - 90)), draw(minutes(10, 30))
        latest = earliest + length + draw(minutes(0, 60))
        optional = number > 0 or draw(st.booleans())
        breaks.append(b.break_(f"{id}/{number}", length, earliest, latest, optional=optional))
    has = draw(st.sampled_from([["desk", "ramp"], ["desk", "ramp"], ["desk"], ["ramp"], []]))
    return b.shift(id, start, end, skills=has, breaks=breaks)


@st.composite
def days(draw, *, extras=False):
    """With `extras`, a day may use what the contract lacks: rest, overlap, stretching tasks."""
    flights = [b.flight(id, draw(minutes(FIRST, LAST)), draw(locations)) for id in FLIGHTS]
    work = [
        draw(tasks(f"{flight['id']}/{number}", flight["id"], flight["location"], stretch=extras))
        for flight in flights
        for number in range(draw(st.integers(0, 3)))
    ]
    rules = {}
    if extras and draw(st.booleans()):
        rules["rest"] = {"minutes": 10, "within": draw(minutes(90, 150))}
    if extras and draw(st.booleans()):
        rules["overlap"] = {"minutes": draw(st.integers(0, 5)), "walk": 2}
    staff = [draw(shifts(id)) for id in SHIFTS[: draw(st.integers(1, len(SHIFTS)))]]
    return b.doc(work, staff, flights, **rules)


@st.composite
def timetables(draw, *, extras=False):
    """A sound timetable: each task goes to the first shift, from a drawn one on, that has room."""
    doc = draw(days(extras=extras))
    day = b.read_day(b.as_bytes(doc))
    for shift in list(day.shifts.values()):
        shift = with_room_for_breaks(day, shift, [])
        for break_ in shift.breaks:
            if break_.optional and draw(st.integers(0, 3)) < 3:
                shift = with_break_placed(day, shift, [], break_) or shift
        day.put_shift(shift)
    names = list(day.shifts)
    for task in list(day.tasks.values()):
        first = draw(st.integers(0, len(names)))
        for name in names[first:] + names[: first % len(names)]:
            row = sorted([*day.row(name), task], key=in_order)
            if fitted := with_room_for_breaks(day, day.shifts[name], row):
                day.put_shift(fitted)
                day.put_task(task._replace(shift=name, planned=name))
                break
    return to_builtins(to_doc(day))


flight_ids = st.sampled_from([*FLIGHTS, "F4"])
shift_ids = st.sampled_from(SHIFTS)
task_ids = st.builds(
    "{}/{}{}".format, flight_ids, st.sampled_from("00012"), st.sampled_from(["", "", "", "+1"])
)
times = minutes(FIRST - 30, LAST + 30)


@st.composite
def event(draw, at, *, extras=False):
    kinds = ["flight_retimed"] * 4 + ["flight_moved", "flight_cancelled", "flight_added"]
    kinds += ["shift_absent"]
    if extras:
        kinds += ["shift_added", "shift_changed", "shift_changed", "task_added", "task_cancelled"]
        kinds += ["task_started", "task_done"]
    kind, flight = draw(st.sampled_from(kinds)), draw(flight_ids)
    fields = {"flight": flight}
    if kind == "flight_retimed":
        fields |= {"time": draw(times), "departed": draw(st.integers(0, 4)) == 4}
    elif kind == "flight_moved":
        fields["location"] = draw(locations | st.just("Z9"))
    elif kind == "flight_added":
        added = b.flight(flight, draw(times), draw(locations))
        numbers = range(draw(st.integers(0, 2)))
        work = [draw(tasks(f"{flight}/{n}", flight, added["location"])) for n in numbers]
        fields = {"flight": added, "tasks": work}
    elif kind == "shift_absent":
        fields = {"shift": draw(shift_ids)}
    elif kind == "shift_added":
        fields = {"shift": draw(shifts(draw(shift_ids)))}
    elif kind == "shift_changed":
        fields = {"shift": draw(shift_ids), draw(st.sampled_from(["start", "end"])): draw(times)}
    elif kind == "task_added":
        fields = {"task": draw(tasks(draw(task_ids), None, "A1"))}
    elif kind.startswith("task_"):
        fields = {"task": draw(task_ids)}
    return b.event_doc(kind, at, **fields)


@st.composite
def events(draw, *, extras=False, most=10):
    """Events with ids of their own. `at` mostly rises, and now and then an id comes again."""
    at, found = draw(minutes(FIRST - 60, FIRST + 60)), []
    for number in range(draw(st.integers(1, most))):
        at += draw(minutes(-10, 45))
        repeat = number > 0 and draw(st.integers(0, 19)) == 19
        found.append(draw(event(at, extras=extras)) | {"id": f"e{number - repeat}"})
    return found


@st.composite
def command(draw, at, version):
    task, force, pin = draw(task_ids), draw(st.booleans()), draw(st.booleans())
    fields = {
        "assign": lambda: {"task": task, "shift": draw(shift_ids), "force": force, "pin": pin},
        "unassign": lambda: {"task": task, "pin": pin},
        "swap": lambda: {"task": task, "other": draw(task_ids), "force": force, "pin": pin},
        "pin": lambda: {"task": task},
        "unpin": lambda: {"task": task},
        "move_break": lambda: {
            "break": f"{draw(shift_ids)}/0",
            "start": draw(times | st.none()),
            "force": force,
        },
        "shorten_task": lambda: {
            "task": task,
            draw(st.sampled_from(["start", "end"])): draw(times),
        },
        "split_task": lambda: {
            "task": task,
            "time": draw(times),
            "shift": draw(shift_ids | st.none()),
            "force": force,
        },
        "retime_task": lambda: {"task": task, "start": draw(times), "force": force},
        "search": lambda: {"seconds": 20},
        "undo": dict,
        "batch": lambda: {
            "events": [
                draw(event(at, extras=True)) | {"id": f"b{version}-{number}"}
                for number in range(draw(st.integers(1, 4)))
            ]
        },
        "hold_flight": lambda: {"flight": draw(flight_ids)},
        "release_flight": lambda: {"flight": draw(flight_ids), "time": draw(times | st.none())},
        "pause": dict,
        "resume": dict,
        "acknowledge": lambda: {"shift": draw(shift_ids)},
    }
    kind = draw(st.sampled_from(["assign", "assign", "undo", *fields]))
    return b.command_doc(kind, version, at=at, **fields[kind]()) | {"id": f"c{version}"}
