"""How long a first use compiles, and how long a warm command takes to start.

python -m benchmarks.start_up [--against OTHER_CHECKOUT]
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
DEMO = ROOT / "services/airside/data/demo"


def processor_seconds(arguments, environment):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "airside", *map(str, arguments)]
    subprocess.run(command, env=environment, capture_output=True, check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def measure(checkout):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        environment = os.environ | {
            "PYTHONPATH": str(checkout / "services"),
            "AIRSIDE_CACHE_DIR": str(folder / "kernels"),
            "PYTHONPYCACHEPREFIX": str(folder / "bytecode"),  # as an install has it
            "PYTHONDONTWRITEBYTECODE": "",
        }
        timetable, event = folder / "timetable.json", folder / "event.jsonl"
        event.write_bytes((DEMO / "events.jsonl").read_bytes().splitlines()[0])
        commands = {
            "--help": ["--help"],
            "plan": ["plan", DEMO / "day.json", "-o", timetable, "--iterations", "50"],
            "replay": ["replay", timetable, event],
        }
        code = "import numba; numba.njit(lambda: 0)()"  # so that its bytecode is not counted
        subprocess.run([sys.executable, "-c", code], env=environment, check=True)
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
    options = parser.parse_args()
    ours, theirs = measure(ROOT), measure(options.against) if options.against else {}
    for title, seconds in ours.items():
        other = f", {seconds / theirs[title]:.2f} of its {theirs[title]:.2f} s" if theirs else ""
        print(f"{title}: {seconds:.2f} s of processor time{other}")
    ratio = ours["warm replay"] / (theirs or ours)["warm --help"]
    print(f"a warm replay of one event takes {ratio:.1f} times {'its ' * bool(theirs)}--help")


if __name__ == "__main__":
    main()
