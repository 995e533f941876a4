"""Runs the referee and the score, which share no code with the product."""

import importlib.util
import json
import sys
import tempfile
from functools import cache
from pathlib import Path

from harness.examples import shared


@cache
def _module(name):
    spec = importlib.util.spec_from_file_location(name, shared(f"{name}.py"))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    previous, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        spec.loader.exec_module(module)
    finally:
        sys.dont_write_bytecode = previous
    return module


def judge(command, *inputs):
    """Run `plan`, `replay` or `what-if`, and return the figures. A broken rule raises.

    An input is a path, bytes, a dict, or a list of dicts or bytes for a file of JSON Lines.
    """
    return _run(getattr(_module("referee"), command.replace("-", "_")), inputs)


def score(timetable, events, changes, grace=0, overtime=0):
    """Score a whole day, as `judge` judges its repairs."""
    _module("referee")
    return _run(_module("score").score, (timetable, events, changes), grace, overtime)


def _run(function, inputs, *settings):
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for number, content in enumerate(inputs):
            if isinstance(content, str | Path):
                paths.append(content)
                continue
            lines = content if isinstance(content, list) else [content]
            paths.append(Path(folder) / str(number))
            paths[-1].write_bytes(b"\n".join(_as_bytes(line) for line in lines))
        return function(*map(str, paths), *settings)


def _as_bytes(line):
    return line if isinstance(line, bytes) else json.dumps(line).encode()
