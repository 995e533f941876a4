from datetime import UTC, date, datetime

import pytest

from airside.domain.errors import BadInput
from airside.feeds.recognise import check_message
from harness.feed_builders import printed

DELAY = "MVT\nZZ012/01.FABCD.CDG\nED011130\nDL72/0030\n"


def movement(text, day="01"):
    [leg] = printed(f"MVT\nZZ12/{day}.FABCD.CDG\n{text}")
    return leg


def test_day_31_read_in_march_runs_into_the_first_of_february():
    # February has no 31st, and no movement is reported a month ahead.
    leg = movement("ED010030", day="31")
    assert (leg["date"], leg["estimated"]) == (date(2025, 1, 31), "2025-02-01T00:30+00:00")


def test_day_31_read_at_the_end_of_march_runs_into_april():
    [leg] = printed("MVT\nZZ12/31.X.CDG\nED010030", reference=datetime(2025, 3, 31, tzinfo=UTC))
    assert leg["estimated"] == "2025-04-01T00:30+00:00"


def test_a_later_time_of_a_message_crosses_midnight():
    leg = movement("AD2355/0010 EA0730 JFK")
    assert leg["actual"] == "2025-03-01T23:55+00:00"
    assert leg["takeoff"] == {"actual": "2025-03-02T00:10+00:00"}
    assert (leg["to"], leg["touchdown"]) == ("JFK", {"estimated": "2025-03-02T07:30+00:00"})


def test_a_time_with_no_day_follows_the_flights_last_known_time():
    legs = printed("MVT\nZZ12/01.X.CDG\nED020030\nMVT\nZZ12/01.X.CDG\nAD0035")
    assert legs[1]["actual"] == "2025-03-02T00:35+00:00"


@pytest.mark.parametrize(
    "text", ["AD/1115", "NI011200", "EO1135", "NI1200\nEDL93/0010", "NI1200\nSI ED011300\nED011400"]
)
def test_only_ed_and_the_first_half_of_ad_are_off_block_times(text):
    assert not {"estimated", "actual"} & movement(text).keys()


def test_an_arrival_message_names_the_destination():
    leg = movement("AA1515/1520")
    assert ("from" in leg, leg["to"]) == (False, "CDG")
    assert leg["arrival"] == {"actual": "2025-03-01T15:20+00:00"}


@pytest.mark.parametrize(
    "saved",
    [
        DELAY.lower().encode(),
        DELAY.replace("\n", "\r\r\n").encode(),
        DELAY.replace("\n", " \r\r").encode(),
        DELAY.encode("utf-16"),
        DELAY.encode("utf-8-sig"),
        f"ZCZC 001\n\x01QU CDGKKXH CDGKLXH\nORYKKXH\n\x02{DELAY}\x03\nNNNN".encode(),
        f"Subject: delay\n\n{DELAY}".encode(),
    ],
)
def test_envelopes_case_and_line_ends_change_nothing(saved):
    assert printed(saved) == printed(DELAY) != []


def test_each_message_of_a_log_has_its_own_stamp_and_correction_mark():
    log = f"QU CDGKKXH\n.CDGKLZZ 010900\n{DELAY}SI LATE\nCOR\n{DELAY}LDM\nZZ12/01.X.Y180\n"
    assert [(leg.get("sent"), leg.get("correction")) for leg in printed(log)] == [
        ("2025-03-01T09:00+00:00", None),
        (None, True),
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("MVT\nZZ12/01.X.CDG\nED012561", "line 1, MVT: ED has '012561'"),
        ("\nMVT\nnonsense\n", "line 2, MVT: 'NONSENSE' is not a flight line"),
        ("MVT\nZZ12/01.X.CDG\n", "ZZ12 has no time"),
        ("ASM\nUTC\nTIM\nZZ12/30FEB25\nCDG1000 JFK1800", "no day 30 in month 2"),
        ("ASM\nLT\nTIM\nZZ12/30MAR25\nCDG0230 LHR0400", "02:30 on 2025-03-30 does not exist"),
    ],
)
def test_a_faulty_message_is_named_with_its_line(text, cause):
    with pytest.raises(BadInput, match=cause):
        printed(text)


def test_a_message_with_no_month_asks_for_a_date_and_does_not_take_todays():
    with pytest.raises(BadInput, match="--date"):
        printed(DELAY, reference=None)


def test_an_asm_holds_several_actions_and_a_list_of_legs():
    new, cancelled = printed(
        "ASM\nLT\nNEW\nZZ7/01MAR25\nJ 320 .J12Y138\nCDG2330 DXB0915\nSI EXTRA\n//\n"
        "CNL WEAT\nZZ0008A/02MAR25 ORD/LAS",
        reference=None,
    )
    assert (new["scheduled"], new["seats"]) == ("2025-03-01T23:30+01:00", 150)
    assert new["arrival"] == {"scheduled": "2025-03-02T09:15+04:00"}
    assert [cancelled[key] for key in ("flight", "from", "to", "cancelled")] == [
        *("ZZ8A", "ORD", "LAS", True)
    ]


def test_a_message_tells_which_airports_it_concerns():
    assert check_message(b"MVT\nZZ12/31.X.CDG\nAD1000/1010 EA1800 JFK") == {"CDG", "JFK"}
    assert check_message(b"ASM\nUTC\nCNL\nZZ12/29FEB") == set()
    with pytest.raises(BadInput, match="not AIDX"):
        check_message(b"hello")
