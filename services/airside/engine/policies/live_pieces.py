"""Puts the live search's answer into a draft, as pieces, overtime and breaks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from airside.domain.nouns import Task, Waiver
from airside.domain.work import is_shaved, live_work
from airside.engine.attempt import Attempt
from airside.engine.fixed_work import make_fixed_work_fit
from airside.engine.pieces import lay_out, set_work
from airside.solver.live.repairer import Share
from airside.solver.live.tables import is_fixed


def move_pins_at_once(attempt: Attempt, works: Iterable[str]) -> None:
    """A pinned piece that is running follows its work from now, not from its own end."""
    draft, now = attempt.draft, attempt.draft.now
    for key in works:
        work = live_work(draft, key)
        if work is None:
            continue
        for piece in draft.pieces(key):
            if piece.pinned and piece.shift and piece.start < now < piece.end:
                draft.put_task(piece._replace(end=now))
                set_work(draft, work)
                make_fixed_work_fit(attempt, piece.shift)
                break


def take_pieces(attempt: Attempt, key: str, shares: list[Share], has_moved: bool) -> None:
    """Give some work these pieces beside its fixed ones, and open pieces for what is left."""
    draft, now = attempt.draft, attempt.draft.now
    work, old = live_work(draft, key), draft.pieces(key)
    fixed = [piece for piece in old if piece.end > now and is_fixed(draft, piece, has_moved)]
    past = [piece for piece in old if piece.start < now and piece not in fixed]
    # The event's own rule drops the open pieces behind the last that began. They were lived.
    since = max((piece.end for piece in old if piece.start < now), default=None)
    past += [
        piece._replace(id="")
        for piece in attempt.before.pieces(key)
        if piece.shift is None and piece.start < now and (since is None or piece.start >= since)
    ]
    ahead = fixed
    if work is not None:
        ahead += [_piece(work, share, old) for share in shares]
        done = max((min(piece.end, now) for piece in past if piece.shift), default=work.start)
        ahead += list(_gaps(attempt, work, sorted(ahead, key=lambda p: p.start), done, old))
    pieces = [piece._replace(end=min(piece.end, now)) for piece in past]
    for piece in sorted(ahead, key=lambda piece: piece.start):
        if pieces and piece.start == now and _runs_on(attempt, pieces[-1], piece):
            pieces[-1] = pieces[-1]._replace(end=piece.end, pinned=piece.pinned)
            attempt.rename({piece.id: pieces[-1].id} if piece.id else {})
        else:
            pieces.append(piece)
    attempt.rename(lay_out(draft, key, pieces))


def list_overtime(attempt: Attempt, shift_id: str) -> None:
    """Let a shift end with its last task, and no sooner than it is rostered to."""
    draft, shift = attempt.draft, attempt.draft.shifts.get(shift_id)
    if shift is None or shift.absent:
        return
    ends = [t.end for t in draft.row(shift_id) if Waiver("hours", (t.id,)) not in shift.waived]
    ends += [b.start + b.minutes for b in shift.breaks if b.start is not None]
    if (end := max([shift.paid_end, *ends])) != shift.end:
        rostered = shift.paid_end if end > shift.paid_end else None
        draft.put_shift(shift._replace(end=end, rostered_end=rostered))


def _piece(work: Task, share: Share, old: list[Task]) -> Task:
    """It carries on from the piece that the same person had, if there is one."""
    same = next((p for p in reversed(old) if (p.shift, p.end) == (share.shift, share.end)), None)
    piece = work._replace(id="", start=share.start, end=share.end, shift=share.shift)
    piece = piece._replace(planned=old[0].planned if old else None)
    is_same = same is not None and same.start == share.start
    return piece._replace(id=same.id, split=same.split) if same and is_same else piece


def _gaps(
    attempt: Attempt, work: Task, pieces: list[Task], bare_since: int, old: list[Task]
) -> Iterator[Task]:
    """Ends within the grace need no piece."""
    now, grace = attempt.draft.now, attempt.policy.grace_of(work)
    since, planned = max(bare_since, work.start), old[0].planned if old else None
    for start, end in [*((p.start, p.end) for p in pieces), (work.end, work.end)]:
        first, last = max(since, now), min(start, work.end)
        is_all = since == work.start and last == work.end
        if first < last and (is_all or not is_shaved(work, grace, since, last)):
            yield work._replace(id="", start=first, end=last, planned=planned)
        since = max(since, end)


def _runs_on(attempt: Attempt, front: Task, rest: Task) -> bool:
    now = attempt.draft.now
    if front.end != now or any(
        getattr(front, name) != getattr(rest, name) for name in ("shift", "location", "skills")
    ):
        return False
    was = attempt.before.tasks.get(front.id)
    return front.shift is None or (was is not None and was.start == front.start and was.end > now)
