"""Compiles kernels with Numba, and caches them under a hash of all the sources that they call.

Numba's own cache watches only the file of each function, so it would keep running old code after
a change to a function or constant in another file.
"""

from __future__ import annotations

import gc
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from airside.solver import numba_hooks as hooks

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and may not allocate arrays."""
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        return _compiled(function, cache=folder is not None, nogil=True)
    finally:
        numba.config.CACHE_DIR = previous


def inner(function: F) -> F:
    """Compile a function that only kernels call. Calling it from Python crashes the process."""
    return _compiled(function, no_cpython_wrapper=True, pipeline_class=hooks.InnerCompiler)


@contextmanager
def compiling() -> Iterator[None]:
    """Numba makes millions of objects, and collecting garbage meanwhile slows it by a fifth."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _compiled(function: F, **options: object) -> F:
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(error_model="numpy", **hooks.OPTIONS, **options)(function)
    return cast(F, hooks.loaded_quickly(hooks.compiled_once(dispatcher)))


@cache
def _cache_folder(sources: Path) -> str | None:
    digest = hashlib.sha256(f"{numba.config.BOUNDSCHECK}".encode())
    here = Path(__file__).parent
    shared = *sorted(here.glob("*.py")), *sorted((here / "rules").glob("*.py"))
    for path in [*shared, *sorted(sources.glob("*.py"))]:
        digest.update(path.read_bytes())
    chosen = os.environ.get("AIRSIDE_CACHE_DIR") or os.environ.get("NUMBA_CACHE_DIR")
    home = os.environ.get("XDG_CACHE_HOME") or Path("~/.cache").expanduser()
    folder = Path(chosen or Path(home) / "airside") / f"{sources.name}-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return str(folder)
