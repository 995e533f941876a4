"""A day's rules as numbers, and one shift's row of tasks and breaks that is checked by them.

A search calls `begin_row`, `add_task` for each task in order of time, `add_break` for each break,
and then `check.check_row`. Hours and skills concern one task at a time, so a search applies them
once, when it lists the shifts that could take a task.
"""

from __future__ import annotations

from airside.domain import limits
from airside.solver.block import Array, Block, ints, small_ints
from airside.solver.jit import inner

NONE = -1
FAR = 2**40  # later than any time, and more than any weight
TASKS = 3 * limits.TASKS  # room for pieces, and for the slots of tasks that went
BREAKS = limits.BREAKS_PER_SHIFT
SETTINGS = 16
WAIVERS = 2**17
ZONE_BITS = limits.ZONES.bit_length()  # a place is a location's number, and below it its zone's
ZONE_MASK = (1 << ZONE_BITS) - 1

HOURS, SKILL, OVERLAP, WALK, REST = range(5)  # rules that can be waived
UNWANTED, WANTED, NEEDED = range(3)  # whether a break is to be placed
# Columns of `Rules.row`. The gap before a task begins at FREE, and has ROOM minutes for breaks.
START, END, PLACE, KEY, FREE, ROOM = range(6)


class Rules(Block):
    # The day's, from `layout.RuleTable`.
    zones: int  # the last is that of unknown locations
    longest_walk: int
    overlap_minutes: int
    overlap_walk: int  # -1 if no overlap is permitted
    has_row_rules: int  # whether any of `settings` is on
    settings: Array = ints(SETTINGS)  # see `check.settings_of`

    # The search's own.
    may_cut: int  # a walk that does not fit its gap is counted in `cuts`, and is no breach
    work: int  # basic steps so far, by which the searches slice their runs

    # The row's.
    tasks: int
    breaks: int
    needed: int  # masks of its breaks
    wanted: int
    waivers_from: int  # its lines in `waivers`
    waivers_to: int
    cuts: int
    minutes: Array = ints(BREAKS)
    earliest: Array = ints(BREAKS)
    latest: Array = ints(BREAKS)  # end
    was_at: Array = ints(BREAKS)  # FAR if it was not placed
    starts: Array = ints(BREAKS)  # where the last check put each break, or FAR

    # Scratch for placing breaks.
    stamp: int
    windows: Array = ints(BREAKS, 2)
    path: Array = ints(BREAKS + 1, 6)
    seen: Array = ints(1 << BREAKS, 4)

    row: Array = ints(TASKS + 1, 6)  # one more, for the gap after the last task
    walks: Array = small_ints(2, 1 << 2 * ZONE_BITS)  # zone × zone; the second for the rest rule
    waivers: Array = small_ints(WAIVERS, 3)  # rule, key, key


@inner
def load_rules(rules: Rules, numbers: Array) -> None:
    """Take over `RuleTable.numbers`."""
    rules.zones, rules.longest_walk = numbers[0], numbers[1]
    rules.overlap_minutes, rules.overlap_walk = numbers[2], numbers[3]
    rules.has_row_rules = False
    for index in range(SETTINGS):
        rules.settings[index] = numbers[4 + index]
        rules.has_row_rules |= numbers[4 + index] != 0
    size = rules.zones * rules.zones
    for table in range(2):
        first = len(numbers) - (2 - table) * size
        for index in range(size):
            rules.walks[table, index] = numbers[first + index]


@inner
def walk(rules: Rules, origin: int, destination: int) -> int:
    """Minutes from one place to another."""
    return walk_by(rules, 0, origin, destination)


@inner
def walk_by(rules: Rules, table: int, origin: int, destination: int) -> int:
    index = (origin & ZONE_MASK) * rules.zones + (destination & ZONE_MASK)
    minutes: int = rules.walks[table, index] * (origin != destination)
    return minutes


@inner
def least_gap(rules: Rules, origin: int, destination: int, resting: int) -> int:
    """The walk rule: the minutes that must lie between two tasks at these places.

    `resting` is the minutes of the breaks between them. Below 0, the tasks may overlap.
    """
    minutes = walk(rules, origin, destination)
    may_overlap = resting == 0 and minutes <= rules.overlap_walk
    return -rules.overlap_minutes if may_overlap else minutes + resting


@inner
def is_waived(rules: Rules, rule: int, key: int, other: int) -> bool:
    """Whether the row has that waiver. For one that names no task, both keys are NONE."""
    for line in range(rules.waivers_from, rules.waivers_to):
        one, two = rules.waivers[line, 1], rules.waivers[line, 2]
        if rules.waivers[line, 0] == rule and one + two == key + other and one in (key, other):
            return True
    return False


@inner
def is_pair_waived(rules: Rules, key: int, later: int, gap: int) -> bool:
    """An accepted overlap of two tasks covers their walk too."""
    return is_waived(rules, OVERLAP, key, later) or (
        gap >= 0 and is_waived(rules, WALK, key, later)
    )


@inner
def is_plain(rules: Rules) -> bool:
    """Whether nothing excuses a clash in this row, so that only neighbours need checking."""
    return rules.overlap_walk < 0 and rules.waivers_from == rules.waivers_to and not rules.may_cut


@inner
def begin_row(rules: Rules) -> None:
    rules.tasks = rules.breaks = rules.needed = rules.wanted = rules.cuts = 0
    rules.waivers_from = rules.waivers_to = 0
    rules.row[0, FREE] = -FAR


@inner
def add_task(rules: Rules, start: int, end: int, place: int, key: int) -> bool:
    """Add the row's next task. Return false if it clashes with an earlier one.

    `key` is its number in waivers. It is NONE if the task is new to the shift: no waiver covers it.
    """
    row, count = rules.row, rules.tasks
    row[count, START], row[count, END], row[count, PLACE], row[count, KEY] = start, end, place, key
    row[count, ROOM], row[count + 1, FREE] = FAR, max(row[count, FREE], end)
    rules.tasks += 1
    room = FAR
    for index in range(max(count - 1, 0) if is_plain(rules) else 0, count):
        rules.work += 1
        gap, origin = start - row[index, END], row[index, PLACE]
        if not is_pair_waived(rules, row[index, KEY], key, gap):
            if gap >= least_gap(rules, origin, place, 0):
                room = min(room, gap - walk(rules, origin, place))
            elif rules.may_cut and gap >= 0:
                rules.cuts += 1
            else:
                return False
        row[index + 1, ROOM] = min(row[index + 1, ROOM], room)
    return True


@inner
def add_break(
    rules: Rules, minutes: int, earliest: int, latest: int, was_at: int, need: int
) -> None:
    """Add a break, with a window that is already cut to the shift's hours and to now."""
    index = rules.breaks
    rules.minutes[index], rules.earliest[index], rules.latest[index] = minutes, earliest, latest
    rules.was_at[index] = was_at
    rules.needed |= (need == NEEDED) << index
    rules.wanted |= (need == WANTED) << index
    rules.breaks += 1
