"""How a row of the schedule is laid out and painted."""

from typing import NamedTuple

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QPointF, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QListView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from evplanner.files.exports.schedule_rows import ScheduleRow
from evplanner.gui.planner import Planner
from evplanner.gui.results.themed_plot import STALE_OPACITY
from evplanner.gui.text import NO_BREAK_SPACE, unbroken
from evplanner.gui.theme import Theme, Tone, icon

Index = QModelIndex | QPersistentModelIndex

_PAD_PX = 4
_BADGE_RADIUS_PX = 9
_ICON_PX = 14
_LONGEST_UNBROKEN = 30  # letters of a part between two dots that are kept on one line
_ABBREVIATIONS = (("about ", "≈"), ("drive at up to", "up to"), ("avoid toll roads", "avoid tolls"))
_TEXT_FLAGS = Qt.TextFlag.TextWordWrap | Qt.AlignmentFlag.AlignAbsolute


class _RowLayout:
    """The texts and icons of one row, placed from the row's top left corner."""

    class Text(NamedTuple):
        box: QRect
        text: str
        font: QFont
        tone: Tone

    def __init__(self, line_x: int) -> None:
        self.line_x = line_x  # of the line that joins the places
        self.heading_y = 0  # The drive that leads to the place stands above this.
        self.height = 0
        self.texts: list[_RowLayout.Text] = []
        self.icons: list[tuple[QRect, str, Tone]] = []

    def add(self, x: int, y: int, width: int, text: str, font: QFont, tone: Tone) -> int:
        """Add a text, wrapped to the width, and return the y below it."""
        if not text:
            return y
        text = _with_unbroken_parts(text)
        height = QFontMetrics(font).boundingRect(0, 0, width, 0, _TEXT_FLAGS, text).height()
        self.texts.append(self.Text(QRect(x, y, width, height), text, font, tone))
        self.height = max(self.height, y + height)
        return y + height

    def add_elided(self, x: int, y: int, width: int, text: str, font: QFont, tone: Tone) -> int:
        """Add a text on one line, cut to the width, and return the y below it."""
        metrics = QFontMetrics(font)
        line = metrics.elidedText(text, Qt.TextElideMode.ElideRight, width)
        # The box is wider than the line, so that rounding cannot make it wrap.
        self.texts.append(
            self.Text(QRect(x, y, width + _PAD_PX, metrics.height()), line, font, tone)
        )
        self.height = max(self.height, y + metrics.height())
        return y + metrics.height()

    def add_right_aligned(self, right: int, y: int, text: str, font: QFont, tone: Tone) -> int:
        """Add a text that ends at `right`, and return the x up to which the line is still free."""
        if not text:
            return right
        width = QFontMetrics(font).horizontalAdvance(text) + 2
        self.add_elided(right - width, y, width, text, font, tone)
        return right - width - _PAD_PX


