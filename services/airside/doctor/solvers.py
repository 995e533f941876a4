"""Compiles the solvers ahead of their first use."""

from __future__ import annotations

import time

from airside.doctor.findings import Finding, ok
from airside.domain.policy import Policy
from airside.engine import live_day
from airside.solver.planning import plan


def compile_solvers() -> Finding:
    began = time.monotonic()
    live_day.warm_up()
    live_day.warm_up(Policy(policy="live"))
    plan.warm_up()
    return ok("solvers", f"compiled or loaded in {time.monotonic() - began:.1f} s")
