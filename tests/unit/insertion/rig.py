"""One partition's worker with no log behind it: what it would commit is kept in lists."""

import json
from collections import defaultdict, deque

from airside.domain.policy import Policy
from airside.insertion.ledger import Ledger
from airside.insertion.recovery import Recovery
from airside.insertion.service import feed_comparison
from airside.insertion.station.answer import Terms
from airside.insertion.station.pace import Pace
from airside.insertion.verify import same_part
from airside.insertion.worker import Worker
from airside.log.interface import Record, partition_of
from airside.log.snapshots import pack, unpack
from airside.log.topics import Topic
from airside.settings import InsertionSettings
from tests.builders import KEY, as_bytes, doc, minute, shift, task

CDG = partition_of("CDG")


def small_day(**more):
    """AF1 leaves at 09:00 and AF2 at 11:00. S1 works on both, and S2 is free."""
    tasks = [
        task("T1", "08:00", "09:00", "S1", flight="AF1"),
        task("T2", "10:00", "11:00", "S1", flight="AF2"),
    ]
    return doc(tasks, [shift("S1"), shift("S2")], **more)


def without(event, *fields):
    return {name: value for name, value in event.items() if name not in fields}


def on_date(number, message):
    """The same message, `number` - 1 days later."""
    return json.loads(json.dumps(message).replace("2025-03-01", f"2025-03-{number:02}"))


class Rig:
    def __init__(self, *timetables, clock=None, policy=None):
        """`clock` turns the live clock on, at that time of the day."""
        self.clock, self.policy = clock, policy or Policy()
        self.log = defaultdict(list)
        self._offsets = defaultdict(int)
        self._terms = Terms(Pace(60), feed_comparison(InsertionSettings()), nodes=20_000)
        self.restart()
        for timetable in timetables:
            assert self.send(Topic.TIMETABLES, timetable)["status"] == "applied"

    def send(self, topic, value, key=b"CDG"):
        """Return the input's first receipt, if it gets one."""
        value = as_bytes(value) if isinstance(value, dict) else value
        time = 60 * minute(self.clock or "00:00")
        self.worker.records.append(Record(topic, CDG, self._offsets[topic], key, value, time))
        self._offsets[topic] += 1
        known = len(self.log[Topic.RECEIPTS])
        self.work()
        receipts = self.log[Topic.RECEIPTS][known:]
        return json.loads(receipts[0].value) if receipts else None

    def event(self, event):
        """Return its status and code."""
        receipt = self.send(Topic.EVENTS, event)
        return receipt["status"], receipt.get("code")

    def work(self):
        while self.worker.has_work:
            self.worker.run()
            for answer in self.worker.finished():
                for output in answer.outputs:
                    self.log[output.topic].append(output)
            if self.worker.spoiled:
                self.restart(self.worker.records)

    def stored(self, topic):
        return [json.loads(output.value) for output in self.log[topic]]

    def timetable(self, team=KEY["team"], date=KEY["date"]):
        return self.worker.ledger.stations["CDG"].days[team, date].live.timetable

    def journal(self):
        outputs = enumerate(self.log[Topic.JOURNAL])
        return [Record(Topic.JOURNAL, CDG, n, None, output.value, 0) for n, output in outputs]

    def restart(self, records=()):
        replay = Recovery(self.policy, {})
        replay.apply(self.journal())
        clock = self.clock and (lambda: 60 * minute(self.clock))
        self.worker = Worker(CDG, replay.finish(), self._terms, deque(records), clock)

    def check_recovery(self):
        """The journal and the snapshots must each give back the live state."""
        live, restored = self.worker.ledger, Ledger(Policy())
        for part in live.parts():
            restored.restore(part, unpack(pack(live.snapshot(part, 0, 0))))
        self.restart()
        assert live.consumed == self.worker.ledger.consumed
        assert_same(live, self.worker.ledger)
        assert_same(live, restored)


def assert_same(one, other):
    assert sorted(one.parts()) == sorted(other.parts())
    assert [part for part in one.parts() if not same_part(part, one, other)] == []
