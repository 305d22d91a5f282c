import pytest
from PySide6.QtCore import Qt

from evplanner.gui.stations.download_dialog import DownloadDialog
from evplanner.gui.stations.following import DownloadOffer, JourneyFollower
from evplanner.gui.stations.settings import save_options
from evplanner.model import edits
from evplanner.sources.library import Library
from evplanner.sources.new_trip import new_trip
from evplanner.sources.options import Options
from evplanner.sources.progress import NO_REPORTER
from evplanner.sources.stations import open_file, read_batches
from tests.gui.panels.interaction import open_tab, steps
from tests.sources.importing import written

WAIT_MS = 120_000
STATIONS = """name,latitude,longitude,power_kw,price_per_kwh
Breda,51.59,4.78,150,0.60
Ghent,51.05,3.72,150,0.60
Lille,50.63,3.06,150,0.50
Roye,49.70,2.79,150,0.50
Senlis,49.21,2.59,150,0.50
Osnabrück,52.28,8.05,150,0.40
Hanover,52.37,9.73,150,0.40
Magdeburg,52.13,11.62,150,0.40
"""


@pytest.fixture
def trip(tmp_path):
    """Utrecht to Paris, from a library that also has the way to Berlin."""
    Library().add(*read_batches(open_file(written(tmp_path, STATIONS), "EUR"), "EUR", NO_REPORTER))
    return new_trip("Utrecht", "Paris")


def stations_of(window):
    return {node.label: node for node in window.document.trip.network.nodes if node.chargers}


def type_town(qtbot, field, town):
    field.search.selectAll()
    qtbot.keyClicks(field.search, town)
    with qtbot.waitSignal(field.search.chosen, timeout=WAIT_MS):
        qtbot.keyClick(field.search, Qt.Key.Key_Return)


def wait_for_stations(qtbot, window):
    qtbot.waitUntil(lambda: not window.findChild(JourneyFollower).busy, timeout=WAIT_MS)


def test_a_new_destination_brings_its_stations_and_title_in_one_step(
    qtbot, open_window, settle, trip
):
    window = open_window(trip)
    assert set(stations_of(window)) == {"Breda", "Ghent", "Lille", "Roye", "Senlis"}
    errors = []
    window.planner.state_changed.connect(lambda: errors.append(window.planner.error))
    type_town(qtbot, open_tab(window, "journey").ends["destination"], "Berlin")
    settle(window)
    assert set(stations_of(window)) == {"Breda", "Ghent", "Osnabrück", "Hanover", "Magdeburg"}
    assert window.document.trip.name == "Utrecht to Berlin"
    assert window.planner.plan.stops and not any(errors)
    assert steps(window) == ["Set destination"]
    assert not window.findChild(DownloadOffer).isVisible()
    followed = window.document.trip
    window.document.undo_stack.undo()
    assert window.document.trip is trip
    window.document.undo_stack.redo()
    assert window.document.trip is followed


def test_the_user_s_edits_are_kept(qtbot, open_window, trip):
    trip = edits.change_chargers(trip, ["Breda", "Roye"], 0, price_per_kwh=0.11)
    trip = edits.set_avoided(edits.remove(trip, ["Ghent"]), ["Senlis"]).replace(name="Holiday")
    window = open_window(trip, solved=False)
    type_town(qtbot, open_tab(window, "journey").ends["destination"], "Berlin")
    wait_for_stations(qtbot, window)
    stations = stations_of(window)
    assert set(stations) == {"Breda", "Roye", "Senlis", "Osnabrück", "Hanover", "Magdeburg"}
    assert stations["Breda"].chargers[0].price_per_kwh == 0.11
    assert window.document.trip.name == "Holiday"


def test_the_limit_on_stations_still_holds(qtbot, open_window, trip):
    window = open_window(trip, solved=False)
    save_options(window.preferences.store, Options(most_stations=5))
    type_town(qtbot, open_tab(window, "journey").via.adder, "Braunschweig")
    wait_for_stations(qtbot, window)
    assert "Hanover" in stations_of(window) and len(stations_of(window)) == 5


def test_a_via_point_brings_its_stations(qtbot, open_window, trip):
    window = open_window(trip, solved=False)
    type_town(qtbot, open_tab(window, "journey").via.adder, "Braunschweig")
    wait_for_stations(qtbot, window)
    assert {"Hanover", "Senlis"} <= set(stations_of(window))
    assert steps(window) == ["Add via point"]


def test_an_end_may_be_cleared_before_another_is_typed(qtbot, open_window, trip):
    window = open_window(trip, solved=False)
    window.document.edit("Clear destination", edits.change_journey(trip, destination=None))
    type_town(qtbot, open_tab(window, "journey").ends["destination"], "Berlin")
    wait_for_stations(qtbot, window)
    assert window.document.trip.name == "Utrecht to Berlin"
    assert "Hanover" in stations_of(window) and "Senlis" not in stations_of(window)


def test_undo_cancels_the_look_up_and_redo_takes_it_up_again(qtbot, open_window, trip):
    window = open_window(trip, solved=False)
    document = window.document
    far = trip.network.node("Paris").replace(id="Far", name="Far", lat=52.5, lon=13.4)
    document.edit(
        "Set destination", edits.change_journey(edits.add(trip, [far]), destination="Far")
    )
    document.undo_stack.undo()
    wait_for_stations(qtbot, window)
    assert document.trip is trip
    document.undo_stack.redo()
    wait_for_stations(qtbot, window)
    assert "Hanover" in stations_of(window) and steps(window) == ["Set destination"]


def test_a_way_that_the_library_lacks_offers_the_download(qtbot, open_window, trip):
    window = open_window(trip, solved=False)
    offer = window.findChild(DownloadOffer)
    type_town(qtbot, open_tab(window, "journey").ends["destination"], "Madrid")
    qtbot.waitUntil(offer.isVisible, timeout=WAIT_MS)
    qtbot.mouseClick(offer.download_button, Qt.MouseButton.LeftButton)
    dialog = window.findChild(DownloadDialog)
    assert dialog.go.isEnabled()
    dialog.reject()
    window.document.undo_stack.undo()
    assert not offer.isVisible()
