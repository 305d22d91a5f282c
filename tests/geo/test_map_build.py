"""The map's build, on a made-up coast: land from 0 to 1 degree north, cut by a strait and a bay."""

from itertools import pairwise

import numpy as np
import pytest
from map_build import corridors, gaps, heights, highways, shorelines
from map_build.crossings import add_crossings
from map_build.gazetteer import Gazetteer, GazetteerRow
from map_build.local_roads import lay_local_roads
from map_build.missing_roads import lay_missing_roads
from map_build.obstacles import Obstacles
from map_build.outlines import as_table
from map_build.road_map import RoadMap, edge_key
from map_build.terrain import Terrain

from evplanner.geo.basemap import lines_of
from evplanner.geo.highways.hierarchy import Metric
from evplanner.geo.highways.water import shores_of, wet_km

WEST = [(0, 0), (0, 0.4), (0.03, 0.45), (0, 0.5), (0, 1), (1, 1), (1, 0), (0, 0)]
EAST = [(0, 1.02), (0, 2), (1, 2), (1, 1.02), (0, 1.02)]
LAKE = [(0.9, 0.1), (0.9, 0.2), (0.95, 0.2), (0.9, 0.1)]
RIVER = np.array([(0.7, 0.5), (0.9, 0.5)])


@pytest.fixture(scope="module")
def shores():
    land = as_table("land", [np.array(WEST), np.array(EAST)])
    return shores_of(lines_of(land | as_table("lakes", [np.array(LAKE)])))


def gazetteer(*towns, country="FR"):
    """Each town is a name, a latitude, a longitude and a height."""
    return Gazetteer(
        [GazetteerRow([n], lat, lon, country, "", 5000, m) for n, lat, lon, m in towns]
    )


TOWNS = gazetteer(("West", 0.5, 0.1, 0), ("Middle", 0.45, 0.5, 0), ("East", 0.5, 0.9, 0))
CORRIDOR_COLUMNS = "country,road,kind,eur_per_km,places\n"


def terrain(towns=TOWNS, ridge_m=0):
    """Level land, but for a ridge along the meridian at 0.5 degrees east."""
    grid_m = np.zeros((18, 3600))
    grid_m[:, 1804:1806] = ridge_m
    return Terrain(grid_m, towns)


def road_map(*lines):
    roads = RoadMap()
    junction_at = {}
    for line in lines:
        for point in line:
            if point not in junction_at:
                junction_at[point] = roads.add_junction(np.array(point, float))
        for start, end in pairwise(line):
            a, b = junction_at[start], junction_at[end]
            roads.add_edge(a, b, 1.05 * roads.chord_km(a, b))
    return roads


def written(tmp_path, text):
    path = tmp_path / "table.csv"
    path.write_text(text)
    return path


def road_table(roads, shores, start, end, corridor_of=None):
    """The roads between two points, on the files made from a map."""
    level_m = np.zeros(len(roads.points))
    files = highways.graph_files(
        roads, level_m, corridor_of or {}, TOWNS, terrain(), {"FR": "France"}
    )
    router = highways.router_of(files | highways.hierarchy_files(files, shores), shores)
    places = router.join([(*start, None), (*end, None)])
    nodes = np.arange(2, dtype=np.int32)
    return router.table(places, nodes[:1], nodes[1:], np.inf, Metric())


@pytest.mark.parametrize(
    ("lat", "lon", "closed"),
    [(0.5, 0.5, 1), (0.5, 1.01, 0), (0.8, 0.5, 0)],
    ids=["on land", "over a strait", "over a river"],
)
def test_only_gaps_on_dry_land_are_closed(shores, lat, lon, closed):
    roads = road_map([(lat, lon - 0.4), (lat, lon - 0.012)], [(lat, lon + 0.012), (lat, lon + 0.4)])
    assert gaps.close_short_gaps(roads, Obstacles(shores, [RIVER], terrain())) == closed
    assert (3 in roads.within(0, 500)) == bool(closed)


