import itertools
import tracemalloc
from datetime import date

import pytest

from airside.domain.errors import BadInput
from airside.feeds import ssim as reader
from airside.feeds.legs import Context
from harness.feed_builders import printed, ssim, ssim_leg


def departures(text, day=None, station="DXB"):
    days = (date(2025, 3, day),) * 2 if day else None
    return [leg["scheduled"] for leg in printed(text, station, days=days)]


def test_weekday_7_is_sunday():
    days = [time[:10] for time in departures(ssim(ssim_leg(weekdays="      7")))]
    assert days == [f"2025-03-{day:02}" for day in (2, 9, 16, 23, 30)]


def test_a_late_utc_leg_belongs_to_the_next_local_day():
    text = ssim(ssim_leg(period="05MAR2505MAR25", leaves="DXB2230+0400", lands="BOM0130+0530"))
    assert departures(text, 5) == []
    assert departures(text, 6) == ["2025-03-06T02:30+04:00"]
    assert printed(text)[0]["arrival"] == {"scheduled": "2025-03-06T07:00+05:30"}


def test_local_times_are_taken_as_they_are_and_2400_ends_the_date():
    text = ssim(ssim_leg(period="05MAR2505MAR25", leaves="DXB2400+0400"), mode="L")
    assert departures(text, 6) == ["2025-03-06T00:00+04:00"]


def test_an_arrival_is_picked_by_the_day_on_which_it_lands():
    text = ssim(ssim_leg(leaves="DXB2300+0400", lands="BOM0330+0530"), mode="L")
    assert departures(text, 6, "BOM") == ["2025-03-05T23:00+04:00"]


def test_a_fortnightly_leg_counts_from_the_start_of_its_period():
    text = ssim(ssim_leg(weekdays="     6 ", rate="2"))
    assert [time[8:10] for time in departures(text)] == ["01", "15", "29"]
    assert departures(text, 8) == []


def test_an_open_period_takes_the_seasons_unless_a_day_is_asked_for():
    text = ssim(ssim_leg(period="28MAR2500XXX00"))
    assert len(departures(text)) == 2
    assert len(departures(text, 31)) == 1


def test_duplicates_and_legs_that_another_airline_flies_are_dropped():
    legs = printed(
        ssim(ssim_leg(), ssim_leg(), ssim_leg(2, mark="L")), days=(date(2025, 3, 5),) * 2
    )
    assert [(leg["flight"], leg["seats"]) for leg in legs] == [("ZZ1", 150)]


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r", ""])
@pytest.mark.parametrize("size", [1, 201, 10_000])
def test_line_ends_and_the_size_of_chunks_change_nothing(end, size):
    data = ssim(*(ssim_leg(n, period="05MAR2505MAR25") for n in range(1, 9)), end=end).encode()
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    remarks = []
    legs = [
        (leg.flight, str(leg.place)) for leg in reader.read_ssim(chunks, Context(), remarks.append)
    ]
    assert (legs, remarks) == ([(f"ZZ{n}", f"line {n + 3}") for n in range(1, 9)], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ssim(ssim_leg())[:-201], "cut off"),
        (ssim(ssim_leg(period="31FEB2531MAR25")), "line 4, columns 15-21"),
        (ssim(ssim_leg(leaves="DXB2561+0400")), "line 4, columns 44-47"),
        (ssim(ssim_leg(), mode="X"), "time mode"),
    ],
)
def test_faults_are_named_by_line_and_column(text, cause):
    with pytest.raises(BadInput, match=cause):
        printed(text)


def test_nothing_is_kept_for_each_record(monkeypatch):
    monkeypatch.setattr(reader, "_REMEMBERED", 50)

    def peak(count):
        *head, trailer = ssim().encode().splitlines(keepends=True)
        legs = (f"{ssim_leg(n + 1, '05MAR2505MAR25')}\n".encode() for n in range(count))
        tracemalloc.start()
        read = reader.read_ssim(itertools.chain(head, legs, [trailer]), Context(), pytest.fail)
        assert sum(1 for _ in read) == count
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(150) + 20_000 > peak(900)
