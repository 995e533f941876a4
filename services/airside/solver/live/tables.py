"""A timetable as tables of numbers, in which only the lines that have changed are written again."""

from __future__ import annotations

from collections.abc import Hashable, Sequence, Set
from typing import NamedTuple

import numpy as np

from airside.domain.calls import SMALL_CHANGE, told_shares
from airside.domain.nouns import Shift, Task, piece_id, work_id
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.domain.work import is_excused, live_work
from airside.solver.block import Array
from airside.solver.live.kernels import load as columns
from airside.solver.live.kernels import state
from airside.solver.live.kernels.load import MILLI
from airside.solver.numbering import Qualifications, Slots
from airside.solver.rules.layout import FIXED, RuleTable, break_line, waiver_lines
from airside.solver.rules.row import BREAKS, FAR, NONE

_LOOK_BACK, _LOOK_AHEAD = 180, 30
_NO_WORK = [0] * columns.PARTNER + [NONE, NONE]
WEARINESS = 0.1
"""Each call that a person has had steers the next away from them, by this share of its price."""


class Touched(NamedTuple):
    """What an input has changed."""

    works: Set[str] = frozenset()
    shifts: Set[str] = frozenset()
    moved: Set[str] = frozenset()  # work with a new time or place, which is laid out afresh
    released: Set[str] = frozenset()  # pieces that the notice does not hold
    fixed_breaks: Set[str] = frozenset()


class Table(Slots[Hashable]):
    """Lines of numbers by key. A new key gets the next line, which starts out as `blank`."""

    def __init__(self, blank: Sequence[int], most: int) -> None:
        super().__init__(most)
        self._blank = np.array(blank, np.int64)
        self._lines = np.tile(self._blank, (64, 1))

    @property
    def lines(self) -> Array:
        return self._lines[: len(self)]

    def slot(self, key: Hashable) -> int:
        if (slot := super().slot(key)) == len(self._lines):
            self._lines = np.concatenate([self._lines, np.tile(self._blank, (slot, 1))])
        return slot

    def write(self, key: Hashable, line: Sequence[int]) -> None:
        slot = self.slot(key)
        self._lines[slot, : len(line)] = line

    def erase(self, key: Hashable) -> None:
        slot = self.slot(key)
        self._lines[slot] = self._blank


