import math

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QApplication

from evplanner.gui.canvas.hints import HintLabel
from evplanner.gui.document import Selection
from evplanner.model import edits
from evplanner.model.distance import straight_km
from tests.gui.canvas.driver import Button, Keys
from tests.gui.canvas.trips import crowded_trip, empty_trip, map_trip, register_trip, unplaced_trip
from tests.support import segment_trip

DOWN = QPointF(17, 90)


@pytest.fixture(params=[segment_trip, map_trip, unplaced_trip])
def anywhere(request, open_canvas):
    """On a plane, on a map, and on nodes without coordinates."""
    return open_canvas(request.param())


def apart_px(a, b):
    return math.dist(a.toTuple(), b.toTuple())


def hint(driver):
    QApplication.processEvents()
    return driver.canvas.findChild(HintLabel).text()


@pytest.mark.parametrize("trip", [segment_trip, unplaced_trip])
def test_a_double_click_adds_a_station_whose_figures_are_guesses(open_canvas, trip):
    driver = open_canvas(trip())
    spot = driver.at(0.2, 0.85)
    before = driver.pixel("B")
    driver.double_click(spot)
    node = driver.network.nodes[-1]
    assert driver.steps == ["Add station"]
    assert driver.document.selection.nodes == {node.id}
    assert (node.chargers[0].price_assumed, node.chargers[0].power_assumed) == (True, True)
    assert "Station 1\n≈150 kW · ≈€0.55" in driver.labels()
    assert apart_px(driver.pixel(node.id), spot) < 0.1
    assert apart_px(driver.pixel("B"), before) < 0.1


def test_a_double_click_on_the_map_zooms_in_there_and_with_shift_out(open_canvas):
    driver = open_canvas(map_trip())
    pixel = driver.at(0.2, 0.85)
    before = driver.canvas.view
    driver.double_click(pixel)
    assert driver.canvas.view.scale == pytest.approx(2 * before.scale)
    assert driver.canvas.view.world(pixel) == pytest.approx(before.world(pixel))
    driver.double_click(pixel, Keys.ShiftModifier)
    assert driver.canvas.view.scale == pytest.approx(before.scale)
    assert driver.steps == []


def test_among_dots_a_double_click_zooms_unless_it_is_on_a_point_of_the_journey(open_canvas):
    driver = open_canvas(register_trip())
    scale = driver.canvas.view.scale
    driver.double_click("S")
    driver.type("Home")
    driver.keys("Return")
    driver.double_click("n10-10")
    assert (driver.steps, driver.canvas.hasFocus()) == (["Rename"], True)
    assert driver.canvas.view.scale == pytest.approx(2 * scale)


def test_with_shift_it_adds_a_plain_place(driver):
    driver.double_click(driver.at(0.2, 0.85), Keys.ShiftModifier)
    assert (driver.steps, driver.network.nodes[-1].chargers) == (["Add place"], ())


def test_a_drag_is_one_step_and_keeps_typed_lengths(anywhere):
    driver = anywhere
    before = anywhere.trip
    others = anywhere.pixel("B")
    goal = driver.pixel("A") + DOWN
    driver.drag("A", goal, keys=Keys.AltModifier, release=False)
    driver.settle()
    assert driver.trip is before
    driver.release(goal)
    driver.settle()
    assert driver.steps == ["Move station"]
    assert apart_px(driver.pixel("A"), goal) < 0.1
    assert apart_px(driver.pixel("B"), others) < 0.1
    assert driver.network.links == before.network.links


def test_a_drawn_link_follows_its_nodes_until_a_length_is_typed(anywhere):
    driver = anywhere
    driver.drag("S", "B")
    driver.drag("B", driver.pixel("B") + DOWN)
    network = driver.network
    drawn = network.link_between["B", "S"]
    assert drawn.km == pytest.approx(straight_km(network.node("S"), network.node("B")), abs=0.002)
    driver.double_click(("S", "B"))
    driver.type("321,5")
    driver.keys("Return")
    driver.drag("B", driver.pixel("B") + DOWN)
    assert driver.network.link_between["S", "B"].km == 321.5
    assert driver.steps == ["Add link", "Move station", "Change length", "Move station"]


