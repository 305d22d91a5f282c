"""Keeps a front in step with the document, and knows which of its plans is chosen."""

import dataclasses
import functools
import math
import time
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.gui.document import Document
from evplanner.gui.front_throttle import FrontThrottle
from evplanner.gui.tasks import Task
from evplanner.model import choosing
from evplanner.model.choosing import SelectionRule
from evplanner.model.errors import PlannerError
from evplanner.model.front import Front
from evplanner.model.network import Network
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip
from evplanner.solvers import solve
from evplanner.solvers.run import Progress

# Edits of the network, and edits that come faster than this, are solved after this pause.
AUTO_SOLVE_PAUSE_MS = 250
# A method that has not answered Cancel by then, as while it is compiled, is abandoned.
CANCEL_GRACE_MS = 3000
# The fields of a trip that no solver reads.
_DESCRIPTIVE_FIELDS = {"name", "meta"}


@dataclass(frozen=True)
class SolveRequest:
    """How to solve: the arguments of `solve`."""

    method: str = "exact"
    seed: int | None = None
    time_limit_s: float | None = None
    settings: dict[str, Any] = field(default_factory=dict)

    def with_proof(self, prove: bool) -> "SolveRequest":
        """The request with or without the exact method's setting `prove`."""
        settings = {name: value for name, value in self.settings.items() if name != "prove"}
        if prove:
            settings["prove"] = True
        return dataclasses.replace(self, settings=settings)


