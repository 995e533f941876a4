"""The live policy: the least cost of the whole day ahead, in minutes, calls and overtime."""

from __future__ import annotations

from collections.abc import Iterable

from airside.domain.calls import news_of
from airside.domain.nouns import NEVER, Task, work_id
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.domain.work import is_excused, live_work
from airside.engine.attempt import Attempt
from airside.engine.fixed_work import make_sound
from airside.engine.policies.interface import Verdict
from airside.engine.policies.live_pieces import list_overtime, move_pins_at_once, take_pieces
from airside.engine.policies.live_words import explain_live, worded
from airside.messages.changes import Bound, ChangeSet
from airside.messages.decisions import Effect
from airside.solver.live.repairer import LiveRepairer, LiveRequest
from airside.solver.live.tables import Touched


class LivePolicy:
    def __init__(self, timetable: Timetable, policy: Policy) -> None:
        self._repairer = LiveRepairer(timetable, policy)
        self._last_end = NEVER
        self._note_ends(timetable.work.values(), timetable.tasks.values())

    def repair(self, attempt: Attempt, deadline: float, nodes: int | None) -> Verdict:
        before, draft = attempt.before, attempt.draft
        touched = _touched(attempt)
        if attempt.search and _clear_clashes_of_excused(attempt, touched.shifts):
            touched = _touched(attempt)
        move_pins_at_once(attempt, sorted(touched.moved))
        request = LiveRequest(deadline, nodes, touched, attempt.effort * attempt.search)
        request.prove = attempt.search and attempt.policy.prove
        repair = self._repairer.repair(before, draft, request)
        had = {key: draft.pieces(key) for key in {*touched.works, *repair.pieces}}
        if attempt.search:
            for key, shares in sorted(repair.pieces.items()):
                take_pieces(attempt, key, shares, key in touched.moved)
            for (key, index), start in repair.breaks.items():
                shift = draft.shifts[key]
                draft.put_shift(shift.with_break_at(shift.breaks[index].id, start))
        edit = draft.edit()  # listing the overtime adds no news to it
        for key in sorted(before.shifts_disturbed_by(edit)) if attempt.search else ():
            list_overtime(attempt, key)
        news, told = news_of(before, draft, edit)
        prices = (attempt.policy.news_price(draft.shifts.get(n.shift), n.is_call) for n in news)
        cost = repair.minutes_cost + sum(prices)
        return Verdict(
            "limited" if repair.in_time else "timeout",
            Bound(0, 0),
            explain_live(attempt, had),
            cost=round(cost, 3),
            cost_bound=max(0.0, round(cost - repair.gap, 3)),
            calls=[worded(attempt, item) for item in news if item.is_call],
            quiet=[worded(attempt, item) for item in news if not item.is_call],
            told={key: None if shares is None else dict(shares) for key, shares in told.items()},
        )

    def may_act(self, timetable: Timetable, minute: int) -> bool:
        """While any work or piece lies ahead, time alone can change what is cheapest."""
        return minute < self._last_end

    def follow(self, timetable: Timetable, change: ChangeSet, effect: Effect) -> None:
        edit, tables = effect.edit, self._repairer.tables
        tables.stale_work.update(edit.work, map(work_id, edit.tasks), change.told)
        tables.stale_work.update(w.id for key in edit.flights for w in timetable.work_of(key))
        tables.stale_shifts.update(edit.shifts, (call.shift for call in change.calls))
        self._note_ends(edit.work.values(), edit.tasks.values())

    def _note_ends(self, work: Iterable[Task | None], pieces: Iterable[Task | None]) -> None:
        self._last_end = max([self._last_end, *[task.end for task in (*work, *pieces) if task]])


def _clear_clashes_of_excused(attempt: Attempt, shifts: Iterable[str]) -> bool:
    """The search cannot move an excused piece out of a clash. Return whether a shift has one."""
    draft = attempt.draft
    waiving = [key for key in shifts if (shift := draft.shifts.get(key)) and shift.waived]
    found = [key for key in waiving if any(is_excused(draft, piece) for piece in draft.row(key))]
    for key in sorted(found):
        make_sound(attempt, key)
    return bool(found)


def _touched(attempt: Attempt) -> Touched:
    draft, edit = attempt.draft, attempt.draft.edit()
    works = {*edit.work, *map(work_id, edit.tasks), *map(work_id, attempt.released)}
    shifts = attempt.before.shifts_disturbed_by(edit)
    shifts.update(s.id for key in attempt.fixed_breaks if (s := draft.shift_of_break(key)))
    if draft.now < attempt.before.now:
        works.update(draft.work)  # what was past is ahead again
    for key in edit.flights:
        works.update(work.id for work in draft.work_of(key))
    moved = {key for key in works if live_work(draft, key) != live_work(attempt.before, key)}
    return Touched(
        works, shifts, moved if attempt.search else set(), attempt.released, attempt.fixed_breaks
    )
