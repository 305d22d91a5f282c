from PySide6.QtCore import Qt

from evplanner.gui.fields import MIXED
from evplanner.gui.panels.inspector import LinkPanel, NodePanel, TripPanel
from evplanner.gui.panels.trip_editor import MAX_FOREGROUND_ITEMS
from evplanner.model import edits, link_edits
from evplanner.model.journey import Journey
from evplanner.model.network import Charger, Link, Node
from evplanner.model.tariffs import Card, PricePeriod, Tariff
from evplanner.model.vehicle import Vehicle
from tests.gui.panels.interaction import LEFT, form_of, open_tab, select, steps, tick, type_into
from tests.support import make_trip, segment_trip, station


def node(window, node_id):
    return window.document.trip.network.node(node_id)


def inspect(window, *nodes, links=()):
    select(window, *nodes, links=links)
    return form_of(window, LinkPanel if links else NodePanel)


def test_everything_in_the_format_has_a_field(window):
    nodes, links = inspect(window, "A"), inspect(window, links=[("A", "B")])
    on_vehicle_tab = {"speeds_kmh", *open_tab(window, "vehicle").conditions.fields}
    for part, panel, elsewhere in (
        (Node, nodes, {"chargers"}),
        (Charger, nodes.chargers, set()),
        (Link, links, {"start", "end"}),
        (Vehicle, open_tab(window, "vehicle"), set()),
        (Journey, open_tab(window, "journey"), {"via", "avoid", "operators", *on_vehicle_tab}),
    ):
        assert part.model_fields.keys() - panel.fields.keys() == elsewhere


def test_details_come_into_view_with_a_selection_and_give_way_again(window):
    vehicle = open_tab(window, "vehicle")
    select(window, "A", links=[("A", "B")])
    assert not vehicle.isVisible()
    nodes, links = form_of(window, NodePanel), form_of(window, LinkPanel)
    assert nodes.isVisible() and links.isVisible()
    assert (nodes.heading.text(), links.heading.text()) == ("Station", "A → B")
    select(window)
    assert vehicle.isVisible()


def test_many_stations_are_edited_at_once_and_keep_their_differences(qtbot, window):
    panel = inspect(window, "A", "B", "S")
    price = panel.chargers.fields["price_per_kwh"]
    assert (price.value, price.editor.placeholderText()) == (MIXED, "mixed")
    assert panel.heading.text() == "2 stations and 1 place"
    type_into(qtbot, price, "0,39")
    assert [node(window, each).chargers for each in "ABS"] == [
        (Charger(power_kw=20, price_per_kwh=0.39),),
        (Charger(power_kw=100, price_per_kwh=0.39),),
        (),
    ]
    assert steps(window) == ["Change price"]


def test_a_mixed_flag_is_ticked_for_all(qtbot, open_panels):
    window = open_panels(segment_trip(avoid=["A"]))
    avoid = inspect(window, "A", "B").fields["avoid"]
    assert avoid.box.checkState() == Qt.CheckState.PartiallyChecked
    tick(qtbot, avoid.box)
    assert window.document.trip.journey.avoid == ("A", "B")
    tick(qtbot, avoid.box)
    assert window.document.trip.journey.avoid == ()


def test_a_second_charger_is_a_guess_until_its_figures_are_typed(qtbot, window):
    panel = inspect(window, "A").chargers
    qtbot.mouseClick(panel.add_button, LEFT)
    assert panel.caveat.text().startswith("Assumed power and price")
    type_into(qtbot, panel.fields["power_kw"], "150")  # the same figure, now confirmed
    assert panel.caveat.text().startswith("Assumed price")
    type_into(qtbot, panel.fields["price_per_kwh"], "0.7")
    first, second = node(window, "A").chargers
    assert (first.power_kw, second) == (20, Charger(power_kw=150, price_per_kwh=0.7))
    qtbot.keyClick(panel.list, Qt.Key.Key_Up)
    qtbot.mouseClick(panel.remove_button, LEFT)
    assert node(window, "A").chargers == (second,)


