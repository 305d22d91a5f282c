"""Save, Save As, the modified mark, and the question before work would be lost."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal

from evplanner.files.trip_file import save_trip
from evplanner.gui import choosers, text
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import wait_for
from evplanner.model.errors import PlannerError


class Saver(QObject):
    """Saves the document. Each method returns whether the trip is now safe on disk."""

    saved = Signal(object)  # the Path

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self._main_window = main_window
        self._document = main_window.document
        self._known_ns: int | None = None  # the file's time when it was last read or written
        self._document.was_reset.connect(self._note_file_time)
        self._document.changed.connect(self._show_title)
        self._document.history_changed.connect(self._show_title)

    def save(self) -> bool:
        """Write the trip to its file, or ask for one."""
        path = self._document.path
        if path is None:
            return self.save_as()
        if modified_ns(path) in (self._known_ns, None):
            return self._write(path)
        answer = text.ask(
            self._main_window,
            f"“{path.name}” has been changed elsewhere",
            "Saving over it would lose what another window or program wrote there.",
            "Save As…",
            "Overwrite",
        )
        return self._write(path) if answer == "Overwrite" else bool(answer) and self.save_as()

    def save_as(self) -> bool:
        """Ask where, and write the trip there."""
        suggestion = self._document.path or self._document.title
        path = choosers.file_to_save(
            self._main_window, "Save Trip", {"Trips": (".json",)}, suggestion
        )
        return path is not None and self._write(path)

    def may_discard(self) -> bool:
        """Whether the open trip can go, after offering to save any changes."""
        if not self._document.modified:
            return True
        question = f"Save the changes to “{self._document.title}”?"
        answer = text.ask(
            self._main_window, question, "Otherwise they are lost.", "Save", "Don't Save"
        )
        return self.save() if answer == "Save" else answer is not None

    def _write(self, path: Path) -> bool:
        trip = self._document.trip
        try:
            wait_for(lambda: save_trip(trip, path))
        except PlannerError as error:
            detail = f"{error}.\nYour work is still open, and any earlier file is unchanged."
            again = text.ask(self._main_window, "The trip was not saved", detail, "Save Elsewhere…")
            return bool(again) and self.save_as()
        # Background work, such as an import, may have changed the trip in the meantime.
        if up_to_date := self._document.trip is trip:
            self._document.path = path
            self._document.undo_stack.setClean()
        self._note_file_time()
        self._show_title()
        self._main_window.show_status(f"Saved {path}")
        self.saved.emit(path)
        return up_to_date

    def _note_file_time(self) -> None:
        path = self._document.path
        self._known_ns = modified_ns(path) if path else None

    def _show_title(self) -> None:
        # Qt puts the modified mark in place of [*], and shows a doubled one as it is.
        title = self._document.title.replace("[*]", "[*][*]")
        self._main_window.setWindowTitle(f"{title}[*] – {text.APP_NAME}")
        self._main_window.setWindowModified(self._document.modified)


def modified_ns(path: Path) -> int | None:
    """When a file was last written, or None if it cannot be found."""
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None
