"""The planner against a solver that each test steers."""

import queue
import threading

import pytest
from PySide6.QtCore import Qt

from evplanner.gui import planner as planning
from evplanner.gui.document import Document
from evplanner.gui.planner import Planner, SolveRequest
from evplanner.gui.results.pane import ResultsPane
from evplanner.model import choosing
from evplanner.model.edits import change_journey
from evplanner.model.front import Front
from evplanner.solvers.run import Progress
from tests.fronts import drive
from tests.gui.user import command
from tests.support import slide_trip

WAIT_S = 60


def front_of(trip, socs=(0.4, 1.0), quality="exact"):
    plans = tuple(drive(trip, "SABD", A=soc, B=0.8) for soc in socs)
    return Front(trip, "exact", quality, plans, tuple((i, i + 1) for i in range(len(plans) - 1)))


class Call:
    def __init__(self, trip, progress, cancel):
        self.trip, self.progress, self.cancel = trip, progress, cancel
        self.outcome = queue.Queue()
        self.thread = threading.current_thread()

    def finish(self, *socs, **options):
        self.outcome.put(front_of(self.trip, *socs, **options))
        self.thread.join(WAIT_S)


@pytest.fixture
def next_call(monkeypatch, qtbot):
    """Waits for the next solve to start. It runs until the test finishes it."""
    calls, taken = [], []

    def solve(trip, _method, *, progress, cancel, **_):
        calls.append(call := Call(trip, progress, cancel))
        return call.outcome.get(timeout=WAIT_S)

    def take():
        qtbot.waitUntil(lambda: len(calls) > len(taken))
        taken.append(calls[len(taken)])
        return taken[-1]

    monkeypatch.setattr(planning, "solve", solve)
    yield take
    for call in calls:
        call.outcome.put(Front(call.trip, "exact", "cut_short", ()))


@pytest.fixture
def document():
    return Document(slide_trip())


@pytest.fixture
def planner(document, next_call, qtbot):
    planner = Planner(document, document)
    planner.solve()
    next_call().finish()
    qtbot.waitUntil(lambda: not planner.busy)
    yield planner
    planner.stop()


def edit(document, **fields):
    document.edit("Change", change_journey(document.trip, **fields))


def test_a_result_for_an_older_trip_is_dropped(planner, document, next_call, qtbot):
    shown = planner.front
    edit(document, extra_stop_h=1.0)
    older = next_call()
    edit(document, extra_stop_h=2.0)
    assert older.cancel()
    older.progress(Progress("Late", front=front_of(older.trip)))
    older.finish()
    newer = next_call()
    assert (planner.front, planner.stale, planner.busy) == (shown, True, True)
    newer.finish()
    qtbot.waitUntil(lambda: not planner.busy)
    assert planner.front.trip is document.trip


def test_quick_edits_make_one_solve(planner, document, next_call):
    for hours in (1.0, 2.0, 3.0):
        edit(document, extra_stop_h=hours)
    assert next_call().trip.journey.extra_stop_h == 3


@pytest.mark.parametrize(("position", "after"), [(0, 0), (1, 2), (0.25, 0.5)])
def test_the_choice_outlives_an_edit_and_a_streamed_front(
    planner, document, next_call, qtbot, position, after
):
    planner.choose(position)
    edit(document, extra_stop_h=1.0)
    call = next_call()
    call.progress(Progress("Searching", front=front_of(call.trip, [0.4], "cut_short")))
    qtbot.waitUntil(lambda: not planner.stale)
    assert planner.position == 0
    call.finish([0.4, 0.7, 1.0])
    qtbot.waitUntil(lambda: not planner.busy)
    assert planner.position == pytest.approx(after)


def test_a_driver_on_balanced_stays_on_it(planner, document, next_call, qtbot):
    planner.choose_by(choosing.balanced)
    edit(document, max_soc=0.8)
    next_call().finish([0.4, 0.8])
    qtbot.waitUntil(lambda: not planner.busy)
    assert planner.plan.stops[0].departure_soc == pytest.approx(0.6)


def test_the_front_follows_a_drag_that_outruns_the_solver(planner, document, next_call, qtbot):
    first, skipped, last = (slide_trip(extra_stop_h=hours) for hours in (1, 2, 3))
    planner.preview(first)
    call = next_call()
    planner.preview(skipped)
    planner.preview(last)
    assert not call.cancel()
    call.finish()
    assert next_call().trip is last
    assert (planner.front.trip, planner.stale, planner.faded) == (first, True, False)
    planner.preview(None)
    assert next_call().trip is document.trip


def test_a_new_departure_needs_no_solve(planner, document):
    edit(document, departure="2027-07-01T08:30")
    assert (planner.stale, planner.due, planner.front.trip) == (False, False, document.trip)


def test_undo_does_not_pass_off_another_methods_front(planner, document, next_call):
    edit(document, extra_stop_h=1.0)
    planner.request = SolveRequest("epsilon")
    document.undo_stack.undo()
    assert next_call().trip is document.trip


def test_a_solver_that_ignores_cancel_is_left_behind(document, next_call, qtbot, monkeypatch):
    monkeypatch.setattr(planning, "CANCEL_GRACE_MS", 1)
    planner = Planner(document, document)
    planner.solve()
    next_call()
    planner.cancel()
    qtbot.waitUntil(lambda: not planner.busy)


def test_cancel_keeps_what_was_found(open_window, next_call, qtbot):
    window = open_window(slide_trip(), solved=False)
    status, call = window.findChild(ResultsPane).status, next_call()
    call.progress(Progress("Searching", 0.5))
    qtbot.waitUntil(lambda: status.label.text() == "Searching…")
    assert (status.bar.value(), status.button.text()) == (500, "Cancel")
    qtbot.mouseClick(status.button, Qt.MouseButton.LeftButton)
    assert call.cancel()
    call.finish([0.4], quality="cut_short")
    qtbot.waitUntil(lambda: not window.planner.busy)
    assert window.planner.plan.time_h == pytest.approx(6.6)
    assert status.alert.text() == "1 plan · cut short: better plans may exist"
    assert not command(window, "Cancel").isEnabled()


def test_without_auto_solve_a_result_goes_stale_and_the_switch_is_remembered(
    open_window, settle, next_call, qtbot
):
    window = open_window(slide_trip(), solved=False)
    pane = window.findChild(ResultsPane)
    next_call().finish()
    settle(window)
    qtbot.keyClick(pane.status.auto_box, Qt.Key.Key_Space)
    edit(window.document, extra_stop_h=1.0)
    assert not window.planner.due
    assert pane.status.alert.text() == "Out of date · press Solve to update"
    assert not any(a.isEnabled() for a in pane.export_button.menu().actions() if a.text())
    qtbot.keyClick(window, Qt.Key.Key_F5)
    next_call().finish()
    qtbot.waitUntil(command(window, "Route as JSON").isEnabled)
    assert not open_window(slide_trip(), solved=False).planner.auto_solve
    next_call()


def test_closing_the_window_ends_the_solve(open_window, next_call):
    window = open_window(slide_trip(), solved=False)
    call = next_call()
    window.close()
    assert call.cancel()
