"""Offers back the work of a window that crashed or was killed."""

from datetime import date, datetime

from PySide6.QtCore import QObject

from evplanner.gui import text
from evplanner.gui.document import title_of
from evplanner.gui.file_actions.autosave import Autosave
from evplanner.gui.file_actions.autosave_file import AutosaveFile, UnsavedWork, abandoned_autosaves
from evplanner.gui.file_actions.saving import modified_ns
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import run_with_progress
from evplanner.model import formatting
from evplanner.model.errors import PlannerError


class Recovery(QObject):
    """Goes through the abandoned autosaves in turn, until one is restored."""

    def __init__(self, main_window: MainWindow, autosave: Autosave) -> None:
        super().__init__(main_window)
        self._main_window = main_window
        self._autosave = autosave
        self._waiting: list[AutosaveFile] = []
        self._action = main_window.add_command("open", "Recover Unsaved &Work…", self._begin)
        main_window.menus[0].aboutToShow.connect(self._enable)
        main_window.appeared.connect(self._begin)

    def _enable(self) -> None:
        self._action.setEnabled(bool(abandoned_autosaves()))

    def _begin(self) -> None:
        self._waiting = abandoned_autosaves()
        self._next()

    def _next(self) -> None:
        if self._waiting:
            autosave_file = self._waiting.pop(0)
            run_with_progress(
                self._main_window,
                "Recovering unsaved work",
                lambda _: autosave_file.read(),
                lambda work: self._confirm(autosave_file, work),
                self._report,
            )

    def _confirm(self, autosave_file: AutosaveFile, work: UnsavedWork) -> None:
        # Another window that started at the same moment may have been quicker.
        written_ns = modified_ns(autosave_file.file) if autosave_file.claim() else None
        answer = self._ask(work, written_ns) if written_ns else None
        if answer == "Restore" and self._main_window.may_discard():
            self._main_window.document.reset(work.trip, work.path, modified=True)
            self._autosave.take_over(autosave_file)
            if self._waiting:
                self._main_window.show_status("There is more under File > Recover Unsaved Work")
            return
        if answer == "Discard":
            autosave_file.clear()
        autosave_file.release()
        self._next()

    def _ask(self, work: UnsavedWork, written_ns: int) -> str | None:
        when = formatting.clock(datetime.fromtimestamp(written_ns / 1e9), date.today())
        return text.ask(
            self._main_window,
            f"Restore your unsaved work on “{title_of(work.trip, work.path)}”?",
            f"EV Planner was stopped before it was saved. The last change was made at {when}.",
            "Restore",
            "Discard",
            cancel="Decide Later",
        )

    def _report(self, error: PlannerError) -> None:
        text.warn(self._main_window, "Some unsaved work could not be recovered", str(error))
        self._next()
