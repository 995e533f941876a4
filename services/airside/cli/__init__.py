"""The command line: reads arguments, wires the parts, prints."""

from airside.cli.app import main

__all__ = ["main"]
