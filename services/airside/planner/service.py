"""The planner service: a day in, and a timetable or a reject out, exactly once."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Collection

from airside.domain.errors import BadInput, TooLarge
from airside.log.interface import Log, Outgoing, Partition, Record, partition_of, placed
from airside.log.topics import INPUTS, Topic
from airside.messages.common import Time, encode
from airside.messages.journal import Reject
from airside.messages.timetable import read_day
from airside.monitoring.health import Health
from airside.monitoring.logging import get_logger
from airside.monitoring.metrics import Metrics
from airside.planner.process import Crashed, PlanningProcess, Reply
from airside.solver.planning.settings import PlanSettings

PART = "planner"
_TRIM_SECONDS = 3600.0

logger = get_logger(__name__)


async def run_planner(
    log: Log, settings: PlanSettings, stop: asyncio.Event, metrics: Metrics, health: Health
) -> None:
    """Serve until `stop`. A plan that is under way then is dropped, and its day is kept."""

    def on_assigned(partitions: Collection[int] | None) -> None:
        if partitions is None:
            health.waiting(PART, "waiting for partitions")
        else:
            health.ready(PART)

    health.waiting(PART, "compiling")
    process = PlanningProcess(settings)
    starting, stopping = asyncio.create_task(process.start()), asyncio.create_task(stop.wait())
    try:
        await asyncio.wait([starting, stopping], return_when=asyncio.FIRST_COMPLETED)
        if not stop.is_set():
            starting.result()
            on_assigned(None)
            await log.consume(PART, INPUTS[PART], _Planner(process, metrics).own, stop, on_assigned)
    finally:
        for task in (starting, stopping):
            task.cancel()
        await asyncio.gather(starting, stopping, return_exceptions=True)
        await process.close()


class _Planner:
    def __init__(self, process: PlanningProcess, metrics: Metrics) -> None:
        self._process, self._metrics = process, metrics

    async def own(self, partition: Partition) -> None:
        trimmed = time.monotonic()
        try:
            while not partition.closing:
                self._metrics.lag(Topic.DAYS, partition.number, partition.lag)
                for record in await partition.take(1, seconds=10):
                    if record.gap:
                        await partition.commit([], [record])
                    else:
                        await self._answer_unless_closing(partition, record)
                if time.monotonic() - trimmed > _TRIM_SECONDS:
                    await partition.trim()
                    trimmed = time.monotonic()
        finally:
            self._metrics.lag(Topic.DAYS, partition.number, None)

    async def _answer_unless_closing(self, partition: Partition, record: Record) -> None:
        answering = asyncio.create_task(self._answer(record))
        try:
            while not answering.done() and not partition.closing:
                self._metrics.lag(Topic.DAYS, partition.number, partition.lag + 1)
                await asyncio.wait([answering], timeout=0.2)
            if answering.done():
                outputs, code = answering.result()
                await partition.commit(outputs, [record])
                self._metrics.handled(Topic.DAYS, "rejected" if code else "applied", code or "")
        finally:
            answering.cancel()
            await asyncio.wait([answering])

    async def _answer(self, record: Record) -> tuple[list[Outgoing], str | None]:
        """What to publish and, for a reject, its code."""
        station = record.key.decode(errors="replace") if record.key else None
        try:
            key = (await asyncio.to_thread(read_day, record.value or b"")).key
        except BadInput as error:
            code = "too_large" if isinstance(error, TooLarge) else "undecodable"
            return _rejection(record, station, None, code, str(error)), code
        try:
            reply = await self._process.plan(record.value or b"")
        except Crashed as error:
            reply = Reply(error=str(error))
        try:
            timetable = _timetable(key.station, reply)
        except BadInput as error:
            self._metrics.planned("failed", reply.seconds)
            return _rejection(record, key.station, str(key), "unplanned", str(error)), "unplanned"
        self._metrics.planned("incomplete" if reply.open_tasks else "complete", reply.seconds)
        logger.info("planned", day=str(key), open=reply.open_tasks, seconds=round(reply.seconds, 1))
        return [timetable], None


def _timetable(station: str, reply: Reply) -> Outgoing:
    if reply.error is not None:
        raise BadInput(reply.error)
    timetable = Outgoing(Topic.TIMETABLES, station, bytes(reply.timetable), partition_of(station))
    placed(timetable)  # refuses one that is too large
    return timetable


def _rejection(
    record: Record, station: str | None, id: str | None, code: str, reason: str
) -> list[Outgoing]:
    logger.warning("rejected a day", place=str(record.place), reason=reason)
    now = Time.at(int(time.time() // 60))
    reject = Reject(
        format=1,
        station=station,
        kind="day",
        id=id,
        code=code,
        reason=reason,
        place=record.place,
        time=now,
    )
    return [Outgoing(Topic.REJECTS, station, encode(reject.holding(record.value)))]
