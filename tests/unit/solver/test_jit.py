"""Guards what `numba_hooks.py` takes from Numba's private side, and the cache's name."""

import shutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
import pytest

from airside.solver import jit
from airside.solver.repair.repairer import warm_up

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="Numba is switched off")


@jit.inner
def doubled(number):
    return 2 * number


def total(small, large):
    return doubled(1) + doubled(small[0]) + doubled(large[0])


def test_an_inner_function_is_compiled_once_and_only_into_its_kernel(monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda sources: None)
    kernel = jit.kernel(total)
    assert kernel(np.array([2], np.int32), np.array([3])) == 12
    assert doubled.signatures == [(numba.int64,)]
    assert "doubled" in (code := doubled.inspect_llvm((numba.int64,)))
    assert "local_unnamed_addr" not in code  # which optimising the module would have added
    assert "local_unnamed_addr" in kernel.inspect_llvm(kernel.signatures[0])


@jit.shared
def is_odd(number: int) -> bool:
    return number % 2 == 1


@pytest.mark.skipif(numba.config.BOUNDSCHECK, reason="nothing is shared while indexes are checked")
def test_kernels_call_a_shared_function_and_hold_no_copy_of_it(monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda sources: None)
    kernel = jit.kernel(lambda number: 10 if is_odd(number) else 20)
    assert (kernel(3), kernel(4)) == (10, 20)
    lines = kernel.inspect_llvm(kernel.signatures[0]).splitlines()
    assert [line.split()[0] for line in lines if "is_odd" in line and line[0] != " "] == ["declare"]


def test_a_shared_function_returns_the_type_that_its_callers_read():
    # A boolean sets one byte, and a caller that read eight would take false for true.
    dispatcher, signature = numba.njit(lambda number: number == 1), numba.int64(numba.int64)
    jit.hooks.publish("is_one", dispatcher, signature)
    assert dispatcher.nopython_signatures == [signature]


def test_kernels_count_no_references(monkeypatch):
    monkeypatch.setattr(jit, "_cache_folder", lambda sources: None)
    with pytest.raises(Exception, match="NRT"):
        jit.kernel(lambda: np.zeros(1))()


@pytest.mark.parametrize("edited", ["rules/check.py", "block.py", "repair/kernels/day.py"])
def test_an_edit_to_anything_that_a_kernel_calls_renames_its_cache(edited, tmp_path, monkeypatch):
    solver = Path(shutil.copytree(Path(jit.__file__).parent, tmp_path / "solver"))
    monkeypatch.setattr(jit, "__file__", str(solver / "jit.py"))
    monkeypatch.setenv("AIRSIDE_CACHE_DIR", str(tmp_path))
    name, kernels = jit._cache_folder.__wrapped__, solver / "repair" / "kernels"
    before = name(kernels)
    assert name(kernels) == before
    (solver / edited).write_text("# edited\n" + (solver / edited).read_text())
    assert name(kernels) != before


def test_cached_kernels_load_without_the_rest_of_the_compiler():
    warm_up()
    code = "import sys, airside.solver.repair.repairer as r; r.warm_up(); print(list(sys.modules))"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "numba.core.caching" in loaded
    assert "numba.np.linalg" not in loaded
