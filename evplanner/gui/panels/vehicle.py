"""The Vehicle tab."""

import functools
from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton

from evplanner.gui import vehicles
from evplanner.gui.fields import Note
from evplanner.gui.panels.attributes import vehicle_attributes
from evplanner.gui.panels.item_list import row_of, small_button
from evplanner.gui.panels.notation import PlugsNotation
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.gui.theme import icon
from evplanner.model import edits, formatting
from evplanner.model.base import LARGEST
from evplanner.model.charging import charge_hours
from evplanner.model.network import Charger
from evplanner.model.vehicle import Vehicle

# Rules of thumb to start from, as factors on the consumption.
CONDITIONS = {"Usual": 1.0, "Fast": 1.15, "Cold": 1.25, "Trailer": 1.6}


class VehiclePanel(Panel):
    """The car: its figures, its curve, its condition and its plugs."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__(editor, vehicle_attributes)
        self.choose_button = QPushButton(icon("car-electric"), "Choose a car…")
        self.choose_button.clicked.connect(
            lambda: vehicles.change_car(
                self.window(), editor.document, editor.preferences, editor.theme
            )
        )
        self.save_button = small_button(
            "content-save-outline",
            "Keep this car for other trips",
            lambda: vehicles.save_car(
                self.window(), editor.document, editor.preferences, editor.message.emit
            ),
        )
        self.column.addLayout(row_of(self.choose_button, self.save_button))
        form = self.add_form()
        self.add_fields(
            form, "name", "battery_kwh", "consumption_kwh_per_100km", "speed_kmh", "approximate"
        )
        self.range_note = Note()
        self.charging_note = Note()
        form.addRow(self.range_note)

        curve = self.add_section("Charging curve", expanded=True)
        self.add_fields(curve.form, "charging_curve")
        curve.form.addRow(self.charging_note)

        self.condition = self.add_section("Weather, load and age")
        self.add_fields(self.condition.form, "consumption_factor")
        self.condition_buttons = {name: self._condition_button(name) for name in CONDITIONS}
        buttons = QHBoxLayout()
        buttons.setSpacing(3)
        for button in self.condition_buttons.values():
            buttons.addWidget(button)
        self.condition.form.addRow(buttons)
        self.add_fields(self.condition.form, "battery_health")

        self.plugs = self.add_section("Plugs")
        self.add_fields(self.plugs.form, "plugs", "ac_limit_kw")

    def items(self) -> Sequence[Vehicle]:
        return [self.document.trip.vehicle]

    def change(self, **fields: Any) -> Change:
        return functools.partial(edits.change_vehicle, **fields)

    def refresh(self) -> None:
        super().refresh()
        car = self.document.trip.vehicle
        car_range = formatting.distance(1 / car.soc_per_km, self.editor.units.miles)
        about = "about " if car.approximate else ""
        self.range_note.say(f"A full battery lasts {about}{car_range}.")
        best = formatting.duration(charge_hours(car, Charger(power_kw=LARGEST), 0.1, 0.8))
        self.charging_note.say(f"10 to 80 % takes {best} at best." if car.charging_curve else "")
        adjusted = car.consumption_factor != 1 or car.battery_health != 1
        self.condition.set_summary("adjusted" if adjusted else "")
        self.plugs.set_summary(PlugsNotation().show(car.plugs))
        for name, button in self.condition_buttons.items():
            button.setChecked(CONDITIONS[name] == car.consumption_factor)

    def _condition_button(self, name: str) -> QToolButton:
        button = QToolButton()
        button.setText(name)
        button.setCheckable(True)
        button.setAccessibleName(f"Energy use: {name}")
        button.setToolTip(
            f"A rule of thumb: {formatting.percent(CONDITIONS[name])} of the usual energy"
        )
        button.setProperty("framed", True)
        button.setSizePolicy(self.sizePolicy())
        button.clicked.connect(lambda: self._set_condition(name))
        return button

    def _set_condition(self, name: str) -> None:
        self.fields["consumption_factor"].enter(CONDITIONS[name])
        self.refresh()  # A second click changes nothing, and must leave the button down.
