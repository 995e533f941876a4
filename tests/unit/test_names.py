"""One name means one thing."""

import re
from collections import defaultdict
from pathlib import Path

import airside

PACKAGE = Path(airside.__file__).parent
CLASS_OR_ALIAS = re.compile(r"^(?:class ([A-Z]\w*)|([A-Z][a-z]\w*) = )", re.MULTILINE)

# The Python API gives these the name of what they wrap. `Record` is public there, and in the log.
IN_THE_API_TOO = {"ChangeSet", "LiveDay", "Pool", "Ranking", "Record", "Remedies", "Timetable"}


def test_no_two_public_types_share_a_name():
    homes = defaultdict(list)
    for path in PACKAGE.rglob("*.py"):
        for name in map("".join, CLASS_OR_ALIAS.findall(path.read_text("utf-8"))):
            if not (path.parent.name == "api" and name in IN_THE_API_TOO):
                homes[name].append(path.relative_to(PACKAGE).as_posix())
    assert homes.keys() >= IN_THE_API_TOO
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}
