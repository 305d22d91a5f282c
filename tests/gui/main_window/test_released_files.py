"""A settings file and an autosave that the first release wrote open whole."""

import json
import shutil
from pathlib import Path

import pytest

from evplanner import load_trip
from evplanner.files.trip_file import trip_to_dict
from evplanner.gui.canvas import Canvas
from evplanner.gui.fields import Section
from evplanner.gui.preferences import open_store
from evplanner.gui.stations.download_dialog import DownloadDialog
from evplanner.gui.stations.settings import saved_options
from tests.gui.main_window.helpers import entries, press
from tests.gui.user import command
from tests.support import ROOT, segment_trip

FIXTURES = ROOT / "tests/files/fixtures"


@pytest.fixture
def window(user_folder, open_window, user):
    shutil.copy(FIXTURES / "settings-v1.ini", user_folder / "settings.ini")
    window = open_window(segment_trip(), solved=False)
    assert user.messages == []
    return window


def test_the_view_and_the_recent_files_are_as_they_were_left(window):
    assert (window.theme.dark, window.preferences.miles) == (True, True)
    assert (window.findChild(Canvas).legend_shown, window.planner.auto_solve) == (False, False)
    assert window.columns.sizes()[0] == pytest.approx(390, abs=10)
    assert window.centre.sizes()[0] == pytest.approx(400, abs=10)
    assert window.restoreGeometry(window.preferences.store.value("window/geometry"))
    recent = [title.split("  ")[0] for title in entries(window, "Open Recent")]
    assert recent[:2] == ["1 Köln, Süd.json", "2 alps.json"]


def test_every_fold_is_as_it_was_left(qtbot, user_folder, open_window, monkeypatch):
    shutil.copy(FIXTURES / "settings-v1.ini", user_folder / "settings.ini")
    store = open_store()
    keys = [key for key in store.allKeys() if key.startswith(("folds/", "solver/"))]
    stored = {key: store.value(key, type=bool) for key in keys}
    sections = {}
    remember = Section.remember

    def record(section, store, key):
        sections[key] = section
        remember(section, store, key)

    monkeypatch.setattr(Section, "remember", record)
    window = open_window(segment_trip(), solved=False)
    for index in range(window.side_tabs.count()):
        window.side_tabs.setCurrentIndex(index)
        qtbot.wait(1)
    assert len(stored) == 10
    assert {key: sections[key].expanded for key in stored if key in sections} == stored


def test_a_new_trip_gets_the_usual_car(window):
    press(window, "Ctrl+N")
    assert window.document.trip.vehicle == load_trip(FIXTURES / "trip-v1.json").vehicle


def test_a_file_chooser_starts_in_the_last_folder(user_folder, open_window, user, tmp_path):
    settings = (FIXTURES / "settings-v1.ini").read_text(encoding="utf-8")
    settings = settings.replace("=/home/me", f"={tmp_path.as_posix()}")
    (user_folder / "settings.ini").write_text(settings, encoding="utf-8")
    (tmp_path / "trips").mkdir()
    user.files.append(None)
    press(open_window(segment_trip(), solved=False), "Ctrl+O")
    assert user.suggestions == [tmp_path / "trips"]


def test_the_download_and_import_choices_are_kept(qtbot, window):
    choices = saved_options(window.preferences.store, "CHF").model_dump()
    expected = {"price_per_kwh": 0.44, "power_kw": 75, "min_power_kw": 43}
    expected |= {"tariff": "tesla", "hour": 22, "most_stations": 2500}
    assert {name: choices[name] for name in expected} == expected
    assert list(choices["operators"]) == ["Fastned", "Ionity"]

    command(window, "Get Stations").trigger()
    qtbot.waitUntil(lambda: bool(window.findChild(DownloadDialog)), timeout=60_000)
    dialog = window.findChild(DownloadDialog)
    ticked = {"afdc": True, "ocm": True, "osm": True, "sc": False, "tesla": False}
    for source in ticked:
        assert dialog.ticks[source].value == ticked[source]
        assert dialog.addresses[source].value == f"https://{source}.example/"
    for source in "afdc", "ocm":
        assert dialog.keys[source].value == f"key-for-{source}"
    dialog.reject()


def test_the_autosave_is_restored_whole(qtbot, user_folder, open_window, user):
    (user_folder / "autosave").mkdir()
    autosave = shutil.copy(FIXTURES / "autosave-v1.json", user_folder / "autosave")
    saved = json.loads(Path(autosave).read_bytes())
    user.answers.append("Restore")
    document = open_window(segment_trip(), solved=False).document
    qtbot.waitUntil(lambda: document.modified)
    assert (trip_to_dict(document.trip), document.path) == (saved["trip"], Path(saved["path"]))
