import pytest

from evplanner.gui import canvas
from evplanner.gui.main_window import MainWindow
from tests.gui.canvas.driver import CanvasDriver
from tests.support import segment_trip


@pytest.fixture
def open_canvas(qtbot):
    """Opens a window with the canvas alone, which solves nothing by itself."""

    def open_on(trip):
        window = MainWindow(trip)
        qtbot.addWidget(window)
        window.planner.auto_solve = False
        window.planner.solve = lambda: None
        canvas.install(window)
        window.document.reset(trip)
        window.resize(1200, 760)
        window.show()
        driver = CanvasDriver(window)
        driver.refocus()
        driver.canvas.setFocus()
        driver.settle()
        return driver

    return open_on


@pytest.fixture
def driver(open_canvas):
    return open_canvas(segment_trip())
