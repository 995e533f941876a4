import os
import re
import subprocess
import sys

import pytest

from airside.cli import main
from airside.cli.app import build


def commands(command, path=()):
    yield path, command
    for name, child in getattr(command, "commands", {}).items():
        yield from commands(child, (*path, name))


def test_help_shows_every_flag_whole_and_no_python_type(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    for path, command in commands(build()):
        with pytest.raises(SystemExit) as ended:
            main([*path, "--help"])
        page = capsys.readouterr().out
        assert ended.value.code == 0
        assert max(map(len, page.splitlines())) <= 80, path
        assert not re.search(r"<(bool|int|str|path|float|list)|…", page), path
        flags = {f for p in command.params if not p.hidden for f in p.opts if f.startswith("-")}
        assert flags <= set(re.split(r"[\s,]+", page)), path


def test_redirected_output_is_utf8_whatever_the_code_page(tmp_path):
    code = "from airside.cli import app; app.build = lambda _: lambda *a, **k: print('Zoë 李')"
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.check_output([sys.executable, "-c", f"{code}; app.main()"], env=environment)
    assert output.decode().strip() == "Zoë 李"
