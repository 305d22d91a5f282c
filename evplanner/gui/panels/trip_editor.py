"""Turns the panels' changes into undo steps, in the background where they are large."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from evplanner.gui.document import Document, Selection
from evplanner.gui.panels.attributes import Units
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.progress import run_with_progress
from evplanner.gui.theme import Theme
from evplanner.model.errors import InputError, PlannerError
from evplanner.model.trip import Trip

# Work on more items than this would be felt as a freeze.
MAX_FOREGROUND_ITEMS = 500

Change = Callable[[Trip], Trip]
Refuse = Callable[[PlannerError], object]


class TripEditor(QObject):
    """Edits the document for the forms and tables, and holds the state that they share."""

    message = Signal(str)  # for the status bar
    cards_wanted = Signal()  # the dialog for the charging cards should open

    def __init__(
        self,
        document: Document,
        planner: Planner,
        preferences: Preferences,
        theme: Theme,
        dialog_parent: QWidget,
    ) -> None:
        super().__init__(dialog_parent)
        self.document = document
        self.planner = planner
        self.preferences = preferences
        self.theme = theme
        self._dialog_parent = dialog_parent
        self._trips_opened = 0
        self.document.was_reset.connect(self._trip_opened)

    @property
    def units(self) -> Units:
        """Those in which values are shown now."""
        return Units(self.document.trip.currency, self.preferences.miles)

    def edit(
        self,
        name: str,
        change: Change,
        size: int,
        refuse: Refuse,
        done: Callable[[], object] = lambda: None,
        select: Selection | None = None,
    ) -> None:
        """Make one undo step of a change to `size` items, or hand its error to `refuse`."""
        before = self.document.trip
        opened = self._trips_opened

        def finish(after: Trip) -> None:
            if self.document.trip is before:
                self.document.edit(name, after, select)
                done()
            elif opened == self._trips_opened:  # Another edit came first, and must not be lost.
                self.edit(name, change, size, refuse, done, select)

        self.run(name, lambda: change(before), size, finish, refuse)

    def run(
        self,
        name: str,
        work: Callable[[], Any],
        size: int,
        done: Callable[[Any], object],
        refuse: Refuse,
    ) -> None:
        """Do work on `size` items, now or with progress and Cancel."""
        if size > MAX_FOREGROUND_ITEMS:
            run_with_progress(self._dialog_parent, name, lambda _: work(), done, refuse)
            return
        try:
            result = work()
        except InputError as error:
            refuse(error)
        else:
            done(result)

    def _trip_opened(self) -> None:
        self._trips_opened += 1