def test_a_road_is_bent_round_a_bay_and_keeps_its_length(shores):
    roads = road_map([(0.01, 0.2), (0.01, 0.7)])
    km = roads.neighbours[0][1]
    assert shorelines.bend_round_water(roads, shores) == 1
    assert sum(wet_km(shores, roads.points[a], roads.points[b]) for a, b, _ in roads.edges()) < 0.6
    assert roads.within(0, 500)[1] == pytest.approx(km)


@pytest.mark.parametrize(
    ("eastern_road", "ridge_m", "closed"),
    [
        ([(0.3, 0.7), (0.3, 0.9)], 0, 1),
        ([(0.3, 0.7), (0.3, 0.9)], 900, 0),
        ([(0.3, 0.7), (0.6, 0.65)], 0, 0),
    ],
    ids=["facing", "over a ridge", "pointing elsewhere"],
)
def test_a_long_gap_is_closed_between_facing_dead_ends(shores, eastern_road, ridge_m, closed):
    roads = road_map([(0.3, 0.1), (0.3, 0.4)], eastern_road)
    obstacles = Obstacles(shores, [RIVER], terrain(ridge_m=ridge_m))
    assert gaps.close_long_gaps(roads, obstacles, TOWNS) == closed
    assert (3 in roads.within(0, 500)) == bool(closed)


@pytest.mark.parametrize(
    ("lat", "ridge_m", "laid"),
    [(0.5, 0, 1), (0.5, 900, 0), (0.8, 0, 0), (0.1, 0, 0)],
    ids=["open land", "over a ridge", "over a river", "near by road"],
)
def test_neighbouring_towns_on_different_highways_get_a_local_road(shores, lat, ridge_m, laid):
    roads = road_map([(0.95, 0.35), (0.06, 0.35), (0.06, 0.65), (0.95, 0.65)])
    towns = gazetteer(("A", lat, 0.4, 0), ("B", lat, 0.6, 0), ("far off", 0.95, 0.25, 0))
    obstacles = Obstacles(shores, [RIVER], terrain(towns, ridge_m))
    assert lay_local_roads(roads, towns, obstacles) == laid
    assert (roads.within(0, 500)[3] < 160) == bool(laid)


def test_a_ferry_from_the_table_joins_two_shores(shores, tmp_path):
    roads = road_map([(0.5, 0.2), (0.5, 0.99)], [(0.5, 1.03), (0.5, 1.8)])
    text = "name,minutes,euros,points\nStrait ferry,30,12,0.5 0.999; 0.5 1.021\n"
    add_crossings(roads, shores, written(tmp_path, text))
    table = road_table(roads, shores, (0.5, 0.2), (0.5, 1.8))
    assert (table.extra_h.tolist(), table.toll.tolist()) == ([0.5], [12])
    assert 175 < table.km_by_limit.sum() < 215


def test_a_toll_tunnel_that_the_source_has_gets_no_free_twin(shores, tmp_path):
    roads = road_map([(0.5, 0.2), (0.5, 0.8)])
    text = "name,minutes,euros,points\nTunnel,0,7.5,0.505 0.45; 0.505 0.55\n"
    add_crossings(roads, shores, written(tmp_path, text))
    assert road_table(roads, shores, (0.5, 0.2), (0.5, 0.8)).toll.tolist() == [7.5]
    assert road_table(roads, shores, (0.5, 0.2), (0.5, 0.4)).toll.tolist() == [0]


