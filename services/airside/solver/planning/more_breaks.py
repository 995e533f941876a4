"""The stage that makes room for more optional breaks, and leaves no more work unassigned."""

from __future__ import annotations

from airside.solver.planning.budget import Budget
from airside.solver.planning.kernels import chains
from airside.solver.planning.searches import SLICE, Outcome, Tabu, eject, patience
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.sheet import Sheet

FRUITLESS_ROUNDS = 3


def place_more_breaks(sheet: Sheet, settings: PlanSettings, budget: Budget) -> Outcome:
    """Tabu search changes two shifts at a time. Where it is stuck, ejection chains change more."""
    outcome, fruitless = Outcome("bound"), 0
    while sheet.tally.placed < sheet.most_breaks and fruitless < FRUITLESS_ROUNDS:
        before = sheet.tally.placed
        outcome = outcome.then(tabu_for_breaks(sheet, settings, budget.after(outcome.iterations)))
        if outcome.ended == "stalled":
            rest, give_up_after = budget.after(outcome.iterations), patience(sheet) // 2
            outcome = outcome.then(
                eject(sheet, chains.BREAKS, sheet.most_breaks, rest, give_up_after)
            )
        if outcome.ended != "stalled":
            break
        fruitless = 0 if sheet.tally.placed > before else fruitless + 1
    return outcome


def tabu_for_breaks(sheet: Sheet, settings: PlanSettings, budget: Budget) -> Outcome:
    tabu = Tabu(sheet, settings.breaks, fewest=settings.shifts == "fewest")
    tabu.state.for_breaks = 1
    give_up_after = patience(sheet) // 4
    while not (ended := budget.ending(tabu.iterations)):
        if tabu.advance(budget.iterations_left(tabu.iterations), min(SLICE, give_up_after + 1)):
            return tabu.finish("bound")
        if sheet.rules.work - tabu.state.improved_at > give_up_after:
            return tabu.finish("stalled")
    return tabu.finish(ended)
