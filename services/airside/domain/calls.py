"""Who must be told of a change now, and who can read it later."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Literal, NamedTuple

from airside.domain.nouns import NOTICE, Shares, Task, work_id
from airside.domain.timetable import Edit, Timetable
from airside.domain.work import is_held, wanted

CALL_MINUTES = 60
"""News of a piece that starts within these minutes is a call. Other news is a quiet change."""

SMALL_CHANGE = 10
"""Minutes by which a person's share of some work may change before that is news."""

What = Literal["gains", "loses", "changes", "break"]


class News(NamedTuple):
    shift: str
    item: str  # the work, or the break
    what: What
    is_call: bool


def shares(work: Task, pieces: Iterable[Task]) -> Shares:
    found: dict[str, tuple[tuple[int, int], ...]] = {}
    for piece in pieces:
        if piece.shift is not None:
            span = piece.start - work.start, piece.end - work.start
            found[piece.shift] = (*found.get(piece.shift, ()), span)
    return found


def told_shares(before: Timetable, key: str, work: Task | None) -> Shares:
    """What people were last told of some work, which is about to become `work`."""
    old, told = before.work.get(key), before.told.get(key)
    if told is None:
        told = shares(old, before.pieces(key)) if old else {}
    if old and work and old.end == work.end and old.start != work.start and wanted(before, key):
        by = old.start - work.start  # its front was trimmed, and nobody's minutes have moved
        return {k: tuple((a + by, z + by) for a, z in spans) for k, spans in told.items()}
    return told


def news_of(
    before: Timetable, after: Timetable, edit: Edit
) -> tuple[list[News], dict[str, Shares | None]]:
    """The news in an edit, and the entries of `Timetable.told` that it changes."""
    news = list(_break_news(before, edit))
    entries: dict[str, Shares | None] = {}
    keys = {*edit.work, *map(work_id, edit.tasks)}
    for key in sorted(keys):
        work = after.work.get(key)
        told = dict(told_shares(before, key, work))
        is_own = work and not work.lent_to  # a loan is news in the day that has its work
        if (
            work
            and is_own
            and wanted(after, key)
            and not is_held(after, work)
            and work.end > after.now
        ):
            news += _work_news(before, after, work, told)
        # Only what the pieces themselves do not say is kept.
        entry = None if work is None or told == shares(work, after.pieces(key)) else told
        if entry != before.told.get(key):
            entries[key] = entry
    return news, entries


def _work_news(
    before: Timetable, after: Timetable, work: Task, told: dict[str, tuple[tuple[int, int], ...]]
) -> Iterator[News]:
    """`told` is brought up to date."""
    now = after.now
    old, new = ([p for p in t.pieces(work.id) if p.end > now] for t in (before, after))
    had, has = ({p.shift: p.start for p in reversed(row) if p.shift} for row in (old, new))
    own, left = shares(work, new), _minutes([(now - work.start, work.minutes)])
    for key in sorted({*had, *has}):
        shift = after.shifts.get(key)
        if shift is None and (was := before.shifts.get(key)) and was.borrowed_from:
            shift = was  # the loan has gone, but its person has not
        if shift is None or shift.absent:
            continue
        is_dropped = key not in has and had[key] >= now
        difference = (_minutes(told.get(key, ())) ^ _minutes(own.get(key, ()))) & left
        is_news = key not in told or is_dropped or difference.bit_count() > SMALL_CHANGE
        if key not in has:
            told.pop(key, None)
        if is_news:
            told.update({key: own[key]} if key in has else {})
            what: What = "loses" if key not in has else "changes" if key in had else "gains"
            start = min(starts[key] for starts in (had, has) if key in starts)
            yield News(key, work.id, what, start < now + CALL_MINUTES)


def _break_news(before: Timetable, edit: Edit) -> Iterator[News]:
    for key, shift in edit.shifts.items():
        old = before.shifts.get(key)
        starts: Mapping[str, int | None] = {b.id: b.start for b in old.breaks} if old else {}
        for break_ in shift.breaks if shift else ():
            if (was := starts.get(break_.id)) is not None and was != break_.start:
                if was < edit.now + NOTICE:
                    yield News(key, break_.id, "break", True)
                if break_.start is None:
                    yield News(key, break_.id, "break", False)


def _minutes(spans: Iterable[tuple[int, int]]) -> int:
    """A bit for each minute from the work's start."""
    bits = 0
    for start, end in spans:
        if end > (start := max(start, 0)):
            bits |= (1 << end) - (1 << start)
    return bits
