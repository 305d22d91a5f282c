"""The router's answers agree with each other and with a plain search, and are kept."""

from concurrent.futures import ThreadPoolExecutor
from itertools import permutations

import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import dijkstra

from evplanner.geo.highways import hub_labels, router, tables
from evplanner.geo.highways.figures import LIMITS_KMH, NO_LIMIT, shares_by_speed
from evplanner.geo.highways.graph import world
from evplanner.geo.highways.hierarchy import METRICS, world_hierarchy
from evplanner.geo.highways.lookup import road_km
from evplanner.geo.highways.pairs import BY_HUB
from evplanner.geo.roads import Roads
from evplanner.model.distance import straight_km
from tests.geo.map_trips import between, place, scattered


@pytest.fixture
def fresh_router(monkeypatch):
    """No place is known yet."""
    monkeypatch.setattr(router, "_shared", [])


def rows(arcs):
    columns = arcs.tail, arcs.head, arcs.toll_free, arcs.toll, arcs.climb_m, arcs.descent_m, arcs.km
    return list(zip(*(column.tolist() for column in columns), strict=True))


def nodes(*indices):
    return np.array(indices, np.int32)


@pytest.mark.parametrize("box", [(49.5, -2, 53, 5), (54, 8, 60, 14)], ids=["Channel", "Kattegat"])
def test_a_pair_has_the_same_roads_whatever_else_is_asked(box, monkeypatch, fresh_router):
    trip = scattered(45, *box)
    roads = Roads(trip)
    pairs = permutations(range(45), 2)
    singly = [
        r
        for a, b in pairs
        for r in rows(roads.implied_arcs(np.inf, tails=nodes(a), heads=nodes(b)))
    ]
    assert any(row[2] for row in singly)

    monkeypatch.setattr(router, "_shared", [])
    monkeypatch.setattr(router, "PLACES_PER_BATCH", 16)
    monkeypatch.setattr(router, "PAIRS_PER_BATCH", 300)
    for max_km in 40, 220, 5000:
        expected = [row for row in singly if row[-1] <= max_km]
        assert len(expected) > 10
        assert rows(Roads(trip).implied_arcs(max_km)) == expected


@pytest.mark.parametrize("box", [(36, -118, 41, -108), (43.5, 3, 47, 9)], ids=["Utah", "Alps"])
def test_a_road_is_the_same_both_ways_and_no_shorter_than_the_great_circle(box):
    trip = scattered(70, *box)
    found = {row[:3]: row[3:] for row in rows(Roads(trip).implied_arcs(np.inf))}
    assert len(found) > 4000
    for (a, b, toll_free), (toll, climb_m, descent_m, km) in found.items():
        assert km >= straight_km(trip.network.nodes[a], trip.network.nodes[b])
        assert min(climb_m, descent_m) >= 0
        assert found[b, a, toll_free] == (toll, descent_m, climb_m, km)
        assert not toll_free or toll < found[a, b, False][0]


@pytest.mark.parametrize("metric", METRICS, ids=lambda metric: metric.file_name)
def test_a_hierarchy_finds_exactly_what_a_plain_dijkstra_does(metric, fresh_router):
    graph = world()
    in_europe = np.flatnonzero(((graph.points > (36, -10)) & (graph.points < (62, 28))).all(axis=1))
    edges = np.flatnonzero(np.isin(graph.ends[:, 0], in_europe))
    edges = np.random.default_rng(1).choice(edges, 200, replace=False)
    junctions = graph.ends[edges, 0]
    shared = router.shared_router()
    places = shared.join([(lat, lon, None) for lat, lon in graph.points[junctions].tolist()])
    # Each place is the first junction of an edge, and has no other ramp.
    ramps = shared.places.ramps
    ramps.edge[places] = -1
    ramps.edge[places, 0] = edges
    ramps.share[places] = 0
    ramps.local_m[places] = 0

    roads = shared.best_roads(np.repeat(places[:3], 200), np.tile(places, 3), metric)
    label_cost = shared._store(metric).labels.cost
    found = np.where(
        roads.kind == BY_HUB, label_cost[roads.at_tail] + label_cost[roads.at_head], np.inf
    )
    cost = world_hierarchy(metric).cost[: len(graph.ends)].astype(float)
    matrix = coo_array((cost, graph.ends.T), (len(graph.points),) * 2).tocsr()
    plain = dijkstra(matrix, directed=False, indices=junctions[:3])[:, junctions]
    np.testing.assert_array_equal(found, plain.ravel())
    assert np.isfinite(plain).sum() > 500


