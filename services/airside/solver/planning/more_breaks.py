"""The stage that makes room for more optional breaks, and leaves no more work unassigned."""

from __future__ import annotations

from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.kernels import chains
from airside.solver.planning.proofs import prove
from airside.solver.planning.searches import SLICE, SearchEnd, Tabu, eject, patience
from airside.solver.planning.settings import PlanSettings
from airside.solver.planning.spread import spread

FRUITLESS_ROUNDS = 3


def place_more_breaks(draft: PlanDraft, settings: PlanSettings, budget: Budget) -> SearchEnd:
    if draft.tally.placed == draft.most_breaks:
        return SearchEnd("bound")
    outcome = _search(draft, settings, budget)
    if outcome.ended == "stalled":
        proof = prove(draft, ["open_worth", "cuts", "moved", "missed_breaks"], settings, budget)
        if proof and proof.proved:
            outcome = outcome.then(SearchEnd("bound"))
    if settings.shifts == "spread":  # a shift may have given up its only task for a break
        floor, draft.tally.floor = draft.tally.floor, draft.tally.placed
        spread(draft)
        draft.tally.floor = floor
    return outcome


def _search(draft: PlanDraft, settings: PlanSettings, budget: Budget) -> SearchEnd:
    """Tabu search changes two shifts at a time. Where it is stuck, ejection chains change more."""
    outcome, fruitless = SearchEnd("stalled"), 0
    while outcome.ended == "stalled" and fruitless < FRUITLESS_ROUNDS:
        before = draft.tally.placed
        outcome = outcome.then(tabu_for_breaks(draft, settings, budget.after(outcome.iterations)))
        if outcome.ended == "stalled":
            rest, give_up_after = budget.after(outcome.iterations), patience(draft) // 2
            outcome = outcome.then(
                eject(draft, chains.BREAKS, draft.most_breaks, rest, give_up_after)
            )
        fruitless = 0 if draft.tally.placed > before else fruitless + 1
    return outcome


def tabu_for_breaks(draft: PlanDraft, settings: PlanSettings, budget: Budget) -> SearchEnd:
    tabu = Tabu(draft, settings.breaks, fewest=settings.shifts == "fewest")
    tabu.state.for_breaks = 1
    give_up_after = patience(draft) // 4
    while not (ended := budget.ending(tabu.iterations)):
        if tabu.advance(budget.iterations_left(tabu.iterations), min(SLICE, give_up_after + 1)):
            return tabu.finish("bound")
        if draft.rules.work - tabu.state.improved_at > give_up_after:
            return tabu.finish("stalled")
    return tabu.finish(ended)
