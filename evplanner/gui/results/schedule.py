"""The schedule: a row for each place, strung along a line."""

from PySide6.QtCore import QEvent, QModelIndex, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QListWidget

from evplanner.files.exports.itinerary import ScheduleRow
from evplanner.gui.document import Document, Selection
from evplanner.gui.planner import Planner
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.schedule_delegate import ScheduleDelegate
from evplanner.gui.theme import Theme
from evplanner.model import wording


class Schedule(QListWidget):
    """Pointing at a stop marks it in the other views; activating a row shows it on the map."""

    def __init__(
        self, document: Document, planner: Planner, theme: Theme, chosen: ChosenItinerary
    ) -> None:
        super().__init__()
        self.setAccessibleName("Schedule")
        self.setMouseTracking(True)
        self.rows: tuple[ScheduleRow, ...] = ()
        self._document = document
        self._planner = planner
        self._chosen = chosen
        self._delegate = ScheduleDelegate(self, planner, theme)
        self.setItemDelegate(self._delegate)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(20)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setWordWrap(True)
        self.setMinimumHeight(90)
        self.currentRowChanged.connect(self._mark_row)
        self.activated.connect(self._reveal)
        chosen.changed.connect(self._fill)
        planner.hover_changed.connect(self._follow_hover)
        planner.state_changed.connect(self.viewport().update)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._mark_row(self.indexAt(event.position().toPoint()).row())

    def leaveEvent(self, event: QEvent) -> None:
        self._planner.hover(None)

    def _fill(self) -> None:
        itinerary = self._chosen.itinerary
        self.rows = itinerary.rows if itinerary else ()
        self._delegate.rows = self.rows
        self._delegate.caveats = (
            " ".join(wording.caveats(itinerary.trip, itinerary.plan)) if itinerary else ""
        )
        # Items are reused, so that the list stays where it was scrolled to.
        self.blockSignals(True)
        while self.count() > len(self.rows):
            self.takeItem(self.count() - 1)
        self.addItems([""] * (len(self.rows) - self.count()))
        self.blockSignals(False)
        for index, row in enumerate(self.rows):
            parts = (row.drive, row.day, row.arrive, row.heading, row.cost, *row.details)
            self.item(index).setText("\n".join(filter(None, parts)))  # for screen readers
        self.scheduleDelayedItemsLayout()

    def _mark_row(self, index: int) -> None:
        self._planner.hover(self.rows[index].visit.stop_index if index >= 0 else None)

    def _follow_hover(self) -> None:
        hovered = self._planner.hovered_stop
        for index, row in enumerate(self.rows):
            if hovered is not None and row.visit.stop_index == hovered and not self.underMouse():
                self.scrollToItem(self.item(index))
        self.viewport().update()

    def _reveal(self, index: QModelIndex) -> None:
        node = self.rows[index.row()].visit.node
        self._document.select(Selection(frozenset({node.id})), reveal=True)
