"""The chart of cost against the hour of departure."""

from collections.abc import Sequence
from datetime import datetime

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter

from evplanner.gui.results.callout import Callout
from evplanner.gui.results.departure_search import HOURS, DepartureOption
from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.gui.theme import Theme, paint_focus_frame
from evplanner.model import formatting

_MARGIN = 0.2  # of the range of costs, above and below
_LEAST_MARGIN = 0.02  # of the highest cost, so that a few cents do not fill the chart


class DepartureChart(ThemedPlot):
    """A dashed line for the chosen plan, and a dot for the current pick at each solved hour.

    A click, or the arrow keys and Enter, pick an hour.
    """

    picked = Signal(object)  # a datetime

    def __init__(self, theme: Theme) -> None:
        super().__init__(theme, "Cost against the hour of departure")
        self._options: Sequence[DepartureOption] = ()
        self._currency = ""
        self._pick = ""
        self._departure: datetime | None = None
        self._marked_hour: int | None = None
        self.callout = Callout(self)
        self.repriced = pg.PlotCurveItem(antialias=True)
        self.replanned = pg.ScatterPlotItem(size=8, pen=None, antialias=True)
        self._ring = pg.ScatterPlotItem(size=17, brush=None, antialias=True)
        self._departure_line = pg.InfiniteLine(angle=90)
        for item in (self._departure_line, self.repriced, self.replanned, self._ring):
            self.view_box.addItem(item, ignoreBounds=True)
        self._repriced_key = pg.TextItem("- - This plan")
        self._replanned_key = pg.TextItem("● Fewest stops")
        self._departure_key = pg.TextItem("│ Departure")
        self._keys = (self._repriced_key, self._replanned_key, self._departure_key)
        for key in self._keys:
            key.setParentItem(self.getPlotItem())
        self.set_right_margin(self._replanned_key.boundingRect().width() + 4)
        self.x_axis.setTicks([[(hour, f"{hour:02}:00") for hour in HOURS[::3]]])
        self.y_axis.wording = self._cost_tick
        self.setAccessibleDescription("The arrow keys go from hour to hour, and Enter picks one")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.view_box.sigResized.connect(self._place_keys)

    def set_options(
        self,
        options: Sequence[DepartureOption],
        currency: str,
        departure: datetime | None,
        pick: str,
    ) -> None:
        """Show an option for each hour of the day, and mark the trip's own departure.

        `pick` names the replanned plans, as in "Balanced".
        """
        self._options = options
        self._currency = currency
        self._departure = departure
        self._pick = pick
        self._replanned_key.setText(f"● {pick}")
        self.redraw()

    def redraw(self) -> None:
        if not self._options:
            return
        colours = self.colours
        repriced = [option.repriced.cost for option in self._options]
        dots = [
            (each.departure.hour, each.replanned.cost) for each in self._options if each.replanned
        ]
        self.repriced.setData(list(HOURS), repriced, pen=self.pen(colours.muted, dashed=True))
        self.replanned.setData(pos=dots, brush=colours.accent)
        self._departure_line.setVisible(self._departure is not None)
        self._departure_key.setVisible(self._departure is not None)
        if self._departure:
            self._departure_line.setValue(self._departure.hour + self._departure.minute / 60)
            self._departure_line.setPen(self.pen(colours.text, 1))
        for key, colour in zip(
            self._keys, (colours.muted, colours.accent, colours.text), strict=True
        ):
            key.setColor(colour)
        costs = repriced + [cost for _, cost in dots]
        margin = max(_MARGIN * (max(costs) - min(costs)), _LEAST_MARGIN * max(costs), 0.05)
        cost_range = (min(costs) - margin, max(costs) + margin)
        self.setRange(xRange=(-0.5, len(HOURS)), yRange=cost_range, padding=0)
        self._place_keys()
        self._mark(self._marked_hour)

    def drawForeground(self, painter: QPainter, _exposed: QRectF) -> None:
        if self.hasFocus():
            paint_focus_frame(painter, self, self.colours)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mark(self._hour_at(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        hour = self._hour_at(event.position())
        if hour is not None and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(self._options[hour].departure)

    def leaveEvent(self, event: QEvent) -> None:
        self._mark(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        hour = self._marked_hour
        if hour is None:
            hour = self._departure.hour if self._departure else 0
        if not self._options:
            event.ignore()
        elif event.key() == Qt.Key.Key_Left:
            self._mark((hour - 1) % len(HOURS))
        elif event.key() == Qt.Key.Key_Right:
            self._mark((hour + 1) % len(HOURS))
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self._marked_hour is not None:
            self.picked.emit(self._options[hour].departure)
        else:
            event.ignore()

    def _hour_at(self, pixel: QPointF) -> int | None:
        hour = round(self.value_at(pixel).x())
        return hour if 0 <= hour < len(self._options) else None

    def _mark(self, hour: int | None) -> None:
        self._marked_hour = hour
        if hour is None:
            self._ring.setData(pos=[])
            self.callout.hide()
            self.viewport().unsetCursor()
            return
        option = self._options[hour]
        lines = [f"Leave at {option.departure:%H:%M}"]
        lines.append(f"This plan: {formatting.headline(option.repriced, self._currency)}")
        if option.replanned:
            lines.append(f"{self._pick}: {formatting.headline(option.replanned, self._currency)}")
        self._ring.setData(pos=[(hour, option.plan.cost)], pen=self.pen(self.colours.muted))
        self.callout.show_at(hour, option.plan.cost, "\n".join(lines))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def _place_keys(self) -> None:
        corner = self.view_box.geometry().topRight()
        for line, key in enumerate(self._keys):
            key.setPos(corner + QPointF(0, line * (self.fontMetrics().height() + 2)))

    def _cost_tick(self, cost: float, spacing: float) -> str:
        return formatting.money(cost, self._currency, 2 if spacing % 1 else 0) if cost >= 0 else ""