def test_a_charger_gets_a_curve_of_its_own(qtbot, window):
    panel = inspect(window, "B").chargers
    qtbot.mouseClick(panel.more.heading, LEFT)
    tick(qtbot, panel.fields["charging_curve"].add_button)
    assert node(window, "B").chargers[0].charging_curve[0] == (0.5, 100)


def test_a_typed_length_is_no_estimate(qtbot, open_panels):
    window = open_panels(link_edits.change_links(segment_trip(), [("A", "B")], km_estimated=True))
    panel = inspect(window, links=[("A", "B")])
    type_into(qtbot, panel.fields["km"], "120,5")
    assert window.document.trip.network.links[1] == Link(start="A", end="B", km=120.5)
    tick(qtbot, panel.fields["km_estimated"].box)
    assert panel.fields["km"].editor.text() == "104.4"
    qtbot.mouseClick(panel.reverse_button, LEFT)
    assert panel.heading.text() == "B → A"


def test_a_new_id_keeps_links_and_selection(qtbot, window):
    field = inspect(window, "A").fields["id"]
    type_into(qtbot, field, "B")
    assert field.refusal == 'Another node already has the id "B".'
    type_into(qtbot, field, "mill")
    assert window.document.selection.nodes == {"mill"}
    assert ("S", "mill") in window.document.trip.network.link_between


def test_a_position_is_typed_one_coordinate_at_a_time(qtbot, open_panels):
    window = open_panels(make_trip([{"id": "S"}, {"id": "D"}]))
    fields = inspect(window, "S").fields
    type_into(qtbot, fields["lat"], "52,370")
    type_into(qtbot, fields["lon"], "-4.9")
    assert (node(window, "S").lat, node(window, "S").lon) == (52.37, -4.9)
    type_into(qtbot, fields["lon"], "")
    assert node(window, "S").lat is None


def test_the_trip_itself_is_edited_while_nothing_is_selected(qtbot, window):
    panel = form_of(window, TripPanel)
    type_into(qtbot, panel.fields["name"], "Summer")
    type_into(qtbot, panel.fields["currency"], "kroner")
    assert panel.fields["currency"].refusal.startswith("Write a code of three letters")
    type_into(qtbot, panel.fields["currency"], "nok")
    type_into(qtbot, panel.fields["road_factor"], "1,25")
    for _ in range(2):
        qtbot.keyClick(panel.roads.box, Qt.Key.Key_Down)
    assert panel.roads.refusal == "The map needs places with a latitude and longitude."
    trip = window.document.trip
    assert (trip.name, trip.currency) == ("Summer", "NOK")
    assert (trip.network.roads, trip.network.road_factor) == ("straight", 1.25)
    price = inspect(window, "A").chargers.fields["price_per_kwh"]
    assert price.quantity.unit.symbol == "NOK/kWh"


def test_a_large_change_runs_in_the_background_and_loses_no_edit_made_meanwhile(qtbot, open_panels):
    ids = [f"s{number}" for number in range(MAX_FOREGROUND_ITEMS + 1)]
    window = open_panels(make_trip([{"id": "S"}, {"id": "D"}, *(station(i, 50, 0.3) for i in ids)]))
    panel = inspect(window, ids[0])
    select(window, *ids)
    qtbot.waitUntil(lambda: panel.heading.text() == f"{len(ids)} stations")
    type_into(qtbot, panel.fields["wait_h"], "30")
    window.document.edit("Rename", window.document.trip.replace(name="Meanwhile"))
    qtbot.waitUntil(lambda: steps(window) == ["Rename", "Change wait"], timeout=30_000)
    assert window.document.trip.name == "Meanwhile"
    assert {node(window, each).wait_h for each in ids} == {0.5}