class LiveTables:
    def __init__(self, timetable: Timetable, policy: Policy) -> None:
        self._policy = policy
        self._rules = RuleTable(timetable)
        no_shift = [0] * (columns.SHIFT_COLUMNS + BREAKS * columns.BREAK_COLUMNS)
        self.works, self.shifts = Table([*_NO_WORK, 0], state.WORKS), Table(no_shift, state.SHIFTS)
        self._pieces = Table([NONE] * columns.PIECE_COLUMNS, state.HOLDERS)
        self._holders = Table([NONE] * columns.HOLDER_COLUMNS, state.HOLDERS)
        self._holders_of: dict[str, list[str]] = {}
        self._waived: dict[str, Shift] = {}
        self._kinds = Qualifications(state.OPTIONS)
        self._crews: dict[str | None, int] = {None: NONE}
        self.stale_work = {*timetable.work, *map(work_id, timetable.tasks)}
        self.stale_shifts = set(timetable.shifts)
        self.write(timetable, timetable, Touched())

    def write(self, before: Timetable, draft: Timetable, touched: Touched) -> None:
        """Bring the stale lines up to date, and lay those that a draft has touched over them."""
        # In order, so that slots, and with them a run bounded by nodes, are always the same.
        for key in sorted(self.stale_shifts | touched.shifts):
            had_waivers = key in self._waived
            self._write_shift(draft, key, key in touched.shifts, touched.fixed_breaks)
            if had_waivers or key in self._waived:  # they decide which of its pieces are fixed
                self.stale_work.update(work_id(piece.id) for piece in draft.row(key))
        for key in sorted(self.stale_work | touched.works):
            self._write_work(before, draft, key, touched)
        self.stale_work, self.stale_shifts = set(touched.works), set(touched.shifts)

    def unrest(self, now: int) -> float:
        """Of the flights' work around now, the share whose flight is off its schedule."""
        lines = self.works.lines
        ahead = lines[:, columns.START] - now
        slipped = lines[(ahead > -_LOOK_BACK) & (ahead < _LOOK_AHEAD), columns.SLIPPED]
        return float((np.count_nonzero(slipped > 0) + 2) / (np.count_nonzero(slipped) + 10))

    def load(self, live: state.Live, now: int) -> None:
        qualified = self._kinds.table()
        live.skill_sets, live.qualified[: qualified.size] = qualified.shape[1], qualified.ravel()
        keys = {str(key): slot for key, slot in self._pieces.of.items()} if self._waived else {}
        waivers = [
            (self.shifts.of[key], *line)
            for key, shift in self._waived.items()
            for line in waiver_lines(shift, keys)
        ]
        columns.load(
            live,
            self._rules.numbers,
            self.works.lines,
            self._pieces.lines,
            self._holders.lines,
            self.shifts.lines,
            np.array(waivers, np.int64).reshape(-1, 4),
            now,
        )

    def _write_shift(self, draft: Timetable, key: str, disturbed: bool, fixed: Set[str]) -> None:
        shift, policy = draft.shifts.get(key), self._policy
        self._waived.pop(key, None)
        if shift is None or shift.absent:
            self.shifts.erase(key)
            return
        if shift.waived:
            self._waived[key] = shift
        call = MILLI * policy.news_price(shift, is_call=True)
        line = [
            shift.start,
            shift.paid_end,
            shift.end,
            policy.latest_end(shift),
            self._kinds.skills.slot(shift.skills),
            self._crews.setdefault(shift.crew, len(self._crews)),
            round(call),
            round(MILLI * policy.overtime_price_of(shift)),
            round(call * WEARINESS * draft.calls.get(key, 0)),
            disturbed,
            sum(break_.start is not None for break_ in shift.breaks),
        ]
        for index, break_ in enumerate(shift.breaks):
            minutes, earliest, latest, start, role = break_line(shift, break_, break_.id in fixed)
            if start != FAR:
                latest = min(latest, max(shift.paid_end, start + minutes))
                window = (start, start + minutes) if role == FIXED else (earliest, latest)
                line += minutes, *window, start, index
        self.shifts.write(key, line)

    def _write_work(self, before: Timetable, draft: Timetable, key: str, touched: Touched) -> None:
        work, pieces = live_work(draft, key), draft.pieces(key)
        slot, is_new = self.works.slot(key), key in touched.moved
        self.works.write(key, [*(self._work_line(draft, work) if work else _NO_WORK), is_new])
        fixed = set()
        for piece in pieces:
            if stays := is_fixed(draft, piece, is_new):
                fixed.add(piece.shift if piece.end > draft.now else None)
            elif piece.shift is None:
                self._pieces.write(piece.id, [NONE])
                continue
            shift = NONE if piece.shift is None else self.shifts.slot(piece.shift)
            place = self._rules.place(piece.location)
            line = slot, shift, piece.start, piece.end, place, stays
            self._pieces.write(piece.id, line)
        number = len(pieces)
        while (gone := piece_id(key, number)) in self._pieces.of:
            self._pieces.erase(gone)
            number += 1
        for holder in self._holders_of.pop(key, ()):
            self._holders.erase((key, holder))
        if work is not None:
            is_released = is_new or any(piece.id in touched.released for piece in pieces)
            self._write_holders(before, draft, work, fixed, is_released)

    def _work_line(self, draft: Timetable, work: Task) -> list[int]:
        policy = self._policy
        missed, shaved = policy.prices_of(work)
        crew = [t.id for t in draft.work_of(work.flight or "") if t.crew] if work.crew else []
        mate = crew[crew.index(work.id) - 1] if crew and crew[0] != work.id else None
        flight, slipped = draft.flights.get(work.flight or ""), 0
        if flight is not None:
            slipped = 1 if abs(flight.time - flight.scheduled) > SMALL_CHANGE else -1
        return [
            work.start,
            work.end,
            self._rules.place(work.location),
            self._kinds.needs.slot(work.skills),
            policy.grace_of(work),
            round(MILLI * missed),
            round(MILLI * shaved),
            flight is not None and not flight.departed and work.follows != "schedule",
            slipped,
            *(self.works.slot(k) if k in draft.work else NONE for k in (work.same_person, mate)),
        ]

    def _write_holders(
        self,
        before: Timetable,
        draft: Timetable,
        work: Task,
        fixed: Set[str | None],
        released: bool,
    ) -> None:
        told, now = told_shares(before, work.id, work), draft.now
        had = [piece for piece in before.pieces(work.id) if piece.shift and piece.end > now]
        has = [piece for piece in draft.pieces(work.id) if piece.end > now]
        holders = sorted({*told, *(piece.shift or "" for piece in had)})
        self._holders_of[work.id] = holders = [key for key in holders if key not in fixed]
        for key in holders:
            spans, own = told.get(key) or ((0, 0),), [p for p in had if p.shift == key]
            kept = [piece for piece in has if piece.shift == key]
            same = bool(own) and (own[0].location, own[0].skills) == (work.location, work.skills)
            line = (
                self.works.of[work.id],
                self.shifts.slot(key),
                spans[0][0],
                spans[-1][1],
                own[0].start if own else 0,
                own[-1].end if own else -FAR,
                kept[0].start if kept else FAR,
                released or not kept,
                same and (not own[0].start < now or draft.tasks.get(own[0].id, work).shift == key),
            )
            self._holders.write((work.id, key), line)


def is_fixed(draft: Timetable, piece: Task, work_has_moved: bool) -> bool:
    """Whether a dispatcher or its own person has put a piece beyond the search's reach."""
    if work_has_moved and piece.start < draft.now:
        return False  # whoever is at work that has moved may stand down
    if piece.pinned or piece.reported is not None:
        return True
    return not work_has_moved and is_excused(draft, piece)
