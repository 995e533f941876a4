"""Blocks of named numbers and arrays, which read the same in Python and in a kernel.

A kernel gets a block as one pointer. A tuple of fifty arrays would be copied at every call, and
takes several times as long to compile. Blocks are sized for the largest day, but the system only
supplies the pages that are written to.
"""

from __future__ import annotations

import mmap
from typing import Any, ClassVar, Self

import numba
import numpy as np
from numba.extending import typeof_impl
from numpy.typing import NDArray

Array = np.ndarray[Any, Any]
Floats = NDArray[np.float64]
Mask = NDArray[np.bool_]


def ints(*shape: int) -> Any:
    return np.dtype((np.int64, shape))


def small_ints(*shape: int) -> Any:
    return np.dtype((np.int32, shape))


def reals(*shape: int) -> Any:
    return np.dtype((np.float64, shape))


def flags(size: int) -> Any:
    return np.dtype((np.uint8, (size,)))


def nested(kind: type[Block]) -> Any:
    """One block inside another."""
    return kind.layout


class Block(mmap.mmap):
    """Declare scalars as `name: int` or `name: float`, and arrays as `name: Array = ints(size)`."""

    layout: ClassVar[np.dtype[Any]]
    numba_type: ClassVar[Any]
    _cells: dict[str, Any]

    def __init_subclass__(cls) -> None:
        kinds = {"int": "q", "float": "d"}
        fields = [
            (n, kinds.get(kind) or getattr(cls, n)) for n, kind in cls.__annotations__.items()
        ]
        cls.layout = np.dtype(fields, align=True)
        cls.numba_type = numba.from_dtype(cls.layout)
        for name, kind in fields:
            if isinstance(kind, str):
                setattr(cls, name, _scalar(kind, cls.numba_type.offset(name) // 8))

    def __new__(cls) -> Self:
        return super().__new__(cls, -1, cls.layout.itemsize, access=mmap.ACCESS_COPY)

    def __init__(self) -> None:
        self.data = memoryview(self)  # where Numba looks for a block's bytes
        self._cells = {"q": self.data.cast("q"), "d": self.data.cast("d")}
        whole = np.frombuffer(self, self.layout)
        for name in self.layout.names or ():
            if self.layout[name].shape:
                setattr(self, name, whole[name][0])
            elif self.layout[name].names:
                setattr(self, name, whole[name].view(np.recarray)[0])


def _scalar(kind: str, index: int) -> property:
    convert = int if kind == "q" else float

    def write(block: Block, value: Any) -> None:
        block._cells[kind][index] = convert(value)

    return property(lambda block: block._cells[kind][index], write)


typeof_impl.register(Block)(lambda block, _: block.numba_type)
