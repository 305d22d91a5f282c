"""The built-in map's roads, against what a driver would find."""

from itertools import pairwise

import numpy as np
import pytest

from evplanner import InputError, NoPlanError, solve
from evplanner.geo.crossings import crossings
from evplanner.geo.highways.graph import world
from evplanner.geo.highways.lookup import road_km, toll_eur_per_km
from evplanner.geo.highways.water import flat_km, is_wet, wet_km
from evplanner.geo.places import find_place
from evplanner.geo.roads import Roads
from evplanner.model.distance import straight_km
from tests.geo.driven import CHECKED_CITY_PAIRS
from tests.geo.map_trips import between, place
from tests.support import link, make_trip

FAST_CAR = {"speed_kmh": 130}


def km_between(start, end):
    return road_km(find_place(start).lat_lon, find_place(end).lat_lon)


def km_from(shape, town):
    point = np.array(find_place(town).lat_lon)
    return min(flat_km(point, each) for each in shape)


def test_nine_in_ten_city_pairs_are_within_seven_percent_of_driven_distances():
    errors = [km_between(start, end) / km - 1 for start, end, km in CHECKED_CITY_PAIRS]
    assert sum(abs(error) <= 0.07 for error in errors) >= 18


@pytest.mark.parametrize(
    ("start", "end", "km"),
    [
        ((65.837, 13.191), (66.313, 14.143), 88),
        ((57.479, -4.224), (57.973, -3.978), 83),
        ((55.865, -4.258), (56.817, -5.112), 172),
        ((49.166, -123.94), (49.153, -125.907), 207),
        ((56.415, -5.472), (56.817, -5.112), 71),
        ((43.366, -124.218), (44.637, -124.053), 158),
    ],
    ids=["Mo i Rana", "Golspie", "Fort William", "Tofino", "Oban", "Oregon's coast"],
)
def test_gaps_in_the_source_are_closed(start, end, km):
    assert road_km(start, end) == pytest.approx(km, rel=0.12)


@pytest.mark.parametrize("start", ["Paris", "Utrecht"])
def test_the_fastest_road_to_nice_keeps_to_the_motorways(start):
    shape = Roads(between(start, "Nice")).shape("S", "D")
    assert km_from(shape, "Lyon") < 15
    assert km_from(shape, "Aix-en-Provence") < 10


def test_each_road_is_driven_at_the_lesser_of_its_speed_and_the_cruising_speed():
    def mean_kmh(start, end, top_kmh):
        leg = Roads(between(start, end, vehicle={"speed_kmh": top_kmh})).leg("S", "D")
        return leg.km / leg.drive_h

    assert mean_kmh("Auxerre", "Mâcon, France", 30) == pytest.approx(30)
    assert 90 < mean_kmh("Auxerre", "Mâcon, France", 100) <= 100
    assert (
        112
        < mean_kmh("Auxerre", "Mâcon, France", 130)
        == mean_kmh("Auxerre", "Mâcon, France", 160)
        < 130
    )
    assert mean_kmh("Kassel", "Ulm", 160) > mean_kmh("Kassel", "Ulm", 130) + 8


def test_oslo_to_trondheim_takes_over_six_hours():
    assert 6 < Roads(between("Oslo", "Trondheim", vehicle=FAST_CAR)).leg("S", "D").drive_h < 7.2


def test_the_way_up_takes_more_energy_than_the_way_down():
    roads = Roads(between("Denver", "Frisco, Colorado", vehicle={"mass_kg": 2100}))
    up = roads.leg("S", "D")
    down = roads.leg("D", "S")
    assert up.climb_m - up.descent_m == pytest.approx(1160, abs=50)
    assert up.descent_m > 500  # from the Eisenhower Tunnel
    assert up.energy_kwh - down.energy_kwh == pytest.approx(12, abs=0.6)


def test_a_road_through_the_alps_keeps_to_the_valleys():
    assert 750 < Roads(between("Innsbruck", "Verona")).leg("S", "D").climb_m < 1000


def test_a_nodes_own_height_wins_over_the_maps():
    nodes = [
        {**place("S", "Utrecht"), "elevation_m": 0},
        {**place("D", "Gouda"), "elevation_m": 500},
    ]
    leg = Roads(make_trip(nodes, roads="highways")).leg("S", "D")
    assert leg.climb_m - leg.descent_m == 500
    assert Roads(between("Utrecht", "Gouda")).leg("S", "D").climb_m < 40


