import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

pytest_plugins = ["tests.broker"]

# Hypothesis also draws constants from whichever of our modules are loaded, so a seeded test would
# get other examples depending on which tests ran before it. This is private to Hypothesis, so
# its version is pinned and `test_test_setup.py` guards the effect.
providers._get_local_constants = lambda: providers._local_constants

# Shrinking a failed day takes minutes, so only the thorough profile does it.
settings.register_profile(
    "quick",
    derandomize=True,
    phases=[Phase.explicit, Phase.generate],
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.register_profile(
    "thorough",
    settings.get_profile("quick"),
    derandomize=False,
    phases=list(Phase),
    max_examples=3000,
)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))

# These start brokers, browsers or many processes. A single test can be marked `slow` too.
SLOW = (
    "tests/integration/",
    "tests/e2e/board/",
    "tests/e2e/test_tutorial.py",
    "tests/e2e/test_wheel.py",
    "tests/properties/test_repair_cp_sat.py",
    "tests/properties/test_repair_modes.py",
)


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="Also run the slow tests.")


def pytest_collection_modifyitems(config, items):
    named = [Path(argument.partition("::")[0]).resolve() for argument in config.args]
    named = [path for path in named if not Path(__file__).is_relative_to(path)]
    if _runs_all(config):
        return
    slow = {
        item
        for item in items
        if (item.nodeid.startswith(SLOW) or item.get_closest_marker("slow"))
        and not any(item.path.is_relative_to(path) for path in named)
    }
    config.hook.pytest_deselected(items=list(slow))
    items[:] = [item for item in items if item not in slow]


def pytest_report_header(config):
    note = "Slow tests run only if their path is named. --slow runs them all."
    return None if _runs_all(config) else note


def _runs_all(config):
    return config.getoption("--slow") or os.environ.get("CI")


@pytest.fixture(autouse=True, scope="session")
def no_settings_from_the_environment():
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("AIRSIDE_") and not name.startswith(
                ("AIRSIDE_CACHE", "AIRSIDE_TEST")
            ):
                patch.delenv(name)
        yield
