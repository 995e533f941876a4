import os

import pytest
from hypothesis import HealthCheck, Phase, settings
from hypothesis.internal.conjecture import providers

pytest_plugins = ["tests.broker"]

# Hypothesis also draws constants from whichever of our modules are loaded, so a seeded test would
# get other examples depending on which tests ran before it.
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


@pytest.fixture(autouse=True, scope="session")
def no_settings_from_the_environment():
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("AIRSIDE_") and not name.startswith(
                ("AIRSIDE_CACHE", "AIRSIDE_TEST")
            ):
                patch.delenv(name)
        yield
