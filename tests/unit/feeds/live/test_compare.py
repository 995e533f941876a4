"""AF10 leaves CDG for JFK at 10:00 in Paris, which is 09:00 UTC, on 1 March 2025."""

import copy

import pytest

from airside.domain.policy import Policy
from airside.engine.live_day import LiveDay, Refusal
from airside.feeds.live.compare import compare_feed
from airside.messages.common import decode, encode
from airside.messages.events import read_event
from airside.messages.feed import FeedMemory
from harness.feed_builders import aidx, read_standards, ssim, ssim_leg
from tests.builders import flight, minute, shift, task, timetable

STANDARDS = "task,direction,airline,start,end\nboarding,,AF,-30,0\nmeet,arrival,AF,0,20"


def day(offset=0, **key):
    """The same two flights each day: AF10 comes in from DXB at 06:00, and leaves at 10:00."""
    at = offset * 1440
    return timetable(
        [
            task("meet", at + 360, at + 380, "s1", flight="AF10-arr"),
            task("board", at + 570, at + 600, "s1", flight="AF10"),
        ],
        [shift("s1", at + 300, at + 840), shift("s2", at + 840, at + 1560)],
        [
            flight("AF10-arr", at + 360, direction="arrival", destination="DXB"),
            flight("AF10", at + 600, destination="JFK"),
        ],
        **{"date": f"2025-03-{1 + offset:02}"} | key,
    )


class Station:
    """Applies what the feed gives, with events and memory passing through their wire form."""

    def __init__(self, *days, standards=None):
        self.days = [LiveDay(it, Policy()) for it in days or [day()]]
        self.standards = standards and read_standards(standards.encode())
        self.memory = FeedMemory()

    def send(self, text, received=None):
        timetables = [live.timetable for live in self.days]
        outcome = compare_feed(
            text.encode(), "CDG", timetables, self.memory, received, self.standards
        )
        self.events = [read_event(encode(event)) for event in outcome.events]
        for event in self.events:
            [live] = [live for live in self.days if live.is_for(event)]
            decision = live.decide(event, 5, nodes=100)
            assert not isinstance(decision, Refusal), decision
            live.apply(decision)
        self.memory.update(decode(encode(outcome.remembered), FeedMemory, "the memory"))
        return [event.type for event in self.events] + [skip.code for skip in outcome.skips]

    def flight(self, name="AF10", index=0):
        return self.days[index].timetable.flights[name]

    def task(self, name, index=0):
        return self.days[index].timetable.tasks[name]


@pytest.fixture
def station():
    return Station()


def mvt(text, stamp=None, line="AF010/01.FABCD.CDG"):
    return (f"QU CDGKKXH\n.CDGKLAF {stamp}\n" if stamp else "") + f"MVT\n{line}\n{text}\n"


def asm(action, lines="", flight="AF10/01MAR25"):
    return f"ASM\nUTC\n{action}\n{flight}\n{lines}"


def test_a_delay_moves_the_work(station):
    assert station.send(mvt("ED010930", "010800")) == ["flight_retimed"]
    assert station.task("board").start == minute("10:00")
    assert station.events[0].at.minute == station.events[0].sent.minute == minute("09:00")


def test_comparing_changes_nothing_and_gives_the_same_ids_again():
    held, memory = day(), FeedMemory()
    before = copy.deepcopy(held), copy.deepcopy(memory)
    message = aidx(gate="B1", OFB_SCT="10:00", OFB_EST="10:30").encode()
    first, second = (compare_feed(message, "CDG", [held], memory, None) for _ in range(2))
    assert (held, memory) == before
    assert first == second
    assert len({event.id for event in first.events}) == 2


def test_a_repeat_emits_nothing_even_after_other_news(station):
    station.send(mvt("ED010930") + mvt("ED011000"))
    assert station.send(mvt("ED010930")) == ["repeat"]
    assert station.flight().time == minute("11:00")


def test_older_news_does_not_beat_newer_of_the_same_kind(station):
    station.send(mvt("ED011000", "010810"))
    older = aidx(sent="09:00", gate="B1", OFB_SCT="10:00", OFB_EST="10:30")
    assert station.send(older) == ["flight_moved", "stale"]
    assert station.flight().time == minute("11:00")


