"""Importing files, with a preview in which the guesses can be corrected."""

import dataclasses
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from evplanner.gui import text
from evplanner.gui.fields import ChoiceField, FlagField, Form
from evplanner.gui.stations.column_table import ColumnTable
from evplanner.gui.stations.context import DialogContext, LibraryRequest
from evplanner.gui.stations.dialog import (
    LIBRARY,
    NEW,
    LoadedStations,
    StationLoader,
    StationsDialog,
)
from evplanner.gui.tasks import Task
from evplanner.model.errors import InputError, PlannerError
from evplanner.model.validation import quoted
from evplanner.sources.area import Area
from evplanner.sources.batch import KIND_TITLES
from evplanner.sources.columns.tariffs import tariffs_in
from evplanner.sources.conversion import from_batches
from evplanner.sources.currency import currencies
from evplanner.sources.layout import LINKS, ROLES, Layout, guess_layout
from evplanner.sources.options import Options
from evplanner.sources.preview import preview
from evplanner.sources.progress import Reporter
from evplanner.sources.stations import Opened, open_files, read_batches
from evplanner.sources.tables.decoding import ENCODINGS
from evplanner.sources.tables.table import Table

_MOST_NAMED = 3


class ImportDialog(StationsDialog):
    """Shows one table at a time, and imports them all."""

    def __init__(
        self, parent: QWidget, context: DialogContext, request: LibraryRequest | None = None
    ) -> None:
        super().__init__(parent, context, "Import Stations", "Import", request)
        self._opened: Opened = []
        self._encodings: dict[Path, str] = {}
        self._previewing: Task | None = None
        self._currency = self.trip.currency
        self.chooser = QComboBox()
        self.chooser.setAccessibleName("File")
        self.chooser.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.kind = ChoiceField("Read as", KIND_TITLES)
        self.encoding = ChoiceField("Text encoding", {"": "As guessed"} | ENCODINGS)
        self.currency = ChoiceField(
            "Prices are in",
            {"": "Local currency"}
            | {code: code for code in (self._currency, *currencies()) if code},
        )
        self.two_way = FlagField("Links can be driven both ways, unless a column says otherwise")
        self.columns = ColumnTable()
        self.unread_notice = text.label("")
        self.result_lines = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._about = Form()
        self._fill_column()
        self.chooser.activated.connect(self._show_table)
        self.kind.edited.connect(self._change_kind)
        self.encoding.edited.connect(self._change_encoding)
        self.currency.edited.connect(lambda code: self._correct(currency=code))
        self.two_way.edited.connect(lambda on: self._correct(two_way=on))
        self.columns.corrected.connect(lambda layout: self._correct(columns=layout.columns))
        self.form.changed.connect(self._preview)
        self.target.edited.connect(self._preview)

    def loader(self) -> StationLoader:
        tables = [(table, layout) for _, table, layout in self._opened]
        for index, (_, layout) in enumerate(tables):
            if missing := layout.missing():
                self.chooser.setCurrentIndex(index)
                self._show_table()
                raise InputError(f"choose {missing} under “Read as”")

        def find(options: Options, area: Area | None, reporter: Reporter) -> LoadedStations:
            batches = read_batches(tables, options.currency, reporter)
            return LoadedStations(from_batches(batches, options, area, reporter), tuple(batches))

        return find

    def done(self, result: int) -> None:
        if self._previewing:
            self._previewing.abandon()
        super().done(result)

    def _fill_column(self) -> None:
        self._about.addRow("File", self.chooser)
        self._about.add(self.kind)
        self._about.add(self.encoding, "Choose another if names with accents look wrong")
        self._about.add(self.currency, "For the prices and tolls that name no currency")
        self._about.add(self.two_way)
        self.result_lines.setAccessibleName("What the first rows become")
        self.result_lines.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.result_lines.setFixedHeight(self.fontMetrics().lineSpacing() * 7)
        self.source_column.addLayout(self._about)
        self.unread_notice.setWordWrap(True)
        self.source_column.addWidget(self.unread_notice)
        self.source_column.addWidget(self.columns, 1)
        self.source_column.addWidget(text.label("What the first rows become"))
        self.source_column.addWidget(self.result_lines)

    def begin(self, opened: Opened) -> None:
        """Appear, with these files."""
        self._opened = opened
        self.chooser.addItems([table.name for _, table, _ in opened])
        suit_trip = all(self._suits_trip(table, layout) for _, table, layout in opened)
        if self.target.value != LIBRARY and not suit_trip:
            self.target.set_value(NEW)
        self._show_table()
        self.open()

    def _suits_trip(self, table: Table, layout: Layout) -> bool:
        """A map and a blank plane do not mix, and a graph is a network of its own."""
        network = self.context.document.trip.network
        if table.of_graph:
            return not network.nodes
        if layout.geographic:
            return network.geographic or not network.nodes
        return not (layout.column("x") and network.geographic)

    def _show_table(self) -> None:
        path, table, layout = self._opened[self.chooser.currentIndex()]
        self.kind.set_value(layout.kind)
        self.encoding.set_value(self._encodings.get(path, ""))
        self.two_way.set_value(layout.two_way)
        known = layout.currency in ("", *currencies())
        self.currency.set_value(layout.currency if known else self._currency)
        self._about.setRowVisible(self.encoding, bool(table.notes) or path in self._encodings)
        self._about.setRowVisible(self.currency, layout.kind in ROLES)
        self._about.setRowVisible(self.two_way, layout.kind == LINKS and not table.of_graph)
        self.columns.show_table(table, layout)
        self._show_unread()
        self._preview()

    def _correct(self, **changes: Any) -> None:
        index = self.chooser.currentIndex()
        path, table, layout = self._opened[index]
        self._opened[index] = path, table, dataclasses.replace(layout, **changes)
        self.problem.say("")
        self._show_unread()
        self._preview()

    def _show_unread(self) -> None:
        headings = self.columns.unread_headings()
        named = ", ".join(map(quoted, headings[:_MOST_NAMED]))
        more = " and more" if len(headings) > _MOST_NAMED else ""
        self.unread_notice.setText(
            f"Not read, but may matter: {named}{more}. Choose a meaning below."
        )
        self.unread_notice.setVisible(bool(headings))

    def _change_kind(self, kind: str) -> None:
        index = self.chooser.currentIndex()
        path, table, _ = self._opened[index]
        self._opened[index] = path, table, guess_layout(table, "", kind)
        self._show_table()

    def _change_encoding(self, encoding: str) -> None:
        index = self.chooser.currentIndex()
        path, _, _ = self._opened[index]

        def show(opened: Opened) -> None:
            self._opened[index] = opened[0]
            self._encodings[path] = encoding
            self._show_table()

        self.run("Opening", lambda reporter: open_files([path], "", encoding, reporter), show)

    def _preview(self) -> None:
        if self._previewing:
            self._previewing.abandon()
        _, table, layout = self._opened[self.chooser.currentIndex()]
        options = self.options()
        miles = self.context.preferences.miles
        tables = [each for _, each, _ in self._opened]
        self._previewing = Task(
            lambda _: "\n".join(preview(table, layout, options, miles, tariffs_in(tables)))
        )
        self._previewing.succeeded.connect(self.result_lines.setPlainText)
        self._previewing.failed.connect(self._show_preview_failure)
        self._previewing.start()

    def _show_preview_failure(self, error: PlannerError) -> None:
        self.result_lines.setPlainText(str(error))
