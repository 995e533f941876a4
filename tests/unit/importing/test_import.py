import json

import pytest

from airside.cli import main
from airside.messages.timetable import read_day
from harness.feed_builders import ssim, ssim_leg, workbook
from tests.builders import minute

FILES = {
    "flights": "flight,date,std,gate\nAF10,2025-03-01,10:00,A1",
    "roster": "name,date,start,end,skills\nP One,2025-03-01,06:00,14:00,gate",
    "standards": "task,start,end,skills\nboarding,-30,0,gate",
    "walks": "zone,locations,A,B\nA,A1-A3,2,10\nB,B1;B2,10,3",
}


@pytest.fixture
def run(tmp_path, capsys):
    """Import, with some files replaced. Return the days, or standard error if it fails."""

    def run(*flags, **files):
        for name, content in (FILES | files).items():
            if content is not None:
                data = content.encode() if isinstance(content, str) else content
                (tmp_path / f"{name}.csv").write_bytes(data)
        with pytest.raises(SystemExit) as stopped:
            main(["import", str(tmp_path), "--station", "CDG", *flags])
        out, run.stderr = capsys.readouterr()
        if stopped.value.code:
            assert (stopped.value.code, out) == (2, "")
            return run.stderr.replace(f"{tmp_path}/", "")
        return [read_day(line.encode()) for line in out.splitlines()]

    return run


def only_shift(days):
    [day] = days
    [shift] = day.shifts.values()
    return shift


def test_a_day_has_its_flights_tasks_shifts_and_every_gate(run):
    [day] = run()
    assert (str(day.key), day.timezone) == ("CDG/ground/2025-03-01", "Europe/Paris")
    assert day.tasks["AF10/boarding"][2:6] == (minute("09:30"), minute("10:00"), "A1", "AF10")
    assert day.walks.between("A3", "B2") == 10


@pytest.mark.parametrize(("day", "hours"), [("03-01", 8), ("03-29", 7), ("10-25", 9)])
def test_a_night_shift_across_a_clock_change_has_its_real_length(run, day, hours):
    roster = f"name,date,start,end\nP,2025-{day},22:00,06:00"
    shift = only_shift(run(roster=roster, flights=FILES["flights"].replace("03-01", day)))
    assert shift.end - shift.start == hours * 60


@pytest.mark.parametrize(
    ("roster", "flags"),
    [
        ("First name;Surname;Datum;Shift;Quals\nP;One;01.03.2025;6-14;GATE", ()),
        ("name,skills,Sat 1 Mar 2025,Sun 2 Mar 2025\nP One,gate,0600-1400,OFF", ()),
        (
            "name,gate,ramp,Fri,Sat\nP One,x,,L,E",
            ("--date=2025-03-01", "--shift-code=E=6-14", "--shift-code=L=off"),
        ),
        ("name,from,to,skill 1,skill 2\nP One,6 am,2:00 PM,,gate", ("--date=2025-03-01",)),
        ("name,start,end,role\nP One,2025-03-01T06:00,2025-03-01T14:00,gate\nP Two,OFF,,", ()),
        (
            workbook(
                [["name", "date", "start", "end", "skills"], ["P One", 45717, 600, 1400, "gate"]]
            ),
            (),
        ),
        ("Name,1.3.2025,,skills\n,in,out,\nP One,06:00,14:00,gate", ()),
        ("Employee;Datum;von;bis;skills\nP One;Samstag, 1. März 2025;6 Uhr;14:00 Uhr;gate", ()),
        ("Name,skills,Sat\n,,1.3.2025\nP One,gate,06:00-14:00", ()),
    ],
    ids=range(9),
)
def test_rosters_have_many_shapes(run, roster, flags):
    assert run(*flags, roster=roster) == run()


@pytest.mark.parametrize(
    ("cell", "breaks"),
    [
        ("30", [(30, "24:00", "28:00", False)]),
        ("0:45", [(45, "24:00", "28:00", False)]),
        ("01:00-01:30", [(30, "25:00", "25:30", False)]),
        ("30 min at 23:45", [(30, "23:45", "24:15", False)]),
        ("30 21:00-23:00", [(30, "22:00", "23:00", False)]),
        ("2x15", [(15, "23:20", "26:00", False), (15, "26:00", "28:40", False)]),
        (
            "meal 30 between 23:30 and 02:00; 10 0400-0500 (optional)",
            [(30, "23:30", "26:00", False), (10, "28:00", "29:00", True)],
        ),
        ("0", []),
    ],
)
def test_breaks_of_a_night_shift(run, cell, breaks):
    shift = only_shift(run(roster=f"name,date,start,end,breaks\nP,2025-03-01,22:00,06:00,{cell}"))
    assert [break_[1:5] for break_ in shift.breaks] == [
        (length, minute(first), minute(last), optional) for length, first, last, optional in breaks
    ]


def test_a_split_shift_is_two_shifts_of_one_employee(run):
    [day] = run(roster="id,2025-03-01\n7,06:00-10:00 / 14:00-18:00")
    assert [(shift.id, shift.employee) for shift in day.shifts.values()] == [
        ("7", "7"),
        ("7-2", "7"),
    ]


