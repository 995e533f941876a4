"""Answers a partition's inputs. It blocks while it searches, so give it a thread."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from time import perf_counter, thread_time

from airside.domain.errors import BadInput, TooLarge
from airside.domain.timetable import Timetable
from airside.insertion import decoding
from airside.insertion.ledger import Ledger
from airside.insertion.outputs import Unstorable, outputs_of
from airside.insertion.station import limits, upkeep
from airside.insertion.station.answer import Answer, Terms
from airside.insertion.station.bases import answer_timetable
from airside.insertion.station.feed import answer_feed
from airside.insertion.station.inputs import answer_command, answer_event
from airside.insertion.station.state import Station, label_of
from airside.log.interface import Outgoing, Record, partition_of
from airside.log.topics import KINDS, MESSAGE_BYTES
from airside.messages.commands import CommandBase
from airside.messages.entries import Entry, Label, StoredInput
from airside.monitoring.logging import get_logger

# Of this thread's own time: when partitions compete, smaller batches would only slow them all.
BATCH_SECONDS = 0.05
BATCH_INPUTS = 1000

logger = get_logger(__name__)


class Worker:
    """The ledger runs ahead of the log. If its answers are not committed, both are lost."""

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
        self._answers: deque[Answer] = deque()
        self._bytes = 0  # of this run's outputs
        self._touched: set[str] = set()

    @property
    def has_work(self) -> bool:
        return bool(self.records or self._busy or self._ticks or self._now() != self._minute)

    def run(self, lag: int = 0) -> list[Timetable]:
        """Answer what is waiting, in order, and return the timetables of the stations concerned.

        `lag` more records are still in the log.
        """
        self._bytes, self._touched, is_time_up = 0, set(), _batch_timer()
        ticked = self._tick()
        for _ in range(BATCH_INPUTS):
            if self.spoiled or not (self.records or self._busy or self._ticks):
                break
            self._step(lag)
            if self._bytes >= MESSAGE_BYTES or is_time_up():
                break
        for name in list(self.ledger.stations if ticked else self._touched):
            self._retire(name)
        stations = map(self.ledger.station, self._touched)
        return [day.live.timetable for station in stations for day in station.days.values()]

    def finished(self) -> list[Answer]:
        """Take the answers so far. Another thread may, while this one is in a search."""
        return [self._answers.popleft() for _ in range(len(self._answers))]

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
            self._act_on_clock(*self._ticks.pop())
        else:
            terms.waiting -= 1
            record = self.records.popleft()
            if record.offset < self.ledger.consumed.get(record.topic, 0):
                # The group's offsets may have expired or been reset; the journal is the truth.
                self._answers.append(Answer(Entry(format=1), record=record))
            elif record.gap:
                self._apply(Answer(Entry(format=1, passes=record.place), record=record))
            else:
                kind, minute = KINDS[record.topic], int(record.time // 60)
                input = StoredInput(kind, record.place, record.value or b"", minute=minute)
                self._answer(input, record.key, record)

    def _answer(self, input: StoredInput, key: bytes | None, record: Record | None) -> None:
        """With no `record`, it is the first input that is due at its station."""
        try:
            self._apply(answer := self._decide(input, key, record).consuming(record))
        except Unstorable as error:
            self._apply(decoding.refuse(input, key, *error.args).consuming(record))
        except Exception as error:
            reason = f"airside failed on it, which is a fault of airside's: {error!r:.500}"
            answer = decoding.refuse(input, key, "failed", reason).consuming(record)
            name, id = answer.entry.station, answer.receipts[0].id
            logger.exception("failed on an input", station=name, id=id, place=str(input.place))
            answer.outputs, self.spoiled = outputs_of(answer), True
            self._answers.append(answer)
        else:
            if answer.entry.status == "waiting":
                self._limit_parked()

    def _decide(self, input: StoredInput, key: bytes | None, record: Record | None) -> Answer:
        try:
            name, content = decoding.read(input, key)
        except BadInput as error:
            code = "too_large" if isinstance(error, TooLarge) else "undecodable"
            return decoding.refuse(input, key, code, str(error))
        if record and partition_of(name) != self.number:
            forwarded = Outgoing(record.topic, name, record.value, partition_of(name))
            return Answer(Entry(format=1, status="forwarded"), outputs=[forwarded])
        station = self.ledger.station(name)
        if content is None:
            return answer_feed(station, input, self.terms)
        if isinstance(content, Timetable):
            return answer_timetable(station, content, input, self.terms)
        if self._clock is None and station.policy.is_live:
            for step in upkeep.leading_up_to(station, content, self.terms):
                self._apply(step)
            self.terms.began = perf_counter()
        if isinstance(content, CommandBase):
            return answer_command(station, content, input, self.terms)
        return answer_event(station, content, input, self.terms)

    def _act_on_clock(self, name: str, label: Label) -> None:
        station = self.ledger.station(name)
        try:
            day = station.days.get(label)
            if day and (
                answer := upkeep.at_minute(station, day.live, self.terms.clock or 0, self.terms)
            ):
                self._apply(answer)
        except Exception:
            logger.exception("failed on the clock", day="/".join((name, *label)))
            self.spoiled = True

    def _retire(self, name: str) -> None:
        while not self.spoiled and (answer := upkeep.retire(self.ledger.station(name), self.terms)):
            self._apply(answer)

    def _apply(self, answer: Answer) -> None:
        """Encode first, so that a result which cannot be stored changes nothing."""
        entry = answer.entry
        answer.outputs += outputs_of(answer)
        self.ledger.apply(entry)
        if entry.station is not None:
            station = self.ledger.station(entry.station)
            for result in entry.results:
                if result.decision.change.timetable:
                    station.days[label_of(result)].live.prepare()
            self._touched.add(station.name)
            if station.due:
                self._busy[station.name] = None
            else:
                self._busy.pop(station.name, None)
        self._bytes += sum([len(output.value or b"") for output in answer.outputs])
        self._answers.append(answer)

    def _limit_parked(self) -> None:
        """The oldest input of the station that holds the most gives way."""
        reason = "too many inputs are waiting for a timetable, and this was the oldest"
        while fullest := _overfull(list(self.ledger.stations.values())):
            oldest = next(iter(fullest.parked))
            self._apply(upkeep.give_up(fullest, [oldest], "parked_limit", reason))


def _batch_timer() -> Callable[[], bool]:
    """The thread's own clock costs a system call, so it is read only when the time may be up."""
    close, soonest = thread_time() + BATCH_SECONDS, perf_counter() + BATCH_SECONDS

    def is_time_up() -> bool:
        nonlocal soonest
        if (now := perf_counter()) > soonest:
            soonest = now + close - thread_time()
        return now > soonest

    return is_time_up


def _overfull(stations: list[Station]) -> Station | None:
    if sum(station.parked.bytes for station in stations) > limits.PARKED_BYTES:
        return max(stations, key=lambda station: station.parked.bytes)
    if sum(len(station.parked) for station in stations) > limits.PARKED:
        return max(stations, key=lambda station: len(station.parked))
    return None
