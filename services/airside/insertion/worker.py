"""Turns a partition's inputs into batches. It blocks while it searches, so give it a thread."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from time import perf_counter, thread_time

from airside.domain.errors import BadInput
from airside.insertion import intake
from airside.insertion.batch import Batch, Unstorable, outputs_of
from airside.insertion.ledger import Ledger
from airside.insertion.station import limits, upkeep
from airside.insertion.station.answer import Answer, Terms
from airside.insertion.station.state import Station, label_of
from airside.log.interface import Outgoing, Record, partition_of
from airside.log.topics import MESSAGE_BYTES
from airside.messages.entries import Entry, Input, Label
from airside.monitoring.logging import get_logger

# Of this thread's own time: when partitions compete, smaller batches would only slow them all.
BATCH_SECONDS = 0.05
BATCH_INPUTS = 1000

logger = get_logger(__name__)


class Worker:
    """The ledger runs ahead of the log by one batch. If that is not committed, both are lost."""

    def __init__(
        self,
        number: int,
        ledger: Ledger,
        terms: Terms,
        records: deque[Record],
        clock: Callable[[], float] | None = None,
    ) -> None:
        self.number = number
        self.ledger = ledger
        self.terms = terms
        self.records = records
        self.spoiled = False  # a step failed halfway, so the ledger must be recovered
        self._clock = clock
        self._minute = self._now()  # so a tick that spoils the ledger is not tried again at once
        self._ticks: list[tuple[str, Label]] = []
        self._busy = {name: None for name, station in ledger.stations.items() if station.due}
        self._batch = Batch()

    @property
    def has_work(self) -> bool:
        return bool(self.records or self._busy or self._ticks or self._now() != self._minute)

    def run(self, lag: int = 0) -> Batch:
        """Answer what is waiting, in order. `lag` more records are still in the log."""
        batch = self._batch = Batch()
        close = thread_time() + BATCH_SECONDS
        ticked = self._tick()
        while (self.records or self._busy or self._ticks) and not self.spoiled:
            self._step(lag)
            if batch.answers and batch.answers[-1][0].entry.status == "waiting":
                self._limit_parked()
            full = len(batch.answers) >= BATCH_INPUTS or batch.size >= MESSAGE_BYTES
            if full or thread_time() > close:
                break
        touched = {answer.entry.station for answer, _ in batch.answers}
        for name in list(self.ledger.stations) if ticked else touched:
            self._retire(name or "")
        return batch

    def _now(self) -> int | None:
        return int(self._clock() // 60) if self._clock else None

    def _tick(self) -> bool:
        if (minute := self._now()) == self._minute:
            return False
        self._minute = self.terms.clock = minute
        stations = self.ledger.stations
        self._ticks = [(name, label) for name in stations for label in stations[name].days]
        return True

    def _step(self, lag: int) -> None:
        terms = self.terms
        terms.began, terms.clock = perf_counter(), self._now()
        terms.waiting = lag + len(self.records)
        if self._busy:
            station = self.ledger.stations[next(iter(self._busy))]
            terms.waiting += len(station.due) - 1
            self._answer(station.due[0], station.name.encode(), None)
        elif self._ticks:
            self._cover_late(*self._ticks.pop())
        else:
            terms.waiting -= 1
            record = self.records.popleft()
            self._batch.done.append(record)
            # The group's offsets may have expired or been reset; the journal is the truth.
            if record.offset >= self.ledger.consumed.get(record.topic, 0):
                self._answer(intake.as_input(record), record.key, record)

    def _answer(self, input: Input, key: bytes | None, record: Record | None) -> None:
        station, id = None if record or not key else key.decode(), None
        try:
            try:
                decoded = intake.read(input, key)
            except BadInput as error:
                return self._record(intake.refuse_unreadable(input, key, error), record)
            station, id = decoded.station, decoded.id
            if record and partition_of(station) != self.number:
                return self._forward(record, station)
            answer = intake.answer(self.ledger.station(station), decoded, input, self.terms)
            self._record(answer, record)
        except Unstorable as error:
            self._record(Answer.to(input, station, id, "refused", *error.args), record)
        except Exception as error:
            logger.exception("failed on an input", station=station, id=id, place=str(input.place))
            self.spoiled = True
            reason = f"airside failed on it, which is a fault of airside's: {error!r:.500}"
            answer = Answer.to(input, station, id, "refused", "failed", reason)
            self._mark(answer.entry, record)
            self._batch.add(answer, outputs_of(answer), record)
        return None

    def _forward(self, record: Record, station: str) -> None:
        answer = Answer(Entry(format=1, status="forwarded"))
        self._record(answer, record)
        forwarded = Outgoing(record.topic, station, record.value, partition_of(station))
        self._batch.outputs.append(forwarded)
        self._batch.size += len(record.value or b"")

    def _cover_late(self, name: str, label: Label) -> None:
        station = self.ledger.station(name)
        try:
            day = station.days.get(label)
            if day and (answer := upkeep.late_cover(station, day, self.terms)):
                self._apply(answer)
        except Exception:
            logger.exception("failed on late cover", day="/".join((name, *label)))
            self.spoiled = True

    def _retire(self, name: str) -> None:
        while not self.spoiled and (answer := upkeep.retire(self.ledger.station(name), self.terms)):
            self._apply(answer)

    def _record(self, answer: Answer, record: Record | None) -> None:
        self._mark(answer.entry, record)
        self._apply(answer, record)

    def _mark(self, entry: Entry, record: Record | None) -> None:
        entry.consumes, entry.takes = record and record.place, record is None

    def _apply(self, answer: Answer, record: Record | None = None) -> None:
        """Encode first, so that a result which cannot be stored changes nothing."""
        entry, outputs = answer.entry, outputs_of(answer)
        self.ledger.apply(entry)
        if entry.station is not None:
            station = self.ledger.station(entry.station)
            for result in entry.results:
                station.days[label_of(result)].live.prepare()
            if station.due:
                self._busy[station.name] = None
            else:
                self._busy.pop(station.name, None)
        self._batch.add(answer, outputs, record)

    def _limit_parked(self) -> None:
        """The oldest input of the station that holds the most gives way."""
        reason = "too many inputs are waiting for a timetable, and this was the oldest"
        while fullest := _overfull(list(self.ledger.stations.values())):
            oldest = next(iter(fullest.parked))
            self._apply(upkeep.give_up(fullest, [oldest], "parked_limit", reason))


def _overfull(stations: list[Station]) -> Station | None:
    if sum(station.parked.bytes for station in stations) > limits.PARKED_BYTES:
        return max(stations, key=lambda station: station.parked.bytes)
    if sum(len(station.parked) for station in stations) > limits.PARKED:
        return max(stations, key=lambda station: len(station.parked))
    return None
