"""Advice for a dispatcher: who could take a task, and remedies for one that stays open."""

from __future__ import annotations

from airside.messages.commands import RemedyDoc
from airside.messages.common import Message

ALLOWANCE_PERCENT = 20
"""How much of a task a later start may take off, unless the operator sets another share."""


class Candidate(Message, kw_only=True):
    """What giving the task to `shift` would cost or, if it is not `possible`, why not."""

    shift: str
    possible: bool
    text: str
    switches: int | None = None  # in all, the task's own included
    open: int | None = None  # the open weight that would be left
    displaced: list[str] = []  # tasks that would leave this shift
    rough: bool = False  # its search ran out of time, so the command may do better
    reason: str | None = None  # skill, hours, reach, fixed or unsearched


class Ranking(Message, kw_only=True):
    """Every shift but the task's own, best first."""

    task: str
    version: int
    candidates: list[Candidate]


class Remedy(Message, kw_only=True):
    """Send `remedy` in a command of the type `remedy` to apply it."""

    cost: int  # in minutes of one person's time
    switches: int
    text: str
    remedy: RemedyDoc


class Remedies(Message, kw_only=True):
    """The remedies for an open task, cheapest first."""

    task: str
    version: int
    remedies: list[Remedy]
    free: list[str] = []  # shifts that can simply be given the task; then there are no remedies
