import pytest
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from evplanner.gui.canvas.actions import CanvasActions
from evplanner.gui.canvas.finder import Finder
from evplanner.gui.document import Selection
from tests.gui.canvas.driver import NO_KEYS, Keys
from tests.gui.canvas.trips import crowded_trip, empty_trip, map_trip
from tests.support import segment_trip


def select(driver, *ids):
    for node_id in ids:
        driver.click(node_id, keys=Keys.ControlModifier)


def test_a_trip_can_be_drawn_without_a_mouse(open_canvas):
    driver = open_canvas(empty_trip())
    driver.keys("Ins", "Home", "Ins", "Ctrl+Shift+N", "End", "Ctrl+Left", "F2")
    driver.type("Midway")
    driver.keys("Return", "PgDown", "Return")
    driver.type("120")
    driver.keys("Return", "PgUp")
    driver.choose(None, "Route Through")
    network = driver.network
    journey = driver.trip.journey
    assert (journey.origin, journey.destination) == ("station1", "station3")
    assert network.node(journey.via[0].node).name == "Midway"
    assert [link.km_estimated for link in network.links] == [False, True]
    assert network.links[0].km == 120


@pytest.mark.parametrize("name", ["Inn", "Shell", "NL 4", "Lidl", "Vp"])
def test_typing_on_a_selected_station_renames_it(driver, name):
    driver.click("A")
    for letter in name:
        driver.type(letter)
    driver.keys("Return")
    assert (driver.steps, driver.network.node("A").name) == (["Rename"], name)
    assert driver.canvas.hasFocus()


def test_a_letter_typed_with_altgr_starts_a_name_and_a_command_does_not(driver):
    driver.click("A")
    for text, keys in ("j", Keys.AltModifier), ("Ł", Keys.ControlModifier | Keys.AltModifier):
        assert driver.canvas.hasFocus()
        QApplication.sendEvent(driver.canvas, QKeyEvent(QEvent.Type.KeyPress, 0, keys, text))
    driver.keys("Return")
    assert driver.network.node("A").name == "Ł"


def test_typing_a_number_on_a_selected_link_sets_its_length(driver):
    driver.click(("A", "B"))
    for letter in "x125":
        driver.type(letter)
    driver.keys("Return")
    assert (driver.steps, driver.network.link_between["A", "B"].km) == (["Change length"], 125)


def test_typing_with_nothing_selected_changes_nothing(driver):
    driver.type("Inn")
    assert (driver.steps, driver.canvas.hasFocus()) == ([], True)


def test_keys_belong_to_an_open_menu_and_then_to_the_canvas_again(driver):
    driver.menu("A")
    driver.keys("R")
    driver.refocus()
    assert driver.steps == ["Add via point"]
    driver.menu("B")
    driver.keys("Down", "Return")
    driver.refocus()
    driver.keys("Del")
    assert driver.steps == ["Add via point", "Set origin", "Delete station"]


def test_selected_nodes_are_linked_in_a_chain(driver):
    driver.click(("A", "B"))
    driver.keys("Del", "Ctrl+A", "L")
    assert [link.key for link in driver.network.links] == [("S", "A"), ("B", "D"), ("A", "B")]


def test_a_held_arrow_key_is_one_step(driver):
    driver.click("A")
    before = driver.pixel("A")
    for kind in [QEvent.Type.KeyPress, QEvent.Type.KeyRelease] * 4:
        QApplication.sendEvent(driver.canvas, QKeyEvent(kind, Qt.Key.Key_Up, NO_KEYS, "", True))
    driver.keys("Up")
    assert driver.steps == ["Move station"]
    driver.keys("Shift+Right")
    assert (driver.pixel("A") - before).toTuple() == pytest.approx((20, -10), abs=0.01)


def test_arrows_pan_when_nothing_is_selected(driver):
    before = driver.pixel("A")
    driver.keys("Right")
    assert driver.pixel("A").x() < before.x()
    assert driver.steps == []


def test_delete_takes_links_along_and_undo_selects_again(driver):
    select(driver, "S", "A")
    driver.keys("Del")
    assert (driver.steps, len(driver.network.links)) == (["Delete 2 nodes"], 1)
    driver.document.undo_stack.undo()
    assert (driver.trip, driver.document.selection.nodes) == (segment_trip(), {"S", "A"})


