"""The real program, with one edit made, which says when it is ready to be stopped.

Run as `python -m tests.gui.main_window.edited_program TRIP [saving]`. With `saving`, it then
hangs in the middle of a save.
"""

import os
import sys
import time
from pathlib import Path

from PySide6.QtCore import QTimer

from evplanner.gui import app
from evplanner.locations import user_folder
from tests.gui.canvas.driver import CanvasDriver
from tests.gui.main_window.helpers import rename
from tests.gui.user import command


def hang(_):
    print("ready", flush=True)
    time.sleep(120)


def when_autosaved(window):
    if not any(user_folder().glob("autosave/*.json")):
        QTimer.singleShot(50, lambda: when_autosaved(window))
    elif "saving" in sys.argv:
        os.fsync = hang
        command(window, "Save").trigger()
    else:
        rename(window, "Last second")
        CanvasDriver(window).menu()  # An open menu must not spoil the exit.
        print("ready", flush=True)


def edit(window):
    rename(window, "Autosaved")
    when_autosaved(window)


def assemble(content, real=app._assemble):
    window = real(content)
    window.appeared.connect(lambda: edit(window))
    return window


if __name__ == "__main__":
    app._assemble = assemble
    sys.exit(app.run(Path(sys.argv[1])))
