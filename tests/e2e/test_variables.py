"""One environment serves every command, so a variable must not trip one that has no use for it."""

import json

import pytest

from airside.cli.app import main
from tests import builders as b

QUICK = ("--seconds", "30", "--iterations", "5")


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    doc = b.doc([b.task("a", "08:00", "09:00", "S")], [b.shift("S")])
    (tmp_path / "day.json").write_text(json.dumps(doc))
    (tmp_path / "patterns.json").write_text('[{"name": "short", "minutes": 120, "every": 60}]')
    (tmp_path / "events.jsonl").write_text(json.dumps(b.event_doc("clock", "07:00")))

    def run(*arguments, **variables):
        with monkeypatch.context() as patch, pytest.raises(SystemExit) as exit:
            for name, value in variables.items():
                patch.setenv(f"AIRSIDE_{name}", value)
            main(arguments)
        return exit.value.code

    return run


def test_a_single_day_is_planned_where_the_services_lend(run, capsys):
    plan = "plan", "day.json", "-o", "plan.json", *QUICK
    assert run(*plan, LEND="true") == 0
    assert run(*plan, "--lend") == 2
    assert "needs a folder" in capsys.readouterr().err


@pytest.mark.parametrize("limit", ["MAX_SWITCHES", "HORIZON_MINUTES", "MINUTES_PER_SWITCH"])
def test_a_limit_for_the_services_policy_is_passed_over_under_another(run, limit):
    replay = "replay", "day.json", "events.jsonl", "-o", "changes.jsonl"
    assert run("simulate", "day.json", "--days", "2", "--jobs", "1", **{limit: "3"}) == 0
    assert run(*replay, "--policy", "live", **{limit: "3"}) == 0
    assert run(*replay, POLICY="live", **{limit: "3"}) == 2
    assert run(*replay, "--policy", "live", f"--{limit.lower().replace('_', '-')}", "3") == 2


def test_staff_never_writes_over_the_roster_that_import_reads(run, tmp_path):
    (read := tmp_path / "read.csv").write_text("the operator's own")
    staff = "staff", "day.json", "--patterns", "patterns.json", "-o", "plan.json", *QUICK
    assert run(*staff, ROSTER="read.csv") == 0
    assert run(*staff, ROSTER="read.csv", ROSTER_OUTPUT="written.csv") == 0
    assert read.read_text() == "the operator's own"
    assert (tmp_path / "written.csv").read_text("utf-8").rstrip().endswith(",short")
