"""Measures the planner. Each part prints one table.

python -m benchmarks.planning methods|smptsp|days|breaks|speed [--seconds S] [--only TEXT ...]
"""

import argparse
import csv
import math
import resource
import time
from pathlib import Path
from statistics import fmean
from typing import get_args

from airside.api.documents import day_in, timetable_in
from airside.documents.smptsp import load_smptsp
from airside.solver.planning import measures
from airside.solver.planning.assignment import Assignment
from airside.solver.planning.budget import Budget
from airside.solver.planning.draft import PlanDraft
from airside.solver.planning.equity import EquitySearch
from airside.solver.planning.plan import plan, warm_up
from airside.solver.planning.settings import Heuristic, PlanSettings, overridden

SHARED = Path(__file__).resolve().parents[2] / "shared"
DAYS = ("lga-ordinary", "ewr-holiday", "jfk-snow", "hub")
SPREADS = ("complexity_sd", "diversity_sd", "mobility_sd")
SAMPLE = ("keb/data_45_", "keb/data_137_", "swmb/data_5_", "fl/data_0036_")
OFF = {"enabled": False}


def show(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*cells):
    show(*cells)
    show(*["---"] * len(cells))


def chosen(names, options):
    return [name for name in names if any(text in name for text in options.only)]


def load(name, without_a_tenth=False):
    day = day_in(SHARED / "days" / name / "day.json")
    for shift in list(day.shifts)[::10] if without_a_tenth else ():
        del day.shifts[shift]
    return day


def instances():
    with (SHARED / "smptsp/bounds.csv").open() as file:
        return [row["file"] for row in csv.DictReader(file)]


def run(day, options, **changes):
    return plan(day, overridden(PlanSettings(), seconds=options.seconds, **changes))


def assign(day, options, method, shifts):
    only = {"breaks": OFF, "equity": OFF, "robustness": OFF}
    own = {"method": method, "seconds": options.seconds}
    return run(day, options, assignment=own, shifts=shifts, **only)


def methods(options):
    """Unassigned tasks, and for `fewest` also the shifts used, by each method in equal time."""
    names = ["default", *get_args(Heuristic), "cp-sat"]
    cases = [(name, load(name), "spread") for name in chosen(DAYS, options)]
    cases += [
        (f"{name} less a tenth", load(name, True), "spread") for name in chosen(DAYS[:2], options)
    ]
    for name in chosen(instances(), options):
        if name.startswith(SAMPLE):
            cases.append((name, load_smptsp(SHARED / "smptsp" / name), "fewest"))
    heading("day", *names)
    for name, day, shifts in cases:
        cells = []
        for method in names:
            result = assign(day, options, method, shifts)
            totals = result.report.totals
            cell = f"{totals.unassigned}" + (f" / {totals.shifts_used}" * (shifts == "fewest"))
            timed = method in ("default", "cp-sat")
            cells.append(cell + f" ({result.seconds['assignment']:.2f} s)" * timed)
        show(name, *cells)


def smptsp(options):
    """The default on each instance; with --plain, CP-SAT too."""
    heading("instance", "unassigned", "shifts", "bound", "seconds", *["CP-SAT"] * options.plain)
    gaps = {}
    for name in chosen(instances(), options):
        day = load_smptsp(SHARED / "smptsp" / name)
        result = assign(day, options, "default", "fewest")
        totals, bound = result.report.totals, result.report.bound.shifts_used
        cells = [totals.unassigned, totals.shifts_used, bound, result.seconds["assignment"]]
        if options.plain:
            plain = assign(day, options, "cp-sat", "fewest").report.totals
            cells.append(f"{plain.unassigned} / {plain.shifts_used}")
        show(name, *cells)
        gap = math.inf if totals.unassigned else totals.shifts_used - bound
        gaps.setdefault(name.partition("/")[0], []).append(gap)
    for family, found in gaps.items():
        print(f"{family}: {found.count(0)} of {len(found)} at the bound, worst {max(found)} above")


def spread_shares(name, result):
    reference = measures.equity(timetable_in(SHARED / "days" / name / "timetable.json"))
    return [getattr(result.report.equity_after, s) / getattr(reference, s) for s in SPREADS]


def days(options):
    """Whole plans, with each spread as a share of the reference timetable's."""
    heading("day", "unassigned", "assigned in, s", "optional breaks", *SPREADS, "mean", "peak MB")
    for name in chosen(DAYS, options):
        result = run(load(name), options)
        ratios, totals = spread_shares(name, result), result.report.totals
        show(
            name,
            totals.unassigned,
            result.seconds["assignment"],
            f"{totals.optional_breaks_placed} of {totals.optional_breaks}",
            *(f"{ratio:.2f}" for ratio in (*ratios, fmean(ratios))),
            resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024,
        )


def breaks(options):
    """With every tenth shift removed."""
    heading("day", "unassigned", "bound", "breaks after assignment", "after the search", "of")
    for name in chosen(DAYS, options):
        report = run(load(name, True), options, equity=OFF, robustness=OFF).report
        stage = next(stage for stage in report.stages if stage.name == "breaks")
        gain, totals = stage.gains["optional_breaks_placed"], report.totals
        bound = report.bound.unassigned_weight
        show(name, totals.unassigned, bound, gain.before, gain.after, totals.optional_breaks)


def speed(options):
    """Neighbours that the equity search found sound and costed in full, in a second of CPU."""
    heading("day", "neighbours a second", "times the paper's 4,000")
    for name in chosen(DAYS, options):
        draft, settings = PlanDraft(load(name)), PlanSettings()
        Assignment(draft, settings).run(Budget(math.inf))
        tabu = EquitySearch(draft, settings).start()
        began = time.process_time()
        tabu.advance(10**9, 100_000_000)
        rate = tabu.state.costed / (time.process_time() - began)
        show(name, f"{rate:,.0f}", f"{rate / 4000:.0f}")


def main():
    parts = {part.__name__: part for part in (methods, smptsp, days, breaks, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--only", nargs="+", default=[""], help="parts of names")
    parser.add_argument("--plain", action="store_true", help="smptsp: also run plain CP-SAT")
    options = parser.parse_args()
    warm_up()
    parts[options.part](options)


if __name__ == "__main__":
    main()
