"""The cells of a table, selected in step with the document."""

from PySide6.QtCore import QAbstractItemModel, QItemSelection, QItemSelectionModel, Qt
from PySide6.QtWidgets import QHeaderView, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from evplanner.gui.document import Document
from evplanner.gui.panels.notation import FlagNotation, NumberNotation
from evplanner.gui.panels.tables.model import Index, NetworkTableModel

_Command = QItemSelectionModel.SelectionFlag
_MANY_BLOCKS = 100
_WIDE_FIELDS = ("name", "start", "end", "address", "price_periods", "tariffs")


class _CellDelegate(QStyledItemDelegate):
    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        # The text is rounded, so one that was only looked at must not be stored.
        if isinstance(editor, QLineEdit) and editor.isModified():
            model.setData(index, editor.text())


class NetworkTableView(QTableView):
    """Any selected cell selects its row's part; a part selected elsewhere selects its rows."""

    def __init__(self, model: NetworkTableModel, document: Document) -> None:
        super().__init__(wordWrap=False)
        self.setTabKeyNavigation(False)
        self._model = model
        self._document = document
        self._syncing = False
        self._sized_for: list[str] = []
        self._current_row = 0
        self._current_column = 0
        self.setAccessibleName(f"Table of {model.adapter.noun}s")
        self.setModel(model)
        self.setItemDelegate(_CellDelegate(self))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        side = self.verticalHeader()
        top = self.horizontalHeader()
        side.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        side.setDefaultSectionSize(self.fontMetrics().height() + 5)
        for header in side, top:
            # Or painting a heading would ask of each cell beneath it whether it is selected.
            header.setSelectionModel(QItemSelectionModel(model, self))
        top.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        top.setSortIndicatorClearable(True)
        model.modelAboutToBeReset.connect(self._remember_cursor)
        model.modelReset.connect(self._was_reset)
        self.selectionModel().selectionChanged.connect(self._select_in_document)
        self.setSortingEnabled(True)  # Last, as it makes the model show its first contents.

    def blocks(self) -> list[tuple[range, range]]:
        """The rows and columns of each selected rectangle."""
        selection = self.selectionModel().selection()
        return [
            (range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1))
            for block in map(selection.at, range(selection.count()))
        ]

    def selected_rows(self) -> list[int]:
        """Those with any selected cell, from the top."""
        return sorted({row for rows, _ in self.blocks() for row in rows})

    def follow_document(self) -> None:
        """Select the rows of the document's selection, unless cells of just those are selected."""
        if self._syncing:
            return
        model = self._model
        rows = model.adapter.selected(model.keys, self._document.selection)
        now = self.selected_rows()
        if rows == now or (rows and now and self._selection_of(rows) == self._selection_of(now)):
            return
        cells = QItemSelection()
        last = len(model.columns) - 1
        selected = set(rows)
        tops = [row for row in rows if row - 1 not in selected]
        bottoms = [row for row in rows if row + 1 not in selected]
        for top, bottom in zip(tops, bottoms, strict=True):
            cells.select(model.createIndex(top, 0), model.createIndex(bottom, last))
        self._syncing = True
        self.selectionModel().reset()  # Comparing two scattered selections takes quadratic time.
        self.viewport().update()
        self.selectionModel().select(cells, _Command.Select)
        if rows:
            first = model.index(rows[0], max(self.columnAt(0), 0))
            self.selectionModel().setCurrentIndex(first, _Command.NoUpdate)
            self.scrollTo(first)
        self._syncing = False

    def close_editor(self) -> None:
        """End the typing in a cell, as Enter does."""
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def selectAll(self) -> None:
        self.selectionModel().reset()
        super().selectAll()

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        if selected.count() + deselected.count() > _MANY_BLOCKS:
            self.viewport().update()  # Qt would work out where each block is, seen or not.
        else:
            super().selectionChanged(selected, deselected)

    def _selection_of(self, rows: list[int]) -> object:
        return self._model.adapter.selection([self._model.keys[row] for row in rows])

    def _select_in_document(self) -> None:
        if not self._syncing:
            rows = self.selected_rows()
            model = self._model
            self._syncing = True
            selection = model.adapter.selection([model.keys[row] for row in rows])
            self._document.select(selection, reveal=len(rows) == 1)
            self._syncing = False

    def _remember_cursor(self) -> None:
        self._current_row = self.currentIndex().row()
        self._current_column = self.currentIndex().column()

    def _was_reset(self) -> None:
        self._size_columns()
        self.follow_document()
        row = self.currentIndex().row() if self.currentIndex().isValid() else self._current_row
        if (cursor := self._model.index(row, self._current_column)).isValid():
            self.selectionModel().setCurrentIndex(cursor, _Command.NoUpdate)

    def _size_columns(self) -> None:
        columns = self._model.columns
        if (titles := [column.title for column in columns]) == self._sized_for:
            return
        self._sized_for = titles
        metrics = self.fontMetrics()
        for index, column in enumerate(columns):
            least = 9 if isinstance(column.notation, NumberNotation | FlagNotation) else 12
            characters = 26 if column.field in _WIDE_FIELDS else least
            heading_px = metrics.horizontalAdvance(column.title) + 26
            self.setColumnWidth(index, max(heading_px, characters * metrics.averageCharWidth()))
