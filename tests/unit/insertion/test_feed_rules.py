"""One test for each row of the table of feed rules in docs/streaming.md."""

import json

import pytest

from airside.engine.live_day import LiveDay
from airside.insertion.station import limits
from airside.log import interface
from airside.log.interface import partition_of
from airside.log.topics import Topic
from tests.builders import as_bytes, command_doc, event_doc, flight, iso, minute, task
from tests.referee import judge
from tests.unit.insertion.rig import Rig, on_date, small_day, without

APPLIED = ("applied", None)
DELAY = b"MVA\nAF1/01.FGKXA.CDG\nED010830\n"  # 09:30 in Paris


@pytest.fixture
def rig():
    rig = Rig(small_day())
    yield rig
    rig.check_recovery()


def retimed(at, time, flight="AF1", **more):
    return event_doc("flight_retimed", at, flight=flight, time=time, **more)


def from_flight_system(event, scheduled="09:00"):
    return without(event, "team", "date") | {"scheduled": iso(scheduled)}


def codes(rig):
    return [reject["code"] for reject in rig.stored(Topic.REJECTS)]


def test_the_same_event_twice_is_applied_once_however_it_is_spelled(rig):
    event = retimed("07:00", "09:30", sent="07:00")
    assert rig.event(event) == APPLIED
    rig.restart()
    again = json.dumps(dict(reversed(event.items())) | {"sent": iso("07:01"), "x": 1}, indent=2)
    receipt = rig.send(Topic.EVENTS, again.encode())
    assert (receipt["code"], receipt["days"][0]["version"]) == ("duplicate", 1)
    assert (rig.timetable().version, codes(rig)) == (1, [])


def test_the_same_id_with_other_content_is_refused(rig):
    event = retimed("07:00", "09:30")
    rig.event(event)
    assert rig.event(event | {"time": iso("09:45")}) == ("refused", "id_reused")
    assert codes(rig) == ["id_reused"]
    assert rig.timetable().flights["AF1"].time == minute("09:30")


@pytest.mark.parametrize(
    ("newer", "older"),
    [
        (retimed("07:10", "09:30"), retimed("07:05", "09:15")),
        (retimed("07:10", "09:30", sent="07:09"), retimed("07:20", "09:15", sent="07:05")),
    ],
)
def test_an_older_estimate_does_not_beat_a_newer_one(rig, newer, older):
    rig.event(newer)
    assert rig.event(older) == ("skipped", "older_news")
    assert rig.timetable().flights["AF1"].time == minute("09:30")


def test_an_actual_time_beats_an_estimate_that_was_sent_after_it(rig):
    rig.event(retimed("09:10", "09:30"))
    assert rig.event(retimed("09:05", "09:04", departed=True)) == APPLIED
    assert rig.event(retimed("09:07", "09:40")) == ("skipped", "older_news")


def test_a_senders_clock_far_ahead_does_not_silence_the_flight(rig):
    assert rig.event(retimed("07:00", "09:30", sent="9000:00")) == APPLIED
    assert rig.event(retimed("07:05", "09:45", sent="07:05")) == APPLIED


def test_an_at_that_goes_backwards_is_applied_and_now_stays(rig):
    events = [
        retimed("07:30", "09:30"),
        event_doc("flight_moved", "07:00", flight="AF1", location="B1"),
        retimed("06:00", "11:10", "AF2"),
    ]
    assert [rig.event(event) for event in events] == [APPLIED] * 3
    assert rig.timetable().now == minute("07:30")
    judge("replay", small_day(), events, rig.stored(Topic.CHANGES)[1:])


@pytest.mark.parametrize("at", ["31:00", "90000:00"])
def test_an_at_far_past_the_day_does_not_freeze_it(rig, at):
    assert rig.event(retimed(at, "09:30")) == ("refused", "too_far_ahead")
    assert rig.event(event_doc("shift_absent", "07:00", shift="S1")) == APPLIED
    assert rig.timetable().tasks["T1"].shift == "S2"


