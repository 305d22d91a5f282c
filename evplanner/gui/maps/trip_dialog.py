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
    QWidget,
)

from evplanner.geo.crossings import crossings
from evplanner.geo.places import Place
from evplanner.gui import stations, text, vehicles
from evplanner.gui.fields import FlagField, Form, Note
from evplanner.gui.fields.field import sentence
from evplanner.gui.maps.place_field import PlaceField
from evplanner.gui.progress import run_with_progress
from evplanner.gui.stations.context import DialogContext, LibraryRequest
from evplanner.gui.stations.following import LACKS_STATIONS
from evplanner.gui.stations.settings import saved_options, service_key
from evplanner.gui.tasks import Task
from evplanner.gui.theme import Theme, icon
from evplanner.model.errors import PlannerError
from evplanner.model.formatting import count
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle
from evplanner.sources.library import Library, SourceContents
from evplanner.sources.library_trip import KEYLESS_SERVICES, LibraryTrip, library_trip
from evplanner.sources.new_trip import bare_trip, find_ends
from evplanner.sources.progress import Reporter
from evplanner.sources.services.service import Account

TITLE = "Plan a Trip"
DOWNLOAD = "Download and Plan"
IMPORT = "Import a File…"
WITHOUT = "Plan Without Stations"
ANYWAY = "Plan Anyway"


