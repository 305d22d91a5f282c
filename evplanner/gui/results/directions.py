"""The dialog with a plan's Google Maps links."""

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QVBoxLayout,
    QWidget,
)

from evplanner.files.exports.itinerary import Itinerary
from evplanner.files.exports.navigation import (
    MAX_PHONE_BROWSER_WAYPOINTS,
    MAX_WAYPOINTS,
    google_maps_links,
)
from evplanner.gui.fields import Note


class DirectionsDialog(QDialog):
    """Opens or copies directions. Raises `InputError` for a plan without coordinates."""

    def __init__(self, itinerary: Itinerary, parent: QWidget) -> None:
        self._itinerary = itinerary
        self._links = google_maps_links(itinerary)
        super().__init__(parent)
        self.setWindowTitle("Directions in Google Maps")
        self._note = Note()
        self.parts = QListWidget()
        self.parts.setAccessibleName("Parts of the route")
        self.for_phone = QCheckBox("For a &phone's browser, which takes fewer stops a link")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.open_button = buttons.addButton("&Open in browser", buttons.ButtonRole.ActionRole)
        self.copy_button = buttons.addButton("&Copy", buttons.ButtonRole.ActionRole)
        layout = QVBoxLayout(self)
        for widget in (self._note, self.parts, self.for_phone, buttons):
            layout.addWidget(widget)
        self.for_phone.toggled.connect(self._fill)
        self.parts.doubleClicked.connect(self._open)
        self.open_button.clicked.connect(self._open)
        self.copy_button.clicked.connect(self._copy)
        buttons.rejected.connect(self.reject)
        self.resize(500, 260)
        self._fill()

    def _fill(self) -> None:
        limit = MAX_PHONE_BROWSER_WAYPOINTS if self.for_phone.isChecked() else MAX_WAYPOINTS
        self._links = google_maps_links(self._itinerary, limit)
        split = len(self._links) > 1
        parts = (
            f"The route comes in {len(self._links)} parts: a link holds {limit} stops, "
            "and avoids tolls on all of its way or on none. "
        )
        self._note.say(f"{parts if split else ''}Google chooses its own roads between the stops.")
        self.copy_button.setText("&Copy all links" if split else "&Copy link")
        self.parts.clear()
        self.parts.addItems([name for name, _ in self._links])
        self.parts.setCurrentRow(0)

    def _open(self) -> None:
        _, address = self._links[self.parts.currentRow()]
        if not QDesktopServices.openUrl(QUrl(address)):
            self._note.say("No browser could be opened. Copy the link instead.")

    def _copy(self) -> None:
        QApplication.clipboard().setText("\n".join(address for _, address in self._links))
        self.copy_button.setText("&Copied")