def test_news_after_the_days_end_is_applied_while_time_moves_there_in_steps(rig):
    assert rig.event(retimed("13:00", "18:00", "AF2")) == APPLIED
    assert rig.event(retimed("18:40", "18:39", "AF2", departed=True)) == APPLIED


def test_events_before_their_timetable_wait_and_keep_their_order():
    rig = Rig()
    events = [retimed("07:00", "09:30"), from_flight_system(retimed("07:05", "09:40"))]
    events.append(event_doc("shift_absent", "07:06", shift="S1"))
    assert {rig.event(event) for event in [*events, events[0]]} == {("waiting", "no_timetable")}
    rig.check_recovery()
    rig.send(Topic.TIMETABLES, small_day())
    assert [c["event"] for c in rig.stored(Topic.CHANGES)[1:]] == [e["id"] for e in events]
    final = [(r["status"], r.get("code")) for r in rig.stored(Topic.RECEIPTS)[-4:]]
    assert final == [APPLIED] * 3 + [("skipped", "duplicate")]
    rig.check_recovery()


def test_past_the_limit_the_oldest_parked_event_is_rejected(monkeypatch):
    monkeypatch.setattr(limits, "PARKED", 2)
    rig, events = Rig(), [retimed(f"07:0{n}", f"09:3{n}") for n in range(3)]
    for event in events:
        rig.event(event)
    (reject,) = rig.stored(Topic.REJECTS)
    assert (reject["code"], json.loads(reject["value"])) == ("parked_limit", events[0])
    rig.check_recovery()
    rig.send(Topic.TIMETABLES, small_day())
    assert rig.timetable().version == 2


def test_an_unknown_flight_or_shift_is_skipped_and_shown_among_the_rejects(rig):
    assert rig.event(retimed("07:00", "09:30", "XX9")) == ("skipped", "unknown_flight")
    assert rig.event(event_doc("shift_absent", "07:00", shift="S9")) == ("skipped", "unknown_shift")
    assert (codes(rig), rig.timetable().version) == (["unknown_flight", "unknown_shift"], 0)


def test_a_retime_after_a_cancellation_is_skipped(rig):
    rig.event(event_doc("flight_cancelled", "07:00", flight="AF1"))
    assert rig.event(retimed("07:05", "09:30")) == ("skipped", "cancelled_flight")
    assert "T1" not in rig.timetable().tasks


def test_a_flight_event_without_team_or_date_reaches_each_day_with_that_flight():
    rig = Rig(small_day(), small_day(team="ramp"), on_date(2, small_day()))
    receipt = rig.send(Topic.EVENTS, from_flight_system(retimed("07:00", "09:30")))
    assert [(day["team"], day["date"]) for day in receipt["days"]] == [
        ("gate", "2025-03-01"),
        ("ramp", "2025-03-01"),
    ]
    assert rig.timetable(date="2025-03-02").version == 0


def test_a_team_whose_timetable_comes_later_still_hears_of_its_flights(rig):
    rig.event(from_flight_system(retimed("07:00", "11:20", "AF2"), "11:00"))
    rig.send(Topic.FEED, DELAY)
    rig.check_recovery()
    rig.send(Topic.TIMETABLES, small_day(team="ramp"))
    for team in ("gate", "ramp"):
        times = [flight.time for flight in rig.timetable(team).flights.values()]
        assert (times, rig.timetable(team).version) == ([minute("09:30"), minute("11:20")], 2)


def test_messages_heard_again_for_a_later_team_leave_the_first_team_alone(rig):
    for late in range(10, 40):
        rig.send(Topic.FEED, DELAY.replace(b"0830", b"08%d" % late))
    rig.send(Topic.TIMETABLES, small_day(team="ramp"))
    assert (rig.timetable().version, rig.timetable("ramp").version) == (30, 30)


