"""The services of docker-compose.yml on a real broker, watched by a real Prometheus.

One run serves all the tests. The demo profile replays its day, while a small live day at CDG,
whose answers are known, goes through the planner, two insertion instances and the board.
"""

import asyncio
import json
import math
import time
import urllib.error
from collections import Counter
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import yaml

from airside.log.connect import open_log
from airside.log.interface import Outgoing
from airside.log.topics import Topic
from airside.settings import KafkaSettings, LogSettings
from tests.builders import as_bytes, doc
from tests.needs import ROOT
from tests.stack import Stack, fetch, until

CDG, EWR = ("CDG", "gate"), ("EWR", "passenger")
PANELS = {
    panel["title"]: [target["expr"] for target in panel["targets"]]
    for file in sorted((ROOT / "deploy/grafana/dashboards").iterdir())
    for panel in json.loads(file.read_text())["panels"]
}
GROUPS = yaml.safe_load((ROOT / "deploy/prometheus/alerts.yml").read_text())["groups"]
RULES = {rule["alert"]: rule["expr"] for group in GROUPS for rule in group["rules"]}


def live_day():
    """In a zone where it is about noon. Nobody has the skill for `due` and `later`."""
    zone = ZoneInfo(f"Etc/GMT{datetime.now(UTC).hour - 12:+d}")
    now = datetime.now(zone).replace(second=0, microsecond=0)

    def item(id, start, end, **more):
        start, end = ((now + timedelta(minutes=n)).isoformat() for n in (start, end))
        return {"id": id, "start": start, "end": end, **more}

    def task(id, start, end, shift=None, **more):
        return item(id, start, end, type="gate", location="A1", shift=shift, **more)

    tasks = [
        task("missed", -60, -35),
        task("due", 14, 54, skills=["rare"]),
        task("later", 120, 140, skills=["rare"]),
        task("moves", 100, 130, "ill"),
    ]
    shifts = [item(name, 60, 240) for name in ("ill", "well", "idle")]
    day = doc(tasks, shifts, timezone=zone.key, date=now.date().isoformat())
    key = {name: day[name] for name in ("station", "team", "date")}
    absences = [
        {"id": name, "type": "shift_absent", "shift": name, "at": now.isoformat(), **key}
        for name in ("idle", "ill", "ill")
    ]
    tomorrow = {k: v for k, v in day.items() if k != "version"} | {
        "date": (now.date() + timedelta(days=1)).isoformat(),
        "tasks": [item("next", 1500, 1530, type="gate", location="A1")],
        "shifts": [item("next", 1440, 1800)],
    }
    return day, absences, tomorrow


def publish_nonsense(stack):
    async def send():
        async with open_log(LogSettings(KafkaSettings(stack.broker.address))) as log:
            await log.publish([Outgoing(Topic.EVENTS, "CDG", b"nonsense")])

    asyncio.run(send())


def scraped(stack, expression, value):
    until(lambda: stack.query(expression).get(()) == value, f"{expression} to be {value}")


def settled(stack):
    """On a loaded machine any scrape may time out, so the tests all look at one good moment."""
    stack.at = time.time() - 1.5  # a scrape that began by then has ended
    answered, lag = "min(min_over_time(up[3s]))", "max(max_over_time(airside_consumer_lag[3s]))"
    return (stack.query(answered), stack.query(lag)) == ({(): 1}, {(): 0})


@pytest.fixture(scope="module")
def stack(tmp_path_factory):
    # With so long a deadline, the live day's repairs are the same on any machine.
    variables = {"DEMO_SPEED": 8000, "AIRSIDE_PLAN_SECONDS": 1, "AIRSIDE_DEADLINE_MS": 60_000}
    variables |= {
        "AIRSIDE_POLICY": "fewest",
        "AIRSIDE_GRACE_MINUTES": 0,
        "AIRSIDE_OVERTIME_MINUTES": 0,
    }
    stack = Stack(tmp_path_factory.mktemp("stack"), **variables)
    try:
        stack.start_kafka()
        stack.start("topics").finish()
        names = ("planner", "insertion", "insertion", "board", "demo")
        stack.services = [stack.start(name) for name in names]
        stack.start_prometheus()
        for service in stack.services:
            until(lambda: service.answers("/readyz"), service.name)  # noqa: B023
        scraped(stack, "sum(airside_ready)", len(names))
        player = stack.start("demo-player")

        day, absences, tomorrow = live_day()
        stack.board = board = stack.services[3].url
        fetch(f"{board}/v1/timetables", as_bytes(day), stack.tokens["dispatcher"])
        scraped(stack, 'count(airside_repair_switches_count{station="CDG"})', 1)
        fetch(f"{board}/v1/events", b"\n".join(map(as_bytes, absences)), stack.tokens["feed"])
        fetch(f"{board}/v1/days", as_bytes(tomorrow), stack.tokens["dispatcher"])
        publish_nonsense(stack)

        stack.played = player.finish()
        lines = stack.start("demo-player", "tail", "--no-follow").finish().splitlines()
        stack.replayed = [change for change in map(json.loads, lines) if change["version"]]
        scraped(stack, "sum(airside_repairs_total)", len(stack.replayed) + 2)
        scraped(stack, 'sum(airside_live_days{station="CDG"})', 2)
        scraped(stack, "sum(airside_rejected_total)", 1)
        until(lambda: settled(stack), "three seconds with every scrape answered and no lag")
        yield stack
    finally:
        stack.close()


