import pytest
from PySide6.QtCore import Qt

from evplanner.gui.vehicles import choose_car, install
from evplanner.gui.vehicles.catalogue_menu import URL_KEY
from evplanner.gui.vehicles.chooser import CarChooser
from evplanner.gui.vehicles.save_dialog import SaveCarDialog
from evplanner.sources.vehicles import saved_cars
from tests.gui.main_window.helpers import press
from tests.gui.user import command
from tests.sources.loopback import Reply
from tests.support import ROOT

CATALOGUE = ROOT / "tests/sources/vehicles/catalogue.json"


@pytest.fixture
def window(window):
    install(window)
    return window


@pytest.fixture
def chooser(window):
    press(window, "Ctrl+K")
    return window.findChild(CarChooser)


def test_a_car_is_chosen_by_keyboard_in_one_step(qtbot, window, chooser):
    qtbot.keyClicks(chooser.search, "model y")
    qtbot.keyClick(chooser.search, Qt.Key.Key_Down)
    assert "Approximate" in chooser.details.origin.text()
    qtbot.keyClick(chooser.search, Qt.Key.Key_Return)
    assert window.document.trip.vehicle.name == "Tesla Model Y Long Range"
    assert window.document.trip.vehicle.speed_kmh == 100  # the trip's own
    command(window, "Undo Choose car").trigger()
    assert not window.document.modified
    command(window, "New").trigger()
    assert window.document.trip.vehicle.name == "Tesla Model Y Long Range"


def test_a_caller_can_take_the_car_itself(qtbot, window):
    taken = []
    choose_car(window, window.preferences, window.theme, taken.append)
    qtbot.mouseClick(window.findChild(CarChooser).use, Qt.MouseButton.LeftButton)
    assert [vehicle.name for vehicle in taken] == ["Typical electric car"]
    assert not window.document.modified


def test_no_match_says_what_to_do(qtbot, chooser):
    qtbot.keyClicks(chooser.search, "zzz")
    qtbot.keyClick(chooser.search, Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: "More Cars gets" in chooser.count.text())
    assert chooser.isVisible() and not chooser.use.isEnabled()


def test_an_imported_catalogue_shows_its_doubts(qtbot, chooser, user):
    user.files.append(CATALOGUE)
    command(chooser, "Import Open EV Data from a File").trigger()
    qtbot.waitUntil(lambda: bool(user.messages))
    assert "Read 4 cars" in user.messages[0]
    qtbot.keyClicks(chooser.search, "heron")
    assert chooser.table.index(0, 4).data() == "Doubtful"
    assert "same number as its battery size" in chooser.details.doubts.text()
    chooser.doubtful.click()
    assert [car.name for car in chooser.table.cars] == ["Émeraude Héron Long Range (2024)"]


def test_the_catalogue_is_downloaded_from_the_set_address(qtbot, window, chooser, user, server):
    window.preferences.store.setValue(URL_KEY, server.url)
    server.script(Reply(CATALOGUE.read_bytes()))
    command(chooser, "Download Open EV Data").trigger()
    qtbot.waitUntil(lambda: bool(user.messages), timeout=30_000)
    qtbot.keyClicks(chooser.search, "puffin")
    assert chooser.details.name.text() == "Fjord Puffin <b>A&B</b> (2019)"


def test_an_own_car_is_saved_listed_first_and_removed(qtbot, window, user):
    command(window, "Save This Car").trigger()
    dialog = window.findChild(SaveCarDialog)
    qtbot.keyClicks(dialog.name, " ")
    qtbot.keyClick(dialog.name, Qt.Key.Key_Return)
    assert dialog.refusal.text() == "Give the car a name."
    qtbot.keyClicks(dialog.name, "Old faithful")
    qtbot.keyClick(dialog.name, Qt.Key.Key_Return)
    command(window, "Choose a Car").trigger()
    chooser = window.findChild(CarChooser)
    assert chooser.car.vehicle == window.document.trip.vehicle
    assert chooser.car.name == "Old faithful"
    user.answers.append("Remove")
    qtbot.mouseClick(chooser.remove, Qt.MouseButton.LeftButton)
    assert (saved_cars.own_cars(), chooser.car.source) == ((), "preset")


@pytest.mark.parametrize("key", [Qt.Key.Key_Delete, Qt.Key.Key_Backspace])
def test_a_key_removes_an_own_car_but_no_preset(qtbot, window, user, key):
    saved_cars.save_car(window.document.trip.vehicle.replace(name="Mine"))
    command(window, "Choose a Car").trigger()
    chooser = window.findChild(CarChooser)
    user.answers.append("Remove")
    for _ in range(2):
        qtbot.keyClick(chooser.view, key)
    assert (saved_cars.own_cars(), len(user.messages)) == ((), 1)
