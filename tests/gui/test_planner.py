"""The planner against a solver that each test steers."""

import queue
import threading

import pytest
from PySide6.QtCore import Qt

from evplanner.gui import front_throttle
from evplanner.gui import planner as planning
from evplanner.gui.document import Document
from evplanner.gui.planner import Planner, SolveRequest
from evplanner.gui.results.pane import ResultsPane
from evplanner.model import choosing
from evplanner.model.edits import change_chargers, change_journey
from evplanner.model.front import Front
from evplanner.model.tariffs import Card
from evplanner.solvers.run import Progress
from tests.fronts import drive
from tests.gui.canvas.trips import map_trip
from tests.gui.user import command
from tests.support import segment_trip

WAIT_S = 60


def front_of(trip, socs=(0.4, 1.0), quality="exact"):
    plans = tuple(drive(trip, "SABD", A=soc, B=0.8) for soc in socs)
    return Front(trip, "exact", quality, plans, tuple((i, i + 1) for i in range(len(plans) - 1)))


class Call:
    def __init__(self, trip, progress, cancel, settings):
        self.settings = settings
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

    def solve(trip, _method, *, progress, cancel, settings, **_):
        calls.append(call := Call(trip, progress, cancel, settings))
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
    return Document(segment_trip())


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
    first, skipped, last = (segment_trip(extra_stop_h=hours) for hours in (1, 2, 3))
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


def report(call, socs=(0.4, 1.0), *, whole):
    call.progress(Progress("Searching", front=front_of(call.trip, socs, "cut_short"), whole=whole))


def test_a_whole_front_is_shown_at_once_and_then_each_better_one(
    planner, document, next_call, qtbot, monkeypatch
):
    monkeypatch.setattr(front_throttle, "HOLD_MS", 10**6)
    edit(document, extra_stop_h=1.0)
    call = next_call()
    with qtbot.waitSignal(planner.progressed):
        report(call, [0.4], whole=False)
    qtbot.wait(10)
    assert planner.stale
    for socs in [0.4, 1.0], [0.4, 0.7, 1.0]:
        with qtbot.waitSignal(planner.front_changed):
            report(call, socs, whole=True)
        assert (len(planner.front.plans), planner.stale, planner.busy) == (len(socs), False, True)


def test_the_next_preview_starts_once_a_whole_front_has_come(planner, next_call, qtbot):
    first, second, third = (segment_trip(extra_stop_h=hours) for hours in (1, 2, 3))
    planner.preview(first)
    call = next_call()
    planner.preview(second)
    report(call, whole=True)
    later = next_call()
    assert (call.cancel(), later.trip, planner.front.trip) == (True, second, first)
    with qtbot.waitSignal(planner.front_changed):
        report(later, whole=True)
    planner.preview(third)
    assert next_call().trip is third


def test_releasing_a_slider_continues_the_solve_of_its_last_preview(
    planner, document, next_call, qtbot
):
    planner.preview(change_journey(document.trip, extra_stop_h=1.0))
    call = next_call()
    with qtbot.waitSignal(planner.front_changed):
        report(call, whole=True)
    edit(document, extra_stop_h=1.0)
    assert (call.cancel(), planner.stale, planner.previewing) == (False, False, False)
    call.finish([0.4, 0.7, 1.0])
    qtbot.waitUntil(lambda: not planner.busy)
    assert (len(planner.front.plans), planner.stale, planner.due) == (3, False, False)


def test_a_lone_change_of_the_journey_is_solved_without_a_pause(
    planner, document, next_call, monkeypatch
):
    monkeypatch.setattr(planning, "AUTO_SOLVE_PAUSE_MS", 10**6)
    edit(document, start_soc=0.95)
    assert next_call().trip is document.trip


def test_a_new_name_needs_no_solve(planner, document):
    document.edit("Rename", document.trip.replace(name="Holiday"))
    assert (planner.stale, planner.due, planner.front.trip) == (False, False, document.trip)


def test_a_new_departure_is_solved_only_if_prices_change_by_hour(
    planner, document, next_call, qtbot
):
    edit(document, departure="2027-07-01T08:30")
    assert (planner.stale, planner.due, planner.front.trip) == (False, False, document.trip)
    night = {"from_h": 20, "to_h": 6, "price_per_kwh": 0.1}
    document.edit("Price", change_chargers(document.trip, ["A"], 0, price_periods=[night]))
    next_call().finish()
    qtbot.waitUntil(lambda: not planner.busy)
    edit(document, departure="2027-07-01T20:30")
    assert next_call().trip is document.trip


def test_a_new_card_is_solved(planner, document, next_call):
    document.edit("Add card", document.trip.replace(cards=[Card(dc_price_per_kwh=0.1)]))
    assert next_call().trip is document.trip


@pytest.mark.parametrize(("quality", "plans"), [("exact", 3), ("cut_short", 2)])
def test_a_proof_replaces_the_front_only_if_it_ends(
    planner, document, next_call, qtbot, quality, plans
):
    shown = planner.front
    planner.prove()
    call = next_call()
    with qtbot.waitSignal(planner.progressed):
        report(call, [0.4], whole=True)
    qtbot.wait(10)
    assert (call.settings, planner.proving, planner.front) == ({"prove": True}, True, shown)
    call.finish([0.4, 0.7, 1.0], quality=quality)
    qtbot.waitUntil(lambda: not planner.busy)
    assert (len(planner.front.plans), planner.proving) == (plans, False)
    edit(document, extra_stop_h=1.0)
    assert next_call().settings == {}


def test_a_proof_or_a_research_method_does_not_leak_into_the_next_trip(
    planner, document, next_call
):
    planner.set_request(SolveRequest(seed=3, settings={"prove": True}))
    document.reset(segment_trip())
    assert (next_call().settings, planner.request) == ({}, SolveRequest(seed=3))
    planner.set_request(SolveRequest("epsilon"))
    document.reset(map_trip())
    assert planner.request == SolveRequest()
    next_call()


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
    window = open_window(segment_trip(), solved=False)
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
    window = open_window(segment_trip(), solved=False)
    pane = window.findChild(ResultsPane)
    next_call().finish()
    settle(window)
    qtbot.keyClick(pane.status.auto_box, Qt.Key.Key_Space)
    edit(window.document, extra_stop_h=1.0)
    assert not window.planner.due
    assert pane.status.alert.text() == "Out of date · press Solve to update"
    assert not any(a.isEnabled() for a in pane.plan_view.export_button.menu().actions() if a.text())
    qtbot.keyClick(window, Qt.Key.Key_F5)
    next_call().finish()
    qtbot.waitUntil(command(window, "Route as JSON").isEnabled)
    assert not open_window(segment_trip(), solved=False).planner.auto_solve
    next_call()


def test_closing_the_window_ends_the_solve(open_window, next_call):
    window = open_window(segment_trip(), solved=False)
    call = next_call()
    window.close()
    assert call.cancel()
