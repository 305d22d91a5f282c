"""Pens, marker shapes and other drawing primitives."""

import functools
import math
from collections.abc import Iterator

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas.label_placement import font
from evplanner.gui.canvas.scene import DETAILED_RADIUS_PX, Mask
from evplanner.gui.canvas.station_styles import PLACE, SLOW, UNUSED
from evplanner.gui.theme import Colours

TAG_HEIGHT_PX = 17
EXCLUDED_SIZE = 0.7
EXCLUDED_OPACITY = 0.38
SLOW_DOT_SIZE = 0.8
NO_PEN = Qt.PenStyle.NoPen
NO_BRUSH = Qt.BrushStyle.NoBrush
# Corners, first corner's angle, and reach: triangle, square, diamond and hexagon of like area.
_CLASS_SHAPES = ((3, -90, 1.3), (4, 45, 1.15), (4, 0, 1.22), (6, 0, 1.1))
_BOLT = ((0.15, -0.6), (-0.36, 0.1), (-0.04, 0.1), (-0.15, 0.6), (0.36, -0.1), (0.04, -0.1))
# About 3 ms of painting, so that the work can pause between batches.
_BATCH_PX = 60_000
_LINE_OVERHEAD_PX = 80


def tint(colour: str, alpha: float) -> QColor:
    """A colour with an opacity from 0 to 1."""
    result = QColor(colour)
    result.setAlphaF(alpha)
    return result


def pen(colour: str | QColor, width_px: float, dashes: tuple[float, ...] = ()) -> QPen:
    """A round pen. Dashes and the spaces between them are in widths of the pen."""
    result = QPen(QColor(colour), width_px)
    result.setCapStyle(Qt.PenCapStyle.FlatCap if dashes else Qt.PenCapStyle.RoundCap)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dashes:
        result.setDashPattern(list(dashes))
    return result


def polygon(pixels: Floats) -> QPolygonF:
    """Rows of x and y as a line or an outline."""
    return QPolygonF([QPointF(x, y) for x, y in pixels.tolist()])


def level_colour(colours: Colours, level: int) -> str:
    """The colour of a price level."""
    return colours.series[(2, 1, 3)[level]]


def paint_at_points(painter: QPainter, pixels: Floats, shape: QPainterPath) -> None:
    """Paint one shape at many points."""
    for x, y in pixels.tolist():
        painter.drawPath(shape.translated(x, y))


@functools.lru_cache(maxsize=64)
def circle(radius_px: float) -> QPainterPath:
    """A circle round the origin."""
    path = QPainterPath()
    path.addEllipse(QPointF(), radius_px, radius_px)
    return path


@functools.lru_cache(maxsize=64)
def class_shape(charger_class: int, radius_px: float) -> QPainterPath:
    """The outline that stands for a charger class."""
    if charger_class == PLACE:
        return circle(0.65 * radius_px)
    corners, first_deg, reach = _CLASS_SHAPES[charger_class]
    turns = math.radians(first_deg) + np.arange(corners) * math.tau / corners
    return _outline(np.column_stack([np.cos(turns), np.sin(turns)]) * reach * radius_px)


def paint_markers(
    painter: QPainter, pixels: Floats, kind: tuple[int, int], radius_px: float, colours: Colours
) -> None:
    """Paint nodes of one kind: a charger class and a price level."""
    charger_class, level = kind
    detailed = radius_px >= DETAILED_RADIUS_PX
    if charger_class == PLACE:
        painter.setPen(pen(colours.text, 1.6 if detailed else 1))
        painter.setBrush(QColor(colours.base))
    elif level == UNUSED:
        radius_px *= EXCLUDED_SIZE
        painter.setPen(pen(tint(colours.muted, EXCLUDED_OPACITY), 1))
        painter.setBrush(tint(colours.base, EXCLUDED_OPACITY))
    elif detailed:
        painter.setPen(pen(colours.base, 1.2))
        painter.setBrush(QColor(level_colour(colours, level)))
    else:
        # Most of a register's stations are slow, and few of those matter to a long trip.
        slow = charger_class == SLOW
        radius_px *= SLOW_DOT_SIZE if slow else 1
        painter.setPen(NO_PEN)
        painter.setBrush(tint(level_colour(colours, level), 0.45 if slow else 0.85))
    paint_at_points(painter, pixels, class_shape(charger_class, radius_px))
    if charger_class == PLACE or not detailed:
        return
    if level == UNUSED:
        paint_at_points(painter, pixels, _outline(np.array([(-1, 1), (1, -1)]) * radius_px))
    elif radius_px > DETAILED_RADIUS_PX + 1:
        painter.setPen(NO_PEN)
        painter.setBrush(QColor(colours.base))
        paint_at_points(painter, pixels, _outline(np.array(_BOLT) * radius_px * 0.9))


def paint_illustrative_rings(
    painter: QPainter, pixels: Floats, radius_px: float, colours: Colours
) -> None:
    """Mark stations as illustrative."""
    painter.setPen(pen(colours.muted, 1, (2, 2)))
    painter.setBrush(NO_BRUSH)
    paint_at_points(painter, pixels, circle(1.3 * radius_px + 1.5))


def paint_dots(painter: QPainter, pixels: Floats, colour: str) -> None:
    """Paint thousands of plain dots within a frame."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(QPen(QColor(colour), 5))
    painter.drawPointsNp(*np.ascontiguousarray(pixels.T))
    painter.restore()


def tag_width_px(text: str) -> float:
    """The width of a tag."""
    return max(QFontMetricsF(font(11, bold=True)).horizontalAdvance(text) + 10, TAG_HEIGHT_PX)


def paint_tag(
    painter: QPainter, box: QRectF, text: str, colour: str, base: str, *, hollow: bool = False
) -> None:
    """Paint a short text in a rounded box."""
    painter.setPen(pen(colour if hollow else base, 1.3))
    painter.setBrush(QColor(base if hollow else colour))
    painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)
    painter.setFont(font(11, bold=True))
    painter.setPen(QColor(colour if hollow else base))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def clipped(a: Floats, b: Floats, rect: QRectF) -> tuple[Floats, Floats, Mask]:
    """The parts within a rectangle of the lines from `a` to `b`, and which lines have one."""
    along = b - a
    along[along == 0] = 1e-9
    low, high = (rect.topLeft().toTuple() - a) / along, (rect.bottomRight().toTuple() - a) / along
    near, far = np.minimum(low, high), np.maximum(low, high)
    enter = np.maximum(np.maximum(near[:, 0], near[:, 1]), 0)
    leave = np.minimum(np.minimum(far[:, 0], far[:, 1]), 1)
    seen = enter <= leave
    a = a[seen]
    along = along[seen]
    return a + along * enter[seen, None], a + along * leave[seen, None], seen


def paint_lines(painter: QPainter, a: Floats, b: Floats, line_pen: QPen) -> Iterator[None]:
    """Paint the lines from `a` to `b`, pausing between batches."""
    # Qt has a fast way for hairlines only.
    slowness = 1 if line_pen.widthF() <= 1 else 12
    work = np.cumsum(np.hypot(*(b - a).T) + _LINE_OVERHEAD_PX) * slowness
    cuts = np.flatnonzero(np.diff(work // _BATCH_PX)) + 1
    for batch in np.split(np.hstack([a, b]), cuts) if len(a) else ():
        painter.setPen(line_pen)
        painter.drawLines([QLineF(*line) for line in batch.tolist()])
        yield


def _outline(corners: Floats) -> QPainterPath:
    path = QPainterPath()
    path.addPolygon(polygon(corners))
    path.closeSubpath()
    return path
