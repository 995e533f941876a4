import json

import pytest

from tests.builders import airside, doc, event_doc, shift, task
from tests.command_line import run_here
from tests.needs import DAYS, shared
from tests.referee import judge


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.fixture
def files(tmp_path):
    timetable, events = tmp_path / "timetable.json", tmp_path / "events.jsonl"
    tasks = [task("a", "08:00", "09:00", "S", flight="F")]
    timetable.write_text(json.dumps(doc(tasks, [shift("S")])))
    delays = [event_doc("flight_retimed", "07:00", flight=name, time="09:30") for name in "FXF"]
    events.write_text("\r\n\r\n".join(map(json.dumps, delays)), encoding="utf-8-sig")
    return timetable, events


@pytest.mark.parametrize("name", DAYS)
def test_the_referee_accepts_the_replay_of_each_example_day(name, tmp_path):
    day, changes = shared(f"days/{name}"), tmp_path / "changes.jsonl"
    events = tmp_path / "events.jsonl"
    # The referee copies the whole day for each event, which is slow on the largest.
    events.write_bytes(b"\n".join((day / "events.jsonl").read_bytes().splitlines()[:450]))
    run = airside("replay", day / "timetable.json", events, "-o", changes, "--deadline-ms", 10)
    assert run.returncode == 0, run.stderr
    assert judge("replay", day / "timetable.json", events, changes)["events"] > 100


def test_a_skipped_event_is_named_and_has_no_change_set(files):
    run = airside("replay", *files)
    assert [json.loads(line)["version"] for line in run.stdout.splitlines()] == [1, 2]
    assert "events.jsonl, line 3: skipped" in run.stderr
    assert "the day has no flight X" in run.stderr


def test_what_if_tries_each_event_against_the_unchanged_timetable(files, tmp_path):
    run_here("what-if", *files, "-o", tmp_path / "out")
    assert [(c["version"], len(c["tasks"])) for c in lines(tmp_path / "out")] == [(1, 1), (1, 1)]


def test_a_replay_goes_on_from_its_final_timetable(files, tmp_path):
    run_here("replay", *files, "--final", tmp_path / "final.json")
    run = run_here("replay", tmp_path / "final.json", files[1])
    assert (run.returncode, run.stdout) == (0, "")
    assert run.stderr.count("has been applied already") == 2


def test_bad_lines_are_all_named_and_nothing_is_written(files, tmp_path):
    files[1].write_text('{"id": "e", "type": "flight_late"}\n{\n')
    run = run_here("replay", *files, "-o", tmp_path / "out")
    assert run.returncode == 2
    assert "line 1" in run.stderr and "flight_late" in run.stderr and "line 2" in run.stderr
    assert "Traceback" not in run.stderr
    assert not (tmp_path / "out").exists()


def test_an_input_is_never_overwritten(files):
    before = files[1].read_bytes()
    assert run_here("replay", *files, "-o", files[1]).returncode == 2
    assert files[1].read_bytes() == before


def test_a_missing_file_is_bad_input(files):
    run = run_here("replay", "nowhere.json", files[1])
    assert (run.returncode, run.stderr) == (2, "airside: nowhere.json: No such file or directory\n")