def test_a_toll_is_traded_against_time():
    trip = between("Auxerre", "Mâcon, France", vehicle={**FAST_CAR, "battery_kwh": 200})
    fast, cheap = solve(trip).plans
    assert 19 < fast.cost < 28
    assert cheap.cost < 1
    assert cheap.time_h > fast.time_h + 0.7
    assert [leg.toll_free for leg in fast.legs + cheap.legs] == [False, True]
    roads = Roads(trip)
    assert roads.shape("S", "D", toll_free=True).tolist() != roads.shape("S", "D").tolist()


def test_avoiding_tolls_leaves_the_toll_free_road_alone():
    free = Roads(between("Auxerre", "Mâcon, France")).leg("S", "D", toll_free=True)
    roads = Roads(between("Auxerre", "Mâcon, France", avoid_tolls=True))
    assert roads.implied_arcs(999).km.tolist() == [free.km, free.km]
    assert roads.leg("S", "D") == free
    assert roads.details("S", "D").km[-1] == pytest.approx(free.km)


def test_a_road_without_tolls_has_no_second_row():
    assert Roads(between("Hamburg", "Munich")).implied_arcs(999).toll_free.tolist() == [False] * 2


@pytest.mark.parametrize(
    ("start", "end", "names"),
    [
        ("Lübeck", "Næstved", ["Great Belt Bridge"]),
        ("London", "Lille", ["Channel Tunnel shuttle"]),
        ("Stockholm", "Visby", ["Nynäshamn–Visby ferry"]),
    ],
    ids=["round by land", "the shuttle is no ferry", "an island is still reached"],
)
def test_ferries_are_avoided_where_there_is_another_way(start, end, names):
    found = Roads(between(start, end, avoid_ferries=True)).crossings("S", "D")
    assert [crossing.name for crossing in found] == names


def test_a_toll_roads_rate_is_its_corridors_or_else_its_countrys():
    assert toll_eur_per_km(47.10, 11.46) == pytest.approx(0.33, abs=0.01)  # the Brenner motorway
    assert toll_eur_per_km(48.2, -3.5) == 0.1  # Brittany
    assert toll_eur_per_km(48.16, 15.5) == 0  # Lower Austria, with a vignette


def test_a_shape_runs_from_node_to_node_and_is_nearly_as_long_as_its_leg():
    trip = between("Amsterdam", "Barcelona")
    roads = Roads(trip)
    shape = roads.shape("S", "D")
    assert shape[[0, -1]].tolist() == [[node.lat, node.lon] for node in trip.network.nodes]
    drawn_km = sum(flat_km(a, b) for a, b in pairwise(shape))
    assert 0.85 < drawn_km / roads.leg("S", "D").km < 1


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("Oslo", "Bergen"),
        ("Genoa", "Barcelona"),
        ("Venice", "Split"),
        ("Milwaukee", "Grand Rapids, MI"),
        ("Brest, France", "A Coruña"),
    ],
)
def test_roads_go_round_the_water(start, end):
    roads = Roads(between(start, end))
    assert not any(crossing.hours for crossing in roads.crossings("S", "D"))
    wet = [wet_km(world().shores, a, b) for a, b in pairwise(roads.shape("S", "D"))]
    assert max(wet) < 5  # a bridge, or the rough drawing of a shore
    assert sum(wet) < 0.03 * roads.leg("S", "D").km


def test_the_way_to_the_road_counts_and_keeps_to_the_land():
    near, far = (
        (39.49, -117.07),
        (39.15, -116.7),
    )  # on US 50 in Nevada, and in the hills south of it
    trip = between(near, far)
    assert Roads(trip).leg("S", "D").km > 1.2 * straight_km(*trip.network.nodes)
    assert is_wet(world().shores, 52.4, 4.3)
    assert Roads(between("Haarlem", (52.4, 4.3))).leg("S", "D") is None


def test_neighbours_far_from_a_highway_are_joined_directly():
    trip = between((39.15, -116.7), (39.16, -116.69))
    assert Roads(trip).leg("S", "D").km < 1.5 * straight_km(*trip.network.nodes)


