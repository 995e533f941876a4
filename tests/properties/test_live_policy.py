"""Under the live policy, the score accepts any sequence of events and agrees with our figures."""

import pytest

import airside
from airside.messages.timetable import read_timetable
from tests.mixes import Mix
from tests.referee import score


def play(seed, **options):
    mix = Mix(seed, contract=True, flights=9)
    base, events = mix.timetable(), []
    day = airside.LiveDay(base, policy="live", prove=False)
    for _ in range(25):
        events.append(mix.input(day._day.timetable))
        day.apply(events[-1])
    return base, events, airside.replay(base, events, nodes=300, deadline_ms=60_000, **options)


@pytest.mark.parametrize("policy", ["live", "fewest"])
@pytest.mark.parametrize(("grace", "overtime"), [(0, 0), (5, 30)])
def test_the_score_accepts_the_day_and_has_the_same_figures(policy, grace, overtime):
    for seed in range(25):
        base, events, run = play(
            seed, policy=policy, grace_minutes=grace, overtime_minutes=overtime
        )
        scored = score(base, events, [airside.dumps(c) for c in run.changes], grace, overtime)
        ours = run.figures()._asdict()
        assert ours == {name: pytest.approx(scored[name], abs=0.51) for name in ours}, seed
        assert not any(change.fallback for change in run.changes), seed
        if policy == "live":
            assert sum(len(change.calls) for change in run.changes) == scored["calls"], seed


def test_a_run_bounded_by_nodes_repeats_exactly():
    first, second = (play(3, policy="live", grace_minutes=5)[2] for _ in range(2))
    for change in first.changes + second.changes:
        change.elapsed_ms = 0
    assert first.changes == second.changes
    assert read_timetable(airside.dumps(first.timetable)).calls
