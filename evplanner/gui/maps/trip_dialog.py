"""The "Plan a trip" dialog: two towns and a car."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
)

from evplanner.geo.crossings import crossings
from evplanner.geo.places import Place
from evplanner.gui import stations, text, vehicles
from evplanner.gui.fields import Form, Note
from evplanner.gui.fields.field import sentence
from evplanner.gui.main_window import MainWindow
from evplanner.gui.maps.place_field import PlaceField
from evplanner.gui.progress import run_with_progress
from evplanner.gui.stations.context import LibraryRequest
from evplanner.gui.stations.options_form import saved_options
from evplanner.gui.tasks import Task
from evplanner.gui.theme import icon
from evplanner.model.errors import PlannerError
from evplanner.model.formatting import count
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle
from evplanner.sources.library import Library
from evplanner.sources.new_trip import NewTrip, area_of, bare_trip, find_ends, with_nearby_stations
from evplanner.sources.progress import Reporter

TITLE = "Plan a Trip"
WITHOUT = "Plan Without Stations"


class TripDialog(QDialog):
    """Takes its stations from the library, which it offers to fill."""

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self.setWindowTitle(TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(500)
        self._main_window = main_window
        self._context = stations.dialog_context(main_window)
        self._task: Task | None = None
        self._places: dict[str, Place] = {}  # those picked from a list, by what the field shows
        self.origin, self.destination = PlaceField("From"), PlaceField("To")
        for field in self.origin, self.destination:
            field.keeps_typing = True
            field.chosen.connect(self._place_chosen)
            field.cleared.connect(lambda field=field: field.show_choice(""))
        self.car = _button("", "car-side", self._choose_car)
        self.car.setAccessibleName("Car")
        self._use_car(vehicles.usual_vehicle(main_window))
        self.currency = QComboBox()
        self.currency.setAccessibleName("Currency")
        self.currency.addItem("Local to where the trip starts", "")
        for code in crossings().per_euro:
            self.currency.addItem(code, code)
        self.library, self.refusal = Note("Looking in your library…"), Note(tone="danger")
        self.import_button = _button("&Import a File…", "table-arrow-down", self._import)
        self.download_button = _button("&Download…", "cloud-download-outline", self._download)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.plan_button = buttons.addButton(
            "&Plan the Trip", QDialogButtonBox.ButtonRole.AcceptRole
        )
        buttons.accepted.connect(lambda: self._with_bare_trip(self._add_stations))
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self.plan_button.setDefault(True)
        self._count_stations()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        sources, library = QHBoxLayout(), QVBoxLayout()
        sources.setSpacing(8)
        library.setSpacing(6)
        sources.addWidget(self.import_button)
        sources.addWidget(self.download_button)
        library.addLayout(sources)
        library.addWidget(self.library)
        form = Form()
        form.setVerticalSpacing(9)
        form.addRow("&From", self.origin)
        form.addRow("&To", self.destination)
        form.addRow("C&ar", self.car)
        form.addRow("C&urrency", self.currency)
        form.addRow("Stations", library)
        # Qt measures "To" kerned, but with its access key draws it unkerned, and so clips it.
        form.labelForField(self.destination).setContentsMargins(0, 0, 4, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(18, 16, 18, 14)
        layout.setSpacing(12)
        layout.addLayout(form)
        layout.addWidget(self.refusal)
        layout.addStretch()
        layout.addWidget(buttons)

    def _place_chosen(self, place: Place) -> None:
        self._places[place.label] = place
        self.refusal.say("")
        other = self.destination if self.sender() is self.origin else self.origin
        other.near = place.lat, place.lon
        if not other.text():
            other.setFocus()

    def _choose_car(self) -> None:
        vehicles.choose_car(self._main_window, self._use_car, self)

    def _use_car(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        name = self.fontMetrics().elidedText(vehicle.name, Qt.TextElideMode.ElideRight, 300)
        self.car.setText(text.menu_text(f"{name or 'Your car'}…"))
        self.car.setAccessibleDescription(vehicle.name)

    def _import(self) -> None:
        stations.import_files(self, self._context, LibraryRequest(self._count_stations))

    def _download(self) -> None:
        self._with_bare_trip(
            lambda bare: stations.get_stations(
                self, self._context, LibraryRequest(self._count_stations, bare, area_of(bare))
            )
        )

    def _count_stations(self) -> None:
        task = Task(lambda _: Library().contents())
        task.succeeded.connect(self._show_library)
        task.failed.connect(self._refuse)
        task.start()

    def _show_library(self, contents: list[tuple[str, int, str]]) -> None:
        if records := sum(number for _, number, _ in contents):
            message = f"Your library holds {count(records, 'record')}. The trip gets those near it."
        else:
            message = "Your library has no stations yet. Import a file, or download some."
        self.library.say(message)

    def _with_bare_trip(self, go_on: Callable[[Trip], None]) -> None:
        for field, question in (self.origin, "start"), (self.destination, "end"):
            if not field.text().strip():
                self.refusal.say(f"Type the town where the trip is to {question}.")
                field.setFocus()
                return
        ends = [self._places.get(f.text(), f.text()) for f in (self.origin, self.destination)]
        terms = self._vehicle, self.currency.currentData()
        self._run(lambda _: bare_trip(*find_ends(*ends), *terms), go_on)

    def _add_stations(self, bare: Trip) -> None:
        options = saved_options(self._context.preferences.store, bare)
        self._run(
            lambda reporter: with_nearby_stations(bare, options, reporter=reporter), self._open
        )

    def _run(self, work: Callable[[Reporter], Any], go_on: Callable[[Any], None]) -> None:
        def end(handle: Callable[[Any], None], outcome: Any) -> None:
            self._task = None
            handle(outcome)

        if not self._task or self._task.is_cancelled():  # A double click starts the work once.
            self.refusal.say("")
            done, failed = partial(end, go_on), partial(end, self._refuse)
            self._task = run_with_progress(self, "Planning the trip", work, done, failed)

    def _refuse(self, error: PlannerError) -> None:
        self.refusal.say(sentence(str(error)))

    def _open(self, made: NewTrip) -> None:
        found = sum(bool(node.chargers) for node in made.trip.network.nodes)
        if (found or self._does_without_stations()) and self._main_window.open_trip(
            made.trip, modified=True
        ):
            self._main_window.show_status(
                f"{made.trip.name}, with {count(found, 'station')} from your library"
            )
            self.accept()

    def _does_without_stations(self) -> bool:
        """Ask; an answer that gets stations is acted on."""
        ways = {"Download…": self._download, "Import a File…": self._import}
        detail = "Download or import some first, unless the car gets there without a stop."
        answer = text.ask(
            self, "Your library has no station near this trip", detail, *ways, WITHOUT
        )
        if answer in ways:
            ways[answer]()
        return answer == WITHOUT


def _button(label: str, icon_name: str, slot: Callable[[], None]) -> QPushButton:
    button = QPushButton(icon(icon_name), label)
    button.setAutoDefault(False)
    button.clicked.connect(lambda: slot())
    return button
