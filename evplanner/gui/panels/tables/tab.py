"""A table's tab: the filter, the cells, and the commands on them."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QHBoxLayout, QLabel, QLineEdit, QVBoxLayout, QWidget

from evplanner.gui.fields import Note
from evplanner.gui.fields.field import sentence
from evplanner.gui.fields.typed import local_decimal_marks
from evplanner.gui.panels.item_list import small_button
from evplanner.gui.panels.tables.adapter import InputRow, TableAdapter
from evplanner.gui.panels.tables.clipboard import PasteTarget, copy_text, read_input_rows
from evplanner.gui.panels.tables.model import NetworkTableModel
from evplanner.gui.panels.tables.view import NetworkTableView
from evplanner.gui.panels.trip_editor import TripEditor
from evplanner.model import formatting
from evplanner.model.errors import InputError
from evplanner.model.trip import Trip

Keys = QKeySequence.StandardKey


class TableTab(QWidget):
    """One table, to be sorted, filtered, edited, copied and pasted."""

    def __init__(self, adapter: TableAdapter, editor: TripEditor) -> None:
        super().__init__()
        self._adapter = adapter
        self._editor = editor
        self._document = editor.document
        self.model = NetworkTableModel(adapter, editor)
        self.view = NetworkTableView(self.model, editor.document)
        self.filter = QLineEdit(clearButtonEnabled=True)
        self.filter.setAccessibleName(f"Filter {adapter.noun}s")
        self.filter.setPlaceholderText(adapter.filter_text)
        self.count = QLabel()
        self.refusal = Note(tone="danger")
        self.empty = Note()
        self.copy_button = small_button("content-copy", "Copy for a spreadsheet", self.copy)
        self.paste_button = small_button("content-paste", "Paste from a spreadsheet", self.paste)
        self._lay_out()
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._add_command("Copy", self.copy, Keys.Copy)
        self._add_command("Paste", self.paste, Keys.Paste)
        self._add_command("Delete Rows", self.delete, Keys.Delete, "Backspace")
        self.filter.textChanged.connect(self.model.set_filter)
        self.model.updated.connect(self._show_count)
        self._show_count()
        # Queued, so that the cell's editor has closed before the table changes under it.
        self.model.typed.connect(self._typed, Qt.ConnectionType.QueuedConnection)
        self._document.selection_changed.connect(self._selection_changed)
        self._document.changed.connect(self._clear_refusal)
        self._document.was_reset.connect(self._trip_opened)

    def refresh(self) -> None:
        """Show the document. Rows do not jump about while the user works among them."""
        self.model.refresh(keep_order=self._in_use())
        self.view.follow_document()

    def commit(self) -> None:
        """Enter the cell that is being typed, before this returns."""
        self.view.close_editor()
        QApplication.sendPostedEvents(self, QEvent.Type.MetaCall)

    def copy(self) -> None:
        """Copy the selected cells, or else all on show. Whole rows take their headings along."""
        self.model.catch_up()
        model = self.model
        blocks = self.view.blocks()
        positions = self.view.selected_rows() or range(len(model.keys))
        rows = [model.rows[model.keys[position]] for position in positions]
        chosen = {index for _, columns in blocks for index in columns}
        columns = [model.columns[index] for index in sorted(chosen)] or model.columns
        network = self._document.trip.network
        point = QLocale().decimalPoint()
        whole = len(columns) == len(model.columns)
        self._editor.run(
            "Copy",
            lambda: copy_text(self._adapter, network, rows, columns, headings=whole, point=point),
            len(rows),
            lambda text: self._copied(text, len(rows)),
            self._refuse,
        )

    def paste(self) -> None:
        """Paste the clipboard's cells as one undo step, or change nothing and say why."""
        self.model.catch_up()
        text = QApplication.clipboard().text()
        target = self._target()
        adapter = self._adapter
        shown_in = self._editor.units
        marks = local_decimal_marks()
        before = self._document.trip

        def pasted(trip: Trip) -> Trip:
            if trip.network is not before.network:
                raise InputError("the network changed meanwhile; paste again")
            return adapter.enter(trip, read_input_rows(adapter, text, shown_in, target, marks))

        size = max(text.count("\n"), sum(len(keys) for keys, _ in target.cells))
        self._clear_refusal()
        self._editor.edit(
            f"Paste {adapter.noun}s", pasted, size, self._refuse_paste, lambda: self._pasted(before)
        )

    def delete(self) -> None:
        """Delete what the selected rows stand for."""
        self.model.catch_up()
        keys = [self.model.keys[row] for row in self.view.selected_rows()]
        name = f"Delete {formatting.count(len(keys), 'row')}"
        self._editor.edit(
            name, lambda trip: self._adapter.without(trip, keys), len(keys), self._refuse
        )

    def _in_use(self) -> bool:
        return self.view.isAncestorOf(self.window().focusWidget() or self)

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        bar.addWidget(self.filter, 1)
        for widget in self.count, self.copy_button, self.paste_button:
            bar.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 0)
        layout.setSpacing(4)
        layout.addLayout(bar)
        layout.addWidget(self.refusal)
        layout.addWidget(self.view, 1)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.empty.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        QVBoxLayout(self.view.viewport()).addWidget(self.empty)

    def _add_command(self, text: str, slot: Callable[[], None], *keys: Keys | str) -> None:
        action = QAction(text, self.view)
        bindings = [
            binding
            for key in keys
            for binding in (
                [QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key)
            )
        ]
        # Qt fires neither of two equal shortcuts, and on macOS Backspace is a Delete key already.
        action.setShortcuts(list(dict.fromkeys(bindings)))
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(slot)
        self.view.addAction(action)

    def _target(self) -> PasteTarget:
        keys = self.model.keys
        columns = self.model.columns
        blocks = self.view.blocks()
        if not blocks:
            return PasteTarget([], columns)
        top, left = min((rows.start, across.start) for rows, across in blocks)
        cells = [
            (keys[rows.start : rows.stop], columns[across.start : across.stop])
            for rows, across in blocks
        ]
        return PasteTarget(keys[top:], columns[left:], cells)

    def _typed(self, key: tuple, field: str, text: str) -> None:
        column = self._adapter.attributes(self._editor.units)[field]
        self._clear_refusal()
        self.model.catch_up()
        if key not in self.model.rows:
            return
        try:
            input_row = InputRow(0, {column: text}, local_decimal_marks(), key, typed=True)
            self._document.edit(
                column.step_name, self._adapter.enter(self._document.trip, [input_row])
            )
        except InputError as error:
            self.refusal.say(f"{column.label} not changed: {getattr(error, 'cause', error)}.")

    def _copied(self, text: str, rows: int) -> None:
        QApplication.clipboard().setText(text)
        self._editor.message.emit(f"Copied {formatting.count(rows, 'row')}.")

    def _pasted(self, before: Trip) -> None:
        if self._document.trip is before:
            self._editor.message.emit("The table already holds the pasted values.")
        else:
            count = self._adapter.row_count
            added = count(self._document.trip.network) - count(before.network)
            self._editor.message.emit(
                f"Pasted, adding {formatting.count(added, 'row')}." if added > 0 else "Pasted."
            )

    def _refuse(self, error: Exception) -> None:
        self.refusal.say(sentence(str(error)))

    def _refuse_paste(self, error: Exception) -> None:
        self.refusal.say(f"Nothing was pasted. {sentence(str(error))}")

    def _clear_refusal(self) -> None:
        self.refusal.say("")

    def _selection_changed(self) -> None:
        if self.isVisible():
            self.view.follow_document()

    def _trip_opened(self) -> None:
        self.filter.clear()
        self.model.rearrange()

    def _show_count(self) -> None:
        shown = len(self.model.keys)
        total = len(self.model.rows)
        rows = formatting.count(total, "row")
        self.count.setText(rows if shown == total else f"{shown:,} of {rows}")
        nothing = "Nothing matches the filter." if total else self._adapter.empty_text
        self.empty.say("" if shown else nothing)
