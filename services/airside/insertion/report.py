"""Tells the metrics and the log what a committed batch did."""

from __future__ import annotations

import time

from airside.domain.nouns import Key
from airside.insertion.batch import Batch
from airside.insertion.ledger import Ledger
from airside.insertion.station.answer import Answer
from airside.insertion.station.state import label_of
from airside.log.interface import Record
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


def report(batch: Batch, ledger: Ledger, metrics: Metrics) -> None:
    now, touched = time.time(), set()
    for answer, record in batch.answers:
        station = answer.entry.station or ""
        for result in answer.entry.results:
            change = result.decision.change
            metrics.repaired(change)
            touched.add((station, label_of(result)))
            if change.timetable:
                logger.info("took a base timetable", day=str(change.key), version=change.version)
        for label in answer.entry.retires:
            metrics.day_dropped(key := Key(station, *label))
            logger.info("retired a day", day=str(key))
        _count(answer, record, now, metrics)
    for station, label in touched:
        if day := ledger.station(station).days.get(label):
            metrics.day_changed(day.live.timetable)


def _count(answer: Answer, record: Record | None, now: float, metrics: Metrics) -> None:
    entry = answer.entry
    place = entry.consumes or (answer.receipts[0].place if answer.receipts else None)
    topic = place.topic if place else "events"
    # A skipped message is counted below, under the code of its first leg.
    for code in answer.skipped[entry.status == "skipped" :]:
        metrics.skipped(topic, code)
    for receipt, _ in answer.rejected:
        where = str(receipt.place)
        logger.warning(
            "rejected", station=entry.station, id=receipt.id, place=where, reason=receipt.reason
        )
    if entry.status is None:
        for receipt, _ in answer.rejected:
            metrics.handled(topic, "rejected", receipt.code or "unknown")
        return
    result = "rejected" if answer.rejected else _RESULTS[entry.status]
    code = (answer.rejected[0].receipt.code if answer.rejected else entry.code) or "unknown"
    if record:
        metrics.handled(topic, result, code, station=entry.station, latency=now - record.time)
    else:
        metrics.handled("events" if answer.receipts[0].kind == "event" else topic, result, code)