@pytest.mark.parametrize("chords", [["Ctrl+D"], ["Ctrl+C", "Ctrl+V"]])
@pytest.mark.parametrize("trip", [segment_trip, map_trip])
def test_copies_keep_their_figures_and_the_links_between_them(open_canvas, trip, chords):
    driver = open_canvas(trip())
    select(driver, "A", "B")
    driver.keys(*chords)
    network = driver.network
    assert driver.document.selection == Selection(
        frozenset(["A2", "B2"]), frozenset([("A2", "B2")])
    )
    assert network.link_between["A2", "B2"].km == network.link_between["A", "B"].km
    assert network.node("B2").chargers == network.node("B").chargers
    assert (driver.pixel("A2") - driver.pixel("A")).manhattanLength() > 20
    assert len(driver.steps) == 1


def test_a_large_network_is_copied_whole(open_canvas):
    driver = open_canvas(crowded_trip(20))
    driver.keys("Ctrl+A", "Ctrl+C", "Ctrl+V")
    assert (len(driver.network.nodes), len(driver.network.links)) == (800, 760)
    assert driver.steps == ["Paste 400 nodes"]


def test_a_bulk_edit_does_not_overwrite_one_that_lands_meanwhile(open_canvas):
    driver = open_canvas(crowded_trip(20))
    driver.keys("Ctrl+A")
    QTimer.singleShot(0, lambda: driver.document.edit("Import", driver.trip.replace(name="New")))
    driver.canvas.findChild(CanvasActions).duplicate.trigger()
    assert (driver.steps, driver.trip.name) == (["Import"], "New")


def test_pasting_twice_does_not_pile_up(driver):
    select(driver, "A")
    driver.keys("Ctrl+C", "Ctrl+V", "Ctrl+V")
    assert (driver.pixel("A3") - driver.pixel("A2")).manhattanLength() > 20


def test_a_cut_from_a_plane_pastes_onto_a_map_with_foreign_prices_flagged(driver):
    select(driver, "A", "B")
    driver.keys("Ctrl+X")
    assert driver.steps == ["Cut 2 nodes"]
    driver.document.reset(map_trip().replace(currency="NOK"))
    driver.keys("Ctrl+V")
    node = driver.network.node("A2")
    assert (node.x, node.chargers[0].price_assumed) == (None, True)
    assert driver.canvas.view.rect.contains(driver.pixel("A2"))


@pytest.mark.parametrize("text", ["", "a\tb", "[1]", '{"vehicle": 1}', "[" * 100_000], ids=range(5))
def test_pasting_anything_else_says_so(driver, qtbot, text):
    QApplication.clipboard().setText(text)
    with qtbot.waitSignal(
        driver.canvas.message, check_params_cb=lambda message: "Nothing to" in message
    ):
        driver.keys("Ctrl+V")
    assert driver.steps == []


def test_find_is_blind_to_accents_and_case(open_canvas):
    driver = open_canvas(map_trip())
    driver.keys("Ctrl+F")
    driver.type("MUNCH")
    driver.keys("Return")
    assert driver.document.selection.nodes == {"D"}
    assert driver.pixel("D") == driver.canvas.view.rect.center()
    assert driver.canvas.hasFocus()


def test_find_closes_in_on_a_node_in_a_crowd(open_canvas):
    driver = open_canvas(crowded_trip())
    driver.keys("Ctrl+F")
    driver.type("nowhere")
    assert not driver.canvas.findChild(Finder).list.isVisible()
    driver.keys("Ctrl+A")
    driver.type("n31-2")
    driver.keys("Down", "Return")
    assert driver.document.selection.nodes == {"n31-20"}
    assert {"n31-20", "n32-20"} <= {label.split("\n")[0] for label in driver.labels()}


def test_fit_brings_everything_back(driver):
    fitted = driver.canvas.view
    driver.keys("Ctrl+=", "Ctrl+=", "Down", "Ctrl+-")
    assert driver.canvas.view.scale == pytest.approx(1.4 * fitted.scale)
    driver.keys("Ctrl+0")
    assert driver.canvas.view.bounds == pytest.approx(fitted.bounds)


def test_the_automatic_layout_is_one_step_and_keeps_typed_lengths(driver, qtbot):
    driver.drag("S", driver.at(0.9, 0.9))
    driver.keys("Ctrl+L")
    qtbot.waitUntil(lambda: driver.steps == ["Move place", "Automatic layout"], timeout=60_000)
    assert sorted("SABD", key=lambda each: driver.network.node(each).x) == list("SABD")
    assert driver.network.links == segment_trip().network.links


@pytest.mark.parametrize(
    "trip", [map_trip(), segment_trip(roads="straight")], ids=["map", "straight"]
)
def test_there_is_no_automatic_layout_where_positions_are_facts(open_canvas, trip):
    driver = open_canvas(trip)
    menu = driver.menu(driver.at(0.1, 0.9))
    assert not any("Layout" in action.text() for action in menu.actions())
    menu.close()
