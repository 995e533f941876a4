"""What one transaction holds, and what is counted once it is committed."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import UTC, datetime

from airside.domain.errors import BadInput, TooLarge
from airside.insertion.station.answer import Answer, Rejected
from airside.log.interface import Outgoing, Record, placed
from airside.log.topics import Topic
from airside.messages.common import Time, encode
from airside.messages.entries import read_entry
from airside.messages.journal import Reject


class Unstorable(Exception):
    """With a code and a reason."""


@dataclass(slots=True)
class Batch:
    outputs: list[Outgoing] = field(default_factory=list)
    done: list[Record] = field(default_factory=list)
    answers: list[tuple[Answer, Record | None]] = field(default_factory=list)
    size: int = 0

    def add(self, answer: Answer, outputs: list[Outgoing], record: Record | None) -> None:
        self.outputs += outputs
        self.answers.append((answer, record))
        for output in outputs:
            self.size += len(output.value or b"")


def outputs_of(answer: Answer) -> list[Outgoing]:
    """Raises `Unstorable` if the log would not take them, or recovery could not read them."""
    station = answer.entry.station
    journal = Outgoing(Topic.JOURNAL, station, encode(answer.entry))
    try:
        placed(journal, 0)  # it holds the change sets, so none of them is larger
        if answer.entry.results:
            read_entry(journal.value or b"")  # a time may have moved past the years that we read
    except TooLarge as error:
        raise Unstorable("too_large", f"its result is too large to store: {error}") from None
    except BadInput as error:
        raise Unstorable("limit", f"its result could not be read back: {error}") from None
    outputs = [
        Outgoing(Topic.CHANGES, station, encode(result.decision.change))
        for result in answer.entry.results
    ]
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
