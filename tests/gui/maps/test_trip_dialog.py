import pytest
from PySide6.QtCore import Qt

from evplanner.gui.maps.trip_dialog import TripDialog
from evplanner.gui.stations.download_dialog import DownloadDialog
from evplanner.gui.stations.import_dialog import ImportDialog
from evplanner.sources.library import Library
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.stations import open_file, read_batches
from tests.cli.test_new import STATIONS
from tests.gui.user import command
from tests.support import make_trip, slide_trip

WAIT_MS = 120_000


@pytest.fixture
def dialog(qtbot, open_window):
    window = open_window(slide_trip())
    command(window, "Plan a Trip").trigger()
    dialog = window.findChild(TripDialog)
    qtbot.waitUntil(lambda: "Looking" not in dialog.library.text(), timeout=WAIT_MS)
    return dialog


def plan(qtbot, dialog, start, end):
    for field, typed in (dialog.origin, start), (dialog.destination, end):
        field.selectAll()
        qtbot.keyClicks(field, typed)
    qtbot.mouseClick(dialog.plan_button, Qt.MouseButton.LeftButton)


def test_two_towns_become_a_solved_trip(qtbot, dialog, settle, tmp_path):
    (file := tmp_path / "stations.csv").write_text(STATIONS)
    Library().add(*read_batches(open_file(file, "EUR"), "EUR", NO_REPORTER))
    window = dialog.parent()
    qtbot.keyClicks(dialog.origin, "lond")
    with qtbot.waitSignal(dialog.origin.chosen, timeout=WAIT_MS):
        qtbot.keyClick(dialog.origin, Qt.Key.Key_Return)
    assert dialog.origin.text() == "London, England, United Kingdom"
    qtbot.keyClicks(dialog.destination, "paris")
    qtbot.keyClicks(dialog.currency, "EUR")
    with qtbot.waitSignal(window.document.was_reset, timeout=WAIT_MS):
        qtbot.mouseClick(dialog.plan_button, Qt.MouseButton.LeftButton)
    settle(window)
    trip = window.document.trip
    assert (trip.name, trip.currency, len(trip.network.nodes)) == ("London to Paris", "EUR", 6)
    assert window.document.modified
    assert window.planner.plan.stops


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        ("Oslo", "", "Type the town where the trip is to end"),
        ("Oslo", "Barcelonna", 'did you mean "Barcelona'),
        ("Oslo", "Reykjavik", 'do not reach "Reykjavík"'),
    ],
)
def test_a_refusal_is_shown_in_the_dialog(qtbot, dialog, start, end, message):
    plan(qtbot, dialog, start, end)
    qtbot.waitUntil(lambda: message in dialog.refusal.text(), timeout=WAIT_MS)
    assert dialog.isVisible()
    assert dialog.parent().document.trip == slide_trip()


def test_an_empty_library_is_said_before_planning(qtbot, dialog, user):
    window = dialog.parent()
    assert "no stations yet" in dialog.library.text()
    user.answers.append("Plan Without Stations")
    with qtbot.waitSignal(window.document.was_reset, timeout=WAIT_MS):
        plan(qtbot, dialog, "Leeds", "York")
    assert "no station near this trip" in user.messages[0]
    assert window.document.trip.name == "Leeds to York"


def test_an_empty_library_leads_on_to_getting_stations(qtbot, dialog, user, tmp_path):
    user.answers.append("Download…")
    plan(qtbot, dialog, "London", "Paris")
    qtbot.waitUntil(lambda: bool(dialog.findChild(DownloadDialog)), timeout=WAIT_MS)
    dialog.findChild(DownloadDialog).reject()

    (file := tmp_path / "stations.csv").write_text(STATIONS)
    user.answers.append("Import a File…")
    user.files.append(file)
    plan(qtbot, dialog, "London", "Paris")
    qtbot.waitUntil(lambda: bool(dialog.findChild(ImportDialog)), timeout=WAIT_MS)
    assert dialog.parent().document.trip == slide_trip()


def test_stations_for_a_new_trip_are_not_judged_by_the_open_one(qtbot, open_window, user, tmp_path):
    ends = [{"id": "S", "lat": 40.4, "lon": -3.7}, {"id": "D", "lat": 39.5, "lon": -0.4}]
    window = open_window(make_trip(ends), solved=False)
    (file := tmp_path / "stations.csv").write_text(STATIONS)
    user.files.append(file)
    command(window, "Plan a Trip").trigger()
    window.findChild(TripDialog).import_button.click()
    qtbot.waitUntil(lambda: bool(window.findChild(ImportDialog)), timeout=WAIT_MS)
    importing = window.findChild(ImportDialog)
    importing.go.click()
    qtbot.waitUntil(importing.summary.isVisible, timeout=WAIT_MS)
    assert importing.headline.text() == "Found 6 stations"
