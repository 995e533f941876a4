"""What only the embedded log does, and the commands that look after a log."""

import asyncio
import json
import re
import sqlite3
import time
from contextlib import closing
from dataclasses import replace

import pytest

from airside.cli import main
from airside.domain import limits
from airside.insertion.service import run_insertion
from airside.insertion.verify import verify
from airside.log.connect import open_log
from airside.log.interface import Fenced, LogError, Outgoing, partition_of
from airside.log.snapshots import pack, unpack
from airside.log.sqlite.store import Store
from airside.log.topics import Topic
from harness.examples import example
from harness.launcher import Instance
from harness.streams import QUICK, check_exactly_once, first, send, serving, stored, until
from tests.builders import as_bytes, event_doc, flight
from tests.unit.insertion.rig import on_date, small_day

CDG = partition_of("CDG")


def sql(where, statement, *values):
    with closing(sqlite3.connect(where.data / "log.sqlite3")) as db, db:
        return db.execute(statement, values).fetchall()


@pytest.fixture
def airside(embedded, capsys):
    async def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ending:
            await asyncio.to_thread(main, [*arguments, "--data", str(embedded.data)])
        printed, said = capsys.readouterr()
        # The service runs in this process, and may log what it has committed at any moment.
        return ending.value.code, re.sub(r"(?m)^[\d: -]{20}\[\w+ *\] .*\n", "", printed), said

    return run


@pytest.fixture
async def served(embedded_log):
    """A log on which a small day has had two events."""
    await send(embedded_log, Topic.TIMETABLES, small_day())
    delays = [event_doc("flight_retimed", "07:00", flight="AF2", time=t) for t in (670, 680)]
    await send(embedded_log, Topic.EVENTS, *delays)
    async with serving(embedded_log):
        await first(embedded_log, Topic.CHANGES, 3)
    return embedded_log


async def test_a_second_service_on_a_folder_is_refused(embedded_log, embedded):
    async with serving(embedded_log), open_log(embedded) as second:
        with pytest.raises(LogError, match="another `airside serve` is using"):
            await run_insertion(second, QUICK, asyncio.Event())


async def test_a_service_whose_lock_was_removed_is_fenced(embedded_log, embedded):
    await send(embedded_log, Topic.TIMETABLES, small_day())
    old = asyncio.create_task(run_insertion(embedded_log, QUICK, asyncio.Event()))
    await first(embedded_log, Topic.CHANGES)
    (embedded.data / "insertion.lock").unlink()
    absence = event_doc("shift_absent", "07:00", shift="S1")
    async with open_log(embedded) as second, serving(second):
        await send(second, Topic.EVENTS, absence)
        with pytest.raises(Fenced):
            await old
        await first(second, Topic.CHANGES, 2)
    await check_exactly_once(embedded_log, (small_day(), [absence]))


async def test_a_full_disk_ends_the_service_and_loses_nothing(embedded_log, embedded):
    timetable, events = example("lga-ordinary")
    await send(embedded_log, Topic.TIMETABLES, timetable)
    await send(embedded_log, Topic.EVENTS, *events)
    async with serving(embedded_log):
        await first(embedded_log, Topic.CHANGES)
    await send(embedded_log, Topic.TIMETABLES, timetable | {"team": "ramp"})
    sql(embedded, "PRAGMA wal_checkpoint(TRUNCATE)")
    async with Instance(embedded, step="disk=400000") as instance:
        assert await instance.ended() == 1
        assert "log.sqlite3: " in instance.output
        assert "Traceback" not in instance.output
    async with serving(embedded_log):
        await first(embedded_log, Topic.CHANGES, len(events) + 2)
    await check_exactly_once(embedded_log, (timetable, events), (timetable | {"team": "ramp"}, []))


