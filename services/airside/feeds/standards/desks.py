"""Works out how many desks the passengers need, in steps of 15 minutes."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from airside.domain.errors import BadInput
from airside.feeds.tables import values
from airside.feeds.tables.table import TableRow
from airside.feeds.text import plain, quoted

STEP = 15
MOST_DESKS = 50
DESK_COLUMNS = {
    "handling time": "handling|time per passenger|minutes per passenger|seconds per passenger|"
    "handling seconds|handling minutes|processing time",
    "load factor": "load|lf|seat factor",
    "desk share": "share at desks|share of passengers|passenger share",
    "show up": "show-up|show-up curve|show up profile|arrival curve|curve",
    "common": "common desks|common use|shared|shared desks",
    "longest": "longest task|longest stint",
}
CURVES = {"even": (1,), "early": (4, 3, 2, 1), "middle": (1, 3, 4, 2), "late": (1, 2, 3, 4)}


class Desks(NamedTuple):
    handling: float  # minutes for one passenger
    per_seat: float  # passengers who come to a desk
    curve: tuple[float, ...]  # the share who come in each of some equal parts of the opening
    common: bool  # the flights share the desks
    longest: int  # minutes of one task

    def work(self, seats: int, opens: int, closes: int, origin: int) -> dict[int, float]:
        """The minutes of handling that arrive in each step. Steps are counted from `origin`."""

        def arrived(minute: int) -> float:
            parts = (minute - opens) / (closes - opens) * len(self.curve)
            return sum(share * min(max(parts - n, 0), 1) for n, share in enumerate(self.curve))

        total = seats * self.per_seat * self.handling
        steps = range(opens - (opens - origin) % STEP, closes, STEP)
        return {step: total * (arrived(step + STEP) - arrived(step)) for step in steps}


def stints(
    work: Mapping[int, float], least: int, most: int, longest: int
) -> Iterator[tuple[int, int, int]]:
    """Each desk's number, with a start and an end for one person.

    Passengers whom `most` desks cannot serve wait for the next step.
    """
    desks, queue = {}, 0.0
    for step in sorted(work):
        queue = work[step] + (queue if step - STEP in work else 0)
        desks[step] = min(max(math.ceil(queue / STEP - 1e-9), least), most)
        queue = max(queue - desks[step] * STEP, 0)
    for desk in range(max(desks.values(), default=0)):
        steps = [step for step, count in desks.items() if count > desk]
        for _, pairs in groupby(enumerate(steps), lambda pair: pair[1] - pair[0] * STEP):
            run = [step for _, step in pairs]
            pieces = math.ceil(len(run) / max(longest // STEP, 1))
            for piece in range(pieces):
                first, last = (len(run) * n // pieces for n in (piece, piece + 1))
                yield desk, run[0] + first * STEP, run[0] + last * STEP


def read_desks(row: TableRow) -> Desks | None:
    """`None` for an ordinary standard, which has no handling time."""
    if not row["handling time"]:
        for column in ("load factor", "desk share", "show up"):
            if row[column]:
                row.complain(column, "it needs a `handling time` for one passenger")
        return None
    heading = row.table.header[row.table.columns["handling time"]].lower()
    in_seconds = bool(re.search(r"sec|\(s\)", heading))
    load, share = (row.get(column, values.share) for column in ("load factor", "desk share"))
    return Desks(
        row.get("handling time", lambda text: _handling(text, in_seconds)) or 0,
        (1 if load is None else load) * (1 if share is None else share),
        row.get("show up", _curve) or (1.0,),
        bool(row.get("common", values.flag)),
        row.get("longest", values.at_most(1440)) or 60,
    )


def _handling(text: str, in_seconds: bool) -> float:
    """`1.5`, `90 s` or `1:30`."""
    bare = text.lower().replace(" ", "").replace(",", ".")
    if clock := re.fullmatch(r"(?:0?0:)?([0-9]{1,2}):([0-5][0-9])", bare):
        minutes = int(clock[1]) + int(clock[2]) / 60
    elif found := re.fullmatch(r"([0-9]{0,4}\.?[0-9]{1,17})(?:(s)[a-z]*|(m)[a-z]*)?", bare):
        minutes = float(found[1]) / (60 if found[2] or (in_seconds and not found[3]) else 1)
    else:
        raise BadInput(f"{quoted(text)} is not a time for one passenger, like 1.5 min or 90 s")
    if not 0 < minutes <= 20:
        raise BadInput(f"{quoted(text)} is {minutes:g} min a passenger; write seconds like 90 s")
    return minutes


def _curve(text: str) -> tuple[float, ...]:
    parts = re.split(r"[;|/ ]+" if re.search(r"[;|/]", text) else r"[, ]+", text.replace("%", ""))
    if plain(text) in CURVES:
        shares = [float(share) for share in CURVES[plain(text)]]
    elif all(re.fullmatch(r"[0-9]{1,4}([.,][0-9]{1,4})?|", part) for part in parts):
        shares = [float(part.replace(",", ".")) for part in parts if part]
        if not any(abs(sum(shares) / whole - 1) <= 0.03 for whole in (1, 100)):
            raise BadInput(f"{quoted(text)} adds up to {sum(shares):g}, and not to 100")
    else:
        names = ", ".join(CURVES)
        raise BadInput(
            f"{quoted(text)} is not a list of shares like 10; 40; 50, or one of: {names}"
        )
    return tuple(share / sum(shares) for share in shares)
