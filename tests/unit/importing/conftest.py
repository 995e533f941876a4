import pytest

from airside.importing.files import File
from harness.feed_builders import import_days

TABLES = {
    "flights": "flight,date,to,std\nAF10,2025-03-01,JFK,10:00",
    "roster": "name,date,start,end\nP,2025-03-01,05:00,21:00",
    "standards": "task,direction,start,end\nboarding,D,-30,0\nmeet,A,0,15",
}


@pytest.fixture
def load():
    """Import at CDG from files in memory. Text is a table, and anything else an option."""

    def load(options=None, **tables):
        files = [
            File(f"{name}.csv", text.encode() if isinstance(text, str) else text)
            for name, text in (TABLES | tables).items()
        ]
        return import_days(files, **{"station": "CDG"} | (options or {}))

    return load