class Planner(QObject):
    """Solves in the background. A result for an older state of the trip is dropped.

    The choice of a plan is kept as a `selection_rule`, which is applied to each new front.
    """

    state_changed = Signal()  # `busy`, `stale`, `error` or `auto_solve`
    request_changed = Signal()
    progressed = Signal(object)  # a Progress
    front_changed = Signal()
    plan_changed = Signal()  # the chosen plan or the pinned one
    hover_changed = Signal()

    def __init__(self, document: Document, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.request = SolveRequest()
        self.auto_solve = True
        self.front: Front | None = None
        self.error: PlannerError | None = None
        self.selection_rule: SelectionRule = choosing.balanced
        self.position: float | None = None  # of the chosen plan on the front
        self.plan: Plan | None = None
        self.pinned: tuple[Trip, Plan] | None = None
        self.hovered_stop: int | None = None  # an index into the chosen plan's stops
        self.previewing = False  # following a drag
        self.proving = False  # the running solve was started by `prove`
        self._document = document
        self._task: Task | None = None
        # The trip and the request of the running solve, and whether it has found a whole front.
        self._task_trip = document.trip
        self._task_request = self.request
        self._task_has_whole_front = False
        self._next_preview: Trip | None = None
        self._answered: SolveRequest | None = None  # for which the front on show is final
        self._edited_at_s = -math.inf
        self._throttle = FrontThrottle(self)
        self._throttle.ready.connect(self._display_interim)
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self.solve)
        self._grace = QTimer(self, singleShot=True, interval=CANCEL_GRACE_MS)
        self._grace.timeout.connect(self._give_up)
        document.changed.connect(self._trip_changed)
        document.was_reset.connect(self._trip_opened)

    @property
    def busy(self) -> bool:
        """Whether a solve is running."""
        return self._task is not None

    @property
    def due(self) -> bool:
        """Whether a solve is about to start by itself."""
        return self._pause.isActive()

    @property
    def stale(self) -> bool:
        """Whether the front on show belongs to another state of the trip."""
        return self.front is not None and self.front.trip is not self._document.trip

    @property
    def faded(self) -> bool:
        """Whether to draw the front dimmed: it is stale, and not because it follows a drag."""
        return self.stale and not self.previewing

    def solve(self) -> None:
        """Solve the trip as it is now, in place of any running solve."""
        self.stop()
        self.error = None
        self._start(self._document.trip)

    def prove(self) -> None:
        """Solve once with the exact method's proof. The front stays on show until that ends."""
        self.stop()
        self.error = None
        self.proving = True
        self._start(self._document.trip)

    def set_request(self, request: SolveRequest) -> None:
        """Use another method or other settings from the next solve on."""
        if request != self.request:
            self.request = request
            self.request_changed.emit()

    def use_exact_method(self) -> None:
        """Go back to the default method and settings, and solve."""
        self.set_request(SolveRequest())
        self.solve()

    def preview(self, trip: Trip | None) -> None:
        """Follow a drag: solve a trip that is not yet the document's, and show it as stale.

        Each solve runs until it has a whole front, and the next takes the latest trip. So the
        front keeps moving however fast the calls come. An edit ends the preview, as does None.
        """
        if trip is None:
            if self.previewing:
                self.solve()
        elif self.previewing and self.busy and not self._task_has_whole_front:
            self._next_preview = trip
        elif self.auto_solve:
            self._start_preview(trip)

    def set_auto_solve(self, on: bool) -> None:
        """Whether to solve after each edit. Switching it on catches up at once."""
        self.auto_solve = on
        if not on:
            self._pause.stop()
        elif not self.busy and (self.stale or not (self.front or self.error)):
            self.solve()
        self.state_changed.emit()

    def cancel(self) -> None:
        """End the running solve early, keeping the plans that it has found."""
        self._pause.stop()
        self._next_preview = None
        if self._task and not self._task.is_cancelled():
            self._task.cancel()
            self._grace.start()
            self.progressed.emit(Progress("Stopping"))

    def stop(self) -> None:
        """Drop the running solve and any that is about to start."""
        self._pause.stop()
        self.previewing = False
        self._next_preview = None
        if self._task:
            self._task.abandon()
        self._end_task()

    def show(self, front: Front | None, position: float | None = None) -> None:
        """Put a front from elsewhere on show, with the plan at a position chosen."""
        if front and front.trip is self._document.trip:
            self.stop()
        if front and position is not None:
            self.selection_rule = self._selection_rule_for(front, position)
        self.error = None
        self._answered = self.request
        self._display(front, position)

    def choose(self, position: float) -> None:
        """Choose the plan at a position of the front, and its nearest on later fronts."""
        if self.front:
            self.selection_rule = self._selection_rule_for(self.front, position)
            self._place(position)
            self.plan_changed.emit()

    def choose_by(self, selection_rule: SelectionRule) -> None:
        """Choose the plan that a rule finds, now and on later fronts."""
        self.selection_rule = selection_rule
        self._place(None)
        self.plan_changed.emit()

    def pin(self, pinned: bool) -> None:
        """Keep the chosen plan to compare others with, or let it go."""
        self.pinned = (self.front.trip, self.plan) if pinned and self.front and self.plan else None
        self.plan_changed.emit()

    def hover(self, stop: int | None) -> None:
        """Mark one stop of the chosen plan in every view."""
        if stop != self.hovered_stop:
            self.hovered_stop = stop
            self.hover_changed.emit()

    def _selection_rule_for(self, front: Front, position: float) -> SelectionRule:
        picks = [pick for pick in choosing.PICKS.values() if pick(front) == position]
        if picks:
            return self.selection_rule if self.selection_rule in picks else picks[0]
        return functools.partial(choosing.follow, before=front, position=position)

    def _place(self, position: float | None) -> None:
        self.position = None
        self.plan = None
        self.hovered_stop = None
        if self.front and self.front.plans:
            self.position = self.selection_rule(self.front) if position is None else position
            self.plan = self.front.at(self.position)

    def _display(self, front: Front | None, position: float | None = None) -> None:
        self.front = front
        self._place(position)
        self.front_changed.emit()
        self.plan_changed.emit()
        self.state_changed.emit()

    def _display_interim(self, front: Front) -> None:
        self._answered = None
        self._display(self._for_document(front))

    def _for_document(self, front: Front) -> Front:
        """The front, as one of the document's trip if it holds for that too."""
        trip = self._document.trip
        if front.trip is not trip and not self.previewing and _same_plans(front.trip, trip):
            return dataclasses.replace(front, trip=trip)
        return front

    def _trip_changed(self) -> None:
        trip = self._document.trip
        was_previewing = self.previewing
        self.previewing = False
        self._next_preview = None
        self.error = None
        if self.front and self._answered == self.request and _same_plans(self.front.trip, trip):
            self.stop()
            self._display(self._for_document(self.front))
        elif self._is_solving(trip):
            # As when a slider is released at the value of its last preview.
            self._display(self.front and self._for_document(self.front))
        else:
            self.stop()
            if self.auto_solve:
                self._pause.start(0 if was_previewing else self._pause_ms(trip))
            self.state_changed.emit()
        self._edited_at_s = time.monotonic()

    def _is_solving(self, trip: Trip) -> bool:
        return (
            self._task is not None
            and not self._task.is_cancelled()
            and self._task_request == self.request
            and _same_plans(self._task_trip, trip)
        )

    def _pause_ms(self, trip: Trip) -> int:
        in_a_burst = 1000 * (time.monotonic() - self._edited_at_s) < AUTO_SOLVE_PAUSE_MS
        network_changed = trip.network is not self._task_trip.network
        return AUTO_SOLVE_PAUSE_MS if in_a_burst or network_changed else 0

    def _trip_opened(self) -> None:
        self.pinned = None
        self.selection_rule = choosing.balanced
        # A research method stays chosen from one generated network to the next, but cannot take
        # a real trip. A proof is asked for one trip.
        if self._document.trip.network.geographic:
            self.set_request(SolveRequest())
        else:
            self.set_request(self.request.with_proof(False))
        self.show(None)
        self.solve()

    def _start_preview(self, trip: Trip) -> None:
        self._throttle.flush()
        self.stop()
        self.previewing = True
        self._start(trip)

    def _start(self, trip: Trip) -> None:
        self._task_trip = trip
        self._task_request = self.request
        self._task_has_whole_front = False
        request = self.request.with_proof(True) if self.proving else self.request
        self._task = Task(functools.partial(solve_as_requested, trip, request))
        self._task.progressed.connect(self._progressed)
        self._task.succeeded.connect(self._ended)
        self._task.failed.connect(self._ended)
        self._task.start()
        if self.plan:
            self._throttle.hold()
        self.state_changed.emit()

    def _keeps_front(self) -> bool:
        """Whether the front on show is a final one that a running proof has yet to replace."""
        return self.proving and self._answered is not None and not self.stale and bool(self.plan)

    def _progressed(self, progress: Progress) -> None:
        if progress.front and progress.front.plans and not self._keeps_front():
            self._task_has_whole_front |= progress.whole
            self._throttle.add(progress.front, whole=progress.whole)
        self.progressed.emit(progress)
        if self._next_preview and self._task_has_whole_front:
            self._start_preview(self._next_preview)

    def _ended(self, outcome: Front | PlannerError) -> None:
        front = outcome if isinstance(outcome, Front) else None
        cut_short = front is not None and front.quality == "cut_short"
        keep_front = cut_short and self._keeps_front()
        self._end_task()
        if keep_front:
            self.state_changed.emit()
            return
        self.error = outcome if isinstance(outcome, PlannerError) else None
        self._answered = self._task_request if front and not cut_short else None
        self._display(front and self._for_document(front))
        if self._next_preview:
            self._start_preview(self._next_preview)

    def _give_up(self) -> None:
        self._throttle.flush()
        self.stop()
        self.state_changed.emit()

    def _end_task(self) -> None:
        self._task = None
        self.proving = False
        self._throttle.clear()
        self._grace.stop()


def _same_plans(a: Trip, b: Trip) -> bool:
    """Whether two trips differ in nothing that a solver reads."""
    # Equal networks are not looked for: comparing large ones takes too long.
    if a.network is not b.network:
        return False
    compared = Trip.model_fields.keys() - _DESCRIPTIVE_FIELDS - {"network", "journey"}
    if any(getattr(a, key) != getattr(b, key) for key in compared):
        return False
    if a.journey.replace(departure=b.journey.departure) != b.journey:
        return False
    return a.journey.departure == b.journey.departure or not has_prices_by_hour(a.network)


def has_prices_by_hour(network: Network) -> bool:
    """Whether any charger has a price that depends on the hour."""
    return any(
        charger.price_periods or any(tariff.price_periods for tariff in charger.tariffs)
        for node in network.nodes
        for charger in node.chargers
    )


def solve_as_requested(trip: Trip, request: SolveRequest, task: Task) -> Front:
    """Solve in a task, which gets the progress and can cancel."""
    return solve(
        trip,
        request.method,
        seed=request.seed,
        time_limit=request.time_limit_s,
        settings=request.settings,
        progress=task.report,
        cancel=task.is_cancelled,
    )
