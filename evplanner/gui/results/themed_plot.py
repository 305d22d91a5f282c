"""The base of every plot in the window."""

from collections.abc import Callable

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPen, QResizeEvent

from evplanner.gui.fields import Note
from evplanner.gui.theme import Colours, Theme
from evplanner.model import formatting

STALE_OPACITY = 0.55
_MINUTE_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, 1440)
_TICK_GAP_PX = 62
_OVERHANG_PX = 14  # How far a label may reach beyond its axis.


class Axis(pg.AxisItem):
    """An axis with sparse ticks, whose labels come from `wording(value, spacing)`."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.wording: Callable[[float, float], str] | None = None
        self.in_hours = False
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, maxTextLevel=0, tickLength=0, tickTextOffset=5)

    def show_durations(self) -> None:
        """Read the values as hours, and tick at round minutes."""
        self.in_hours = True
        self.wording = lambda hours, _: formatting.duration(hours)

    def boundingRect(self) -> QRectF:
        # A label that reaches beyond this is left out.
        x, y = (_OVERHANG_PX, 0) if self.orientation == "bottom" else (0, _OVERHANG_PX / 2)
        return super().boundingRect().adjusted(-x, -y, x, y)

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        if self.in_hours and size:
            least_minutes = (high - low) * 60 * _TICK_GAP_PX / size
            minutes = next((step for step in _MINUTE_STEPS if step >= least_minutes), None)
            if minutes:
                return [(minutes / 60, 0)]
        return super().tickSpacing(low, high, size)

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.wording is None or self.logMode:
            return super().tickStrings(values, scale, spacing)
        return [self.wording(value, spacing) for value in values]


class ThemedPlot(pg.PlotWidget):
    """A plot that follows the theme, with no menu, and no pan or zoom until they are enabled.

    A subclass draws in `redraw`, which is called again when the theme changes.
    """

    def __init__(self, theme: Theme, name: str, x_label: str = "", y_label: str = "") -> None:
        x_axis = Axis("bottom")
        y_axis = Axis("left")
        super().__init__(axisItems={"bottom": x_axis, "left": y_axis}, enableMenu=False)
        self.theme = theme
        self.x_axis = x_axis
        self.y_axis = y_axis
        self.view_box = self.getPlotItem().getViewBox()
        self.message = Note()
        self.message.setParent(self)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.message.setMargin(24)
        self.message.hide()
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAntialiasing(True)
        self.setMouseEnabled(False, False)
        self.hideButtons()
        self.showGrid(True, True, 0.16)
        self.set_right_margin(_OVERHANG_PX)
        self.set_axis_labels(x_label, y_label)
        self._style()
        theme.changed.connect(self._theme_changed)

    @property
    def colours(self) -> Colours:
        """The colours in force."""
        return self.theme.colours

    def redraw(self) -> None:
        """Draw the content in the colours in force."""

    def pen(self, colour: str, width: float = 2, *, dashed: bool = False) -> QPen:
        """A pen that is as wide on a sharp screen as on an ordinary one."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        return pg.mkPen(colour, width=width * self.devicePixelRatioF(), style=style)

    def set_axis_labels(self, x_label: str, y_label: str) -> None:
        """Name the axes. Both are rich text."""
        self.x_axis.setLabel(x_label or None)
        self.y_axis.setLabel(y_label or None)

    def set_right_margin(self, width_px: float) -> None:
        """Keep room free beside the data."""
        self.getPlotItem().layout.setContentsMargins(4, 8, width_px, 4)

    def set_message(self, text: str) -> None:
        """Show a message in place of the plot, or with "" the plot again."""
        self.message.say(text)
        self.getPlotItem().setVisible(not text)

    def pixel_of(self, x: float, y: float) -> QPointF:
        """Where a point of the data lies in the widget."""
        return self.viewportTransform().map(self.view_box.mapViewToScene(QPointF(x, y)))

    def value_at(self, pixel: QPointF) -> QPointF:
        """The point of the data at a place in the widget."""
        to_scene, _ = self.viewportTransform().inverted()
        return self.view_box.mapSceneToView(to_scene.map(pixel))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph passes None while it is being built.
            self.message.resize(event.size())

    def _theme_changed(self) -> None:
        self._style()
        self.redraw()

    def _style(self) -> None:
        self.setBackground(self.colours.base)
        for axis in (self.x_axis, self.y_axis):
            axis.setPen(self.colours.grid)
            axis.setTickPen(self.colours.muted)
            axis.setTextPen(self.colours.muted)
