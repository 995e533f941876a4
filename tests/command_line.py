"""Runs a command in this process, which saves the second that starting Python and Numba takes."""

import gc
import io
from contextlib import chdir, redirect_stderr, redirect_stdout
from subprocess import CompletedProcess

import pytest

from airside.cli import main


def run_here(*arguments, cwd="."):
    """The result is like that of `builders.airside`, which starts a process."""
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True) for _ in range(2))
    threshold = gc.get_threshold()
    try:
        with (
            chdir(cwd),
            redirect_stdout(out),
            redirect_stderr(err),
            pytest.raises(SystemExit) as ended,
        ):
            main([str(argument) for argument in arguments])
    finally:
        gc.set_threshold(*threshold)
        gc.unfreeze()
    said = (stream.buffer.getvalue().decode() for stream in (out, err))
    return CompletedProcess(arguments, ended.value.code, *said)
