"""Runs the referee, which shares no code with the product."""

import importlib.util
import json
import sys
import tempfile
from functools import cache
from pathlib import Path

from harness.examples import shared


@cache
def _module():
    spec = importlib.util.spec_from_file_location("referee", shared("referee.py"))
    module = sys.modules["referee"] = importlib.util.module_from_spec(spec)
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
    with tempfile.TemporaryDirectory() as folder:
        paths = []
        for number, content in enumerate(inputs):
            if isinstance(content, str | Path):
                paths.append(content)
                continue
            lines = content if isinstance(content, list) else [content]
            paths.append(Path(folder) / str(number))
            paths[-1].write_bytes(b"\n".join(_as_bytes(line) for line in lines))
        return getattr(_module(), command.replace("-", "_"))(*map(str, paths))


def _as_bytes(line):
    return line if isinstance(line, bytes) else json.dumps(line).encode()
