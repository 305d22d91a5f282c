"""The Pareto plot: cost against time, for one front or several."""

import html
import math
from collections.abc import Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from evplanner.gui.results.callout import Callout
from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.gui.theme import Theme, paint_focus_frame
from evplanner.model import choosing, formatting
from evplanner.model.choosing import Point
from evplanner.model.front import Front

REACH_PX = 24
SNAP_PX = 6
SYMBOLS = ("o", "s", "t1", "d", "x")
_LABEL_LIFT_PX = 9
_MARGIN = 0.09  # of the front's range, on each side


class Series(NamedTuple):
    """A front on the plot. `style` picks its colour and symbol; a name puts it in the legend."""

    front: Front
    name: str = ""
    style: int = 0


class FrontPosition(NamedTuple):
    """One plan of one front."""

    front: Front
    position: float


class FrontPlot(ThemedPlot):
    """Click, drag along a front or use the arrow keys to pick a plan; the wheel zooms."""

    picked = Signal(object, float)  # a Front, and a position on it

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Cost against time of every best plan")
        self.series: tuple[Series, ...] = ()
        self.chosen: FrontPosition | None = None
        self.callout = Callout(self)
        self._drawn: list[pg.GraphicsObject] = []
        self.dragging = False
        self._zoomed = False
        self._legend = self.addLegend(offset=(-6, 6))
        self._chosen_ring = self.add_marker(20)
        self._hover_ring = self.add_marker(19)
        self.setAccessibleDescription("The left and right arrow keys step from plan to plan")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.setMouseEnabled(True, True)
        self.x_axis.show_durations()
        self.y_axis.wording = self._cost_tick
        self.view_box.sigRangeChangedManually.connect(self._note_zoom)
        self.view_box.sigResized.connect(self._frame)

    def set_series(self, series: Sequence[Series]) -> None:
        """Show these fronts, the last on top."""
        self.series = tuple(each for each in series if each.front.plans)
        if self.chosen and not any(each.front is self.chosen.front for each in self.series):
            self.chosen = None
        self._zoomed &= bool(self.series)
        self._hover(None)
        self._frame()
        self.redraw()

    def mark(self, front: Front | None, position: float | None) -> None:
        """Ring the chosen plan, if its front is on the plot."""
        shown = any(each.front is front for each in self.series)
        self.chosen = (
            FrontPosition(front, position) if front and shown and position is not None else None
        )
        self._ring(self._chosen_ring, self.chosen, self.colours.text)

    def fit(self) -> None:
        """Undo any zoom."""
        self._zoomed = False
        self._frame()

    def add_marker(self, layer: int) -> pg.ScatterPlotItem:
        """An empty set of symbols that lies over the fronts."""
        marker = pg.ScatterPlotItem()
        marker.setZValue(layer)
        self.view_box.addItem(marker, ignoreBounds=True)
        return marker

    def points_in_frame(self) -> list[Point]:
        """The points that the unzoomed plot must hold."""
        return [
            choosing.point_at(each.front, end)
            for each in self.series
            for end in (0, len(each.front.plans) - 1)
        ]

    def describe(self, at: FrontPosition) -> str:
        """The text shown while the pointer is on a plan."""
        name = next(each.name for each in self.series if each.front is at.front)
        headline = formatting.headline(at.front.at(at.position), at.front.trip.currency)
        return f"{name}\n{headline}".strip()

    def position_at(self, pixel: QPointF, reach_px: float = REACH_PX) -> FrontPosition | None:
        """The plan within reach of a place in the widget. A point wins over its segment."""
        if not self.series:
            return None
        value = self.value_at(pixel)
        unit = Point(*self.view_box.viewPixelSize())
        target = Point(value.x(), value.y())
        found = [(each.front, *choosing.closest(each.front, target, unit)) for each in self.series]
        front, position, distance_px = min(reversed(found), key=lambda each: each[2])
        if distance_px > reach_px:
            return None
        on_line, end = (
            self.pixel_of(*choosing.point_at(front, each)) for each in (position, round(position))
        )
        if math.hypot(on_line.x() - end.x(), on_line.y() - end.y()) <= SNAP_PX:
            position = round(position)
        return FrontPosition(front, choosing.snap(front, position))

    def redraw(self) -> None:
        for item in self._drawn:
            self.view_box.removeItem(item)
        self._drawn.clear()
        self._legend.clear()
        self._legend.setLabelTextColor(self.colours.text)
        for each in self.series:
            self._draw(each)
        self._ring(self._chosen_ring, self.chosen, self.colours.text)

    def drawForeground(self, painter: QPainter, _exposed: QRectF) -> None:
        if self.hasFocus():
            paint_focus_frame(painter, self, self.colours)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        left = event.button() == Qt.MouseButton.LeftButton
        if left and (at := self.position_at(event.position())):
            self.dragging = True
            self._pick(at)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        at = self.position_at(event.position(), math.inf if self.dragging else REACH_PX)
        self._hover(at)
        if not self.dragging:
            super().mouseMoveEvent(event)
        elif at:
            self._pick(at)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if not self.dragging:
            super().mouseReleaseEvent(event)
        self.dragging = False

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.position_at(event.position()):
            self.mousePressEvent(event)
        else:
            self.fit()

    def leaveEvent(self, event: QEvent) -> None:
        self._hover(None)
        super().leaveEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.series:
            event.ignore()
            return
        front, position = self.chosen or FrontPosition(self.series[0].front, 0.0)
        key = Qt.Key
        count = len(front.landmarks)
        page = max(count // 10, 1)
        steps_by_key: dict[int, int] = {
            key.Key_Left: -1, key.Key_Up: -1, key.Key_PageUp: -page, key.Key_Home: -count,
            key.Key_Right: 1, key.Key_Down: 1, key.Key_PageDown: page, key.Key_End: count,
        }  # fmt: skip
        if (steps := steps_by_key.get(event.key())) is None:
            event.ignore()
            return
        finely = abs(steps) == 1 and event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        position = (choosing.step_finely if finely else choosing.step)(front, position, steps)
        self._hover(None)
        if not self.view_box.viewRect().contains(*choosing.point_at(front, position)):
            self.fit()
        self._pick(FrontPosition(front, position))

    def _pick(self, at: FrontPosition) -> None:
        self.mark(*at)
        self.picked.emit(*at)

    def _hover(self, at: FrontPosition | None) -> None:
        self._ring(self._hover_ring, at, self.colours.muted)
        if at:
            self.callout.show_at(*choosing.point_at(*at), self.describe(at))
            self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        else:
            self.callout.hide()
            self.viewport().unsetCursor()

    def _ring(self, ring: pg.ScatterPlotItem, at: FrontPosition | None, colour: str) -> None:
        points = [choosing.point_at(*at)] if at else []
        ring.setData(pos=points, size=17, pen=self.pen(colour), brush=None)

    def _draw(self, series: Series) -> None:
        front = series.front
        palette = self.colours.series
        colour = palette[series.style % len(palette)]
        symbol = SYMBOLS[series.style % len(SYMBOLS)]
        ends = [front.plans[index] for segment in front.segments for index in segment]
        lines = pg.PlotCurveItem(
            [plan.time_h for plan in ends], [plan.cost for plan in ends],
            connect="pairs", pen=self.pen(colour), antialias=True,
        )  # fmt: skip
        marks = [front.plans[index] for index in front.landmarks]
        size = 8 if len(marks) <= 40 else 6 if len(marks) <= 200 else 4
        # Later fronts are hollow and larger, so that a point that two fronts share shows both.
        hollow = series is not self.series[0]
        dots = pg.ScatterPlotItem(
            [plan.time_h for plan in marks], [plan.cost for plan in marks],
            symbol=symbol, size=size + 3 * hollow, antialias=True,
            pen=self.pen(colour, 1.5) if hollow else None, brush=None if hollow else colour,
        )  # fmt: skip
        for item in (lines, dots):
            self.view_box.addItem(item, ignoreBounds=True)
            self._drawn.append(item)
        if series.name:
            self._legend.addItem(dots, html.escape(series.name))

    def _frame(self) -> None:
        if not (points := self.points_in_frame()):
            return
        times, costs = zip(*points, strict=True)
        pad_h = max((max(times) - min(times)) * _MARGIN, 2 / 60)
        pad_cost = max((max(costs) - min(costs)) * _MARGIN, 0.05)
        x = min(times) - pad_h, max(times) + pad_h
        low = min(costs) - 1.6 * pad_cost
        high = max(costs)
        # However low the plot is, a label fits above the fastest plan.
        label_px = self.fontMetrics().height() + _LABEL_LIFT_PX
        label_cost = (high - low) * label_px / max(self.view_box.height() - label_px, label_px)
        y = low, high + max(1.6 * pad_cost, label_cost)
        self.view_box.setLimits(
            xMin=x[0], xMax=x[1], yMin=y[0], yMax=y[1], minXRange=2 / 60, minYRange=0.05
        )
        if not self._zoomed:
            self.view_box.setRange(xRange=x, yRange=y, padding=0)

    def _note_zoom(self) -> None:
        low, high = self.view_box.state["limits"]["xLimits"]
        self._zoomed = self.view_box.viewRect().width() < 0.99 * (high - low)

    def _cost_tick(self, cost: float, spacing: float) -> str:
        if not self.series or cost < 0:
            return ""
        return formatting.money(cost, self.series[0].front.trip.currency, 2 if spacing % 1 else 0)
