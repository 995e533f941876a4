import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import openpyxl
import pytest

import airside
from airside.documents.archive import Archive
from airside.domain.nouns import Key
from airside.domain.policy import Policy
from airside.messages.changes import base_change_set
from harness.examples import example
from harness.referee import score
from tests import builders as b

TASKS = [
    b.task("AF1/gate", "08:00", "09:00", "ana", flight="AF1"),
    b.task("BA2/gate", "09:00", "10:00", "ana", flight="BA2", weight=2),
    b.task("BA2/bags", "09:00", "10:00", "bo", flight="BA2", type="bags", skills=["bags"]),
    b.task("mail", "15:00", "15:10", type="mail"),
]
SHIFTS = [b.shift("ana", name="=Ana <b>"), b.shift("bo", "09:00", skills=["bags"])]
EVENTS = [
    b.event_doc("shift_absent", "07:00", shift="bo"),
    b.event_doc("flight_retimed", "07:30", flight="AF1", time="09:20"),
]


@pytest.fixture(scope="module")
def changes():
    return airside.replay(b.doc(TASKS, SHIFTS), EVENTS, policy="live").changes


def test_each_miss_has_its_cause(changes):
    record = airside.record(b.doc(TASKS, SHIFTS), changes)
    misses = {row["task"]: (row["minutes"], row["cause"]) for row in record.rows("misses")}
    assert misses == {
        "AF1/gate": (20, "flight late"),  # it now runs into the heavier task
        "BA2/bags": (60, "absence"),
        "mail": (10, "open in the plan"),
    }
    levels = {row["name"]: (row["met"], row["tasks"]) for row in record.rows("airlines")}
    assert levels == {"AF": (0, 1), "BA": (1, 2), "no flight": (0, 1)}
    assert [row["delay"] for row in record.rows("flights")] == [20, 0]
    people = [(row["hours_on_duty"], row["absences"]) for row in record.rows("people")]
    assert people == [(8, 0), (0, 1)]


def test_names_stay_text_in_the_page_and_the_workbook(changes, tmp_path):
    record = airside.record(b.doc(TASKS, SHIFTS), changes)
    record.write(page := tmp_path / "record.html")
    record.write(book := tmp_path / "record.xlsx")
    assert "=Ana &lt;b&gt;" in page.read_text()
    cell = openpyxl.load_workbook(book)["People"]["A2"]
    assert (cell.value, cell.data_type) == ("=Ana <b>", "s")


def test_change_sets_alone_or_with_a_gap_are_not_passed_off_as_the_day(changes):
    with pytest.raises(airside.BadInput, match="need the timetable"):
        airside.record(changes)
    assert (
        "versions 1 to 1 are missing"
        in airside.record(b.doc(TASKS, SHIFTS), changes[1:]).warnings[0]
    )


def test_the_archive_survives_a_torn_write_and_a_stream_that_is_read_again(changes, tmp_path):
    lines = [airside.dumps(c) for c in (base_change_set(b.timetable(TASKS, SHIFTS)), *changes)]
    Archive(tmp_path).add(lines[:2], Policy(missed_price=2))
    with (tmp_path / "CDG/gate/2025-03-01.jsonl").open("ab") as file:
        file.write(lines[2][:30])
    (archive := Archive(tmp_path)).add(lines, Policy())
    assert archive.lines(Key(*b.KEY.values())) == lines
    priced = airside.record(b.doc(TASKS, SHIFTS), changes, missed_price=2).figures()
    assert airside.record(tmp_path, date="2025-03").figures() == priced
    with pytest.raises(airside.BadInput, match="no day was found for 2025-04"):
        airside.record(tmp_path, date="2025-04")


@pytest.mark.parametrize("batch", [1, 2, 100])
@pytest.mark.parametrize("base", ["the same", "another"])
def test_a_day_that_is_started_again_replaces_its_first_life(changes, tmp_path, batch, base):
    tasks = TASKS if base == "the same" else TASKS[:3]
    again = airside.replay(b.doc(tasks, SHIFTS), EVENTS[1:], policy="live").changes
    first, second = (
        [airside.dumps(c) for c in (base_change_set(b.timetable(own, SHIFTS)), *life)]
        for own, life in ((TASKS, changes), (tasks, again))
    )
    archive, stream = Archive(tmp_path), first + second
    for _ in range(2):  # a board that restarts reads both lives again
        for start in range(0, len(stream), batch):
            archive.add(stream[start : start + batch], Policy())
        assert archive.lines(Key(*b.KEY.values())) == second
        replaced = (tmp_path / "CDG/gate/2025-03-01.replaced").read_bytes().splitlines()
        assert replaced == [line for line in first if line not in second]
    expected = airside.record(b.doc(tasks, SHIFTS), again).figures()
    assert airside.record(tmp_path).figures() == expected


def test_boards_that_share_an_archive_write_each_change_set_once(tmp_path):
    key = Key(*b.KEY.values())
    lines = [b.as_bytes(b.KEY | {"version": n, "text": "x" * 700 * n}) for n in range(40)]

    def board(batch):
        archive = Archive(tmp_path)
        for first in range(0, len(lines), batch):
            archive.add(lines[first : first + batch], Policy())

    with ThreadPoolExecutor(4) as boards:
        list(boards.map(board, (1, 1, 2, 3)))
    assert Archive(tmp_path).lines(key) == lines


def test_a_board_leaves_alone_the_line_that_another_is_writing(tmp_path, monkeypatch):
    monkeypatch.setattr("airside.documents.archive._WAIT_SECONDS", 0)
    first, second = (b.as_bytes(b.KEY | {"version": n}) for n in range(2))
    Archive(tmp_path).add([first], Policy())
    (path := tmp_path / "CDG/gate/2025-03-01.jsonl").write_bytes(half := first + b"\n" + second[:9])
    with closing(sqlite3.connect(tmp_path / "write.lock")) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.raises(OSError, match="cannot be locked"):
            Archive(tmp_path).add([second], Policy())
    assert path.read_bytes() == half


def test_a_key_never_leads_out_of_the_archive(tmp_path):
    odd = b.timetable(station="..", team="..", date="a\\b" * 60)
    (archive := Archive(tmp_path / "in/side")).add([airside.dumps(base_change_set(odd))], Policy())
    assert archive.keys() == [odd.key]
    assert all(archive.folder in path.parents for path in tmp_path.rglob("*.jsonl"))


def test_the_record_agrees_with_the_independent_score():
    timetable, events = example("lga-ordinary")
    options = {"policy": "live", "prove": False, "grace_minutes": 5, "overtime_minutes": 30}
    changes = airside.replay(timetable, events, nodes=50, **options).changes
    scored = score(timetable, events, [airside.dumps(change) for change in changes], 5, 30)
    record = airside.record(timetable, changes, grace_minutes=5)
    assert sum(row["minutes"] * row["weight"] for row in record.rows("misses")) == scored["missed"]
    assert sum(row["overtime"] for row in record.rows("people")) == scored["overtime"]
    assert len(record.rows("calls")) == scored["calls"] > 0
