"""Recovery from snapshots that a crash or a zombie has left out of step."""

import itertools

import pytest

from airside.domain.policy import Policy
from airside.engine.live_day import LiveDay
from airside.insertion.recovery import Recovery
from airside.log.interface import Damaged
from airside.log.snapshots import CHECKPOINT, pack
from airside.log.topics import Topic
from airside.messages.entries import Checkpoint
from airside.messages.journal import Snapshot
from tests.builders import event_doc
from tests.unit.insertion.rig import Rig, assert_same, on_date, small_day


def a_round(rig):
    ledger, at = rig.worker.ledger, len(rig.journal())
    stored = {part: pack(ledger.snapshot(part, at, 0)) for part in ledger.parts()}
    state = Checkpoint(dict(ledger.consumed), dict.fromkeys(stored, at))
    return stored | {CHECKPOINT: pack(Snapshot(format=1, journal=at, changes=0, state=state))}


def recovered(rig, stored):
    replay = Recovery(Policy(), stored)
    replay.apply(rig.journal()[replay.start :])
    return replay.finish()


@pytest.fixture
def rounds():
    """Two rounds. Between them days begin, an event is woken, and the first day is retired."""
    rig = Rig(small_day(), on_date(2, small_day()))
    rig.send(Topic.FEED, b"MVA\nAF1/01.FGKXA.CDG\nED010830\n")
    rig.event(on_date(3, event_doc("shift_absent", "07:00", shift="S1")))
    old = a_round(rig)
    for number in (1, 2, 3, 4):
        rig.send(Topic.TIMETABLES, on_date(number, small_day()))
        rig.event(on_date(number, event_doc("flight_cancelled", "07:30", flight="AF2")))
    new = a_round(rig)
    rig.event(on_date(4, event_doc("shift_absent", "07:40", shift="S1")))
    assert "CDG/gate/2025-03-01" in old.keys() - new.keys()
    return rig, old, new


def test_any_mix_of_two_rounds_recovers_the_same_state_without_a_search(rounds, monkeypatch):
    rig, old, new = rounds
    monkeypatch.delattr(LiveDay, "decide")
    keys = sorted(old | new)
    tried = 0
    for choice in itertools.product((old, new), repeat=len(keys)):
        stored = {key: side[key] for key, side in zip(keys, choice, strict=True) if key in side}
        if stored[CHECKPOINT] == new[CHECKPOINT] and not new.keys() <= stored.keys():
            continue  # a checkpoint is written after its parts, which nothing then removes
        ledger = recovered(rig, stored)
        assert_same(ledger, rig.worker.ledger)
        assert ledger.consumed == rig.worker.ledger.consumed
        tried += 1
    assert tried == 40


@pytest.mark.parametrize("part", ["CDG/gate/2025-03-04", "CDG/"])
def test_a_missing_snapshot_stops_recovery(rounds, part):
    rig, _, new = rounds
    del new[part]
    with pytest.raises(Damaged, match=f"{part} is missing"):
        recovered(rig, new)


def test_stored_data_of_another_format_is_not_guessed_at(rounds):
    rig, _, new = rounds
    last = rig.journal()[-1]
    with pytest.raises(Damaged, match="newer airside"):
        Recovery(Policy(), new).apply([last._replace(value=b'{"format": 2}')])
    with pytest.raises(Damaged, match="newer airside"):
        Recovery(Policy(), new | {"CDG/": pack(Snapshot(format=2, journal=0, changes=0))})
