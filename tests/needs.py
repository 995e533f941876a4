"""Things that a test needs and a user may lack: it skips for them, and fails in CI."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DAYS = ("lga-ordinary", "ewr-holiday", "jfk-snow", "hub", "icn-ramp")


def need(present, missing):
    """Return `present` if it is true. `missing` says what is lacking and how to get it."""
    if not present:
        if os.environ.get("CI"):
            pytest.fail(f"CI must have this: {missing}", pytrace=False)
        pytest.skip(missing, allow_module_level=True)
    return present


def shared(name):
    path = ROOT.parent / "shared" / name
    need(path.exists(), f"../shared/{name} is not beside the checkout")
    return path
