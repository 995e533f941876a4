"""All that airside uses of Numba's private side. It makes compiling and loading quicker.

`pyproject.toml` allows only the versions of Numba that this is tested with, and
`tests/unit/solver/test_jit.py` fails if any hook stops having its effect.
"""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

import numba
from numba.core import codegen, compiler

# Kernels allocate nothing, and counting references to their arrays costs more than the search.
OPTIONS = {"_nrt": False, "no_rewrites": True}


def compiled_once(dispatcher: Any) -> Any:
    """Numba would compile a callee again for each constant and width of integer that it gets."""
    template = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: template(tuple(map(_widest, types)), named)
    return dispatcher


def loaded_quickly(dispatcher: Any, before: Callable[[], None] = lambda: None) -> Any:
    """Numba would import its whole compiler in order to load a kernel that is already cached.

    `before` is called each time that the kernel is about to be loaded or compiled.
    """
    cache = dispatcher._cache

    def load(signature: Any, target: Any) -> Any:
        before()
        if not hasattr(cache, "_load_overload"):  # there is no folder to cache in
            return None
        with cache._guard_against_spurious_io_errors():
            return cache._load_overload(signature, target)

    cache.load_overload = load
    return dispatcher


def publish(name: str, dispatcher: Any, signature: Any) -> None:
    """Compile or load a function, and let all code that is loaded later call it by `name`."""
    dispatcher.compile(signature)  # most versions would otherwise infer the type of the result
    compiled = numba.types.CompileResultWAP(dispatcher.get_compile_result(signature))
    codegen.ll.add_symbol(name, compiled.address)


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
