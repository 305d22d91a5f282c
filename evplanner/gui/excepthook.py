"""Unexpected exceptions: each is logged and shown, and the program carries on."""

import contextlib
import platform
import sys
import threading
import traceback
from datetime import datetime
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal, qVersion

from evplanner.gui import text
from evplanner.gui.main_window import MainWindow
from evplanner.locations import user_folder
from evplanner.model.errors import PlannerError

LONGEST_LOG_BYTES = 1_000_000
_LONGEST_CAUSE = 300


class ExceptHook(QObject):
    """Takes over Python's exception hooks, on every thread."""

    _caught = Signal(object)

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self._main_window = main_window
        self._seen: set[tuple[object, ...]] = set()
        self._showing = False
        # Queued, because no dialog may open on a worker thread or in the midst of painting.
        self._caught.connect(self._report, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._catch
        threading.excepthook = lambda hook: self._caught.emit(hook.exc_value)

    def _catch(self, _: type, error: BaseException, trace: TracebackType | None) -> None:
        self._caught.emit(error.with_traceback(trace))

    def _report(self, error: BaseException) -> None:
        if isinstance(error, PlannerError):
            self._show("That did not work", str(error))
            return
        # An error in painting comes back with every frame, and must not lock the user out.
        lines = ((frame.f_code, line) for frame, line in traceback.walk_tb(error.__traceback__))
        if (where := (type(error), *lines)) in self._seen:
            self._main_window.show_status(
                "The same fault came up again. Please save your work and restart."
            )
            return
        self._seen.add(where)
        log = _log(error)
        self._show(
            "Something unexpected went wrong",
            "Your trip is still here and can be saved. If the window misbehaves, save and restart."
            f"\n\n{type(error).__name__}: {str(error)[:_LONGEST_CAUSE]}"
            + (f"\n\nThe details, for a bug report, are in {log}" if log else ""),
        )

    def _show(self, headline: str, detail: str) -> None:
        if not self._showing:
            self._showing = True
            try:
                text.warn(self._main_window, headline, detail)
            finally:
                self._showing = False


def _log(error: BaseException) -> Path | None:
    """Append to the log, and return its path if that worked."""
    system = f"Python {platform.python_version()}, Qt {qVersion()}, {platform.platform()}"
    entry = f"{datetime.now():%Y-%m-%d %H:%M:%S} {system}\n"
    entry += "".join(traceback.format_exception(error))
    with contextlib.suppress(OSError):
        print(entry, file=sys.stderr)
    path = user_folder() / "errors.log"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > LONGEST_LOG_BYTES:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="backslashreplace") as file:
            print(entry, file=file)
    except OSError:
        return None
    return path
