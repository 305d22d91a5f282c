"""The field for a charging curve: its plot, and the figures of the current band."""

from collections.abc import Callable

from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from evplanner.gui.fields import MIXED, PERCENT, Field, Note, NumberField
from evplanner.gui.panels import curves, tab_order
from evplanner.gui.panels.curve_plot import CurvePlot
from evplanner.gui.panels.item_list import row_of, small_button, word_beside
from evplanner.gui.panels.notation import POWER
from evplanner.gui.theme import Theme
from evplanner.model.base import CurveBands
from evplanner.model.default_chargers import USUAL_POWER_KW
from evplanner.model.errors import InputError


class CurveField(Field):
    """Its value is a tuple of bands, empty for no curve."""

    def __init__(self, name: str, theme: Theme) -> None:
        body = QWidget()
        super().__init__(name, body)
        self.peak_kw = USUAL_POWER_KW  # of a new curve
        self.bands: _BandEditor | None = None  # built once there is a curve, as a plot is costly
        self.add_button = QPushButton("Add a curve")
        self.add_button.clicked.connect(self._add)
        self._theme = theme
        self._absent = Note()
        self._body = QVBoxLayout(body)
        self._body.setContentsMargins(0, 0, 0, 0)
        self._body.addWidget(self._absent)
        self._body.addWidget(self.add_button)
        self.set_value(())

    def _add(self) -> None:
        self.enter(curves.typical(self.peak_kw))
        if self.bands:
            self.bands.plot.setFocus()

    def _display(self) -> None:
        mixed = self.value is MIXED
        curve = () if mixed else self.value
        absent = "The curves differ." if mixed else "No curve of its own limits the power."
        self._absent.say("" if curve else absent)
        self.add_button.setText("Give all the same curve" if mixed else "Add a curve")
        if curve and self.bands is None:
            self.bands = _BandEditor(self, self._theme)
            self._body.addWidget(self.bands)
            tab_order.put_after(self.add_button, self.bands)
        if self.bands:
            self.bands.setVisible(bool(curve))
            self.bands.plot.set_curve(curve)
            self.bands.show_band()
        self.add_button.setVisible(not curve)


class _BandEditor(QWidget):
    def __init__(self, field: CurveField, theme: Theme) -> None:
        super().__init__()
        self._field = field
        self.plot = CurvePlot(theme, field.name)
        self.power = NumberField("Power of the band", POWER.unit, low=POWER.low, step=5)
        self.end = NumberField("End of the band", PERCENT, high=1, step=curves.SOC_STEP)
        self.split_button = small_button("plus", "Split the band", self._split)
        self.remove_button = small_button("close", "Remove the band", self._remove)
        self.plot.curve_edited.connect(field.enter)
        self.plot.curve_stepped.connect(lambda curve: field.enter(curve, merge_token=self.plot))
        self.plot.band_changed.connect(self.show_band)
        self.power.apply = lambda power_kw: self._reshape(curves.with_power, power_kw)
        self.end.apply = lambda soc: self._reshape(curves.with_end, soc)
        up_to = word_beside("up to", self.end)
        row = row_of(self.power, up_to, self.end, self.split_button, self.remove_button)
        row.setStretchFactor(self.end, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.plot)
        layout.addLayout(row)

    def show_band(self) -> None:
        if curve := self.plot.curve:
            end, power_kw = curve[self.plot.band]
            self.end.set_value(end)
            self.power.set_value(power_kw)

    def _reshape(self, edit: Callable[..., CurveBands], *values: float) -> None:
        self._field.enter(edit(self.plot.curve, self.plot.band, *values))

    def _split(self) -> None:
        try:
            self._reshape(curves.split)
        except InputError as error:
            self._field.refuse(str(error))

    def _remove(self) -> None:
        self._reshape(curves.without)
