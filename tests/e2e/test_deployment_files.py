"""The deployment files, checked by their own tools. test_running_stack.py runs them."""

import json
import re
import stat
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest
import yaml

from airside.cli.app import build
from airside.monitoring.metrics import Metrics
from deploy import kafka, make_env
from tests.needs import ROOT
from tests.stack import compose
from tests.tools import tool

PROMETHEUS = ROOT / "deploy/prometheus"
GROUPS = yaml.safe_load((PROMETHEUS / "alerts.yml").read_text())["groups"]
RULES = [rule for group in GROUPS for rule in group["rules"]]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


@pytest.fixture(scope="module")
def services(tmp_path_factory):
    done = compose(tmp_path_factory.mktemp("compose"), make_env.content())
    assert (done.returncode, done.stderr) == (0, "")
    return json.loads(done.stdout)["services"]


@pytest.mark.parametrize("name", ["AIRSIDE_TOKENS", "METRICS_TOKEN", "GRAFANA_PASSWORD"])
def test_compose_has_no_default_for_a_secret(tmp_path, name):
    done = compose(tmp_path, make_env.content().replace(f"\n{name}=", "\n#"))
    assert done.returncode != 0
    assert name in done.stderr
    assert "make_env.py" in done.stderr


def test_the_secrets_are_private_and_never_overwritten(tmp_path):
    command = [sys.executable, ROOT / "deploy/make_env.py", file := tmp_path / ".env"]
    subprocess.run(command, check=True)
    first = file.read_text()
    subprocess.run(command, check=True)
    assert file.read_text() == first != make_env.content()
    assert stat.S_IMODE(file.stat().st_mode) == 0o600


def test_images_are_pinned_ports_are_on_loopback_and_servers_have_health_checks(services):
    assert services["kafka"]["image"] == f"apache/kafka:{kafka.VERSION}"
    assert services["board"]["image"] == f"airside:{version('airside')}"
    for name, service in services.items():
        assert re.search(r":v?\d+\.\d+\.\d+$", service["image"]), name
        assert all(port["host_ip"] == "127.0.0.1" for port in service.get("ports", [])), name
        assert ("healthcheck" in service) == ("restart" in service), name
        binds = [v["source"] for v in service.get("volumes", []) if v["type"] == "bind"]
        assert all(Path(source).exists() for source in binds), name


def test_nothing_keeps_the_insertion_service_from_scaling(services):
    assert not {"ports", "container_name", "volumes"} & set(services["insertion"])


def test_the_override_in_the_manual_is_valid(tmp_path):
    (text,) = re.findall(r"```yaml\n(.*?)```", page("operating.md"), re.DOTALL)
    (override := tmp_path / "override.yml").write_text(text)
    done = compose(tmp_path, make_env.content(), override)
    assert "AIRSIDE_STANDARDS" in json.loads(done.stdout)["services"]["insertion"]["environment"]


def test_promtool_accepts_the_configuration_and_passes_the_tests_of_every_alert():
    for arguments in (
        "check config --syntax-only prometheus.yml",
        "check rules alerts.yml",
        "test rules alerts.test.yml",
    ):
        command = [tool("promtool"), *arguments.split()]
        done = subprocess.run(command, cwd=PROMETHEUS, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    tests = yaml.safe_load((PROMETHEUS / "alerts.test.yml").read_text())["tests"]
    fired = {c["alertname"] for test in tests for c in test["alert_rule_test"] if c["exp_alerts"]}
    assert fired == {rule["alert"] for rule in RULES}


def test_each_alert_links_to_its_section_of_the_runbook():
    for rule in RULES:
        assert rule["annotations"]["runbook_url"].endswith(f"alerts.md#{rule['alert'].lower()}")
        assert f"\n## {rule['alert']}\n" in page("alerts.md")


@pytest.mark.filterwarnings("ignore:Prefer using dashboardv2")  # Grafana 12 provisions version 1
def test_the_committed_dashboards_are_the_generated_ones():
    from deploy.grafana import generate

    committed = {file.name: file.read_text() for file in generate.FOLDER.iterdir()}
    assert committed == generate.files(), "run python -m deploy.grafana.generate"


def test_the_manual_lists_every_metric_and_every_setting_of_serve():
    metrics = re.findall(r"# TYPE (airside_\w+)", Metrics().render().decode())
    assert [name for name in metrics if f"`{name}`" not in page("alerts.md")] == []
    flags = [option.opts[0] for option in build().commands["serve"].params if option.envvar]
    assert [flag for flag in flags if f"`{flag}`" not in page("operating.md")] == []
