"""Holds the repair, its bounds and what it remembers to brute force, input after input."""

import os
from math import inf
from random import Random

import pytest

from airside.domain.policy import Policy
from airside.solver.repair.repairer import Repairer
from airside.solver.repair.request import Request
from tests.repair_days import FEATURES, Generator
from tests.repair_oracle import best_score, repaired

DAYS = int(os.environ.get("AIRSIDE_TEST_REPAIR_DAYS", "18"))
INPUTS, MOST_DROPPED = 5, 0.05  # on each day, and the share that may go unjudged
MIXES = [[], *([feature] for feature in FEATURES), FEATURES[:-1], FEATURES]


def follow(seed, features, check):
    """Play some inputs on one day. Return how many of them brute force could judge.

    `check` gives the repair that the day goes on from.
    """
    random = Random(f"{seed} {features}")
    generator = Generator(random, features, random.randint(5, 9), random.randint(2, 4))
    timetable = generator.timetable
    repairer = Repairer(timetable)
    for played in range(INPUTS):
        draft, released = generator.disturb()
        breaks = [b.id for s in draft.shifts.values() for b in s.breaks if b.optional]
        fixed = {key for key in breaks if "pins" in features and random.random() < 0.1}

        def attempt(nodes=None, draft=draft, released=released, fixed=fixed, **policy):
            request = Request(inf, Policy(**policy), released, fixed, nodes)
            repair = repairer.repair(draft, request)
            return repair, repaired(draft, request, repair)

        try:
            best = best_score(draft, Request(inf, Policy(), released, fixed))
        except ValueError:
            return played  # a fixed break is in the way of a task that may not move
        repair, after = check(attempt, best, random)
        edit = after.edit()
        timetable.apply(edit)
        repairer.apply(timetable, edit, random.choice([repair.proof, repair.proof, None]))
    return INPUTS


def every_search(attempt, best, random):
    for search in ("breadth-first", "a-star"):
        hurried, _ = attempt(nodes=random.choice([0, 1, 3, 10, 30]), search=search)
        assert hurried.bound <= best <= hurried.score
        repair, after = attempt(search=search)
        assert repair.score == repair.bound == best
        assert all(why.proved for why in repair.left_open.values())
    return repair, after


def within_limits(attempt, best, random):
    limits = {
        "max_switches": random.choice([None, 0, 1, 2]),
        "horizon_minutes": random.choice([None, 40, 90]),
        "notice_minutes": random.choice([10, 10, 25]),
    }
    repair, after = attempt(**limits)
    assert repair.bound <= best <= repair.score
    assert repair.outcome == ("optimal" if repair.score == best else "limited")
    assert attempt(search="breadth-first", **limits)[0].score == repair.score
    return repair, after


def at_a_price(attempt, best, random):
    repair, after = attempt(minutes_per_switch=random.choice([0, 5, 20]), max_switches=2)
    assert repair.bound <= best <= repair.score
    assert repair.outcome == ("optimal" if repair.score == best else "limited")
    return repair, after


@pytest.mark.parametrize("features", MIXES, ids=lambda mix: "+".join(mix) or "plain")
def test_repairs_and_bounds_agree_with_brute_force(features):
    judged = []
    for seed in range(DAYS):
        judged.append(follow(seed, features, every_search if seed % 2 else within_limits))
        if seed % 6 == 0:
            judged.append(follow(seed, features, at_a_price))
    assert sum(judged) >= (1 - MOST_DROPPED) * INPUTS * len(judged)
