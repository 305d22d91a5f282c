"""The figures and charging curve of the car that is highlighted in the list."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QVBoxLayout, QWidget

from evplanner.gui import text
from evplanner.gui.fields import Note, speed_unit
from evplanner.gui.panels.notation import PLUG_NAMES
from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.gui.theme import Theme
from evplanner.model import formatting
from evplanner.model.base import CurveBands
from evplanner.sources.vehicles.car import Car

_ORIGINS = {
    "own": "Saved by you.",
    "preset": "Approximate: published figures, with an estimate of the motorway consumption.",
    "catalogue": "Approximate, from Open EV Data, with an estimate of the motorway consumption.",
}


class CurvePreview(ThemedPlot):
    """Power against charge."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Charging curve")
        self.curve: CurveBands = ()
        self.x_axis.wording = lambda soc, _: formatting.percent(soc)
        self.y_axis.wording = lambda power_kw, _: formatting.power(power_kw)

    def redraw(self) -> None:
        self.clear()
        self.set_message("" if self.curve else "No curve: it takes all that a charger gives.")
        if self.curve:
            ends, powers_kw = zip(*self.curve, strict=True)
            pen = {"color": self.colours.accent, "width": 2}
            shade = self.colours.accent + "28"
            self.plot([0, *ends], powers_kw, stepMode="center", pen=pen, fillLevel=0, brush=shade)
            self.setRange(xRange=(-0.03, 1.08), yRange=(0, 1.1 * max(powers_kw)), padding=0)


class CarDetails(QWidget):
    """Says what is known about one car, and what is doubtful."""

    def __init__(self, theme: Theme, miles: bool) -> None:
        super().__init__()
        self._miles = miles
        self.name = text.label(wrap=True)
        text.embolden(self.name)
        self.doubts = Note(tone="warning")
        self.figures = text.label(wrap=True)
        self.origin = Note()
        self._preview = CurvePreview(theme)
        self._preview.setFixedHeight(150)
        self._preview.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 0, 0, 0)
        for widget in self.name, self.doubts, self.figures, self._preview, self.origin:
            layout.addWidget(widget)
        layout.addStretch()
        self.setFixedWidth(290)

    def show_car(self, car: Car | None) -> None:
        """Describe a car, or with None nothing."""
        self.name.setText(car.name if car else "")
        self.figures.setText(self._figures(car) if car else "")
        self.doubts.say(f"Doubtful. {' '.join(car.doubts)}" if car and car.doubts else "")
        shape = (
            " The curve has a usual shape, not a measured one." if car and car.generic_curve else ""
        )
        self.origin.say(_ORIGINS[car.source] + shape if car else "")
        self._preview.setVisible(car is not None)
        self._preview.curve = car.vehicle.charging_curve if car else ()
        self._preview.redraw()

    def _figures(self, car: Car) -> str:
        vehicle = car.vehicle
        km_per_unit, unit = formatting.distance_unit(self._miles)
        energy = formatting.energy(vehicle.consumption_kwh_per_100km * km_per_unit)
        at_speed = ""
        if vehicle.reference_speed_kmh:
            speed = speed_unit(self._miles)
            at_speed = f" at {vehicle.reference_speed_kmh * speed.factor:.0f} {speed.symbol}"
        lines = [
            f"Usable battery: {formatting.energy(vehicle.battery_kwh)}",
            f"Uses {energy}/100 {unit}{at_speed}",
            f"Plugs: {', '.join(PLUG_NAMES[plug] for plug in vehicle.plugs) or 'any'}",
        ]
        if vehicle.ac_limit_kw:
            lines.append(f"On AC: up to {formatting.power(vehicle.ac_limit_kw)}")
        return "\n".join(lines)
