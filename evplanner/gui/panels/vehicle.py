"""The Vehicle tab."""

import functools
import math
from collections.abc import Mapping
from typing import Any

from PySide6.QtWidgets import QPushButton

from evplanner.gui import vehicles
from evplanner.gui.fields import FlagField, Note, speed_unit
from evplanner.gui.fields.numbers import temperature_unit
from evplanner.gui.panels.attributes import vehicle_attributes
from evplanner.gui.panels.conditions import ConditionsPanel
from evplanner.gui.panels.item_list import row_of, small_button
from evplanner.gui.panels.notation import PlugsNotation
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.gui.theme import icon
from evplanner.gui.vehicles import speeds
from evplanner.model import driving, edits, formatting
from evplanner.model.base import LARGEST
from evplanner.model.charging import charge_hours
from evplanner.model.network import Charger
from evplanner.model.trip import Trip
from evplanner.sources.vehicles import estimates


class VehiclePanel(Panel):
    """The car: its figures and speed, the weather and load, its curve and its plugs."""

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
        self._form = form = self.add_form()
        self.add_fields(form, "name", "battery_kwh", "consumption_kwh_per_100km")
        self.add_fields(form, "reference_speed_kmh", "speed_kmh")
        self.fixed_speed = FlagField("Always drive at this speed")
        self.fixed_speed.apply = self._fix_speed
        form.add(self.fixed_speed, "Or else the planner may go slower, to save a stop or money")
        self.speed_note = Note()
        form.addRow(self.speed_note)
        self.upgrade_button = QPushButton("Let speed and hills count")
        self.upgrade_button.setToolTip("The consumption at the present speed stays as it is")
        self.upgrade_button.clicked.connect(self._let_speed_count)
        form.addRow(self.upgrade_button)
        self.range_note = Note()
        form.addRow(self.range_note)

        self.condition = self.add_section("Weather and load", key="Weather,_load_and_age")
        self.conditions = ConditionsPanel(editor)
        self.condition.form.addRow(self.conditions)
        self.add_fields(self.condition.form, "consumption_factor")

        curve = self.add_section("Charging curve", expanded=True)
        self.add_fields(curve.form, "charging_curve")
        self.charging_note = Note()
        curve.form.addRow(self.charging_note)

        self.plugs = self.add_section("Plugs")
        self.add_fields(self.plugs.form, "plugs", "ac_limit_kw")

        self.more = self.add_section("Age, make and mass")
        self.add_fields(self.more.form, "battery_health", "make", "mass_kg", "drag_share")
        self.add_fields(self.more.form, "approximate")

    def values(self) -> Mapping[str, Any]:
        return dict(self.document.trip.vehicle)

    def change(self, **fields: Any) -> Change:
        miles = self.editor.units.miles
        match fields:
            case {"speed_kmh": top_kmh}:
                return lambda trip: speeds.with_speed(
                    trip, top_kmh, fixed=speeds.is_fixed(trip), miles=miles
                )
            case {"reference_speed_kmh": speed_kmh}:
                return lambda trip: trip.replace(
                    vehicle=estimates.with_reference_speed(trip.vehicle, speed_kmh)
                )
        return functools.partial(edits.change_vehicle, **fields)

    def refresh(self) -> None:
        super().refresh()
        self.conditions.refresh()
        trip = self.document.trip
        car = trip.vehicle
        self._show_speeds(trip)
        self.range_note.say(self._range_sentence(trip))
        best = formatting.duration(charge_hours(car, Charger(power_kw=LARGEST), 0.1, 0.8))
        self.charging_note.say(f"10 to 80 % takes {best} at best." if car.charging_curve else "")
        # The factor is for trips that were planned with it. Weather and load have their own fields.
        factor = self.fields["consumption_factor"]
        in_use = car.consumption_factor != 1 or car.reference_speed_kmh is None or factor.hasFocus()
        self.condition.form.setRowVisible(factor, in_use)
        self.condition.set_summary(self._conditions_summary(trip))
        self.plugs.set_summary(
            PlugsNotation().show(car.plugs[:2]) + (", …" if car.plugs[2:] else "")
        )
        health = f"{formatting.percent(car.battery_health)} health"
        self.more.set_summary(health if car.battery_health < 1 else "")

    def _show_speeds(self, trip: Trip) -> None:
        follows_speed = trip.vehicle.reference_speed_kmh is not None
        top_kmh, *slower_kmh = driving.cruising_speeds(trip)
        self.fields["speed_kmh"].set_value(top_kmh)
        self.fixed_speed.set_value(not slower_kmh)
        self._form.setRowVisible(self.fixed_speed, follows_speed or bool(slower_kmh))
        self._form.setRowVisible(self.upgrade_button, not follows_speed)
        if not follows_speed:
            self.speed_note.say("Speed does not affect this car's consumption.")
        elif slower_kmh:
            self.speed_note.say(f"The planner may slow down to {self._speed(slower_kmh[-1])}.")
        else:
            self.speed_note.say("")

    def _range_sentence(self, trip: Trip) -> str:
        range_km = driving.range_km(trip)
        if math.isinf(range_km):
            return ""
        about = "about " if trip.vehicle.approximate else ""
        distance = formatting.distance(range_km, self.editor.units.miles)
        if trip.vehicle.reference_speed_kmh is None:
            return f"A full battery lasts {about}{distance}."
        return f"Range at {self._speed(speeds.top_speed_kmh(trip))}: {about}{distance}."

    def _conditions_summary(self, trip: Trip) -> str:
        journey = trip.journey
        if (
            journey.extra_load_kg
            or journey.extra_drag
            or journey.headwind_kmh
            or trip.vehicle.consumption_factor != 1
        ):
            return "adjusted"
        if journey.temperature_c is None:
            return ""
        unit = temperature_unit(self.editor.units.us_customary)
        return f"{unit.show(journey.temperature_c)} {unit.symbol}"

    def _speed(self, speed_kmh: float) -> str:
        unit = speed_unit(self.editor.units.miles)
        return f"{unit.show(speed_kmh)} {unit.symbol}"

    def _fix_speed(self, fixed: bool) -> None:
        trip = self.document.trip
        top_kmh = speeds.top_speed_kmh(trip)
        trip = speeds.with_speed(trip, top_kmh, fixed=fixed, miles=self.editor.units.miles)
        self.document.edit("Fix speed" if fixed else "Allow slower speeds", trip)

    def _let_speed_count(self) -> None:
        trip = self.document.trip
        vehicle = estimates.with_speed_and_hills(trip.vehicle)
        trip = speeds.with_vehicle(trip, vehicle, self.editor.units.miles)
        self.document.edit("Let speed and hills count", trip)
