"""One front on the Pareto plot: its segments, and as many of its plans as there is room for."""

from typing import NamedTuple

import pyqtgraph as pg

from evplanner.gui.results.themed_plot import ThemedPlot
from evplanner.model import choosing, driving, formatting
from evplanner.model.choosing import Point
from evplanner.model.front import Front
from evplanner.model.timeline import usual_cruise_kmh

SYMBOLS = ("o", "s", "t1", "t", "x")
DOT_PX = 7
_HOLLOW_DOT_PX = 11
_DOT_GAP_PX = 7
_LEGEND_SAMPLES = 100  # along each axis, to find the speeds that a front has


class Series(NamedTuple):
    """A front on the plot. `style` picks its colour and symbol; a name puts it in the legend.

    Without a name, the colours and symbols tell the plans' cruising speeds instead.
    """

    front: Front
    name: str = ""
    style: int = 0
    miles: bool = False


class SeriesDrawing:
    """The plot items of a series.

    The `leading` series lies on top. The others have larger, hollow symbols, so that a point that
    two fronts share shows both.
    """

    def __init__(self, plot: ThemedPlot, series: Series, *, leading: bool) -> None:
        self._plot = plot
        self._series = series
        self._leading = leading
        self.shown_points: list[Point] = []
        speeds_kmh = driving.cruising_speeds(series.front.trip)
        self._speeds_kmh = speeds_kmh if len(speeds_kmh) > 1 and not series.name else ()
        self._styles: dict[int, int] = {}  # by a plan's index, once it has been drawn
        styles = range(len(self._speeds_kmh)) or [series.style]
        self.dots = {style: self._new_dots(style) for style in styles}
        self.items: list[pg.GraphicsObject] = [self._new_segments(), *self.dots.values()]
        for item in self.items:
            item.setZValue(1 if leading else 0)

    def legend_entries(self) -> list[tuple[pg.ScatterPlotItem, str]]:
        """The symbols to explain, each with its name."""
        series = self._series
        if not self._speeds_kmh:
            return [(self.dots[series.style], series.name)] if series.name else []
        extent = choosing.extent(series.front)
        gap = Point(extent.time_h / _LEGEND_SAMPLES, extent.cost / _LEGEND_SAMPLES)
        styles = {self._style_of(index) for index in choosing.spaced_landmarks(series.front, gap)}
        return [
            (self.dots[style], formatting.speed(self._speeds_kmh[style], series.miles))
            for style in sorted(styles)
        ]

    def place_dots(self) -> None:
        """Draw the plans in view that do not hide one another at the plot's present scale."""
        front = self._series.front
        view_box = self._plot.view_box
        view = view_box.viewRect()
        gap = Point(
            _DOT_GAP_PX * view.width() / max(view_box.width(), 1),
            _DOT_GAP_PX * view.height() / max(view_box.height(), 1),
        )
        points: dict[int, list[Point]] = {style: [] for style in self.dots}
        for index in choosing.spaced_landmarks(front, gap):
            point = choosing.point_at(front, index)
            if view.contains(*point):
                points[self._style_of(index)].append(point)
        for style, dots in self.dots.items():
            dots.setData(pos=points[style])
        self.shown_points = [point for of_style in points.values() for point in of_style]

    def _style_of(self, index: int) -> int:
        if not self._speeds_kmh:
            return self._series.style
        if index not in self._styles:
            front = self._series.front
            speed_kmh = usual_cruise_kmh(front.trip, front.plans[index])
            self._styles[index] = self._speeds_kmh.index(speed_kmh)
        return self._styles[index]

    def _colour(self, style: int) -> str:
        palette = self._plot.colours.series
        return palette[style % len(palette)]

    def _new_dots(self, style: int) -> pg.ScatterPlotItem:
        colour = self._colour(style)
        return pg.ScatterPlotItem(
            symbol=SYMBOLS[style % len(SYMBOLS)],
            size=DOT_PX if self._leading else _HOLLOW_DOT_PX,
            pen=None if self._leading else self._plot.pen(colour, 1.5),
            brush=colour if self._leading else None,
            antialias=True,
        )

    def _new_segments(self) -> pg.PlotCurveItem:
        front = self._series.front
        ends = [front.plans[index] for segment in front.segments for index in segment]
        colour = self._plot.colours.muted if self._speeds_kmh else self._colour(self._series.style)
        return pg.PlotCurveItem(
            [plan.time_h for plan in ends],
            [plan.cost for plan in ends],
            connect="pairs",
            pen=self._plot.pen(colour, 3 if self._leading and self._series.name else 2),
            antialias=True,
        )
