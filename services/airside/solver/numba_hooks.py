"""All that airside uses of Numba's private side. It makes compiling and loading quicker.

`pyproject.toml` allows only the versions of Numba that this is tested with, and
`tests/unit/solver/test_jit.py` fails if any hook stops having its effect.
"""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

import numba
from numba.core import codegen, compiler

# Kernels allocate nothing, and counting references to their arrays costs more than the search.
OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "no_rewrites": True}


def compiled_once(dispatcher: Any) -> Any:
    """Numba would compile a callee again for each constant and width of integer that it gets."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(tuple(map(_widest, types)), named)
    return dispatcher


def loaded_quickly(dispatcher: Any) -> Any:
    """Numba would import its whole compiler in order to load a kernel that is already cached."""
    cache = dispatcher._cache

    def load(signature: Any, target: Any) -> Any:
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, target)

    if hasattr(cache, "_load_overload"):  # there is none without a folder to cache in
        cache.load_overload = load
    return dispatcher


def _widest(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


class _LinkedOnly(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that only ever runs as part of a kernel, so it needs no machine code of its own."""

    codegen = SimpleNamespace(set_env=lambda name, env: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class InnerCompiler(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _LinkedOnly(target.codegen(), "inner"), *rest)
