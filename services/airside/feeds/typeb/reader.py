"""Reads a file or a record of Type B messages. A faulty message does not spoil the others."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta
from functools import partial

from airside.domain.errors import BadInput
from airside.feeds.account import Position
from airside.feeds.calendar import MONTHS, checked_date, midnight, nearest_date
from airside.feeds.legs import Context, Leg, Note, ReaderRemark
from airside.feeds.text import as_text
from airside.feeds.typeb.asm import read_asm
from airside.feeds.typeb.envelope import Telegram, split_telegrams
from airside.feeds.typeb.movement import Latest, read_movement


def read_typeb(data: bytes, context: Context, note: Note) -> Iterator[Leg]:
    latest: Latest = {}
    for telegram in split_telegrams(as_text(data)):
        place = f"line {telegram.first_line}"
        if telegram.type not in ("MVT", "MVA", "DIV", "ASM"):
            note(ReaderRemark("not_flight_news", f"{telegram.type} messages are not read", place))
            continue
        sent = _sent(telegram, context)
        near = partial(_reference, sent or context.reference)
        try:
            if telegram.type == "ASM":
                legs = list(read_asm(telegram, context, near))
            else:
                legs = [read_movement(telegram, near(), sent, latest)]
        except BadInput as error:
            note(ReaderRemark("unreadable", str(error), f"{place}, {telegram.type}"))
            continue
        if not legs:
            note(ReaderRemark("not_flight_news", "the ASM only answers another", place))
        for leg in legs:
            leg.place, leg.correction = Position(part=place), telegram.correction
            leg.sender = telegram.origin
            leg.remark = leg.remark or " ".join(telegram.remarks) or None
            leg.sent = sent or _sent(
                telegram, Context(reference=midnight(leg.day) if leg.day else None)
            )
            yield leg


def _reference(moment: datetime | None) -> date:
    if moment is None:
        raise BadInput("the message names no month or year; give a date near it with --date")
    return moment.astimezone(UTC).date()


def _sent(telegram: Telegram, context: Context) -> datetime | None:
    """A stamp that makes no sense is as good as none."""
    stamp, month = telegram.stamp, telegram.stamp_month
    if stamp is None or stamp[2:] > "2400" or stamp[4] > "5":
        return None
    try:
        if month and month[:3] in MONTHS:
            day = checked_date(int(month[3:]), MONTHS.index(month[:3]) + 1, int(stamp[:2]))
        else:
            day = nearest_date(_reference(context.reference), int(stamp[:2]))
    except BadInput:
        return None
    return midnight(day) + timedelta(hours=int(stamp[2:4]), minutes=int(stamp[4:]))
