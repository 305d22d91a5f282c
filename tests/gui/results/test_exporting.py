import json
from xml.etree import ElementTree

import gpxpy
import pypdf
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QDesktopServices, QImage
from PySide6.QtWidgets import QApplication

from evplanner import save_trip
from evplanner.gui.results.directions import DirectionsDialog
from evplanner.model.edits import change_journey
from tests.fronts import busy_day, long_haul, segment_front
from tests.gui.user import command

EXPORT_MS = 120_000  # The first PDF lists the computer's fonts.


@pytest.fixture
def export(qtbot, user, tmp_path):
    def through(window, name, file_name):
        path = tmp_path / file_name
        user.files.append(path)
        command(window, name).trigger()
        told = window.statusBar().currentMessage
        qtbot.waitUntil(lambda: bool(path.name in told() or user.messages), timeout=EXPORT_MS)
        assert not user.messages
        return path

    return through


def test_a_route_opens_again_on_the_very_plan(show, export, user, qtbot):
    window, pane = show(position=0.3)
    plan = window.planner.plan
    user.files.append(export(window, "Route as JSON", "route.json"))
    trip = window.document.trip
    qtbot.keyClick(window, Qt.Key.Key_O, Qt.KeyboardModifier.ControlModifier)
    qtbot.waitUntil(lambda: window.document.trip is not trip)
    assert (window.planner.plan, window.planner.busy, window.planner.stale) == (plan, False, False)
    assert (pane.status.label.text(), window.document.path) == ("A saved route", None)
    window.document.edit(
        "Leave", change_journey(window.document.trip, departure="2027-07-01T08:00")
    )
    assert (window.planner.plan, window.planner.due) == (plan, False)
    assert pane.plan_view.schedule.rows[0].arrive == "08:00"


def test_each_file_format(show, export):
    window, _ = show(busy_day().front)
    gpx = gpxpy.parse(export(window, "GPX for a Navigator", "a.gpx").read_text("utf-8"))
    assert gpx.waypoints[1].name == "1. <b>A&B</b>"
    assert len(json.loads(export(window, "GeoJSON", "a.geojson").read_bytes())["features"]) == 5
    assert ",'=Spare," in export(window, "Schedule as CSV", "a.csv").read_text("utf-8")
    [page] = pypdf.PdfReader(export(window, "Itinerary as PDF", "a.pdf")).pages
    assert "Grandma" in page.extract_text()
    front = json.loads(export(window, "Whole Front as JSON", "front.json").read_bytes())
    assert front == window.planner.front.to_dict()


def test_the_plots_and_the_map_as_pictures(show, export):
    window, _ = show()
    accent = window.theme.colours.accent
    for name in ("Pareto Plot", "Battery Chart", "Map"):
        image = QImage(str(export(window, f"{name} as PNG or SVG", f"{name}.png")))
        middle = [image.pixelColor(image.width() // 3, y).name() for y in range(image.height())]
        assert accent in middle
        drawing = export(window, f"{name} as PNG or SVG", f"{name}.svg")
        assert any(each.get("stroke") == accent for each in ElementTree.parse(drawing).iter())


def test_copy_as_text(show, qtbot):
    window, _ = show(busy_day().front)
    QApplication.clipboard().clear()
    command(window, "Copy Schedule as Text").trigger()
    qtbot.waitUntil(lambda: QApplication.clipboard().text().startswith("Home to Lodge\n6 h 15"))


def test_google_maps_links(show, qtbot, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: opened.append(url) or True)
    window, _ = show(long_haul().front)
    command(window, "Google Maps Link").trigger()
    dialog = window.findChild(DirectionsDialog)
    assert dialog.parts.count() == 3
    qtbot.keyClick(dialog.for_phone, Qt.Key.Key_Space)
    qtbot.keyClick(dialog.parts, Qt.Key.Key_Down)
    for button in (dialog.open_button, dialog.copy_button):
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
    copied = QApplication.clipboard().text().splitlines()
    assert (len(copied), [url.toEncoded().toStdString() for url in opened]) == (6, copied[1:2])


def test_formats_that_need_coordinates_say_so_before_asking_for_a_file(show, user):
    window, _ = show()
    for name in ("GPX for a Navigator", "GeoJSON", "Google Maps Link"):
        command(window, name).trigger()
        assert "needs coordinates" in user.messages.pop()


def test_an_export_never_replaces_the_trip(show, user, qtbot, tmp_path):
    window, _ = show()
    window.document.path = tmp_path / "trip.json"
    save_trip(segment_front().trip, window.document.path)
    user.files.append(window.document.path)
    command(window, "Route as JSON").trigger()
    qtbot.waitUntil(lambda: bool(user.messages))
    assert "is the trip itself" in user.messages[0]
    assert json.loads(window.document.path.read_bytes())["format"] == "evplanner-trip"
