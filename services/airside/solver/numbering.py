"""Gives numbers to ids and to sets of skills, for the tables that the kernels read."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from typing import Generic, TypeVar

import numpy as np

from airside.domain.errors import Failed
from airside.solver.block import Mask

K = TypeVar("K", bound=Hashable)
Skills = frozenset[str]


class Slots(Generic[K]):
    """Numbers keys in the order in which they are first seen. A kernel has room for `most`."""

    def __init__(self, most: int) -> None:
        self.keys: list[K] = []
        self.of: dict[K, int] = {}
        self._most = most

    def __len__(self) -> int:
        return len(self.keys)

    def slot(self, key: K) -> int:
        if (slot := self.of.get(key)) is None:
            require_capacity(len(self.keys) + 1, self._most)
            slot = self.of[key] = len(self.keys)
            self.keys.append(key)
        return slot

    def add(self, keys: Iterable[K]) -> None:
        for key in keys:
            self.slot(key)

    def cut(self, count: int) -> None:
        while len(self.keys) > count:
            del self.of[self.keys.pop()]


class Qualifications:
    """Numbers the sets of skills that tasks need and that shifts have. The empty set is 0."""

    def __init__(self, most_pairs: int) -> None:
        self.needs, self.skills = Slots[Skills](most_pairs), Slots[Skills](most_pairs)
        self.needs.slot(frozenset())
        self.skills.slot(frozenset())
        self._most_pairs, self._table = most_pairs, np.ones((1, 1), np.bool_)

    def table(self) -> Mask:
        """`qualified` for all the sets so far. Only its new rows and columns are worked out."""
        needs, skills, (rows, columns) = self.needs.keys, self.skills.keys, self._table.shape
        if (rows, columns) != (len(needs), len(skills)):
            require_capacity(len(needs) * len(skills), self._most_pairs)
            table = np.empty((len(needs), len(skills)), np.bool_)
            table[:rows, :columns] = self._table
            table[rows:] = qualified(needs[rows:], skills)
            if columns < len(skills):
                table[:rows, columns:] = qualified(needs[:rows], skills[columns:])
            self._table = table
        return self._table


def qualified(needs: Sequence[Skills], skills: Sequence[Skills]) -> Mask:
    """[task, shift]: the shift has all the skills that the task needs."""
    needed = frozenset[str]().union(*needs)
    holders = {skill: np.zeros(len(skills), np.bool_) for skill in needed}
    for column, own in enumerate(skills):
        for skill in own & needed:
            holders[skill][column] = True
    table = np.ones((len(needs), len(skills)), np.bool_)
    for row, wanted in enumerate(needs):
        for skill in wanted:
            table[row] &= holders[skill]
    return table


def require_capacity(count: int, most: int) -> None:
    if count > most:
        raise Failed("the day has grown too large to repair: split it between teams")