@pytest.mark.parametrize(
    ("start", "end", "names"),
    [
        ("London", "Lille", ["Channel Tunnel shuttle"]),
        ("Dublin", "Chester", ["Holyhead–Dublin ferry"]),
        ("Aalborg", "Kristiansand", ["Hirtshals–Kristiansand ferry"]),
        ("Odense", "Malmö", ["Great Belt Bridge", "Øresund Bridge"]),
        ("Malmö", "Odense", ["Øresund Bridge", "Great Belt Bridge"]),
        ("Cosenza", "Messina", ["Villa San Giovanni–Messina ferry"]),
        ("Stockholm", "Visby", ["Nynäshamn–Visby ferry"]),
        ("Oakland", "San Francisco", ["Bay Bridge"]),
        ("San Rafael, CA", "San Francisco", ["Golden Gate Bridge"]),
        ("Hayward", "San Mateo, CA", ["San Mateo Bridge"]),
        ("Chamonix", "Courmayeur", ["Mont Blanc Tunnel"]),
    ],
)
def test_crossings_add_their_time_and_fare(start, end, names):
    roads = Roads(between(start, end))
    leg, found = roads.leg("S", "D"), roads.crossings("S", "D")
    assert [crossing.name for crossing in found] == names
    assert leg.toll == pytest.approx(sum(crossing.fare for crossing in found), abs=0.6)
    assert leg.toll > 0
    driving_h = leg.drive_h - sum(crossing.hours for crossing in found)
    assert leg.km / 100 <= driving_h <= leg.km / 35


def test_a_ferry_uses_no_charge():
    trip = between("Hirtshals", "Kristiansand", start_soc=0.1)
    [plan] = solve(trip).plans
    assert plan.distance_km < 12 < 100 < straight_km(*trip.network.nodes)
    assert plan.arrival_soc == pytest.approx(0.1 - plan.distance_km / 250)


def test_fares_are_in_the_trips_currency_and_never_silently_zero():
    trip = between("Folkestone", "Calais")
    in_kroner = Roads(trip.replace(currency="nok"))
    expected = Roads(trip).leg("S", "D").toll * crossings().per_euro["NOK"]
    assert in_kroner.leg("S", "D").toll == in_kroner.implied_arcs(99).toll[0] == expected > 1000
    with pytest.raises(InputError, match='no exchange rate for "BEADS"'):
        solve(trip.replace(currency="BEADS"))
    without_tolls = between("Kassel", "Fulda").replace(currency="BEADS")
    assert Roads(without_tolls).implied_arcs(200).km.size == 2


@pytest.mark.parametrize(
    ("trip", "message"),
    [
        (lambda: between("Oslo", "Reykjavik"), 'do not reach "Reykjavík" from "Oslo"'),
        (lambda: between((45, -30), "Oslo"), 'do not reach "S": the map has no highway within 80'),
        (
            lambda: between("Rome", "Naples", more=[place("V", "Honolulu")], via=[{"node": "V"}]),
            'do not reach "Honolulu"',
        ),
    ],
)
def test_a_point_of_the_journey_off_the_roads_is_named(trip, message):
    with pytest.raises(NoPlanError, match=message):
        solve(trip())


def test_a_link_overrides_the_map_and_reaches_where_it_does_not():
    ferry = link("quay", "D", 0, extra_h=1, toll=20)
    more = [place("quay", "Den Helder"), place("lost", (45, -30))]
    trip = between("Amsterdam", (53.4, 3.5), [ferry, link("S", "quay", 70)], more)
    roads = Roads(trip)
    assert list(roads.unreached()) == ["lost"]
    assert (roads.leg("S", "quay").km, len(roads.shape("S", "quay"))) == (70, 2)
    assert len(roads.shape("quay", "S")) > 2
    assert solve(trip).plans[0].path == ("S", "quay", "D")


def test_an_origin_at_sea_is_itself_the_unreached_node():
    assert list(Roads(between((45, -30), "Oslo")).unreached()) == ["S"]


def test_highways_need_latitude_and_longitude():
    trip = make_trip([place("S", "Oslo"), {"id": "D", "x": 1, "y": 2}], roads="highways")
    with pytest.raises(InputError, match='"D" has no lat and lon'):
        solve(trip)
    assert Roads(trip).shape("S", "D").shape == (0, 2)
