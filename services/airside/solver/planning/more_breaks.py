"""The stage that makes room for more optional breaks, and leaves no more work unassigned."""

from __future__ import annotations

from airside.solver.planning.budget import Budget
from airside.solver.planning.kernels import chains
from airside.solver.planning.proofs import prove
from airside.solver.planning.searches import SLICE, Outcome, Tabu, eject, patience
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.sheet import Sheet
from airside.solver.planning.spread import spread

FRUITLESS_ROUNDS = 3


def place_more_breaks(sheet: Sheet, settings: PlanSettings, budget: Budget) -> Outcome:
    if sheet.tally.placed == sheet.most_breaks:
        return Outcome("bound")
    outcome = _search(sheet, settings, budget)
    if outcome.ended == "stalled":
        proof = prove(sheet, ["open_worth", "cuts", "moved", "missed_breaks"], settings, budget)
        if proof and proof.proved:
            outcome = outcome.then(Outcome("bound"))
    if settings.shifts == "spread":  # a shift may have given up its only task for a break
        floor, sheet.tally.floor = sheet.tally.floor, sheet.tally.placed
        spread(sheet)
        sheet.tally.floor = floor
    return outcome


def _search(sheet: Sheet, settings: PlanSettings, budget: Budget) -> Outcome:
    """Tabu search changes two shifts at a time. Where it is stuck, ejection chains change more."""
    outcome, fruitless = Outcome("stalled"), 0
    while outcome.ended == "stalled" and fruitless < FRUITLESS_ROUNDS:
        before = sheet.tally.placed
        outcome = outcome.then(tabu_for_breaks(sheet, settings, budget.after(outcome.iterations)))
        if outcome.ended == "stalled":
            rest, give_up_after = budget.after(outcome.iterations), patience(sheet) // 2
            outcome = outcome.then(
                eject(sheet, chains.BREAKS, sheet.most_breaks, rest, give_up_after)
            )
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
