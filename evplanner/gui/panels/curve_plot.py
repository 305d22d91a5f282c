"""A charging curve that is shaped with the mouse or the keyboard."""

import contextlib
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QSizePolicy

from evplanner.gui.panels import curves
from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.gui.theme import Theme
from evplanner.model import formatting
from evplanner.model.base import CurveBands
from evplanner.model.errors import InputError

HELP = (
    "Drag a band up or down, or its dot sideways. Double-click to split a band.\n"
    "Keys: Left and Right choose a band, Up and Down set its power,\n"
    "Shift+Left and Shift+Right move its end, + splits it, Delete removes it."
)
_GRAB_PX = 9
_POWER_STEP_KW = 5
_HEADROOM = 1.25


class _CurveDrag(NamedTuple):
    curve: CurveBands  # as it was when the drag began
    start: QPointF
    by_dot: bool


class CurvePlot(ThemedPlot):
    """Power against charge, as steps. One band is the current one."""

    curve_edited = Signal(object)  # a new curve; once for a whole drag
    curve_stepped = Signal(object)  # a new curve, by an arrow key
    band_changed = Signal()  # `band` has changed, or `curve` has during a drag

    def __init__(self, theme: Theme, name: str) -> None:
        super().__init__(theme, name)
        self.curve: CurveBands = ()
        self.band = 0
        self._drag: _CurveDrag | None = None
        self._steps = pg.PlotCurveItem()
        self._current = pg.PlotCurveItem()
        self._dots = pg.ScatterPlotItem(useCache=False)
        for item in self._steps, self._current, self._dots:
            self.addItem(item)
        self.x_axis.setTicks([[(soc, formatting.percent(soc)) for soc in (0, 0.25, 0.5, 0.75, 1)]])
        self.y_axis.wording = lambda power_kw, _: f"{power_kw:g} kW"
        self.setXRange(-0.07, 1.11, padding=0)
        self.getPlotItem().layout.setContentsMargins(2, 4, 2, 2)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setToolTip(HELP)
        self.setAccessibleDescription(HELP)

    def sizeHint(self) -> QSize:
        return QSize(240, 150)

    def set_curve(self, curve: CurveBands) -> None:
        """Show a curve, with room above it to drag into."""
        self.curve = curve
        self._drag = None
        self.band = max(min(self.band, len(curve) - 1), 0)
        if curve:
            self.setYRange(0, max(kw for _, kw in curve) * _HEADROOM, padding=0)
        self.redraw()

    def redraw(self) -> None:
        curve = self.curve
        colours = self.colours
        if not curve:
            return
        ends = [soc for soc, _ in curve]
        powers = [kw for _, kw in curve]
        fill = QColor(colours.accent)
        fill.setAlpha(36)
        edges = np.repeat([0, *ends], 2)[1:-1]
        heights = np.repeat(powers, 2)
        current = slice(2 * self.band, 2 * self.band + 2)
        for item, part, width in (self._steps, slice(None), 1.5), (self._current, current, 3.5):
            pen = pg.mkPen(colours.accent, width=width)
            item.setData(edges[part], heights[part], pen=pen, fillLevel=0, brush=fill)
        fills = [colours.base] * len(curve)
        fills[self.band] = colours.accent
        self._dots.setData(ends, powers, size=9, brush=fills, pen=pg.mkPen(colours.accent, width=2))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.curve and event.button() == Qt.MouseButton.LeftButton:
            dot = self._dot_at(event.position())
            soc = self.value_at(event.position()).x()
            self._choose(curves.band_at(self.curve, soc) if dot is None else dot)
            self._drag = _CurveDrag(self.curve, event.position(), by_dot=dot is not None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            on_dot = self._dot_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.SizeAllCursor if on_dot else Qt.CursorShape.SizeVerCursor)
            return
        curve, start, by_dot = self._drag
        pixels = event.position() - start
        shift = self.value_at(event.position()) - self.value_at(start)
        end, power_kw = curve[self.band]
        # A move of a pixel or two is accidental, and must not round a typed value.
        if abs(pixels.y()) > 2:
            curve = curves.with_power(curve, self.band, float(max(round(power_kw + shift.y()), 1)))
        if by_dot and abs(pixels.x()) > 2:
            curve = curves.with_end_near(curve, self.band, end + shift.x())
        self.curve = curve
        self.redraw()
        self.band_changed.emit()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        self._drag = None
        if drag and self.curve != drag.curve:
            self.curve_edited.emit(self.curve)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.curve:
            soc = self.value_at(event.position()).x()
            self._split(curves.band_at(self.curve, soc), soc)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # It scrolls the form.

    def keyPressEvent(self, event: QKeyEvent) -> None:
        curve = self.curve
        band = self.band
        key = event.key()
        sideways = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(key))
        upwards = {Qt.Key.Key_Down: -1, Qt.Key.Key_Up: 1}.get(Qt.Key(key))
        shift = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if not curve:
            event.ignore()
        elif sideways and shift:
            soc = curve[band][0] + sideways * curves.SOC_STEP
            self.curve_stepped.emit(curves.with_end_near(curve, band, soc))
        elif sideways:
            self._choose(min(max(band + sideways, 0), len(curve) - 1))
        elif upwards:
            power_kw = max(curve[band][1] + upwards * (1 if shift else _POWER_STEP_KW), 1.0)
            self.curve_stepped.emit(curves.with_power(curve, band, power_kw))
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Insert):
            self._split(band, None)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.curve_edited.emit(curves.without(curve, band))
        else:
            event.ignore()

    def _split(self, band: int, soc: float | None) -> None:
        with contextlib.suppress(InputError):  # on a band's very end, or too narrow a band
            self.curve_edited.emit(curves.split(self.curve, band, soc))

    def _choose(self, band: int) -> None:
        self.band = band
        self.redraw()
        self.band_changed.emit()

    def _dot_at(self, pixel: QPointF) -> int | None:
        gaps = [(self.pixel_of(*dot) - pixel).manhattanLength() for dot in self.curve]
        return gaps.index(min(gaps)) if gaps and min(gaps) <= _GRAB_PX else None
