"""Looks at each person's shifts together: none may overlap, and rest lies between them."""

from __future__ import annotations

from collections import defaultdict
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from airside.domain.nouns import Shift
from airside.feeds.tables.table import TableRow
from airside.importing.roster.columns import person_key

_SPLIT = 6 * 60  # two shifts of one date that are nearer than this are one day's work


class Rostered(NamedTuple):
    """A shift of the roster. Its id is only a wish, since ids are chosen for each day."""

    row: TableRow
    team: str | None
    date: date
    shift: Shift


def with_rest(rostered: list[Rostered], rest: int) -> list[Rostered]:
    """Each shift with the times between which it may grow and still leave `rest` minutes."""
    shifts = [item.shift for item in rostered]
    for own in _by_person(rostered):
        # One spelling for each person, since the days tell people apart by it.
        spelling = next((shifts[i].employee for i in own if rostered[i].row["employee"]), None)
        for index in own:
            if shifts[index].employee:
                shifts[index] = shifts[index]._replace(employee=spelling or shifts[own[0]].employee)
        own.sort(key=lambda index: shifts[index].start)
        for a, b in pairwise(own):
            one, other, who = shifts[a], shifts[b], shifts[a].name or shifts[a].employee
            row, earlier = rostered[b].row, rostered[a].row.number
            if (gap := other.start - one.end) < 0:
                cause = f"this shift of {who} overlaps the one in row {earlier}"
                row.complain(None, f"{cause}; if they are two people, give each an employee id")
                continue
            split = rostered[a].date == rostered[b].date and gap < _SPLIT
            if gap < rest and not split:
                cause = f"{who} has only {gap / 60:.3g} hours of rest before {rostered[b].date}"
                row.question(None, cause)
            slack = gap // 2 if split else max(gap - rest, 0)
            if rest and slack < 1440:
                shifts[a] = one._replace(free_until=one.free_until or one.end + slack)
                shifts[b] = other._replace(free_from=other.free_from or other.start - slack)
    return [item._replace(shift=shift) for item, shift in zip(rostered, shifts, strict=True)]


def _by_person(rostered: list[Rostered]) -> list[list[int]]:
    """A row with no employee id belongs to the one person of that name who has an id."""
    ids: dict[str, set[str]] = defaultdict(set)
    for item in rostered:
        if item.row["employee"] and item.shift.employee and item.shift.name:
            ids[person_key(item.shift.name)].add(person_key(item.shift.employee))
    people: dict[str, list[int]] = defaultdict(list)
    for index, item in enumerate(rostered):
        if item.shift.employee:
            key = person_key(item.shift.employee)
            known = ids[key] if not item.row["employee"] else set()
            people[min(known) if len(known) == 1 else key].append(index)
    return list(people.values())