def test_a_speed_between_two_limits_is_a_mix_that_takes_the_same_time():
    shares = shares_by_speed()
    np.testing.assert_allclose(shares.sum(axis=1), 1)
    np.testing.assert_allclose(1 / (shares[35:131] @ (1 / LIMITS_KMH)), np.arange(35, 131))
    assert shares[NO_LIMIT, -1] > 0.5


def test_labels_outlive_a_stop_and_a_change_of_car(monkeypatch, fresh_router):
    monkeypatch.setattr(router, "PLACES_PER_BATCH", 20)
    labelled = []
    search = hub_labels._search_upwards
    monkeypatch.setattr(
        hub_labels, "_search_upwards", lambda *given: labelled.extend(given[2]) or search(*given)
    )
    trip = scattered(60, 49, 8, 52, 12)
    assert not Roads(trip).implied_arcs(300, lambda: len(labelled) == 40).km.size
    assert len(labelled) == 40
    before = Roads(trip).implied_arcs(300)
    after = Roads(trip.replace(vehicle=trip.vehicle.replace(speed_kmh=50))).implied_arcs(300)
    assert len(labelled) == 60
    assert before.km.size > 1000
    assert (after.drive_h >= before.drive_h).all()
    assert after.drive_h.sum() > 1.4 * before.drive_h.sum()


def test_only_the_nodes_asked_for_are_joined_to_the_map(fresh_router):
    more = [place(str(index), (50 + index / 100, 9)) for index in range(50)]
    Roads(between("Kassel", "Fulda", more=more)).implied_arcs(500, tails=nodes(0), heads=nodes(5))
    assert len(router.shared_router().places.points) == 3  # the two, and the destination


def test_a_full_router_is_replaced_but_serves_its_trip_to_the_end(monkeypatch, fresh_router):
    monkeypatch.setattr(router, "MAX_ENTRIES", 100)
    first = router.shared_router()
    roads = Roads(scattered(30, 49, 8, 52, 12))
    before = rows(roads.implied_arcs(300))
    assert router.shared_router() is not first
    assert not len(router.shared_router().places.points)
    assert rows(roads.implied_arcs(300)) == before


def test_threads_share_a_router(monkeypatch, fresh_router):
    monkeypatch.setattr(router, "PLACES_PER_BATCH", 7)
    trips = [scattered(count, 44, 2, 48, 7) for count in (40, 50, 60, 60)]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(lambda trip: rows(Roads(trip).implied_arcs(250)), trips))
    monkeypatch.setattr(router, "_shared", [])
    assert together == [rows(Roads(trip).implied_arcs(250)) for trip in trips]


def test_a_single_question_gets_the_length_of_the_leg():
    trip = between("Kassel", "Fulda")
    start, end = (node.position for node in trip.network.nodes)
    assert road_km(start, end) == pytest.approx(Roads(trip).leg("S", "D").km)
    assert road_km(start, (64.14, -21.9)) is None


def test_a_table_is_kept_for_the_same_question_in_any_currency(monkeypatch, fresh_router):
    trip = scattered(30, 44, 2, 48, 6)
    in_euros = Roads(trip).implied_arcs(300).toll.copy()
    monkeypatch.setattr(router.Router, "_new_table", None)
    in_kroner = Roads(trip.replace(currency="NOK")).implied_arcs(300).toll
    assert in_kroner.sum() > 8 * in_euros.sum() > 0
    np.testing.assert_array_equal(Roads(trip).implied_arcs(300).toll, in_euros)


def test_moved_nodes_get_new_roads(fresh_router):
    first = Roads(scattered(30, 49, 8, 52, 12)).implied_arcs(900)
    second = Roads(scattered(30, 49, 8, 52, 11)).implied_arcs(900)
    assert first.km.sum() > second.km.sum()


def test_the_table_used_longest_ago_makes_room(monkeypatch):
    monkeypatch.setattr(tables, "MAX_ROWS", 100)
    cache = tables.TableCache()
    for question, count in ("a", 40), ("b", 40), ("a", 40), ("c", 40), ("too large", 101):
        cache.keep(question, tables.empty_table(count))
    assert [each for each in ("a", "b", "c", "too large") if cache.get(each)] == ["a", "c"]
