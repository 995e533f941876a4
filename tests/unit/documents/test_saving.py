import errno
import os
import stat

import pytest

from airside.documents.files import save

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")


def test_a_new_file_gets_ordinary_permissions_and_a_replaced_one_keeps_its_own(tmp_path):
    (ordinary := tmp_path / "ordinary").write_bytes(b"")
    save(path := tmp_path / "saved", b"one")
    assert path.stat().st_mode == ordinary.stat().st_mode
    path.chmod(0o640)
    save(path, b"two")
    assert (stat.S_IMODE(path.stat().st_mode), path.read_bytes()) == (0o640, b"two")


def test_a_failed_write_names_its_file_and_leaves_the_old_one(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    save(path := tmp_path / "timetable.json", b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*timetable\.json"):
        save(path, b"new")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]
