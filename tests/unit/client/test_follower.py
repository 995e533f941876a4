import contextlib
import gc
import os
import subprocess
import sys
import tracemalloc

import pytest

from airside.client import follow_log
from airside.client import follower as module
from airside.client.day import FollowedDay, RecentChanges
from airside.client.follower import Follower
from airside.client.receipts import Receipts
from airside.domain.errors import BadInput
from airside.log.connect import open_log
from airside.log.interface import LogError, Outgoing
from airside.log.topics import Topic
from airside.messages.changes import read_change_set
from airside.messages.common import encode
from airside.messages.journal import DayVersion, Place, Receipt
from airside.settings import LogSettings
from tests.builders import timetable
from tests.following import HandMadeDay, in_background, until


@pytest.fixture
async def log(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "RETRY_SECONDS", 0.01)
    async with open_log(LogSettings(data=tmp_path), create=True) as log:
        yield log


@contextlib.asynccontextmanager
async def following(log):
    follower = Follower(log)
    async with in_background(follower.run()):
        await until(lambda: follower.caught_up)
        yield follower


async def in_step(follower, day):
    await until(
        lambda: day.key in follower.days and follower.days[day.key].timetable == day.timetable
    )


def versions(day, after):
    return [read_change_set(data).version for data in day.changes_after(after)]


async def test_applying_the_stream_gives_the_writers_timetable(log):
    async with following(log) as follower:
        day = await HandMadeDay(log).base()
        await day.change(3)
        await in_step(follower, day)
    assert versions(follower.days[day.key], -1) == [0, 1, 2, 3]
    assert versions(follower.days[day.key], 2) == [3]
    assert versions(follower.days[day.key], 3) == []


async def test_late_joiner_needs_no_base_if_there_is_a_snapshot(log):
    day = HandMadeDay(log)
    await day.change(2, lost=True)
    await day.change(3)
    await day.snapshot()
    await day.change(2)
    async with following(log) as follower:
        followed = follower.days[day.key]
    assert followed.timetable == day.timetable
    assert versions(followed, 2) == [3, 4, 5, 6, 7]
    assert followed.changes_after(1) is None


async def test_public_client_gets_the_snapshot_and_then_only_what_came_after(log, tmp_path):
    day = await HandMadeDay(log).base()
    await day.change(3)
    await day.snapshot()
    await day.change(2)
    await HandMadeDay(log, team="ramp").base()
    await day.change()
    seen = []
    updates = follow_log(LogSettings(data=tmp_path), team="gate")
    async with contextlib.aclosing(updates):
        async for update in updates:
            seen.append((update.timetable.key.team, update.timetable.version, update.whole))
            if update.timetable == day.timetable:
                break
    assert seen == [("gate", 3, True), ("gate", 4, False), ("gate", 5, False), ("gate", 6, False)]


async def test_public_client_says_when_there_is_no_log(tmp_path):
    with pytest.raises(BadInput, match="holds no log"):
        await anext(follow_log(LogSettings(data=tmp_path / "nothing")))


async def test_new_base_replaces_the_timetable_and_keeps_the_history(log):
    async with following(log) as follower:
        day = await HandMadeDay(log).base()
        await day.change()
        await day.base(version=2)
        await day.change()
        await in_step(follower, day)
    held = follower.days[day.key].packed_after(0)
    assert [(item.version, item.is_base) for item in held] == [(1, False), (2, True), (3, False)]


async def test_retired_day_is_forgotten_and_stays_so_for_a_late_joiner(log):
    async with following(log) as follower:
        day = await HandMadeDay(log).base()
        await day.change()
        await in_step(follower, day)
        followed = follower.days[day.key]
        await day.retire()
        await until(lambda: not follower.days)
    assert followed.retired
    async with following(log) as late:
        assert not late.days


