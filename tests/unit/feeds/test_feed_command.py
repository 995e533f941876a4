import json

import pytest

from airside.cli import main
from harness.feed_builders import aidx, ssim, ssim_leg


@pytest.fixture
def feed(tmp_path, capsys):
    def feed(text, *flags):
        (tmp_path / "file.dat").write_text(text)
        with pytest.raises(SystemExit) as stopped:
            main(["feed", str(tmp_path / "file.dat"), *flags])
        out, err = capsys.readouterr()
        return stopped.value.code, [json.loads(line)["flight"] for line in out.splitlines()], err

    return feed


def test_station_keeps_departures_and_on_request_arrivals(feed):
    log = aidx("AF1") + aidx("AF2", "JFK-CDG") + aidx("AF3", "JFK-LHR")
    assert feed(log, "--station", "cdg") == (0, ["AF1"], "")
    assert feed(log, "--station", "LFPG", "--arrivals") == (0, ["AF1", "AF2"], "")


def test_a_day_of_a_schedule_comes_in_order_of_time(feed):
    text = ssim(ssim_leg(1), ssim_leg(2, leaves="DXB0500+0400"))
    assert feed(text, "--date", "2025-03-05") == (0, ["ZZ2", "ZZ1"], "")


def test_good_legs_are_printed_before_the_faults_end_the_run(feed):
    status, flights, said = feed(aidx("AF1") + aidx("AFx"), "no-such-file")
    assert (status, flights) == (2, ["AF1"])
    assert "file.dat, FlightLeg 2" in said
    assert "no-such-file: No such file" in said
