import pytest

from evplanner.gui import planner
from evplanner.gui.results.pane import ResultsPane
from tests.fronts import segment_front


@pytest.fixture
def show(open_window, qtbot, monkeypatch):
    """Opens the window with a given front on show, and returns it with its results pane."""

    def show_front(front=None, position=None):
        front = front or segment_front()
        monkeypatch.setattr(planner, "solve", lambda *_, **__: front)
        window = open_window(front.trip)
        if position is not None:
            window.planner.choose(position)
        pane = window.findChild(ResultsPane)
        qtbot.waitUntil(
            lambda: all(row.backup for row in pane.plan_view.schedule.rows if row.visit.stop)
        )
        qtbot.wait(1)  # for the layout
        return window, pane

    return show_front
