import pytest
from PySide6.QtCore import Qt

from evplanner.gui.maps.trip_dialog import TripDialog
from evplanner.gui.stations.import_dialog import ImportDialog
from evplanner.sources.library import Library
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.services import SERVICES
from evplanner.sources.stations import open_file, read_batches
from tests.cli.test_new import STATIONS
from tests.gui.user import command
from tests.sources.loopback import Reply
from tests.support import make_trip, segment_trip

WAIT_MS = 120_000


@pytest.fixture
def dialog(qtbot, open_window, server):
    """On an empty library, with every service's address on loopback."""
    window = open_window(segment_trip())
    for source in SERVICES:
        window.preferences.store.setValue(f"stations/{source}/url", f"{server.url}/{source}")
    command(window, "Plan a Trip").trigger()
    dialog = window.findChild(TripDialog)
    qtbot.waitUntil(lambda: "Looking" not in dialog.library.text(), timeout=WAIT_MS)
    return dialog


def plan(qtbot, dialog, start, end):
    for field, typed in (dialog.origin, start), (dialog.destination, end):
        field.selectAll()
        qtbot.keyClicks(field, typed)
    qtbot.mouseClick(dialog.plan_button, Qt.MouseButton.LeftButton)


def do_not_download(qtbot, dialog):
    qtbot.keyClick(dialog.download_first.box, Qt.Key.Key_Space)


def serve_superchargers(server):
    """Two sites between London and Paris. The other services have nothing to offer."""
    sites = [
        {"id": number, "name": name, "status": "OPEN", "stallCount": 8, "powerKilowatt": 250}
        | {"gps": {"latitude": lat, "longitude": lon}, "otherEVs": True}
        for number, (name, lat, lon) in enumerate(
            [("Maidstone", 51.27, 0.55), ("Abbeville", 50.12, 1.83)], start=1
        )
    ]
    replies = {"/sc": sites, "/tesla": {"locations": []}, "/osm": {"elements": []}}
    server.script(lambda seen: Reply(replies[seen.path]))


def test_a_first_trip_takes_two_towns_and_one_click(qtbot, dialog, server, settle):
    serve_superchargers(server)
    window = dialog.parent()
    assert "needs no key" in dialog.library.text() and not server.requests
    with qtbot.waitSignal(window.document.was_reset, timeout=WAIT_MS):
        plan(qtbot, dialog, "London", "Paris")
    settle(window)
    assert {seen.path for seen in server.requests} == {"/tesla", "/sc", "/osm"}
    assert window.planner.plan.stops
    assert [entry.source for entry in Library().contents()] == ["sc"]


@pytest.mark.parametrize("key", [Qt.Key.Key_Tab, Qt.Key.Key_Return])
def test_taking_a_suggestion_for_from_leads_to_to(qtbot, dialog, key):
    dialog.origin.setFocus()
    qtbot.keyClicks(dialog.origin, "Utrecht")
    qtbot.waitUntil(lambda: bool(dialog.origin.suggestions), timeout=WAIT_MS)
    qtbot.keyClick(dialog.origin, key)
    assert dialog.origin.text() == "Utrecht, Netherlands"
    assert dialog.focusWidget() is dialog.destination


def test_a_failed_download_is_said_before_planning(qtbot, dialog, server, user):
    server.script(Reply("", 404))
    user.answers.append("Plan Without Stations")
    with qtbot.waitSignal(dialog.parent().document.was_reset, timeout=WAIT_MS):
        plan(qtbot, dialog, "Leeds", "York")
    assert "supercharge.info: " in user.messages[0]


def test_namesakes_are_named(qtbot, dialog, user):
    window = dialog.parent()
    do_not_download(qtbot, dialog)
    user.answers.append("Plan Without Stations")
    with qtbot.waitSignal(window.document.was_reset, timeout=WAIT_MS):
        plan(qtbot, dialog, "Edinburgh", "Perth")
    assert window.document.trip.network.node("Perth").lat > 56
    assert "could also be Perth, Western Australia" in window.statusBar().currentMessage()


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
    do_not_download(qtbot, dialog)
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
    assert dialog.parent().document.trip == segment_trip()


def test_an_empty_library_is_said_before_planning(qtbot, dialog, user):
    window = dialog.parent()
    assert "no stations yet" in dialog.library.text()
    do_not_download(qtbot, dialog)
    user.answers.append("Plan Without Stations")
    with qtbot.waitSignal(window.document.was_reset, timeout=WAIT_MS):
        plan(qtbot, dialog, "Leeds", "York")
    assert "no station near this trip" in user.messages[0]
    assert window.document.trip.name == "Leeds to York"


def test_missing_stations_lead_on_to_a_download(qtbot, dialog, user, server):
    serve_superchargers(server)
    window = dialog.parent()
    do_not_download(qtbot, dialog)
    user.answers.append("Download and Plan")
    with qtbot.waitSignal(window.document.was_reset, timeout=WAIT_MS):
        plan(qtbot, dialog, "London", "Paris")
    assert len(window.document.trip.network.nodes) == 4


def test_missing_stations_lead_on_to_an_import_in_the_new_trip_s_currency(
    qtbot, dialog, user, tmp_path
):
    window = dialog.parent()
    do_not_download(qtbot, dialog)
    (file := tmp_path / "stations.csv").write_text(
        "name,lat,lon,kW,price\nKelso,46.1,-122.9,150,0.4"
    )
    user.answers.append("Import a File…")
    user.files.append(file)
    plan(qtbot, dialog, "Seattle", "Portland")
    qtbot.waitUntil(lambda: bool(dialog.findChild(ImportDialog)), timeout=WAIT_MS)
    assert window.document.trip == segment_trip()
    importing = dialog.findChild(ImportDialog)
    qtbot.mouseClick(importing.go, Qt.MouseButton.LeftButton)
    qtbot.waitUntil(importing.summary.isVisible, timeout=WAIT_MS)
    with qtbot.waitSignal(window.document.was_reset, timeout=WAIT_MS):
        qtbot.mouseClick(importing.go, Qt.MouseButton.LeftButton)
    trip = window.document.trip
    assert (trip.currency, trip.network.nodes[-1].chargers[0].price_per_kwh) == ("USD", 0.4)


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
