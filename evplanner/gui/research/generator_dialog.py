"""The dialog that makes a random layered network."""

import functools
from collections.abc import Callable
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from evplanner.gui.fields import Note, NumberField, TextField, Unit
from evplanner.gui.progress import run_with_progress
from evplanner.gui.research.settings_form import SettingsForm
from evplanner.model.trip import Trip
from evplanner.solvers.generator import MAX_POWER_KW, MIN_POWER_KW, GeneratorSettings, generate

_ABOUT = (
    "A random network like those of Rajesh, Jain and Kotecha: levels of made-up stations between "
    "an origin and a destination. A route always exists, and the same values always give the same "
    "network."
)


class GeneratorDialog(QDialog):
    """Passes the generated trip to `open_trip`, and keeps its values for the next time."""

    def __init__(self, parent: QWidget, open_trip: Callable[[Trip], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Generate Network")
        self.setMinimumWidth(400)
        self._parent = parent
        self._open_trip = open_trip
        self._settings = GeneratorSettings()
        self.form = SettingsForm(GeneratorSettings, self._set)
        self.form.display(self._settings)
        for index, power_kw in enumerate(self._settings.powers_kw):
            name = f"Power of L{index + 1}"
            field = NumberField(name, Unit("kW"), power_kw, low=MIN_POWER_KW, high=MAX_POWER_KW)
            field.apply = functools.partial(self._set_power, index)
            self.form.form.add(field, "A station has each of the three levels with equal chance")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.button = buttons.addButton("Generate", QDialogButtonBox.ButtonRole.AcceptRole)
        self.button.setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.setSpacing(12)
        for widget in (Note(_ABOUT), self.form):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(buttons)

    def accept(self) -> None:
        refused = [field for field in self.findChildren(TextField) if not field.commit()]
        if refused:
            refused[0].setFocus()
            return
        super().accept()
        settings = self._settings
        run_with_progress(self._parent, "Generating", lambda _: generate(settings), self._open_trip)

    def _set(self, name: str, value: Any) -> None:
        self._settings = GeneratorSettings.read(self._settings.changes() | {name: value})

    def _set_power(self, index: int, power_kw: float) -> None:
        powers_kw = list(self._settings.powers_kw)
        powers_kw[index] = power_kw
        self._set("powers_kw", powers_kw)
