"""The dialog in which a car is chosen."""

from PySide6.QtCore import QCoreApplication, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from evplanner.gui import text
from evplanner.gui.fields import Note
from evplanner.gui.preferences import Preferences
from evplanner.gui.tasks import Task
from evplanner.gui.theme import Theme, icon
from evplanner.gui.vehicles.catalogue_menu import CatalogueMenu
from evplanner.gui.vehicles.details import CarDetails
from evplanner.gui.vehicles.table import CarTableModel, CarTableView
from evplanner.model import formatting
from evplanner.model.errors import InputError, PlannerError
from evplanner.sources.progress import Reporter
from evplanner.sources.vehicles import saved_cars
from evplanner.sources.vehicles.car import Car
from evplanner.sources.vehicles.catalogue import Catalogue, stored_catalogue
from evplanner.sources.vehicles.presets import presets
from evplanner.sources.vehicles.search import indexed, search_cars

_LIST_KEYS = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageUp, Qt.Key.Key_PageDown)
_REMOVE_KEYS = (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)


class CarChooser(QDialog):
    """The user's cars, the presets and the catalogue, in one list that is searched by typing."""

    chosen = Signal(object)  # the Car

    def __init__(self, parent: QWidget, preferences: Preferences, theme: Theme) -> None:
        super().__init__(parent)
        self.setWindowTitle("Choose a Car")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(960, 560)
        self._own: tuple[Car, ...] = ()
        self._catalogue: Catalogue | None = None  # until it has been read

        self.search = QLineEdit(placeholderText="Search by make and model", clearButtonEnabled=True)
        self.search.setAccessibleName("Search cars")
        self.search.addAction(icon("magnify", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self.search.installEventFilter(self)
        self.doubtful = QCheckBox("Show &doubtful rows")
        self.doubtful.setChecked(True)
        self.table = CarTableModel(preferences.miles, self)
        self.view = CarTableView(self.table)
        self.view.installEventFilter(self)
        self.details = CarDetails(theme, preferences.miles)
        self.count = Note()
        self.error_note = Note(tone="danger")
        self.menu = CatalogueMenu(preferences.store, self)
        self.remove = QPushButton("&Remove My Car", autoDefault=False)
        self.use = QPushButton("&Use This Car", default=True)
        self._lay_out()

        self.search.textChanged.connect(lambda: self._list(keep=None))
        self.doubtful.toggled.connect(lambda: self._list(keep=self.car))
        self.view.selectionModel().currentRowChanged.connect(self._describe)
        self.view.doubleClicked.connect(self.accept)
        self.remove.clicked.connect(self._remove)
        self.menu.arrived.connect(self._take_new_catalogue)
        self._reading = Task(
            lambda task: indexed(stored_catalogue(Reporter(cancel=task.is_cancelled)))
        )
        self._reading.succeeded.connect(self._take_catalogue)
        self._reading.failed.connect(self._catalogue_failed)
        self.finished.connect(self._reading.abandon)
        self._reading.start()
        self._read_own()

    @property
    def car(self) -> Car | None:
        """The highlighted car."""
        row = self.view.currentIndex().row()
        return self.table.cars[row] if row >= 0 else None

    def accept(self) -> None:
        if car := self.car:
            super().accept()
            self.chosen.emit(car)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress):
            return False
        # The arrow keys move through the list while the typing goes on.
        if watched is self.search and event.key() in _LIST_KEYS:
            QCoreApplication.sendEvent(self.view, event)
            return True
        if watched is self.view and event.key() in _REMOVE_KEYS:
            self._remove()
            return True
        return False

    def _lay_out(self) -> None:
        more = QPushButton("&More Cars", autoDefault=False)
        more.setMenu(self.menu)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.use, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        top = QHBoxLayout()
        top.addWidget(self.search)
        top.addWidget(self.doubtful)
        bottom = QHBoxLayout()
        bottom.addWidget(more)
        bottom.addWidget(self.remove)
        bottom.addWidget(buttons, stretch=1)
        grid = QGridLayout(self)
        grid.addLayout(top, 0, 0)
        grid.addWidget(self.view, 1, 0)
        grid.addWidget(self.details, 0, 1, 2, 1)
        grid.addWidget(self.count, 2, 0, 1, 2)
        grid.addWidget(self.error_note, 3, 0, 1, 2)
        grid.addLayout(bottom, 4, 0, 1, 2)
        self.search.setFocus()

    def _read_own(self) -> None:
        try:
            self._own = saved_cars.own_cars()
        except InputError as error:
            self.error_note.say(f"Your saved cars could not be read. {error}")
        self._list(keep=None)

    def _take_catalogue(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._list(keep=self.car)

    def _take_new_catalogue(self, catalogue: Catalogue) -> None:
        self._reading.abandon()
        self.error_note.say("")
        self._take_catalogue(catalogue)
        self.search.setFocus()

    def _catalogue_failed(self, error: PlannerError) -> None:
        self.error_note.say(
            f"The catalogue could not be read: get it again with More Cars. {error}"
        )
        self._take_catalogue(Catalogue())

    def _list(self, keep: Car | None) -> None:
        all_cars = [*self._own, *presets(), *(self._catalogue.cars if self._catalogue else ())]
        wanted = [car for car in all_cars if self.doubtful.isChecked() or not car.doubts]
        cars = search_cars(wanted, self.search.text())
        self.table.set_cars(cars)
        self.view.selectRow(next((row for row, car in enumerate(cars) if car is keep), 0))
        self.doubtful.setVisible(any(car.doubts for car in all_cars))
        self.count.say(self._count_and_advice())
        self._describe()

    def _count_and_advice(self) -> str:
        found = (
            formatting.count(len(self.table.cars), "car") if self.table.cars else "No car matches"
        )
        if self._catalogue is None:
            return f"{found}. Reading the catalogue…"
        if not self._catalogue.cars:
            return f"{found}. Not here? More Cars gets the Open EV Data catalogue."
        return f"{found}. Not here? Take a similar one, and change its figures under Vehicle."

    def _describe(self) -> None:
        car = self.car
        self.details.show_car(car)
        self.use.setEnabled(car is not None)
        self.remove.setVisible(car is not None and car.source == "own")

    def _remove(self) -> None:
        detail = "Trips that use it keep their own copy."
        car = self.car
        if (
            car
            and car.source == "own"
            and text.ask(self, f"Remove “{car.name}”?", detail, "Remove")
        ):
            try:
                saved_cars.remove_car(car.name)
            except InputError as error:
                text.warn(self, "The car was not removed", str(error))
            self._read_own()
