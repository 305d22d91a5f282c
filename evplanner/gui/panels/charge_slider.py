"""The slider for the starting charge."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QSlider

from evplanner.gui.fields import Field
from evplanner.gui.panels.trip_editor import TripEditor
from evplanner.model import edits


class ChargeSlider(QSlider):
    """The front follows a drag, and the whole drag is one undo step."""

    def __init__(self, editor: TripEditor, field: Field) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMaximum(100)
        self.setTracking(False)
        self._editor = editor
        self._field = field
        self._merge_token = object()
        self.setAccessibleName(f"{field.name} slider")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.sliderMoved.connect(self._preview)
        self.sliderReleased.connect(self._released)
        self.valueChanged.connect(self._commit)

    def refresh(self) -> None:
        """Show the trip's value."""
        self.blockSignals(True)
        self.setValue(round(self._editor.document.trip.journey.start_soc * 100))
        self.blockSignals(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._merge_token = object()
        super().mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # It scrolls the form.

    def _preview(self, percent: int) -> None:
        self._field.set_value(percent / 100)
        trip = edits.change_journey(self._editor.document.trip, start_soc=percent / 100)
        self._editor.planner.preview(trip)

    def _released(self) -> None:
        if self.sliderPosition() == self.value():  # back where it began, so no edit follows
            self._field.set_value(self._editor.document.trip.journey.start_soc)
            self._editor.planner.preview(None)

    def _commit(self, percent: int) -> None:
        self._field.enter(percent / 100, self._merge_token)
