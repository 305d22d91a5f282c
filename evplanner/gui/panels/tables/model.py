"""The Qt model of a table."""

import functools
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from evplanner.gui.panels.attributes import GUESS_FLAGS, Units
from evplanner.gui.panels.notation import Attribute, FlagNotation, NumberNotation
from evplanner.gui.panels.tables.adapter import RowKey, TableAdapter, TableRow
from evplanner.gui.panels.tables.contents import RowOrder, TableContents, next_contents
from evplanner.gui.panels.tables.node_names import search_key
from evplanner.gui.panels.trip_editor import TripEditor
from evplanner.gui.tasks import Task
from evplanner.model.network import Network

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

# The table of a network with more nodes and links is made in the background.
MAX_FOREGROUND_ROWS = 2000

_ROOT = QModelIndex()
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class NetworkTableModel(QAbstractTableModel):
    """The rows that pass the filter, in the chosen order."""

    typed = Signal(object, str, str)  # a row's key, a field and the text for it
    updated = Signal()  # new contents are on show

    def __init__(self, adapter: TableAdapter, editor: TripEditor) -> None:
        super().__init__()
        self.adapter = adapter
        self._editor = editor
        self._contents = TableContents(Network(), [], {}, {}, [])
        self._order = RowOrder()
        self._must_arrange = True  # The rows on show are not yet in `_order`.
        self._requested: tuple[Network, Units] | None = None
        self._task: Task | None = None
        self._task_arranges = False

    @property
    def rows(self) -> dict[RowKey, TableRow]:
        """All rows, also those that the filter hides."""
        return self._contents.rows

    @property
    def keys(self) -> list[RowKey]:
        """Those of the rows on show."""
        return self._contents.keys

    @property
    def columns(self) -> list[Attribute]:
        """The columns on show."""
        return self._contents.columns

    @property
    def busy(self) -> bool:
        """Whether newer contents are being made in the background."""
        return self._task is not None

    def refresh(self, *, keep_order: bool) -> None:
        """Follow the document. With `keep_order`, edited rows stay where they are."""
        network = self._editor.document.trip.network
        if self._requested:
            requested_network, units = self._requested
            if requested_network is network and units == self._editor.units:
                return
        self._must_arrange |= not keep_order
        self._update()

    def catch_up(self) -> None:
        """Show the present network at once, before a command acts on them."""
        if self._contents.network is not self._editor.document.trip.network:
            if self._task:
                self._task.abandon()
                self._task = None
                self._must_arrange |= self._task_arranges
            self._show(self._job()())

    def set_filter(self, text: str) -> None:
        """Show only the rows that contain every word, whatever the case and accents."""
        self._order = self._order._replace(words=tuple(search_key(text).split()))
        self.rearrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        field = self.columns[column].field if 0 <= column < len(self.columns) else ""
        descending = order == Qt.SortOrder.DescendingOrder
        self._order = self._order._replace(sort_field=field, descending=descending)
        self.rearrange()

    def rearrange(self) -> None:
        """Filter and sort afresh."""
        self._must_arrange = True
        self._update()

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
        return handler(self, self.rows[self.keys[index.row()]], self.columns[index.column()])

    def setData(self, index: Index, value: Any, role: int = 2) -> bool:
        if role == Role.CheckStateRole:
            value = FlagNotation().show(Qt.CheckState(value) == Qt.CheckState.Checked)
        self.typed.emit(self.keys[index.row()], self.columns[index.column()].field, value)
        return True

    def _update(self) -> None:
        if self._task:
            return  # One at a time: `_job_done` starts the next.
        network = self._editor.document.trip.network
        self._task_arranges = self._must_arrange
        job = self._job()
        if len(network.nodes) + len(network.links) <= MAX_FOREGROUND_ROWS:
            self._show(job())
            return
        self._task = Task(lambda _: job())
        self._task.succeeded.connect(self._job_done)
        self._task.failed.connect(self._job_failed)
        self._task.start()

    def _job(self) -> Callable[[], TableContents]:
        """The work that makes the contents for the document and the order as they are now."""
        network = self._editor.document.trip.network
        units = self._editor.units
        keep_order = not self._must_arrange
        self._requested = network, units
        self._must_arrange = False
        return functools.partial(
            next_contents, self.adapter, self._contents, network, units, self._order, keep_order
        )

    def _job_done(self, contents: TableContents) -> None:
        self._task = None
        self._show(contents)
        if self._must_arrange:
            self._update()
        else:
            self.refresh(keep_order=True)

    def _job_failed(self) -> None:
        self._task = None

    def _show(self, contents: TableContents) -> None:
        if contents.columns != self.columns or contents.keys is not self.keys:
            self.beginResetModel()
            self._contents = contents
            self.endResetModel()
        else:
            self._contents = contents
            if self.keys:
                last = self.index(len(self.keys) - 1, len(self.columns) - 1)
                self.dataChanged.emit(self.index(0, 0), last)
        self.updated.emit()

    def _is_guess(self, row: TableRow, column: Attribute) -> bool:
        return column.field in GUESS_FLAGS and bool(
            self._contents.readers[GUESS_FLAGS[column.field]](row)
        )

    def _text(self, row: TableRow, column: Attribute) -> str:
        value = self._contents.readers[column.field](row)
        return "" if value is None or isinstance(value, bool) else column.notation.show(value)

    def _marked_text(self, row: TableRow, column: Attribute) -> str:
        return ("≈ " if self._is_guess(row, column) else "") + self._text(row, column)

    def _tick(self, row: TableRow, column: Attribute) -> Qt.CheckState | None:
        if not isinstance(value := self._contents.readers[column.field](row), bool):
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
