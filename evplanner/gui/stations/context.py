"""What the station dialogs and Plan a Trip are handed in place of the main window."""

from collections.abc import Callable
from dataclasses import dataclass

from evplanner.gui.document import Document
from evplanner.gui.preferences import Preferences
from evplanner.model.trip import Trip


@dataclass(frozen=True)
class DialogContext:
    """The open trip, the settings, and the two things that a dialog asks of the window."""

    document: Document
    preferences: Preferences
    open_new_trip: Callable[[Trip], bool]  # False if the user keeps the open trip
    show_status: Callable[[str], None]


@dataclass(frozen=True)
class LibraryRequest:
    """Asks a dialog to fill only the library, for a trip that is not open yet."""

    on_done: Callable[[], object]
    trip: Trip | None = None  # None while its ends are unknown
