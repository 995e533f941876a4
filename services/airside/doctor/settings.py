"""Checks the variables that `airside serve` would read, and the files that they name."""

from __future__ import annotations

import difflib
import os
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from airside.doctor.findings import Finding, ok, problem, warning
from airside.domain.errors import BadInput
from airside.importing.standards import load_standards
from airside.planner.process import read_planning
from airside.web.app import require_safe
from airside.web.tokens import read_tokens

# These are read by the compiler's cache and by the tests, and belong to no flag.
_OTHERS = ("AIRSIDE_CACHE", "AIRSIDE_TEST")


def check_settings(root: Any) -> Iterator[Finding]:
    """`root` is the whole command line."""
    known = set(_variables(root))
    given = sorted(name for name in os.environ if name.upper().startswith("AIRSIDE_"))
    for name in given:
        if name not in known and not name.startswith(_OTHERS):
            close = difflib.get_close_matches(name.upper(), known, 1, 0.75)
            fix = f"did you mean {close[0]}?" if close else "see `airside serve --help`"
            yield warning("settings", f"{name} is no setting, so it is ignored", fix)
    try:
        values = root.commands["serve"].make_context("serve", []).params
    except Exception as error:  # Typer keeps its classes of usage error private
        if not hasattr(error, "param"):
            raise
        yield problem("settings", f"{error.param.envvar}: {error}", "correct it, or unset it")
        return
    yield ok("settings", "the values of the AIRSIDE_* variables are valid")
    yield from _tried("tokens", lambda: _tokens(values))
    if values["standards"]:
        yield from _tried("standards", lambda: _standards(Path(values["standards"])))
    if values["plan_settings"]:
        yield from _tried("planner", lambda: _plan_settings(Path(values["plan_settings"])))
    clock = "the live clock" if values["live_clock"] else "the events (AIRSIDE_LIVE_CLOCK is off)"
    yield ok("clock", f"now comes from {clock}")


def _variables(command: Any) -> Iterator[str]:
    yield from (option.envvar for option in command.params if option.envvar)
    for child in getattr(command, "commands", {}).values():
        yield from _variables(child)


def _tried(subject: str, check: Callable[[], str]) -> Iterator[Finding]:
    try:
        yield ok(subject, check())
    except (BadInput, OSError) as error:
        yield problem(subject, str(error), "`airside serve` will not start until this is corrected")


def _tokens(values: dict[str, Any]) -> str:
    file = values["tokens_file"]
    tokens = read_tokens(values["tokens"], Path(file) if file else None)
    require_safe(values["host"], tokens)
    if not tokens:
        return f"none, which will do on {values['host']}"
    return f"{len(tokens.secrets)}, for a server on {values['host']}"


def _standards(path: Path) -> str:
    load_standards(path)
    return f"{path} is valid"


def _plan_settings(path: Path) -> str:
    read_planning(path, None)
    return f"{path} is valid"