def test_a_refused_length_is_explained_and_changes_nothing(driver):
    driver.double_click(("S", "A"))
    driver.type("-4")
    driver.keys("Return")
    assert QApplication.focusWidget().parent().refusal == "Must not be negative."
    driver.keys("Esc")
    assert driver.canvas.hasFocus()
    assert driver.steps == []


def test_linking_leaves_the_dragged_node_where_it_was(driver):
    before = driver.network.nodes
    driver.drag("S", "D", keys=Keys.ShiftModifier)
    assert driver.network.nodes == before
    assert driver.network.links[-1].directions == (("S", "D"),)


def test_linking_twice_says_why_not(driver):
    driver.drag("S", "A")
    assert (driver.steps, hint(driver)) == ([], 'A road already leads from "S" to "A".')


def test_a_drag_from_the_ring_to_nowhere_adds_a_linked_station(anywhere):
    anywhere.drag(anywhere.pixel("A") + QPointF(0, 18), anywhere.at(0.2, 0.9))
    assert anywhere.steps == ["Add station"]
    assert anywhere.network.links[-1].key == ("A", "station1")


def test_a_dragged_node_lines_up_with_another(driver):
    driver.drag("A", QPointF(driver.pixel("A").x(), driver.pixel("S").y() + 3))
    assert driver.network.node("A").y == 0


@pytest.mark.parametrize(("start_x", "x"), [(100, 200), (100, 500), (200, 100)])
def test_a_dragged_node_snaps_to_even_gaps_in_a_row(open_canvas, start_x, x):
    driver = open_canvas(edits.change_nodes(segment_trip(), ["D"], x=540, y=-150))
    driver.document.edit("Move", edits.change_nodes(driver.trip, ["S"], x=start_x))
    goal = driver.canvas.view.pixel(x, 0) + QPointF(4, -3)
    driver.drag("A", goal)
    assert (driver.network.node("A").x, driver.network.node("A").y) == (x, 0)


def test_alt_turns_snapping_off_and_shift_keeps_it_along_the_free_axis(driver):
    driver.drag(
        "A", QPointF(driver.pixel("B").x() + 3, driver.pixel("A").y() - 20), keys=Keys.ShiftModifier
    )
    assert (driver.network.node("A").x, driver.network.node("A").y) == (300, 30)
    driver.drag("A", driver.pixel("A") + QPointF(3, -60), keys=Keys.AltModifier)
    assert driver.network.node("A").x > 300


@pytest.mark.parametrize(
    ("command", "x", "y"),
    [
        ("Align Left", [0, 0, 0], [0, 30, 20]),
        ("Align Centre", [250, 250, 250], [0, 30, 20]),
        ("Align Right", [500, 500, 500], [0, 30, 20]),
        ("Align Top", [0, 200, 500], [30, 30, 30]),
        ("Align Middle", [0, 200, 500], [15, 15, 15]),
        ("Align Bottom", [0, 200, 500], [0, 0, 0]),
        ("Distribute Horizontally", [0, 250, 500], [0, 30, 20]),
        ("Distribute Vertically", [0, 200, 500], [0, 30, 15]),
    ],
)
def test_selected_nodes_are_aligned_or_distributed_in_one_step(driver, command, x, y):
    for node_id in "SAD":
        driver.click(node_id, keys=Keys.ControlModifier)
    driver.choose("A", "Align and Distribute", command)
    nodes = [driver.network.node(node_id) for node_id in "SAD"]
    assert ([node.x for node in nodes], [node.y for node in nodes]) == (x, y)
    assert driver.steps == [command.capitalize()]
    assert driver.network.node("B") == segment_trip().network.node("B")


def test_places_on_the_map_cannot_be_aligned(open_canvas):
    driver = open_canvas(map_trip())
    driver.keys("Ctrl+A")
    menu = driver.menu("A")
    assert not any("Distribute" in action.text() for action in menu.actions())
    menu.close()


def test_escape_or_undo_calls_a_drag_off(driver):
    driver.drag("B", driver.pixel("B") + DOWN)
    for interrupt in lambda: driver.keys("Esc"), driver.document.undo_stack.undo:
        driver.drag("A", driver.pixel("A") + DOWN, release=False)
        interrupt()
        driver.release(driver.at(0.5, 0.9))
        assert driver.network.node("A") == segment_trip().network.node("A")


