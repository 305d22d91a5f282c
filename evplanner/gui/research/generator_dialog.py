"""The dialog that makes a random layered network."""

import functools
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout

from evplanner.gui.fields import Note, NumberField, TextField, Unit
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import run_with_progress
from evplanner.gui.research.settings_form import SettingsForm
from evplanner.solvers.generator import MAX_POWER_KW, MIN_POWER_KW, Recipe, generate

_ABOUT = (
    "A random network like those of Rajesh, Jain and Kotecha: levels of made-up stations between "
    "an origin and a destination. A route always exists, and the same values always give the same "
    "network."
)


class GeneratorDialog(QDialog):
    """Opens the generated trip in the window, and keeps its values for the next time."""

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self.setWindowTitle("Generate Network")
        self.setMinimumWidth(400)
        self._main_window, self._recipe = main_window, Recipe()
        self.form = SettingsForm(Recipe, self._set)
        self.form.display(self._recipe)
        for index, power_kw in enumerate(self._recipe.powers_kw):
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
        main_window, recipe = self._main_window, self._recipe
        run_with_progress(
            main_window, "Generating", lambda _: generate(recipe), main_window.open_trip
        )

    def _set(self, name: str, value: Any) -> None:
        self._recipe = Recipe.read(self._recipe.changes() | {name: value})

    def _set_power(self, index: int, power_kw: float) -> None:
        powers_kw = list(self._recipe.powers_kw)
        powers_kw[index] = power_kw
        self._set("powers_kw", powers_kw)
