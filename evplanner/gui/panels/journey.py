"""The Journey tab."""

import functools
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from evplanner.gui.fields import Note, Section
from evplanner.gui.panels.attributes import journey_attributes
from evplanner.gui.panels.charge_slider import ChargeSlider
from evplanner.gui.panels.departure import DepartureField
from evplanner.gui.panels.item_list import small_button
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.points import PointField, ViaList
from evplanner.gui.panels.station_filters import AvoidedList, OperatorList, customer_charger_count
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.gui.theme import icon
from evplanner.model import edits, formatting
from evplanner.model.journey import Journey
from evplanner.model.trip import Trip


class JourneyPanel(Panel):
    """The everyday fields on top, and the rest folded away."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__(editor, journey_attributes)
        form = self.add_form(narrow=True)
        self.ends = {"origin": PointField("From", editor), "destination": PointField("To", editor)}
        for name, field in self.ends.items():
            field.set_point = functools.partial(self._set_end, name)
        self.fields |= self.ends
        self.swap_button = small_button("swap-vertical", "Reverse the journey", self._reverse)
        self.via = ViaList(editor)
        form.add(self.ends["origin"])
        form.add(self.ends["destination"], beside=self.swap_button)
        form.add(self.via.adder)
        self.column.addWidget(self.via)
        self.column.addSpacing(6)

        form = self.add_form()
        self.add_fields(form, "start_soc")
        self.slider = ChargeSlider(editor, self.fields["start_soc"])
        form.addRow(self.slider)
        self.add_fields(form, "reserve_soc")
        self.column.addSpacing(6)

        self.limits = self.add_section("Charging")
        self.add_fields(self.limits.form, "arrival_soc", "max_soc")
        self.cards_button = QPushButton(icon("credit-card-outline"), "My charging cards…")
        self.cards_button.clicked.connect(editor.cards_wanted)
        self.limits.form.addRow(self.cards_button)

        self.time = self.add_section("Time")
        self.departure = self.fields["departure"] = DepartureField()
        self.departure.apply = functools.partial(self.set_field, "departure", "Change departure")
        self.time.form.addRow(self.departure)
        self.document.was_reset.connect(self.departure.suggest_tomorrow)
        self.add_fields(self.time.form, "max_extra_h")

        self.fewer_stops = self.add_section("Fewer stops")
        self.add_fields(self.fewer_stops.form, "min_charge_soc", "extra_stop_h")
        self.fewer_stops.form.addRow(Note("Each stop then counts as this much longer."))

        self.filters = self.add_section("Station filters")
        self.add_fields(self.filters.form, "min_power_kw", "customer_chargers")
        self.customers_note = Note()
        self.filters.form.addRow(self.customers_note)
        self.operators = OperatorList(editor)
        self.filters.form.addRow(self.operators)
        self.filters.toggled.connect(self.refresh)

        self.avoiding = self.add_section("Avoid", key="Avoided_stations")
        self.add_fields(self.avoiding.form, "avoid_tolls", "avoid_ferries")
        self.avoided = AvoidedList(editor)
        self.avoiding.form.addRow(self.avoided)
        self.avoiding.toggled.connect(self.refresh)

    def values(self) -> Mapping[str, Any]:
        return dict(self.document.trip.journey)

    def change(self, **fields: Any) -> Change:
        return functools.partial(edits.change_journey, **fields)

    def refresh(self) -> None:
        super().refresh()
        journey = self.document.trip.journey
        for name, field in self.ends.items():
            field.set_value(getattr(journey, name))
        self.swap_button.setEnabled(bool(journey.origin or journey.destination))
        self.departure.set_value(journey.departure)
        self.via.refresh()
        self.slider.refresh()
        for section, long_list in (self.filters, self.operators), (self.avoiding, self.avoided):
            if section.expanded:
                long_list.refresh()
        if self.filters.expanded:
            self.customers_note.say(_customers_sentence(self.document.trip))
        self._show_summaries(journey)

    def go_to(self, name: str) -> None:
        """Put the focus on a field of the journey, unfolding it if need be."""
        field = self.via.adder if name == "via" else self.fields[name]
        for section in self.findChildren(Section):
            if section.isAncestorOf(field):
                section.set_expanded(True)
        field.setFocus(Qt.FocusReason.TabFocusReason)

    def _show_summaries(self, journey: Journey) -> None:
        limit = f"up to {formatting.percent(journey.max_soc)}" if journey.max_soc < 1 else ""
        arrival = (
            f"arrive with {formatting.percent(journey.arrival_soc)}" if journey.arrival_soc else ""
        )
        cards = self.document.trip.cards
        self.limits.set_summary(formatting.count(len(cards), "card") if cards else limit or arrival)
        leaving = f"{journey.departure:%a %H:%M}" if journey.departure else ""
        extra_h = journey.max_extra_h
        slower = "" if extra_h is None else f"at most {formatting.duration(extra_h)} slower"
        self.time.set_summary(leaving or slower)
        extra = f"+{formatting.duration(journey.extra_stop_h)}" if journey.extra_stop_h else ""
        least = f"at least {formatting.percent(journey.min_charge_soc)}"
        self.fewer_stops.set_summary(extra or (least if journey.min_charge_soc else ""))
        filters = len(
            [
                each
                for each in (journey.min_power_kw, journey.operators, journey.customer_chargers)
                if each
            ]
        )
        self.filters.set_summary(f"{filters} on" if filters else "")
        avoided = {
            "tolls": journey.avoid_tolls,
            "ferries": journey.avoid_ferries,
            formatting.count(len(journey.avoid), "station"): journey.avoid,
        }
        self.avoiding.set_summary(", ".join(word for word, is_on in avoided.items() if is_on))

    def _set_end(self, name: str, trip: Trip, node_id: str | None) -> None:
        step_name = f"{'Set' if node_id else 'Clear'} {name}"
        self.document.edit(step_name, edits.change_journey(trip, **{name: node_id}))

    def _reverse(self) -> None:
        now = self.document.trip.journey
        change = self.change(origin=now.destination, destination=now.origin, via=now.via[::-1])
        self.document.edit("Reverse journey", change(self.document.trip))


def _customers_sentence(trip: Trip) -> str:
    count = customer_charger_count(trip.network)
    if not count:
        return "This trip has no such charger."
    fate = "Let in" if trip.journey.customer_chargers else "Left out"
    return f"{fate}: {formatting.count(count, 'charger')} for customers or guests."
