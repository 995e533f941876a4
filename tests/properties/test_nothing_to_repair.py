"""An input that leaves nothing to repair is answered with no search, just as the search would."""

from msgspec.structs import replace

from airside.engine.live_day import Decision, LiveDay
from airside.engine.policies import fewest
from airside.messages.commands import read_input
from airside.messages.timetable import read_timetable
from tests.builders import as_bytes
from tests.mixes import Mix


def test_the_answer_without_a_search_is_the_one_that_the_search_gives(monkeypatch):
    unsearched = 0
    for seed in range(60):
        mix = Mix(seed)
        base = mix.timetable()
        base["tasks"] = [task for task in base["tasks"] if task.get("shift")][::3]
        quick, searching = (LiveDay(read_timetable(as_bytes(base))) for _ in range(2))
        for _ in range(20):
            input = read_input(as_bytes(mix.input(quick.timetable)))
            with monkeypatch.context() as patch:
                patch.setattr(fewest, "_effect_if_nothing_to_repair", lambda attempt: None)
                patch.setattr(fewest, "_MOST_UNFOLLOWED", 0)
                if isinstance(searched := searching.decide(input, 60, nodes=2_000), Decision):
                    searching.apply(searched)
            answer = quick.decide(input, 60, nodes=2_000)
            if not isinstance(answer, Decision):
                assert answer == searched
                continue
            unsearched += bool(fewest._effect_if_nothing_to_repair(quick.disturb(input, None)))
            quick.apply(answer)
            assert replace(answer.change, elapsed_ms=0) == replace(searched.change, elapsed_ms=0)
    assert unsearched > 200
