import pytest

from tests import builders as b
from tests.planned import planned, stage

PATTERN = {"height": 1, "width": 10, "left_free": 20, "right_free": 20}
# Two tasks end as two others begin, ten minutes too soon: 4 run from 09:00 to 09:10, otherwise 2.
TASKS = [b.task(f"old{n}", "08:00", "09:10") for n in (1, 2)]
TASKS += [b.task(f"new{n}", "09:00", "10:00", flight=f"F{n}") for n in (1, 2)]


def changes(tasks=TASKS, pattern=None, **more):
    day = b.day(tasks, [b.shift("ann"), b.shift("bob")])
    result = planned(day, peaks={"patterns": [PATTERN | (pattern or {})], **more})
    for change in result.report.peak_changes:
        assert result.timetable.tasks[change.task].start == change.start.minute
    return [(change.task, change.minutes, change.to) for change in result.report.peak_changes]


def test_without_patterns_the_work_stays_as_it_is():
    day = b.day(TASKS, [b.shift("ann"), b.shift("bob")])
    result = planned(day)
    assert (stage(result, "peaks").ended, result.timetable.work) == ("skipped", day.work)


def test_shortening_takes_the_peak_away_so_that_two_people_suffice():
    day = b.day(TASKS, [b.shift("ann"), b.shift("bob")])
    result = planned(day, peaks={"patterns": [PATTERN]})
    gains = {name: (g.before, g.after) for name, g in stage(result, "peaks").gains.items()}
    assert gains == {"highest_workload": (4, 2), "work_minutes": (260, 240)}
    assert result.report.totals.unassigned == 0
    assert day.tasks["new1"].start == b.minute("09:00")
    assert changes() == [("new1", 10, None), ("new2", 10, None)]


@pytest.mark.parametrize(
    "pattern",
    [{"height": 3}, {"width": 9}, {"start": "10:00"}, {"start": "22:00", "end": "06:00"}],
)
def test_a_peak_must_match_the_pattern_of_its_hour(pattern):
    assert changes(pattern=pattern) == []


def test_a_pattern_may_run_over_midnight():
    assert len(changes(pattern={"start": "22:00", "end": "9:30"})) == 2


@pytest.mark.parametrize(("side", "start"), [("left_free", 515), ("right_free", 560)])
def test_a_free_zone_may_hold_no_other_peak(side, start):
    tasks = TASKS + [b.task(f"x{n}", start, start + 15) for n in (1, 2)]
    assert changes(tasks) == []
    assert len(changes(tasks, {side: 10})) == 2


def test_the_percentages_limit_the_surface_and_each_task():
    assert changes(pattern={"percent": 75}) == [("new1", 10, None), ("new2", 5, None)]
    assert changes(shorten_percent=10) == [("new1", 6, None), ("new2", 6, None)]


def test_minutes_move_to_a_task_of_the_same_flight_that_begins_in_a_valley():
    tasks = [*TASKS, b.task("later", "10:30", "11:00", flight="F2")]
    assert changes(tasks, shorten_percent=0) == [("new2", 10, "later")]
    result = planned(b.day(tasks), peaks={"patterns": [PATTERN], "shorten_percent": 0})
    assert result.timetable.tasks["later"].start == b.minute("10:20")
    minutes = stage(result, "peaks").gains["work_minutes"]
    assert minutes.before == minutes.after
