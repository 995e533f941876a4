"""Days too large for brute force, where the search has to branch, are held to CP-SAT's proofs."""

from math import inf
from random import Random

import pytest

from airside.domain.policy import Policy
from airside.solver.repair.repairer import Repairer
from airside.solver.repair.request import Request
from harness.repair_cp_sat import RepairModel
from tests.repair_days import Generator
from tests.repair_oracle import repaired


@pytest.mark.parametrize("features", [[], ["weights"], ["trades"]], ids=str)
@pytest.mark.parametrize("seed", range(4))
def test_repair_equals_what_cp_sat_proves(seed, features):
    generator = Generator(Random(seed), features, tasks=34, shifts=8, minutes=260)
    timetable = generator.timetable
    repairer = Repairer(timetable)
    for _ in range(4):
        draft, released = generator.disturb()
        best, proved, _ = RepairModel(draft, released).solve(inf, workers=1)
        request = Request(inf, Policy(), released)
        repair = repairer.repair(draft, request)
        assert proved and repair.score == repair.bound == best
        edit = repaired(draft, request, repair).edit()
        timetable.apply(edit)
        repairer.apply(timetable, edit, repair.proof)
