"""A table's columns, each with its first values and the meaning that the user can correct."""

import dataclasses
import functools
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from evplanner.gui import text
from evplanner.gui.fields import ChoiceField
from evplanner.sources.columns.groups import rivals_of
from evplanner.sources.columns.unread import unread_columns
from evplanner.sources.layout import ROLES, Layout
from evplanner.sources.tables import cells
from evplanner.sources.tables.roles import STATION_ROLES, Role
from evplanner.sources.tables.table import Table

_MOST_UNUSED = 80  # Each has a widget, and a JSON file may have thousands of fields.
_EXAMPLES = 4
_HEADING, _MEANING, _VALUES = range(3)


class _Displaced(NamedTuple):
    """A column that lost its meaning when another was given the same."""

    key: str
    role: Role
    by_key: str


class ColumnTable(QTableWidget):
    """One row for each of the file's columns."""

    corrected = Signal(object)  # the new `Layout`

    def __init__(self) -> None:
        super().__init__(0, 3)
        self.setAccessibleName("Columns")
        self.setHorizontalHeaderLabels(["Column", "Read as", "First values"])
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # The end of a nested heading matters.
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSectionResizeMode(_VALUES, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(_HEADING, 200)
        header.resizeSection(_MEANING, 230)
        self.meanings: dict[str, ChoiceField] = {}  # by folded heading
        self._layout = Layout("")
        self._table: Table | None = None
        self._displaced: _Displaced | None = None

    def show_table(self, table: Table, layout: Layout) -> None:
        """A known source's columns are only shown; those of any other table can be chosen.

        Columns that may matter and have no meaning come first.
        """
        self._table = table
        self._layout = layout
        self._displaced = None
        self.meanings = {}
        unread = self._unread_keys()
        shown = (k for n, k in enumerate(table.headings) if n < _MOST_UNUSED or k in layout.columns)
        keys = list(dict.fromkeys([*unread, *shown]))
        first_rows = table.sample[:20]
        self.setRowCount(0)
        self.setRowCount(len(keys))
        self.setColumnHidden(_MEANING, layout.kind not in ROLES)
        for index, key in enumerate(keys):
            values = (cells.text(cell)[:40] for row in first_rows for cell in row.values(key))
            examples = " · ".join(list(dict.fromkeys(values))[:_EXAMPLES])
            for column, words in (_HEADING, table.headings[key]), (_VALUES, examples):
                item = QTableWidgetItem(words)
                item.setToolTip(text.tooltip(words))
                self.setItem(index, column, item)
            if layout.kind in ROLES:
                self.setCellWidget(index, _MEANING, self._meaning(key, table.headings[key]))

    def unread_headings(self) -> list[str]:
        """Those of the columns that may hold something for which no column is chosen."""
        return [self._table.headings[key] for key in self._unread_keys() if self._table]

    def _unread_keys(self) -> list[str]:
        if self._table is None or ROLES.get(self._layout.kind) is not STATION_ROLES:
            return []
        return unread_columns(self._table, self._layout.columns)

    def _meaning(self, key: str, heading: str) -> ChoiceField:
        labels = {None: "—"} | {role: role.label for role in ROLES[self._layout.kind]}
        field = self.meanings[key] = ChoiceField(f"Read {heading} as", labels)
        field.set_value(self._layout.columns.get(key))
        field.edited.connect(functools.partial(self._choose, key))
        return field

    def _chosen(self) -> dict[str, Role]:
        return {key: field.value for key, field in self.meanings.items() if field.value}

    def _choose(self, key: str, _: object) -> None:
        # The arrow keys pass through other meanings, which must then go back to their columns.
        if self._displaced and self._displaced.by_key == key:
            self.meanings[self._displaced.key].set_value(self._displaced.role)
        self._displaced = None
        if self._table and self.meanings[key].value:
            for other in rivals_of(key, self._table.headings, self._chosen()):
                self._displaced = _Displaced(other, self.meanings[other].value, by_key=key)
                self.meanings[other].set_value(None)
        self._layout = dataclasses.replace(self._layout, columns=self._chosen())
        self.corrected.emit(self._layout)
