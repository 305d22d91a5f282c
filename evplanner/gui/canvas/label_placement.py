"""Greedy placement of labels, so that none overlaps another."""

import functools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPainterPathStroker

from evplanner.geo.arcs import Floats
from evplanner.gui.canvas.viewport import Viewport
from evplanner.model.edits import LinkKey

CELL_PX = 4
MAX_LABEL_PX = 170
PADDING_PX = 3
HALO_PX = 2
# The share of the spare width that lies to the left of a line.
ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT = 0.0, 0.5, 1.0

Line = tuple[str, QFont, str]  # a text, its font and its colour
Side = tuple[float, float]  # pixels to the right and down


class Label(NamedTuple):
    """A label that has been placed."""

    text: str
    box: QRectF
    subject: str | LinkKey | None  # the node or link that a click on it means


@functools.cache
def font(size_px: int, *, bold: bool = False, italic: bool = False) -> QFont:
    """The application's font, sized in pixels so that it looks the same on any device."""
    result = QFont()
    result.setPixelSize(size_px)
    result.setBold(bold)
    result.setItalic(italic)
    return result


@functools.lru_cache(maxsize=2048)
def _shortened(text: str, text_font: QFont) -> tuple[str, float]:
    """A text on one line, cut to the length of a label, and its width."""
    metrics = QFontMetricsF(text_font)
    line = metrics.elidedText(
        " ".join(text[:200].split()), Qt.TextElideMode.ElideRight, MAX_LABEL_PX
    )
    return line, metrics.horizontalAdvance(line)


@functools.lru_cache(maxsize=256)
def _halo(text: str, text_font: QFont) -> QPainterPath:
    """The outline of a text whose baseline starts at the origin, widened to `HALO_PX`."""
    glyphs = QPainterPath()
    glyphs.addText(QPointF(), text_font, text)
    stroker = QPainterPathStroker()
    stroker.setWidth(2 * HALO_PX)
    stroker.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return stroker.createStroke(glyphs)


