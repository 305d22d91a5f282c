"""The map under every trip that lies on the globe."""

from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from evplanner.geo.arcs import Floats
from evplanner.geo.basemap import CREDIT
from evplanner.geo.crossings import crossings
from evplanner.geo.places import Place
from evplanner.gui.canvas import Canvas, LabelPlacer, Layer, Viewport
from evplanner.gui.canvas.label_placement import font
from evplanner.gui.canvas.layer import RoadKey
from evplanner.gui.maps.basemap_cache import BasemapCache, visible_towns
from evplanner.gui.maps.basemap_renderer import map_colours_for, paint_basemap, world_points
from evplanner.gui.maps.leg_shapes import LegShapes
from evplanner.gui.theme import Colours
from evplanner.model.trip import Trip

CITY_POPULATION = 500_000
TOWN_GAP_PX = 5
# Room that a town's name keeps to itself, so that the map stays airy.
TOWN_ROOM_PX = (42, 20)
CROSSING_KM_PER_PIXEL = 1.2
CROSSING_PX = 30


class MapLayer(Layer):
    """On screen it never waits for the map. An export is painted whole, and as vectors."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._basemap = BasemapCache(canvas)
        self.shapes = LegShapes(canvas)
        self._basemap.ready.connect(canvas.refresh)
        self._basemap.failed.connect(lambda error: canvas.message.emit(str(error)))
        self.shapes.found.connect(canvas.refresh)
        canvas.overlays.append(self._paint_credit_on_screen)

    @property
    def settled(self) -> bool:
        """Whether the canvas shows the finished map and route."""
        return self._canvas.settled and not (self._basemap.busy or self.shapes.busy)

    def paint_under(self, painter: QPainter, view: Viewport, colours: Colours) -> None:
        if not view.geographic or self._basemap.has_failed:
            return
        if view.on_screen:
            self._basemap.paint(painter, view, colours)
        else:
            paint_basemap(painter, view, map_colours_for(colours))

    def paint_over(
        self, painter: QPainter, view: Viewport, colours: Colours, labels: LabelPlacer
    ) -> Iterator[None]:
        if not view.geographic or self._basemap.has_failed:
            return
        labels.reserve(_credit_box(view))
        if not view.on_screen:
            _paint_credit(painter, view, colours)
        if towns := self._basemap.towns if view.on_screen else visible_towns(view):
            _name_crossings(view, colours, labels)
            yield from _name_towns(painter, view, colours, labels, towns)

    def leg_shape(self, trip: Trip, road: RoadKey) -> Floats | None:
        return self.shapes.shape(trip, road)

    def _paint_credit_on_screen(self, painter: QPainter) -> None:
        if self._canvas.view.geographic:
            _paint_credit(painter, self._canvas.view, self._canvas.state.colours)


def _name_towns(
    painter: QPainter, view: Viewport, colours: Colours, labels: LabelPlacer, towns: list[Place]
) -> Iterator[None]:
    pixels = view.pixels(world_points(np.array([(town.lat, town.lon) for town in towns])))
    named = {label.text.partition("\n")[0] for label in labels.placed}
    land = map_colours_for(colours).land
    placed = np.empty((0, 2))
    for town, pixel in zip(towns, pixels, strict=True):
        at = QPointF(*pixel)
        if not view.rect.contains(at) or town.name in named:
            continue
        if (np.abs(placed - pixel) < TOWN_ROOM_PX).all(axis=1).any():
            continue
        yield
        city = town.population >= CITY_POPULATION
        dot = QRectF(at, at).adjusted(-2, -2, 2, 2)
        dot_is_free = labels.is_free(dot)
        line = town.name, font(11 if city else 10, bold=city), colours.muted
        if labels.write_beside(at, [line], TOWN_GAP_PX, halo=land):
            placed = np.vstack([placed, pixel])
            if dot_is_free:
                labels.reserve(dot)
                painter.setPen(QColor(colours.muted))
                painter.setBrush(QColor(land))
                painter.drawEllipse(dot)


def _name_crossings(view: Viewport, colours: Colours, labels: LabelPlacer) -> None:
    if view.km_per_pixel > CROSSING_KM_PER_PIXEL:
        return
    table = crossings()
    style = font(10, italic=True)
    water = map_colours_for(colours).water
    a, b = (view.pixels(world_points(table.ends[:, end])) for end in (0, 1))
    for crossing, start, end in zip(table.on_edge.values(), a, b, strict=True):
        middle = QPointF(*(start + end) / 2)
        if view.rect.contains(middle) and np.hypot(*(end - start)) >= CROSSING_PX:
            line = crossing.name, style, map_colours_for(colours).sea_text
            if not labels.write_beside(middle, [line], 6, halo=water):
                labels.write_beside(middle, [line], 20, halo=water)  # clear of a route on it


def _credit_box(view: Viewport) -> QRectF:
    width = QFontMetricsF(font(9)).horizontalAdvance(CREDIT) + 10
    return QRectF(view.width - width, view.height - 14, width, 14)


def _paint_credit(painter: QPainter, view: Viewport, colours: Colours) -> None:
    box = _credit_box(view)
    backing = QColor(colours.base)
    backing.setAlpha(170)
    painter.fillRect(box, backing)
    painter.setFont(font(9))
    painter.setPen(QColor(colours.muted))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, CREDIT)
