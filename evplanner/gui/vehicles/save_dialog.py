"""Asks under which name to save a car."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from evplanner.gui import text
from evplanner.gui.fields import Note
from evplanner.model.errors import InputError
from evplanner.model.vehicle import Vehicle
from evplanner.sources.vehicles import saved_cars


class SaveCarDialog(QDialog):
    """Stays open until the car is saved, or the user backs out."""

    saved = Signal(object)  # the Vehicle, under its new name

    def __init__(self, vehicle: Vehicle, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Save This Car")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(400)
        self._vehicle = vehicle
        self.name = QLineEdit(vehicle.name or "My car")
        self.name.setAccessibleName("Name of the car")
        self.name.selectAll()
        self.refusal = Note(tone="danger")
        button = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(button.Save | button.Cancel)
        buttons.accepted.connect(self._save)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        prompt = text.label("Keep this car's figures for later trips, under the name:")
        for widget in prompt, self.name, self.refusal, buttons:
            layout.addWidget(widget)

    def _save(self) -> None:
        name = self.name.text().strip()
        if not name:
            self.refusal.say("Give the car a name.")
            return
        question = f"Replace your car “{name}”?", "You have saved a car of that name before."
        try:
            if saved_cars.has_car(name) and not text.ask(self, *question, "Replace"):
                return
            vehicle = self._vehicle.replace(name=name)
            saved_cars.save_car(vehicle)
        except InputError as error:
            text.warn(self, "The car was not saved", str(error))
            return
        self.saved.emit(vehicle)
        self.accept()