def test_an_arrival_and_two_departures_of_one_number_get_their_own_ids(run):
    rows = [f"AF10,2025-03-01,{rest},A1" for rest in ("D,13:00", "A,08:00", "D,09:00")]
    [day] = run(
        flights="\n".join(["flight,date,A/D,time,gate", *rows]),
        standards="task,direction,start,end\nboarding,D,-30,0\nmeet,A,0,15",
    )
    assert list(day.tasks) == ["AF10-arr/meet", "AF10/boarding", "AF10-2/boarding"]


def test_a_season_is_a_file_for_each_team_and_day(run, tmp_path):
    run(
        *("--date=2025-03-01", "--until=2025-03-03", "-o", str(tmp_path / "days")),
        flights=ssim(ssim_leg(leaves="CDG0900+0100"), ssim_leg(2, leaves="CDG1000+0100")),
        roster="name,team,days,start,end\nP,Gate,daily,06:00,14:00\nQ,Ramp,Sat-Sun,06:00,14:00",
        standards="task,team,start,end\nboarding,gate,-30,0\nloading,ramp,-30,0",
    )
    days = {path.stem: json.loads(path.read_text()) for path in (tmp_path / "days").iterdir()}
    assert len(days) == 6
    assert {task["type"] for task in days["CDG-Ramp-2025-03-02"]["tasks"]} == {"loading"}
    assert days["CDG-Ramp-2025-03-03"]["shifts"] == []
    assert "CDG/Ramp/2025-03-03: no shift" in run.stderr


def test_flights_with_no_gate_are_the_longest_walk_apart(run):
    [day] = run(flights="flight,date,std\nAF1,2025-03-01,10:00\nAF2,2025-03-01,11:00")
    assert day.walks.between(*(flight.location for flight in day.flights.values())) == 10


def test_early_flights_can_belong_to_the_day_before(run):
    [day] = run("--day-starts=03:00", flights=FILES["flights"] + "\nAF2,2025-03-02,01:00,A1")
    assert list(day.flights) == ["AF10", "AF2"]


def test_a_ready_list_of_tasks_stands_in_for_schedule_and_standards(run):
    tasks = "task,date,start,end,location,skills,flight,std\n"
    tasks += "boarding,2025-03-01,09:30,10:00,a1,gate,AF 010,10:00"
    assert run(tasks=tasks, flights=None, standards=None) == run(tasks=tasks.split("\n")[0])


@pytest.mark.parametrize(
    "walks",
    [
        "Walks\n,A1,B1,C1\nA1,,4,9.0\nB1,,,4.2\nC1,,,",
        "C1;remark;B1;A1;from\n9;ok;4;0;A1\n5;ok;0;4;B1\n0;ok;5;9;C1",
        "from,to,minutes\nA1,B1,4\nc1,b1,5 min",
    ],
)
def test_walks_are_a_square_or_pairs_and_need_only_be_given_one_way(run, walks):
    [day] = run(walks=walks)
    assert [day.walks.between(a, b) for a, b in (("B1", "A1"), ("A1", "C1"))] == [4, 9]


def test_all_problems_of_all_files_come_at_once(run):
    said = run(
        flights=FILES["flights"] + "\nAF11,2025-03-01,99:00,A1\nAF12,2025-03-01,11:00,Z9",
        roster="name,date,start,end,breaks\nP,2025-03-01,06:00,14:00,\nP,2025-03-01,13:00,15:00,\n"
        "Q,04/03/2025,06:00,14:00,\nR,2025-03-29,22:00,02:30,\n"
        "S,2025-03-01,06:00,14:00,30 16:00-18:00\n"
        "T,2025-03-01,06:00,14:00,30 10:00-10:30;30 10:00-10:40",
        standards=FILES["standards"] + "\ngate,x,0,",
        walks=FILES["walks"].replace(",3", ",far"),
    )
    assert {line.split(":")[0].strip() for line in said.split("problems:\n")[1].splitlines()} == {
        "flights.csv, row 3, column C (std)",
        "flights.csv, row 4",
        "roster.csv, row 3",
        "roster.csv, row 4, column B (date)",
        "roster.csv, row 5, column D (end)",
        "roster.csv, row 6, column E (breaks)",
        "roster.csv, row 7, column E (breaks)",
        "standards.csv, row 3, column B (start)",
        "walks.csv, row 3, column D (B)",
    }


@pytest.mark.parametrize(
    ("flags", "files", "cause"),
    [
        (["--date=2025-04-01"], {}, "it runs from 2025-03-01 to 2025-03-01"),
        (["--station=Q9Q"], {}, "give --timezone"),
        ([], {"roster": "name,start,end\nP,06:00,14:00"}, "give --date"),
        ([], {"roster": "name,2025-03-01\nP,E"}, "--shift-code E="),
        ([], {"walks": "from,to,minutes\nA1,B1,4\nC1,D1,4"}, "no walk from 'A1' to 'C1'"),
        ([], {"standards": None}, "there is no work"),
    ],
)
def test_what_is_lacking_is_named_with_its_remedy(run, flags, files, cause):
    assert cause in run(*flags, **files)


def test_a_heading_may_give_the_unit_and_breaks_may_have_a_column_each(run):
    roster = "name,date,start,end,Break 1 (hours),Break 2\nP,2025-03-01,06:00,14:00,1,15"
    assert [break_.minutes for break_ in only_shift(run(roster=roster)).breaks] == [60, 15]
    [day] = run(walks="from,to,time (sec)\nA1,B1,90")
    assert day.walks.between("A1", "B1") == 2
