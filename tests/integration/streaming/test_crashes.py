"""The service in processes of its own, which die, freeze and take over from each other."""

import signal

from airside.log.interface import partition_of
from airside.log.topics import Topic
from harness.examples import example
from harness.launcher import EMBEDDED_STEPS, KAFKA_STEPS, Instance
from harness.soak import soak
from harness.streams import check_exactly_once, first, send, serving, stored, until

QUICK = ("--deadline-ms", 20)


async def test_a_kill_at_any_step_loses_and_repeats_nothing(log, where):
    timetable, events = example("lga-ordinary")
    await send(log, Topic.TIMETABLES, timetable)
    sent = 0
    for step in KAFKA_STEPS if where.kafka else EMBEDDED_STEPS:
        await send(log, Topic.EVENTS, *events[sent : sent + 20])
        sent += 20
        every = 0.1 if step == "snapshot" else 600
        async with Instance(where, *QUICK, "--snapshot-seconds", every, step=step) as doomed:
            assert await doomed.ended() == -signal.SIGKILL
            assert f"at the step {step}" in doomed.output
    await send(log, Topic.EVENTS, *events[sent:])
    async with serving(log):
        await first(log, Topic.CHANGES, len(events) + 1)
    await check_exactly_once(log, (timetable, events))


async def test_sigterm_in_the_middle_of_a_batch_commits_it_and_exits_cleanly(log, where):
    timetable, events = example("lga-ordinary")
    await send(log, Topic.TIMETABLES, timetable)
    await send(log, Topic.EVENTS, *events)
    async with Instance(where, *QUICK, step="searched", by=signal.SIGTERM) as instance:
        assert await instance.ended() == 0
        assert "Traceback" not in instance.output
    done = (await log.consumed("insertion", [Topic.EVENTS]))[Topic.EVENTS, partition_of("LGA")]
    assert done > 0
    assert len(await stored(log, Topic.CHANGES)) > 1
    async with serving(log):
        await first(log, Topic.CHANGES, len(events) + 1)
    await check_exactly_once(log, (timetable, events))


async def test_a_zombie_commits_nothing_more(kafka_log, on_kafka):
    log, (timetable, events) = kafka_log, example("lga-ordinary")
    await send(log, Topic.TIMETABLES, timetable)
    await send(log, Topic.EVENTS, *events[:100])
    async with Instance(on_kafka, *QUICK, step="sent", by=signal.SIGSTOP) as zombie:
        await until(lambda: "at the step" in zombie.output)
        async with serving(log):
            await first(log, Topic.CHANGES, 101)
            zombie.signal(signal.SIGCONT)
            assert await zombie.ended() == 1
            assert "another instance took over" in zombie.output
            await send(log, Topic.EVENTS, *events[100:])
            await first(log, Topic.CHANGES, len(events) + 1)
    await check_exactly_once(log, (timetable, events))


async def test_a_short_soak(where):
    assert await soak(where, kills=3, seed=1) > 4
