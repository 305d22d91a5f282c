"""Keeps a copy of unsaved work on disk for as long as there is any."""

import contextlib

from PySide6.QtCore import QObject, QTimer

from evplanner.gui.file_actions.autosave_file import AutosaveFile, UnsavedWork
from evplanner.gui.main_window import MainWindow
from evplanner.gui.tasks import Task
from evplanner.model.errors import PlannerError

# Counted from the first change, so that steady editing cannot put the copy off.
DELAY_MS = 1000
RETRY_MS = 30_000


class Autosave(QObject):
    """Writes in the background. The copy goes when the work is saved or knowingly discarded."""

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self._main_window = main_window
        self._document = main_window.document
        self._file = AutosaveFile()
        self._task: Task | None = None
        self._closed = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._write)
        self._document.history_changed.connect(self._follow)
        main_window.closed.connect(self._close)
        main_window.ending.connect(self._write_at_once)

    def take_over(self, autosave_file: AutosaveFile) -> None:
        """Continue autosaving in a recovered file."""
        self._clear()
        self._file = autosave_file

    def _follow(self) -> None:
        if not self._document.modified:
            self._clear()
        elif not self._timer.isActive() and not self._closed:
            self._timer.start(DELAY_MS)

    def _write(self) -> None:
        if self._task and not self._task.wait(0):
            self._timer.start(DELAY_MS)
            return
        autosave_file = self._file
        work = UnsavedWork(self._document.trip, self._document.path)
        self._task = Task(lambda _: autosave_file.write(work))
        self._task.failed.connect(self._failed)
        self._task.start()

    def _failed(self, error: PlannerError) -> None:
        self._main_window.show_status(f"Autosave is not working, so save often. {error}")
        if self._document.modified:
            self._timer.start(RETRY_MS)

    def _write_at_once(self) -> None:
        self._stop()
        if self._document.modified and not self._closed:
            with contextlib.suppress(PlannerError):
                self._file.write(UnsavedWork(self._document.trip, self._document.path))
            self._file.release()

    def _stop(self) -> None:
        self._timer.stop()
        if self._task:
            self._task.abandon()
            self._task.wait()  # A write that ended later would bring the file back.
            self._task = None

    def _clear(self) -> None:
        self._stop()
        self._file.clear()

    def _close(self) -> None:
        self._closed = True
        self._clear()
