import ast
import subprocess
import sys

from tests.needs import ROOT

DRAWS = """
import sys
from hypothesis import given, settings, strategies
if sys.argv[1] == "patched":
    import tests.conftest

def draws():
    drawn = []
    @settings(derandomize=True, database=None, max_examples=200)
    @given(strategies.integers())
    def draw(number):
        drawn.append(number)
    draw()
    return drawn

before = draws()
sys.path.append(sys.argv[2])
import some_constants
print(before == draws())
"""


def test_seeded_examples_do_not_depend_on_which_modules_are_loaded(tmp_path):
    (tmp_path / "some_constants.py").write_text(f"NUMBERS = {list(range(1234, 1299))}")
    for mode, same in (("plain", "False"), ("patched", "True")):
        command = [sys.executable, "-c", DRAWS, mode, tmp_path]
        assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == same


def test_tests_and_benchmarks_do_not_import_each_other():
    for folder, other in (("tests", "benchmarks"), ("benchmarks", "tests")):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import | ast.ImportFrom):
                    name = getattr(node, "module", None) or node.names[0].name
                    assert name.partition(".")[0] != other, path
