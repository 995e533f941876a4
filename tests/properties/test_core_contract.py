"""Whatever the events, the referee accepts the change sets, and they rebuild the timetable."""

from hypothesis import given, settings

from airside.engine.live_day import Decision, LiveDay
from airside.messages.changes import apply_change_set, read_change_set
from airside.messages.common import encode
from airside.messages.events import read_event
from airside.messages.timetable import read_timetable, write_timetable
from tests import strategies
from tests.builders import as_bytes
from tests.referee import judge


def play(day, events):
    changes = []
    for event in events:
        decision = day.decide(read_event(as_bytes(event)), 60, nodes=20_000)
        if isinstance(decision, Decision):
            day.apply(decision)
            changes.append(encode(decision.change))
    return changes


@settings(max_examples=max(settings.default.max_examples, 200))
@given(strategies.timetables(), strategies.events())
def test_the_referee_accepts_any_sequence_of_events(doc, events):
    changes = play(LiveDay(read_timetable(as_bytes(doc))), events)
    assert judge("replay", doc, events, changes)["events"] == len(changes)


@given(strategies.timetables(extras=True), strategies.events(extras=True))
def test_change_sets_applied_to_version_0_give_the_live_timetable(doc, events):
    day, follower = LiveDay(read_timetable(as_bytes(doc))), read_timetable(as_bytes(doc))
    for change in play(day, events):
        apply_change_set(follower, read_change_set(change))
    assert follower == day.timetable


@given(strategies.timetables(), strategies.events())
def test_a_replay_can_go_on_from_any_written_version(doc, events):
    timetable, changes = read_timetable(as_bytes(doc)), []
    for event in events:
        changes += play(LiveDay(timetable), [event])
        timetable = read_timetable(write_timetable(timetable))
    assert judge("replay", doc, events, changes)["events"] == timetable.version
