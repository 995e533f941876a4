import re
import subprocess
import sys

import pytest

from airside.domain.errors import BadInput
from airside.solver.planning.settings import PlanSettings, overridden, read_plan_settings
from tests.needs import ROOT

TEXT = """# Réglages
seconds = 5
[equity]
mobility = 2.5
[[peaks.patterns]]
start = 10:00:00
height = 3
width = 40
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_the_same_however_it_was_saved(encoding):
    settings = read_plan_settings(TEXT.replace("\n", "\r\n").encode(encoding))
    assert (settings.seconds, settings.equity.mobility, settings.equity.diversity) == (5, 2.5, 1)
    assert settings.peaks.patterns[0].start == "10:00:00"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("second = 5", "unknown field `second`"),
        ("[equity]\nmobilty = 1", r"`mobilty` - at `\$.equity`"),
        ("[equity]\nmobility = -1", r"\$.equity.mobility"),
        ("seconds = nan", r"\$.seconds"),
        ("[assignment]\nmethod = 'best'", "'best'"),
        ("[[peaks.patterns]]\nheight = 2", "`width`"),
        ("seconds = ", "not valid TOML"),
    ],
)
def test_a_mistake_is_named(text, message):
    with pytest.raises(BadInput, match=message):
        read_plan_settings(text.encode())


def test_capitals_and_a_pasted_no_break_space_do_no_harm():
    assert read_plan_settings('shifts =\xa0"Fewest"'.encode()).shifts == "fewest"


def test_an_override_leaves_the_rest_of_its_section():
    settings = overridden(read_plan_settings(TEXT.encode()), seed=None, equity={"enabled": False})
    assert (settings.seconds, settings.equity.enabled, settings.equity.mobility) == (5, False, 2.5)


def test_the_manual_shows_the_true_defaults():
    defaults, *others = re.findall(
        r"```toml\n(.*?)```", (ROOT / "docs/planning.md").read_text(), re.S
    )
    assert read_plan_settings(defaults.encode()) == PlanSettings()
    assert all(read_plan_settings(text.encode()) != PlanSettings() for text in others)


def test_settings_and_measures_load_without_the_solvers():
    code = (
        "import sys, airside.solver.planning.settings, airside.solver.planning.measures;"
        "assert not {'numba', 'ortools'} & set(sys.modules);"
        "import airside.solver.planning.plan;"
        "assert 'ortools' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
