"""Tells the metrics and the log what committed answers did."""

from __future__ import annotations

import time
from collections import Counter
from collections.abc import Sequence

from airside.domain.nouns import Key
from airside.insertion.station.answer import Answer
from airside.monitoring.logging import get_logger
from airside.monitoring.metrics import InputResult, Metrics

logger = get_logger(__name__)

_RESULTS: dict[str | None, InputResult] = {
    "applied": "applied",
    "skipped": "skipped",
    "waiting": "parked",
    "refused": "rejected",
    "forwarded": "forwarded",
}


def report(answers: Sequence[Answer], metrics: Metrics) -> None:
    now = time.time()
    handled: Counter[tuple[str, InputResult, str | None, str | None]] = Counter()
    for answer in answers:
        entry, record = answer.entry, answer.record
        _log(answer)
        place = entry.consumes or (answer.receipts[0].place if answer.receipts else None)
        topic = place.topic if place else "events"
        # A skipped message is counted below, under the code of its first leg.
        for code in answer.skipped[entry.status == "skipped" :]:
            metrics.skipped(topic, code)
        if entry.status and not record and answer.receipts[0].kind == "event":
            topic = "events"  # it came out of a feed message
        heard = record and entry.station
        for receipt, _ in answer.rejected:
            handled[topic, "rejected", receipt.code, heard] += 1
        if entry.status and not answer.rejected:
            handled[topic, _RESULTS[entry.status], entry.code, heard] += 1
        if entry.status and record:
            metrics.answered(now - (record.fetched or record.time))
        for label in entry.retires:
            metrics.day_dropped(Key(entry.station or "", *label))
    for (topic, result, reason, station), count in handled.items():
        metrics.handled(topic, result, reason or "unknown", station=station, count=count)
    metrics.repaired(*(r.decision.change for answer in answers for r in answer.entry.results))


def _log(answer: Answer) -> None:
    station = answer.entry.station
    for result in answer.entry.results:
        change = result.decision.change
        if change.timetable:
            logger.info("took a base timetable", day=str(change.key), version=change.version)
        if change.fallback:
            logger.error("withheld an unsound result", day=str(change.key), version=change.version)
    for label in answer.entry.retires:
        logger.info("retired a day", day="/".join((station or "", *label)))
    for receipt, _ in answer.rejected:
        where = str(receipt.place)
        logger.warning(
            "rejected", station=station, id=receipt.id, place=where, reason=receipt.reason
        )
