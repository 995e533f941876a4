"""The compiled check that every search shares, against `domain/rules.py`, on generated rows."""

from collections import Counter
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import Break, Key, OverlapRule, RestRule, Shift, Task, Waiver
from airside.domain.rules import shift_breaches
from airside.domain.timetable import Timetable, in_order
from airside.domain.walks import Walks
from airside.solver.jit import kernel
from airside.solver.rules import row as compiled
from airside.solver.rules.breaks import move_fewest_breaks
from airside.solver.rules.check import check_row
from airside.solver.rules.layout import RuleTable, break_line, waiver_lines
from airside.solver.rules.row import FAR, NEEDED, NONE, WANTED, Rules

WALKS = Walks({"A1": "A", "A2": "A", "B1": "B"}, {"A": {"A": 2, "B": 19}, "B": {"A": 6, "B": 2}})
# A new rule is added here: how to draw it, by its name on `Timetable`.
RULES = {
    "rest": lambda random: RestRule(10, random.randint(30, 80)),
    "overlap": lambda random: OverlapRule(random.randint(0, 8), random.choice([0, 2, 6])),
}
MIXES = [mix for size in range(len(RULES) + 1) for mix in combinations(RULES, size)]


@kernel
def judge(rules, numbers, tasks, breaks, waivers, tidy):
    compiled.load_rules(rules, numbers)
    compiled.begin_row(rules)
    rules.waivers_to = waivers
    for key in range(len(tasks)):
        if not compiled.add_task(rules, tasks[key, 0], tasks[key, 1], tasks[key, 2], key):
            return NONE
    for line in breaks:
        compiled.add_break(rules, line[0], line[1], line[2], line[3], line[4])
    placed = check_row(rules)
    if tidy and placed != NONE:
        move_fewest_breaks(rules, tidy - 1)
    return placed


def checked(rules, day, shift, row, tidy=0):
    """The optional breaks that fit, and the shift with the breaks where the check put them."""
    table = RuleTable(day)
    waivers = waiver_lines(shift, {task.id: key for key, task in enumerate(row)})
    rules.waivers[: len(waivers)] = np.array(waivers).reshape(-1, 3)
    tasks = [(task.start, task.end, table.place(task.location)) for task in row]
    breaks = [(*break_line(shift, b)[:4], WANTED if b.optional else NEEDED) for b in shift.breaks]
    lines = np.array(tasks, np.int64).reshape(-1, 3), np.array(breaks, np.int64).reshape(-1, 5)
    placed = judge(rules, table.numbers, *lines, len(waivers), tidy)
    for break_, start in zip(shift.breaks, rules.starts.tolist(), strict=False):
        shift = shift.with_break_at(break_.id, None if start == FAR else start)
    return placed, shift


def drawn(random, mix, waive):
    day = Timetable(Key("", "", ""), "UTC", WALKS, **{name: RULES[name](random) for name in mix})
    row, time = [], 0
    for number in range(random.randint(0, 5)):
        start = max(time + random.choice([-4, 0, 3, 6, 8, 12, 20, 30]), 0)
        time = start + random.choice([1, 2, 5, 10, 20])
        row.append(Task(f"T{number}", "", start, time, random.choice(["A1", "A2", "B1", "new"])))
    row.sort(key=in_order)
    breaks = []
    for number in range(random.randint(0, 4)):
        minutes, earliest = random.randint(2, 9), random.randint(0, max(time, 1))
        latest = earliest + minutes + random.choice([0, 10, 25, 50])
        breaks.append(Break(f"B{number}", minutes, earliest, latest, random.random() < 0.4))
    shift = Shift("S", 0, max([30, *(task.end for task in row)]), breaks=tuple(breaks))
    waived = {breach.waiver for breach in shift_breaches(day, shift, row) if breach.rule != "break"}
    waived |= {Waiver("walk", tuple(sorted((a.id, b.id)))) for a, b in pairwise(row)}
    kept = frozenset(waiver for waiver in sorted(waived) if waive and random.random() < 0.85)
    return day, shift._replace(waived=kept), row


def most_optional_breaks(day, shift, row):
    optional = [break_ for break_ in shift.breaks if break_.optional]
    for count in range(len(optional), -1, -1):
        for chosen in combinations(optional, count):
            breaks = tuple(b._replace(optional=False) if b in chosen else b for b in shift.breaks)
            if with_room_for_breaks(day, shift._replace(breaks=breaks), row):
                return count
    return NONE


@pytest.mark.parametrize("waive", [False, True], ids=["", "waivers"])
@pytest.mark.parametrize("mix", MIXES, ids="+".join)
def test_the_check_agrees_with_the_domain(mix, waive):
    rules, verdicts = Rules(), Counter()
    for seed in range(1500):
        day, shift, row = drawn(Random(seed), mix, waive)
        placed, after = checked(rules, day, shift, row)
        assert placed == most_optional_breaks(day, shift, row), seed
        verdicts[placed != NONE] += 1
        if placed != NONE:
            assert shift_breaches(day, after, row) == [], seed
            assert sum(b.optional and b.start is not None for b in after.breaks) == placed
            for gone in () if waive else row:  # what every search relies on
                assert shift_breaches(day, after, [t for t in row if t is not gone]) == [], seed
    assert min(verdicts[True], verdicts[False]) > 200


@pytest.mark.parametrize("tidy", [1, 2], ids=["as early as can be", "as near as can be"])
def test_as_few_breaks_move_as_can(tidy):
    rules, moved = Rules(), 0
    for seed in range(1500):
        day, shift, row = drawn(random := Random(seed), MIXES[-1], seed % 2)
        breaks = [
            b._replace(optional=False, start=random.randint(b.earliest, b.latest - b.minutes))
            for b in shift.breaks
        ]
        shift = shift._replace(breaks=tuple(breaks))
        placed, after = checked(rules, day, shift, row, tidy)
        if placed == NONE:
            continue
        assert shift_breaches(day, after, row) == [], seed
        stayed = len(set(after.breaks) & set(breaks))
        moved += stayed < len(breaks)
        for staying in combinations(breaks, stayed + 1):
            tied = [
                b._replace(earliest=b.start, latest=b.start + b.minutes) if b in staying else b
                for b in breaks
            ]
            assert not with_room_for_breaks(day, shift._replace(breaks=tuple(tied)), row), seed
    assert moved > 100
