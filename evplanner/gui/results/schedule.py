"""The schedule: a row for each place of the chosen plan."""

from PySide6.QtCore import QEvent, QModelIndex, Qt
from PySide6.QtGui import QAction, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QWidget

from evplanner.files.exports.schedule_rows import ScheduleRow
from evplanner.gui import text
from evplanner.gui.document import Document, Selection
from evplanner.gui.planner import Planner
from evplanner.gui.results.chosen_itinerary import ChosenItinerary
from evplanner.gui.results.schedule_delegate import ScheduleDelegate
from evplanner.gui.theme import Theme


class Schedule(QListWidget):
    """A click or Space opens a stop's details, and a double-click or Enter shows it on the map.

    Pointing at a stop marks it in the other views. A station stays open from plan to plan.
    """

    def __init__(
        self, document: Document, planner: Planner, theme: Theme, chosen: ChosenItinerary
    ) -> None:
        super().__init__()
        self.setAccessibleName("Schedule")
        self.setAccessibleDescription("Space opens and closes the details of a stop")
        self.setMouseTracking(True)
        self._document = document
        self._planner = planner
        self._chosen = chosen
        self.delegate = ScheduleDelegate(self, planner, theme)
        self.setItemDelegate(self.delegate)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.verticalScrollBar().setSingleStep(20)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setResizeMode(self.ResizeMode.Adjust)
        self.setWordWrap(True)
        self.setMinimumHeight(90)
        self.footer_button = QPushButton()
        self._footer = self._add_footer()
        self.currentRowChanged.connect(self._mark_row)
        self.clicked.connect(lambda index: self._toggle(index.row()))
        self.activated.connect(self._reveal)
        chosen.changed.connect(self._fill)
        planner.hover_changed.connect(self._follow_hover)
        planner.state_changed.connect(self.viewport().update)

    @property
    def rows(self) -> tuple[ScheduleRow, ...]:
        """The rows on show."""
        return self.delegate.rows

    def offer(self, action: QAction) -> None:
        """Show a button for a command under the last row, whenever the command is enabled."""

        def refresh() -> None:
            self._footer.setHidden(not action.isEnabled())

        self.footer_button.setText(action.iconText())
        self.footer_button.clicked.connect(action.trigger)
        action.enabledChanged.connect(refresh)
        refresh()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentRow() >= 0:
            self._toggle(self.currentRow())
        else:
            super().keyPressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._mark_row(self.indexAt(event.position().toPoint()).row())

    def leaveEvent(self, event: QEvent) -> None:
        self._planner.hover(None)

    def _add_footer(self) -> QListWidgetItem:
        """Add the item that follows the rows, and holds the button of `offer`."""
        widget = QWidget()
        layout = QHBoxLayout(widget)
        layout.setContentsMargins(0, 6, 0, 6)
        layout.addWidget(self.footer_button, 0, Qt.AlignmentFlag.AlignHCenter)
        item = QListWidgetItem(self)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(widget.sizeHint())
        self.setItemWidget(item, widget)
        item.setHidden(True)
        return item

    def _fill(self) -> None:
        itinerary = self._chosen.itinerary
        self.delegate.rows = itinerary.rows if itinerary else ()
        self.delegate.caveats = " ".join(itinerary.caveats) if itinerary else ""
        # Items are reused, so that the list stays where it was scrolled to.
        self.blockSignals(True)
        while self.row(self._footer) > len(self.rows):
            self.takeItem(self.row(self._footer) - 1)
        row_count = self.row(self._footer)
        self.insertItems(row_count, [""] * (len(self.rows) - row_count))
        self.blockSignals(False)
        for index, row in enumerate(self.rows):
            parts = (row.drive, row.day, row.arrive, row.heading, row.cost, *row.details)
            self.item(index).setText("\n".join(filter(None, parts)))  # for screen readers
            self.item(index).setToolTip(text.tooltip(row.backup if row.stranded else ""))
        self.scheduleDelayedItemsLayout()

    def _toggle(self, index: int) -> None:
        visit = self.rows[index].visit
        if visit.stop:
            self.delegate.open_nodes ^= {visit.node.id}
            self.doItemsLayout()
            self.scrollToItem(self.item(index))

    def _mark_row(self, index: int) -> None:
        on_a_row = 0 <= index < len(self.rows)
        self._planner.hover(self.rows[index].visit.stop_index if on_a_row else None)

    def _follow_hover(self) -> None:
        hovered = self._planner.hovered_stop
        for index, row in enumerate(self.rows):
            if hovered is not None and row.visit.stop_index == hovered and not self.underMouse():
                self.scrollToItem(self.item(index))
        self.viewport().update()

    def _reveal(self, index: QModelIndex) -> None:
        node = self.rows[index.row()].visit.node
        self._document.select(Selection(frozenset({node.id})), reveal=True)
