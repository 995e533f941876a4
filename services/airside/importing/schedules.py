"""Reads flight legs from a file of any kind that is understood."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import BinaryIO

from airside.feeds import limits
from airside.feeds.flight_list import read_flight_list
from airside.feeds.legs import Context, Leg
from airside.feeds.problems import Problems
from airside.feeds.recognise import HEAD_BYTES, read_legs, recognise
from airside.feeds.ssim import read_ssim
from airside.feeds.tables.sheets import read_sheets
from airside.importing.workbook import read_workbook


def legs_in(file: BinaryIO, name: str, context: Context, problems: Problems) -> Iterator[Leg]:
    """SSIM is streamed, and the others are read whole. Every fault goes to `problems`."""
    with problems.at(name):
        head = file.read(HEAD_BYTES)
        kind = recognise(head)
        if kind == "ssim":
            chunks = chain([head], iter(partial(file.read, HEAD_BYTES), b""))
            yield from read_ssim(chunks, context, problems.note_for(name))
            return
        data = head + file.read(limits.FILE_BYTES)
        if kind in ("table", "workbook"):
            yield from read_flight_list(read_sheets(data, read_workbook), context, name, problems)
        else:
            yield from read_legs(data, context, problems.note_for(name))
