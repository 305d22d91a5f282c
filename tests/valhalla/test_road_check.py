"""Check on Real Roads in the window."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialogButtonBox

from evplanner.geo.roads import Roads
from evplanner.gui.canvas import Canvas
from evplanner.gui.canvas.layer import RoadKey
from evplanner.gui.maps.leg_shapes import LegShapes
from evplanner.gui.online.servers import ROUTER, ServersDialog
from evplanner.gui.preferences import open_store
from evplanner.gui.progress import ProgressDialog
from tests.gui.conftest import user
from tests.gui.user import command
from tests.sources.loopback import Reply
from tests.support import segment_trip
from tests.valhalla.trips import hilltop_trip

__all__ = ["user"]
WAIT_MS = 120_000


def start_check(window, user, url, answer="Check"):
    open_store().setValue(ROUTER.key, url)
    user.answers.append(answer)
    command(window, "Check on Real Roads").trigger()


def wait_for_report(qtbot, user):
    qtbot.waitUntil(lambda: len(user.messages) == 2, timeout=WAIT_MS)
    return user.messages[-1]


def test_the_check_is_one_undo_step_with_a_report(qtbot, open_window, settle, user, valley_url):
    trip = hilltop_trip()
    window = open_window(trip)
    start_check(window, user, valley_url)
    report = wait_for_report(qtbot, user)
    assert "to 127.0.0.1" in user.messages[0]
    assert report.startswith("The old plan would have")
    assert "Stops added: Middle" in report
    settle(window)
    assert not any(leg.estimated for leg in window.planner.plan.legs)
    measured = window.document.trip
    shapes = window.findChild(Canvas).findChild(LegShapes)
    qtbot.waitUntil(lambda: shapes.shape(measured, RoadKey("S", "Hilltop")) is not None)
    drawn = shapes.shape(measured, RoadKey("S", "Hilltop"))
    assert len(drawn) == len(Roads(measured).shape("S", "Hilltop")) > 7
    command(window, "Check on Real Roads").trigger()
    assert user.messages[-1].startswith("Nothing to check")
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    qtbot.keyClick(window, Qt.Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert window.document.trip is trip


def test_nothing_is_sent_until_the_user_agrees(open_window, user, server):
    start_check(open_window(hilltop_trip()), user, server.url, "Cancel")
    assert (len(user.messages), server.requests) == (1, [])


def test_a_refusal_leaves_the_trip(qtbot, open_window, user, server):
    trip = hilltop_trip()
    window = open_window(trip)
    server.script(Reply(status=429))
    start_check(window, user, server.url)
    report = wait_for_report(qtbot, user)
    assert "too many requests" in report
    assert "The trip is as it was" in report
    assert window.document.trip is trip


def test_cancel_leaves_the_trip(qtbot, open_window, user, server):
    trip = hilltop_trip()
    window = open_window(trip)
    server.script(Reply(silent=True))
    start_check(window, user, server.url)
    dialog = window.findChild(ProgressDialog)
    qtbot.waitUntil(lambda: dialog.isVisible() and bool(server.requests), timeout=WAIT_MS)
    cancel = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Cancel)
    qtbot.mouseClick(cancel, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(lambda: window.findChild(ProgressDialog) is None)
    assert window.document.trip is trip
    assert (len(user.messages), len(server.requests)) == (1, 1)


def test_the_server_can_be_changed_from_the_question(qtbot, open_window, user, server, valley_url):
    window = open_window(hilltop_trip())
    start_check(window, user, server.url, "Server…")
    dialog = window.findChild(ServersDialog)
    field = dialog.fields[ROUTER]
    field.selectAll()
    qtbot.keyClicks(field, "my router")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    assert "whole web address" in dialog.refusal.text()
    field.selectAll()
    qtbot.keyClicks(field, valley_url)
    user.answers.append("Check")
    qtbot.keyClick(field, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: bool(window.document.trip.network.measured_roads), timeout=WAIT_MS)
    assert (ROUTER.url, server.requests) == (valley_url, [])


def test_a_trip_on_a_plane_cannot_be_checked(open_window):
    assert not command(open_window(segment_trip()), "Check on Real Roads").isEnabled()