def test_a_corridor_follows_its_towns_and_is_faster_and_dearer(shores, tmp_path):
    roads = road_map(
        [(0.5, 0.1), (0.46, 0.5), (0.5, 0.9)],
        [(0.5, 0.1), (0.535, 0.5), (0.5, 0.9)],
        [(0.46, 0.5), (0.45, 0.5)],  # a side road into the town
    )
    table = written(tmp_path, CORRIDOR_COLUMNS + "FR,A1,,0.1,West; Middle; East\n")
    corridor_of = corridors.corridor_edges(roads, corridors.read_corridors(TOWNS, [table]))
    assert set(corridor_of) == {edge_key(0, 1), edge_key(1, 2)}

    found = road_table(roads, shores, (0.5, 0.1), (0.5, 0.9), corridor_of)
    km = found.km_by_limit.sum(axis=1)
    assert found.toll_free.tolist() == [False, True]
    assert found.toll == pytest.approx([0.1 * km[0], 0], abs=0.02)
    assert km / (found.km_by_limit @ (1 / found.limits_kmh)) == pytest.approx([125, 72], abs=4)


def test_a_corridor_that_the_source_lacks_is_laid(shores, tmp_path):
    roads = road_map([(0.2, 0.1), (0.8, 0.1)], [(0.2, 0.9), (0.8, 0.9)])
    table = written(tmp_path, CORRIDOR_COLUMNS + "FR,N1,main,,West; Middle; East\n")
    listed = corridors.read_corridors(TOWNS, [table])
    assert len(lay_missing_roads(roads, shores, listed)) == 2
    assert roads.within(0, 500)[2] == pytest.approx(35 + 99 + 35, abs=3)
    assert not lay_missing_roads(roads, shores, listed)


def test_of_two_namesakes_the_nearer_is_meant_and_an_unknown_town_is_named(tmp_path):
    towns = gazetteer(("A", 0.5, 0.1, 0), ("B", 30, 30, 0), ("B", 0.5, 0.9, 0))
    table = written(tmp_path, CORRIDOR_COLUMNS + "FR,A1,,,A; B\n")
    assert corridors.read_corridors(towns, [table])[0].points[1].tolist() == [0.5, 0.9]
    with pytest.raises(ValueError, match="FR A2: there is no town Nowhere"):
        corridors.read_corridors(
            towns, [written(tmp_path, CORRIDOR_COLUMNS + "FR,A2,,,A; Nowhere\n")]
        )


def test_a_road_has_the_height_of_the_valley_and_of_a_listed_pass(tmp_path):
    towns = gazetteer(
        ("Valley", 0.5, 0.11, 500), ("Hillside", 0.51, 0.1, 1200), ("End", 0.5, 0.9, 300)
    )
    roads = road_map([(0.5, 0.1), (0.5, 0.9)])
    passes_m = heights.add_passes(
        roads, written(tmp_path, "name,height_m,point\nPass,1800,0.52 0.5\n")
    )
    found = heights.junction_heights_m(roads, terrain(towns), passes_m)
    assert found == pytest.approx([500, 300, 1800], abs=20)


def test_a_long_edge_gets_a_junction_at_a_town_on_a_hill():
    towns = gazetteer(("West", 0.5, 0.1, 0), ("Top", 0.5, 0.5, 700), ("East", 0.5, 0.9, 0))
    roads = road_map([(0.5, 0.1), (0.5, 0.9)])
    km = roads.neighbours[0][1]
    assert heights.split_at_hills(roads, terrain(towns)) > 0
    assert heights.junction_heights_m(roads, terrain(towns), {}).max() == pytest.approx(700, abs=60)
    assert roads.within(0, 500)[1] == pytest.approx(km)


def test_a_lone_spike_on_a_corridor_is_lowered_unless_it_is_a_pass():
    roads = road_map([(0.5, 0.1), (0.5, 0.15), (0.5, 0.2), (0.5, 0.25)])
    edges = [(0, 1), (1, 2), (2, 3)]
    heights_m = np.array([500.0, 900.0, 450.0, 800.0])
    lowered_m = heights.without_spikes(roads, heights_m, edges, {})
    assert lowered_m == pytest.approx([500, 547, 450, 800], abs=1)
    assert heights.without_spikes(roads, heights_m, edges, {1: 900.0})[1] == 900