async def test_a_full_disk_is_never_an_acknowledgement(embedded_log):
    await embedded_log._writer.call(lambda store: store._db.execute("PRAGMA max_page_count = 50"))
    small, large = (Outgoing(Topic.EVENTS, "CDG", as_bytes("x" * size)) for size in (1, 10**6))
    with pytest.raises(LogError, match="disk is full"):
        await embedded_log.publish([small, large])
    assert (await embedded_log.publish([small]))[0].offset == 0


async def test_a_folder_of_a_newer_format_is_left_alone(served, embedded):
    sql(embedded, "PRAGMA user_version = 2")
    with pytest.raises(LogError, match="needs a newer airside"):
        async with open_log(embedded, create=True):
            pass


async def test_old_records_go_but_never_one_that_is_still_needed(served, embedded):
    waiting = event_doc("shift_absent", "07:10", shift="S1")
    await send(served, Topic.EVENTS, waiting)
    before, next_month = len(await stored(served, Topic.JOURNAL)), time.time() + 30 * 86_400
    with closing(Store(embedded.data / "log.sqlite3")) as store:
        store.trim("planner", CDG, next_month)
        assert len(await stored(served, Topic.JOURNAL)) == before
        store.trim("insertion", CDG, next_month)
    kept = sql(embedded, "SELECT topic, count(*) FROM records WHERE part = ? GROUP BY 1", CDG)
    assert kept == [("events", 1), ("snapshots", 3)]
    async with serving(served):
        assert (await first(served, Topic.CHANGES))[0]["version"] == 3
    assert (await verify(served)).problems == []


async def test_the_folder_stays_flat_over_weeks(embedded_log, embedded):
    counts = []
    async with serving(embedded_log, replace(QUICK, snapshot_seconds=0.01)):
        for number in range(1, 29):
            sql(embedded, "UPDATE records SET time = time - 86400 * 2")
            absence = event_doc("shift_absent", "07:00", shift="S1")
            await send(embedded_log, Topic.TIMETABLES, on_date(number, small_day()))
            (place,) = await send(embedded_log, Topic.EVENTS, on_date(number, absence))

            def checkpointed(place=place):
                query = "SELECT value FROM records WHERE key = ? AND part = ?"
                found = sql(embedded, query, b"checkpoint", CDG)
                consumed = unpack(found[0][0]).state.get("consumed", {}) if found else {}
                return consumed.get("events", 0) > place.offset

            await until(checkpointed)
            counts += sql(embedded, "SELECT count(*) FROM records WHERE part = ?", CDG)[0]
    assert counts[-1] < counts[11] * 1.5  # without trimming it would be 28 to 12
    assert (await verify(embedded_log)).problems == []


async def test_rejects_are_listed_and_sent_again_while_the_service_runs(served, airside):
    early = event_doc("flight_retimed", "07:05", flight="AF3", time="13:10")
    huge = as_bytes(early) + b" " * limits.EVENT_BYTES
    async with serving(served):
        await send(served, Topic.EVENTS, early, early | {"id": "\x1b[2J", "flight": "AF4"})
        await served.publish([Outgoing(Topic.EVENTS, "CDG", value) for value in (None, huge)])
        added = event_doc("flight_added", "07:05", flight=flight("AF3", "13:00"), tasks=[])
        await send(served, Topic.EVENTS, added)
        await first(served, Topic.CHANGES, 4)

        status, listed, _ = await airside("rejects")
        assert (status, len(listed.splitlines())) == (0, 4)
        assert f"CDG event {early['id']} (at events:{CDG}:2)  unknown_flight: " in listed
        assert "\x1b" not in listed
        _, listed, _ = await airside("rejects", "--json", "--id", early["id"], "--station", "CDG")
        assert json.loads(json.loads(listed.splitlines()[0])["value"]) == early

        assert (await airside("rejects", "--resend"))[0] == 2
        assert (await airside("rejects", "--resend", "99:0"))[0] == 2
        assert (await airside("rejects", "--resend", "--station", "CDG"))[0] == 1  # one is null
        status, _, said = await airside("rejects", "--resend", f"{CDG}:0", f"{CDG}:3")
        assert (status, said) == (0, "Sent 2 inputs again.\n")
        assert (await first(served, Topic.CHANGES, 5))[4]["event"] == early["id"]
        assert (await first(served, Topic.REJECTS, 5))[4]["code"] == "too_large"
        status, said, _ = await airside("verify")
        assert (status, said.splitlines()[0]) == (0, "CDG/gate/2025-03-01 is at version 4")


