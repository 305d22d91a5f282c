from itertools import pairwise, permutations

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from evplanner import InputError, NoPlanError, load_trip, solve
from evplanner.geo.crossings import crossings
from evplanner.geo.highways import router
from evplanner.geo.highways.access import RAMPS, Ramps
from evplanner.geo.highways.graph import world
from evplanner.geo.highways.hub_labels import Places, best_way, labels_of
from evplanner.geo.highways.packed_cost import METRE, NO_WAY
from evplanner.geo.highways.pairs import DRIVEN_FACTOR
from evplanner.geo.highways.water import flat_km, is_wet, wet_km
from evplanner.geo.places import find_place
from evplanner.geo.roads import Roads
from evplanner.locations import FIRST_EXAMPLE
from evplanner.model.distance import straight_km
from tests.geo.driven import CHECKED, FITTED, estimated_km
from tests.support import link, make_trip


def place(node_id, where):
    if isinstance(where, str):
        town = find_place(where)
        return {"id": node_id, "name": town.name, "lat": town.lat, "lon": town.lon}
    return {"id": node_id, "lat": where[0], "lon": where[1]}


def between(start, end, links=(), more=(), **options):
    return make_trip(
        [place("S", start), place("D", end), *more], links, roads="highways", **options
    )


def rows(arcs):
    return list(zip(arcs.tail, arcs.head, arcs.km, arcs.drive_h[0], arcs.toll, strict=True))


def scattered(count, south, west, north, east):
    """Seeded points on land and at sea, the last ones close beside the first."""
    random = np.random.default_rng(5)
    points = random.uniform((south, west), (north, east), (count, 2))
    points[-15:] = points[:15] + random.normal(0, 0.01, (15, 2))
    nodes = [place(str(i), point) for i, point in enumerate(points.tolist())]
    return make_trip(nodes, roads="highways", origin=None, destination=None)


@pytest.mark.parametrize("max_km", [40, 220, 5000])
@pytest.mark.parametrize("box", [(49.5, -2, 53, 5), (54, 8, 60, 14)], ids=["Channel", "Kattegat"])
def test_arcs_are_exactly_the_legs_within_reach(box, max_km, monkeypatch):
    monkeypatch.setattr(router, "PLACES_PER_BATCH", 32)
    monkeypatch.setattr(router, "PAIRS_PER_BATCH", 1000)
    roads = Roads(scattered(80, *box))
    legs = ((a, b, roads.leg(str(a), str(b))) for a, b in permutations(range(80), 2))
    expected = [(a, b, *leg[2:5]) for a, b, leg in legs if leg and leg.km <= max_km]
    arcs = roads.implied_arcs(max_km)
    assert rows(arcs) == expected
    assert len(expected) > 30
    nearer = [row for row in expected if row[2] <= max_km / 2]
    assert rows(roads.implied_arcs(max_km / 2)) == nearer
    assert max_km < 100 or arcs.toll.any()


def test_a_leg_is_the_same_both_ways_and_no_shorter_than_the_great_circle():
    trip = scattered(70, 36, -118, 41, -108)
    roads, legs = Roads(trip), 0
    for a, b in permutations(trip.network.nodes, 2):
        if leg := roads.leg(a.id, b.id):
            assert leg.km >= straight_km(a, b)
            assert leg[2:] == roads.leg(b.id, a.id)[2:]
            assert leg.estimated
            legs += 1
    assert legs > 4000


