"""Encodes an answer as the records that its transaction holds."""

from __future__ import annotations

from datetime import UTC, datetime

from msgspec import Raw
from msgspec.structs import replace

from airside.domain.errors import BadInput, TooLarge
from airside.insertion.station.answer import Answer, Rejected
from airside.log.interface import Outgoing, placed
from airside.log.topics import Topic
from airside.messages.common import Time, encode
from airside.messages.entries import read_entry
from airside.messages.journal import Reject


class Unstorable(Exception):
    """With a code and a reason."""


def outputs_of(answer: Answer) -> list[Outgoing]:
    """The change sets come first.

    Raises `Unstorable` if the log would not take them, or recovery could not read them.
    """
    entry, station = answer.entry, answer.entry.station
    outputs, results = [], []
    for result in entry.results:
        # The journal holds the very bytes that are published.
        outputs.append(Outgoing(Topic.CHANGES, station, change := encode(result.decision.change)))
        results.append(replace(result, decision=replace(result.decision, change=Raw(change))))
    journal = Outgoing(Topic.JOURNAL, station, encode(replace(entry, results=results)))
    try:
        placed(journal, 0)  # it holds the change sets, so none of them is larger
        if entry.results and entry.results[0].decision.change.timetable:
            read_entry(journal.value or b"")  # two days that are merged may pass a limit
    except TooLarge as error:
        raise Unstorable("too_large", f"its result is too large to store: {error}") from None
    except BadInput as error:
        raise Unstorable("limit", f"its result could not be read back: {error}") from None
    for receipt in answer.receipts:
        if receipt.station:
            outputs.append(Outgoing(Topic.RECEIPTS, station, encode(receipt)))
    for rejected in answer.rejected:
        outputs.append(Outgoing(Topic.REJECTS, station, encode(_as_reject(rejected))))
    return [*outputs, journal]


def _as_reject(rejected: Rejected) -> Reject:
    receipt = rejected.receipt
    assert receipt.place and receipt.code and receipt.reason
    reject = Reject(
        format=1,
        station=receipt.station or None,
        kind=receipt.kind,
        id=receipt.id,
        code=receipt.code,
        reason="; ".join([receipt.reason, *receipt.changes]),
        place=receipt.place,
        time=Time.parse(datetime.now(UTC).isoformat(timespec="seconds")),
    )
    return reject.holding(rejected.value or None)
