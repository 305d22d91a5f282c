from datetime import datetime

import pytest
from PySide6.QtCore import QModelIndex, QPoint, Qt

from evplanner.gui.fields import Field, Section
from evplanner.model import edits
from evplanner.model.journey import Journey
from evplanner.model.network import Network
from tests.gui.panels.interaction import LEFT, open_tab, select, steps, tick, type_into
from tests.support import segment_trip

Key = Qt.Key


def journey_of(window):
    return window.document.trip.journey


def choose(qtbot, field, text):
    field.search.setFocus()
    field.search.selectAll()
    with qtbot.waitSignal(field.search.chosen, timeout=60_000):
        qtbot.keyClicks(field.search, text)
        qtbot.keyClick(field.search, Key.Key_Return)


@pytest.mark.parametrize(
    ("name", "text", "value", "step"),
    [
        ("start_soc", "62,5", 0.625, "Change starting charge"),
        ("reserve_soc", "7", 0.07, "Change reserve"),
        ("arrival_soc", "20 %", 0.2, "Change arrival charge"),
        ("max_soc", "80", 0.8, "Change charge limit"),
        ("extra_stop_h", "15", 0.25, "Change extra per stop"),
        ("max_extra_h", "2 h", 2, "Change longest delay"),
        ("min_charge_soc", "10", 0.1, "Change least charge"),
        ("min_power_kw", "50", 50, "Change least power"),
    ],
)
def test_each_number_is_one_named_step(qtbot, window, name, text, value, step):
    field = open_tab(window, "journey").fields[name]
    shown_before = field.editor.text()
    type_into(qtbot, field, text)
    assert (getattr(journey_of(window), name), steps(window)) == (value, [step])
    window.document.undo_stack.undo()
    assert field.editor.text() == shown_before


def test_a_run_of_arrow_keys_is_one_step(qtbot, window):
    field = open_tab(window, "journey").fields["reserve_soc"]
    for _ in range(3):
        qtbot.keyClick(field.editor, Key.Key_Up)
    assert (journey_of(window).reserve_soc, len(steps(window))) == (0.03, 1)


def test_the_tab_key_reaches_the_everyday_fields_first(qtbot, open_window):
    window = open_window(segment_trip(), solved=False)
    window.side_tabs.tabBar().setFocus()
    names = []
    for _ in range(5):
        qtbot.keyClick(window.focusWidget(), Key.Key_Tab)
        names.append(window.focusWidget().accessibleName())
    assert names == ["From", "To", "Reverse the journey", "Via", "Starting charge in %"]


def test_a_clash_with_another_field_is_explained_in_place(qtbot, open_panels):
    window = open_panels(segment_trip(max_soc=0.8))
    field = open_tab(window, "journey").fields["reserve_soc"]
    type_into(qtbot, field, "90")
    assert field.refusal == "The reserve (90 %) is above the maximum charge (80 %)."
    assert steps(window) == []