def test_a_stamp_from_a_wrong_clock_does_not_block_later_news(station):
    station.send(aidx(sent=90 * 1440, OFB_SCT="10:00", OFB_EST="10:30"))
    assert station.send(aidx(sent="09:00", OFB_SCT="10:00", OFB_EST="10:40")) == ["flight_retimed"]


def test_the_time_of_receipt_is_now_only_if_it_is_near_the_live_days(station):
    station.send(mvt("ED010930", "010700"), received=minute("08:30"))
    assert station.events[0].at.minute == minute("08:30")
    station.send(mvt("ED010940", "010740"), received=minute(400 * 1440))
    assert station.events[0].at.minute == minute("08:40")


def test_an_actual_time_is_a_departure_which_no_estimate_undoes_until_it_returns(station):
    station.send(mvt("AD0912/0925"))
    assert (station.events[0].time.minute, station.events[0].departed) == (minute("10:12"), True)
    assert station.send(mvt("ED010930")) == ["stale"]
    assert station.send(mvt("AD0912 RR0920")) == ["flight_returned"]
    assert station.send(mvt("ED011100")) == ["flight_retimed"]


@pytest.mark.parametrize(
    ("message", "code"),
    [
        (mvt("NI011000"), "no_time"),
        (mvt("AD/0925"), "no_time"),
        (mvt("ED010900"), "unchanged"),
        (mvt("ED010930", line="AF10/01.X.ORY"), "other_station"),
        (mvt("ED010930", line="AF11/01.X.CDG"), "unknown_flight"),
        (mvt("ED280930", line="AF10/28.X.CDG"), "unknown_flight"),
        (mvt("AD0930", line="AF10/28.X.CDG"), "unknown_flight"),
        (mvt("ED020930", line="AF10/02.X.CDG"), "unknown_flight"),
        (aidx(OFB_SCT="34:00", OFB_EST="35:00"), "no_day"),
        (aidx("AF99", OFB_SCT="12:00"), "unknown_flight"),
        ("LDM\nAF10/01.X.Y180", "not_flight_news"),
        ("<oops", "unreadable"),
        ("", "unreadable"),
    ],
    ids=range(13),
)
def test_what_gives_no_event_gives_a_reason(station, message, code):
    assert station.send(message) == [code]


def test_a_missing_estimate_is_unchanged_and_a_cleared_one_is_the_schedule(station):
    station.send(aidx(OFB_SCT="10:00", OFB_EST="10:30"))
    assert station.send(aidx(OFB_SCT="10:00")) == ["unchanged"]
    station.send(aidx(OFB_SCT="10:00", OFB_EST=None))
    assert station.flight().time == minute("10:00")


def test_an_inbound_leg_moves_the_arrival_and_not_the_departure_of_that_number(station):
    station.send(aidx(route="DXB-CDG", gate="b 02", ONB_SCT="06:00", ONB_EST="06:40"))
    assert (station.task("meet").start, station.task("meet").location) == (minute("06:40"), "B2")
    assert station.flight() == day().flights["AF10"]


def test_an_overnight_arrival_is_found_by_the_date_on_which_it_left():
    station = Station(day(), day(1))
    station.send(mvt("AD2230/2245 EA0530 CDG", line="AF10/01.X.DXB"))
    assert [event.date for event in station.events] == ["2025-03-02"]
    assert station.flight("AF10-arr", 1).time == minute("30:35")  # touchdown and the taxi


def test_news_is_for_each_team_and_only_the_right_day():
    station = Station(day(), day(team="ramp"), day(1))
    station.send(mvt("ED011000"))
    assert [(event.team, event.date) for event in station.events] == [
        ("gate", "2025-03-01"),
        ("ramp", "2025-03-01"),
    ]


def test_a_time_with_no_day_may_run_past_midnight(station):
    station.send(mvt("ED012330"))
    station.send(mvt("AD0010"))
    assert station.flight().time == minute("25:10")


def test_only_a_reinstatement_undoes_a_cancellation(station):
    assert station.send(aidx(sent="07:00", status="DX", OFB_SCT="10:00")) == ["flight_cancelled"]
    assert station.send(aidx(sent="07:05", status="OP", OFB_SCT="10:00")) == ["cancelled"]
    assert station.send(aidx(sent="06:00", status="SQ", OFB_SCT="10:00")) == ["stale"]
    back = aidx(sent="07:10", status="SQ", gate="B1", OFB_SCT="10:00", OFB_EST="11:00")
    assert station.send(back) == ["flight_added"]
    assert station.task("board")[2:5] == (minute("10:30"), minute("11:00"), "B1")
    assert station.send(aidx(sent="07:02", status="DX", OFB_SCT="10:00")) == ["stale"]


