"""Plays a file of events against a timetable."""

from __future__ import annotations

import gc
import sys
from collections import Counter
from contextlib import nullcontext
from pathlib import Path
from time import perf_counter

from rich.console import Console
from rich.progress import track

from airside.documents.event_source import EventSource
from airside.documents.timetables import load_timetable, refuse_overwriting, save
from airside.domain.errors import BadInput
from airside.engine.live_day import LiveDay, Refusal, warm_up
from airside.importing.standards import load_standards
from airside.messages.changes import ChangeSet
from airside.messages.commands import read_input
from airside.messages.common import encode
from airside.messages.feed import FeedSkip
from airside.messages.timetable import write_timetable
from airside.solver.repair.request import Policy


class Replay:
    def __init__(
        self,
        timetable: Path,
        events: list[Path],
        policy: Policy,
        *,
        in_order: bool,
        standards: Path | None = None,
    ) -> None:
        self._paths = [timetable, *events, standards]
        self._day = LiveDay(load_timetable(timetable), policy)
        rules = load_standards(standards) if standards else None
        self._source = EventSource(events, self._day.timetable, rules)
        self._in_order = in_order
        self._console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
        self._counts: Counter[str] = Counter()
        self._feed_skips: Counter[str] = Counter()
        self._past_limits: list[str] = []

    def run(
        self, output: Path | None, final: Path | None, seconds: float, nodes: int | None
    ) -> None:
        refuse_overwriting(output, self._paths)
        refuse_overwriting(final, [*self._paths[1:], output])
        with output.open("wb") if output else nullcontext(sys.stdout.buffer) as changes:
            with self._console.status("Loading the search, which compiles on first use"):
                warm_up()
                self._day.prepare()
            # Collecting all that is loaded by now would take longer than a short deadline.
            gc.freeze()
            inputs = self._source.inputs(in_order=self._in_order)
            shown = self._console.is_terminal and output is not None
            for place, data in track(
                inputs, "Repairing", len(self._source), console=self._console, disable=not shown
            ):
                if isinstance(data, FeedSkip):
                    self._note(place, data)
                elif change := self._answer(place, data, seconds, nodes):
                    changes.write(encode(change) + b"\n")
        if final:
            save(final, write_timetable(self._day.timetable))
        for warning in self._source.faults.warnings:
            self._console.print(f"warning: {warning}")
        self._console.print(self._summary())
        if self._past_limits:
            raise BadInput("\n".join(self._past_limits))
        self._source.faults.check()

    def _note(self, place: str, skip: FeedSkip) -> None:
        self._counts["skipped"] += 1
        self._feed_skips[skip.code] += 1
        if skip.code not in ("other_station", "unchanged"):
            self._console.print(f"{place}: skipped ({skip.code}): {skip.reason}")

    def _answer(
        self, place: str, data: bytes, seconds: float, nodes: int | None
    ) -> ChangeSet | None:
        began = perf_counter()
        input = read_input(data)
        decision = self._day.decide(input, seconds, began, nodes=nodes)
        if isinstance(decision, Refusal):
            self._counts["skipped"] += 1
            if decision.code == "limit":
                self._past_limits.append(f"{place}: {decision.reason}")
            else:
                self._console.print(f"{place}: skipped {input.id}: {decision.reason}")
            return None
        change = decision.change
        if self._in_order:
            self._day.apply(decision)
            change.elapsed_ms = round((perf_counter() - began) * 1000, 3)
        for warning in change.warnings:
            self._console.print(f"{place}: warning: {warning}")
        self._counts.update({"applied": 1, "switches": change.switches, change.outcome: 1})
        return change

    def _summary(self) -> str:
        counts = self._counts
        text = (
            f"{counts['applied']} change sets ({counts['optimal']} proved best), "
            f"{counts['switches']} switches, {counts['skipped']} inputs skipped"
        )
        if self._feed_skips:
            text += f" ({', '.join(f'{n} {code}' for code, n in self._feed_skips.most_common())})"
        if self._in_order:
            missed = self._day.timetable.open_tasks()
            text += f"; left open: {len(missed)} tasks, {sum(t.minutes for t in missed)} min"
        return text
