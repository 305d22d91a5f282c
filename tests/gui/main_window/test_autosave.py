import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from evplanner import load_trip
from evplanner.gui.file_actions import autosave
from evplanner.gui.file_actions.autosave_file import AutosaveFile, UnsavedWork, abandoned_autosaves
from tests.gui.main_window.helpers import press, rename
from tests.gui.user import command
from tests.support import ROOT, segment_trip


@pytest.fixture
def autosaves(user_folder, monkeypatch):
    """Gives the names of the trips that are autosaved just now."""
    monkeypatch.setattr(autosave, "DELAY_MS", 10)
    files = user_folder / "autosave"
    return lambda: sorted(AutosaveFile(file).read().trip.name for file in files.glob("*.json"))


@pytest.fixture
def left_behind(user_folder):
    (user_folder / "autosave").mkdir()
    return Path(shutil.copy(Path(__file__).with_name("autosave.json"), user_folder / "autosave"))


@pytest.fixture
def start_program(trip_path):
    """Starts the program as a process of its own, and waits until it has unsaved work."""
    started = []

    def start(*words):
        line = [sys.executable, "-m", "tests.gui.main_window.edited_program", trip_path, *words]
        started.append(process := subprocess.Popen(line, cwd=ROOT, stdout=subprocess.PIPE))
        assert process.stdout.readline().strip() == b"ready"
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()


def test_work_comes_back_after_a_kill_during_a_save(
    qtbot, start_program, open_window, user, trip_path, autosaves
):
    process = start_program("saving")
    assert abandoned_autosaves() == []
    process.kill()
    process.wait()
    assert load_trip(trip_path) == segment_trip()

    user.answers.append("Restore")
    window = open_window(segment_trip(), solved=False)
    qtbot.waitUntil(lambda: window.document.modified)
    assert (window.document.trip.name, window.document.path) == ("Autosaved", trip_path)
    assert (autosaves(), abandoned_autosaves()) == (["Autosaved"], [])
    press(window, "Ctrl+S")
    assert (load_trip(trip_path).name, autosaves()) == ("Autosaved", [])


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signal")
def test_a_request_to_stop_keeps_the_very_last_edit(start_program, autosaves):
    process = start_program()
    process.terminate()
    assert process.wait() == 128 + signal.SIGTERM
    assert autosaves() == ["Last second"]


def test_two_windows_keep_their_autosaves_apart(qtbot, autosaves, window, open_window, user):
    rename(window, "First")
    qtbot.waitUntil(lambda: autosaves() == ["First"])
    second = open_window(segment_trip(), solved=False)
    rename(second, "Second")
    qtbot.waitUntil(lambda: autosaves() == ["First", "Second"])
    assert user.messages == []
    user.answers.append("Don't Save")
    second.close()
    assert autosaves() == ["First"]
    command(window, "Undo Rename trip").trigger()
    assert autosaves() == []


def test_the_offer_can_be_put_off_and_then_declined(qtbot, left_behind, open_window, user):
    user.answers += ["Decide Later", "Discard"]
    window = open_window(segment_trip(), solved=False)
    qtbot.waitUntil(lambda: bool(user.messages))
    assert "“Half drawn”" in user.messages[0]
    assert left_behind.exists()
    command(window, "Recover Unsaved Work").trigger()
    qtbot.waitUntil(lambda: not left_behind.exists())
    assert window.document.trip == segment_trip()


def test_a_damaged_autosave_is_set_aside(qtbot, left_behind, open_window, user):
    left_behind.write_text('{"format": ')
    open_window(segment_trip(), solved=False)
    qtbot.waitUntil(lambda: bool(user.messages))
    assert "set aside as autosave.json.damaged-1" in user.messages[0]
    assert abandoned_autosaves() == []


def test_restored_work_does_not_replace_a_later_save(trip_path):
    autosave_file = AutosaveFile()
    autosave_file.write(UnsavedWork(segment_trip(), trip_path))
    assert autosave_file.read().path == trip_path
    os.utime(autosave_file.file, (1, 1))
    assert autosave_file.read().path is None


def test_a_failing_autosave_says_so(qtbot, autosaves, window, user_folder):
    (user_folder / "autosave").touch()
    rename(window)
    qtbot.waitUntil(lambda: "Autosave is not working" in window.statusBar().currentMessage())


def test_a_dead_windows_lock_without_work_is_removed(user_folder):
    (folder := user_folder / "autosave").mkdir()
    lock_and_die = (
        "import os, sys; from PySide6.QtCore import QLockFile; "
        "lock = QLockFile(sys.argv[1]); lock.lock(); os._exit(0)"
    )
    subprocess.run([sys.executable, "-c", lock_and_die, folder / "dead.lock"], check=True)
    living = AutosaveFile(folder / "living.json")
    assert living.claim() and len(list(folder.iterdir())) == 2
    assert abandoned_autosaves() == []
    assert [file.name for file in folder.iterdir()] == ["living.lock"]