def test_one_record_may_add_delay_cancel_and_reinstate_a_flight():
    station, name = Station(standards=STANDARDS), "AF7/01MAR25"
    log = asm("NEW", "J 320 .Y180\nCDG011100 LHR011200\n", name)
    log += mvt("ED011130", line="AF7/01.X.CDG") + asm("CNL", "", name) + asm("RIN", "", name)
    assert station.send(log) == [
        "flight_added",
        "flight_retimed",
        "flight_cancelled",
        "flight_added",
    ]
    assert station.task("AF7/boarding").end == minute("12:30")
    assert station.send(log) == ["repeat"] * 4


def test_asm_retimes_renames_and_reroutes(station):
    assert station.send(asm("TIM", "CDG011000 JFK011800")) == ["flight_retimed"]
    station.send(asm("FLT", "AF1010/01MAR25"))
    assert station.send(mvt("ED011030", line="AF1010/01.X.CDG")) == ["flight_retimed"]
    assert station.send(asm("RPL", "J 320 .Y180\nORY011000 JFK011800")) == ["flight_cancelled"]


def test_an_unknown_flight_gets_its_tasks_from_the_standards():
    station = Station(standards=STANDARDS)
    assert station.send(aidx("AF7", gate="A2", OFB_SCT="12:00", OFB_EST="12:20")) == [
        "flight_added"
    ]
    added = station.task("AF7/boarding")
    assert (added.start, added.location, added.shift) == (minute("11:50"), "A2", "s1")
    station.send(aidx("AF7", "LHR-CDG", ONB_SCT="11:00"))
    assert station.task("AF7-arr/meet").start == minute("11:00")
    assert station.send(aidx("KL7", OFB_SCT="12:00")) == ["no_standard"]
    assert station.send(aidx("AF8", sent="13:00", OFB_SCT="12:00")) == ["past"]


def test_a_cancellation_that_overtakes_its_flight_keeps_it_out():
    station = Station(standards=STANDARDS)
    station.send(aidx("AF7", sent="08:00", status="DX", OFB_SCT="12:00"))
    assert station.send(aidx("AF7", sent="07:00", status="OP", OFB_SCT="12:00")) == ["cancelled"]


def test_each_team_gets_its_own_tasks_of_a_new_flight():
    standards = "task,team,start,end\nboarding,gate,-30,0\nloading,ramp,-40,-5"
    station = Station(day(), day(team="ramp"), standards=standards)
    station.send(aidx("AF7", OFB_SCT="12:00"))
    assert [(e.team, [t.type for t in e.tasks]) for e in station.events] == [
        ("gate", ["boarding"]),
        ("ramp", ["loading"]),
    ]


def test_a_flight_after_midnight_goes_to_the_day_that_has_people_on_duty():
    station = Station(day(), day(1), standards=STANDARDS)
    station.send(aidx("AF7", sent="22:00", OFB_SCT="25:00"))
    assert [event.date for event in station.events] == ["2025-03-01"]


def test_a_list_may_go_back_to_an_earlier_state_and_with_no_date_is_for_today():
    station = Station(day(), day(1))
    for gate in ("B1", "B2", "B1"):
        assert station.send(f"flight,std,gate\nAF10,10:00,{gate}") == ["flight_moved"]
    assert station.send("flight,std,gate\nAF10,10:00,B1") == ["repeat"]


def test_a_season_schedule_adds_the_flights_of_the_live_days():
    station = Station(standards="task,start,end\nboarding,-30,0")
    assert station.send(ssim(ssim_leg(leaves="CDG1100+0100"))) == ["flight_added", "no_day"]


def test_the_memory_forgets_old_flights():
    station = Station(day(), day(1))
    station.send(mvt("ED011000") + mvt("ED021000", line="AF10/02.X.CDG"))
    station.memory.prune(minute("24:00"))
    assert list(station.memory.flights) == ["gate/2025-03-02/AF10"]


def test_a_cancellation_older_than_a_delay_does_not_count(station):
    station.send(mvt("ED011000", "010810"))
    assert station.send(aidx(sent="09:00", status="DX", OFB_SCT="10:00")) == ["stale"]


