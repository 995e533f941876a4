"""Puts a repair by the live policy into words: who must be told, and what was spent and why."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from airside.domain.calls import News
from airside.domain.nouns import Task, work_id
from airside.domain.rules import clearance
from airside.domain.work import live_work
from airside.engine.attempt import Attempt
from airside.engine.explain import dropped_breaks, named, switch_of
from airside.messages.changes import Cover, Explanation, LeftOpen, NewsDoc, Spent

_CLOSE = 5  # minutes to spare, below which a task is in another's way


def explain_live(attempt: Attempt, had: Mapping[str, list[Task]]) -> Explanation:
    """`had` gives the pieces of each touched work as the input left them."""
    draft, now = attempt.draft, attempt.draft.now
    explanation = Explanation(attempt.summary, carried=attempt.carried)
    for key, old in sorted(had.items()):
        ahead = [piece for piece in draft.pieces(key) if piece.end > now]
        holders = {p.shift for p in old if p.end > now and p.id not in attempt.ordered}
        waiting = {p.shift for p in old if p.start >= now and p.id not in attempt.ordered}
        waiting |= {shift for piece, shift in attempt.ordered.items() if work_id(piece) == key}
        gained = [piece for piece in ahead if piece.shift not in holders | waiting]
        for shift in sorted(filter(None, waiting - {piece.shift for piece in ahead})):
            if heirs := sorted(gained or ahead, key=lambda piece: -piece.minutes):
                explanation.switched.append(switch_of(attempt, heirs[0], shift))
                gained = [piece for piece in gained if piece != heirs[0]]
        for piece in gained:
            if piece.shift is not None:
                text = f"{named(attempt, piece)} goes to {attempt.who(piece.shift)}"
                late = piece.start > draft.work.get(key, piece).start
                explanation.covered.append(
                    Cover(task=piece.id, shift=piece.shift, late=late, text=text)
                )
        before = attempt.before
        if draft.pieces(key) != before.pieces(key) or draft.work.get(key) != before.work.get(key):
            explanation.stood_down += _stand_downs(attempt, key)
            explanation.shaved += _shaved(attempt, key, ahead)
            explanation.overtime += _overtime(attempt, ahead)
    explanation.switched += dropped_breaks(attempt)
    for task in draft.open_tasks(ahead=True):
        reason = "pinned" if task.pinned else "priced"
        why = (
            "a dispatcher has pinned it open"
            if task.pinned
            else "no cover found is worth its price yet"
        )
        text = f"{named(attempt, task)} stays open: {why}"
        explanation.open.append(LeftOpen(task=task.id, reason=reason, proved=False, text=text))
    return explanation


def worded(attempt: Attempt, news: News) -> NewsDoc:
    return NewsDoc(news.shift, news.item, news.what, _text(attempt, news))


def _text(attempt: Attempt, news: News) -> str:
    draft, who = attempt.draft, attempt.who(news.shift)
    if news.what == "break":
        start = next(b.start for b in draft.shifts[news.shift].breaks if b.id == news.item)
        return (
            f"{who} takes their break at {attempt.clock(start)}" if start else f"{who} has no break"
        )
    own = [p for p in draft.pieces(news.item) if p.shift == news.shift and p.end > draft.now]
    if not own:
        return f"{who} comes off {news.item}"
    hours = f"{attempt.clock(max(own[0].start, draft.now))}–{attempt.clock(own[-1].end)}"
    verb = "takes" if news.what == "gains" else "now does"
    return f"{who} {verb} {news.item}, {hours} at {own[-1].location}"


def _stand_downs(attempt: Attempt, key: str) -> Iterator[Spent]:
    draft, now, work = attempt.draft, attempt.draft.now, live_work(attempt.draft, key)
    for was in attempt.before.pieces(key):
        piece = draft.tasks.get(was.id)
        if work and piece and piece.shift and was.start < now == piece.end < was.end:
            why = "other work needs them more"
            if work.start > now:
                why = f"it is not wanted again until {attempt.clock(work.start)}"
            elif work.end <= now or work.location != was.location:
                why = "it is no longer wanted there"
            if not attempt.shift(piece.shift).absent:
                text = f"{attempt.who(piece.shift)} stands down from {key}: {why}"
                yield Spent(task=piece.id, shift=piece.shift, minutes=was.end - now, text=text)


def _shaved(attempt: Attempt, key: str, ahead: list[Task]) -> Iterator[Spent]:
    work, now = live_work(attempt.draft, key), attempt.draft.now
    if work is None or not ahead:
        return
    front, back = ahead[0].start - max(work.start, now), work.end - ahead[-1].end
    for piece, minutes, side in ((ahead[0], front, "start"), (ahead[-1], back, "end")):
        if piece.shift is not None and 0 < minutes <= attempt.policy.grace_of(work):
            why = _in_the_way(attempt, piece, side)
            text = f"{minutes} min are shaved off the {side} of {key}: {why}"
            yield Spent(task=piece.id, shift=piece.shift, minutes=minutes, text=text)


def _in_the_way(attempt: Attempt, piece: Task, side: str) -> str:
    draft, shift = attempt.draft, attempt.shift(piece.shift or "")
    who, is_start = attempt.who(shift.id), side == "start"
    for other in draft.row(shift.id):
        is_beside = other.start < piece.start if is_start else other.start > piece.start
        if is_beside and clearance(draft, piece, other) < _CLOSE:
            return f"{who} {'comes from' if is_start else 'goes on to'} {work_id(other.id)}"
    if piece.start <= shift.start if is_start else piece.end >= shift.paid_end:
        return f"the shift of {who} {'starts' if is_start else 'ends'} then"
    if is_start and piece.start <= draft.now + draft.walks.longest:
        return f"{who} has to walk there"
    return f"that leaves {who} time for a break or for a walk"


def _overtime(attempt: Attempt, ahead: list[Task]) -> Iterator[Spent]:
    for piece in ahead:
        shift = attempt.draft.shifts.get(piece.shift or "")
        if shift and (minutes := piece.end - shift.paid_end) > 0:
            text = (
                f"{attempt.who(shift.id)} stays {minutes} min longer for {work_id(piece.id)}: "
                "that costs less than a handover or a gap"
            )
            yield Spent(task=piece.id, shift=shift.id, minutes=minutes, text=text)
