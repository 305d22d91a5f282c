"""The form for the chargers of the selected stations."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, cast

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from evplanner.gui.fields import MIXED, Note
from evplanner.gui.panels.attribute_fields import RecordsField
from evplanner.gui.panels.attributes import charger_attributes
from evplanner.gui.panels.curve_field import CurveField
from evplanner.gui.panels.inspector.selection_panel import SelectionPanel
from evplanner.gui.panels.item_list import ItemList, row_of
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.gui.theme import icon
from evplanner.model import edits, formatting, pricing
from evplanner.model.charging import fits
from evplanner.model.default_chargers import USUAL_POWER_KW, typical_charger
from evplanner.model.network import Charger, Node
from evplanner.model.trip import Trip

Chargers = tuple[Charger, ...]


class ChargerPanel(SelectionPanel):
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
        self.paid_note = Note()
        self.column.addWidget(self.paid_note)
        self.add_button = QPushButton(icon("plus"), "Add charger")
        self.remove_button = QPushButton(icon("close"), "Remove charger")
        self.add_button.clicked.connect(self._add)
        self.remove_button.clicked.connect(self._remove)

        self.by_hour = self.add_section("Prices by hour")
        self.add_fields(self.by_hour.form, "price_periods")
        self.clock_note = Note()
        self.by_hour.form.addRow(self.clock_note)
        self.tariffs = self.add_section("Other tariffs")
        self.add_fields(self.tariffs.form, "tariffs")
        for name in "price_periods", "tariffs":
            cast(RecordsField, self.fields[name]).owner = lambda: self._chargers[0]

        self.more = self.add_section("Fees, plugs and curve")
        self.add_fields(self.more.form, "price_per_minute", "session_fee", "plugs", "ac")
        self.add_fields(self.more.form, "tesla_only", "customers_only")
        self.add_fields(self.more.form, "power_assumed", "price_assumed", "charging_curve")
        self.column.addLayout(row_of(self.add_button, self.remove_button))

    def values(self) -> Mapping[str, Any]:
        return self.summary.chargers[self._index].values if self.summary.chargers else {}

    def change(self, **fields: Any) -> Change:
        selection = self.document.selection
        index = self._index
        return lambda trip: edits.change_chargers(
            trip, selection.within(trip).nodes, index, **fields
        )

    def refresh(self) -> None:
        nodes = self.summary.nodes.parts
        max_count = len(self.summary.chargers)
        self.list.set_texts([self._describe(nodes, index) for index in range(max_count)])
        self.list.setVisible(max_count > 1)
        for row in range(self._form.rowCount()):
            self._form.setRowVisible(row, max_count > 0)
        for widget in self.by_hour, self.tariffs, self.more, self.remove_button:
            widget.setVisible(max_count > 0)
        trip = self.document.trip
        chargers = self._chargers
        self.caveat.say(_caveat(trip, chargers, self.values()))
        alone = len(nodes) == 1 and chargers
        self.paid_note.say(_what_is_paid(trip, nodes[0], chargers[0]) if alone else "")
        if chargers:
            super().refresh()
            self._show_summaries()
            if isinstance(curve := self.fields["charging_curve"], CurveField):
                power_kw = self.values()["power_kw"]
                curve.peak_kw = USUAL_POWER_KW if power_kw is MIXED else power_kw

    @property
    def _chargers(self) -> Sequence[Charger]:
        return self.summary.chargers[self._index].parts if self.summary.chargers else ()

    @property
    def _index(self) -> int:
        return max(self.list.currentRow(), 0)

    def _show_summaries(self) -> None:
        periods = self.fields["price_periods"].value
        for section, value in (self.by_hour, periods), (self.tariffs, self.fields["tariffs"].value):
            section.set_summary("mixed" if value is MIXED else str(len(value) or ""))
        unused = periods and self.document.trip.journey.departure is None
        self.clock_note.say("These count once the journey has a time to leave." if unused else "")

    def _describe(self, nodes: Sequence[Node], index: int) -> str:
        if len(nodes) > 1:
            holders = len(self.summary.chargers[index].parts)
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


def _caveat(trip: Trip, chargers: Sequence[Charger], values: Mapping[str, Any]) -> str:
    """What to know before trusting these chargers, which share `values`."""
    guessed = [what for what in ("power", "price") if values.get(f"{what}_assumed")]
    caveats = [f"Assumed {' and '.join(guessed)}: type what you know."] if guessed else []
    if len(chargers) == 1 and (cause := _why_unused(trip, chargers[0])):
        caveats.append(f"Not used: {cause}.")
    return "\n".join(caveats)


def _why_unused(trip: Trip, charger: Charger) -> str:
    if charger.tesla_only and not trip.vehicle.is_tesla:
        return "it is for Teslas only"
    if not fits(trip.vehicle, charger):
        return "no plug fits the car"
    if charger.customers_only and not trip.journey.customer_chargers:
        return "it is for customers only"
    if charger.power_kw < trip.journey.min_power_kw:
        return "below the journey's least power"
    return ""


def _what_is_paid(trip: Trip, node: Node, charger: Charger) -> str:
    """The rates that apply to this car and its cards, unless that is just the charger's price."""
    rates = pricing.rates(trip, node, charger)
    if len(rates) == 1 and not (rates[0].name or rates[0].periods):
        return ""
    offers = []
    for rate in rates:
        prices = [rate.price_at(hour) for hour in (0, *_period_ends(rate))]
        offer = formatting.unit_price(max(prices), trip.currency, "kWh")
        if min(prices) < max(prices):
            offer = f"{formatting.money(min(prices), trip.currency)} to {offer}"
        offers.append(f"{offer} ({rate.name})" if rate.name else offer)
    if len(offers) == 1:
        return f"You pay {offers[0]}."
    return "\n".join(["You pay the cheapest of:", *offers])


def _period_ends(rate: pricing.Rate) -> list[float]:
    return [hour % 24 for period in rate.periods for hour in (period.from_h, period.to_h)]
