"""The two steps that every way to stations shares: choose, then see the summary and add."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from evplanner.gui import text
from evplanner.gui.fields import ChoiceField, Note, Section
from evplanner.gui.fields.field import sentence
from evplanner.gui.progress import ProgressDialog, run_with_progress
from evplanner.gui.stations.context import DialogContext, LibraryRequest
from evplanner.gui.stations.options_form import OptionsForm
from evplanner.model.errors import InputError, PlannerError
from evplanner.model.formatting import count
from evplanner.model.trip import Trip
from evplanner.sources.adding import add_stations
from evplanner.sources.area import Area
from evplanner.sources.batch import Batch
from evplanner.sources.conversion import ImportedStations
from evplanner.sources.import_summary import why_unusable
from evplanner.sources.library import Library
from evplanner.sources.new_trip import empty_trip
from evplanner.sources.options import Options
from evplanner.sources.progress import Reporter

NEAR, ALL, NEW, LIBRARY = "near", "all", "new", "library"
_TARGETS = {
    NEAR: "This trip, near its journey",
    ALL: "This trip, wherever they lie",
    NEW: "A new trip",
    LIBRARY: "The library only",
}
_FINISH = {NEAR: "Add to Trip", ALL: "Add to Trip", NEW: "Open as New Trip", LIBRARY: "Done"}


class LoadedStations(NamedTuple):
    """What the first step gives."""

    stations: ImportedStations
    unsaved: tuple[Batch, ...] = ()  # for the library, once the user has seen the summary
    warnings: tuple[str, ...] = ()


StationLoader = Callable[[Options, Area | None, Reporter], LoadedStations]


class StationsDialog(QDialog):
    """A subclass fills `source_column`, and says in `loader` how its stations are found."""

    def __init__(
        self,
        parent: QWidget,
        context: DialogContext,
        title: str,
        verb: str,
        request: LibraryRequest | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.context = context
        self.trip = request.trip if request and request.trip else context.document.trip
        # Filling the library for a trip with unknown ends has nothing to do with the open one.
        self.has_area = (not request or bool(request.trip)) and bool(Area.of_trip(self.trip))
        self._verb = verb
        self._request = request
        self._found: LoadedStations | None = None
        offered = (
            [LIBRARY] if request else [key for key in _TARGETS if self.has_area or key != NEAR]
        )
        self.target = ChoiceField("Add to", {key: _TARGETS[key] for key in offered})
        self.form = OptionsForm(context.preferences.store, self.trip.currency)
        self.source_column = QVBoxLayout()
        self.headline = text.label()
        self.warning = Note(tone="warning")
        self.problem = Note(tone="danger")
        self.summary = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.summary.setAccessibleName("Summary")
        self.back = QPushButton("Back", autoDefault=False)
        self.go = QPushButton(default=True)
        self._steps = QStackedWidget()
        self._steps.addWidget(self._first_step())
        self._steps.addWidget(self._second_step())
        self._lay_out()
        self._show_step(None)

    def loader(self) -> StationLoader:
        """The work for the background, which must not touch a widget. May raise `InputError`."""
        raise NotImplementedError

    def options(self) -> Options:
        """As the form stands. Stations for no trip in particular keep their own currency."""
        for_other_trip = self.target.value in (NEW, LIBRARY) and not self._journey_trip()
        return self.form.options().replace(local_currency=for_other_trip)

    def run(
        self, title: str, work: Callable[[Reporter], Any], on_done: Callable[[Any], object]
    ) -> None:
        """Do work in the background, in place of any that is under way."""
        self._stop_work()
        self.problem.say("")
        run_with_progress(self, title, work, on_done, self.fail)

    def fail(self, error: PlannerError) -> None:
        """Say what went wrong, above the buttons."""
        self.problem.say(f"That did not work: {str(error).rstrip('.')}.")

    def done(self, result: int) -> None:
        self._stop_work()
        super().done(result)

    def _stop_work(self) -> None:
        for progress in self.findChildren(ProgressDialog):
            progress.reject()

    def _first_step(self) -> QWidget:
        page = QWidget()
        side = QWidget()
        side.setFixedWidth(300)
        destination = Section("Where they go", expanded=True)
        destination.form.addRow(self.target)
        destination.setHidden(bool(self._request))
        column = QVBoxLayout(side)
        row = QHBoxLayout(page)
        for layout in column, row:
            layout.setContentsMargins(0, 0, 0, 0)
        column.addWidget(destination)
        column.addWidget(self.form, 1)
        row.setSpacing(18)
        row.addLayout(self.source_column, 1)
        row.addWidget(side)
        return page

    def _second_step(self) -> QWidget:
        page = QWidget()
        text.embolden(self.headline, 1.2)
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in self.headline, self.warning, self.summary:
            column.addWidget(widget)
        return page

    def _lay_out(self) -> None:
        self.back.clicked.connect(lambda: self._show_step(None))
        self.go.clicked.connect(lambda: self._finish(self._found) if self._found else self._find())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton(self.back, QDialogButtonBox.ButtonRole.ResetRole)
        buttons.addButton(self.go, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.addWidget(self._steps, 1)
        column.addWidget(self.problem)
        column.addWidget(buttons)
        self.resize(960, 620)

    def _show_step(self, found: LoadedStations | None) -> None:
        self._stop_work()
        self._found = found
        self._steps.setCurrentIndex(1 if found else 0)
        self.back.setVisible(bool(found))
        self.go.setText(_FINISH[self._target_of(found)] if found else self._verb)
        self.go.setFocus()
        self.problem.say("")

    def _target_of(self, found: LoadedStations) -> str:
        return self.target.value if found.stations.nodes or found.stations.links else LIBRARY

    def _journey_trip(self) -> Trip | None:
        """The trip near whose journey the stations must lie, if they must."""
        only_near = self.target.value == NEAR or self._request is not None
        return self.trip if only_near and self.has_area else None

    def _trip_maker(self) -> Callable[[ImportedStations], Trip]:
        """Gives the trip that some stations are added to. It touches no widget."""
        trip = self.context.document.trip
        is_new = self.target.value == NEW
        miles = self.context.preferences.miles

        def trip_for(stations: ImportedStations) -> Trip:
            if not is_new:
                return trip
            if not stations.links and all(node.lat is not None for node in stations.nodes):
                return empty_trip(trip.vehicle, stations.currency, miles)
            return Trip.build(vehicle=trip.vehicle, currency=stations.currency)

        return trip_for

    def _find(self) -> None:
        try:
            if not self.form.commit():
                return
            load = self.loader()
        except InputError as error:
            self.problem.say(sentence(str(error)))
            return
        target = self.target.value
        trip_for = self._trip_maker()
        journey_trip = self._journey_trip()
        options = self.options()

        def work(reporter: Reporter) -> tuple[LoadedStations, str]:
            found = load(options, Area.along_road(journey_trip) if journey_trip else None, reporter)
            if target == LIBRARY:
                return found, ""
            trip, changes = add_stations(trip_for(found.stations), found.stations, reporter)
            if cause := why_unusable(trip):
                found = found._replace(warnings=(*found.warnings, cause))
            return found, changes

        self.run(self.windowTitle(), work, lambda result: self._show_summary(*result))

    def _show_summary(self, found: LoadedStations, changes: str) -> None:
        words = _contents(found.stations)
        causes = () if words else (found.stations.why_empty,)
        self.headline.setText(f"Found {words or 'no stations to add'}")
        self.warning.say("\n".join((*found.warnings, *causes)))
        self.summary.setPlainText(f"{found.stations.summary}\n\n{changes}".strip())
        self._show_step(found)

    def _finish(self, found: LoadedStations) -> None:
        target = self._target_of(found)
        trip_for = self._trip_maker()

        def work(reporter: Reporter) -> tuple[Trip, list[str]]:
            library = Library(reporter=reporter)
            troubles = []
            try:
                for batch in found.unsaved:
                    library.add(batch)
            except InputError as error:  # The trip can have its stations all the same.
                troubles.append(f"The stations are not kept for later trips. {error}")
            trip = trip_for(found.stations)
            if target != LIBRARY:
                trip = add_stations(trip, found.stations, reporter).trip
            return trip, library.notes + troubles

        self.run("Adding stations", work, lambda result: self._apply(found, *result))

    def _apply(self, found: LoadedStations, trip: Trip, troubles: list[str]) -> None:
        target = self._target_of(found)
        if troubles:
            text.warn(self, "There is trouble with your station library", "\n".join(troubles))
        if target == NEW and not self.context.open_new_trip(trip):
            return
        if target in (NEAR, ALL):
            self.context.document.edit(
                "Add stations" if found.stations.nodes else "Add links", trip
            )
        if target != LIBRARY:
            self.context.show_status(f"Added {_contents(found.stations)}")
        self.accept()
        if self._request:
            self._request.on_done()


def _contents(stations: ImportedStations) -> str:
    chargers = sum(bool(node.chargers) for node in stations.nodes)
    numbers = {
        "station": chargers,
        "place": len(stations.nodes) - chargers,
        "link": len(stations.links),
    }
    return ", ".join(count(number, noun) for noun, number in numbers.items() if number)
