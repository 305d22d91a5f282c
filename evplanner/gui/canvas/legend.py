"""The legend and the scale bar."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from evplanner.gui.canvas import marks
from evplanner.gui.canvas.label_placement import font
from evplanner.gui.canvas.render_state import RenderState
from evplanner.gui.canvas.route_renderer import PINNED_DASHES, STALE_OPACITY
from evplanner.gui.canvas.station_styles import CLASS_NAMES, PLACE, UNUSED
from evplanner.gui.canvas.viewport import Viewport
from evplanner.model.formatting import KM_PER_MILE

EDGE_PX = 6
ROW_PX = 17
SYMBOL_PX = 17
SPACE_PX = 9
TEXT_PX = 10
MAX_BAR_PX = 110
_ORIGIN = np.zeros((1, 2))

LegendEntry = tuple[
    str, Callable[[QPainter], None]
]  # a text, and what paints its symbol at the origin


class Legend:
    """Explains the symbols that are in use, in rows along the top."""

    def __init__(self, state: RenderState, view: Viewport) -> None:
        self._colours = state.colours
        self._placed: list[tuple[QPointF, LegendEntry]] = []
        self.box = QRectF()
        metrics = QFontMetricsF(font(TEXT_PX))
        at = QPointF(2 * EDGE_PX, EDGE_PX + 2)
        for group in _groups(state, view) if state.legend else ():
            widths = [SYMBOL_PX + metrics.horizontalAdvance(text) + SPACE_PX for text, _ in group]
            for index, (entry, width) in enumerate(zip(group, widths, strict=True)):
                # A group stays on one row if it can.
                if (
                    self._placed
                    and at.x() + (width if index else sum(widths)) > view.width - EDGE_PX
                ):
                    at = QPointF(2 * EDGE_PX, at.y() + ROW_PX)
                self._placed.append((at, entry))
                self.box |= QRectF(at.x() - EDGE_PX, at.y() - 2, width + EDGE_PX, ROW_PX + 4)
                at = at + QPointF(width, 0)

    def paint(self, painter: QPainter) -> None:
        """Paint it."""
        if not self._placed:
            return
        painter.setPen(marks.pen(self._colours.grid, 1))
        painter.setBrush(marks.tint(self._colours.base, 0.92))
        painter.drawRoundedRect(self.box, 5, 5)
        for at, (text, paint_symbol) in self._placed:
            painter.save()
            painter.translate(at + QPointF(SYMBOL_PX / 2 - 2, ROW_PX / 2))
            paint_symbol(painter)
            painter.restore()
            painter.setFont(font(TEXT_PX))
            painter.setPen(QColor(self._colours.text))
            painter.drawText(at + QPointF(SYMBOL_PX, ROW_PX / 2 + 3.5), text)


def round_step(limit: float) -> float:
    """The largest of 1, 2, 5, 10, 20 and so on, and of their tenths, that is within a limit."""
    power = 10.0 ** math.floor(math.log10(limit))
    return next((step * power for step in (5, 2) if step * power <= limit), power)


def scale_bar_box(view: Viewport) -> QRectF:
    """The room that the scale bar may take."""
    return QRectF(2 * EDGE_PX, view.height - 28, MAX_BAR_PX, 20)


def paint_scale_bar(painter: QPainter, state: RenderState, view: Viewport) -> None:
    """Show a round distance, true in the middle of the view. A mere layout has no scale."""
    if len(state.scene.unplaced) and state.scene.unplaced.all():
        return
    unit_km, unit = (KM_PER_MILE, "mi") if state.miles else (1.0, "km")
    per_pixel = view.km_per_pixel / unit_km
    length = round_step(MAX_BAR_PX * per_pixel)
    box = scale_bar_box(view)
    bar = np.array([(0, -4), (0, 0), (length / per_pixel, 0), (length / per_pixel, -4)])
    painter.setPen(marks.pen(state.colours.muted, 1.3))
    painter.drawPolyline(marks.polygon(bar + box.bottomLeft().toTuple()))
    painter.setFont(font(TEXT_PX))
    painter.drawText(box.bottomLeft() + QPointF(4, -5), f"{length:,.10g} {unit}")


def _groups(state: RenderState, view: Viewport) -> list[list[LegendEntry]]:
    styles = state.scene.styles
    colours = state.colours
    classes = [
        (name, partial(_shape, index, colours.muted))
        for index, name in enumerate(CLASS_NAMES)
        if (styles.classes[~styles.excluded] == index).any()
    ]
    prices = [
        (name, partial(_shape, PLACE, marks.level_colour(colours, level)))
        for level, name in enumerate(styles.level_names())
    ]

    def unused(painter: QPainter) -> None:
        marks.paint_markers(painter, _ORIGIN, (1, UNUSED), 6, colours)

    def illustrative(painter: QPainter) -> None:
        marks.paint_illustrative_rings(painter, _ORIGIN, 3, colours)

    def assumed(painter: QPainter) -> None:
        painter.setFont(font(13))
        painter.setPen(QColor(colours.warning))
        painter.drawText(QRectF(-8, -8, 16, 16), Qt.AlignmentFlag.AlignCenter, "≈")

    stale = marks.pen(marks.tint(colours.accent, STALE_OPACITY), 4)
    others: list[tuple[object, LegendEntry]] = [
        ((styles.excluded & state.shown_nodes(view)).any(), ("Not used", unused)),
        (styles.illustrative.any(), ("Illustrative, not a real station", illustrative)),
        (styles.any_assumed, ("Assumed", assumed)),
        (state.pinned, ("Pinned", partial(_line, marks.pen(colours.pinned, 2, PINNED_DASHES)))),
        (
            state.pinned and not state.stale,
            ("Chosen", partial(_line, marks.pen(colours.accent, 4))),
        ),
        (state.chosen and state.stale, ("Out of date", partial(_line, stale))),
    ]
    return [[*classes], [*prices], *([entry] for shown, entry in others if shown)]


def _shape(charger_class: int, colour: str, painter: QPainter) -> None:
    radius_px = 7.5 if charger_class == PLACE else 5
    painter.fillPath(marks.class_shape(charger_class, radius_px), QColor(colour))


def _line(pen: QPen, painter: QPainter) -> None:
    painter.setPen(pen)
    painter.drawLine(-6, 0, 6, 0)