def test_a_drag_whose_release_was_lost_ends(driver):
    driver.drag("A", driver.pixel("A") + DOWN, release=False)
    driver.move(driver.at(0.5, 0.9))
    driver.click("B")
    assert (driver.steps, driver.document.selection.nodes) == ([], {"B"})


def test_a_drag_beyond_the_edge_scrolls(driver, qtbot):
    east = driver.canvas.view.bounds.east
    driver.drag("B", driver.at(1.05, 0.8), release=False)
    qtbot.waitUntil(lambda: driver.canvas.view.bounds.east > east + 20, timeout=30_000)
    driver.release(driver.at(1.05, 0.8))
    assert driver.network.node("B").x > east + 20


def test_a_band_selects_and_the_selection_moves_together(anywhere):
    driver = anywhere
    a = anywhere.pixel("A")
    b = anywhere.pixel("B")
    driver.drag(a - QPointF(30, 30), b + QPointF(30, 30), keys=Keys.ShiftModifier)
    assert driver.document.selection == Selection(frozenset("AB"), frozenset([("A", "B")]))
    driver.drag("A", a + DOWN, keys=Keys.AltModifier)
    assert driver.steps == ["Move 2 nodes"]
    assert apart_px(driver.pixel("B"), b + DOWN) < 0.1


def test_clicks_select_toggle_and_clear(driver):
    driver.click("A")
    driver.click("B", keys=Keys.ControlModifier)
    driver.click(("B", "D"), keys=Keys.ShiftModifier)
    driver.click("A", keys=Keys.ControlModifier)
    assert driver.document.selection == Selection(frozenset("B"), frozenset([("B", "D")]))
    driver.click(driver.at(0.5, 0.9))
    assert not driver.document.selection


def test_the_tools_draw_by_single_clicks(open_canvas):
    driver = open_canvas(empty_trip())
    driver.keys("Alt+3")
    driver.click(driver.at(0.2, 0.5))
    driver.keys("Alt+2")
    driver.double_click(driver.at(0.8, 0.5))
    driver.keys("Alt+4")
    driver.drag("place1", "station1")
    driver.keys("Alt+2")
    driver.click(("place1", "station1"))
    driver.keys("Esc")
    driver.click(driver.at(0.5, 0.8))
    assert driver.steps == ["Add place", "Add station", "Add link", "Split link"]


def test_the_wheel_zooms_at_the_cursor(anywhere):
    driver = anywhere
    before = anywhere.pixel("A")
    scale = anywhere.canvas.view.scale
    driver.wheel("A", 3)
    assert driver.canvas.view.scale > 1.5 * scale
    assert apart_px(driver.pixel("A"), before) < 1e-6


@pytest.mark.parametrize(
    ("trip", "button"),
    [
        (segment_trip, Button.MiddleButton),
        (segment_trip, Button.RightButton),
        (map_trip, Button.LeftButton),
    ],
)
def test_dragging_the_ground_pans(open_canvas, trip, button):
    driver = open_canvas(trip())
    before = driver.pixel("A")
    start = driver.at(0.1, 0.7)
    driver.drag(start, start + DOWN, button)
    assert apart_px(driver.pixel("A"), before + DOWN) < 1e-6
    assert QApplication.activePopupWidget() is None


def test_panning_a_road_map_from_beside_a_station_edits_nothing(open_canvas):
    driver = open_canvas(edits.change_network(map_trip(), roads="straight"))
    (label,) = (label for label in driver.canvas.cache.labels if label.subject == "A")
    for aside in label.box.center() - driver.pixel("A"), QPointF(-18, 0):
        before = driver.pixel("A")
        driver.drag(before + aside, before + aside + DOWN)
        assert apart_px(driver.pixel("A"), before + DOWN) < 1e-6
    assert driver.steps == []


def test_in_a_cloud_of_dots_only_selected_nodes_move(open_canvas):
    driver = open_canvas(crowded_trip())
    driver.drag("n9-20", "n12-17")
    assert driver.steps == []
    driver.keys("Ctrl+A")
    driver.drag("n9-20", "n12-17", release=False)
    driver.settle()
    driver.release("n12-17")
    assert driver.steps == ["Move 1,600 nodes"]
    assert (driver.network.nodes[0].x, driver.network.nodes[0].y) == (30, -30)


