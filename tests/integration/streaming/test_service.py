"""The services in this process, on both back ends."""

import asyncio
import threading
from contextlib import aclosing

from airside.domain import limits
from airside.engine.live_day import LiveDay
from airside.insertion import service
from airside.log.interface import Outgoing, partition_of
from airside.log.snapshots import joining_point
from airside.log.topics import Topic
from airside.messages.changes import apply_change_set, read_change_set
from airside.messages.timetable import from_doc
from airside.monitoring.health import Health
from airside.monitoring.metrics import Metrics
from airside.planner.service import run_planner
from airside.solver.planning.settings import PlanSettings
from harness.examples import example
from harness.streams import check_exactly_once, first, send, serving, stored, until
from tests.builders import as_bytes, command_doc, event_doc
from tests.needs import shared
from tests.referee import judge
from tests.unit.insertion.rig import small_day


async def test_a_day_and_its_events_become_change_sets_that_the_referee_accepts(log):
    day, (_, events) = shared("days/lga-ordinary/day.json"), example("lga-ordinary")
    stop, health = asyncio.Event(), Health()
    plan = PlanSettings(seconds=3)
    planner = asyncio.create_task(run_planner(log, plan, stop, Metrics(health), health))
    try:
        async with serving(log):
            await log.publish([Outgoing(Topic.DAYS, "LGA", day.read_bytes())])
            await send(log, Topic.EVENTS, *events)
            changes = await first(log, Topic.CHANGES, len(events) + 1)
    finally:
        stop.set()
        await planner
    judge("plan", day, changes[0]["timetable"])
    await check_exactly_once(log, (changes[0]["timetable"], events))


async def test_a_2_mb_timetable_passes_after_its_events_and_a_restart(log):
    timetable, events = example("hub")
    events = events[:60]
    assert len(as_bytes(timetable)) > 1_900_000
    await send(log, Topic.EVENTS, *events[:20])
    async with serving(log):
        assert {r["status"] for r in await first(log, Topic.RECEIPTS, 20)} == {"waiting"}
    await send(log, Topic.TIMETABLES, timetable)
    async with serving(log):
        await send(log, Topic.EVENTS, *events[10:])
        await first(log, Topic.CHANGES, len(events) + 1)
    await check_exactly_once(log, (timetable, events))


async def test_bad_and_stray_records_are_dealt_with_and_the_next_goes_on(log):
    good = event_doc("shift_absent", "07:00", shift="S1")
    keyless = event_doc("flight_cancelled", "07:05", flight="AF2")
    elsewhere = (partition_of("CDG") + 1) % 12
    await send(log, Topic.TIMETABLES, small_day())
    async with serving(log):
        await first(log, Topic.CHANGES)
        bad = [None, b"\xff", as_bytes(good) + b" " * limits.EVENT_BYTES]
        await log.publish([Outgoing(Topic.EVENTS, "CDG", value) for value in bad])
        await send(log, Topic.EVENTS, good)
        await log.publish([Outgoing(Topic.EVENTS, None, as_bytes(keyless), elsewhere)])
        await first(log, Topic.CHANGES, 3)
        await send(log, Topic.COMMANDS, command_doc("pause", 2))
        await log.publish([Outgoing(Topic.FEED, "CDG", b"MVA\nAF1/01.FGKXA.CDG\nED010830\n")])
        changes = await first(log, Topic.CHANGES, 5)
    assert [change["event"] for change in changes[1:3]] == [good["id"], keyless["id"]]
    assert {change["type"] for change in changes[3:]} == {"pause", "flight_retimed"}
    rejects = [(r["code"], r["place"]["offset"]) for r in await stored(log, Topic.REJECTS)]
    assert rejects == [("undecodable", 0), ("undecodable", 1), ("too_large", 2)]
    await check_exactly_once(log)


async def test_a_result_too_large_for_the_log_is_rejected(log):
    """Each timetable fits, but the new base and the work that has begun do not fit together."""
    bases = [small_day(), small_day()]
    for name, base in zip("ab", bases, strict=True):
        long = {"shift": None, "flight": None, "type": "x" * 200, "skills": ["y" * 200]}
        base["tasks"] = [base["tasks"][0] | long | {"id": f"{name}{n:0180}"} for n in range(6000)]
    await send(log, Topic.TIMETABLES, bases[0])
    async with serving(log):
        await send(log, Topic.EVENTS, event_doc("shift_absent", "08:30", shift="S1"))
        await first(log, Topic.CHANGES, 2)
        await send(log, Topic.TIMETABLES, bases[1])
        (reject,) = await first(log, Topic.REJECTS)
        await send(log, Topic.EVENTS, event_doc("shift_absent", "08:40", shift="S2"))
        changes = await first(log, Topic.CHANGES, 3)
    assert (reject["code"], reject["place"]["topic"]) == ("too_large", "timetables")
    assert "its result is too large" in reject["reason"]
    assert [change["cause"] for change in changes] == ["timetable", "event", "event"]


