"""Writes the two Grafana dashboards: `python -m deploy.grafana.generate`."""

from __future__ import annotations

import json
from pathlib import Path

from grafana_foundation_sdk.builders.dashboard import Dashboard
from grafana_foundation_sdk.cog.encoder import JSONEncoder

from deploy.grafana.panels import board, choice, figure, graph, listing

FOLDER = Path(__file__).with_name("dashboards")

CHOSEN = 'station=~"$station",team=~"$team"'
OURS = 'job=~"airside.*"'
TEAM = "{{station}} {{team}}"
INSTANCE = "{{job}} {{instance}}"
# Events come minutes apart at a small station, so a shorter window would be mostly gaps.
WINDOW = "15m"


def per_team(gauge: str) -> str:
    """`max`, since two instances may both report a station while it moves between them."""
    return f"max by (station, team) (airside_{gauge}{{{CHOSEN}}})"


def rise(counter: str, by: str = "", where: str = "", window: str = WINDOW) -> str:
    total = f"sum by ({by})" if by else "sum"
    return f"{total} (increase(airside_{counter}{{{where}}}[{window}]))"


def switches_per_repair(by: str = "") -> str:
    switches, repairs = (rise(f"repair_switches_{part}", by, CHOSEN) for part in ("sum", "count"))
    return f"{switches} / ({repairs} > 0)"


def timeout_share(by: str = "") -> str:
    timeouts = rise("repairs_total", by, f'{CHOSEN},outcome="timeout"')
    return f"{timeouts} / ({rise('repairs_total', by, CHOSEN)} > 0)"


def quantiles(histogram: str) -> dict[str, str]:
    buckets = rise(f"{histogram}_bucket", "le", window="5m")
    return {f"p{n}": f"histogram_quantile({n / 100}, {buckets}) >= 0" for n in (50, 95, 99)}


def with_switches(least: int | None, most: int | None) -> str:
    def up_to(count: int | None) -> str:
        bound = "+Inf" if count is None else f"{count}.0"
        return rise("repair_switches_bucket", where=f'{CHOSEN},le="{bound}"')

    return up_to(most) if least is None else f"{up_to(most)} - {up_to(least - 1)}"


def operations() -> Dashboard:
    urgent = "Open tasks that start within 15 minutes, or should be under way."
    open_tasks = "Tasks still ahead that no shift has."
    uncovered = "Minutes of work still ahead that no shift has."
    missed = "Minutes of work that passed with no shift, on the days now running."
    switches = "Tasks taken off their shift, and breaks lost, per repair in the last 15 minutes."
    timeouts = "Share of the last 15 minutes' repairs that were not proved best by the deadline."
    panels = [
        figure("Urgent open tasks", urgent, f"sum({per_team('urgent_open_tasks')})", red=1),
        figure("Open tasks", open_tasks, f"sum({per_team('open_tasks')})", amber=1),
        figure("Uncovered minutes", uncovered, f"sum({per_team('uncovered_minutes')})", amber=1),
        figure("Missed minutes", missed, f"sum({per_team('missed_minutes')})", amber=1),
        figure("Switches per repair", switches, switches_per_repair(), decimals=2),
        figure("Timeouts", timeouts, timeout_share(), "percentunit", amber=0.1, red=0.2),
        listing(
            "Teams",
            "Every team with a live day, the most pressed first.",
            {
                "Urgent": per_team("urgent_open_tasks"),
                "Open": per_team("open_tasks"),
                "Uncovered minutes": per_team("uncovered_minutes"),
                "Missed minutes": per_team("missed_minutes"),
                "Repairs in range": rise("repairs_total", "station, team", CHOSEN, "$__range"),
                "Switches in range": rise(
                    "repair_switches_sum", "station, team", CHOSEN, "$__range"
                ),
                "Paused": per_team("paused_days"),
                "Hours planned ahead": f"{per_team('planned_ahead_seconds')} / 3600",
            },
            span=24,
            empty="–",
        ),
        graph("Open tasks by team", open_tasks, {TEAM: per_team("open_tasks")}),
        graph("Uncovered minutes by team", uncovered, {TEAM: per_team("uncovered_minutes")}),
        graph("Missed minutes by team", missed, {TEAM: per_team("missed_minutes")}),
        graph(
            "Switches per repair by team", switches, {TEAM: switches_per_repair("station, team")}
        ),
        graph(
            "Repairs by number of switches",
            "Repairs in the last 15 minutes.",
            {
                "none": with_switches(None, 0),
                "1": with_switches(1, 1),
                "2 or 3": with_switches(2, 3),
                "4 or more": with_switches(4, None),
            },
            stacked=True,
        ),
        graph("Timeouts by team", timeouts, {TEAM: timeout_share("station, team")}, "percentunit"),
        graph(
            "Calls and quiet changes",
            "In the last 15 minutes: changes to be told at once, and those to be read later.",
            {
                "calls": rise("calls_total", where=CHOSEN),
                "quiet": rise("quiet_changes_total", where=CHOSEN),
            },
        ),
        graph(
            "Most calls to one person", "On the days now running.", {TEAM: per_team("most_calls")}
        ),
        graph(
            "Overtime minutes by team",
            "Worked or planned past paid hours, on the days now running.",
            {TEAM: per_team("overtime_minutes")},
        ),
        graph(
            "Lost work by weight",
            "Minutes with no shift, each times its task's weight.",
            {
                "so far": f"sum({per_team('weighted_missed_minutes')})",
                "ahead": f"sum({per_team('weighted_uncovered_minutes')})",
            },
        ),
    ]
    result = board("airside-operations", "Airside operations", "Is the work covered?")
    result.with_variable(choice("station", "airside_live_days"))
    result.with_variable(choice("team", 'airside_live_days{station=~"$station"}'))
    for panel in panels:
        result.with_panel(panel)
    return result


