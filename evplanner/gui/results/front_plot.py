"""The Pareto plot: cost against time, for one front or several."""

import html
import math
from collections.abc import Sequence
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from evplanner.gui.results.callout import Callout
from evplanner.gui.results.series_drawing import Series, SeriesDrawing
from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.gui.theme import Theme, paint_focus_frame
from evplanner.model import choosing, formatting
from evplanner.model.choosing import Point
from evplanner.model.front import Front

REACH_PX = 24
SNAP_PX = 6
_LABEL_LIFT_PX = 9
_MARGIN = 0.09  # of the front's range, on each side


class FrontPosition(NamedTuple):
    """One plan of one front."""

    front: Front
    position: float


class FrontPlot(ThemedPlot):
    """Click, drag along a front or use the arrow keys to pick a plan; the wheel zooms."""

    picked = Signal(object, float)  # a Front, and a position on it
    drag_ended = Signal()

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Cost against time of every best plan")
        self.series: tuple[Series, ...] = ()
        self.chosen: FrontPosition | None = None
        self.callout = Callout(self)
        self.drawings: list[SeriesDrawing] = []
        self.dragging = False
        self._zoomed = False
        self.legend = self.addLegend(offset=(-2, 1), verSpacing=-6)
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
        self.view_box.sigTransformChanged.connect(self._place_dots)

    def set_series(self, series: Sequence[Series]) -> None:
        """Show these fronts, the first on top."""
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
        # pyqtgraph caches a bitmap for each new pen object, which here is one for each redraw.
        marker = pg.ScatterPlotItem(useCache=False)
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
        found = [choosing.closest(each.front, target, unit) for each in self.series]
        # Of fronts that are equally near, the one on top is picked.
        nearest = min(range(len(found)), key=lambda index: round(found[index].distance))
        front = self.series[nearest].front
        position, distance_px = found[nearest]
        if distance_px > reach_px:
            return None
        on_line, end = (
            self.pixel_of(*choosing.point_at(front, each)) for each in (position, round(position))
        )
        if math.hypot(on_line.x() - end.x(), on_line.y() - end.y()) <= SNAP_PX:
            position = round(position)
        return FrontPosition(front, choosing.snap(front, position))

    def redraw(self) -> None:
        for drawing in self.drawings:
            for item in drawing.items:
                self.view_box.removeItem(item)
        self.legend.clear()
        self.legend.setLabelTextColor(self.colours.text)
        self.drawings = [
            SeriesDrawing(self, series, leading=index == 0)
            for index, series in enumerate(self.series)
        ]
        for drawing in self.drawings:
            for item in drawing.items:
                self.view_box.addItem(item, ignoreBounds=True)
            for dots, name in drawing.legend_entries():
                self.legend.addItem(dots, html.escape(name))
        # A list of speeds would reach down to the front on a low plot.
        by_speed = len(self.series) == 1 and len(self.legend.items) > 2
        self.legend.setColumnCount(2 if by_speed else 1)
        self._place_dots()
        self._ring(self._chosen_ring, self.chosen, self.colours.text)

    def drawForeground(self, painter: QPainter, _exposed: QRectF) -> None:
        if self.hasFocus():
            paint_focus_frame(painter, self, self.colours)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = self.position_at(event.position())
        if at and event.button() == Qt.MouseButton.LeftButton:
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
        self.drag_ended.emit()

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
            key.Key_Left: -1,
            key.Key_Up: -1,
            key.Key_PageUp: -page,
            key.Key_Home: -count,
            key.Key_Right: 1,
            key.Key_Down: 1,
            key.Key_PageDown: page,
            key.Key_End: count,
        }
        steps = steps_by_key.get(event.key())
        if steps is None:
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

    def _place_dots(self) -> None:
        for drawing in self.drawings:
            drawing.place_dots()

    def _frame(self) -> None:
        points = self.points_in_frame()
        if not points:
            return
        times, costs = zip(*points, strict=True)
        pad_h = max((max(times) - min(times)) * _MARGIN, 2 / 60)
        left = min(times) - pad_h
        right = max(times) + pad_h
        # However low the plot is, a label fits above the fastest plan and below the cheapest.
        label_px = self.fontMetrics().height() + _LABEL_LIFT_PX
        label_share = label_px / max(self.view_box.height() - 2 * label_px, label_px)
        pad_cost = max((max(costs) - min(costs)) * max(label_share, _MARGIN), 0.08)
        bottom = min(costs) - pad_cost
        top = max(costs) + pad_cost
        self.view_box.setLimits(
            xMin=left, xMax=right, yMin=bottom, yMax=top, minXRange=2 / 60, minYRange=0.05
        )
        if not self._zoomed:
            self.view_box.setRange(xRange=(left, right), yRange=(bottom, top), padding=0)

    def _note_zoom(self) -> None:
        low, high = self.view_box.state["limits"]["xLimits"]
        self._zoomed = self.view_box.viewRect().width() < 0.99 * (high - low)

    def _cost_tick(self, cost: float, spacing: float) -> str:
        if not self.series or cost < 0:
            return ""
        return formatting.money(cost, self.series[0].front.trip.currency, 2 if spacing % 1 else 0)