def test_prices_by_hour_are_added_edited_and_removed(qtbot, window):
    panel = inspect(window, "B").chargers
    qtbot.mouseClick(panel.by_hour.heading, LEFT)
    periods = panel.fields["price_periods"]
    qtbot.mouseClick(periods.add_button, LEFT)
    assert periods.list.item(0).text() == "22:00–06:00 · €0.50/kWh"
    assert panel.clock_note.text() == "These count once the journey has a time to leave."
    type_into(qtbot, periods.fields["price_per_kwh"], "0,26")
    for text, refusal in ("25", "Must be a time from"), ("20.30", "Write the time with a colon"):
        type_into(qtbot, periods.fields["from_h"], text)
        assert periods.fields["from_h"].refusal.startswith(refusal)
    type_into(qtbot, periods.fields["from_h"], "20:30")
    qtbot.wait(20)  # for the layout
    qtbot.mouseClick(periods.add_button, LEFT)
    night = PricePeriod(from_h=20.5, to_h=6, price_per_kwh=0.26)
    day = PricePeriod(from_h=6, to_h=20.5, price_per_kwh=0.5)
    assert node(window, "B").chargers[0].price_periods == (night, day)
    qtbot.keyClick(periods.list, Qt.Key.Key_Backspace)
    assert node(window, "B").chargers[0].price_periods == (night,)
    assert steps(window) == ["Change prices by hour"] * 5
    window.document.edit(
        "", edits.change_journey(window.document.trip, departure="2027-07-01T08:00")
    )
    assert panel.paid_note.text() == "You pay €0.26 to €0.50/kWh."


def test_a_tariff_is_edited_with_its_own_prices_by_hour(qtbot, open_panels):
    window = open_panels(segment_trip(vehicle={"make": "Tesla"}))
    panel = inspect(window, "B").chargers
    qtbot.mouseClick(panel.tariffs.heading, LEFT)
    tariffs = panel.fields["tariffs"]
    qtbot.mouseClick(tariffs.add_button, LEFT)
    assert tariffs.fields.keys() == Tariff.model_fields.keys()
    type_into(qtbot, tariffs.fields["name"], "<b>Owners")
    type_into(qtbot, tariffs.fields["price_per_kwh"], "0.35")
    tick(qtbot, tariffs.fields["tesla_only"].box)
    qtbot.mouseClick(tariffs.fields["price_periods"].add_button, LEFT)
    night = PricePeriod(from_h=22, to_h=6, price_per_kwh=0.35)
    assert node(window, "B").chargers[0].tariffs == (
        Tariff(name="<b>Owners", price_per_kwh=0.35, tesla_only=True, price_periods=[night]),
    )
    assert panel.paid_note.text() == "You pay the cheapest of:\n€0.50/kWh\n€0.35/kWh (<b>Owners)"
    select(window, "A", "B")
    assert (tariffs.value, panel.tariffs.heading.text()) == (MIXED, "Other tariffs · mixed")


def test_a_card_and_a_restriction_are_named_at_the_charger(qtbot, open_panels):
    window = open_panels(segment_trip().replace(cards=[Card(name="Blue", dc_price_per_kwh=0.4)]))
    panel = inspect(window, "B").chargers
    assert "€0.40/kWh (Blue)" in panel.paid_note.text()
    tick(qtbot, panel.fields["customers_only"].box)
    assert panel.caveat.text() == "Not used: it is for customers only."
    tick(qtbot, panel.fields["tesla_only"].box)
    assert panel.caveat.text() == "Not used: it is for Teslas only."


def test_the_facts_of_a_site_and_a_speed_limit_are_typed(qtbot, window):
    fields = inspect(window, "A").fields
    typed = {"address": "1 Mill Lane", "stalls": "8", "opening_hours": "24/7", "elevation_m": "-4"}
    for name, text in typed.items():
        type_into(qtbot, fields[name], text)
    assert [getattr(node(window, "A"), name) for name in typed] == ["1 Mill Lane", 8, "24/7", -4]
    type_into(qtbot, fields["time_zone"], "Paris")
    assert fields["time_zone"].refusal.startswith('Must be a zone such as "Europe/Paris"')
    type_into(qtbot, inspect(window, links=[("A", "B")]).fields["limit_kmh"], "80")
    assert window.document.trip.network.links[1].limit_kmh == 80
