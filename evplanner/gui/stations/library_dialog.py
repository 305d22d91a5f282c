"""What the station library holds."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QPushButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from evplanner.gui import text
from evplanner.gui.fields import Note
from evplanner.gui.stations.context import DialogContext
from evplanner.gui.stations.dialog import LoadedStations, StationLoader, StationsDialog
from evplanner.sources.batch import KIND_TITLES
from evplanner.sources.import_summary import price_age, price_dates
from evplanner.sources.layout import STATIONS
from evplanner.sources.library import Library, SourceContents
from evplanner.sources.progress import Reporter
from evplanner.sources.stations import library_stations

_TITLES = KIND_TITLES | {STATIONS: "Your own tables"}
_PRICES_COLUMN = 3


class LibraryDialog(StationsDialog):
    """Adds the library's stations to a trip, or removes one source's."""

    def __init__(self, parent: QWidget, context: DialogContext) -> None:
        super().__init__(parent, context, "Station Library", "Continue")
        self._sources: list[str] = []
        self.sources = QTreeWidget()
        self.sources.setRootIsDecorated(False)
        self.sources.setAccessibleName("Sources")
        self.sources.setHeaderLabels(["Source", "Records", "Saved", "Prices"])
        self.sources.header().setStretchLastSection(False)
        self.sources.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.sources.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.sources.header().setMinimumSectionSize(self.fontMetrics().averageCharWidth() * 13)
        self.state = Note("Opening the library…")
        self.notes = Note(tone="warning")
        self.remove = QPushButton("Remove…", autoDefault=False)
        self.remove.setEnabled(False)
        self.remove.clicked.connect(self._remove)
        self.sources.itemSelectionChanged.connect(
            lambda: self.remove.setEnabled(bool(self.sources.selectedItems()))
        )
        for key in Qt.Key.Key_Delete, Qt.Key.Key_Backspace:
            shortcut = QShortcut(key, self.sources, context=Qt.ShortcutContext.WidgetShortcut)
            shortcut.activated.connect(self.remove.click)
        row = QHBoxLayout()
        row.addWidget(self.remove)
        row.addStretch()
        for widget in self.state, self.notes, self.sources:
            self.source_column.addWidget(widget)
        self.source_column.addLayout(row)
        self._refresh()

    def loader(self) -> StationLoader:
        return lambda options, area, reporter: LoadedStations(
            library_stations(options, area, reporter)
        )

    def _refresh(self, without: str = "") -> None:
        def work(reporter: Reporter) -> tuple[list[SourceContents], list[str]]:
            library = Library(reporter=reporter)
            if without:
                library.remove(without)
            return library.contents(), library.notes

        self.run("Opening the library", work, lambda result: self._show(*result))

    def _show(self, contents: list[SourceContents], notes: list[str]) -> None:
        self._sources = [entry.source for entry in contents]
        self.sources.clear()
        for entry in contents:
            title = _TITLES.get(entry.source, entry.source)
            days = entry.oldest_prices, entry.newest_prices
            cells = [title, f"{entry.records:,}", entry.saved, price_age(days) or "no date"]
            QTreeWidgetItem(self.sources, cells).setToolTip(_PRICES_COLUMN, price_dates(days))
        self.notes.say("\n".join(notes))
        self.go.setEnabled(bool(contents))
        self.state.say(
            "These are kept on this computer. A site that several sources list counts once."
            if contents
            else "The library is empty. Fill it with Get Stations or Import, in the Plan menu."
        )

    def _remove(self) -> None:
        [item] = self.sources.selectedItems()
        question = f"Remove {item.text(0)} from the library?"
        if text.ask(self, question, "Saved trips keep their stations.", "Remove"):
            self._refresh(without=self._sources[self.sources.indexOfTopLevelItem(item)])
