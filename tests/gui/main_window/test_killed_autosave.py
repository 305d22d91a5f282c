import subprocess
import sys

from evplanner.gui.file_actions.autosave_file import abandoned_autosaves
from tests.support import ROOT, segment_trip

AUTOSAVING = """
import os
from evplanner.gui.file_actions.autosave_file import AutosaveFile, UnsavedWork
from tests.support import segment_trip
file = AutosaveFile()
file.write(UnsavedWork(segment_trip().replace(name="Earlier"), None))
os.fsync = lambda _: os._exit(9)
file.write(UnsavedWork(segment_trip().replace(name="Later"), None))
"""


def test_the_copy_before_is_offered_after_a_kill_during_an_autosave(qtbot, open_window, user):
    assert subprocess.run([sys.executable, "-c", AUTOSAVING], cwd=ROOT).returncode == 9
    user.answers.append("Restore")
    window = open_window(segment_trip(), solved=False)
    qtbot.waitUntil(lambda: window.document.modified)
    assert (window.document.trip.name, abandoned_autosaves()) == ("Earlier", [])