async def test_a_late_follower_joins_at_a_snapshot_and_ends_with_the_same_timetable(log):
    timetable, events = example("lga-ordinary")
    await send(log, Topic.TIMETABLES, timetable)
    await send(log, Topic.EVENTS, *events[:100])
    async with serving(log):
        await first(log, Topic.CHANGES, 101)
    await send(log, Topic.EVENTS, *events[100:])
    point = await joining_point(log)
    (late,), early, read = map(from_doc, point.timetables), None, []
    assert late.version == 100
    async with serving(log), aclosing(log.read([Topic.CHANGES], point.start, follow=True)) as news:
        while late.version < len(events):
            for record in await anext(news):
                read.append(change := read_change_set(record.value))
                late = apply_change_set(late, change)
    for change in await stored(log, Topic.CHANGES):
        early = apply_change_set(early, read_change_set(as_bytes(change)))
    assert (len(read), late) == (len(events) - 100, early)


async def test_a_slow_search_holds_up_no_other_partition(log, monkeypatch):
    decide, searching, go_on = LiveDay.decide, threading.Event(), threading.Event()

    def slow_at_cdg(day, event, *rest):
        if event.station == "CDG":
            searching.set()
            assert go_on.wait(100)
        return decide(day, event, *rest)

    monkeypatch.setattr(LiveDay, "decide", slow_at_cdg)
    # Each is sent many times over, since partitions with a backlog take turns.
    absence = event_doc("shift_absent", "07:00", shift="S1")
    await send(log, Topic.TIMETABLES, small_day(), small_day(station="EWR"))
    async with serving(log):
        await first(log, Topic.CHANGES, 2)
        await send(log, Topic.EVENTS, *[absence] * 100)
        await until(searching.is_set)
        await send(log, Topic.EVENTS, *[absence | {"station": "EWR"}] * 100)
        meanwhile = await first(log, Topic.CHANGES, 3)
        go_on.set()
        await first(log, Topic.CHANGES, 4)
    assert [change["station"] for change in meanwhile if change["version"]] == ["EWR"]


async def test_it_is_ready_only_once_compiled_and_recovered(embedded_log, monkeypatch):
    compiled, recovered, recover = asyncio.Event(), asyncio.Event(), service.Owner._recover

    async def slow_recovery(owner):
        if owner._partition.number == 5:
            await recovered.wait()
        return await recover(owner)

    monkeypatch.setattr(service, "warmed_up", lambda *_: compiled.wait())
    monkeypatch.setattr(service.Owner, "_recover", slow_recovery)
    stop, health, settings = asyncio.Event(), Health(), service.InsertionSettings()
    running = asyncio.create_task(service.run_insertion(embedded_log, settings, stop, None, health))
    for state, step in (
        ("compiling the search", compiled),
        ("recovering 1 partitions", recovered),
        ("ready", stop),
    ):
        await until(lambda state=state: health.report() == {"insertion": state})
        step.set()
    await running
    assert not health.is_ready


async def test_a_finished_answer_does_not_wait_for_a_later_search(log, monkeypatch):
    decide, go_on = LiveDay.decide, threading.Event()
    quick, slow = (event_doc("shift_absent", "07:00", shift=name) for name in ("S1", "S2"))

    def slow_for_one(day, event, *rest):
        assert event.id != slow["id"] or go_on.wait(100)
        return decide(day, event, *rest)

    monkeypatch.setattr(LiveDay, "decide", slow_for_one)
    await send(log, Topic.TIMETABLES, small_day())
    async with serving(log):
        await first(log, Topic.CHANGES)
        await send(log, Topic.EVENTS, quick, slow)
        assert (await first(log, Topic.CHANGES, 2))[1]["event"] == quick["id"]
        go_on.set()
        await first(log, Topic.CHANGES, 3)
    await check_exactly_once(log, (small_day(), [quick, slow]))
