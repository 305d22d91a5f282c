"""A bar that splits a plan's time into driving, charging, waiting and stays."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from evplanner.gui.theme import Theme
from evplanner.model import wording
from evplanner.model.plan import Plan
from evplanner.model.timeline import time_split

_BAR_PX = 8
_KEY_PX = 8
_GAP_PX = 4


class TimeBar(QWidget):
    """The key below the bar names its parts in the same order, and wraps if it must."""

    def __init__(self, theme: Theme) -> None:
        super().__init__(accessibleName="How the time is spent")
        self.hours: dict[str, float] = {}
        self._theme = theme
        self._words: dict[str, str] = {}
        theme.changed.connect(self.update)

    def set_plan(self, plan: Plan) -> None:
        """Show a plan's split."""
        self.hours = time_split(plan)
        self._words = wording.time_parts(plan)
        self.setAccessibleDescription(", ".join(self._words.values()))
        self._fit()
        self.update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = self._theme.colours
        total_h = sum(self.hours.values())
        left = 0.0
        blue, orange, green, pink, _ = colours.series
        colour_of = dict(zip(self.hours, (blue, green, orange, pink, colours.muted), strict=False))
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for part, box in self._key_boxes().items():
                width = self.width() * self.hours[part] / total_h
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(QColor(colour_of[part]))
                painter.drawRoundedRect(QRectF(left, 0, max(width - 2, 1), _BAR_PX), 2, 2)
                swatch = QRectF(box.left(), box.center().y() - _KEY_PX / 2, _KEY_PX, _KEY_PX)
                painter.drawRoundedRect(swatch, 2, 2)
                painter.setPen(QColor(colours.text))
                painter.drawText(box, Qt.AlignmentFlag.AlignRight, self._words[part])
                left += width

    def _key_boxes(self) -> dict[str, QRectF]:
        metrics = self.fontMetrics()
        boxes = {}
        left = 0
        top = _BAR_PX + _GAP_PX
        for part, words in self._words.items():
            width = _KEY_PX + _GAP_PX + metrics.horizontalAdvance(words)
            if left and left + width > self.width():
                left = 0
                top = top + metrics.height()
            boxes[part] = QRectF(left, top, width, metrics.height())
            left += width + 3 * _GAP_PX
        return boxes

    def _fit(self) -> None:
        self.setFixedHeight(round(max((b.bottom() for b in self._key_boxes().values()), default=0)))