def test_the_hierarchy_finds_exactly_what_a_plain_dijkstra_does():
    graph = world()
    ends = graph.ends[: len(graph.ends) - len(graph.halves)]
    metres = coo_array((graph.way[: len(ends)] // METRE + 1e-9, ends.T), (len(graph.part),) * 2)
    edges = np.random.default_rng(1).choice(len(ends), 400, replace=False)
    # Each place is the first junction of an edge, and has no other ramp.
    ramps = Ramps(
        np.full((400, RAMPS), -1, np.int32), np.zeros((400, RAMPS)), np.zeros((400, RAMPS), int)
    )
    ramps.edge[:, 0], junctions = edges, ends[edges, 0]
    places = Places(graph.points[junctions], ramps, labels_of(graph, ramps))
    plain = dijkstra(metres.tocsr(), directed=False, indices=junctions[:6])[:, junctions]
    ways = np.array([[best_way(graph, places, a, b)[0] for b in range(400)] for a in range(6)])
    np.testing.assert_array_equal(np.where(ways == NO_WAY, np.inf, ways // METRE), plain.round())
    assert np.isfinite(plain).sum() > 500


def test_nine_in_ten_city_pairs_are_within_seven_percent_of_driven_distances():
    assert not {frozenset(pair[:2]) for pair in CHECKED} & {frozenset(pair[:2]) for pair in FITTED}
    assert sum(abs(estimated_km(a, b) / km - 1) <= 0.07 for a, b, km in CHECKED) >= 18


def test_a_shape_runs_from_node_to_node_and_is_nearly_as_long_as_its_leg():
    trip = between("Amsterdam", "Barcelona")
    roads = Roads(trip)
    shape = roads.shape("S", "D")
    assert shape[[0, -1]].tolist() == [[node.lat, node.lon] for node in trip.network.nodes]
    drawn_km = sum(flat_km(a, b) for a, b in pairwise(shape))
    assert 0.85 < drawn_km / roads.leg("S", "D").km < 1 / DRIVEN_FACTOR + 0.005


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
    assert not roads.crossings("S", "D")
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
        ("London", "Paris", ["Channel Tunnel shuttle"]),
        ("Dublin", "Liverpool", ["Holyhead–Dublin ferry"]),
        ("Aalborg", "Kristiansand", ["Hirtshals–Kristiansand ferry"]),
        ("Odense", "Malmö", ["Great Belt Bridge", "Øresund Bridge"]),
        ("Malmö", "Odense", ["Øresund Bridge", "Great Belt Bridge"]),
        ("Cosenza", "Palermo", ["Villa San Giovanni–Messina ferry"]),
        ("Stockholm", "Visby", ["Nynäshamn–Visby ferry"]),
        ("Oakland", "San Francisco", []),
    ],
)
def test_crossings_add_their_time_and_fare(start, end, names):
    roads = Roads(between(start, end))
    leg, found = roads.leg("S", "D"), roads.crossings("S", "D")
    assert [crossing.name for crossing in found] == names
    assert leg.toll == sum(crossing.fare for crossing in found)
    assert leg.drive_h == pytest.approx(leg.km / 100 + sum(crossing.hours for crossing in found))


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
    assert (
        Roads(between("Lille", "Calais").replace(currency="BEADS")).implied_arcs(200).km.size == 2
    )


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


def test_distances_outlive_a_change_of_car_and_a_stop(monkeypatch):
    monkeypatch.setattr(router, "PLACES_PER_BATCH", 20)
    climbs, climb = [], router.labels_of
    monkeypatch.setattr(router, "labels_of", lambda *given: climbs.append(1) or climb(*given))
    trip = scattered(60, 47, 8, 50, 12)
    assert not Roads(trip).implied_arcs(300, lambda: len(climbs) == 2).km.size
    assert len(climbs) == 2
    before = Roads(trip).implied_arcs(300)
    after = Roads(trip.replace(vehicle=trip.vehicle.replace(speed_kmh=50))).implied_arcs(300)
    assert len(climbs) == 3
    assert before.km.size > 1000
    np.testing.assert_allclose(after.drive_h, 2 * before.drive_h)


def test_the_first_example_is_a_map_trip_with_a_front_worth_exploring():
    trip = load_trip(FIRST_EXAMPLE)
    assert (trip.network.roads, "illustrative" in trip.name) == ("highways", True)
    assert all(node.illustrative for node in trip.network.nodes if node.chargers)
    front = solve(trip)
    assert len(front.plans) >= 24
    assert len(front.segments) >= 10
    fastest, cheapest = front.plans[0], front.plans[-1]
    a_third_slower_h = fastest.time_h + (cheapest.time_h - fastest.time_h) / 3
    saved = fastest.cost - min(p.cost for p in front.plans if p.time_h <= a_third_slower_h)
    assert saved > 0.6 * (fastest.cost - cheapest.cost)
