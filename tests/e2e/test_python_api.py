import json
import re
import subprocess
import sys
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import airside
from tests.command_line import run_here

MANUAL = Path(__file__).parents[2] / "docs" / "python.md"
DEMO = Path(airside.__file__).parent / "data" / "demo"
EVENTS = [json.loads(line) for line in (DEMO / "events.jsonl").read_bytes().splitlines()[:30]]


@pytest.fixture(scope="module")
def timetable():
    return airside.plan(DEMO / "day.json", iterations=50, skip=["equity", "robustness"])


def without_time(change):
    return json.loads(airside.dumps(change)) | {"elapsed_ms": 0}


def test_importing_loads_nothing_else_and_every_name_is_documented():
    code = "import sys, airside; print([m for m in sys.modules if m.startswith('airside')])"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "['airside']\n"
    manual = MANUAL.read_text()
    for name in airside.__all__:
        assert getattr(airside, name).__doc__
        assert f"`{name}" in manual or f"`airside.{name}" in manual


def test_a_document_may_be_a_path_json_a_dict_or_a_result(timetable, tmp_path):
    airside.save(timetable, path := tmp_path / "timetable.json")
    data = path.read_bytes()
    for form in (path, str(path), data, data.decode(), json.loads(data), timetable):
        assert airside.dumps(airside.load(form)) == data
        assert airside.check(form).sound
    assert airside.load(path).plan.totals == timetable.plan.totals


def test_a_preview_is_the_answer_without_its_effect(timetable):
    live = airside.LiveDay(timetable, nodes=200)
    before = live.timetable
    preview = live.preview(EVENTS[0])
    assert live.timetable.version == 0
    assert without_time(live.apply(EVENTS[0])) == without_time(preview)
    assert (before.version, live.timetable.version) == (0, 1)
    again = live.apply(EVENTS[0])
    assert not again
    assert again.event == EVENTS[0]["id"]


def test_a_replay_equals_applying_each_event(timetable):
    live = airside.LiveDay(timetable, nodes=200)
    applied = [without_time(change) for event in EVENTS if (change := live.apply(event))]
    lines = "\n".join(map(json.dumps, EVENTS)).encode()
    for events in (EVENTS, lines):
        run = airside.replay(timetable, events, nodes=200)
        assert [without_time(change) for change in run.changes] == applied
    assert {c.version for c in airside.what_if(timetable, EVENTS, nodes=200).changes} == {1}


def test_results_give_rows_for_pandas_and_print_briefly(timetable):
    run = airside.replay(timetable, EVENTS, nodes=200)
    task = max(timetable.tasks, key=lambda task: task.start.minute).id
    for result in (timetable, run, run.changes[0], run.day.candidates(task)):
        assert len(pd.DataFrame(result.rows())) > 0
        assert len(repr(result)) < 2000
    frame = pd.DataFrame(timetable.rows())
    assert ((frame.end - frame.start).dt.total_seconds() / 60 == frame.minutes).all()
    assert run.day.remedies(task).rows() == []


def test_values_from_pandas_are_taken_for_what_they_are(timetable):
    event = next(event for event in EVENTS if event["type"] == "flight_retimed")
    typed = event | {"at": pd.Timestamp(event["at"]), "time": datetime.fromisoformat(event["time"])}
    live = airside.LiveDay(timetable, nodes=np.int64(200))
    assert without_time(live.preview(typed)) == without_time(live.preview(event))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda t: airside.LiveDay(t, deadline=5), "no option `deadline`"),
        (lambda t: airside.LiveDay(t, max_switches=-1), "max_switches"),
        (lambda t: airside.LiveDay(DEMO / "day.json"), "day.json: this is a day"),
        (lambda t: airside.plan(t, skip=["lunch"]), "lunch"),
        (lambda t: airside.export(t, "pdf"), "the formats are"),
        (lambda t: airside.export(t, sheet="pay"), "the sheets"),
        (lambda t: airside.plan(t, seconds=0), "seconds"),
        (lambda t: airside.replay(t, [EVENTS[0], {"id": "x"}]), "event 2: "),
        (lambda t: airside.dumps(airside.LiveDay(t)), "this LiveDay cannot be written"),
        (lambda t: airside.import_days(DEMO, station="LIS", shift_code=["E"]), "E=06:00-14:00"),
        (lambda t: airside.load({"format": object()}), "of the type object"),
    ],
)
def test_bad_input_names_its_cause(timetable, call, words):
    with pytest.raises(airside.BadInput, match=words):
        call(timetable)


def test_imported_days_are_written_as_the_command_writes_them(tmp_path):
    example = DEMO.with_name("example")
    assert (
        run_here("import", example, "--station", "LIS", "-o", tmp_path / "day.json").returncode == 0
    )
    [written] = airside.import_days(example, station="LIS").write(tmp_path / "days")
    assert written.name.startswith("LIS-")
    assert written.read_bytes() == (tmp_path / "day.json").read_bytes()


def test_one_file_of_flights_needs_no_list():
    path = DEMO.with_name("example") / "flights.csv"
    legs = list(airside.read_feed(str(path), station="LIS"))
    assert legs == list(airside.read_feed([path], station="LIS")) != []


def test_each_person_gets_a_calendar(timetable, tmp_path):
    written = airside.export_calendars(timetable, tmp_path / "new")
    first = airside.export(timetable, "ics", person=timetable.shifts[0].id)
    assert len(written) == len(timetable.shifts)
    assert first in [path.read_bytes() for path in written]


def test_the_examples_in_the_manual_run(tmp_path, monkeypatch, capsys):
    code = "\n".join(re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL))
    monkeypatch.chdir(tmp_path)
    exec(code.replace("seconds=5", "iterations=50"), {})
    assert capsys.readouterr().out.startswith("Version 1 (")
    assert airside.load("timetable.json").version == 1
    assert Path("timetable.xlsx").read_bytes().startswith(b"PK")
