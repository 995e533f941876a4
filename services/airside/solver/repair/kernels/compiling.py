"""The decorators for this folder."""

from __future__ import annotations

from typing import Any

import numba

from airside.solver import jit
from airside.solver.jit import F, kernel

__all__ = ["inner", "kernel"]


def inner(function: F) -> F:
    """Compile a function once, rather than for each constant and width of integer that it gets."""
    compiled: Any = jit.inner(function)
    if compiled is not function:
        compiled.targetoptions["fastmath"] = {"reassoc", "contract"}  # lets sums use SIMD
        template = compiled.get_call_template
        compiled.get_call_template = lambda types, named: template(
            tuple(map(_widest, types)), named
        )
    return compiled  # type: ignore[no-any-return]


def _widest(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)
