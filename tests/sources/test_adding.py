import pytest

from evplanner.files.trip_file import load_trip, save_trip
from evplanner.model import edits
from evplanner.model.errors import InputError
from evplanner.model.network import Node
from evplanner.model.trip import Trip
from evplanner.sources.adding import add_stations
from evplanner.sources.stations import with_stations
from tests.sources.importing import offers, read, written
from tests.support import segment_trip

EMPTY = Trip(vehicle=segment_trip().vehicle)


def roads(trip):
    return {link.key: (link.km, link.two_way) for link in trip.network.links}


def test_stations_make_a_map_trip_that_holds_all_it_needs(tmp_path):
    trip = with_stations(EMPTY, read("afdc.csv"))
    assert trip.network.roads == "highways" and len(trip.network.nodes) == 3
    assert set(trip.meta["stations"]) == {"credits", "exchange_rates"}
    save_trip(trip, tmp_path / "trip.json")
    assert load_trip(tmp_path / "trip.json") == trip


def test_adding_again_updates_and_keeps_the_user_s_edits():
    trip = with_stations(EMPTY, read("supercharger-prices.json"))
    assert with_stations(trip, read("supercharger-prices.json")) == trip
    [north] = (node.id for node in trip.network.nodes if node.name == "Northtown")
    trip = edits.change_nodes(trip, [north], name="Mine", wait_h=1)
    node = with_stations(trip, read("supercharger-prices.json", hour=23)).network.node(north)
    assert (node.name, node.wait_h, node.chargers[0].price_per_kwh) == ("Mine", 1, 0.35)


def test_another_source_completes_a_station_and_never_replaces_a_fact_by_a_guess():
    trip = with_stations(EMPTY, read("supercharger-prices.json"))
    after = with_stations(trip, read("supercharge-info.json"))
    assert len(after.network.nodes) == 2
    [north] = (node for node in after.network.nodes if node.name == "Northtown")
    assert offers(north) == [(250, "ccs2", 0.65)]


def test_a_town_is_not_the_station_named_after_it():
    town = Node(id="Château", lat=50.12, lon=8.7)
    trip = with_stations(edits.add(EMPTY, [town]), read("own.csv"))
    assert trip.network.node("Château") == town and len(trip.network.nodes) == 4


def test_tables_of_places_and_links_make_a_network():
    trip = with_stations(EMPTY, read("places.csv", "links.csv"))
    assert [bool(node.chargers) for node in trip.network.nodes] == [False, True, False]
    assert roads(trip) == {("S", "A"): (130.5, True), ("A", "D"): (123.208, True)}
    typed, estimated = trip.network.links
    assert (typed.toll, typed.speed_kmh, estimated.km_estimated) == (2.5, 120, True)
    assert trip.network.roads == "links"


def test_links_replace_the_trip_s_own_and_name_what_does_not_fit(tmp_path):
    text = (
        "from,to,miles,one way\nb,a,50,\nD,Typo,10,yes\nD,Typo,11,yes\nS,Far,,\nS,S,1,\nS,D,-5,\n"
    )
    found = read(written(tmp_path, text))
    trip, summary = add_stations(segment_trip(), found)
    assert roads(trip) == {
        ("S", "A"): (200, False),
        ("B", "D"): (200, False),
        ("B", "A"): (pytest.approx(80.4672), True),
        ("D", "Typo"): (pytest.approx(16.09344), False),
    }
    for words in "1 listed twice", "1 without a length", 'match no node: "Typo"':
        assert words in summary
    assert 'unusable "miles" (row 7)' in found.summary


def test_a_table_that_lists_ways_back_is_one_way(tmp_path):
    trip = with_stations(EMPTY, read(written(tmp_path, "from,to,km\nA,B,5\nB,A,6\n")))
    assert roads(trip) == {("A", "B"): (5, False), ("B", "A"): (6, False)}


def test_graphml():
    trip = with_stations(EMPTY, read("network.graphml"))
    assert roads(trip) == {("S", "A"): (120.5, False), ("A", "D"): (100, False)}
    assert [node.label for node in trip.network.nodes if node.chargers] == ["Forêt"]
    assert offers(trip.network.node("A")) == [(150, "", 0.5)]


def test_a_map_and_a_plane_do_not_mix():
    with pytest.raises(InputError, match="blank plane"):
        with_stations(segment_trip(), read("own.csv"))
    with pytest.raises(InputError, match="lies on the map"):
        with_stations(with_stations(EMPTY, read("own.csv")), read("places.csv"))
