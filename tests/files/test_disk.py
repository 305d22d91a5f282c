import errno
import json
from pathlib import Path

import pytest

from evplanner import InputError
from evplanner.files import disk
from evplanner.files.json_file import ENTRIES_AT_ONCE, write_json

SHARING_VIOLATION = 32


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "trip.json"
    path.write_text("old")
    return path


@pytest.fixture
def pauses(monkeypatch):
    pauses = []
    monkeypatch.setattr(disk.time, "sleep", pauses.append)
    return pauses


def refuse_replacing(monkeypatch, times, winerror):
    real_replace = Path.replace
    refusals = [PermissionError(errno.EACCES, "Access is denied") for _ in range(times)]

    def replace(source, target):
        if refusals:
            error = refusals.pop()
            error.winerror = winerror
            raise error
        return real_replace(source, target)

    monkeypatch.setattr(Path, "replace", replace)


def test_a_save_that_windows_briefly_refuses_is_retried(path, pauses, monkeypatch):
    refuse_replacing(monkeypatch, 3, SHARING_VIOLATION)
    disk.write_atomically(path, "new")
    assert (path.read_text(), len(pauses), list(path.parent.iterdir())) == ("new", 3, [path])


def test_a_file_that_stays_open_is_named_and_left_whole(path, pauses, monkeypatch):
    refuse_replacing(monkeypatch, 100, SHARING_VIOLATION)
    with pytest.raises(InputError, match=r"trip\.json: .* \(another program may have it open\)"):
        disk.write_atomically(path, "new")
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])
    assert 1 < sum(pauses) < 2


def test_another_refusal_is_not_retried(path, pauses, monkeypatch):
    refuse_replacing(monkeypatch, 1, None)
    with pytest.raises(InputError, match=r"cannot be written: Access is denied$"):
        disk.write_atomically(path, "new")
    assert (path.read_text(), pauses) == ("old", [])


@pytest.mark.parametrize("compact", [False, True])
def test_json_is_written_whole_in_pieces(path, compact):
    rows = [[number, {"é": []}] for number in range(2 * ENTRIES_AT_ONCE + 1)]
    data = {"rows": rows, "empty": {}, "none": [], 'a"b': {"nested": [[1], [2]], 3: None}}
    write_json(path, data, compact=compact)
    expected = json.dumps(data, indent=None if compact else 2, ensure_ascii=False)
    assert path.read_text(encoding="utf-8") == expected + "\n"
