"""Sends inputs to the log at a chosen pace, and waits for what becomes of them."""

from __future__ import annotations

import asyncio
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import aclosing
from itertools import groupby

from airside.documents.inputs import InputFile, Publishable
from airside.domain.errors import Failed
from airside.domain.words import counted
from airside.log.connect import open_log
from airside.log.interface import Log, Outgoing, Positions, Record
from airside.log.topics import Topic
from airside.messages.journal import Kind, Place, read_receipt, read_reject
from airside.monitoring.logging import printable
from airside.settings import LogSettings

BATCH = 500

_TOPICS: dict[Kind, Topic] = {
    "day": Topic.DAYS,
    "timetable": Topic.TIMETABLES,
    "event": Topic.EVENTS,
    "command": Topic.COMMANDS,
    "feed": Topic.FEED,
}
_ANSWERS = (Topic.RECEIPTS, Topic.REJECTS)


class Publisher:
    def __init__(self, settings: LogSettings, speed: float, wait_seconds: float | None) -> None:
        self._settings, self._speed, self._wait_seconds = settings, speed, wait_seconds
        self._origin: tuple[float, float] | None = None  # the first event's `at`, and when it went

    async def run(self, files: Sequence[InputFile]) -> None:
        refused = 0
        async with open_log(self._settings) as log:
            for file in files:
                start = {slot: span.end for slot, span in (await log.spans(_ANSWERS)).items()}
                sent = await self._send(log, file.inputs)
                print(printable(f"{file.name}: stored {_described(file.inputs)}"), flush=True)
                if self._wait_seconds is not None:
                    counts = await _Answers(sent).wait(log, start, self._wait_seconds)
                    summary = ", ".join(f"{n} {status}" for status, n in counts.most_common())
                    print(printable(f"{file.name}: {summary}"), flush=True)
                    refused += counts["refused"]
        if refused:
            raise Failed(f"the services refused {refused} of the inputs")

    async def _send(self, log: Log, inputs: Sequence[Publishable]) -> dict[Place, Publishable]:
        sent: dict[Place, Publishable] = {}
        for at, batch in self._batches(inputs):
            if at is not None:
                self._origin = first, began = self._origin or (at, time.monotonic())
                await asyncio.sleep(began + (at - first) / self._speed - time.monotonic())
            records = [Outgoing(_TOPICS[item.kind], item.station, item.value) for item in batch]
            try:
                sent.update(zip(await log.publish(records), batch, strict=True))
            except Failed as error:
                done = f"{len(sent)} of this file's {len(inputs)} inputs were stored before that"
                raise Failed(f"{error}; {done}") from None
        return sent

    def _batches(
        self, inputs: Sequence[Publishable]
    ) -> Iterator[tuple[float | None, list[Publishable]]]:
        for at, group in groupby(inputs, lambda item: item.at if self._speed else None):
            together = list(group)
            for first in range(0, len(together), BATCH):
                yield at, together[first : first + BATCH]


class _Answers:
    """A day's answer is its timetable going live. Any other input's is its receipt."""

    def __init__(self, sent: dict[Place, Publishable]) -> None:
        self._left = sent
        self._days = {item.name: place for place, item in sent.items() if item.kind == "day"}
        self._counts: Counter[str] = Counter()

    async def wait(self, log: Log, start: Positions, seconds: float) -> Counter[str]:
        give_up = time.monotonic() + seconds
        async with aclosing(log.read(_ANSWERS, start, follow=True)) as batches:
            async for batch in batches:
                before = len(self._left)
                for record in batch:
                    self._take(record)
                if not self._left:
                    break
                if len(self._left) < before:
                    give_up = time.monotonic() + seconds
                elif time.monotonic() > give_up:
                    raise Failed(
                        f"{before} of the inputs are stored, but got no answer in {seconds:g} s; "
                        "are the services running? See `airside doctor`"
                    )
        return self._counts

    def _take(self, record: Record) -> None:
        if record.topic is Topic.REJECTS:
            reject = read_reject(record.value or b"")
            if reject.kind == "day":
                self._answer(reject.place, "refused", reject.reason)
            return
        receipt = read_receipt(record.value or b"")
        self._answer(receipt.place, receipt.status, receipt.reason)
        if receipt.kind == "timetable":
            for day in receipt.days:
                place = self._days.get(f"{receipt.station}/{day.team}/{day.date}")
                self._answer(place, "planned", None)

    def _answer(self, place: Place | None, status: str, reason: str | None) -> None:
        if place is not None and (item := self._left.pop(place, None)):
            self._counts[status] += 1
            if status == "refused":
                print(printable(f"{item.name} was refused: {reason}"), file=sys.stderr)


def _described(inputs: Sequence[Publishable]) -> str:
    if len(inputs) == 1 and inputs[0].kind in ("day", "timetable"):
        return f"the {inputs[0].kind} {inputs[0].name}"
    counts = Counter("feed message" if item.kind == "feed" else item.kind for item in inputs)
    return ", ".join(counted(n, kind) for kind, n in counts.items()) or "nothing"
