"""The row of stop numbers above the battery chart."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsRectItem

from evplanner.gui.canvas.marks import TAG_HEIGHT_PX, paint_tag, tag_width_px
from evplanner.gui.theme import Colours


class StopBadges(QGraphicsRectItem):
    """The stops' numbers, as one item: a text item for each is slow to make and to move."""

    def __init__(self, view_box: pg.ViewBox, colours: Colours) -> None:
        super().__init__(view_box)
        self._view_box = view_box
        self._colours = colours
        self._centres = list[QPointF]()

    def place(self, centres: list[QPointF], colours: Colours) -> None:
        """Number these points of the view box from 1."""
        self._centres = centres
        self._colours = colours
        self.setRect(self._view_box.rect())
        self.update()

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, centre in enumerate(self._centres, 1):
            box = QRectF(0, 0, badge_width_px(number), TAG_HEIGHT_PX)
            box.moveCenter(centre)
            paint_tag(painter, box, str(number), self._colours.accent, self._colours.base)


def badge_width_px(number: int) -> float:
    """Narrower than on the map, so that twenty fit in a row on a small screen."""
    return max(tag_width_px(str(number)) - 4, TAG_HEIGHT_PX)
