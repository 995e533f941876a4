"""Events, commands, remedies and new bases in any order keep the day sound and recoverable."""

from hypothesis import given, settings
from hypothesis import strategies as st

from airside.domain.nouns import work_id
from airside.domain.rules import breaches
from airside.engine.advice.candidates import rank_shifts
from airside.engine.advice.remedies import find_remedies
from airside.engine.live_day import DaySnapshot, Decision, LiveDay
from airside.messages.commands import read_input
from airside.messages.common import decode, encode, to_builtins
from airside.messages.timetable import read_timetable, write_timetable
from tests import builders, strategies
from tests.builders import as_bytes

NODES = 5_000


class Run:
    """A live day beside one that is rebuilt from its stored decisions alone."""

    def __init__(self, doc):
        self.day = LiveDay(read_timetable(as_bytes(doc)))
        self.recovered = LiveDay(read_timetable(as_bytes(doc)))

    def send(self, doc):
        before = self.day.timetable.copy()
        decision = self.day.decide(read_input(as_bytes(doc)), 60, nodes=NODES)
        assert self.day.timetable == before
        if isinstance(decision, Decision):
            self.apply(decision)
            if doc["type"].startswith("flight_"):
                self.check_pins(before, decision.change)
        return decision

    def apply(self, decision):
        self.day.apply(decision)
        self.recovered.apply(decode(encode(decision), Decision, "decision", None))
        timetable, change = self.day.timetable, decision.change
        assert breaches(timetable) == []
        assert self.recovered.timetable == timetable
        assert read_timetable(write_timetable(timetable)) == timetable
        assert all(task in timetable.pieces(work_id(task.id)) for task in timetable.tasks.values())
        bound, score = (change.bound.open, change.bound.switches), (change.open, change.switches)
        assert bound <= score
        assert (bound == score) == (change.outcome == "optimal")
        if change.cause != "timetable":
            assert len(change.explanation.switched) == change.switches

    def check_pins(self, before, change):
        for task in before.tasks.values():
            after = self.day.timetable.tasks.get(task.id)
            if task.pinned and after and after.pinned:
                assert after.shift == task.shift

    def wander(self, data, steps):
        at = data.draw(strategies.minutes(strategies.FIRST - 60, strategies.FIRST + 60))
        for number in range(data.draw(st.integers(1, steps))):
            at += data.draw(strategies.minutes(0, 20))
            version = self.day.timetable.version
            if data.draw(st.booleans()):
                self.send(data.draw(strategies.command(at, version)))
            else:
                self.send(
                    data.draw(strategies.event(at, extras=True)) | {"id": f"{version}-{number}"}
                )


@settings(max_examples=max(settings.default.max_examples, 150))
@given(strategies.timetables(extras=True), st.data())
def test_any_mix_of_events_and_commands_is_sound_and_recoverable(doc, data):
    run = Run(doc)
    run.wander(data, 16)
    stored = encode(run.day.snapshot())
    restored = LiveDay.restore(decode(stored, DaySnapshot, "snapshot", None))
    assert restored.timetable == run.day.timetable
    assert restored.history.steps == run.day.history.steps == run.recovered.history.steps
    assert restored.history.origin == run.day.history.origin


@given(strategies.timetables(extras=True), st.data())
def test_an_undo_straight_after_a_command_restores_everything(doc, data):
    run = Run(doc)
    run.wander(data, 4)
    before = run.day.timetable.copy()
    command = data.draw(strategies.command(strategies.FIRST, before.version))
    if isinstance(run.send(command), Decision):
        target = before.version + 1
        assert isinstance(run.send(builders.command_doc("undo", target, target=target)), Decision)
        after = run.day.timetable
        for part in ("tasks", "shifts", "flights", "work", "paused"):
            assert getattr(after, part) == getattr(before, part)


@given(strategies.timetables(extras=True), strategies.timetables(extras=True), st.data())
def test_any_new_base_keeps_started_work(doc, other, data):
    run = Run(doc)
    run.wander(data, 8)
    before = run.day.timetable.copy()
    run.apply(run.day.decide_base(read_timetable(as_bytes(other)), "base", 0.05))
    after = run.day.timetable
    for task in filter(before.started, before.tasks.values()):
        assert after.tasks[task.id]._replace(planned=task.planned) == task
    assert after.seen == before.seen
    run.wander(data, 4)


@given(strategies.timetables(extras=True), st.data())
def test_every_open_task_has_remedies_that_cover_it(doc, data):
    run = Run(doc)
    run.wander(data, 6)
    timetable = run.day.timetable
    for task in timetable.open_tasks(ahead=True)[:2]:
        found = find_remedies(run.day, task.id, nodes=NODES)
        is_too_long = timetable.rest and task.minutes > timetable.rest.longest_stretch
        assert found.remedies or found.free or is_too_long
        for offer in found.remedies:
            fork = Run(to_builtins(run.day.snapshot().timetable))
            command = builders.command_doc(
                "remedy", timetable.version, remedy=to_builtins(offer.remedy)
            )
            change = fork.send(command).change
            assert fork.day.timetable.tasks[task.id].shift is not None
            assert change.open == timetable.open_weight() - task.weight
            assert change.switches == offer.switches


@given(strategies.timetables(extras=True), strategies.task_ids, st.data())
def test_a_shift_is_ranked_possible_exactly_when_assigning_to_it_works(doc, task, data):
    run = Run(doc)
    run.wander(data, 6)
    if task in run.day.timetable.tasks:
        for candidate in rank_shifts(run.day, task, nodes=NODES).candidates:
            version = run.day.timetable.version
            command = builders.command("assign", version, task=task, shift=candidate.shift)
            answer = run.day.decide(command, 60, nodes=NODES)
            assert isinstance(answer, Decision) == candidate.possible, (candidate, answer)
