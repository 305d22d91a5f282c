"""New, Open, and files dropped on the window."""

from pathlib import Path

from PySide6.QtCore import QEvent, QLocale, QObject, Qt, QTimer, Signal
from PySide6.QtGui import QDropEvent

from evplanner.gui import choosers, stations, text
from evplanner.gui.fields import commit_typing
from evplanner.gui.file_actions.reading import FileContent, ForeignFileError, read_document
from evplanner.gui.main_window import MainWindow
from evplanner.gui.progress import run_with_progress
from evplanner.gui.tasks import Task
from evplanner.gui.vehicles import usual_vehicle
from evplanner.model.errors import PlannerError
from evplanner.model.journey import Journey
from evplanner.model.trip import Trip

STATION_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".graphml")
_USUAL_RESERVE_SOC = 0.1


class Opener(QObject):
    """Reads files in the background. The open trip is replaced only after a successful read."""

    opened = Signal(object)  # the Path of a trip or route

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self._main_window = main_window
        self._task: Task | None = None
        main_window.setAcceptDrops(True)
        main_window.installEventFilter(self)

    def new(self) -> None:
        """Start on an empty network, with the user's usual car and the local currency."""
        currency = QLocale().currencySymbol(QLocale.CurrencySymbolFormat.CurrencyIsoCode)
        trip = Trip.build(
            currency=currency or "EUR",
            vehicle=usual_vehicle(self._main_window.preferences),
            journey=Journey(reserve_soc=_USUAL_RESERVE_SOC),
        )
        self._main_window.open_trip(trip)

    def browse(self) -> None:
        """Ask which file to open."""
        if path := choosers.file_to_open(
            self._main_window, "Open", {"Trips and routes": (".json",)}
        ):
            self.open(path)

    def open(self, path: Path) -> None:
        """Open a trip or a route. A file of stations goes to their import."""
        if path.suffix.lower() in STATION_SUFFIXES:
            stations.import_stations(self._main_window, paths=[path])
            return
        if self._task:
            self._task.abandon()
        self._task = run_with_progress(
            self._main_window,
            f"Opening {path.name}",
            lambda _: read_document(path),
            self._confirm,
            lambda error: self._refuse(path, error),
        )

    def show(self, content: FileContent) -> None:
        """Put what was read in the window, without asking."""
        self._main_window.document.reset(content.trip, content.save_path)
        if content.route:
            self._main_window.planner.show(content.route)
        if content.source:
            self.opened.emit(content.source)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            # A move would let the file manager delete the file.
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
        if paths and event.type() == QEvent.Type.Drop:
            # The program that the file came from is held up until this event returns.
            QTimer.singleShot(0, self, lambda: self._open_dropped(paths))
        return bool(paths)

    def _open_dropped(self, paths: list[Path]) -> None:
        if len(paths) == 1:
            self.open(paths[0])
        elif any(path.suffix.lower() in STATION_SUFFIXES for path in paths):
            stations.import_stations(self._main_window, paths=paths)
        else:
            self._offer_import(paths, "Only one trip can be open at a time")

    def _confirm(self, content: FileContent) -> None:
        commit_typing()
        was_modified = self._main_window.document.modified
        path = content.save_path
        if not self._main_window.may_discard():
            return
        document = self._main_window.document
        if was_modified and not document.modified and path and path == document.path:
            return  # The user has just saved over the very file that was read.
        self.show(content)

    def _refuse(self, path: Path, error: PlannerError) -> None:
        if isinstance(error, ForeignFileError):
            self._offer_import([path], f"“{path.name}” is not a trip")
        else:
            text.warn(self._main_window, f"“{path.name}” could not be opened", str(error))

    def _offer_import(self, paths: list[Path], headline: str) -> None:
        detail = "A list of charging stations can be imported into the open trip."
        if text.ask(self._main_window, headline, detail, "Import Stations"):
            stations.import_stations(self._main_window, paths=paths)