def panel(stack, title, station=".*"):
    """The result of each of its queries, with the variables filled in as Grafana does."""
    values = {"$station": station, "$team": ".*", "$__rate_interval": "10m", "$__range": "3h"}
    results = []
    for expression in PANELS[title]:
        for name, value in values.items():
            expression = expression.replace(name, value)
        results.append(stack.query(expression))
    return results


def active_alerts(stack):
    """Pending or firing, each with its job, station or topic."""
    return set(stack.query("count by (alertname, job, station, topic) (ALERTS)"))


def about(count):
    """`increase` extrapolates by up to a scrape interval."""
    return pytest.approx(count, rel=0.25)


def test_each_service_passes_its_health_check_and_logs_json_with_no_secret(stack):
    for service in stack.services:
        assert stack.healthy(service), service.name
        text = service.log.read_text()
        assert "listening" in [json.loads(line)["event"] for line in text.splitlines()]
        assert not any(
            s in text for s in (*stack.tokens.values(), stack.variables["METRICS_TOKEN"])
        )


def test_the_board_needs_a_token(stack):
    with pytest.raises(urllib.error.HTTPError, match="401"):
        fetch(f"{stack.board}/v1/timetables")
    assert b"CDG" in fetch(f"{stack.board}/v1/timetables", token=stack.tokens["viewer"])


def test_doctor_finds_no_problem_in_the_services_environment(stack):
    said = stack.start("insertion", "doctor").finish()
    assert "insertion: instances: 2" in said
    assert "now comes from the live clock" in said


def test_the_demo_profile_plays_its_whole_day_and_tail_reads_it_to_a_person(stack):
    events = (ROOT / "services/airside/data/demo/events.jsonl").read_bytes().splitlines()
    assert "day.json: 1 planned" in stack.played
    assert f"events.jsonl: {len(events)} applied" in stack.played
    assert [change["version"] for change in stack.replayed] == list(range(1, len(events) + 1))
    base, first = (
        stack.start("demo-player", "tail", "--no-follow", "--text", "--count", "2")
        .finish()
        .splitlines()
    )
    assert "EWR/passenger/2013-12-23 v0 base timetable: 708 tasks" in base
    assert "v1 flight_retimed e1 (switches" in first


@pytest.mark.parametrize("title", PANELS)
def test_every_query_of_every_panel_returns_numbers(stack, title):
    for result in panel(stack, title):
        assert result
        assert all(math.isfinite(value) and value > -1e-6 for value in result.values())


def test_the_operations_dashboard_shows_the_live_day_as_it_is(stack):
    expected = {
        "Urgent open tasks": [{(): 1}],
        "Open tasks": [{(): 2}],
        "Uncovered minutes": [{(): 60}],
        "Missed minutes": [{(): 25}],
        "Switches per repair": [{(): about(0.5)}],  # the ill person's task, in two repairs
        "Timeouts": [{(): 0}],
        "Open tasks by team": [{CDG: 2}],
        "Uncovered minutes by team": [{CDG: 60}],
        "Missed minutes by team": [{CDG: 25}],
        "Switches per repair by team": [{CDG: about(0.5)}],
        "Timeouts by team": [{CDG: 0}],
        "Repairs by number of switches": [{(): pytest.approx(n, abs=0.4)} for n in (1, 1, 0, 0)],
        "Teams": [
            {CDG: value}
            for value in (1, 2, 60, 25, about(2), about(1), 0, pytest.approx(35.4, abs=0.7))
        ],
    }
    assert {title: panel(stack, title, "CDG") for title in expected} == expected


