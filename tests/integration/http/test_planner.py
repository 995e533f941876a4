"""The planner service, with its real planning process."""

import asyncio
import json

import pytest

from airside.demo.day import demo_day
from airside.log.connect import open_log
from airside.log.interface import Outgoing
from airside.log.topics import Topic
from airside.messages.timetable import read_timetable
from airside.monitoring.health import Health
from airside.monitoring.metrics import Metrics
from airside.planner.process import PlanningProcess
from airside.planner.service import run_planner
from airside.settings import LogSettings
from airside.solver.planning.settings import read_plan_settings
from tests.builders import as_bytes, doc, shift, task
from tests.following import in_background, until

TASKS = [task("a", "08:00", "09:00"), task("b", "10:00", "11:00")]
DAY = as_bytes(doc(TASKS, [shift("s1"), shift("s2")]))


@pytest.fixture
async def log(tmp_path):
    async with open_log(LogSettings(data=tmp_path), create=True) as log:
        yield log


def planner(log, settings, stop):
    return in_background(run_planner(log, read_plan_settings(settings), stop, Metrics(), Health()))


async def first(log, topic):
    async for batch in log.read([topic], follow=True):
        if batch:
            return batch[0].value
    return None


async def test_day_that_crashes_the_solver_is_rejected_and_the_next_is_planned(log, monkeypatch):
    ask, fatal = PlanningProcess._ask, DAY.replace(b"gate", b"ramp")

    async def crash_on_the_fatal_day(self, process, request):
        if request and fatal in request:
            process.kill()
        return await ask(self, process, request)

    monkeypatch.setattr(PlanningProcess, "_ask", crash_on_the_fatal_day)
    await log.publish([Outgoing(Topic.DAYS, "CDG", day) for day in (fatal, DAY)])
    async with planner(log, b'shifts = "fewest"\niterations = 50', asyncio.Event()):
        timetable = read_timetable(await first(log, Topic.TIMETABLES))
    reject = json.loads(await first(log, Topic.REJECTS))
    assert (reject["id"], reject["code"]) == ("CDG/ramp/2025-03-01", "unplanned")
    assert reject["value"].encode() == fatal
    assert timetable.key.team == "gate"
    assert {task.shift for task in timetable.tasks.values()} in ({"s1"}, {"s2"})


async def test_long_plan_blocks_neither_the_consumer_nor_a_stop_and_keeps_its_day(log, monkeypatch):
    plan, asked, stop = PlanningProcess.plan, [], asyncio.Event()
    monkeypatch.setattr(PlanningProcess, "plan", lambda *a: asked.append(a) or plan(*a))
    [long] = await log.publish([Outgoing(Topic.DAYS, "EWR", demo_day())])
    async with planner(log, b"seconds = 3600", stop) as service:
        await until(lambda: asked, seconds=400)
        [bad] = await log.publish([Outgoing(Topic.DAYS, "CDG", b"{")])
        assert json.loads(await first(log, Topic.REJECTS))["code"] == "undecodable"
        stop.set()
        await service
    assert long.partition != bad.partition
    assert await log.consumed("planner", [Topic.DAYS]) == {(Topic.DAYS, bad.partition): 1}
