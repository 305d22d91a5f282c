"""The list of suggestions that pops up under a place field."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QSize, Qt
from PySide6.QtGui import QPainter, QPalette, QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QCompleter,
    QLineEdit,
    QListView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from evplanner.gui.maps.suggestions import MAX_SUGGESTIONS, Suggestion
from evplanner.gui.text import tooltip
from evplanner.gui.theme import icon

MIN_LIST_WIDTH_PX = 320
MAX_LIST_WIDTH_PX = 560
_TEXT_LEFT_PX = 36
_TEXT_RIGHT_PX = 8
_DETAIL_ROLE = Qt.ItemDataRole.AccessibleDescriptionRole
_CAN_BE_CHOSEN_ROLE = Qt.ItemDataRole.UserRole


class SuggestionCompleter(QCompleter):
    """Lists suggestions that were found elsewhere, and leaves the field's text alone."""

    def __init__(self, field: QLineEdit) -> None:
        super().__init__(field)
        self._field = field
        self._items = QStandardItemModel(self)
        self.view = QListView()
        self.view.setAccessibleName("Suggestions")
        self.view.setEditTriggers(QListView.EditTrigger.NoEditTriggers)
        self.view.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setModel(self._items)
        self.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self.setMaxVisibleItems(MAX_SUGGESTIONS + 1)
        self.setWrapAround(False)
        self.setWidget(field)
        self.setPopup(self.view)
        self.view.setItemDelegate(SuggestionDelegate(self.view))

    def show_suggestions(self, suggestions: list[Suggestion]) -> None:
        """Open the list, with its first row current. With no suggestions, close it."""
        self._items.clear()
        for suggestion in suggestions:
            item = QStandardItem(icon(suggestion.icon_name), suggestion.title)
            item.setData(suggestion.detail, _DETAIL_ROLE)
            item.setToolTip(tooltip(suggestion.detail))
            item.setData(suggestion.choice is not None, _CAN_BE_CHOSEN_ROLE)
            self._items.appendRow(item)
        if not suggestions:
            self.view.hide()
            return
        area = self._field.rect()
        needed_px = self.view.sizeHintForColumn(0) + 2 * self.view.frameWidth()
        area.setWidth(max(area.width(), MIN_LIST_WIDTH_PX, min(needed_px, MAX_LIST_WIDTH_PX)))
        self.complete(area)
        self.view.setCurrentIndex(self.completionModel().index(0, 0))


class SuggestionDelegate(QStyledItemDelegate):
    """Draws an icon, a name, and under it what tells it from others of that name."""

    def sizeHint(
        self, option: QStyleOptionViewItem, index: QModelIndex | QPersistentModelIndex
    ) -> QSize:
        metrics = option.fontMetrics
        text_px = max(map(metrics.horizontalAdvance, (index.data(), index.data(_DETAIL_ROLE))))
        width_px = min(_TEXT_LEFT_PX + text_px + _TEXT_RIGHT_PX + 2, MAX_LIST_WIDTH_PX)
        return QSize(width_px, 2 * metrics.height() + 8)

    def paint(
        self,
        painter: QPainter,
        option: QStyleOptionViewItem,
        index: QModelIndex | QPersistentModelIndex,
    ) -> None:
        palette = option.palette
        row = option.rect
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected and index.data(_CAN_BE_CHOSEN_ROLE):
            tint = palette.color(QPalette.ColorGroup.Active, QPalette.ColorRole.Highlight)
            painter.fillRect(row.x(), row.y(), 3, row.height(), tint)
            tint.setAlpha(45)
            painter.fillRect(row, tint)
        index.data(Qt.ItemDataRole.DecorationRole).paint(painter, 9, row.center().y() - 8, 18, 18)
        area = row.adjusted(_TEXT_LEFT_PX, 4, -_TEXT_RIGHT_PX, -4)
        for text, colour, alignment in (
            (index.data(), palette.text(), Qt.AlignmentFlag.AlignTop),
            (index.data(_DETAIL_ROLE), palette.placeholderText(), Qt.AlignmentFlag.AlignBottom),
        ):
            line = " ".join(text.split())
            # The end of a detail may be all that tells two rows apart.
            elided = option.fontMetrics.elidedText(line, Qt.TextElideMode.ElideMiddle, area.width())
            painter.setPen(colour.color())
            painter.drawText(area, alignment, elided)
        painter.restore()
