"""The example days and the referee, which lie in ../shared and which a user may lack."""

import json
import os
from pathlib import Path
from unittest import SkipTest

ROOT = Path(__file__).resolve().parent.parent


def shared(name):
    """If it is missing, a test skips. In CI it fails."""
    if not (path := ROOT.parent / "shared" / name).exists():
        lack = FileNotFoundError if os.environ.get("CI") else SkipTest
        raise lack(f"../shared/{name} is not beside the checkout")
    return path


def example(name, **relabel):
    """An example day's timetable and events. `relabel` gives them another station or team."""
    folder = shared(f"days/{name}")
    timetable = json.loads((folder / "timetable.json").read_bytes())
    events = map(json.loads, (folder / "events.jsonl").read_bytes().splitlines())
    return timetable | relabel, [event | relabel for event in events]
