"""The life of one partition in one instance: recover, then answer and commit batch by batch."""

from __future__ import annotations

import asyncio
import time
from collections import deque
from collections.abc import Callable

from airside.insertion.checkpoints import Checkpoints, commit_barrier
from airside.insertion.ledger import Ledger
from airside.insertion.outputs import outputs_of
from airside.insertion.recovery import recover
from airside.insertion.report import report
from airside.insertion.station.answer import Answer, Terms
from airside.insertion.threads import QUICK_SECONDS, Threads
from airside.insertion.worker import BATCH_INPUTS, Worker
from airside.log.interface import Damaged, Log, Partition, Record
from airside.log.topics import INPUTS, KINDS, Topic
from airside.messages.decisions import Decision
from airside.messages.entries import StoredInput
from airside.messages.journal import Place
from airside.monitoring.logging import get_logger
from airside.monitoring.metrics import Metrics
from airside.settings import InsertionSettings

SERVICE = "insertion"

_MARK_SECONDS = 0.5

OnCommitted = Callable[[bytes, Decision], None]

logger = get_logger(__name__)


class Owner:
    def __init__(
        self,
        log: Log,
        partition: Partition,
        settings: InsertionSettings,
        terms: Terms,
        threads: Threads,
        metrics: Metrics,
        clock: Callable[[], float] | None,
        on_committed: OnCommitted | None,
    ) -> None:
        self._on_committed = on_committed
        self._log = log
        self._partition = partition
        self._settings = settings
        self._terms = terms
        self._threads = threads
        self._metrics = metrics
        self._clock = clock
        self._records: deque[Record] = deque()  # taken from the log, and not yet answered
        self._done: list[Record] = []  # answered, and not yet marked as consumed
        self._marked = 0.0

    async def run(self, on_recovered: Callable[[], None]) -> None:
        while not self._partition.closing:
            worker, checkpoints = await self._recover()
            on_recovered()
            try:
                await self._work(worker, checkpoints)
            finally:
                for day in worker.ledger.days():
                    self._metrics.day_dropped(day.live.timetable.key)

    async def _recover(self) -> tuple[Worker, Checkpoints]:
        began, number = time.monotonic(), self._partition.number
        barrier = await commit_barrier(self._partition)
        replay = await recover(self._log, number, self._settings.policy, barrier)
        ledger = replay.ledger
        await self._account_for_lost_input(ledger)
        for day in ledger.days():
            await self._threads.call(day.live.prepare)
            self._metrics.day_changed(day.live.timetable)
        self._metrics.recovered(seconds := time.monotonic() - began)
        if days := len(ledger.days()):
            logger.info("recovered", partition=number, days=days, seconds=round(seconds, 3))
        worker = Worker(number, ledger, self._terms, self._records, self._clock)
        every = self._settings.snapshot_seconds
        return worker, Checkpoints(self._log, self._partition, replay, every)

    async def _work(self, worker: Worker, checkpoints: Checkpoints) -> None:
        """Until the partition closes, or the ledger is spoiled and must be recovered."""
        partition = self._partition
        while not partition.closing:
            if not worker.has_work:
                idle = _MARK_SECONDS if self._done else 1.0 if self._clock else 60.0
                seconds = min(checkpoints.seconds_left, idle)
                self._records += await partition.take(BATCH_INPUTS, seconds)
            if worker.has_work:
                checkpoints.entries += await self._answer(worker)
            else:
                await self._commit([])
            if worker.spoiled:
                return
            await checkpoints.write_if_due()
        await self._commit([])
        await checkpoints.write()  # so that the next owner has nothing to replay

    async def _answer(self, worker: Worker) -> int:
        """One run of the worker. What is finished is committed while a later search goes on."""
        running, count, over = await self._threads.start(worker, self._partition.lag), 0, False
        while not over:
            over = bool((await asyncio.wait([running], timeout=QUICK_SECONDS))[0])
            if answers := worker.finished():
                await self._commit(answers)
                count += len(answers)
        for timetable in running.result():
            if not worker.spoiled:
                self._metrics.day_changed(timetable)
        return count

    async def _commit(self, answers: list[Answer]) -> None:
        """The journal says what is consumed, so in a rush the group's offsets may trail it.

        They cost two of a Kafka transaction's five requests.
        """
        outputs = [output for answer in answers for output in answer.outputs]
        self._done += [answer.record for answer in answers if answer.record]
        done: list[Record] = []
        due = not outputs or time.monotonic() > self._marked + _MARK_SECONDS
        if due and self._done:
            done, self._done, self._marked = self._done, [], time.monotonic()
        if outputs or done:
            await self._partition.commit(outputs, done)
            report(answers, self._metrics)
        if self._on_committed:
            for answer in answers:
                for output, result in zip(answer.outputs, answer.entry.results, strict=False):
                    self._on_committed(output.value or b"", result.decision)

    async def _account_for_lost_input(self, ledger: Ledger) -> None:
        """Input that is gone cannot be had again, so say so and go on with what there is."""
        number, topics, answers = self._partition.number, INPUTS[SERVICE], []
        group = await self._log.consumed(SERVICE, topics)
        for (topic, _), span in (await self._log.spans(topics, number)).items():
            wanted = ledger.consumed.get(topic)
            if wanted is not None and span.end < wanted:
                raise Damaged(
                    f"partition {number} of {topic} ends at {span.end}, but the journal has "
                    f"answered up to {wanted}: was the topic deleted or restored by itself?"
                )
            first = max(span.first, group.get((topic, number), 0))
            if wanted is not None and first > wanted + topic.trailing_markers:
                answers.append(_lost(topic, number, wanted, first))
                ledger.apply(answers[-1].entry)
        await self._commit(answers)


def _lost(topic: Topic, number: int, wanted: int, first: int) -> Answer:
    reason = (
        f"offsets {wanted} to {first - 1} were never answered: they have expired, "
        "or the group's offsets were moved past them"
    )
    input = StoredInput(KINDS[topic], Place(topic.value, number, first - 1), b"")
    answer = Answer.to(input, None, None, "refused", "lost_input", reason)
    answer.entry.consumes = input.place
    answer.outputs = outputs_of(answer)
    return answer
