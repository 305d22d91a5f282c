"""The ways to get the Open EV Data catalogue."""

from collections.abc import Callable

from PySide6.QtCore import QSettings, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from evplanner.gui import choosers, text
from evplanner.gui.progress import run_with_progress
from evplanner.sources.progress import Reporter
from evplanner.sources.vehicles import catalogue
from evplanner.sources.vehicles.catalogue import Catalogue
from evplanner.sources.vehicles.search import indexed

URL_KEY = "vehicles/catalogue_url"


class CatalogueMenu(QMenu):
    """Nothing is downloaded until the user asks."""

    arrived = Signal(object)  # the new Catalogue

    def __init__(self, store: QSettings, dialog: QWidget) -> None:
        super().__init__(dialog)
        self._store = store
        self._dialog = dialog
        self.addAction("&Download Open EV Data", self._download)
        self.addAction("&Import Open EV Data from a File…", self._import)
        self.addSeparator()
        self.addAction("Download &Address…", self._ask_address)

    def _base_url(self) -> str:
        return str(self._store.value(URL_KEY) or catalogue.BASE_URL)

    def _download(self) -> None:
        url = self._base_url()
        self._run(
            "Downloading the cars", lambda reporter: catalogue.download_catalogue(url, reporter)
        )

    def _import(self) -> None:
        kinds = {"Open EV Data": (".json",)}
        if path := choosers.file_to_open(self._dialog, "Import Cars", kinds, purpose="cars"):
            self._run(
                "Importing the cars", lambda reporter: catalogue.import_catalogue(path, reporter)
            )

    def _run(self, title: str, work: Callable[[Reporter], Catalogue]) -> None:
        run_with_progress(
            self._dialog, title, lambda reporter: indexed(work(reporter)), self._announce
        )

    def _announce(self, result: Catalogue) -> None:
        self.arrived.emit(result)
        text.inform(
            self._dialog, "The catalogue is ready", f"{result.summary}\n\nFrom {result.credit}."
        )

    def _ask_address(self) -> None:
        dialog = QInputDialog(self._dialog)
        dialog.setWindowTitle("Download Address")
        dialog.setLabelText(
            "A JSON file, or the address above data/ev-data.json. Empty it for the usual one."
        )
        dialog.setTextValue(self._base_url())
        dialog.textValueSelected.connect(lambda url: self._store.setValue(URL_KEY, url.strip()))
        dialog.finished.connect(dialog.deleteLater)
        dialog.resize(560, 0)
        dialog.open()
