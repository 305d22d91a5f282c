"""What the trip costs at each hour of departure over a day."""

import functools
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.gui.planner import Planner, has_prices_by_hour, solve_as_requested
from evplanner.gui.tasks import Task
from evplanner.model.edits import change_journey
from evplanner.model.errors import PlannerError
from evplanner.model.front import Front
from evplanner.model.plan import Plan
from evplanner.model.replay import replay
from evplanner.model.trip import Trip

HOURS = range(24)
_COARSE_STEP_H = 3
_PAUSE_MS = 100  # so that a drag along the front is not priced at every step


class DepartureOption(NamedTuple):
    """One hour at which to leave."""

    departure: datetime
    repriced: Plan  # the chosen plan, at the prices of that departure
    replanned: Plan | None  # the current pick on that departure's own front, once it is solved

    @property
    def plan(self) -> Plan:
        """The best that is known of what this departure gives."""
        return self.replanned or self.repriced


class DepartureSearch(QObject):
    """Reprices the chosen plan for every hour at once, then solves hour by hour in the background.

    It works only while `active`, and never beside the planner's own solve. The day is that of the
    trip's departure, or else tomorrow. The fronts are kept until the trip changes in more than its
    time of day, so another pick needs no new solves.
    """

    changed = Signal()

    def __init__(self, planner: Planner, parent: QObject) -> None:
        super().__init__(parent)
        self.options: list[DepartureOption] = []  # by hour; none unless prices depend on it
        self.cancelled = False
        self.error: PlannerError | None = None  # which ended the search
        self._planner = planner
        self._active = False
        self._trips: list[Trip] = []  # by hour
        self._prices_by_hour = False
        self._request = planner.request
        self._fronts: dict[int, Front] = {}
        self._task: Task | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._refresh)
        planner.plan_changed.connect(self._planner_changed)
        planner.state_changed.connect(self._planner_changed)

    @property
    def hours_solved(self) -> int:
        """How many of the day's hours have their own front."""
        return len(self._fronts)

    def set_active(self, active: bool) -> None:
        """Work, or rest and keep what is found."""
        self._active = active
        self._refresh()

    def cancel(self) -> None:
        """Solve no more hours until `resume`, or until the trip changes."""
        self.cancelled = True
        self._refresh()

    def resume(self) -> None:
        """Go on after `cancel` or an error."""
        self.cancelled = False
        self.error = None
        self._refresh()

    def _planner_changed(self) -> None:
        if self._planner.busy or self._planner.stale:
            self._abandon_task()
        if self._planner.front is None:  # A closed trip and its fronts must not stay in memory.
            self._abandon_task()
            self._trips = []
            self._fronts = {}
            self.options = []
        if self._active:
            self._pause.start()

    def _refresh(self) -> None:
        planner = self._planner
        if not self._active:
            self._abandon_task()
            return
        if planner.front is None or planner.plan is None:
            self.options = []
        elif not planner.stale:
            self._follow(planner.front.trip)
            self._keep(planner.front)
            hours = HOURS if self._prices_by_hour else ()
            self.options = [self._option(hour, planner.plan) for hour in hours]
        unsolved = [hour for hour in range(len(self.options)) if hour not in self._fronts]
        if self.cancelled or planner.busy or planner.stale or not unsolved:
            self._abandon_task()
        elif self._task is None:
            self._solve(min(unsolved, key=self._urgency))
        self.changed.emit()

    def _urgency(self, hour: int) -> tuple[bool, float]:
        """Sorts the cheapest hour first, then a coarse sample of the day, then the rest."""
        left_for_later = bool(self._fronts) and hour % _COARSE_STEP_H != 0
        return left_for_later, self.options[hour].repriced.cost

    def _follow(self, trip: Trip) -> None:
        """Start afresh, unless the trip is the last one but for its time of day."""
        departure = trip.journey.departure
        day = departure.date() if departure else date.today() + timedelta(days=1)
        at_midnight = change_journey(trip, departure=datetime.combine(day, time()))
        same_network = bool(self._trips) and trip.network is self._trips[0].network
        same_request = self._request == self._planner.request
        if same_network and same_request and at_midnight == self._trips[0]:
            return
        self._abandon_task()
        if not same_network:
            self._prices_by_hour = has_prices_by_hour(trip.network)
        self._trips = [
            change_journey(trip, departure=datetime.combine(day, time(hour))) for hour in HOURS
        ]
        self._request = self._planner.request
        self._fronts = {}
        self.cancelled = False
        self.error = None

    def _keep(self, front: Front) -> None:
        """Take the planner's finished front as that of its hour, if it leaves on the hour."""
        departures = [trip.journey.departure for trip in self._trips]
        departure = front.trip.journey.departure
        is_finished = not self._planner.busy and front.quality != "cut_short"
        if is_finished and departure in departures:
            self._fronts[departures.index(departure)] = front

    def _option(self, hour: int, chosen: Plan) -> DepartureOption:
        trip = self._trips[hour]
        assert trip.journey.departure is not None
        front = self._fronts.get(hour)
        replanned = front.at(self._planner.selection_rule(front)) if front and front.plans else None
        repriced = replay(trip, chosen.legs, chosen.charges)
        return DepartureOption(trip.journey.departure, repriced, replanned)

    def _solve(self, hour: int) -> None:
        request = self._request.with_proof(False)
        self._task = Task(functools.partial(solve_as_requested, self._trips[hour], request))
        self._task.succeeded.connect(functools.partial(self._solved, hour))
        self._task.failed.connect(self._failed)
        self._task.start()

    def _solved(self, hour: int, front: Front) -> None:
        self._task = None
        self._fronts[hour] = front
        self._refresh()

    def _failed(self, error: PlannerError) -> None:
        self._task = None
        self.error = error
        self.cancel()

    def _abandon_task(self) -> None:
        if self._task:
            self._task.abandon()
            self._task = None
