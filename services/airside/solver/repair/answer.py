"""Reads the best timetable out of a workspace, in the ids of the domain."""

from __future__ import annotations

from airside.domain.nouns import NOTICE, piece_id, work_id
from airside.domain.policy import Policy
from airside.domain.timetable import Timetable
from airside.solver.repair.kernels import finish, reasons
from airside.solver.repair.kernels.day import FAR
from airside.solver.repair.late_cover import cover_late
from airside.solver.repair.request import LateCover, Repair, WhyOpen
from airside.solver.repair.tables import Tables
from airside.solver.repair.workspace import Workspace

# Each is a millisecond or two, since it is spent after the deadline.
_CALMING_WORK = 150_000
_EXPLAINING_WORK = 100_000


def read_answer(
    space: Workspace, tables: Tables, draft: Timetable, policy: Policy, repair: Repair
) -> list[str]:
    """Fill in the moves, late cover and breaks, and the reasons that are proofs by themselves.

    Return the tasks that stay open for no such reason. The day must be loaded again after this.
    """
    day, found = space.day, space.listing.found
    tasks, shifts = tables.tasks.keys, tables.shifts.keys
    moves, ahead, end = finish.choose_calmest(day, space.listing, day.work + _CALMING_WORK)
    listed = found[:end].tolist()
    for index in range(0, moves, 2):
        shift = listed[index + 1]
        repair.moves[tasks[listed[index]]] = shifts[shift] if shift >= 0 else None
    left_open = listed[moves:ahead]
    repair.left_open = _plain_reasons(space, tables, left_open) if left_open else {}
    if policy.late_cover and end > moves:
        due = draft.now + min(NOTICE, policy.notice_minutes)
        late = [t for t in listed[moves:] if day.start[t] < due and _is_last(draft, tasks[t])]
        for task, start, shift in cover_late(space, late, draft.version) if late else ():
            repair.late_covers.append(LateCover(tasks[task], start, shifts[shift]))
    count = finish.list_break_moves(day, space.listing)
    for shift, index, start in found[:count].reshape(-1, 3).tolist() if count else ():
        break_ = draft.shifts[shifts[shift]].breaks[index]
        repair.breaks[shifts[shift], break_.id] = None if start == FAR else start
    return [tasks[task] for task in left_open if tasks[task] not in repair.left_open]


def _is_last(draft: Timetable, piece: str) -> bool:
    work = work_id(piece)
    return piece_id(work, int(piece[len(work) + 1 :] or 0) + 1) not in draft.tasks


def _plain_reasons(space: Workspace, tables: Tables, left_open: list[int]) -> dict[str, WhyOpen]:
    day, crowd, tasks, shifts = space.day, space.crowd, tables.tasks.keys, tables.shifts.keys
    found, until = {}, day.work + _EXPLAINING_WORK
    for task in left_open:
        reason = reasons.find_reason(day, crowd, task, until)
        if reason == reasons.CROWDED:
            members = tuple([tasks[member] for member in crowd.task[: crowd.tasks].tolist()])
            people = tuple([shifts[shift] for shift in crowd.shift[: crowd.shifts].tolist()])
            found[tasks[task]] = WhyOpen("crowded", True, crowd.start, crowd.end, members, people)
        elif reason == reasons.UNQUALIFIED:
            found[tasks[task]] = WhyOpen("unqualified", True)
        elif reason == reasons.UNREACHABLE:
            found[tasks[task]] = WhyOpen("unreachable", True)
    return found
