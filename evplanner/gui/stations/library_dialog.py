"""What the station library holds."""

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
from evplanner.sources.layout import STATIONS
from evplanner.sources.library import Library
from evplanner.sources.progress import Reporter
from evplanner.sources.stations import library_stations

Contents = list[tuple[str, int, str]]

_TITLES = KIND_TITLES | {STATIONS: "Your own tables"}


class LibraryDialog(StationsDialog):
    """Adds the library's stations to a trip, or removes one source's."""

    def __init__(self, parent: QWidget, context: DialogContext) -> None:
        super().__init__(parent, context, "Station Library", "Continue")
        self._sources: list[str] = []
        self.sources = QTreeWidget()
        self.sources.setRootIsDecorated(False)
        self.sources.setAccessibleName("Sources")
        self.sources.setHeaderLabels(["Source", "Records", "Last updated"])
        self.sources.header().setStretchLastSection(False)
        self.sources.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.state, self.notes = Note("Opening the library…"), Note(tone="warning")
        self.remove = QPushButton("Remove…", autoDefault=False)
        self.remove.setEnabled(False)
        self.remove.clicked.connect(self._remove)
        self.sources.itemSelectionChanged.connect(
            lambda: self.remove.setEnabled(bool(self.sources.selectedItems()))
        )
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
        def work(reporter: Reporter) -> tuple[Contents, list[str]]:
            library = Library(reporter=reporter)
            if without:
                library.remove(without)
            return library.contents(), library.notes

        self.run("Opening the library", work, lambda result: self._show(*result))

    def _show(self, contents: Contents, notes: list[str]) -> None:
        self._sources = [source for source, *_ in contents]
        self.sources.clear()
        for source, records, day in contents:
            QTreeWidgetItem(self.sources, [_TITLES.get(source, source), f"{records:,}", day])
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
