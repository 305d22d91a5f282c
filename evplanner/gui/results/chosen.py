"""The chosen plan as an itinerary, surveyed in the background."""

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.files.exports.itinerary import Itinerary
from evplanner.geo.route_annotations import RouteAnnotations, RouteAnnotator
from evplanner.gui.main_window import MainWindow
from evplanner.gui.tasks import Task
from evplanner.model.errors import PlannerError

_WHILE_SOLVING_MS = 300  # The plans of an unfinished front soon give way to others.


class Chosen(QObject):
    """`itinerary` follows the planner at once; its survey comes a moment later."""

    changed = Signal()

    def __init__(self, main_window: MainWindow) -> None:
        super().__init__(main_window)
        self.itinerary: Itinerary | None = None
        self._main_window = main_window
        self._surveyor: RouteAnnotator | None = None
        self._task: Task | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._start)
        self._surveyed: tuple[Itinerary, RouteAnnotations] | None = None
        main_window.planner.plan_changed.connect(self._refresh)
        main_window.preferences.units_changed.connect(self._refresh)

    def _refresh(self) -> None:
        front, plan = self._main_window.planner.front, self._main_window.planner.plan
        self.itinerary = None
        if front and plan:
            miles = self._main_window.preferences.miles
            self.itinerary = Itinerary(front, plan, None, miles)
            if self._surveyed and _same_way(self._surveyed[0], self.itinerary):
                self.itinerary = Itinerary(front, plan, self._surveyed[1], miles)
            elif not (self._task or self._pause.isActive()):
                self._pause.start(_WHILE_SOLVING_MS if self._main_window.planner.busy else 0)
        self.changed.emit()

    def _start(self) -> None:
        if (itinerary := self.itinerary) is None:
            return
        if self._surveyor is None or self._surveyor.trip is not itinerary.trip:
            self._surveyor = RouteAnnotator(itinerary.trip)
        surveyor = self._surveyor
        self._task = Task(lambda _: (itinerary, surveyor.survey(itinerary.plan)))
        self._task.succeeded.connect(self._succeeded)
        self._task.failed.connect(self._failed)
        self._task.start()

    def _succeeded(self, surveyed: tuple[Itinerary, RouteAnnotations]) -> None:
        self._task, self._surveyed = None, surveyed
        self._refresh()

    def _failed(self, error: PlannerError) -> None:
        self._task = None
        self._main_window.show_status(f"Backup stations could not be looked up: {error}")


def _same_way(a: Itinerary, b: Itinerary) -> bool:
    stations_a, stations_b = ([stop.node for stop in each.plan.stops] for each in (a, b))
    return a.trip is b.trip and a.plan.path == b.plan.path and stations_a == stations_b