def test_the_node_menu_sets_the_journey(anywhere):
    driver = anywhere
    driver.choose("D", "Start Here")
    driver.choose("S", "End Here")
    driver.choose("A", "Route Through")
    driver.choose("B", "Avoid")
    journey = driver.trip.journey
    assert (journey.origin, journey.destination) == ("D", "S")
    assert (journey.via[0].node, journey.avoid) == ("A", ("B",))
    assert "B\navoided" in driver.labels()
    driver.choose("A", "No Longer Route")
    driver.choose("B", "No Longer Avoid")
    assert (driver.trip.journey.via, driver.trip.journey.avoid) == ((), ())
    assert len(driver.steps) == 6


def test_the_node_menu_acts_on_the_whole_selection(driver):
    driver.click("S")
    driver.click("A", keys=Keys.ShiftModifier)
    driver.choose("S", "Set Charger", "300 kW")
    assert [node.chargers[0].power_kw for node in driver.network.nodes[:3]] == [300, 300, 100]


def test_the_link_menu_reverses_widens_and_splits(anywhere):
    driver = anywhere
    km = anywhere.network.link_between["B", "D"].km
    driver.choose(("B", "D"), "Reverse")
    assert driver.document.selection.links == {("D", "B")}
    driver.choose(("B", "D"), "Make Two-Way")
    driver.choose(("B", "D"), "Split")
    driver.choose(("B", "station1"), "Make One-Way")
    first, second = driver.network.links[2:]
    assert (first.directions, first.km) == ((("D", "station1"), ("station1", "D")), km / 2)
    assert (second.directions, second.km) == ((("station1", "B"),), km / 2)


def test_a_trip_starts_on_an_empty_map_by_right_click(open_canvas):
    driver = open_canvas(empty_trip("highways"))
    spots = []
    driver.canvas.name_place = lambda lat, lon: "Near Lyon"
    driver.canvas.menu_opening.connect(lambda menu, spot: spots.append(spot))
    driver.choose(driver.at(0.7, 0.5), "Start Here")
    node = driver.network.node(driver.trip.journey.origin)
    assert (node.name, node.lat, node.lon) == ("Near Lyon", spots[0].lat, spots[0].lon)
    assert 25 < node.lat < 62


def test_renaming_in_place_also_takes_power_and_price(open_canvas):
    driver = open_canvas(empty_trip())
    driver.double_click(driver.at(0.5, 0.5))
    driver.double_click("station1")
    driver.type("<b>A&B</b>")
    driver.keys("Tab", "Tab")
    driver.type("0,39")
    driver.click(driver.at(0.1, 0.9))
    assert driver.labels() == ["<b>A&B</b>\n≈150 kW · €0.39"]
    assert driver.steps == ["Add station", "Rename", "Change price"]


def test_a_double_click_on_a_name_renames_and_adds_nothing(driver):
    (label,) = (label for label in driver.canvas.cache.labels if label.subject == "A")
    driver.double_click(label.box.bottomLeft() + QPointF(3, -3))
    driver.type("Inn")
    driver.keys("Return")
    assert (driver.steps, driver.network.node("A").name) == (["Rename"], "Inn")


def test_a_node_of_the_journey_is_hit_before_the_dots_beneath_it(open_canvas):
    driver = open_canvas(crowded_trip(60))
    driver.click(driver.pixel("n1-0"))
    assert driver.document.selection.nodes == {"n0-0"}


def test_the_hints_lead_from_nothing_to_a_whole_trip(open_canvas):
    driver = open_canvas(empty_trip())
    driver.double_click(driver.at(0.2, 0.5))
    assert "add more stations" in hint(driver)
    driver.double_click(driver.at(0.5, 0.5))
    assert "link them" in hint(driver)
    driver.drag("station1", "station2")
    assert "Start Here" in hint(driver)
    driver.choose("station1", "Start Here")
    assert "End Here" in hint(driver)
    driver.choose("station2", "End Here")
    assert hint(driver) == ""