def test_undo_reaches_the_document_from_within_a_field(qtbot, open_window):
    window = open_window(segment_trip(), solved=False)
    field = open_tab(window, "journey").fields["reserve_soc"]
    field.setFocus()
    type_into(qtbot, field, "7")
    qtbot.keyClick(field.editor, Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert journey_of(window).reserve_soc == 0


def test_the_front_follows_a_drag_of_the_slider_which_is_one_step(qtbot, open_window):
    window = open_window(segment_trip())
    panel = open_tab(window, "journey")
    slider, planner = panel.slider, window.planner
    spots = [QPoint(slider.width() - x, slider.height() // 2) for x in (6, 16, 26)]
    qtbot.mousePress(slider, LEFT, pos=spots[0])
    for spot in spots[1:]:
        qtbot.mouseMove(slider, spot)
    dragged_soc = slider.sliderPosition() / 100
    assert panel.fields["start_soc"].value == dragged_soc < 1
    qtbot.waitUntil(lambda: planner.front.trip.journey.start_soc == dragged_soc, timeout=60_000)
    assert steps(window) == []
    qtbot.mouseRelease(slider, LEFT, pos=spots[-1])
    assert journey_of(window).start_soc == dragged_soc
    assert steps(window) == ["Change starting charge"]


def test_the_ends_are_found_among_the_nodes_and_can_be_cleared(qtbot, open_panels):
    window = open_panels(edits.change_nodes(segment_trip(), ["A"], name="<b>Alès</b>"))
    origin = open_tab(window, "journey").ends["origin"]
    choose(qtbot, origin, "ales")
    assert (journey_of(window).origin, origin.search.text()) == ("A", "<b>Alès</b>")
    origin.search.selectAll()
    qtbot.keyClick(origin.search, Key.Key_Delete)
    qtbot.keyClick(origin.search, Key.Key_Return)
    assert (journey_of(window).origin, steps(window)) == (None, ["Set origin", "Clear origin"])


def test_a_town_becomes_a_node_in_the_same_step(qtbot, open_panels):
    window = open_panels(segment_trip().replace(journey=Journey(), network=Network()))
    choose(qtbot, open_tab(window, "journey").ends["destination"], "Barcelona")
    (node,) = window.document.trip.network.nodes
    assert (node.name, round(node.lat)) == ("Barcelona", 41)
    assert (journey_of(window).destination, steps(window)) == (node.id, ["Set destination"])


def test_via_points_are_added_reordered_timed_and_removed(qtbot, window):
    panel = open_tab(window, "journey")
    via = panel.via

    def points():
        return [(point.node, point.stay_h) for point in journey_of(window).via]

    choose(qtbot, via.adder, "B")
    choose(qtbot, via.adder, "A")
    type_into(qtbot, via.stay, "45")
    assert (points(), via.adder.search.text()) == ([("B", 0), ("A", 0.75)], "")
    qtbot.keyClick(via.list, Key.Key_Up, Qt.KeyboardModifier.AltModifier)
    assert points() == [("A", 0.75), ("B", 0)]
    assert via.list.currentItem().text() == "1. A · 45 min"
    via.list.model().moveRow(QModelIndex(), 0, QModelIndex(), 2)  # what a drop does
    qtbot.waitUntil(lambda: points() == [("B", 0), ("A", 0.75)])
    qtbot.mouseClick(panel.swap_button, LEFT)
    assert (journey_of(window).origin, points()) == ("D", [("A", 0.75), ("B", 0)])
    qtbot.keyClick(via.list, Key.Key_Delete)
    assert points() == [("A", 0.75)]
    assert len(steps(window)) == 7


def test_another_trip_is_not_offered_the_last_ones_departure(qtbot, open_panels):
    window = open_panels(segment_trip(departure="2020-03-28T02:30"))
    window.open_trip(segment_trip(max_extra_h=3))
    panel = open_tab(window, "journey")
    assert panel.time.heading.text() == "Time · at most 3 h 00 slower"
    qtbot.mouseClick(panel.time.heading, LEFT)
    tick(qtbot, panel.departure.box)
    assert journey_of(window).departure > datetime.now()


def test_the_departure_is_set_and_taken_off(qtbot, open_panels):
    window = open_panels(segment_trip(departure="2027-03-28T02:30"))
    panel = open_tab(window, "journey")
    qtbot.mouseClick(panel.time.heading, LEFT)
    departure = panel.departure
    assert departure.when.text() == "2027-03-28 02:30"
    departure.when.setCurrentSection(departure.when.Section.HourSection)
    qtbot.keyClick(departure.when, Key.Key_Up)
    assert journey_of(window).departure == datetime(2027, 3, 28, 3, 30)
    tick(qtbot, departure.box)
    assert journey_of(window).departure is None


def test_operators_are_ticked(qtbot, open_panels):
    window = open_panels(edits.change_nodes(segment_trip(), ["B"], operator="Fast & Co"))
    panel = open_tab(window, "journey")
    qtbot.mouseClick(panel.filters.heading, LEFT)
    operators = panel.operators.list
    assert [operators.item(row).text() for row in (0, 1)] == ["Not stated (1)", "Fast & Co (1)"]
    qtbot.keyClick(operators, Key.Key_Down)
    tick(qtbot, operators)
    assert journey_of(window).operators == ("Fast & Co",)
    assert panel.filters.heading.text() == "Station filters · 1 on"
    qtbot.mouseClick(panel.operators.clear_button, LEFT)
    assert journey_of(window).operators == ()


def test_an_avoided_station_is_allowed_again(qtbot, open_panels):
    window = open_panels(segment_trip(avoid=["A", "B"]))
    panel = open_tab(window, "journey")
    qtbot.mouseClick(panel.avoiding.heading, LEFT)
    qtbot.keyClick(panel.avoided.list, Key.Key_Down)
    qtbot.mouseClick(panel.avoided.allow_button, LEFT)
    assert (journey_of(window).avoid, steps(window)) == (("A",), ["Allow station"])


def test_a_tab_that_was_hidden_catches_up(window):
    field = open_tab(window, "journey").fields["reserve_soc"]
    select(window, "A")
    window.document.edit("Elsewhere", edits.change_journey(window.document.trip, reserve_soc=0.3))
    select(window)
    assert field.isVisible() and field.editor.text() == "30"


def test_the_tab_starts_with_five_fields_and_five_folds(window):
    panel = open_tab(window, "journey")
    shown = [field.name for field in panel.findChildren(Field) if field.isVisible()]
    assert sorted(shown) == ["From", "Reserve", "Starting charge", "To", "Via"]
    assert [section.expanded for section in panel.findChildren(Section)] == [False] * 5


def test_tolls_and_ferries_are_avoided_and_backspace_allows_a_station(qtbot, open_panels):
    window = open_panels(segment_trip(avoid=["A"]))
    panel = open_tab(window, "journey")
    qtbot.mouseClick(panel.avoiding.heading, LEFT)
    tick(qtbot, panel.fields["avoid_tolls"].box)
    assert panel.avoiding.heading.text() == "Avoid · tolls, 1 station"
    tick(qtbot, panel.fields["avoid_ferries"].box)
    qtbot.keyClick(panel.avoided.list, Key.Key_Backspace)
    journey = journey_of(window)
    assert (journey.avoid_tolls, journey.avoid_ferries, journey.avoid) == (True, True, ())


@pytest.mark.parametrize(
    ("name", "label"), [("via", "Via"), ("min_charge_soc", "Least charge in %")]
)
def test_a_problem_reaches_its_field(window, name, label):
    open_tab(window, "journey").go_to(name)
    assert window.focusWidget().isVisible() and window.focusWidget().accessibleName() == label


def test_chargers_for_customers_are_counted_and_let_in(qtbot, open_panels):
    window = open_panels(edits.change_chargers(segment_trip(), "AB", 0, customers_only=True))
    panel = open_tab(window, "journey")
    panel.go_to("customer_chargers")
    assert panel.customers_note.text() == "Left out: 2 chargers for customers or guests."
    tick(qtbot, window.focusWidget())
    assert journey_of(window).customer_chargers
    assert panel.customers_note.text().startswith("Let in: 2 chargers")
