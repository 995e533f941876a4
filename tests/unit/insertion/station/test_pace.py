import pytest

from airside.insertion.station.pace import LEAST_SECONDS, Pace


def time_to_clear(count, minutes_to_spare):
    """A burst in which every event uses all the time that it gets."""
    pace, total = Pace(1.0), 0.0
    for waiting in reversed(range(count)):
        total += pace.seconds(waiting, minutes_to_spare)
        pace.record(timed_out=True)
    return total


def test_an_input_with_none_behind_it_gets_the_whole_deadline():
    assert Pace(0.8).seconds(0, 600) == pytest.approx(0.8)


def test_in_a_burst_a_task_about_to_start_gets_more_time():
    times = [Pace(1.0).seconds(200, minutes) for minutes in (0, 30, 120, 600)]
    assert times == sorted(times, reverse=True)
    assert times[0] > 5 * times[-1]


def test_a_burst_ten_times_as_long_takes_under_twice_as_long():
    assert time_to_clear(1000, 60) < 2 * time_to_clear(100, 60) < 40


def test_easy_inputs_leave_their_time_to_the_hard_ones():
    easy, hard = Pace(1.0), Pace(1.0)
    for _ in range(200):
        easy.record(timed_out=False)
        hard.record(timed_out=True)
    assert easy.seconds(100, 60) > 10 * hard.seconds(100, 60)


def test_no_share_is_below_the_least_or_above_the_deadline():
    assert Pace(1.0).seconds(10**7, 600) == LEAST_SECONDS
    assert Pace(0.001).seconds(10**7, 600) == 0.001
