"""Keeps a front in step with the document, and knows which of its plans is chosen."""

import dataclasses
import functools
import time
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from evplanner.gui.document import Document
from evplanner.gui.tasks import Task
from evplanner.model import choosing
from evplanner.model.choosing import SelectionRule
from evplanner.model.errors import PlannerError
from evplanner.model.front import Front
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip
from evplanner.solvers import solve
from evplanner.solvers.run import Progress

AUTO_SOLVE_PAUSE_MS = 250
# For this long, a whole front stays on show in place of the first few plans of the next one.
HOLD_MS = 700
# A method that has not answered Cancel by then, as while it is compiled, is left behind.
CANCEL_GRACE_MS = 3000
STREAM_GAP_S = 0.1


@dataclass(frozen=True)
class SolveRequest:
    """How to solve: the arguments of `solve`."""

    method: str = "exact"
    seed: int | None = None
    time_limit_s: float | None = None
    settings: dict[str, Any] = field(default_factory=dict)


class Planner(QObject):
    """Solves in the background. A result for an older state of the trip is dropped.

    The choice of a plan is kept as a `selection_rule`, which is applied to each new front.
    """

    state_changed = Signal()  # `busy`, `stale`, `error` or `auto_solve`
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
        self._document = document
        self._task: Task | None = None
        self._asked = self.request  # of the latest solve
        self._next_preview: Trip | None = None
        self._partial: Front | None = None  # streamed in, and not yet on show
        self._answered: SolveRequest | None = None  # one for which the front on show will do
        self._pause = QTimer(self, singleShot=True, interval=AUTO_SOLVE_PAUSE_MS)
        self._pause.timeout.connect(self.solve)
        self._hold = QTimer(self, singleShot=True)
        self._hold.timeout.connect(self._show_partial)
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

    def preview(self, trip: Trip | None) -> None:
        """Follow a drag: solve a trip that is not yet the document's, and show it as stale.

        Each solve runs to its end and the next takes the latest trip, so the front keeps moving
        however fast the calls come. An edit ends the preview, and so does None.
        """
        if trip is None:
            if self.previewing:
                self.solve()
        elif self.auto_solve and self.previewing and self.busy:
            self._next_preview = trip
        elif self.auto_solve:
            self.stop()
            self.previewing = True
            self._start(trip)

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
        self.position = self.plan = self.hovered_stop = None
        if self.front and self.front.plans:
            self.position = self.selection_rule(self.front) if position is None else position
            self.plan = self.front.at(self.position)

    def _display(self, front: Front | None, position: float | None = None) -> None:
        self.front = front
        self._place(position)
        self.front_changed.emit()
        self.plan_changed.emit()
        self.state_changed.emit()

    def _trip_changed(self) -> None:
        trip = self._document.trip
        dragged = self.previewing
        self.stop()
        self.error = None
        if self.front and self._answered == self.request and _same_plans(self.front.trip, trip):
            self._display(dataclasses.replace(self.front, trip=trip))
            return
        if self.auto_solve:
            self._pause.start(0 if dragged else AUTO_SOLVE_PAUSE_MS)
        self.state_changed.emit()

    def _trip_opened(self) -> None:
        self.pinned = None
        self.selection_rule = choosing.balanced
        self.show(None)
        self.solve()

    def _start(self, trip: Trip) -> None:
        self._asked = self.request
        self._task = Task(functools.partial(_solve, trip, self.request))
        self._task.progressed.connect(self._progressed)
        self._task.succeeded.connect(self._ended)
        self._task.failed.connect(self._ended)
        self._task.start()
        if self.plan:
            self._hold.start(HOLD_MS)
        self.state_changed.emit()

    def _progressed(self, progress: Progress) -> None:
        if progress.front and progress.front.plans:
            self._partial = progress.front
            if not self._hold.isActive():
                self._hold.start(0)  # The whole front may be next in the queue.
        self.progressed.emit(progress)

    def _show_partial(self) -> None:
        if partial := self._partial:
            self._partial = self._answered = None
            started_s = time.monotonic()
            self._display(partial)
            # Drawing takes a small share of the time, however fast the fronts come.
            self._hold.start(round(1000 * max(STREAM_GAP_S, 4 * (time.monotonic() - started_s))))

    def _ended(self, outcome: Front | PlannerError) -> None:
        self._end_task()
        front = outcome if isinstance(outcome, Front) else None
        self.error = outcome if isinstance(outcome, PlannerError) else None
        self._answered = self._asked if front and front.quality != "cut_short" else None
        self._display(front)
        if trip := self._next_preview:
            self._next_preview = None
            self._start(trip)

    def _give_up(self) -> None:
        self._show_partial()
        self.stop()
        self.state_changed.emit()

    def _end_task(self) -> None:
        self._task = self._partial = None
        self._hold.stop()
        self._grace.stop()


def _same_plans(a: Trip, b: Trip) -> bool:
    """Whether two trips differ in nothing that a solver reads."""
    return (
        a.network is b.network
        and (a.vehicle, a.currency) == (b.vehicle, b.currency)
        and a.journey.replace(departure=b.journey.departure) == b.journey
    )


def _solve(trip: Trip, request: SolveRequest, task: Task) -> Front:
    return solve(
        trip,
        request.method,
        seed=request.seed,
        time_limit=request.time_limit_s,
        settings=request.settings,
        progress=task.report,
        cancel=task.is_cancelled,
    )
