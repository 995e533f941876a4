"""Compiles kernels with Numba, and caches them under a hash of their folder's sources.

Numba's own cache watches only the file of each function, so it would keep running old code after
a change to a function or constant in another file.
"""

from __future__ import annotations

import hashlib
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and may not allocate arrays.

    Numba's reference counting is off: on tuples of arrays it costs more than the search itself.
    """
    return _compile(function, _nrt=False)


def inner(function: F) -> F:
    """Compile a function that only kernels call. Without Python wrappers it compiles faster."""
    if numba.config.DISABLE_JIT:
        return function
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "error_model": "numpy"}
    return cast(F, _compiled_once(numba.njit(_nrt=False, **options)(function)))


def _compile(function: F, **options: bool) -> F:
    if numba.config.DISABLE_JIT:
        return function
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, folder or ""
    try:
        decorate = numba.njit(
            cache=folder is not None,
            nogil=True,
            no_cfunc_wrapper=True,
            error_model="numpy",
            **options,
        )
        return cast(F, _compiled_once(decorate(function)))
    finally:
        numba.config.CACHE_DIR = previous


def _compiled_once(dispatcher: Any) -> Any:
    """Numba would compile a callee again for each constant and width of integer that it gets."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(tuple(map(_widest, types)), named)
    return dispatcher


def _widest(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


@cache
def _cache_folder(sources: Path) -> str | None:
    digest = hashlib.sha256(f"{numba.config.BOUNDSCHECK}".encode())
    here = Path(__file__).parent
    shared = here / "jit.py", here / "record.py", *sorted((here / "rules").glob("*.py"))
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
