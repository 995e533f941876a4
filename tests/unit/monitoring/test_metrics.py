from types import SimpleNamespace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from airside.monitoring.health import Health
from airside.monitoring.metrics import Metrics
from tests.builders import minute, shift, task, timetable

TEAM = {"station": "CDG", "team": "gate"}


def value(metrics, name, **labels):
    return metrics.registry.get_sample_value(f"airside_{name}", labels)


def series(metrics):
    families = text_string_to_metric_families(metrics.render().decode())
    return [sample for family in families for sample in family.samples]


def change(**more):
    fields = {**TEAM, "cause": "event", "outcome": "optimal", "switches": 0, "elapsed_ms": 4}
    return SimpleNamespace(**fields | {"fallback": None, "calls": [], "quiet": []} | more)


def day_with_open_tasks(**more):
    tasks = [
        task("past", "07:00", "07:30"),
        task("under way", "07:50", "08:20"),
        task("soon", "08:14", "08:24"),
        task("later", "08:15", "09:15"),
        task("covered", "08:05", "09:00", "S"),
    ]
    return timetable(tasks, [shift("S")], **more)


def test_open_work_is_divided_at_now():
    metrics, day = Metrics(), day_with_open_tasks()
    day.now = minute("08:00")
    metrics.day_changed(day)
    assert value(metrics, "open_tasks", **TEAM) == 2
    assert value(metrics, "urgent_open_tasks", **TEAM) == 2
    assert value(metrics, "uncovered_minutes", **TEAM) == 20 + 10 + 60
    assert value(metrics, "missed_minutes", **TEAM) == 30 + 10
    assert value(metrics, "running_days", **TEAM) == 1


@pytest.mark.parametrize(("live_clock", "urgent"), [(True, 1), (False, 0)])
def test_work_becomes_urgent_with_no_event_only_by_the_live_clock(live_clock, urgent):
    wall = minute("06:00") * 60
    metrics = Metrics(live_clock=live_clock, clock=lambda: wall)
    metrics.day_changed(day_with_open_tasks())
    assert value(metrics, "urgent_open_tasks", **TEAM) == 0
    wall = minute("06:50") * 60
    assert value(metrics, "urgent_open_tasks", **TEAM) == urgent


def test_planned_time_runs_to_the_local_midnight_after_the_planned_dates():
    metrics = Metrics(live_clock=True, clock=lambda: minute("19:00") * 60)
    metrics.day_changed(day_with_open_tasks())
    assert value(metrics, "planned_ahead_seconds", **TEAM) == 5 * 3600
    metrics.day_changed(timetable(date="2025-03-02"))
    assert value(metrics, "planned_ahead_seconds", **TEAM) == 29 * 3600


def test_a_missing_tomorrow_is_not_hidden_by_the_days_after_it():
    metrics = Metrics(live_clock=True, clock=lambda: minute("19:00") * 60)
    for date in ("2025-02-27", "2025-03-01", "2025-03-03", "2025-03-04"):
        metrics.day_changed(timetable(date=date))
    assert value(metrics, "planned_ahead_seconds", **TEAM) == 5 * 3600


def test_a_date_that_is_only_a_label_ends_with_its_shifts():
    metrics = Metrics(live_clock=True, clock=lambda: minute("13:00") * 60)
    metrics.day_changed(day_with_open_tasks(date="monday"))
    assert value(metrics, "planned_ahead_seconds", **TEAM) == 3600


def test_silence_counts_from_the_last_news_or_from_taking_the_station():
    wall = 1000
    metrics = Metrics(clock=lambda: wall)
    metrics.day_changed(day_with_open_tasks())
    wall = 1060
    metrics.handled("commands", "applied", station="CDG")
    assert value(metrics, "feed_silence_seconds", station="CDG") == 60
    metrics.handled("airside.feed", "skipped", "repeat", station="CDG")
    assert value(metrics, "feed_silence_seconds", station="CDG") == 0


def test_what_moves_to_another_instance_is_no_longer_reported():
    metrics, day = Metrics(), day_with_open_tasks()
    metrics.day_changed(day)
    metrics.lag("events", 3, 7)
    assert value(metrics, "consumer_lag", topic="events", partition="3") == 7
    metrics.day_dropped(day.key)
    metrics.lag("events", 3, None)
    names = {sample.name for sample in series(metrics)}
    assert not names & {
        "airside_open_tasks",
        "airside_consumer_lag",
        "airside_feed_silence_seconds",
    }


def test_repairs_start_at_zero_and_a_base_timetable_is_none():
    metrics = Metrics()
    metrics.day_changed(day_with_open_tasks())
    metrics.repaired(change(cause="timetable"))
    metrics.repaired(change(outcome="timeout", switches=3))
    assert value(metrics, "repairs_total", **TEAM, outcome="optimal") == 0
    assert value(metrics, "repairs_total", **TEAM, outcome="timeout") == 1
    assert value(metrics, "repair_switches_sum", **TEAM) == 3
    assert value(metrics, "repair_seconds_sum") == 0.004


def test_no_input_makes_the_series_grow_without_bound():
    metrics = Metrics(max_teams=5)

    def flood(numbers):
        for number in numbers:
            name = f"x{number}"
            metrics.repaired(change(station=name, team=name))
            metrics.handled("events", "rejected", name, station=name)
            metrics.skipped("feed", name)
            metrics.request(name, "/v1/events", 405)
            metrics.request(name, None, 404)
        for number in numbers[-10:]:
            metrics.day_changed(timetable(station=f"s{number}"))
        return len(series(metrics))

    assert flood(range(600)) == flood(range(600, 1200))
    repairs = value(metrics, "repairs_total", station="other", team="other", outcome="optimal")
    assert repairs == 1200 - 5


def test_a_process_is_ready_only_when_it_has_parts_and_all_are():
    health = Health()
    metrics = Metrics(health)
    assert not health.is_ready
    health.ready("planner")
    health.waiting("insertion", "compiling")
    assert value(metrics, "ready") == 0
    assert health.report() == {"planner": "ready", "insertion": "compiling"}
    health.ready("insertion")
    assert value(metrics, "ready") == 1


def test_a_result_that_failed_its_check_is_counted():
    metrics = Metrics()
    metrics.repaired(change(), change(fallback="unsound"))
    assert metrics.registry.get_sample_value("airside_unsound_total", TEAM) == 1
