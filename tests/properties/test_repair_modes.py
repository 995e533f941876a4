"""The kernels in fresh processes: as plain Python, with bounds checks, and after the warm-up."""

import os
import subprocess
import sys

import pytest

from tests.needs import ROOT

SOME_DAYS = """
from tests.properties.test_repair_brute_force import FEATURES, every_search, follow, within_limits
for seed in range({}):
    for features in ([], ["weights", "trades"], FEATURES):
        follow(seed, features, every_search)
        follow(seed, features, within_limits)
"""

UNCOMPILED = """
import sys
from airside.solver.repair.repairer import warm_up
warm_up()
assert "ortools" not in sys.modules
kernels = [
    function
    for name, module in list(sys.modules.items()) if name.startswith("airside.solver.repair")
    for function in vars(module).values()
    if type(function).__name__ == "CPUDispatcher" and function.targetoptions.get("nogil")
]
assert kernels and all(len(kernel.signatures) == 1 for kernel in kernels), kernels
"""


def run(code, **variables):
    result = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", code],
        cwd=ROOT,
        env=os.environ | variables,
        capture_output=True,
        text=True,
        check=False,
    )
    assert result.returncode == 0, result.stderr


@pytest.mark.parametrize(
    ("variables", "days"),
    [({"NUMBA_DISABLE_JIT": "1"}, 2), ({"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}, 6)],
    ids=["plain Python", "bounds checks"],
)
def test_kernels_agree_with_brute_force(variables, days, tmp_path):
    run(SOME_DAYS.format(days), AIRSIDE_CACHE_DIR=str(tmp_path), **variables)


def test_warm_up_compiles_every_kernel_and_loads_no_or_tools():
    run(UNCOMPILED)
