"""Builds the wheel, and runs the demo from it outside the checkout."""

import os
import re
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from harness.serving import Server
from tests.needs import ROOT

PACKAGE = ROOT / "services/airside"
DAY = "/v1/timetables/EWR/passenger/2013-12-23"


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    # With no target named, the wheel is built from the sdist, so both must be complete.
    command = [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, ROOT]
    result = subprocess.run(command, capture_output=True, text=True, check=False, cwd=folder)
    assert result.returncode == 0, result.stdout + result.stderr
    [path] = folder.glob("*.whl")
    return path


@pytest.fixture(scope="module")
def python(wheel, tmp_path_factory):
    """An environment with the wheel in it, which borrows the dependencies of this one."""
    folder = tmp_path_factory.mktemp("installed")
    venv.create(folder, symlinks=True)
    [packages] = folder.glob("lib/python*/site-packages")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(packages)
    # A path that a .pth file adds has its own .pth files, such as an editable install's, ignored.
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    python = folder / "bin/python"
    where = run(python, "-c", "import airside; print(airside.__file__)").stdout
    assert Path(where.strip()).is_relative_to(folder)
    return python


def environment(python):
    """As on first use: the kernels are not compiled yet."""
    inherited = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return inherited | {"AIRSIDE_CACHE_DIR": str(python.parent.parent / "cache")}


def run(python, *arguments):
    options = {
        "cwd": python.parent,
        "env": environment(python),
        "capture_output": True,
        "text": True,
    }
    return subprocess.run([python, *arguments], check=False, **options)


def test_wheel_holds_the_command_every_asset_and_the_schemas(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = set(archive.namelist())
        [entry_points] = [archive.read(n) for n in names if n.endswith("entry_points.txt")]
    assert b"airside = airside.cli:main" in entry_points
    sources = [p for p in PACKAGE.rglob("*") if p.is_file() and "__pycache__" not in p.parts]
    assert {f"airside/{path.relative_to(PACKAGE)}" for path in sources} <= names
    assert {"airside/data/schemas/openapi.json", "airside/data/demo/CREDIT.md"} <= names
    assert "airside/py.typed" in names


def test_demo_plays_the_whole_day_and_sums_it_up(python):
    result = run(python, "-m", "airside", "demo", "--deadline-ms", "10", "--plan-seconds", "1")
    assert (result.returncode, result.stderr) == (0, "")
    text = " ".join(result.stdout.split())
    for pattern in (
        r"nycflights13",
        r"--policy live --policy fewest Events handled 441 441 ",
        r"Minutes missed [\d,]+ [\d,]+ ",
        r"Cost of the day [\d,]+ [\d,]+ ",
        r"One repair, at \d\d:\d\d .* moves from .* to ",
        r"airside demo --board$",
    ):
        assert re.search(pattern, text), text


def test_demo_on_the_board_serves_its_assets_and_obeys_its_controls(python, tmp_path):
    command = [python, "-P", "-m", "airside", "demo", "--board", "--plan-seconds", 0.5]
    with Server(tmp_path, "--speed", 3600, command=command, env=environment(python)) as server:
        page = server.get("/").body.decode()
        assets = re.findall(r'(?:src|href)="/?(static/[^"]+)"', page)
        assert {server.get(f"/{asset}").status for asset in assets} == {200}
        assert server.get("/v1/me").json()["player"]
        server.wait_for("/v1/player", lambda answer: answer.json()["played"] >= 5)
        assert server.post("/v1/player", {"paused": True}).json()["paused"]
        assert server.get(DAY).json()["version"] >= 5
        assert server.stop() == 0
        assert f"The day is playing at {server.url}/" in server.output
