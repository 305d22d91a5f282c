"""Paints land, water, borders and highways. Safe on any thread."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from evplanner.geo import basemap
from evplanner.geo.basemap import Box, Drawing
from evplanner.geo.crossings import crossings
from evplanner.geo.projection import project, unproject
from evplanner.gui.canvas import Viewport, marks
from evplanner.gui.theme import Colours

# For each grade of highway, the widest view that shows it, in km to a pixel, and its width there.
HIGHWAYS = ((12.0, 0.9), (1.5, 0.8), (0.42, 0.7))
MAX_HIGHWAY_PX = (2.6, 2.0, 1.3)
STATES_KM_PER_PIXEL = 14.0
FERRIES_KM_PER_PIXEL = 5.0
DETAIL_PX = 1.2
# Qt strokes many short paths far quicker than one long one.
LINES_PER_PATH = 150


class MapColours(NamedTuple):
    """The map's colours: quiet ones, under which the network and the route stand out."""

    water: str
    land: str
    shore: str
    border: str
    main_road: str
    road: str
    sea_text: str


_LIGHT = MapColours("#cfe2f1", "#f7f6f1", "#b3cde2", "#b2a7bd", "#e4cba2", "#e3ddd0", "#5680a3")
_DARK = MapColours("#0e1928", "#272d34", "#31475f", "#6a6580", "#54503f", "#383e45", "#6d90b5")


def map_colours_for(colours: Colours) -> MapColours:
    """The map's colours that go with a theme."""
    return _DARK if QColor(colours.base).lightness() < 128 else _LIGHT


def visible_box(view: Viewport) -> Box:
    """The latitudes and longitudes in view."""
    west, south, east, north = view.bounds
    lat, lon = unproject([west, east], [south, north])
    return Box(lat[0], lon[0], lat[1], lon[1])


def world_points(lat_lon: np.ndarray) -> np.ndarray:
    """Rows of latitude and longitude as rows of the canvas's x and y."""
    return np.column_stack(project(lat_lon[:, 0], lat_lon[:, 1]))


def paint_basemap(painter: QPainter, view: Viewport, map_colours: MapColours) -> None:
    """Paint the whole of a view."""
    box = visible_box(view)
    outlines = basemap.outlines()
    km_per_pixel = view.km_per_pixel
    # A degree of latitude takes more pixels than one of longitude, the further from the equator.
    detail = DETAIL_PX / view.width * view.scale * km_per_pixel
    painter.fillRect(view.rect, QColor(map_colours.water))
    for name, colour in ("land", map_colours.land), ("lakes", map_colours.water):
        rings = outlines[name].within(box, detail, least_steps=2)
        path = _path(view.pixels(world_points(rings.points)), rings.ends)
        # A smoothed fill of a continent takes ten times as long, and the shore hides the edge.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillPath(path, QColor(colour))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        _stroke(painter, view, rings, marks.pen(map_colours.shore, 0.8))
    for grade in reversed(range(len(HIGHWAYS))):
        widest, least_px = HIGHWAYS[grade]
        if km_per_pixel <= widest:
            width_px = min(least_px * (widest / km_per_pixel) ** 0.2, MAX_HIGHWAY_PX[grade])
            major = grade == 0 or (grade == 1 and km_per_pixel <= HIGHWAYS[2][0])
            pen = marks.pen(map_colours.main_road if major else map_colours.road, width_px)
            _stroke(painter, view, basemap.highway_lines()[grade].within(box, detail), pen)
    if km_per_pixel <= STATES_KM_PER_PIXEL:
        _stroke(
            painter,
            view,
            outlines["states"].within(box, detail),
            marks.pen(map_colours.border, 0.5),
        )
    _stroke(
        painter, view, outlines["borders"].within(box, detail), marks.pen(map_colours.border, 1.0)
    )
    if km_per_pixel <= FERRIES_KM_PER_PIXEL:
        _paint_ferries(painter, view, map_colours)


def _paint_ferries(painter: QPainter, view: Viewport, map_colours: MapColours) -> None:
    table = crossings()
    a, b = (view.pixels(world_points(table.ends[table.carries, end])) for end in (0, 1))
    starts, ends, _ = marks.clipped(a, b, view.rect)
    colour = QColor(map_colours.sea_text)
    colour.setAlpha(120)
    painter.setPen(marks.pen(colour, 1.0, (4, 4)))
    painter.drawLines([QLineF(*line) for line in np.hstack([starts, ends]).tolist()])


def _stroke(painter: QPainter, view: Viewport, lines: Drawing, pen: QPen) -> None:
    pixels = view.pixels(world_points(lines.points))
    start = 0
    pen.setCapStyle(Qt.PenCapStyle.SquareCap)
    pen.setJoinStyle(Qt.PenJoinStyle.BevelJoin)
    for first in range(0, len(lines.ends), LINES_PER_PATH):
        ends = lines.ends[first : first + LINES_PER_PATH]
        painter.strokePath(_path(pixels[start : ends[-1]], ends - start), pen)
        start = ends[-1]


def _path(pixels: np.ndarray, ends: np.ndarray) -> QPainterPath:
    from pyqtgraph import arrayToQPath  # It fills a path from an array with no loop in Python.

    joined = np.ones(len(pixels), np.int32)
    joined[ends - 1] = 0
    path: QPainterPath = arrayToQPath(pixels[:, 0], pixels[:, 1], joined, finiteCheck=False)
    return path
