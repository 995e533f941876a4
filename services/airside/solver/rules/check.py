"""The one compiled check of whether a shift is sound.

Taking a task or a break out of a sound row must leave it sound: every search relies on that.
"""

from __future__ import annotations

from airside.domain.timetable import Timetable
from airside.solver.jit import inner
from airside.solver.rules.breaks import place_breaks
from airside.solver.rules.row import (
    END,
    KEY,
    NONE,
    PLACE,
    REST,
    START,
    Rules,
    is_waived,
    walk_by,
)

REST_MINUTES, LONGEST_STRETCH = range(2)  # places in `Rules.settings`


def settings_of(timetable: Timetable) -> dict[int, int]:
    """The numbers that `tasks_obey` reads. Those that are left out are 0, which means off."""
    settings: dict[int, int] = {}
    if rest := timetable.rest:
        settings |= {REST_MINUTES: rest.minutes, LONGEST_STRETCH: rest.longest_stretch}
    return settings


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
    return not rules.settings[REST_MINUTES] or _is_rested(rules)


@inner
def _is_rested(rules: Rules) -> bool:
    """A waiver covers only stretches to which no task is added."""
    row, waived = rules.row, is_waived(rules, REST, NONE, NONE)
    since, last, added = row[0, START], 0, False
    for index in range(rules.tasks):
        walk = walk_by(rules, 1, row[last, PLACE], row[index, PLACE])
        if row[index, START] - row[last, END] - walk >= rules.settings[REST_MINUTES]:
            since, added = row[index, START], False
        if row[index, END] >= row[last, END]:
            last = index
        added = added or row[index, KEY] == NONE
        if row[last, END] - since > rules.settings[LONGEST_STRETCH] and (added or not waived):
            return False
    return True
