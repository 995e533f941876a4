import lzma

import pytest

from airside.documents.smptsp import read_smptsp
from airside.domain import limits
from airside.domain.errors import BadInput, TooLarge

TEXT = """# three jobs
Type = 1
Jobs = 3
 0 60
 30 90
 60 120
Qualifications = 2
 2: 0 2
 3: 0 1
    2
"""


def test_jobs_become_tasks_and_workers_shifts():
    day = read_smptsp(TEXT.encode())
    assert [(task.id, task.minutes) for task in day.tasks.values()] == [
        ("T0", 60),
        ("T1", 60),
        ("T2", 60),
    ]
    able = {
        s.id: [t.id for t in day.tasks.values() if t.skills <= s.skills]
        for s in day.shifts.values()
    }
    assert able == {"S0": ["T0", "T2"], "S1": ["T0", "T1", "T2"]}


@pytest.mark.parametrize(
    "data",
    [
        lzma.compress(TEXT.encode()),
        TEXT.replace("\n", "\r\n").encode("utf-8-sig"),
        TEXT.replace(" = ", "=").replace(" ", "\t").lower().encode("utf-16"),
    ],
)
def test_other_forms_of_the_file_give_the_same_day(data):
    assert read_smptsp(data) == read_smptsp(TEXT.encode())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Type = 1", "Type = 2", "line 2: Type is 2"),
        ("30 90", "90 30", "line 5: job 1 ends at 30"),
        ("30 90", "30 9.5", "line 5: expected the end of job 1.*'9.5'"),
        ("Jobs = 3", "Jobs = 4", "line 7: expected the start of job 3"),
        ("Jobs = 3", "Jobs = 99999999", "the limit is 20,000"),
        ("2: 0 2", "2: 0 3", "line 8: worker 0 has job 3, but the last is 2"),
        ("2: 0 2", "1: 0 2", "line 9: expected a colon"),
        ("    2\n", "", "the file ends"),
        ("    2\n", "2 2", "no more after the last worker"),
    ],
)
def test_a_fault_is_named_with_its_line(old, new, message):
    with pytest.raises(BadInput, match=message):
        read_smptsp(TEXT.replace(old, new).encode())


def test_damaged_or_oversized_xz_data_is_refused(monkeypatch):
    with pytest.raises(BadInput, match="cut short"):
        read_smptsp(lzma.compress(TEXT.encode())[:-20])
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    with pytest.raises(TooLarge):
        read_smptsp(lzma.compress(b" " * 2000))
