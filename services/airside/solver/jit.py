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
from typing import Any, TypeVar, cast, get_type_hints

import numba

from airside.solver import numba_hooks as hooks

F = TypeVar("F", bound=Callable[..., Any])
_RULES = Path(__file__).parent / "rules"
_SCALARS = {int: numba.int64, bool: numba.int64}  # Numba mistypes an external boolean
_unlinked: dict[Callable[[], None], Path] = {}  # what links a shared function → its folder


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and may not allocate arrays."""
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = _cached(function, nogil=True, no_cfunc_wrapper=True)
    return cast(F, hooks.loaded_quickly(dispatcher, lambda: _link_shared(_folder_of(function))))


def inner(function: F) -> F:
    """Compile a function that only kernels call. Calling it from Python crashes the process."""
    if numba.config.DISABLE_JIT:
        return function
    unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, _dispatcher(function, pipeline_class=hooks.InnerCompiler, **unwrapped))


def shared(function: F) -> F:
    """Like `inner`, but the kernels all call one copy, where each would compile its own.

    It is for large functions that take only blocks and integers. One that calls another must be
    defined after it.
    """
    if numba.config.DISABLE_JIT or numba.config.BOUNDSCHECK:  # it could not pass an error on
        return inner(function)
    name = f"{function.__module__}.{function.__name__}"
    *taken, result = (_SCALARS.get(k) or k.numba_type for k in get_type_hints(function).values())
    dispatcher = hooks.loaded_quickly(_cached(function, no_cpython_wrapper=True))
    _unlinked[lambda: hooks.publish(name, dispatcher, result(*taken))] = _folder_of(function)
    return cast(F, numba.types.ExternalFunction(name, result(*taken)))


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


def _cached(function: Callable[..., Any], **options: object) -> Any:
    folder = _cache_folder(_folder_of(function))
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        return _dispatcher(function, cache=folder is not None, **options)
    finally:
        numba.config.CACHE_DIR = previous


def _dispatcher(function: Callable[..., Any], **options: object) -> Any:
    return hooks.compiled_once(
        numba.njit(error_model="numpy", **hooks.OPTIONS, **options)(function)
    )


def _link_shared(sources: Path) -> None:
    """Make ready the shared functions that a kernel in `sources` may call."""
    for link, folder in list(_unlinked.items()):
        if folder in (sources, _RULES):
            link()
            del _unlinked[link]


def _folder_of(function: Callable[..., Any]) -> Path:
    return Path(function.__code__.co_filename).parent


@cache
def _cache_folder(sources: Path) -> str | None:
    digest = hashlib.sha256(f"{numba.config.BOUNDSCHECK}".encode())
    here = Path(__file__).parent
    common = *sorted(here.glob("*.py")), *sorted((here / _RULES.name).glob("*.py"))
    for path in [*common, *sorted(sources.glob("*.py"))]:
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