def change_the_snapshot(where):
    ((id, value),) = sql(
        where, "SELECT id, value FROM records WHERE CAST(key AS TEXT) LIKE 'CDG/gate%'"
    )
    snapshot = unpack(value)
    snapshot.timetable.tasks[0].shift = "S2"
    sql(where, "UPDATE records SET value = ? WHERE id = ?", pack(snapshot), id)


def change_a_change_set(where):
    edit = "CAST(replace(CAST(value AS TEXT), '\"S1\"', '\"S2\"') AS BLOB)"
    sql(where, f"UPDATE records SET value = {edit} WHERE topic = 'changes' AND pos = 1")


def removing(topic, offset):
    statement = "DELETE FROM records WHERE topic = ? AND part = ? AND pos = ?"
    return lambda where: sql(where, statement, topic, CDG, offset)


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (change_the_snapshot, "the snapshot CDG/gate/2025-03-01 differs"),
        (change_a_change_set, "version 1 was published unlike its journal entry"),
        (removing("changes", 1), "goes from 0 to 2"),
        (removing("changes", 2), "version 2 was never published"),
        (removing("journal", 2), "version 2 does not follow"),
        (removing("journal", 3), "version 2 is not in the journal"),
    ],
)
async def test_verify_finds_damage(served, embedded, airside, damage, problem):
    damage(embedded)
    status, said, _ = await airside("verify")
    assert status == 1
    assert problem in said


async def test_a_folder_that_holds_no_log_is_bad_input(airside):
    status, _, said = await airside("verify")
    assert (status, "holds no log" in said) == (2, True)


@pytest.mark.parametrize("size", [0, 1, 100])
async def test_a_file_that_was_cut_short_is_not_taken_for_a_new_one(embedded, airside, size):
    assert (await airside("topics", "create"))[0] == 0
    (file := embedded.data / "log.sqlite3").write_bytes(file.read_bytes()[:size])
    for command in (["topics", "create"], ["verify"], ["doctor"]):
        status, *said = await airside(*command)
        assert (status, f"has been cut to {size} bytes" in "".join(said)) == (1, True)
    assert file.stat().st_size == size


async def test_a_backup_opens_and_goes_on(served, embedded, tmp_path):
    with closing(sqlite3.connect(embedded.data / "log.sqlite3")) as db:
        db.execute("VACUUM INTO ?", [str(tmp_path / "log.sqlite3")])
    async with open_log(replace(embedded, data=tmp_path)) as restored, serving(restored):
        await send(restored, Topic.EVENTS, event_doc("shift_absent", "07:10", shift="S1"))
        assert (await first(restored, Topic.CHANGES, 4))[3]["version"] == 3


def test_nobody_else_may_write_until_a_commit_and_its_checkpoint_are_over(tmp_path):
    """SQLite checkpoints inside COMMIT, but after it has let go of its own write lock."""
    locked = []

    def try_the_lock(statement):
        with closing(sqlite3.connect(tmp_path / "write.lock", timeout=0)) as other:
            try:
                other.execute("BEGIN EXCLUSIVE")
            except sqlite3.OperationalError:
                locked.append(statement)

    with closing(Store(tmp_path / "log.sqlite3")) as store:
        store._db.set_trace_callback(try_the_lock)
        store.read({}, 1)
        assert locked == []
        store.append([(Outgoing(Topic.EVENTS, "CDG", b"x"), CDG)])
    assert (locked[0], locked[-1]) == ("BEGIN IMMEDIATE", "COMMIT")
