import pytest

from evplanner.gui import panels
from evplanner.gui.main_window import MainWindow
from tests.support import segment_trip


@pytest.fixture
def open_panels(qtbot):
    """Opens a window that has only the panels, and solves nothing."""

    def open_on(trip):
        window = MainWindow(trip)
        window.planner.auto_solve = False
        panels.install(window)
        qtbot.addWidget(window)
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return window

    return open_on


@pytest.fixture
def window(open_panels):
    return open_panels(segment_trip())