def test_an_actual_time_beats_an_estimate_with_a_later_stamp(station):
    station.send(aidx(sent="11:15", OFB_SCT="10:00", OFB_EST="10:30"))
    assert station.send(mvt("AD0912/0925", "010915")) == ["flight_retimed"]
    assert station.flight().departed


@pytest.mark.parametrize("stamp", ["2025-03-01T08:00:40Z", "2025-03-01T09:00:00"])
def test_two_senders_stamps_are_not_compared_finer_than_they_are_known(station, stamp):
    message = aidx(sent="09:00", OFB_SCT="10:00", OFB_EST="10:30")
    station.send(message.replace("2025-03-01T09:00:00+01:00", stamp))
    assert station.send(mvt("ED011000", "010800")) == ["flight_retimed"]


def test_a_late_copy_of_the_off_block_time_does_not_undo_a_return(station):
    station.send(mvt("AD0905", "010906"))
    assert station.send(mvt("RR0920 ED011030", "010921")) == ["flight_returned"]
    assert (station.flight().departed, station.flight().time) == (False, minute("11:30"))
    assert station.send(mvt("AD0905/0915")) == ["stale"]
    assert station.send(mvt("AD1035")) == ["flight_retimed"]


def test_a_diverted_arrival_waits_for_its_next_time(station):
    diversion = "DIV\nAF10/28.X.CDG\nEA0500 ORY"
    assert station.send(diversion) == ["flight_diverted"]
    assert (station.events[0].to, "meet" in station.days[0].timetable.tasks) == ("ORY", False)
    assert station.send(diversion + "\nDR71") == ["diverted"]
    assert station.send(aidx(route="DXB-CDG", ONB_SCT="06:00", ONB_EST="08:00")) == [
        "flight_retimed"
    ]
    assert station.task("meet").start == minute("08:00")


@pytest.mark.parametrize(
    ("text", "earliest", "latest"),
    [("AD2330/2345 EA0630", "07:35", "07:35"), ("ED010100", "08:30", "09:30")],
)
def test_news_from_the_origin_moves_the_arrival(station, text, earliest, latest):
    assert station.send(mvt(text, line="AF10/28.X.DXB")) == ["flight_retimed"]
    assert minute(earliest) <= station.flight("AF10-arr").time <= minute(latest)


def test_a_touchdown_overrules_an_older_estimate(station):
    station.send(aidx(route="DXB-CDG", ONB_SCT="06:00", ONB_EST="06:10", TDN_ACT="06:40"))
    assert station.flight("AF10-arr").time == minute("06:45")
    assert station.send(aidx(route="DXB-CDG", ONB_SCT="06:00", ONB_EST="06:15")) == ["stale"]


@pytest.mark.parametrize("text", ["MVT\n=TEXT", "MVT\n=TEXT\nMVT", "\n=TEXT\nMVT"])
def test_a_sitatex_envelope_is_opened(station, text):
    envelope = f"=PRIORITY\nQU\n=ORIGIN\nCDGKLAF\n=MSGID\n010800\n=SMI\n{text}\n"
    assert station.send(envelope + "AF10/01.X.CDG\nED010930") == ["flight_retimed"]
    assert station.events[0].sent.minute == minute("09:00")


def test_a_feed_may_use_the_airlines_other_code(station):
    assert station.send(mvt("ED010930", line="AFR10/01.X.CDG")) == ["flight_retimed"]


@pytest.mark.parametrize(
    ("flight_line", "lines"),
    [
        ("KL7/01MAR25 2/AF", "J 320 Y180\nCDG011100 LHR011200"),
        ("KL7/01MAR25", "J 320 Y180\nCDG011100 LHR011200\nCDGLHR 50/AF7"),
        ("KL7/01MAR25", "U BUS Y50\nCDG011100 BRU011400"),
    ],
)
def test_a_code_share_or_a_bus_is_not_added(flight_line, lines):
    station = Station(standards="task,start,end\nboarding,-30,0")
    assert station.send(asm("NEW", lines, flight_line)) == ["not_flight_news"]


def test_a_skip_names_its_flight_and_day():
    [skip] = compare_feed(mvt("NI011000").encode(), "CDG", [day()], FeedMemory(), None).skips
    assert (skip.flight, skip.team, skip.date) == ("AF10", "gate", "2025-03-01")
    assert skip.reason == "AF10 is delayed with no estimate; news is due at 11:00"
