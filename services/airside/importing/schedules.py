"""Reads flight legs from a file of any kind that is understood."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from itertools import chain, islice
from typing import BinaryIO

from airside.feeds import limits
from airside.feeds.account import Account, Position
from airside.feeds.flight_list.reader import read_flight_list
from airside.feeds.legs import Context, Leg, note_in
from airside.feeds.recognise import HEAD_BYTES, read_legs, recognise
from airside.feeds.ssim import read_ssim
from airside.feeds.tables.sheets import read_sheets
from airside.feeds.tables.table import Opened
from airside.importing.files import FileLike, name_of, open_file, sheets_for
from airside.importing.workbook import read_workbook

_SORTED_TOGETHER = 10_000


def legs_of(file: FileLike, context: Context, account: Account) -> Iterator[Leg]:
    """The name `-` is standard input."""
    name = name_of(file)
    with (
        account.at(Position(name)),
        nullcontext(sys.stdin.buffer) if name == "-" else open_file(file) as opened,
    ):
        yield from legs_in(opened, name, context, account)


def legs_in(file: BinaryIO, name: str, context: Context, account: Account) -> Iterator[Leg]:
    """SSIM is streamed, and the others are read whole. Every fault goes to `account`."""
    with account.at(Position(name)):
        head = file.read(HEAD_BYTES)
        kind = recognise(head)
        if kind == "ssim":
            chunks = chain([head], iter(partial(file.read, HEAD_BYTES), b""))
            legs = read_ssim(chunks, context, note_in(account, name))
        elif kind in ("table", "workbook"):
            sheets = read_sheets(head + file.read(limits.FILE_BYTES), read_workbook, context)
            legs = read_flight_list(Opened(name, sheets_for("flights", sheets), context, account))
        else:
            legs = read_legs(head + file.read(limits.FILE_BYTES), context, note_in(account, name))
        for leg in legs:
            leg.place = leg.place._replace(file=name)
            yield context.with_own_codes(leg)


def in_time_order(legs: Iterator[Leg]) -> Iterator[Leg]:
    """A day of a season schedule in order of time; a whole season only in part, to save memory."""
    while batch := list(islice(legs, _SORTED_TOGETHER)):
        if batch[0].source == "ssim":
            batch.sort(key=lambda leg: (leg.departure.block.scheduled, leg.flight))
        yield from batch
