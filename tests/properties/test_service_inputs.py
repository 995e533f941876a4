"""Whatever arrives, the insertion service goes on, stays sound, and can be recovered."""

import copy

from hypothesis import given
from hypothesis import strategies as st

from airside.domain.rules import breaches
from airside.log.topics import Topic
from tests import strategies
from tests.builders import as_bytes, iso
from tests.referee import judge
from tests.unit.insertion.rig import Rig, without

ODD_VALUES = st.sampled_from(
    [
        *(None, True, -1, 0, 1, 2**31, 10**30, 1.5, [], {}, [[]]),
        *("", " ", "/", "\x00", "é" * 300, "F0", "S0", "F0/0", "F0/0+1", "F0/0+²", "ramp"),
        *("1970-01-01T00:00:00Z", "2999-12-31T23:59:00-23:59", "2025-03-01T09:00", "2025-03-02"),
        *(iso(0), iso("09:00"), iso("50:00"), iso(-40_000), iso(40_000)),
    ]
)
TELETYPE = [b"MVA\nF0/01.FGKXA.CDG\nED010830\n", b"ASM\nUTC\nCNL\nF1/01MAR25\n", b"<a><b/></a>"]


def places(value):
    keys = value if isinstance(value, dict) else range(len(value))
    for key in keys:
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


@st.composite
def mutated(draw, message):
    """As it is, with a field changed or dropped, or with its bytes damaged."""
    how = draw(st.sampled_from(["same", "same", "change", "change", "drop", "bytes"]))
    if how in ("change", "drop") and isinstance(message, dict):
        message = copy.deepcopy(message)
        holder, key = draw(st.sampled_from(list(places(message))))
        if how == "change":
            holder[key] = draw(ODD_VALUES)
        else:
            del holder[key]
    data = as_bytes(message) if isinstance(message, dict) else message
    if how == "bytes":
        at = draw(st.integers(0, len(data)))
        data = data[:at] + draw(st.binary(max_size=3)) + data[at + draw(st.integers(0, 9)) :]
    return data


@given(strategies.timetables(extras=True), strategies.events(extras=True), st.data())
def test_mutated_inputs_never_end_the_service_or_break_a_rule(timetable, events, data):
    inputs = [(Topic.EVENTS, event) for event in events]
    for extra in (
        (Topic.TIMETABLES, timetable),
        (Topic.TIMETABLES, timetable | {"team": data.draw(st.sampled_from(["gate", "ramp"]))}),
        (Topic.EVENTS, without(events[0], "team") | {"id": "teamless"}),
        (Topic.COMMANDS, data.draw(strategies.command("08:00", data.draw(st.integers(0, 3))))),
        (Topic.FEED, data.draw(st.sampled_from(TELETYPE))),
    ):
        inputs.insert(data.draw(st.integers(0, len(inputs))), extra)
    rig = Rig(*[timetable][: data.draw(st.integers(0, 3))])
    rig.clock = data.draw(st.sampled_from([None, None, "09:00"]))
    rig.restart()
    for topic, message in inputs:
        rig.send(topic, data.draw(mutated(message)))
        assert [
            breach for day in rig.worker.ledger.days() for breach in breaches(day.live.timetable)
        ] == []
    assert [r["reason"] for r in rig.stored(Topic.REJECTS) if r["code"] == "failed"] == []
    assert sum("consumes" in entry for entry in rig.stored(Topic.JOURNAL)) >= len(inputs)
    rig.check_recovery()


@given(strategies.timetables(), strategies.events(), st.data())
def test_the_referee_accepts_what_is_applied_from_a_dirty_feed(timetable, events, data):
    """Events come twice and out of order, some before the timetable, across a restart."""
    events = list({event["id"]: event for event in events}.values())
    sent = data.draw(
        st.permutations(events + data.draw(st.lists(st.sampled_from(events), max_size=3)))
    )
    base_at, restart_at = (data.draw(st.integers(0, len(sent) - 1)) for _ in range(2))
    rig = Rig()
    for number, event in enumerate(sent):
        if number == base_at:
            rig.send(Topic.TIMETABLES, timetable)
        if number == restart_at:
            rig.check_recovery()
        rig.event(event)
    changes, by_id = rig.stored(Topic.CHANGES)[1:], {event["id"]: event for event in events}
    judge("replay", timetable, [by_id[change["event"]] for change in changes], changes)
    final = [r for r in rig.stored(Topic.RECEIPTS) if r["status"] != "waiting"]
    assert sorted(r["place"]["offset"] for r in final if r["kind"] == "event") == list(
        range(len(sent))
    )