class LabelPlacer:
    """Places and paints labels in the order of the calls.

    It keeps two grids of `CELL_PX` cells. No label covers a reserved cell. An avoided cell, such as
    one under the route, is covered only by a required label.
    """

    def __init__(self, painter: QPainter, view: Viewport, base: str) -> None:
        self._painter = painter
        self._rect = view.rect
        self._base = QColor(base)
        self._backing = QColor(base)
        self._backing.setAlpha(205)
        shape = int(view.width / CELL_PX) + 1, int(view.height / CELL_PX) + 1
        self._reserved = np.zeros(shape, dtype=bool)
        self._avoided = np.zeros(shape, dtype=bool)
        self.placed: list[Label] = []

    def is_free(self, box: QRectF) -> bool:
        """Whether a box lies within the view and touches no reserved cell."""
        return self._rect.contains(box) and not self._reserved[_cells(box)].any()

    def reserve(self, box: QRectF) -> None:
        """Keep later labels out of a box."""
        self._reserved[_cells(box)] = True

    def reserve_around(self, pixels: Floats, radius_px: float, *, strictly: bool = True) -> None:
        """Reserve a square around each of many pixels; unless `strictly`, only mark it avoided."""
        steps = np.linspace(-radius_px, radius_px, int(2 * radius_px / CELL_PX) + 2)
        across, down = (
            np.clip((pixels[:, axis, None] + steps) // CELL_PX, 0, size - 1).astype(int)
            for axis, size in enumerate(self._reserved.shape)
        )
        (self._reserved if strictly else self._avoided)[across[:, :, None], down[:, None, :]] = True

    def avoid_line(self, line: Floats) -> None:
        """Mark the cells along a polyline as avoided."""
        along = np.r_[0, np.cumsum(np.hypot(*np.diff(line, axis=0).T))]
        steps = np.arange(0, along[-1], CELL_PX)
        across, down = (
            np.clip(np.interp(steps, along, line[:, axis]) // CELL_PX, 0, size - 1).astype(int)
            for axis, size in enumerate(self._avoided.shape)
        )
        self._avoided[across, down] = True

    def place_box(
        self, at: QPointF, size: QSizeF, sides: Iterable[Side], *, required: bool = False
    ) -> QRectF | None:
        """Reserve and return the first free box whose centre is at one of `sides` from `at`.

        A required box takes the side that covers the fewest avoided cells. Returns None if no side
        is free.
        """
        centred = QRectF(QPointF(), size)
        centred.moveCenter(at)
        free = filter(self.is_free, (centred.translated(*side) for side in sides))
        if required:
            found = min(free, key=lambda box: self._avoided[_cells(box)].sum(), default=None)
        else:
            found = next((box for box in free if not self._avoided[_cells(box)].any()), None)
        if found is not None:
            self.reserve(found)
        return found

    def write_beside(
        self,
        at: QPointF,
        lines: list[Line],
        gap_px: float,
        *,
        halo: str | None = None,
        more_sides: bool = False,
        required: bool = False,
        subject: str | None = None,
    ) -> bool:
        """Write on a free side of a point, if there is one; with a gap of 0, on the point.

        The text stands on a pale box or, with the colour of a `halo`, within an outline.
        """
        size = _size(lines)
        x, y = size.width() / 2 + gap_px, size.height() / 2 + gap_px
        sides: list[Side] = [(0, y), (0, -y), (x, 0), (-x, 0)] if gap_px else [(0, 0)]
        if more_sides:
            # Near the left or right edge, it slides inwards.
            inside = min(max(at.x(), size.width() / 2), self._rect.width() - size.width() / 2)
            sides += [(inside - at.x(), y)] if abs(inside - at.x()) < x else []
            sides += [(across, down) for across in (x, -x) for down in (-y / 2, y / 2)]
        if box := self.place_box(at, size, sides, required=required):
            # Lines to the left or right of the point are flush with it.
            align = ALIGN_CENTRE
            if box.left() >= at.x():
                align = ALIGN_LEFT
            elif box.right() <= at.x():
                align = ALIGN_RIGHT
            text = self._write(box, lines, align, None if halo else self._backing, halo)
            self.placed.append(Label(text, box, subject))
        return box is not None

    def write_on_link(self, at: QPointF, heading: Floats, line: Line, subject: LinkKey) -> bool:
        """Write on a link, or beside it if the route runs there. `heading` has length 1."""
        size = _size([line])
        across = heading[::-1] * (-1, 1)
        aside = across * (abs(across) @ size.toTuple() / 2 + 2 * CELL_PX)
        on_route = self._avoided[_cells(QRectF(at, at).adjusted(-2, -2, 2, 2))].any()
        sides = [tuple(-aside), tuple(aside)] if on_route else [(0, 0)]
        if box := self.place_box(at, size, sides):
            self.placed.append(
                Label(self._write(box, [line], ALIGN_CENTRE, self._base), box, subject)
            )
        return box is not None

    def _write(
        self,
        box: QRectF,
        lines: list[Line],
        align: float,
        backing: QColor | None,
        halo: str | None = None,
    ) -> str:
        painter = self._painter
        top = box.top()
        texts = []
        if backing:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(backing)
            painter.drawRoundedRect(box, 3, 3)
        for whole, text_font, colour in lines:
            text, line_px = _shortened(whole, text_font)
            left = box.left() + PADDING_PX + align * (box.width() - 2 * PADDING_PX - line_px)
            baseline = QPointF(left, top + text_font.pixelSize())
            if halo:
                painter.fillPath(_halo(text, text_font).translated(baseline), QColor(halo))
            painter.setFont(text_font)
            painter.setPen(QColor(colour))
            painter.drawText(baseline, text)
            top += text_font.pixelSize() + PADDING_PX
            texts.append(text)
        return "\n".join(texts)


def _size(lines: list[Line]) -> QSizeF:
    width = max(_shortened(text, text_font)[1] for text, text_font, _ in lines) + 2 * PADDING_PX
    return QSizeF(width, sum(text_font.pixelSize() + PADDING_PX for _, text_font, _ in lines))


def _cells(box: QRectF) -> tuple[slice, slice]:
    def span(low: float, high: float) -> slice:
        return slice(max(int(low // CELL_PX), 0), max(int(high // CELL_PX) + 1, 0))

    return span(box.left(), box.right()), span(box.top(), box.bottom())
