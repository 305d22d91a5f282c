"""The weather and the load: settings of the journey that the Vehicle tab shows."""

import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton

from evplanner.gui.panels.attributes import journey_attributes
from evplanner.gui.panels.panel import Panel
from evplanner.gui.panels.trip_editor import Change, TripEditor
from evplanner.model import edits


class TypicalLoad(NamedTuple):
    """Figures to start from, named as in the journey."""

    extra_load_kg: float
    extra_drag: float


# Rules of thumb, model-written in December 2026.
TYPICAL_LOADS = {
    "None": TypicalLoad(0.0, 0.0),
    "Roof box": TypicalLoad(60.0, 0.25),
    "Trailer": TypicalLoad(750.0, 0.8),
    "Caravan": TypicalLoad(1400.0, 1.4),
}


class ConditionsPanel(Panel):
    """Temperature, headwind, and what the car carries or tows."""

    def __init__(self, editor: TripEditor) -> None:
        super().__init__(editor, journey_attributes)
        form = self.add_form()
        self.add_fields(form, "temperature_c", "headwind_kmh", "extra_load_kg", "extra_drag")
        self.load_buttons = {name: self._load_button(name) for name in TYPICAL_LOADS}
        buttons = QHBoxLayout()
        buttons.setSpacing(3)
        for button in self.load_buttons.values():
            buttons.addWidget(button)
        form.addRow(buttons)

    def values(self) -> Mapping[str, Any]:
        return dict(self.document.trip.journey)

    def change(self, **fields: Any) -> Change:
        return functools.partial(edits.change_journey, **fields)

    def refresh(self) -> None:
        super().refresh()
        journey = self.document.trip.journey
        load = TypicalLoad(journey.extra_load_kg, journey.extra_drag)
        for name, button in self.load_buttons.items():
            button.setChecked(TYPICAL_LOADS[name] == load)

    def _load_button(self, name: str) -> QToolButton:
        button = QToolButton()
        button.setText(name)
        button.setCheckable(True)
        button.setAccessibleName(f"Load: {name}")
        button.setToolTip("Sets the extra load and drag by a rule of thumb")
        button.setProperty("framed", True)
        button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        button.clicked.connect(lambda: self._set_load(name))
        return button

    def _set_load(self, name: str) -> None:
        change = self.change(**TYPICAL_LOADS[name]._asdict())
        self.document.edit("Change load", change(self.document.trip))
        self.refresh()  # A second click changes nothing, and must leave the button down.