class ScheduleDelegate(QStyledItemDelegate):
    """Paints the times, a badge on the line, and the texts of one place.

    A closed stop takes three lines: the drive to it, its name and cost, and its charge.
    """

    def __init__(self, view: QListView, planner: Planner, theme: Theme) -> None:
        super().__init__(view)
        self.rows: tuple[ScheduleRow, ...] = ()
        self.caveats = ""  # under the last row
        self.open_nodes: frozenset[str] = frozenset()  # the stations whose details are on show
        self._view = view
        self._planner = planner
        self._theme = theme
        self._layouts: dict[int, _RowLayout] = {}
        self._laid_out_for: tuple[object, ...] = ()

    def is_open(self, row: ScheduleRow) -> bool:
        """Whether a row shows all that is known about its stop."""
        return row.visit.stop is not None and row.visit.node.id in self.open_nodes

    def shown_texts(self, index: int) -> list[str]:
        """The texts that are painted in a row, with ordinary spaces."""
        return [each.text.replace(NO_BREAK_SPACE, " ") for each in self._layout(index).texts]

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        if index.row() >= len(self.rows):
            return super().sizeHint(option, index)
        return QSize(0, self._layout(index.row()).height + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if index.row() >= len(self.rows):
            return
        row = self.rows[index.row()]
        layout = self._layout(index.row())
        colours = self._theme.colours
        area = QRect(QPoint(), option.rect.size())
        painter.save()
        painter.translate(option.rect.topLeft())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        hovered = row.visit.stop and row.visit.stop_index == self._planner.hovered_stop
        if hovered or option.state & QStyle.StateFlag.State_HasFocus:
            tint = QColor(colours.accent)
            tint.setAlpha(40 if hovered else 18)
            painter.fillRect(area.adjusted(0, layout.heading_y, 0, 0), tint)
        painter.setOpacity(STALE_OPACITY if self._planner.faded else 1)
        for each in layout.texts:
            painter.setFont(each.font)
            painter.setPen(QColor(getattr(colours, each.tone)))
            painter.drawText(each.box, _TEXT_FLAGS, each.text)
        for box, name, tone in layout.icons:
            icon(name, tone).paint(painter, box)
        self._paint_line(painter, row, layout, area.height())
        painter.restore()

    def _layout(self, index: int) -> _RowLayout:
        """A row's layout, cached: Qt asks for every size many times, and measuring is slow."""
        view = self._view
        inputs = self.rows, self.caveats, self.open_nodes, view.viewport().width(), view.font()
        if inputs != self._laid_out_for:
            self._layouts = {}
            self._laid_out_for = inputs
        if index not in self._layouts:
            self._layouts[index] = self._lay_out(index)
        return self._layouts[index]

    def _lay_out(self, index: int) -> _RowLayout:
        row = self.rows[index]
        plain = self._view.font()
        small = self._font(scale=0.9)
        times_px = self._view.fontMetrics().horizontalAdvance("00 h 00")
        layout = _RowLayout(line_x=times_px + _BADGE_RADIUS_PX + 2 * _PAD_PX)
        left = layout.line_x + _BADGE_RADIUS_PX + _PAD_PX + 1
        right = self._view.viewport().width() - _PAD_PX

        below_day = layout.add_elided(_PAD_PX, 2, left, row.day, small, "accent") if row.day else 0
        drive = _shortened(row.drive, QFontMetrics(small), right - left)
        below_drive = layout.add(left, 2, right - left, drive, small, "muted")
        layout.heading_y = max(below_day, below_drive, 1) + 2
        y = layout.add_elided(_PAD_PX, layout.heading_y, left, row.arrive, plain, "text")
        if row.leave:
            layout.add_elided(_PAD_PX, y + 1, left, row.leave, small, "muted")

        if row.visit.stop:
            y = self._lay_out_stop(layout, row, left, right)
        else:
            y = self._lay_out_place(layout, row, left, right)
        if index == len(self.rows) - 1:
            layout.add(left, y + _PAD_PX, right - left, self.caveats, small, "warning")
        return layout

    def _lay_out_place(self, layout: _RowLayout, row: ScheduleRow, left: int, right: int) -> int:
        """Lay out the origin, a via point or the destination, and return the y below it."""
        plain = self._view.font()
        bold = self._font(bold=True)
        y = layout.heading_y
        if row.visit.kind == "via":
            y = layout.add_elided(left, y, right - left, row.name, bold, "text")
            return layout.add(left, y, right - left, row.action, plain, "text")
        name_end = layout.add_right_aligned(right, y, row.action, plain, "text")
        return layout.add_elided(left, y, name_end - left, row.name, bold, "text")

    def _lay_out_stop(self, layout: _RowLayout, row: ScheduleRow, left: int, right: int) -> int:
        """Lay out a stop, open or closed, and return the y below it."""
        plain = self._view.font()
        bold = self._font(bold=True)
        small = self._font(scale=0.9)
        y = layout.heading_y
        is_open = self.is_open(row)
        chevron = QRect(right - _ICON_PX, y, _ICON_PX, _ICON_PX)
        layout.icons.append((chevron, "chevron-up" if is_open else "chevron-down", "muted"))
        name_end = layout.add_right_aligned(chevron.left() - 2, y, row.cost, bold, "text")
        if not is_open:
            if row.stranded:
                name_end -= _ICON_PX + _PAD_PX
                after_name = min(left + QFontMetrics(bold).horizontalAdvance(row.name), name_end)
                mark = QRect(after_name + _PAD_PX, y, _ICON_PX, _ICON_PX)
                layout.icons.append((mark, "alert-outline", "warning"))
            y = layout.add_elided(left, y, name_end - left, row.name, bold, "text")
            brief_end = layout.add_right_aligned(right, y + 1, row.guess_mark, small, "warning")
            brief = _parts_that_fit(row.brief, QFontMetrics(plain), brief_end - left)
            return layout.add_elided(left, y, brief_end - left, brief, plain, "text")
        width = right - left
        y = layout.add(left, y, name_end - left, row.name, bold, "text")
        y = layout.add(left, y, width, row.action, plain, "text")
        y = layout.add(left, y, width, row.charger, plain, "text")
        y = layout.add(left, y, width, row.site, small, "muted")
        y = layout.add(left, y, width, row.guesses, small, "warning")
        backup = row.backup or "Looking for a backup…"
        return layout.add(left, y, width, backup, small, "danger" if row.stranded else "muted")

    def _paint_line(
        self, painter: QPainter, row: ScheduleRow, layout: _RowLayout, height: int
    ) -> None:
        colours = self._theme.colours
        visit = row.visit
        centre = QPointF(layout.line_x, layout.heading_y + self._view.fontMetrics().height() / 2)
        # A date reaches across the line.
        top = centre.y() if visit.kind == "origin" or row.day else 0
        bottom = centre.y() if visit.kind == "destination" else height
        painter.setPen(QPen(QColor(colours.grid), 2))
        painter.drawLine(QPointF(centre.x(), top), QPointF(centre.x(), bottom))
        if visit.stop_index is None:
            painter.setPen(QPen(QColor(colours.text), 2))
            painter.setBrush(QColor(colours.text if visit.kind == "destination" else colours.base))
            painter.drawEllipse(centre, 5, 5)
            return
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colours.accent))
        painter.drawEllipse(centre, _BADGE_RADIUS_PX, _BADGE_RADIUS_PX)
        painter.setFont(self._font(scale=0.9, bold=True))
        painter.setPen(QColor(colours.base))
        box = QRect(0, 0, 41, 41)
        box.moveCenter(centre.toPoint() - QPoint(0, 1))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(visit.stop_index + 1))

    def _font(self, *, scale: float = 1.0, bold: bool = False) -> QFont:
        font = self._view.font()
        font.setBold(bold)
        font.setPointSizeF(font.pointSizeF() * scale)
        return font


def _shortened(drive: str, metrics: QFontMetrics, width: int) -> str:
    """The words of a drive, with as many abbreviations as it takes to fit them on one line."""
    for words, abbreviation in _ABBREVIATIONS:
        if metrics.horizontalAdvance(drive) > width:
            drive = drive.replace(words, abbreviation)
    return drive


def _parts_that_fit(line: str, metrics: QFontMetrics, width: int) -> str:
    """The line less its last parts, if it is too wide: a number that is cut short misleads."""
    while " · " in line and metrics.horizontalAdvance(line) > width:
        line = line.rpartition(" · ")[0]
    return line


def _with_unbroken_parts(line: str) -> str:
    """The line with its short parts kept whole when it wraps."""
    parts = (
        unbroken(part) if len(part) > _LONGEST_UNBROKEN else part.replace(" ", NO_BREAK_SPACE)
        for part in line.split(" · ")
    )
    return f"{NO_BREAK_SPACE}· ".join(parts)