@pytest.mark.parametrize("snapshot", [False, True])
async def test_day_published_anew_outlives_its_earlier_retirement(log, snapshot):
    old = await HandMadeDay(log).base()
    await old.change(5)
    await old.retire()
    new = await HandMadeDay(log).base()
    await new.change()
    if snapshot:
        await new.snapshot()
    await new.change()
    async with following(log) as follower:
        assert follower.days[new.key].timetable == new.timetable
        assert versions(follower.days[new.key], -1) == [0, 1, 2]


async def test_gap_is_never_applied_and_heals_from_the_next_snapshot(log):
    async with following(log) as follower:
        day = await HandMadeDay(log).base()
        await day.change(lost=True)
        await day.change()
        await until(lambda: not follower.caught_up)
        await day.snapshot()
        await in_step(follower, day)
        await until(lambda: follower.current)


async def test_foreign_records_on_the_stream_are_passed_over(log):
    async with following(log) as follower:
        day = await HandMadeDay(log).base()
        for topic in (Topic.CHANGES, Topic.RECEIPTS):
            await log.publish([Outgoing(topic, "CDG", value) for value in (b"{", None, b"[1]")])
        await day.change()
        await in_step(follower, day)


async def test_lost_log_is_not_current_and_is_taken_up_where_it_was_left(log, monkeypatch):
    async def lost(*_):
        raise LogError("the disk is gone")

    async with following(log) as follower:
        day = await HandMadeDay(log).base()
        await in_step(follower, day)
        with monkeypatch.context() as patch:
            patch.setattr(log, "fetch", lost)
            await day.change(2)
            await until(lambda: not follower.current)
            assert follower.days[day.key].version == 0
        await in_step(follower, day)
        await until(lambda: follower.current)
    assert versions(follower.days[day.key], -1) == [0, 1, 2]


async def test_answer_waits_for_the_change_set_that_its_receipt_names(log):
    place = Place("commands", 0, 7)
    async with following(log) as follower:
        day = await HandMadeDay(log).base()
        days = [DayVersion(day.key.team, day.key.date, 1)]
        await day.receipt(kind="command", id="e1", status="applied", days=days, place=place)
        await until(lambda: follower.receipts.at(place))
        assert await follower.answer_to(place, 0.05) is None
        await day.change()
        assert (await follower.answer_to(place, 60)).id == "e1"


async def test_nothing_of_a_retired_day_stays_in_memory(log, monkeypatch):
    monkeypatch.setattr("airside.log.sqlite.recent.WRITES", 1)  # the log's own, bounded, memory

    async def play(dates):
        for date in dates:
            day = await HandMadeDay(log, date=f"day-{date}").base()
            await day.change(100)
            await until(lambda day=day: day.key in follower.days)
            await day.retire()
            await until(lambda: not follower.days)
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    async with following(log) as follower:
        tracemalloc.start()
        try:
            before, after = await play(range(3)), await play(range(3, 23))
        finally:
            tracemalloc.stop()
    # One such day holds about 50 kB while it is live.
    assert (after - before) / 20 < 10_000


def test_client_loads_no_solver():
    script = "import sys, airside.client; print({'numba', 'ortools', 'faust'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_history_drops_its_oldest_change_sets_when_it_is_full():
    day = FollowedDay(timetable(version=10))
    day.history = RecentChanges(limit=3500)
    for version in range(11):
        day.history.add(version, False, os.urandom(1000))
    assert [held.version for held in day.packed_after(7)] == [8, 9, 10]
    assert day.packed_after(6) is None


def test_receipts_are_bounded_and_a_repeat_does_not_hide_that_an_event_was_applied():
    receipts = Receipts(limit=10)
    for id, status in [*((f"e{n}", "applied") for n in range(20)), ("e19", "skipped")]:
        receipt = Receipt(format=1, station="CDG", kind="event", id=id, status=status)
        receipts.add(receipt, encode(receipt))
    assert receipts.of("CDG", "event", "e9") is None
    assert [receipts.of("CDG", "event", id).status for id in ("e10", "e19")] == [
        "applied",
        "applied",
    ]