def service() -> Dashboard:
    firing = 'ALERTS{alertstate="firing",audience=~"dispatch|engineering"}'
    lag = "Records published and not yet handled."
    latency = "From publishing an input to committing its answer, in the last 5 minutes."
    silence = "min by (station) (airside_feed_silence_seconds)"
    running = "on (station) max by (station) (airside_running_days) > 0"
    panels = [
        figure("Alerts", "Alerts that are firing.", f"count({firing}) or vector(0)", red=1),
        figure(
            "Instances not ready",
            "Instances that do not answer, or are compiling or recovering.",
            f"count(up{{{OURS}}}) - (sum(airside_ready) or vector(0))",
            red=1,
        ),
        figure("Lag", lag, 'sum(airside_consumer_lag{topic!="days"})', amber=20, red=100),
        figure(
            "Latency, p99",
            latency,
            quantiles("latency_seconds")["p99"],
            "s",
            amber=2.5,
            red=10,
            decimals=1,
        ),
        figure(
            "Rejects",
            "Inputs rejected in the last 15 minutes. `airside rejects` lists them.",
            rise("inputs_total", where='result="rejected"'),
            amber=0.5,
        ),
        figure(
            "Longest silence",
            "Age of the last feed message or event, among stations whose day is running.",
            f"max({silence} and {running})",
            "s",
            amber=900,
            red=1800,
        ),
        listing(
            "Firing alerts",
            "docs/alerts.md says what to do about each.",
            {"Firing": f"sum by (alertname, severity, station, team, job, topic) ({firing})"},
            span=8,
            empty="–",
            hide=["Value"],
        ),
        graph("Lag by topic", lag, {"{{topic}}": "sum by (topic) (airside_consumer_lag)"}),
        graph("Latency", latency, quantiles("latency_seconds"), "s"),
        graph(
            "Inputs",
            "Inputs a minute, by what became of them.",
            {"{{result}}": "60 * sum by (result) (rate(airside_inputs_total[$__rate_interval]))"},
            stacked=True,
        ),
        graph(
            "Repair time",
            "From an input's bytes to its change set.",
            quantiles("repair_seconds"),
            "s",
        ),
        graph(
            "Age of the last feed message",
            "Raw messages and events both count.",
            {"{{station}}": silence},
            "s",
        ),
        graph(
            "Rejects by reason",
            "Since each instance started.",
            {"{{topic}}: {{reason}}": "sum by (topic, reason) (airside_rejected_total)"},
        ),
        graph(
            "Skips by reason",
            "Since each instance started. Repeats and other handlers' flights are normal.",
            {"{{topic}}: {{reason}}": "sum by (topic, reason) (airside_skipped_total)"},
        ),
        graph(
            "Recoveries",
            "Partitions recovered since each instance started. A step is a start or a takeover.",
            {
                INSTANCE: "airside_recovery_seconds_count > 0",
                "mean seconds": (
                    "sum(airside_recovery_seconds_sum) / (sum(airside_recovery_seconds_count) > 0)"
                ),
            },
        ),
        graph(
            "Planner runs",
            "In the last hour. An incomplete timetable has open tasks; a failed run made none.",
            {"{{outcome}}": rise("planner_runs_total", "outcome", window="1h")},
            stacked=True,
        ),
        graph(
            "Planner time",
            "Mean time to plan a day, in the last hour.",
            {
                "mean": f"{rise('planner_seconds_sum', window='1h')}"
                f" / ({rise('planner_seconds_count', window='1h')} > 0)"
            },
            "s",
        ),
        graph(
            "HTTP requests",
            "Requests a minute to /v1, by status.",
            {
                "{{status}}": "60 * sum by (status) "
                '(rate(airside_http_requests_total{route=~"/v1.*"}[$__rate_interval]))'
            },
            stacked=True,
        ),
        graph(
            "CPU",
            "Cores in use.",
            {INSTANCE: f"rate(process_cpu_seconds_total{{{OURS}}}[$__rate_interval])"},
        ),
        graph(
            "Memory",
            "Resident memory. It should be flat from one week to the next.",
            {INSTANCE: f"process_resident_memory_bytes{{{OURS}}}"},
            "bytes",
        ),
        listing(
            "Instances",
            "The release that each runs, and whether it is ready.",
            {
                "Ready": "sum by (job, instance, version) (airside_build_info * ignoring (version) "
                "group_left airside_ready)"
            },
            span=8,
            empty="–",
        ),
    ]
    result = board("airside-service", "Airside service", "Are the services well?")
    for panel in panels:
        result.with_panel(panel)
    return result


def files() -> dict[str, str]:
    """The text of each dashboard, by file name."""
    texts = {}
    for build in (operations, service):
        content = json.loads(JSONEncoder().encode(build().build()))
        for number, panel in enumerate(content["panels"], 1):
            panel["id"] = number
        texts[f"{build.__name__}.json"] = json.dumps(content, indent=1, sort_keys=True) + "\n"
    return texts


if __name__ == "__main__":
    for name, text in files().items():
        (FOLDER / name).write_text(text)
