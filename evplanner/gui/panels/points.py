"""The points of the journey: fields that find a place, and the list of via points."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QVBoxLayout, QWidget

from evplanner.geo.places import Place, with_place
from evplanner.gui.fields import MINUTES, PERCENT, Field, FlagField, Form, Note, NumberField, Unit
from evplanner.gui.fields.numbers import money_unit
from evplanner.gui.maps.place_field import PlaceField
from evplanner.gui.panels.item_list import ItemList, row_of, small_button, word_beside
from evplanner.gui.panels.trip_editor import TripEditor
from evplanner.model import edits, formatting
from evplanner.model.journey import Via
from evplanner.model.network import Node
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
        journey = self._document.trip.journey
        other_end = journey.destination if self.value == journey.origin else journey.origin
        self.search.near = network.node(other_end).position if other_end else None
        self.search.set_network(network)
        self.search.show_choice(network.node(self.value).label if self.value else "")


class ViaList(QWidget):
    """The via points in order, with the current one's stay and charging.

    `adder` belongs in the form above it.
    """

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
        self.stay.apply = partial(self._set_field, "Change stay", self.stay, "stay_h")
        self.can_charge = FlagField("I can charge here")
        self.can_charge.apply = self._set_can_charge
        self.power = NumberField("Power", Unit("kW", 1, 1), low=1, high=1500)
        self.power.apply = lambda power_kw: self._change_charger(power_kw=power_kw)
        self.price = NumberField("Price")
        self.price.apply = lambda price: self._change_charger(price_per_kwh=price)
        self.assumed = Note()
        self.leave_with = NumberField(
            "Leave with", PERCENT, high=1, step=0.05, optional=True, placeholder="any"
        )
        self.leave_with.apply = lambda soc: self._set_field(
            "Change charge to leave with", self.leave_with, "leave_soc", soc or 0.0
        )
        self.during_stay = FlagField("Charge during the stay")
        self.during_stay.apply = partial(
            self._set_field, "Change charging during stay", self.during_stay, "charge_during_stay"
        )
        self._charging = Form()
        self._charging.setVerticalSpacing(3)
        self._charging.add(self.can_charge, "As at a hotel or a friend's house")
        self._charging.add(self.power)
        self._charging.add(self.price)
        self._charging.addRow(self.assumed)
        self._charging.add(self.during_stay, "Otherwise the stay begins once charging has ended")
        self._charging.add(self.leave_with, "The least charge with which the car drives on")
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
        layout.addLayout(self._charging)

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

    @property
    def _current_node(self) -> Node:
        return self._document.trip.network.node(self._points[self.list.currentRow()].node)

    def _show_current(self) -> None:
        row = self.list.currentRow()
        points = self._points
        if 0 <= row < len(points):
            self.stay.set_value(points[row].stay_h)
            self.up_button.setEnabled(row > 0)
            self.down_button.setEnabled(row < len(points) - 1)
            self._show_charging(points[row], self._current_node)

    def _show_charging(self, via: Via, node: Node) -> None:
        can_charge = edits.can_charge_at(node)
        has_own_charger = can_charge and _is_private_charger(node)
        self.can_charge.set_value(can_charge)
        # A station's chargers are edited in Details, and must not go with one click.
        self.can_charge.setEnabled(has_own_charger or not can_charge)
        guesses = []
        if has_own_charger:
            [charger] = node.chargers
            self.power.set_value(charger.power_kw)
            self.price.set_unit(money_unit(self._document.trip.currency, "kWh"))
            self.price.set_value(charger.price_per_kwh)
            assumed = {"power": charger.power_assumed, "price": charger.price_assumed}
            guesses = [name for name, is_assumed in assumed.items() if is_assumed]
        self.assumed.say(f"Assumed: {' and '.join(guesses)}" if guesses else "")
        self._charging.setRowVisible(self.assumed, bool(guesses))
        self.during_stay.set_value(via.charge_during_stay)
        self.leave_with.set_value(via.leave_soc or None)
        self._charging.setRowVisible(self.power, has_own_charger)
        self._charging.setRowVisible(self.price, has_own_charger)
        self._charging.setRowVisible(self.during_stay, can_charge and via.stay_h > 0)

    def _edit(self, name: str, points: Sequence[Via], trip: Trip | None = None) -> None:
        self._document.edit(name, edits.change_journey(trip or self._document.trip, via=points))

    def _add(self, trip: Trip, node_id: str | None) -> None:
        if node_id:
            self._edit("Add via point", [*self._points, edits.new_via(node_id)], trip)
            self.list.setCurrentRow(self.list.count() - 1)

    def _set_field(self, step_name: str, field: Field, name: str, value: Any) -> None:
        row = self.list.currentRow()
        points = self._points
        points[row] = points[row].replace(**{name: value})
        trip = edits.change_journey(self._document.trip, via=points)
        self._document.edit(step_name, trip, merge=field.merge_token and row)

    def _set_can_charge(self, can_charge: bool) -> None:
        trip = self._document.trip
        node_id = self._current_node.id
        if can_charge:
            self._document.edit("Add charger", edits.allow_charging(trip, node_id))
        else:
            self._document.edit("Remove charger", edits.change_nodes(trip, [node_id], chargers=()))

    def _change_charger(self, **fields: float) -> None:
        trip = edits.change_chargers(self._document.trip, [self._current_node.id], 0, **fields)
        self._document.edit("Change charger", trip)

    def _remove(self) -> None:
        points = self._points
        del points[self.list.currentRow()]
        self._edit("Remove via point", points)

    def _up(self) -> None:
        self._move(self.list.currentRow(), self.list.currentRow() - 1)

    def _down(self) -> None:
        self._move(self.list.currentRow(), self.list.currentRow() + 1)

    def _dropped(self, _: QModelIndex, row: int, __: int, ___: QModelIndex, before: int) -> None:
        self._move(row, before - 1 if before > row else before)

    def _move(self, row: int, to: int) -> None:
        points = self._points
        if 0 <= to < len(points):
            points.insert(to, points.pop(row))
            self._edit("Reorder via points", points)
            self.list.setCurrentRow(to)
            self.refresh()


def _is_private_charger(node: Node) -> bool:
    """Whether a node has just the kind of charger that "I can charge here" adds."""
    return len(node.chargers) == 1 and node.chargers[0].ac and not node.operator
