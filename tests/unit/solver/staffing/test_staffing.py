import json
import random
from collections import Counter
from functools import cache
from importlib.resources import files

import pytest

import airside
from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Shift
from airside.domain.timetable import in_order
from airside.messages.staffing import read_patterns
from airside.solver.staffing.headcount import WeeklyLimits, headcount
from airside.solver.staffing.options import options_for
from tests import builders as b

SHORT = {"name": "short", "minutes": 120, "every": 60, "cost": 150}
MEAL = {"minutes": 30, "earliest": 60, "latest": 180}
LONG = {"name": "long", "minutes": 240, "every": 60, "cost": 240, "breaks": [MEAL]}


def staffed(tasks, patterns, shifts=(), more=None, **options):
    result = airside.staff(b.doc(tasks, shifts, **more or {}), patterns, iterations=8, **options)
    review = airside.check(result.timetable)
    assert review.sound and not review.open
    return result


def cheapest(day, patterns):
    """By trying every way to share out the tasks."""
    tasks = sorted(day.tasks.values(), key=in_order)
    options = sorted(options_for(day, read_patterns(b.as_bytes(patterns))), key=lambda o: o.cost)

    @cache
    def alone(mask):
        row = [task for n, task in enumerate(tasks) if mask >> n & 1]
        return next((o.cost for o in options if with_room_for_breaks(day, o.shift, row)), 1e9)

    @cache
    def best(mask):
        parts = (p for p in range(1, mask + 1) if p & mask == p and p & mask & -mask)
        return min((alone(part) + best(mask ^ part) for part in parts), default=0)

    return best(2 ** len(tasks) - 1)


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_and_the_cost_enclose_the_true_optimum(seed):
    draw = random.Random(seed)
    tasks = [
        b.task(
            f"t{n}",
            start := draw.randrange(480, 720, 5),
            start + draw.choice((10, 25, 45)),
            location=draw.choice(list(b.ZONES)),
            skills=["lead"] * (draw.random() < 0.3),
        )
        for n in range(7)
    ]
    rests = [MEAL, {"minutes": 10, "earliest": draw.choice((30, 180)), "latest": 230}]
    patterns = [
        SHORT,
        LONG,
        LONG | {"name": "lead", "skills": ["lead"], "cost": 270, "breaks": rests},
    ]
    more = [
        {},
        {},
        {"overlap": {"minutes": 10, "walk": 2}},
        {"rest": {"minutes": 20, "within": 90}},
    ]
    result = staffed(tasks, patterns, more=more[seed % 4])
    least = cheapest(b.day(tasks, **more[seed % 4]), patterns)
    assert 0 < result.bound <= least <= result.cost
    assert more[seed % 4] or result.cost <= 1.1 * least


def test_a_walk_can_cost_a_second_person():
    first = b.task("a", "08:00", "09:00")
    assert staffed([first, b.task("b", "09:00", "10:00")], [SHORT]).cost == 150
    far = staffed([first, b.task("b", "09:00", "10:00", location="B1")], [SHORT])
    assert far.cost == far.bound == 300
    assert {shift.pattern for shift in far.timetable.shifts} == {"short"}


def test_limits_on_a_pattern_are_kept():
    tasks = [b.task(f"t{n}", "08:00", "09:00") for n in range(4)]
    for limit in ({"most": 1}, {"share": 0.3}):
        result = staffed(tasks, [SHORT | limit, LONG])
        assert Counter(row["pattern"] for row in result.rows()) == {"short": 1, "long": 3}
    with pytest.raises(airside.Failed, match="2 tasks stay open"):
        staffed(tasks, [SHORT | {"most": 2}])


def test_a_task_that_no_pattern_can_do_is_named():
    with pytest.raises(airside.BadInput, match="no pattern has the skills of a: tug"):
        staffed([b.task("a", "08:00", "09:00", skills=["tug"])], [SHORT])


def test_a_day_with_no_task_needs_nobody():
    assert staffed([], [SHORT]).rows() == []


def test_keep_says_what_to_add_and_what_could_go_or_move():
    tasks = [b.task("a", "08:00", "09:00"), b.task("b", "08:00", "09:00")]
    shifts = [b.shift("early", "07:00", "11:00"), b.shift("late", "14:00", "18:00")]
    result = staffed(tasks, [SHORT], shifts, keep=True)
    assert (result.cost, result.bound, result.spare) == (150, 150, ["late"])
    assert [(move.shift, move.saves) for move in result.moves] == [("late", *result.added)]
    assert staffed(tasks, [SHORT], shifts).cost == 300


def test_a_spreadsheet_gives_the_same_roster_as_json(tmp_path):
    tasks = [b.task(f"t{n}", 480 + 50 * n, 540 + 50 * n) for n in range(6)]
    (sheet := tmp_path / "patterns.csv").write_text(
        "Pattern;Hours;Every;Cost;Breaks;Share\nshort;2;1:00;150,00;;50%\n"
        "long;4;60;240;meal 30 min 1:00–3:00;\n",
        "utf-16",
    )
    assert staffed(tasks, sheet).rows() == staffed(tasks, [SHORT | {"share": 0.5}, LONG]).rows()
    sheet.write_text("name,minutes,breaks\nshort,8,\nlong,240,30 200-210\n")
    with pytest.raises(airside.BadInput, match=r"(?s)write hours like 8 h.*do not fit"):
        staffed(tasks, sheet)


def test_one_shift_on_each_of_seven_days_takes_two_people():
    week = [Shift(str(day), day * 1440, day * 1440 + 480) for day in range(7)]
    (count,), names = headcount(week, WeeklyLimits())
    assert (count.people, count.bound, max(Counter(names).values())) == (2, 2, 4)
    late_then_early = [Shift("a", 0, 480), Shift("b", 1080, 1560)]  # ten hours apart
    assert headcount(late_then_early, WeeklyLimits())[0][0].people == 2


def test_a_folder_is_staffed_and_its_faulty_day_is_named(tmp_path):
    (days := tmp_path / "days").mkdir()
    for n in range(2):
        day = b.doc([b.task("a", 480 + 1440 * n, 540 + 1440 * n)], date=f"2025-03-0{n + 1}")
        (days / f"{n}.json").write_text(json.dumps(day))
    (days / "bad.json").write_text("{}")
    season = airside.staff_season(days, [SHORT], tmp_path / "out", iterations=1, jobs=1)
    assert (season.people, [row["cost"] for row in season.rows()]) == (1, [150, 150])
    with pytest.raises(airside.BadInput, match=r"1 of 3 days.*bad\.json"):
        season.check()


def test_with_no_time_at_all_the_roster_is_still_a_good_one():
    month = files("airside") / "data" / "month"
    day = airside.import_days(month, station="LIS", date="2026-06-12", no_roster=True).days[0]
    result = airside.staff(day, month / "patterns.csv", stop=lambda: True)
    assert result.cost <= 1.25 * result.bound
