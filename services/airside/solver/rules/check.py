"""The one compiled check of whether a shift is sound.

Taking a task or a break out of a sound row must leave it sound: every search relies on that.
"""

from __future__ import annotations

from airside.solver.jit import inner
from airside.solver.rules.breaks import place_breaks
from airside.solver.rules.row import (
    END,
    FAR,
    KEY,
    NONE,
    PLACE,
    REST,
    START,
    Rules,
    is_waived,
    walk_by,
)


@inner
def check_row(rules: Rules) -> int:
    """How many of the wanted breaks fit beside the needed ones, or NONE if the row is unsound.

    `add_task` has checked each pair of tasks. The breaks' starts are left in `rules.starts`.
    """
    if not tasks_obey(rules):
        return NONE
    return place_breaks(rules)


@inner
def tasks_obey(rules: Rules) -> bool:
    """The rules on a row's tasks as a whole. A new rule goes here."""
    return rules.longest_stretch == FAR or _is_rested(rules)


@inner
def _is_rested(rules: Rules) -> bool:
    """A waiver covers only stretches to which no task is added."""
    row, waived = rules.row, is_waived(rules, REST, NONE, NONE)
    since, last, added = row[0, START], 0, False
    for index in range(rules.tasks):
        walk = walk_by(rules, 1, row[last, PLACE], row[index, PLACE])
        if row[index, START] - row[last, END] - walk >= rules.rest_minutes:
            since, added = row[index, START], False
        if row[index, END] >= row[last, END]:
            last = index
        added = added or row[index, KEY] == NONE
        if row[last, END] - since > rules.longest_stretch and (added or not waived):
            return False
    return True
