"""The points of the journey: fields that find a place, and the list of via points."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QVBoxLayout, QWidget

from evplanner.geo.places import Place, with_place
from evplanner.gui.fields import MINUTES, Field, NumberField
from evplanner.gui.maps.place_field import PlaceField
from evplanner.gui.panels.item_list import ItemList, row_of, small_button, word_beside
from evplanner.gui.panels.trip_editor import TripEditor
from evplanner.model import edits, formatting
from evplanner.model.journey import Via
from evplanner.model.trip import Trip


class PointField(Field):
    """A node's id, or None. Choosing a town or coordinates adds a node for them."""

    def __init__(self, name: str, editor: TripEditor) -> None:
        self.search = PlaceField(name)
        super().__init__(name, self.search)
        # Makes the undo step, given a trip that has the node.
        self.set_point: Callable[[Trip, str | None], None] = lambda trip, node_id: None
        self.apply = self._choose
        self._document = editor.document
        self.search.chosen.connect(self.enter)
        self.search.cleared.connect(lambda: self.enter(None))

    def _choose(self, choice: str | Place | None) -> None:
        trip = self._document.trip
        if isinstance(choice, Place):
            trip, choice = with_place(trip, choice)
        self.value = choice
        self.set_point(trip, choice)

    def _display(self) -> None:
        network = self._document.trip.network
        self.search.set_network(network)
        self.search.show_choice(network.node(self.value).label if self.value else "")


class ViaList(QWidget):
    """The via points in order, each with its stay. `adder` belongs in the form above it."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__()
        self._document = editor.document
        self.adder = PointField("Via", editor)
        self.adder.set_point = self._add
        self.list = ItemList("Via points")
        self.list.setToolTip("Drag to reorder, or press Alt+Up and Alt+Down")
        self.list.setDragDropMode(QAbstractItemView.DragDropMode.InternalMove)
        self.list.keys = {"Alt+Up": self._up, "Alt+Down": self._down, "Del": self._remove}
        self.list.currentRowChanged.connect(self._show_current)
        # Queued, so that the list has finished its drop before it is filled again.
        self.list.model().rowsMoved.connect(self._dropped, Qt.ConnectionType.QueuedConnection)
        self.stay = NumberField("Stay", MINUTES, step=0.25)
        self.stay.apply = self._set_stay
        self.up_button = small_button("arrow-up", "Pass this via point earlier", self._up)
        self.down_button = small_button("arrow-down", "Pass this via point later", self._down)
        self.remove_button = small_button("close", "Remove this via point", self._remove)
        row = row_of(self.stay, self.up_button, self.down_button, self.remove_button)
        row.insertWidget(0, word_beside("Stay", self.stay), 0, Qt.AlignmentFlag.AlignTop)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.list)
        layout.addLayout(row)

    def refresh(self) -> None:
        """Show the trip's via points."""
        network = self._document.trip.network
        texts = [
            f"{number}. {network.node(via.node).label}"
            + (f" · {formatting.duration(via.stay_h)}" if via.stay_h else "")
            for number, via in enumerate(self._points, start=1)
        ]
        self.list.set_texts(texts)
        self.setVisible(bool(texts))
        self.adder.set_value(None)
        self._show_current()

    @property
    def _points(self) -> list[Via]:
        return list(self._document.trip.journey.via)

    def _show_current(self) -> None:
        row, points = self.list.currentRow(), self._points
        if 0 <= row < len(points):
            self.stay.set_value(points[row].stay_h)
            self.up_button.setEnabled(row > 0)
            self.down_button.setEnabled(row < len(points) - 1)

    def _edit(self, name: str, points: Sequence[Via], trip: Trip | None = None) -> None:
        self._document.edit(name, edits.change_journey(trip or self._document.trip, via=points))

    def _add(self, trip: Trip, node_id: str | None) -> None:
        if node_id:
            self._edit("Add via point", [*self._points, Via(node=node_id)], trip)
            self.list.setCurrentRow(self.list.count() - 1)

    def _set_stay(self, stay_h: float) -> None:
        row, points = self.list.currentRow(), self._points
        points[row] = points[row].replace(stay_h=stay_h)
        trip = edits.change_journey(self._document.trip, via=points)
        self._document.edit("Change stay", trip, merge=self.stay.merge_token and row)

    def _remove(self) -> None:
        points = self._points
        del points[self.list.currentRow()]
        self._edit("Remove via point", points)

    def _up(self) -> None:
        self._move(self.list.currentRow(), self.list.currentRow() - 1)

    def _down(self) -> None:
        self._move(self.list.currentRow(), self.list.currentRow() + 1)

    def _dropped(self, _: QModelIndex, row: int, __: int, ___: QModelIndex, before: int) -> None:
        self._move(row, before - (before > row))

    def _move(self, row: int, to: int) -> None:
        points = self._points
        if 0 <= to < len(points):
            points.insert(to, points.pop(row))
            self._edit("Reorder via points", points)
            self.list.setCurrentRow(to)
            self.refresh()
