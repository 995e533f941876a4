"""Runs the commands of docs/tutorial.md as they are written there, but on a free port."""

import csv
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import time

import openpyxl
import pytest

from tests.needs import ROOT, need

TEXT = (ROOT / "docs/tutorial.md").read_text()
COMMANDS = [
    line for block in re.findall(r"```sh\n(.*?)```", TEXT, re.S) for line in block.splitlines()
]
SERVE = next(index for index, line in enumerate(COMMANDS) if line.startswith("airside serve"))


def arguments(command):
    program, *rest = shlex.split(command)
    if program == "airside":
        return [sys.executable, "-m", "airside", *rest]
    return [program, "--silent", "--fail-with-body", "--noproxy", "*", *rest]


def run(command, folder, **environment):
    done = subprocess.run(
        arguments(command), cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}"
    return done.stdout + done.stderr


def until(condition):
    for _ in range(1200):
        if found := condition():
            return found
        time.sleep(0.2)
    pytest.fail("it did not happen in time")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("tutorial")
    # A zone on the other side of the world from the example's must change nothing.
    said = "".join(run(command, folder, TZ="Pacific/Auckland") for command in COMMANDS[:SERVE])
    for shown in re.findall(r"```text\n(.*?)\n```", TEXT, re.S):
        assert shown in said
    assert "warning" not in said
    return folder


def test_the_teletype_delay_moves_the_tasks_as_the_table_says(folder):
    with (folder / "after.csv").open(encoding="utf-8-sig") as file:
        after = {row["id"]: row for row in csv.DictReader(file)}
    book = openpyxl.load_workbook(folder / "before.xlsx")
    before = {row[-1]: row for row in book["Timetable"].values}
    table = re.findall(r"^\| `(ZZ101/.*)` \| \w+ \| (.*) \| (.*) \|$", TEXT, re.M)
    assert len(table) == 3
    for name, planned, now in table:
        assert "{:%H:%M}–{:%H:%M}".format(*before[name][4:6]) == planned
        assert f"{after[name]['start'][11:]}–{after[name]['end'][11:]}" == now
        assert before[name][0] and after[name]["name"]
    assert book["Hours"].max_row == 10


def test_the_services_take_the_same_messages(folder):
    need(shutil.which("curl"), "curl is not installed")
    log = folder / "serve.log"
    with (
        log.open("w") as output,
        subprocess.Popen(
            [*arguments(COMMANDS[SERVE]), "--port", "0"], cwd=folder, stdout=output, stderr=output
        ) as server,
    ):
        try:
            url = until(lambda: re.search(r"http://127.0.0.1:\d+", log.read_text()))[0]
            *sends, fetch = (c.replace("http://127.0.0.1:8080", url) for c in COMMANDS[SERVE + 1 :])
            for command in [*sends, *sends[1:]]:
                run(command, folder)

            def moved():
                if subprocess.run(arguments(fetch), cwd=folder).returncode == 0:
                    live = json.loads((folder / "live.json").read_text())
                    return live["version"] >= 2 and live
                return None

            live = until(moved)
            archived = folder / "live/archive/LIS/ground/2026-06-15.jsonl"
            until(lambda: archived.exists() and archived.read_bytes().count(b"\n") == 3)
        finally:
            server.terminate()
    tasks = {task["id"]: task for task in live["tasks"]}
    assert live["version"] == 2
    assert tasks["ZZ101/boarding"]["start"] == "2026-06-15T07:20:00+01:00"
    assert tasks["YY900/gate"]["location"] == "A6"
    from_log = run("airside record --data live", folder)
    for path in (folder / "live").glob("*.*"):
        path.unlink()  # the archive needs no log
    assert run("airside record live --date 2026-06", folder) == from_log
    assert "tasks met" in from_log


def test_the_month_has_a_roster_that_import_reads_and_a_record(folder):
    run("airside import june --station LIS --roster roster.xlsx -o again", folder)
    name = "LIS-ground-2026-06-12.json"
    again, staffed = (json.loads((folder / it / name).read_text()) for it in ("again", "staffed"))
    hours = ({s["id"]: (s["start"], s["end"]) for s in day["shifts"]} for day in (again, staffed))
    assert next(hours) == next(hours)
    book = openpyxl.load_workbook(folder / "june.xlsx")
    assert book["Days"].max_row == 31
    assert [row[0] for row in book["Airlines"].values] == ["name", "YY", "ZZ", "no flight"]


def test_init_never_overwrites_a_file(folder):
    (roster := folder / "example/roster.csv").write_text("mine")
    done = subprocess.run(arguments(COMMANDS[0]), cwd=folder, capture_output=True, text=True)
    assert (done.returncode, roster.read_text()) == (2, "mine")
    assert "nothing was written" in done.stderr