def test_an_added_flight_needs_a_team_where_there_are_several():
    tasks = [task("T3", "12:00", "13:00", flight="AF3")]
    added = event_doc("flight_added", "07:00", flight=flight("AF3", "13:00"), tasks=tasks)
    added = without(added, "team", "date")
    assert Rig(small_day()).event(added) == APPLIED
    assert Rig(small_day(), small_day(team="ramp")).event(added) == ("refused", "ambiguous")


def test_other_handlers_flights_are_no_cause_for_alarm(rig):
    other = from_flight_system(retimed("07:00", "09:30", "BA7"))
    assert rig.event(other) == ("skipped", "other_flight")
    assert rig.event(on_date(2, other)) == ("waiting", "no_timetable")
    rig.send(Topic.TIMETABLES, on_date(2, small_day()))
    assert rig.stored(Topic.RECEIPTS)[-1]["code"] == "other_flight"
    assert codes(rig) == []


def test_a_record_with_no_key_is_used_and_one_on_the_wrong_partition_is_forwarded(rig):
    assert rig.send(Topic.EVENTS, retimed("07:00", "09:30"), key=None)["status"] == "applied"
    astray = retimed("07:00", "09:30") | {"station": "EWR"}
    assert rig.send(Topic.EVENTS, astray) is None
    assert rig.log[Topic.EVENTS] == [(Topic.EVENTS, "EWR", as_bytes(astray), partition_of("EWR"))]


@pytest.mark.parametrize("topic", [Topic.EVENTS, Topic.COMMANDS, Topic.TIMETABLES, Topic.FEED])
@pytest.mark.parametrize("value", [None, b"", b"\xff\x00", b"[" * 10_000, b'{"id": "x"}'])
def test_a_null_or_undecodable_value_is_rejected_with_its_place(rig, topic, value):
    assert rig.send(topic, value)["status"] == "refused"
    (reject,) = rig.stored(Topic.REJECTS)
    assert reject["place"]["topic"] == topic
    assert reject["reason"]
    assert rig.event(retimed("07:00", "09:30")) == APPLIED


def test_a_bad_event_is_answered_under_its_own_id(rig):
    event = retimed("07:00", "09:30") | {"time": "soon"}
    receipt = rig.send(Topic.EVENTS, event, key=None)
    assert (receipt["id"], receipt["code"]) == (event["id"], "undecodable")
    assert "$.time" in receipt["reason"]


def test_a_result_too_large_to_store_is_rejected_and_changes_nothing(rig, monkeypatch):
    monkeypatch.setattr(interface, "RECORD_BYTES", 500)
    assert rig.event(retimed("07:00", "09:30")) == ("refused", "too_large")
    assert rig.timetable().version == 0


def test_a_result_that_recovery_could_not_read_is_rejected(rig):
    edge = small_day(team="ramp")
    edge["tasks"][0] |= {"start": "2999-12-31T23:00:00Z", "end": "2999-12-31T23:50:00Z"}
    edge["tasks"], edge["shifts"] = [edge["tasks"][0] | {"shift": None}], []
    assert rig.send(Topic.TIMETABLES, edge)["status"] == "applied"
    assert rig.event(retimed("07:00", "11:00", team="ramp")) == ("refused", "limit")  # year 3000


@pytest.mark.parametrize("method", ["decide", "apply"])
def test_a_fault_of_our_own_rejects_one_input_and_the_next_goes_on(rig, monkeypatch, method):
    def fail(day, *_):
        day.timetable.remove_task("T2")
        raise ZeroDivisionError

    with monkeypatch.context() as patch:
        patch.setattr(LiveDay, method, fail)
        assert rig.event(retimed("07:00", "09:30")) == ("refused", "failed")
    assert rig.event(retimed("07:01", "11:30", "AF2")) == APPLIED
    assert rig.timetable().tasks["T2"].start == minute("10:30")


def test_a_feed_message_becomes_events_once_even_across_a_restart(rig):
    receipt = rig.send(Topic.FEED, DELAY)
    assert receipt["events"] == [rig.stored(Topic.CHANGES)[-1]["event"]]
    rig.restart()
    assert rig.send(Topic.FEED, DELAY)["code"] == "repeat"
    assert (rig.timetable().flights["AF1"].time, rig.timetable().version) == (minute("09:30"), 1)


