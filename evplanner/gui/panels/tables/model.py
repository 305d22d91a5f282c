"""The Qt model of a table. It sorts and filters plain lists, which is quicker than a proxy."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from evplanner.gui.panels.attributes import GUESS_FLAGS
from evplanner.gui.panels.notation import Attribute, FlagNotation, NumberNotation
from evplanner.gui.panels.tables.adapter import RowKey, TableAdapter, TableRow
from evplanner.gui.panels.tables.node_names import search_key
from evplanner.gui.panels.trip_editor import TripEditor

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class NetworkTableModel(QAbstractTableModel):
    """The rows that pass the filter, in the chosen order."""

    typed = Signal(object, str, str)  # a row's key, a field and the text for it

    def __init__(self, adapter: TableAdapter, editor: TripEditor) -> None:
        super().__init__()
        self.adapter = adapter
        self.rows: dict[RowKey, TableRow] = {}
        self.keys: list[RowKey] = []  # of the rows on show
        self.columns: list[Attribute] = []
        self._editor = editor
        self._network = editor.document.trip.network
        self._readers: dict[str, Callable[[TableRow], Any]] = {}
        self._words: list[str] = []
        self._sort_field = ""
        self._descending = False

    def refresh(self, *, keep_order: bool) -> None:
        """Follow the document. With `keep_order`, edited rows stay where they are."""
        network = self._editor.document.trip.network
        columns = self.adapter.columns(network, self._editor.units)
        if network is self._network and columns == self.columns:
            return
        before = self.rows
        self._network = network
        self.rows = self.adapter.rows(network)
        self._readers = {each.field: self.adapter.reader(network, each.field) for each in columns}
        keys = self.keys if keep_order and self.rows.keys() == before.keys() else self._arranged()
        if columns != self.columns or keys != self.keys:
            self._reset(keys, columns)
        elif keys:
            self.dataChanged.emit(self.index(0, 0), self.index(len(keys) - 1, len(columns) - 1))

    def set_filter(self, text: str) -> None:
        """Show only the rows that contain every word, whatever the case and accents."""
        self._words = search_key(text).split()
        self.rearrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sort_field = self.columns[column].field if 0 <= column < len(self.columns) else ""
        self._descending = order == Qt.SortOrder.DescendingOrder
        self.rearrange()

    def rearrange(self) -> None:
        """Filter and sort afresh."""
        if (keys := self._arranged()) != self.keys:
            self._reset(keys, self.columns)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return len(self.keys)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == Role.DisplayRole else None
        if role == Role.DisplayRole:
            return self.columns[section].title
        return self.columns[section].tip if role == Role.ToolTipRole else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        column = self.columns[index.column()]
        if column.field in self.adapter.fixed_fields:
            return _FIXED
        if isinstance(column.notation, FlagNotation):
            return _FIXED | Qt.ItemFlag.ItemIsUserCheckable
        return _FIXED | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = 0) -> Any:
        handler = _ROLE_HANDLERS.get(role)
        if handler is None:
            return None
        # While a reset begins, Qt may still ask for a cell that has just gone.
        row = self.rows.get(self.keys[index.row()])
        column = self.columns[index.column()]
        return handler(self, row, column) if row and column.field in self._readers else None

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        if role == Role.CheckStateRole:
            value = FlagNotation().show(Qt.CheckState(value) == Qt.CheckState.Checked)
        self.typed.emit(self.keys[index.row()], self.columns[index.column()].field, value)
        return True

    def _reset(self, keys: list[RowKey], columns: list[Attribute]) -> None:
        self.beginResetModel()
        self.keys = keys
        self.columns = columns
        self.endResetModel()

    def _arranged(self) -> list[RowKey]:
        keys = list(self.rows)
        for word in self._words:
            found = self.adapter.containing(self._network, self.rows, word)
            keys = [key for key in keys if key in found]
        if (read := self._readers.get(self._sort_field)) is None:
            return keys
        values = list(map(read, map(self.rows.__getitem__, keys)))
        if values and isinstance(values[0], str):
            sort_keys = {text: search_key(text) or None for text in set(values)}
            values = [sort_keys[text] for text in values]
        filled = [position for position, value in enumerate(values) if value is not None]
        sort_value = self.adapter.attributes(self._editor.units)[
            self._sort_field
        ].notation.sort_value
        filled.sort(key=lambda position: sort_value(values[position]), reverse=self._descending)
        blank = [position for position, value in enumerate(values) if value is None]
        return [keys[position] for position in filled + blank]

    def _is_guess(self, row: TableRow, column: Attribute) -> bool:
        return column.field in GUESS_FLAGS and bool(self._readers[GUESS_FLAGS[column.field]](row))

    def _text(self, row: TableRow, column: Attribute) -> str:
        value = self._readers[column.field](row)
        return "" if value is None or isinstance(value, bool) else column.notation.show(value)

    def _marked_text(self, row: TableRow, column: Attribute) -> str:
        return ("≈ " if self._is_guess(row, column) else "") + self._text(row, column)

    def _tick(self, row: TableRow, column: Attribute) -> Qt.CheckState | None:
        if not isinstance(value := self._readers[column.field](row), bool):
            return None
        return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked

    def _alignment(self, row: TableRow, column: Attribute) -> Qt.AlignmentFlag | None:
        return _RIGHT if isinstance(column.notation, NumberNotation) else None

    def _colour(self, row: TableRow, column: Attribute) -> QColor | None:
        guess = self._is_guess(row, column)
        return QColor(self._editor.theme.colours.warning) if guess else None

    def _tip(self, row: TableRow, column: Attribute) -> str | None:
        return "A guess, until you type a value" if self._is_guess(row, column) else None


# Qt asks for many roles of every cell, so those without a handler must be quick to refuse.
_ROLE_HANDLERS: dict[int, Callable[[NetworkTableModel, TableRow, Attribute], Any]] = {
    Role.DisplayRole: NetworkTableModel._marked_text,
    Role.EditRole: NetworkTableModel._text,
    Role.CheckStateRole: NetworkTableModel._tick,
    Role.TextAlignmentRole: NetworkTableModel._alignment,
    Role.ForegroundRole: NetworkTableModel._colour,
    Role.ToolTipRole: NetworkTableModel._tip,
}
