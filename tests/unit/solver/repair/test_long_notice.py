from math import inf
from random import Random

from airside.domain.policy import Policy
from airside.solver.repair import repairer
from airside.solver.repair.request import Request
from tests.repair_days import Generator


def test_little_work_goes_to_repairs_that_a_long_notice_forbids(monkeypatch):
    spent, search = [], repairer.search

    def counted(space, *arguments):
        before, found = space.day.work, search(space, *arguments)
        spent.append(space.day.work - before)
        return found

    monkeypatch.setattr(repairer, "search", counted)
    for seed in range(5):
        generator = Generator(Random(seed), [], tasks=150, shifts=20, minutes=300)
        draft, released = generator.disturb()
        request = Request(inf, Policy(notice_minutes=25), released, nodes=50_000)
        repairer.Repairer(generator.timetable).repair(draft, request)
    for_the_repair, for_the_bound = spent[::2], spent[1::2]
    assert max(for_the_repair) > 1_000_000
    assert max(for_the_bound) < 300_000
