"""How a row of the schedule is laid out and painted."""

from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from evplanner.files.exports.itinerary import ScheduleRow
from evplanner.gui.planner import Planner
from evplanner.gui.results.themed_plot import STALE_OPACITY
from evplanner.gui.text import NO_BREAK_SPACE, unbroken
from evplanner.gui.theme import Theme, Tone

Index = QModelIndex | QPersistentModelIndex

_PAD_PX = 4
_BADGE_PX = 9
_WRAP = Qt.TextFlag.TextWordWrap


class _Layout(NamedTuple):
    """Where the parts of one row lie, from its own top left corner."""

    line_x: int
    drive_px: int  # the height of the drive that leads here
    texts: list[tuple[QRect, str, QFont, Tone]]


class ScheduleDelegate(QStyledItemDelegate):
    """The times, a badge on the line, and the texts of one place."""

    def __init__(self, view: QListView, planner: Planner, theme: Theme) -> None:
        super().__init__(view)
        self.rows: tuple[ScheduleRow, ...] = ()
        self.caveats = ""  # under the last row
        self._view = view
        self._planner = planner
        self._theme = theme
        self._layouts: dict[int, _Layout] = {}
        self._laid_out_for: tuple[object, ...] = ()

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        if index.row() >= len(self.rows):
            return QSize()
        texts = self._layout(index.row()).texts
        return QSize(0, max(box.bottom() for box, *_ in texts) + _PAD_PX)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        row = self.rows[index.row()]
        layout = self._layout(index.row())
        colours = self._theme.colours
        area = QRect(QPoint(), option.rect.size())
        painter.save()
        painter.translate(option.rect.topLeft())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        marked = row.visit.stop and row.visit.stop_index == self._planner.hovered_stop
        if marked or option.state & QStyle.StateFlag.State_HasFocus:
            tint = QColor(colours.accent)
            tint.setAlpha(40 if marked else 18)
            painter.fillRect(area.adjusted(0, layout.drive_px, 0, 0), tint)
        painter.setOpacity(STALE_OPACITY if self._planner.faded else 1)
        for box, text, font, tone in layout.texts:
            painter.setFont(font)
            painter.setPen(QColor(getattr(colours, tone)))
            painter.drawText(box, _WRAP | Qt.AlignmentFlag.AlignAbsolute, text)
        self._paint_line(painter, row, layout, area.height())
        painter.restore()

    def _layout(self, index: int) -> _Layout:
        """Qt asks for every row's size many times, and measuring text is slow."""
        view = self._view
        now = self.rows, self.caveats, view.viewport().width(), view.font()
        if now != self._laid_out_for:
            self._layouts = {}
            self._laid_out_for = now
        if index not in self._layouts:
            self._layouts[index] = self._lay_out(index)
        return self._layouts[index]

    def _lay_out(self, index: int) -> _Layout:
        view = self._view
        (bold, small) = self._fonts()
        row = self.rows[index]
        plain = view.font()
        texts = []
        line_x = view.fontMetrics().horizontalAdvance("00 h 00") + _BADGE_PX + 3 * _PAD_PX
        left = line_x + _BADGE_PX + 2 * _PAD_PX
        right = view.viewport().width() - 1 - _PAD_PX

        def stack(x: int, y: int, width: int, *lines: tuple[str, QFont, Tone]) -> int:
            for text, font, tone in lines:
                if text:
                    height = QFontMetrics(font).boundingRect(0, 0, width, 0, _WRAP, text).height()
                    texts.append((QRect(x, y, width, height), text, font, tone))
                    y += height
            return y

        drive_px = max(stack(left, 0, right - left, (row.drive, small, "muted")) + 1, _PAD_PX)
        top = drive_px + _PAD_PX // 2
        stack(
            _PAD_PX, top, line_x - _BADGE_PX - _PAD_PX,
            (row.arrive, plain, "text"), (row.leave, small, "muted"), (row.day, small, "accent"),
        )  # fmt: skip
        cost_px = QFontMetrics(bold).horizontalAdvance(row.cost) + 2
        stack(right - cost_px, top, cost_px, (row.cost, bold, "text"))
        below = stack(left, top, right - left - cost_px - _PAD_PX, (row.name, bold, "text"))
        backup = row.backup or ("Looking for a backup…" if row.visit.stop else "")
        stack(
            left, below, right - left,
            (_whole_parts(row.action), plain, "text"),
            (_whole_parts(row.charger), small, "muted"),
            (row.guesses, small, "warning"),
            (backup, small, "danger" if row.stranded else "muted"),
            (self.caveats if index == len(self.rows) - 1 else "", small, "warning"),
        )  # fmt: skip
        return _Layout(line_x, drive_px, texts)

    def _paint_line(
        self, painter: QPainter, row: ScheduleRow, layout: _Layout, height: int
    ) -> None:
        colours = self._theme.colours
        visit = row.visit
        x = layout.line_x
        y = layout.drive_px + (_PAD_PX + self._view.fontMetrics().height()) / 2
        top = y if visit.kind == "origin" else 0
        bottom = y if visit.kind == "destination" else height
        painter.setPen(QPen(QColor(colours.grid), 2))
        painter.drawLine(QPointF(x, top), QPointF(x, bottom))
        if visit.stop_index is None:
            painter.setPen(QPen(QColor(colours.text), 2))
            painter.setBrush(QColor(colours.text if visit.kind == "destination" else colours.base))
            painter.drawEllipse(QPointF(x, y), 5, 5)
            return
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.accent))
        painter.drawEllipse(QPointF(x, y), _BADGE_PX, _BADGE_PX)
        number = self._fonts()[1]
        number.setBold(True)
        painter.setFont(number)
        painter.setPen(QColor(colours.base))
        box = QRect(x - 20, round(y) - 20, 40, 40)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(visit.stop_index + 1))

    def _fonts(self) -> tuple[QFont, QFont]:
        bold = self._view.font()
        small = self._view.font()
        bold.setBold(True)
        small.setPointSizeF(small.pointSizeF() * 0.9)
        return bold, small


def _whole_parts(line: str) -> str:
    """The line with its short parts kept whole when it wraps."""
    parts = (
        unbroken(part) if len(part) > 30 else part.replace(" ", NO_BREAK_SPACE)
        for part in line.split(" · ")
    )
    return f"{NO_BREAK_SPACE}· ".join(parts)
