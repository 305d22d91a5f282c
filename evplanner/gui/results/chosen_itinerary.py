"""The chosen plan as an itinerary, annotated in the background."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.files.exports.itinerary import Itinerary
from evplanner.geo.route_annotations import RouteAnnotator
from evplanner.gui.planner import Planner
from evplanner.gui.preferences import Preferences
from evplanner.gui.tasks import Task
from evplanner.model.errors import PlannerError
from evplanner.model.plan import Plan

_WHILE_SOLVING_MS = 300  # The plans of an unfinished front soon give way to others.


class ChosenItinerary(QObject):
    """`itinerary` follows the planner at once; its annotations come a moment later."""

    changed = Signal()
    failed = Signal(str)  # a message for the status bar

    def __init__(self, planner: Planner, preferences: Preferences) -> None:
        super().__init__(planner)
        self.itinerary: Itinerary | None = None
        self._planner = planner
        self._preferences = preferences
        self._annotator: RouteAnnotator | None = None
        self._task: Task | None = None
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._start)
        self._annotated: Itinerary | None = None  # the latest, which may be of an earlier plan
        planner.plan_changed.connect(self._refresh)
        preferences.units_changed.connect(self._refresh)

    def _refresh(self) -> None:
        front = self._planner.front
        plan = self._planner.plan
        self.itinerary = None
        if front and plan:
            miles = self._preferences.miles
            self.itinerary = Itinerary(front, plan, None, miles)
            if self._annotated and _same_way(self._annotated, self.itinerary):
                self.itinerary = Itinerary(front, plan, self._annotated.annotations, miles)
            elif not (self._task or self._pause.isActive()):
                self._pause.start(_WHILE_SOLVING_MS if self._planner.busy else 0)
        self.changed.emit()

    def _start(self) -> None:
        itinerary = self.itinerary
        if itinerary is None:
            return
        if self._annotator is None or self._annotator.trip is not itinerary.trip:
            self._annotator = RouteAnnotator(itinerary.trip)
        annotator = self._annotator
        self._task = Task(
            lambda _: replace(itinerary, annotations=annotator.annotate(itinerary.plan))
        )
        self._task.succeeded.connect(self._succeeded)
        self._task.failed.connect(self._failed)
        self._task.start()

    def _succeeded(self, annotated: Itinerary) -> None:
        self._task = None
        self._annotated = annotated
        self._refresh()

    def _failed(self, error: PlannerError) -> None:
        self._task = None
        self.failed.emit(f"Backup stations could not be looked up: {error}")


def _same_way(a: Itinerary, b: Itinerary) -> bool:
    """Whether two plans take the same roads and stop at the same stations."""
    return a.trip is b.trip and _roads_and_stations(a.plan) == _roads_and_stations(b.plan)


def _roads_and_stations(plan: Plan) -> object:
    return [(leg.end, leg.toll_free) for leg in plan.legs], [stop.node for stop in plan.stops]
