import threading
from datetime import date, datetime, timedelta

import pytest
from PySide6.QtCore import Qt

from evplanner.gui import planner
from evplanner.gui.results.departure_tab import DepartureTab
from evplanner.model.edits import change_journey
from evplanner.model.errors import PlannerError
from evplanner.model.front import Front
from tests.fronts import drive, priced_by_hour
from tests.support import segment_trip

LEFT = Qt.MouseButton.LeftButton
# The car plugs in two hours after leaving, and the night's price holds from 22:00 to 06:00.
COSTS = [6] * 4 + [15] * 16 + [6] * 4


class FakeSolver:
    """Gives the plan that charges to 80 %, once it may go on."""

    def __init__(self):
        self.departures = []
        self.may_go_on = threading.Event()
        self.may_go_on.set()
        self.error = None

    def __call__(self, trip, *_, cancel, **__):
        self.departures.append(trip.journey.departure)
        while not (self.may_go_on.wait(0.01) or cancel()):
            pass
        if self.error:
            raise self.error
        return Front(trip, "exact", "exact", (drive(trip, "SAD", A=0.8),))


@pytest.fixture
def solver(monkeypatch):
    fake = FakeSolver()
    monkeypatch.setattr(planner, "solve", fake)
    return fake


def open_tab(qtbot, window):
    tab = window.findChild(DepartureTab)
    bar = window.bottom_tabs.tabBar()
    qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(window.bottom_tabs.indexOf(tab)).center())
    return tab


def wait_for_all_hours(qtbot, tab):
    qtbot.waitUntil(lambda: tab.search.hours_solved == 24, timeout=30_000)


def test_the_chosen_plan_is_repriced_at_once_and_the_hours_are_solved_later(
    open_window, solver, qtbot
):
    window = open_window(priced_by_hour(departure="2027-07-01T08:30"))
    assert len(solver.departures) == 1
    solver.may_go_on.clear()
    tab = open_tab(qtbot, window)
    assert list(tab.chart.repriced.yData) == pytest.approx(COSTS)
    assert len(tab.chart.replanned.data) == 0
    assert tab.summary.text().startswith("Least cost so far: leave Thu 1 Jul 00:00, for €6.00")
    solver.may_go_on.set()
    wait_for_all_hours(qtbot, tab)
    assert list(tab.chart.replanned.data["y"]) == pytest.approx(COSTS)
    assert [each.hour for each in solver.departures[1:9]] == [0, 3, 21, 6, 9, 12, 15, 18]
    assert not tab.button.isVisible()


def test_the_hour_of_the_departure_is_not_solved_again(open_window, solver, qtbot):
    window = open_window(priced_by_hour(departure="2027-07-01T08:00"))
    wait_for_all_hours(qtbot, open_tab(qtbot, window))
    assert sorted(each.hour for each in solver.departures) == list(range(24))


def test_a_click_sets_the_departure_in_one_undo_step_and_keeps_the_chart(
    open_window, solver, settle, qtbot
):
    window = open_window(priced_by_hour(departure="2027-07-01T08:30"))
    tab = open_tab(qtbot, window)
    wait_for_all_hours(qtbot, tab)
    qtbot.mouseClick(tab.chart.viewport(), LEFT, pos=tab.chart.pixel_of(21.2, 10).toPoint())
    settle(window)
    assert window.document.trip.journey.departure == datetime(2027, 7, 1, 21)
    assert window.planner.plan.cost == pytest.approx(6)
    qtbot.waitSignal(tab.search.changed).wait()
    assert (tab.search.hours_solved, len(solver.departures)) == (24, 26)
    window.document.undo_stack.undo()
    assert window.document.trip.journey.departure == datetime(2027, 7, 1, 8, 30)


def test_without_a_departure_the_keys_pick_an_hour_of_tomorrow(open_window, solver, qtbot):
    window = open_window(priced_by_hour())
    tab = open_tab(qtbot, window)
    qtbot.keyClick(tab.chart, Qt.Key.Key_Left)
    assert "Leave at 23:00\nThis plan: 4 h 18 · €6.00" in tab.chart.callout.toPlainText()
    qtbot.keyClick(tab.chart, Qt.Key.Key_Return)
    departure = window.document.trip.journey.departure
    assert (departure.date(), departure.hour) == (date.today() + timedelta(days=1), 23)


def test_cancel_stops_the_search_and_continue_ends_it(open_window, solver, qtbot):
    window = open_window(priced_by_hour())
    solver.may_go_on.clear()
    tab = open_tab(qtbot, window)
    qtbot.mouseClick(tab.button, LEFT)
    solver.may_go_on.set()
    qtbot.wait(200)
    assert (tab.search.hours_solved, len(solver.departures)) == (0, 2)
    assert tab.button.text() == "Continue"
    qtbot.mouseClick(tab.button, LEFT)
    wait_for_all_hours(qtbot, tab)


def test_another_edit_drops_the_solved_hours(open_window, solver, settle, qtbot):
    window = open_window(priced_by_hour(departure="2027-07-01T08:00"))
    tab = open_tab(qtbot, window)
    wait_for_all_hours(qtbot, tab)
    window.document.edit("Start lower", change_journey(window.document.trip, start_soc=0.8))
    settle(window)
    qtbot.waitUntil(lambda: tab.search.options[12].repriced.cost == pytest.approx(20))
    wait_for_all_hours(qtbot, tab)
    assert tab.search.options[12].replanned.cost == pytest.approx(20)


def test_a_failed_solve_is_told_and_not_repeated(open_window, solver, qtbot):
    window = open_window(priced_by_hour())
    solver.error = PlannerError("The solver has stopped.")
    tab = open_tab(qtbot, window)
    qtbot.waitUntil(lambda: tab.summary.text() == "The solver has stopped.")
    assert (tab.button.text(), len(solver.departures)) == ("Continue", 2)


def test_fixed_prices_need_no_chart(open_window, qtbot):
    tab = open_tab(qtbot, open_window(segment_trip()))
    assert "costs the same whenever you leave" in tab.chart.message.text()
    assert (tab.search.options, tab.button.isVisible()) == ([], False)
