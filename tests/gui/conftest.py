import pytest
from PySide6.QtWidgets import QFileDialog, QMessageBox

from evplanner.gui.app import build_window
from evplanner.gui.gc_guard import collect_on_this_thread
from evplanner.gui.tasks import Task
from tests.gui.user import User

# The first solve of a fresh checkout compiles the kernels.
SOLVE_TIMEOUT_MS = 200_000


@pytest.fixture(autouse=True)
def user(qapp, monkeypatch):
    """Answers file choosers and message boxes, which would otherwise wait for ever."""
    collect_on_this_thread(qapp)
    user = User()
    monkeypatch.setattr(QMessageBox, "exec", lambda box: user.read(box))
    monkeypatch.setattr(QFileDialog, "exec", lambda dialog: user.browse(dialog))
    monkeypatch.setattr(QFileDialog, "selectedFiles", lambda dialog: user.chosen)
    yield user
    Task.stop_all()
    assert not user.unanswered


@pytest.fixture
def settle(qtbot):
    """Waits until a window's front is that of its trip, or the solve has failed."""

    def wait(window):
        planner = window.planner
        qtbot.waitUntil(
            lambda: bool(
                not planner.busy and not planner.stale and (planner.front or planner.error)
            ),
            timeout=SOLVE_TIMEOUT_MS,
        )

    return wait


@pytest.fixture
def open_window(qtbot, settle):
    """Opens the whole window on a trip, and closes it after the test without any prompt."""

    def discard_work(window):
        window.may_discard = lambda: True

    def open_on(trip, path=None, *, solved=True):
        window = build_window(trip, path)
        qtbot.addWidget(window, before_close_func=discard_work)
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        if solved:
            settle(window)
        return window

    return open_on
