import json
import os
import signal
import subprocess
import sys

import pytest

from airside.api.documents import day_in
from airside.documents.smptsp import load_smptsp
from airside.solver.planning.plan import warm_up
from tests import builders as b
from tests.command_line import run_here
from tests.needs import DAYS, shared
from tests.planned import planned, stage
from tests.referee import judge

QUICK = ("--iterations", 500, "--seconds", 500)
SPREADS = ("complexity_sd", "diversity_sd", "mobility_sd")


@pytest.fixture(autouse=True, scope="module")
def compiled():
    warm_up()


def write_day(path, shifts=("ann", "bob"), tasks=2):
    work = [b.task(f"T{n}", 400 + n % 400, 430 + n % 400, complex=n % 3 == 0) for n in range(tasks)]
    path.write_bytes(b.as_bytes(b.doc(work, [b.shift(name) for name in shifts])))
    return path


@pytest.mark.parametrize("name", DAYS)
def test_the_referee_accepts_each_example_day_with_all_tasks_and_breaks(name, tmp_path):
    folder, output = shared(f"days/{name}"), tmp_path / "timetable.json"
    done = b.airside(
        "plan", folder / "day.json", "-o", output, "--iterations", 50_000, "--seconds", 500
    )
    assert done.returncode == 0, done.stderr
    ours = judge("plan", folder / "day.json", output)
    reference = judge("plan", folder / "day.json", folder / "timetable.json")
    assert ours["unassigned"] == 0
    assert ours["optional_breaks_placed"] >= reference["optional_breaks_placed"]
    assert all(ours[spread] < reference[spread] for spread in SPREADS)
    reported = json.loads(output.read_bytes())["plan"]["equity_after"]
    assert [reported[spread] for spread in SPREADS] == [ours[spread] for spread in SPREADS]


def test_with_a_tenth_of_the_shifts_gone_the_search_adds_breaks():
    day = day_in(shared("days/ewr-holiday/day.json"))
    for name in list(day.shifts)[::10]:
        del day.shifts[name]
    gains = stage(planned(day, iterations=20_000), "breaks").gains
    assert gains["optional_breaks_placed"].after > gains["optional_breaks_placed"].before
    assert gains["unassigned"].after <= gains["unassigned"].before


@pytest.mark.parametrize(
    ("name", "shifts"), [("keb/data_45_67_420_33", 60), ("fl/data_0011_0164_0228_025", 63)]
)
def test_a_benchmark_instance_stops_at_its_bound(name, shifts, tmp_path):
    instance, output = shared(f"smptsp/{name}.dat.xz"), tmp_path / "timetable.json"
    done = b.airside("plan", instance, "-o", output, "--shifts", "fewest", "--seconds", 500)
    assert f"(lower bound {shifts})" in done.stdout
    check = [sys.executable, "-B", shared("smptsp/check.py"), instance, output]
    assert json.loads(subprocess.check_output(check))["shifts_used"] == shifts


def test_the_default_beats_every_heuristic_on_a_hard_instance():
    day = load_smptsp(shared("smptsp/swmb/data_1_50_258_20_90_100_200_300.dat.xz"))
    only = {"equity": {"enabled": False}, "iterations": 100_000}
    assert planned(day, **only).report.totals.unassigned == 0
    for method in (
        "leftmost",
        "most-filled",
        "least-filled",
        "leftmost-most-filled",
        "regret",
        "priority",
    ):
        assert planned(day, assignment={"method": method}, **only).report.totals.unassigned > 0


def test_options_override_the_settings_file(tmp_path):
    (settings := tmp_path / "plan.toml").write_text(
        "seed = 3\niterations = 50\n[equity]\nenabled = false"
    )
    day, output = write_day(tmp_path / "day.json"), tmp_path / "out.json"
    run_here("plan", day, "-o", output, "--settings", settings, "--seed", 4, "--skip", "breaks")
    report = json.loads(output.read_bytes())["plan"]
    assert report["seed"] == 4
    assert [one["ended"] for one in report["stages"]] == ["skipped", "bound", "skipped", "skipped"]


def test_from_keeps_assignments_and_may_replace_its_own_file(tmp_path):
    day, output = write_day(tmp_path / "day.json"), tmp_path / "out.json"
    run_here("plan", day, "-o", output, *QUICK)
    write_day(day, ("eve", "bob"))
    done = run_here("plan", day, "-o", output, "--from", output, *QUICK)
    assert "1 kept, 1 changed" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.json -o out.json", "missing.json: No such file"),
        ("day.json -o day.json", "would overwrite"),
        ("day.json -o nowhere/out.json", "does not exist"),
        ("day.json -o out.json --seconds 0", "seconds"),
        ("day.json -o out.json --settings day.json", "day.json: the settings are not valid TOML"),
    ],
)
def test_bad_input_exits_with_2(arguments, message, tmp_path):
    write_day(tmp_path / "day.json")
    done = run_here("plan", *arguments.split(), cwd=tmp_path)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert message in done.stderr


@pytest.mark.slow
def test_a_season_goes_on_past_a_bad_day_and_plans_only_what_changed(tmp_path):
    (days := tmp_path / "days").mkdir()
    for name in ("mon", "tue"):
        write_day(days / f"{name}.json")
    (days / "wed.json").write_text("{")
    command = ("plan", days, "-o", tmp_path / "out", *QUICK)
    first = run_here(*command)
    assert first.returncode == 2
    assert "wed.json: the day is not valid JSON" in first.stderr
    assert "2 of 3 days" in first.stdout
    write_day(days / "wed.json")
    write_day(days / "tue.json", ("eve",))
    second = run_here(*command)
    assert second.returncode == 0
    assert "3 of 3 days" in second.stdout
    assert "1 from an earlier run" in second.stdout
    assert json.loads((tmp_path / "out/tue.json").read_bytes())["plan"]["totals"]["unassigned"] == 1


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="signals a process group")
def test_ctrl_c_ends_a_season_with_the_best_so_far_and_the_next_run_resumes(tmp_path):
    (days := tmp_path / "days").mkdir()
    write_day(days / "a.json")
    write_day(days / "b.json", [f"S{n}" for n in range(300)], tasks=2000)  # takes all its time
    arguments = ["plan", days, "-o", tmp_path / "out", "--seconds", "500", "--jobs", "1"]
    with subprocess.Popen(
        [sys.executable, "-m", "airside", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as process:
        assert process.stderr.readline() == "a: 0 unassigned\n"
        os.killpg(process.pid, signal.SIGINT)
        assert "interrupted" in process.stderr.read()
    assert process.returncode == 1
    write_day(days / "b.json")
    assert "2 of 2 days are in" in (again := b.airside(*arguments).stdout)
    assert "1 from an earlier run" in again


@pytest.mark.skipif(os.name != "posix", reason="reads the day from a named pipe")
def test_ctrl_c_writes_the_best_timetable_so_far(tmp_path):
    day, output = shared("days/lga-ordinary/day.json"), tmp_path / "out.json"
    os.mkfifo(pipe := tmp_path / "day.json")
    command = [sys.executable, "-m", "airside", "plan", pipe, "-o", output, "--seconds", "500"]
    with subprocess.Popen(command) as process:
        pipe.write_bytes(day.read_bytes())  # returns once the command is under way
        process.send_signal(signal.SIGINT)
    assert process.returncode == 0
    assert judge("plan", day, output)["unassigned"] < 60
    assert json.loads(output.read_bytes())["plan"]["stages"][-1]["ended"] == "stopped"
