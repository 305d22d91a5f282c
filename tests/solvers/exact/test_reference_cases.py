"""The trips with reference values that may lie beside the checkout, and their own checker."""

import json
import runpy

import pytest

from evplanner.cli import main
from tests.support import SHARED, needs_shared


def trips(*folders):
    paths = sorted(path for folder in folders for path in SHARED.glob(f"{folder}/*.json"))
    return pytest.mark.parametrize(
        "path", paths, ids=lambda path: f"{path.parent.name}/{path.stem}"
    )


@needs_shared
@trips("cases/*", "realistic/driving")
def test_the_front_is_exact_and_holds(path, tmp_path, capsys, monkeypatch):
    assert checked_quality(path, tmp_path, capsys, monkeypatch) == "exact"


@needs_shared
@trips("realistic/registers", "realistic/stops", "realistic/clock")
def test_the_solve_ends_by_itself_and_the_front_holds(path, tmp_path, capsys, monkeypatch):
    quality = checked_quality(path, tmp_path, capsys, monkeypatch)
    assert quality in ("exact", "tolerance", "heuristic")


def checked_quality(path, tmp_path, capsys, monkeypatch):
    assert main(["solve", str(path), "--json"]) == 0
    printed = capsys.readouterr().out
    front_path = tmp_path / "front.json"
    front_path.write_text(printed, encoding="utf-8")
    monkeypatch.setattr("sys.argv", ["check_front.py", str(path), str(front_path)])
    runpy.run_path(str(SHARED / "check_front.py"), run_name="__main__")
    assert capsys.readouterr().out == "holds\n"
    return json.loads(printed)["quality"]
