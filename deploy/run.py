#!/usr/bin/env python3
"""Sets up a virtual environment in the checkout, then runs the tests or any airside command.

python3 deploy/run.py demo
python3 deploy/run.py test [--slow] [PYTEST ARGUMENTS]
"""

from __future__ import annotations

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PINS = ROOT / "deploy" / "constraints.txt"
OLDEST, NEWEST = (3, 11), (3, 14)  # as in pyproject.toml


def install(target: str) -> None:
    """Install `target`, unless that has been done since the dependencies last changed."""
    inputs = (ROOT / "pyproject.toml").read_bytes() + PINS.read_bytes() + str(ROOT).encode()
    stamp = ENVIRONMENT / f"installed-{hashlib.sha256(inputs + target.encode()).hexdigest()[:16]}"
    if stamp.exists() and PYTHON.exists():
        return
    print(f"Installing airside into {ENVIRONMENT} ...", file=sys.stderr, flush=True)
    if not PYTHON.exists():
        try:
            venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit):
            shutil.rmtree(ENVIRONMENT, ignore_errors=True)
            sys.exit("This Python cannot make environments. On Debian, install python3-venv.")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    # The pinned Numba has no wheel for Intel Macs, so there pip is left to choose older versions.
    is_intel_mac = (sys.platform, platform.machine()) == ("darwin", "x86_64")
    pins = ["--prefer-binary"] if is_intel_mac else ["--constraint", str(PINS)]
    if subprocess.call([*pip, *pins, "--editable", target], cwd=ROOT):
        sys.exit("The installation failed; pip's message is above.")
    stamp.touch()


def compile_solvers() -> None:
    """Side by side, and once, rather than in each process that a test starts."""
    engine = "from airside.engine.live_day import warm_up"
    programs = (
        f"{engine}; from airside.domain.policy import Policy; warm_up(Policy(policy='live'))",
        f"{engine}; warm_up()",
        "from airside.solver.planning.plan import warm_up; warm_up()",
    )
    print("Loading the solvers, which compile on first use ...", file=sys.stderr, flush=True)
    commands = [[str(PYTHON), "-c", program] for program in programs]
    for process in [subprocess.Popen(command) for command in commands]:
        process.wait()


def main(arguments: list[str]) -> int:
    if not OLDEST <= sys.version_info[:2] <= NEWEST:
        have, oldest, newest = ("{}.{}".format(*v) for v in (sys.version_info, OLDEST, NEWEST))
        sys.exit(f"airside needs Python {oldest} to {newest}, and this is {have}.")
    if not arguments:
        sys.exit(__doc__)
    testing = arguments[0] == "test"
    install(".[dev]" if testing else ".")
    os.environ["PATH"] = f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"
    if testing:
        os.chdir(ROOT)
        compile_solvers()
        command = [str(PYTHON), "-m", "pytest", "-n", "2", "--dist", "loadfile", *arguments[1:]]
    else:
        command = [str(PYTHON), "-m", "airside", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
