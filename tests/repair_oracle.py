"""Brute force for the repair, built on the domain's rules alone, and a judge of repairs."""

from itertools import combinations, product

from airside.domain.breaks import with_room_for_breaks
from airside.domain.nouns import NOTICE, Waiver, piece_id, work_id
from airside.domain.rules import breaches, can_reach, shift_breaches
from airside.domain.timetable import in_order


def movable_tasks(draft, released, notice=NOTICE):
    return [
        task
        for task in sorted(draft.tasks.values(), key=in_order)
        if task.start >= draft.now
        and not task.pinned
        and not task.reported
        and (task.shift is None or task.start >= draft.now + notice or task.id in released)
    ]


def best_score(draft, request):
    """The least (open weight, switches), over every set of tasks and breaks on every shift."""
    movable = movable_tasks(draft, request.released, min(NOTICE, request.policy.notice_minutes))
    # (tasks given out, breaks gained) → the most tasks kept less breaks lost
    reached = {(frozenset(), 0): 0}
    for shift in draft.shifts.values():
        ways, further = list(_ways(draft, shift, movable, request.fixed_breaks)), {}
        for (given, gained), kept in reached.items():
            for tasks, more, lost in ways:
                if given.isdisjoint(tasks):
                    key = given.union(tasks), gained + more - lost
                    value = kept - lost + sum(task.shift == shift.id for task in tasks)
                    further[key] = max(value, further.get(key, value))
        reached = further
    held = sum(t.weight for t in draft.open_tasks(ahead=True) if t not in movable)
    assigned = sum(task.shift is not None for task in movable)
    return min(
        (held + sum(task.weight for task in movable if task not in given), assigned - kept)
        for (given, gained), kept in reached.items()
        if gained >= 0
    )


def _ways(draft, shift, movable, fixed):
    """Each set of movable tasks that a shift could have, with the breaks it gains and loses."""
    staying = [task for task in draft.row(shift.id) if task not in movable]
    able = [task for task in movable if task.shift == shift.id or can_reach(draft, shift.id, task)]
    tradable = [
        b
        for b in shift.breaks
        if b.optional and b.id not in fixed and (b.start is None or b.start >= draft.now)
    ]
    for flips in product([False, True], repeat=len(tradable)):
        flipped, variant = [b for b, flip in zip(tradable, flips, strict=True) if flip], shift
        for b in flipped:
            start = max(b.earliest, draft.now) if b.start is None else None
            variant = variant.with_break_at(b.id, start)
        more = sum(b.start is None for b in flipped)
        sets = [()]
        for tasks in sets:
            if has_room(draft, variant, [*staying, *tasks], fixed):
                yield tasks, more, len(flipped) - more
                later = able[able.index(tasks[-1]) + 1 :] if tasks else able
                sets += [(*tasks, task) for task in later]


def has_room(draft, shift, tasks, fixed=()):
    """As the domain says, but a waiver does not cover what the repair adds."""
    row = sorted(tasks, key=in_order)
    added = {task.id for task in row if task.shift != shift.id}
    if Waiver("rest") in shift.waived and _overworks(draft, shift, row, added):
        return False
    breaks = tuple(
        b._replace(earliest=b.start, latest=b.start + b.minutes)
        if b.id in fixed and b.start is not None
        else b
        for b in shift.breaks
    )
    waived = frozenset(waiver for waiver in shift.waived if added.isdisjoint(waiver.items))
    return (
        with_room_for_breaks(draft, shift._replace(breaks=breaks, waived=waived), row) is not None
    )


def _overworks(draft, shift, row, added):
    """Whether an added task is in a stretch that is too long."""
    stretches = []
    for task in row if draft.rest else ():
        last = max(reversed(stretches[-1]), key=lambda t: t.end) if stretches else None
        walk = draft.rest_walks.between(last.location, task.location) if last else 0
        if last is None or task.start - last.end - walk >= draft.rest.minutes:
            stretches.append([])
        stretches[-1].append(task)
    bare = shift._replace(waived=frozenset())
    return any(
        breach.rule == "rest"
        for stretch in stretches
        if any(task.id in added for task in stretch)
        for breach in shift_breaches(draft, bare, stretch)
    )


def repaired(draft, request, repair):
    """A draft with the repair in it, once that has been held to every rule of the contract."""
    after = draft.draft()
    movable = movable_tasks(draft, request.released, request.policy.notice_minutes)
    switches = 0
    for key, shift in repair.moves.items():
        task = draft.tasks[key]
        assert task in movable and shift != task.shift
        assert shift is None or can_reach(draft, shift, task)
        switches += task.shift is not None
        after.put_task(task._replace(shift=shift))
    gained = 0
    for (name, key), start in repair.breaks.items():
        (old,) = [b for b in draft.shifts[name].breaks if b.id == key]
        assert key not in request.fixed_breaks and start != old.start
        assert all(time is None or time >= draft.now for time in (start, old.start))
        switches += start is None
        gained += old.optional * ((old.start is None) - (start is None))
        after.put_shift(after.shifts[name].with_break_at(key, start))
    assert gained >= 0
    assert repair.score == (after.open_weight(), switches)
    assert repair.bound <= repair.score
    assert (repair.outcome == "optimal") == (repair.bound == repair.score)
    assert repair.left_open.keys() == {t.id for t in movable if after.tasks[t.id].shift is None}
    for why in repair.left_open.values():
        if why.reason == "crowded":
            _check_crowd(draft, why, movable)
    for key, start, shift in repair.late_covers:
        whole, pieces = after.tasks[key], after.pieces(work_id(key))
        assert whole == pieces[-1] and whole.shift is None and not whole.pinned
        assert whole.start < min(start, draft.now + NOTICE) and start < whole.end
        rest = whole._replace(id=piece_id(work_id(key), len(pieces)), start=start, shift=shift)
        assert can_reach(draft, shift, rest)
        after.put_task(whole._replace(end=start))
        after.put_task(rest)
    assert breaches(after) == []
    return after


def _check_crowd(draft, why, movable):
    tasks = [draft.tasks[key] for key in why.tasks]
    assert len(tasks) > len(why.shifts) and why.start < why.end
    assert all(task.start <= why.start and why.end <= task.end for task in tasks)
    for shift in draft.shifts.values():
        staying = [
            task for task in draft.row(shift.id) if task not in movable and task not in tasks
        ]
        able = [t for t in tasks if t.shift == shift.id or can_reach(draft, shift.id, t)]
        for group in combinations(able, 2 if shift.id in why.shifts else 1):
            assert not has_room(draft, shift, [*staying, *group])