def test_the_counters_equal_the_change_sets_of_the_replay(stack):
    outcomes = stack.query('sum by (outcome) (airside_repairs_total{station="EWR"} > 0)')
    assert outcomes == Counter((change["outcome"],) for change in stack.replayed)
    switches = stack.query('sum(airside_repair_switches_sum{station="EWR"})')[()]
    assert switches == sum(change["switches"] for change in stack.replayed) > 0
    assert panel(stack, "Open tasks by team")[0].keys() == {CDG, EWR}


def test_the_service_dashboard_shows_what_happened(stack):
    def first(title):
        return panel(stack, title)[0]

    assert first("Instances not ready") == {(): 0}
    assert first("Lag") == {(): 0}
    assert {("events",), ("days",)} <= first("Lag by topic").keys()
    assert first("Rejects") == {(): about(1)}
    assert first("Rejects by reason") == {("undecodable", "events"): 1}
    assert first("Skips by reason") == {("duplicate", "events"): 1}
    assert ("InputsRejected", "warning", "events") in first("Firing alerts")
    assert first("Alerts")[()] >= 1
    assert {key for key, rate in first("Inputs").items() if rate} >= {("applied",), ("skipped",)}
    assert first("Age of the last feed message").keys() == {("CDG",), ("EWR",)}
    assert first("Longest silence")[()] > 0
    assert sum(first("Planner runs").values()) == about(2)
    assert first("Planner time")[()] > 0
    assert first("Latency, p99")[()] > 0
    assert sum(first("Recoveries").values()) >= 24  # twelve partitions, and the demo's twelve
    assert ("202",) in first("HTTP requests")
    assert list(first("Instances").values()) == [1] * len(stack.services)
    assert len(first("CPU")) == len(first("Memory")) == len(stack.services)
    p50, p95, p99 = (result[()] for result in panel(stack, "Repair time"))
    assert 0 < p50 <= p95 <= p99


def test_the_alerts_that_should_be_active_are_and_link_to_the_runbook(stack):
    # How the replay ends depends on its deadline, and so on the machine.
    unsure = {("WorkAboutToStartUncovered", "EWR"), ("TimeoutsRising", "EWR")}
    assert active_alerts(stack) - unsure == {
        ("WorkAboutToStartUncovered", "CDG"),
        ("NoTimetableForTomorrow", "EWR"),
        ("InputsRejected", "events"),
    }
    for alert in until(lambda: stack.api("alerts")["alerts"], "an alert"):
        runbook = fetch(alert["annotations"]["runbook_url"]).decode()
        assert f"## {alert['labels']['alertname']}" in runbook
    rules = [rule for group in stack.api("rules")["groups"] for rule in group["rules"]]
    assert {rule["name"]: rule["health"] for rule in rules} == dict.fromkeys(RULES, "ok")


@pytest.mark.parametrize(
    ("alert", "lowered", "label"),
    [
        ("FeedSilent", {"> 30 * 60": "> 0"}, "CDG"),
        ("TimeoutsRising", {"> 0.2": ">= 0", ">= 5": ">= 0"}, "CDG"),
        ("InputsLagging", {"> 100": ">= 0"}, "airside-insertion"),
        ("InstanceRestarting", {">= 3": ">= 0"}, "airside-planner"),
    ],
)
def test_the_quiet_alerts_match_real_series_once_their_limits_are_lowered(
    stack, alert, lowered, label
):
    expression = RULES[alert]
    assert not any(label in labels for labels in stack.query(expression))
    for limit, lower in lowered.items():
        expression = expression.replace(limit, lower)
    assert any(label in labels for labels in stack.query(expression))


def test_when_an_instance_stops_it_is_reported_and_the_other_takes_its_stations(stack):
    """Last, since it changes the stack."""
    holder = stack.query('max by (instance) (airside_live_days{station="CDG"})')
    (leaving,) = (s for s in stack.services if (s.url.removeprefix("http://"),) in holder)
    stack.at = None
    leaving.process.terminate()
    leaving.finish()
    until(lambda: ("InstanceDown", "airside-insertion") in active_alerts(stack), "InstanceDown")
    scraped(stack, 'sum(airside_open_tasks{station="CDG"})', 2)
    until(lambda: panel(stack, "Instances not ready") == [{(): 1}], "the panel to show it")
