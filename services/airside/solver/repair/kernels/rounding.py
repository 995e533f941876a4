"""Turns a solution of the relaxation into a repair, or into something to branch on."""

from __future__ import annotations

from airside.solver.jit import inner, kernel
from airside.solver.repair.kernels.day import NONE, OPEN, Day, adopt, keep_if_best, move
from airside.solver.repair.kernels.levels import find_conflict, put_in_a_gap
from airside.solver.repair.kernels.pricing import Pricing
from airside.solver.repair.kernels.relaxation import ALMOST, Relaxation
from airside.solver.repair.kernels.rules import fits
from airside.solver.repair.kernels.simplex import Simplex


@kernel
def round_off(day: Day, relaxation: Relaxation, lp: Simplex, pricing: Pricing) -> bool:
    """Give each shift the column that it mostly has, and keep the result if it is the best.

    Return false if a shift is then unsound. `branch_item` is one of its conflict, or NONE if the
    conflict is among items that are forced on it.
    """
    for sign in (1.0, -1.0):
        for place in range(1, lp.rows):
            column = lp.basic[place]
            shift = lp.owner[column]
            if shift < 0 or lp.amount[place] <= 0.5 + ALMOST:
                continue
            for index in range(lp.begin[column] + 1, lp.begin[column + 1]):
                item = lp.entry_key[index]
                if lp.entry[index] == sign > 0.0:
                    move(day, item, OPEN)
                elif lp.entry[index] == sign and (day.on[item] == OPEN or day.home[item] == shift):
                    move(day, item, shift)
    unsound = _find_unsound(day, relaxation)
    if unsound == NONE:
        if _balance_breaks(day) and _fill_gaps(day, pricing):
            keep_if_best(day)
    else:
        for item in range(day.items):
            relaxation.forced[item] = pricing.only[item] == unsound
        count = find_conflict(day, unsound, relaxation.forced, relaxation.conflict, 0)
        relaxation.branch_item = relaxation.conflict[0] if count > 0 else NONE
        relaxation.branch_shift, relaxation.branch_share = unsound, 0.0
    adopt(day, relaxation.base)
    day.work += lp.rows // 4 + day.items // 8
    return unsound == NONE


@inner
def _find_unsound(day: Day, relaxation: Relaxation) -> int:
    for item in range(day.items):
        shift: int = day.on[item]
        if shift != relaxation.base[item] and shift != OPEN and not fits(day, shift):
            return shift
    return NONE


@inner
def _balance_breaks(day: Day) -> bool:
    """Take back spare breaks that make up for nothing. Return false if there are too few."""
    surplus = 0
    for item in range(day.tasks, day.items):
        surplus += int(day.on[item] != OPEN) - int(day.home[item] != OPEN)
    for item in range(day.tasks, day.items if surplus > 0 else 0):
        if surplus > 0 and day.on[item] != day.home[item] == OPEN:
            day.on[item] = OPEN
            surplus -= 1
    return surplus == 0


@inner
def _fill_gaps(day: Day, pricing: Pricing) -> bool:
    """Put open tasks where they fit. Return false as soon as too much is left to beat the best."""
    left_open = 0
    for position in range(pricing.listed):
        task = pricing.task[position]
        if day.on[task] != OPEN:
            continue
        if day.home[task] >= 0:
            move(day, task, day.home[task])
            if fits(day, day.home[task]):
                continue
        left_open += 0 if put_in_a_gap(day, task) else day.weight[task]
        if left_open > day.best_open:
            return False
    return True


@kernel
def choose_branch(day: Day, relaxation: Relaxation, lp: Simplex) -> bool:
    """Find an item that is partly on a shift: best if partly open, next if partly at home."""
    best, count = 0.0, 0
    for place in range(1, lp.rows):
        if ALMOST < lp.amount[place] < 1.0 - ALMOST and lp.owner[lp.basic[place]] >= OPEN:
            lp.nonzero[count] = place
            count += 1
    for position in range(count):
        column = lp.basic[lp.nonzero[position]]
        shift, begin = lp.owner[column], lp.begin[column]
        first, end = (begin, begin + 1) if shift == OPEN else (begin + 1, lp.begin[column + 1])
        for index in range(first, end):
            item, share = lp.entry_key[index], 0.0
            for other in range(count):
                rival = lp.basic[lp.nonzero[other]]
                if lp.owner[rival] == shift:
                    for entry in range(lp.begin[rival], lp.begin[rival + 1]):
                        share += lp.amount[lp.nonzero[other]] * (lp.entry_key[entry] == item)
            if shift != OPEN and day.on[item] == shift:
                share = 1.0 - share
            merit = min(share, 1.0 - share)
            if merit > ALMOST:
                merit += 2.0 if shift == OPEN else 1.0 if shift == day.home[item] else 0.0
                if merit > best:
                    best, relaxation.branch_share = merit, share
                    relaxation.branch_item, relaxation.branch_shift = item, shift
    day.work += count * count // 3
    return best > 0.0
