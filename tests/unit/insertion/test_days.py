"""A day's life in the service: the live clock, new bases, and retirement."""

from airside.domain.policy import Policy
from airside.engine.live_day import LiveDay
from airside.insertion.station import limits
from airside.log.topics import Topic
from tests.builders import command_doc, doc, event_doc, iso, minute, shift, task
from tests.unit.insertion.rig import Rig, on_date, small_day


def absent(at, who="S1"):
    return event_doc("shift_absent", at, shift=who)


def run_day(rig, number):
    rig.send(Topic.TIMETABLES, on_date(number, small_day()))
    return rig.event(on_date(number, absent("07:00", "S2")))


def live_dates(rig):
    return [int(date[-2:]) for _, date in rig.worker.ledger.stations["CDG"].days]


def test_event_time_moves_a_task_that_the_live_clock_knows_has_begun():
    in_replay, lagging = Rig(small_day()), Rig(small_day(), clock="08:20")
    for rig in (in_replay, lagging):
        rig.event(absent("07:00"))
    assert in_replay.timetable().tasks["T1"].shift == "S2"
    begun = lagging.timetable().tasks["T1"]
    assert (begun.shift, begun.end) == ("S1", minute("08:20"))


def test_the_live_clock_refuses_times_from_the_future():
    rig = Rig(small_day(), clock="07:00")
    assert rig.event(absent("07:11")) == ("refused", "too_far_ahead")
    for command in (
        command_doc("pause", at="09:00"),
        command_doc("batch", events=[absent("9:00")]),
    ):
        assert rig.send(Topic.COMMANDS, command)["code"] == "too_far_ahead"
    assert rig.event(absent("07:10")) == ("applied", None)


def test_the_live_clock_prompts_late_cover_when_nothing_is_heard():
    # S1 is busy until 08:30, so it can take over only the rest of T2.
    tasks = [task("T1", "07:00", "08:30", "S1"), task("T2", "08:00", "10:00")]
    rig = Rig(doc(tasks, [shift("S1")]), clock="07:00")
    for rig.clock, version in (("07:30", 0), ("07:55", 1), ("07:56", 1)):
        rig.work()
        assert rig.timetable().version == version
    rest = rig.timetable().tasks["T2+1"]
    assert (rest.shift, rest.start) == ("S1", minute("08:30"))
    rig.check_recovery()


def test_a_repeated_base_is_harmless():
    rig = Rig(small_day())
    rig.event(absent("07:00"))
    rig.restart()
    assert rig.send(Topic.TIMETABLES, small_day(plan={"seconds": 3}))["code"] == "duplicate"
    assert len(rig.stored(Topic.CHANGES)) == 2


def test_a_new_base_keeps_started_work_and_what_events_did():
    rig = Rig(small_day())
    delay = event_doc("flight_retimed", "08:10", flight="AF2", time="11:30")
    rig.event(delay)
    replanned = small_day()
    for planned in replanned["tasks"]:
        planned["shift"] = "S2"
    rig.send(Topic.TIMETABLES, replanned)
    change = rig.stored(Topic.CHANGES)[-1]
    assert (change["cause"], change["version"], change["timetable"]["version"]) == (
        "timetable",
        2,
        2,
    )
    rig.check_recovery()
    tasks = rig.timetable().tasks
    assert (tasks["T1"].shift, tasks["T2"].shift, tasks["T2"].start) == (
        "S1",
        "S2",
        minute("10:30"),
    )
    assert rig.event(delay) == ("skipped", "duplicate")


def test_in_event_time_a_day_is_retired_once_three_later_dates_have_run():
    rig = Rig()
    stranded = absent("00:30") | {"team": "nobody"}
    rig.event(stranded)
    for number in range(1, 21):
        assert run_day(rig, number) == ("applied", None)
    assert live_dates(rig) == [18, 19, 20]
    retired = [r["days"][0]["date"] for r in rig.stored(Topic.RECEIPTS) if r["status"] == "retired"]
    assert retired == [f"2025-03-{number:02}" for number in range(1, 18)]
    assert [(r["id"], r["code"]) for r in rig.stored(Topic.REJECTS)] == [
        (stranded["id"], "expired")
    ]
    rig.check_recovery()
    assert rig.event(absent("07:00")) == ("skipped", "retired")
    assert rig.send(Topic.TIMETABLES, small_day())["code"] == "retired"


def test_a_stray_date_or_plans_made_ahead_retire_nothing():
    rig = Rig(*(on_date(number, small_day()) for number in range(1, 7)))
    run_day(rig, 28)
    for number in range(2, 7):  # news of the coming days, heard on the first
        rig.event(absent("07:00") | {"date": f"2025-03-{number:02}"})
    assert live_dates(rig) == [1, 2, 3, 4, 5, 6, 28]


def test_the_live_clock_retires_days_that_hear_nothing():
    rig = Rig(small_day(), on_date(2, small_day()), clock="07:00")
    rig.clock = "86:01"  # three days after the last shift's end
    rig.work()
    assert live_dates(rig) == [2]


def test_a_station_holds_a_limited_number_of_days(monkeypatch):
    monkeypatch.setattr(limits, "DAYS", 1)
    rig = Rig(small_day())
    assert rig.send(Topic.TIMETABLES, small_day(team="ramp"))["code"] == "limit"


def test_a_backlog_shortens_each_deadline_and_keeps_the_order(monkeypatch):
    given, decide = [], LiveDay.decide

    def spy(day, event, seconds, *rest):
        given.append((event.id, seconds))
        return decide(day, event, seconds, *rest)

    monkeypatch.setattr(LiveDay, "decide", spy)
    rig = Rig()
    burst = [event_doc("flight_retimed", "07:00", flight="AF2", time=660 + n) for n in range(50)]
    for event in burst:
        rig.event(event)
    rig.send(Topic.TIMETABLES, small_day())
    assert [id for id, _ in given] == [event["id"] for event in burst]
    assert given[0][1] < 20 < given[-2][1] < given[-1][1] == 60


def test_in_event_time_the_live_policy_acts_in_the_minutes_before_an_input():
    day = small_day()
    day["tasks"][1]["shift"] = None
    day["shifts"][1]["start"] = iso("10:20")
    del day["shifts"][0], day["tasks"][0]
    rig = Rig(day, policy=Policy(policy="live"))
    late = event_doc("flight_cancelled", "12:00", flight="AF1")
    assert rig.event(late) == ("applied", None)
    *ticks, last = rig.stored(Topic.CHANGES)[1:]
    assert ({tick["type"] for tick in ticks}, last["event"]) == ({"clock"}, late["id"])
    assert [piece.shift for piece in rig.timetable().pieces("T2")] == [None, "S2"]
    rig.check_recovery()