def test_a_feed_message_waits_for_the_timetable_and_needs_a_key():
    rig = Rig()
    assert rig.send(Topic.FEED, DELAY)["status"] == "waiting"
    assert rig.send(Topic.FEED, DELAY, key=None) is None
    assert "key" in rig.stored(Topic.REJECTS)[0]["reason"]
    rig.send(Topic.TIMETABLES, small_day())
    assert rig.timetable().flights["AF1"].time == minute("09:30")


def test_commands_are_applied_once_or_refused_with_what_changed(rig):
    assign = command_doc("assign", task="T1", shift="S2")
    assert rig.send(Topic.COMMANDS, assign)["days"][0]["version"] == 1
    assert rig.send(Topic.COMMANDS, assign)["code"] == "duplicate"
    clash = rig.send(Topic.COMMANDS, command_doc("unassign", task="T1"))
    assert (clash["status"], clash["code"]) == ("refused", "conflict")
    assert "desk-1" in clash["changes"][0]
    rig.check_recovery()
    assert rig.send(Topic.COMMANDS, command_doc("undo", 1))["status"] == "applied"
    assert rig.timetable().tasks["T1"].shift == "S1"
    assert rig.send(Topic.COMMANDS, on_date(2, assign))["code"] == "unknown_day"


def test_an_acknowledgement_does_not_use_up_an_events_id(rig):
    event = retimed("07:00", "09:30")
    seen = command_doc("acknowledge", 0, shift="S1") | {"id": event["id"]}
    assert rig.send(Topic.COMMANDS, seen)["status"] == "applied"
    assert rig.event(event) == APPLIED
    assert rig.event(event) == ("skipped", "duplicate")
    assert rig.send(Topic.COMMANDS, seen)["code"] == "duplicate"
    assert rig.event(event | {"time": iso("09:40")}) == ("refused", "id_reused")


def test_the_same_times_in_another_offset_are_a_repeat(rig):
    assert rig.event(event := retimed("07:00", "09:30")) == APPLIED
    in_utc = {"at": "2025-03-01T06:00:00Z", "time": "2025-03-01T08:30:00Z"}
    assert rig.event(event | in_utc) == ("skipped", "duplicate")


def test_a_return_to_stand_takes_back_a_departure_and_its_late_repeat_does_not_undo_that(rig):
    assert rig.event(retimed("09:00", "09:00", departed=True)) == APPLIED
    assert rig.event(retimed("09:05", "09:50")) == ("skipped", "departed")
    assert rig.event(event_doc("flight_returned", "09:10", flight="AF1")) == APPLIED
    assert rig.event(retimed("09:01", "09:00", departed=True)) == ("skipped", "older_news")
    assert rig.event(retimed("09:12", "09:50")) == APPLIED


def test_after_now_is_set_back_news_with_a_wrong_time_makes_no_other_news_old(rig):
    assert rig.event(retimed("13:00", "11:10", "AF2")) == APPLIED
    assert rig.send(Topic.COMMANDS, command_doc("set_now", 1, time="07:00"))["status"] == "applied"
    assert rig.event(retimed("07:05", "11:20", "AF2")) == APPLIED


def test_news_of_an_inbound_reaches_its_departure_in_another_day(rig):
    arrival = flight("IN", "08:00", direction="arrival")
    departure = flight("OUT", "09:00", inbound="IN", min_ground=45)
    for team, flights in (("arrivals", [arrival]), ("departures", [departure])):
        rig.send(Topic.TIMETABLES, small_day(team=team) | {"flights": flights, "tasks": []})
    receipt = rig.send(Topic.EVENTS, retimed("07:00", "08:45", "IN", team="arrivals"))
    assert [day["team"] for day in receipt["days"]] == ["arrivals", "departures"]
    assert rig.timetable("departures").flights["OUT"].time == minute("09:30")
