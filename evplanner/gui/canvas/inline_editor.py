"""Fields on the canvas for a node's name, power and price, or a link's length."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, QPoint, QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFrame, QHBoxLayout, QLayout

from evplanner.gui.canvas.editor import CanvasEditor
from evplanner.gui.fields import NumberField, TextField, Unit, distance_unit
from evplanner.gui.fields.numbers import money_unit
from evplanner.model import edits, link_edits
from evplanner.model.edits import LinkKey
from evplanner.model.trip import Trip

NAME_PX = 170
NUMBER_PX = 110
Edit = Callable[[Trip, Any], Trip]


class InlineEditor(QFrame):
    """Enter or a click elsewhere accepts, Tab goes to the next field, and Esc cancels."""

    def __init__(self, editor: CanvasEditor) -> None:
        super().__init__(editor.canvas)
        self.setAutoFillBackground(True)
        self.fields: list[TextField] = []
        self._canvas = editor.canvas
        self._document = editor.document
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(3, 3, 3, 3)
        self._row.setSpacing(3)
        self._row.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self._applying = False
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.hide()
        self._document.changed.connect(self._trip_changed)
        self._canvas.view_changed.connect(self._accept)

    def open_on_selection(self) -> None:
        """Open the fields of the one selected node or link."""
        selection = self._document.selection
        if len(selection.nodes) == 1:
            self._open_on_node(min(selection.nodes))
        elif len(selection.links) == 1:
            self._open_on_link(min(selection.links))

    def open_with_text(self, text: str) -> None:
        """Open as `open_on_selection` does, with a first typed letter in place of the old value."""
        self.open_on_selection()
        if self.fields:
            self.fields[0].editor.insert(text)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if event.key() == Qt.Key.Key_Escape:
                self._close()
                return True
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._accept()
                return True
        # The focus also leaves for a field's own menu, or for another window: typing goes on.
        elsewhere = QApplication.focusWidget()
        if event.type() == QEvent.Type.FocusOut and elsewhere and not self.isAncestorOf(elsewhere):
            self._accept()
            self._close()
        return False

    def _open_on_node(self, node_id: str) -> None:
        trip = self._document.trip
        ids = [node_id]
        node = trip.network.node(node_id)
        self._close()
        name = TextField("Name", node.label)
        self._add(name, "Rename", lambda trip, name: edits.change_nodes(trip, ids, name=name))
        if len(node.chargers) == 1:
            charger = node.chargers[0]

            def typed(field: str) -> Edit:
                return lambda trip, value: edits.change_chargers(trip, ids, 0, **{field: value})

            power = NumberField("Power", Unit("kW"), charger.power_kw)
            price = NumberField("Price", money_unit(trip.currency, "kWh"), charger.price_per_kwh)
            self._add(power, "Change power", typed("power_kw"))
            self._add(price, "Change price", typed("price_per_kwh"))
        self._open(self._canvas.pixel_of(node_id) + QPointF(0, 32))

    def _open_on_link(self, key: LinkKey) -> None:
        link = self._document.trip.network.link_between[key]
        self._close()

        def edit(trip: Trip, km: float | None) -> Trip:
            fields = {"km_estimated": True} if km is None else {"km": km}
            return link_edits.change_links(trip, [key], **fields)

        unit = distance_unit(self._canvas.state.miles)
        length = NumberField("Length", unit, link.km, optional=True, placeholder="estimate")
        self._add(length, "Change length", edit)
        self._open((self._canvas.pixel_of(link.start) + self._canvas.pixel_of(link.end)) / 2)

    def _add(self, field: TextField, step: str, edit: Edit) -> None:
        field.apply = partial(self._apply, step, edit)
        field.setFixedWidth(NUMBER_PX if isinstance(field, NumberField) else NAME_PX)
        field.editor.installEventFilter(self)
        self._row.addWidget(field, alignment=Qt.AlignmentFlag.AlignTop)
        field.show()
        self.fields.append(field)

    def _apply(self, step: str, edit: Edit, value: object) -> None:
        trip = edit(self._document.trip, value)
        self._applying = True
        self._document.edit(step, trip)
        self._applying = False

    def _open(self, middle: QPointF) -> None:
        self.show()
        self.adjustSize()
        room = self._canvas.size() - self.size()
        corner = middle - QPointF(self.rect().center())
        x, y = min(corner.x(), room.width()), min(corner.y(), room.height() - 36)
        self.move(QPoint(int(max(0, x)), int(max(0, y))))
        self.fields[0].editor.setFocus()
        self.fields[0].editor.selectAll()

    def _accept(self) -> None:
        if all(field.commit() for field in self.fields):
            self._close()

    def _close(self) -> None:
        fields = self.fields
        self.fields = []
        for field in fields:
            field.set_value(field.value)  # What is still typed must not go in on losing the focus.
            field.editor.removeEventFilter(self)
        if any(field.editor.hasFocus() for field in fields):
            self._canvas.setFocus()
        self.hide()
        for field in fields:
            self._row.removeWidget(field)
            field.hide()
            field.deleteLater()

    def _trip_changed(self) -> None:
        if not self._applying:
            self._close()
