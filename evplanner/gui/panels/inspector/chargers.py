"""The form for the chargers of the selected stations."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from evplanner.gui.fields import Note
from evplanner.gui.panels.attributes import charger_attributes
from evplanner.gui.panels.curve_field import CurveField
from evplanner.gui.panels.item_list import ItemList, row_of
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.gui.theme import icon
from evplanner.model import edits, formatting
from evplanner.model.charging import fits
from evplanner.model.default_chargers import typical_charger
from evplanner.model.network import Charger, Node
from evplanner.model.trip import Trip

Chargers = tuple[Charger, ...]


class ChargerPanel(Panel):
    """Edits one charger of each selected station: the first of each, or the second, and so on."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__(editor, charger_attributes)
        self.list = ItemList("Chargers", max_rows=4)
        self.list.keys = {"Del": self._remove}
        self.list.currentRowChanged.connect(self.refresh)
        self.column.addWidget(self.list)
        self._form = self.add_form()
        self.add_fields(self._form, "power_kw", "price_per_kwh")
        self.caveat = Note(tone="warning")
        self.column.addWidget(self.caveat)
        self.add_button = QPushButton(icon("plus"), "Add charger")
        self.remove_button = QPushButton(icon("close"), "Remove charger")
        self.add_button.clicked.connect(self._add)
        self.remove_button.clicked.connect(self._remove)

        self.more = self.add_section("Fees, plugs and curve")
        self.add_fields(self.more.form, "price_per_minute", "session_fee", "plugs", "ac")
        self.add_fields(self.more.form, "power_assumed", "price_assumed", "charging_curve")
        self.column.addLayout(row_of(self.add_button, self.remove_button))

    def items(self) -> Sequence[Charger]:
        index = self._index
        nodes = self.editor.selected.nodes
        return [node.chargers[index] for node in nodes if index < len(node.chargers)]

    def size_of_change(self, name: str) -> int:
        return len(self.document.selection.nodes)

    def change(self, **fields: Any) -> Change:
        selection = self.document.selection
        index = self._index
        return lambda trip: edits.change_chargers(
            trip, selection.within(trip).nodes, index, **fields
        )

    def refresh(self) -> None:
        nodes = self.editor.selected.nodes
        most = max(len(node.chargers) for node in nodes)
        self.list.set_texts([self._describe(nodes, index) for index in range(most)])
        self.list.setVisible(most > 1)
        for row in range(self._form.rowCount()):
            self._form.setRowVisible(row, most > 0)
        self.more.setVisible(most > 0)
        self.remove_button.setVisible(most > 0)
        self.caveat.say(_caveat(self.document.trip, chargers := self.items()))
        if chargers:
            super().refresh()
            if isinstance(curve := self.fields["charging_curve"], CurveField):
                curve.peak_kw = max(charger.power_kw for charger in chargers)

    @property
    def _index(self) -> int:
        return max(self.list.currentRow(), 0)

    def _describe(self, nodes: list[Node], index: int) -> str:
        if len(nodes) > 1:
            holders = sum(index < len(node.chargers) for node in nodes)
            return f"Charger {index + 1}, at {formatting.count(holders, 'station')}"
        charger = nodes[0].chargers[index]
        power = f"{'≈ ' if charger.power_assumed else ''}{charger.power_kw:g}"
        price = formatting.money(charger.price_per_kwh, self.document.trip.currency)
        price = f"{'≈ ' if charger.price_assumed else ''}{price}"
        return f"Charger {index + 1}: {power} kW · {price}/kWh"

    def _add(self) -> None:
        charger = typical_charger(self.document.trip.currency)
        self._change_lists("Add charger", lambda chargers: (*chargers, charger))
        self.list.setCurrentRow(self.list.count() - 1)
        self.fields["power_kw"].setFocus(Qt.FocusReason.TabFocusReason)  # to be typed over

    def _remove(self) -> None:
        index = self._index
        self._change_lists("Remove charger", lambda old: old[:index] + old[index + 1 :])

    def _change_lists(self, name: str, change: Callable[[Chargers], Chargers]) -> None:
        selection = self.document.selection

        def changed(trip: Trip) -> Trip:
            nodes = map(trip.network.node, selection.within(trip).nodes)
            lists = {node.id: {"chargers": change(node.chargers)} for node in nodes}
            return edits.change_each_node(trip, lists)

        self.edit(name, changed, "power_kw")


def _caveat(trip: Trip, chargers: Sequence[Charger]) -> str:
    """What to know before trusting these chargers."""
    guessed = [
        what
        for what in ("power", "price")
        if any(getattr(charger, f"{what}_assumed") for charger in chargers)
    ]
    caveats = [f"Assumed {' and '.join(guessed)}: type what you know."] if guessed else []
    if len(chargers) == 1 and not fits(trip.vehicle, chargers[0]):
        caveats.append("Not used: no plug fits the car.")
    elif len(chargers) == 1 and chargers[0].power_kw < trip.journey.min_power_kw:
        caveats.append("Not used: below the journey's least power.")
    return "\n".join(caveats)