class TripDialog(QDialog):
    """Takes its stations from the library, which it offers to fill."""

    def __init__(self, parent: QWidget, context: DialogContext, theme: Theme) -> None:
        super().__init__(parent)
        self.setWindowTitle(TITLE)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(500)
        self._context = context
        self._theme = theme
        self._task: Task | None = None
        self._places: dict[str, Place] = {}  # those picked from a list, by what the field shows
        self.origin = PlaceField("From")
        self.destination = PlaceField("To")
        for field in self.origin, self.destination:
            field.keeps_typing = True
            field.chosen.connect(self._place_chosen)
            field.cleared.connect(lambda field=field: field.show_choice(""))
        self.car = _button("", "car-side", self._choose_car)
        self.car.setAccessibleName("Car")
        self._use_car(vehicles.usual_vehicle(context.preferences))
        self.currency = QComboBox()
        self.currency.setAccessibleName("Currency")
        self.currency.addItem("Local to where the trip starts", "")
        for code in crossings().per_euro:
            self.currency.addItem(code, code)
        self.library = Note("Looking in your library…")
        self.refusal = Note(tone="danger")
        self.download_first = FlagField("Download the stations near the trip")
        self.download_first.hide()
        self.import_button = _button("&Import a File…", "table-arrow-down", self._import)
        self.download_button = _button(
            "&Get Stations…", "cloud-download-outline", self._open_downloads
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.plan_button = buttons.addButton(
            "&Plan the Trip", QDialogButtonBox.ButtonRole.AcceptRole
        )
        buttons.accepted.connect(lambda: self._plan(self.download_first.value))
        buttons.rejected.connect(self.reject)
        self._lay_out(buttons)
        self.plan_button.setDefault(True)
        self._count_stations()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        sources = QHBoxLayout()
        library = QVBoxLayout()
        sources.setSpacing(8)
        library.setSpacing(6)
        sources.addWidget(self.import_button)
        sources.addWidget(self.download_button)
        library.addLayout(sources)
        library.addWidget(self.download_first)
        library.addWidget(self.library)
        form = Form()
        form.setVerticalSpacing(9)
        form.addRow("&From", self.origin)
        form.addRow("&To", self.destination)
        form.addRow("C&ar", self.car)
        form.addRow("C&urrency", self.currency)
        form.addRow("Stations", library)
        # Qt measures "To" kerned, but with its access key draws it unkerned, and so clips it.
        to_label = form.labelForField(self.destination)
        to_label.setMinimumWidth(to_label.sizeHint().width() + 6)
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
        vehicles.choose_car(self, self._context.preferences, self._theme, self._use_car)

    def _use_car(self, vehicle: Vehicle) -> None:
        self._vehicle = vehicle
        name = self.fontMetrics().elidedText(vehicle.name, Qt.TextElideMode.ElideRight, 300)
        self.car.setText(text.menu_text(f"{name or 'Your car'}…"))
        self.car.setAccessibleDescription(vehicle.name)

    def _import(self, on_done: Callable[[], object] | None = None) -> None:
        def show(bare: Trip | None) -> None:
            request = LibraryRequest(on_done or self._count_stations, bare)
            stations.import_files(self, self._context, request)

        if self.origin.text().strip() and self.destination.text().strip():
            self._with_bare_trip(show)
        else:
            show(None)

    def _open_downloads(self) -> None:
        def show(bare: Trip) -> None:
            stations.get_stations(self, self._context, LibraryRequest(self._count_stations, bare))

        self._with_bare_trip(show)

    def _count_stations(self) -> None:
        task = Task(lambda _: Library().contents())
        task.succeeded.connect(self._show_library)
        task.failed.connect(self._refuse)
        task.start()

    def _show_library(self, contents: list[SourceContents]) -> None:
        records = sum(entry.records for entry in contents)
        if records:
            message = f"Your library holds {count(records, 'record')}. The trip gets those near it."
        else:
            message = f"Your library has no stations yet. {_about_downloads()}"
        self.library.say(message)
        self.download_first.set_value(not records)
        self.download_first.setVisible(not records)
        self.adjustSize()

    def _bare_trip_maker(self) -> Callable[[list[str]], Trip] | None:
        """Work for the background that adds notes on namesakes to a list. None after a refusal."""
        for field, question in (self.origin, "start"), (self.destination, "end"):
            if not field.text().strip():
                self.refusal.say(f"Type the town where the trip is to {question}.")
                field.setFocus()
                return None
        origin = self._places.get(self.origin.text(), self.origin.text())
        destination = self._places.get(self.destination.text(), self.destination.text())
        vehicle = self._vehicle
        currency = self.currency.currentData()
        miles = self._context.preferences.miles
        return lambda notes: bare_trip(
            *find_ends(origin, destination, notes.append), vehicle, currency, miles
        )

    def _with_bare_trip(self, go_on: Callable[[Trip], None]) -> None:
        if make_bare := self._bare_trip_maker():
            self._run(lambda _: make_bare([]), go_on)

    def _plan(self, download: bool) -> None:
        make_bare = self._bare_trip_maker()
        if not make_bare:
            return
        store = self._context.preferences.store
        options = saved_options(store)
        accounts = {
            source: Account(str(store.value(service_key(source, "url"), "")) or service.url)
            for source, service in KEYLESS_SERVICES.items()
            if download
        }

        namesakes: list[str] = []
        self._run(
            lambda reporter: library_trip(make_bare(namesakes), options, accounts, reporter),
            lambda made: self._open(made, namesakes, download),
        )

    def _run(self, work: Callable[[Reporter], Any], go_on: Callable[[Any], None]) -> None:
        def end(handle: Callable[[Any], None], outcome: Any) -> None:
            self._task = None
            handle(outcome)

        if not self._task or self._task.is_cancelled():  # A double click starts the work once.
            self.refusal.say("")
            done = partial(end, go_on)
            failed = partial(end, self._refuse)
            self._task = run_with_progress(self, "Planning the trip", work, done, failed)

    def _refuse(self, error: PlannerError) -> None:
        self.refusal.say(sentence(str(error)))

    def _open(self, made: LibraryTrip, namesakes: list[str], downloaded: bool) -> None:
        trip = made.trip
        incomplete = made.why_no_station or made.lacks_stations
        if incomplete and not self._ask_to_go_on(made, namesakes, downloaded):
            return
        if self._context.open_new_trip(trip):
            found = count(sum(bool(node.chargers) for node in trip.network.nodes), "station")
            sentences = [f"{trip.name}, with {found}.", *namesakes, *made.download_failures]
            self._context.show_status(" ".join(sentences))
            self.accept()

    def _ask_to_go_on(self, made: LibraryTrip, namesakes: list[str], downloaded: bool) -> bool:
        """Say that stations are missing. An answer that gets some is acted on, and gives False."""
        has_stations = any(node.chargers for node in made.trip.network.nodes)
        headline = LACKS_STATIONS if has_stations else "Your library has no station near this trip"
        details = [made.why_no_station, *namesakes, *made.download_failures]
        choices = [IMPORT, ANYWAY if has_stations else WITHOUT]
        if not downloaded or made.download_failures:
            choices.insert(0, DOWNLOAD)
            details.append(_about_downloads())
        answer = text.ask(self, headline, "\n\n".join(filter(None, details)), *choices)
        if answer == DOWNLOAD:
            self._plan(download=True)
        elif answer == IMPORT:
            self._import(on_done=lambda: self._plan(download=False))
        return answer in (WITHOUT, ANYWAY)


def _about_downloads() -> str:
    titles = [service.format.title for service in KEYLESS_SERVICES.values()]
    return f"A download needs no key. It asks the {', '.join(titles[:-1])} and {titles[-1]}."


def _button(label: str, icon_name: str, slot: Callable[[], None]) -> QPushButton:
    button = QPushButton(icon(icon_name), label)
    button.setAutoDefault(False)
    button.clicked.connect(lambda: slot())
    return button
