"""How long a first use compiles, and how long a warm command takes to start.

python -m benchmarks.start_up [--against OTHER_CHECKOUT] [--demo]

It counts processor time. `--demo` instead takes the time that someone waits for the first
`airside demo`, less the time of the second.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEMO = ROOT / "services/airside/data/demo"


def processor_seconds(arguments, environment):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "airside", *map(str, arguments)]
    subprocess.run(command, env=environment, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def new_install(checkout, folder):
    environment = os.environ | {
        "PYTHONPATH": str(checkout / "services"),
        "AIRSIDE_CACHE_DIR": str(folder / "kernels"),
        "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),  # as an install has it
        "PYTHONDONTWRITEBYTECODE": "",
    }
    # So that making their bytecode is not counted.
    code = "import numba, aiohttp, ortools.sat.python.cp_model; numba.njit(lambda: 0)()"
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)
    return environment


def measure_demo(checkout):
    with tempfile.TemporaryDirectory() as name:
        environment, waits = new_install(checkout, Path(name)), []
        for _ in range(2):
            began = time.perf_counter()
            processor_seconds(["demo"], environment)
            waits.append(time.perf_counter() - began)
    return {"the first demo": waits[0], "waiting for the compiler": waits[0] - waits[1]}


def measure(checkout):
    with tempfile.TemporaryDirectory() as name:
        environment = new_install(checkout, folder := Path(name))
        timetable, event = folder / "timetable.json", folder / "event.jsonl"
        event.write_bytes((DEMO / "events.jsonl").read_bytes().splitlines()[0])
        commands = {
            "--help": ["--help"],
            "plan": ["plan", DEMO / "day.json", "-o", timetable, "--iterations", "50"],
            "replay": ["replay", timetable, event],
        }
        figures = {}
        for title, arguments in commands.items():
            first, *warm = (processor_seconds(arguments, environment) for _ in range(5))
            figures[f"warm {title}"] = min(warm)
            if title != "--help":
                figures[f"compiling for {title}"] = first - min(warm)
        return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", type=Path, help="another checkout, to compare with")
    parser.add_argument("--demo", action="store_true")
    options = parser.parse_args()
    take = measure_demo if options.demo else measure
    ours, theirs = take(ROOT), take(options.against) if options.against else {}
    for title, seconds in ours.items():
        other = f", {seconds / theirs[title]:.2f} of its {theirs[title]:.2f} s" if theirs else ""
        print(f"{title}: {seconds:.2f} s{other}")
    if not options.demo:
        ratio = ours["warm replay"] / (theirs or ours)["warm --help"]
        print(f"a warm replay of one event takes {ratio:.1f} times {'its ' * bool(theirs)}--help")


if __name__ == "__main__":
    main()
