"""Lays a local road between neighbouring towns that the highways leave far apart.

The source has main roads only. Two towns that join different ones can lie hours apart on the map,
though any driver would take the lane between them.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.spatial import Delaunay

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.water import flat_km
from map_build.gazetteer import Gazetteer
from map_build.obstacles import Obstacles
from map_build.road_map import EdgeFinder, EdgeKey, RoadMap, in_space
from map_build.shorelines import shore_line

LEAST_INHABITANTS = 500
TOWN_CELL_DEGREES = 0.15  # only the largest town of each cell is looked at
NEIGHBOUR_KM = 50.0
MAX_TO_HIGHWAY_KM = 25.0
# Two towns are far apart if the road between them is longer than this.
FAR_FACTOR = 2.5
FAR_KM = 35.0
ROAD_CELL_DEGREES = 0.3  # only the shortest of the roads that a cell wants is laid
WINDING = 1.2


class _Anchor(NamedTuple):
    """The point of the highways that is nearest to a town."""

    edge: EdgeKey
    share: float  # along the edge
    town_km: float


class _LocalRoad(NamedTuple):
    """A road between two towns."""

    a: int
    b: int
    bends: list[Floats]  # round the water


def lay_local_roads(roads: RoadMap, towns: Gazetteer, obstacles: Obstacles) -> int:
    """Join such towns, and each to its nearest highway, unless something parts them.

    Returns the number of roads.
    """
    anchors = _anchors(roads, towns)
    wanted: dict[tuple[float, ...], _LocalRoad] = {}
    for km, a, b in sorted(_neighbours(towns, list(anchors))):
        cell = tuple(np.floor((towns.points[a] + towns.points[b]) / 2 / ROAD_CELL_DEGREES))
        if cell in wanted or _are_joined(roads, anchors[a], anchors[b], FAR_FACTOR * km + FAR_KM):
            continue
        start, end = (_point_of(roads, anchors[town]) for town in (a, b))
        line = shore_line(obstacles.shores, towns.points[a], towns.points[b])
        if obstacles.is_open([start, *line, end]):
            wanted[cell] = _LocalRoad(a, b, line[1:-1])

    towns_by_edge = defaultdict(list)
    for town in sorted(
        {town for road in wanted.values() for town in (road.a, road.b)}, key=anchors.__getitem__
    ):
        towns_by_edge[anchors[town].edge].append(town)
    junction_of = {}
    for (a, b), along in towns_by_edge.items():
        points = [_point_of(roads, anchors[town]) for town in along]
        for town, on_highway in zip(along, roads.split_edge(a, points, b), strict=True):
            junction_of[town] = roads.add_junction(towns.points[town])
            _add_local_road(roads, on_highway, [], junction_of[town])
    for a, b, bends in wanted.values():
        _add_local_road(roads, junction_of[a], bends, junction_of[b])
    return len(wanted)


def _anchors(roads: RoadMap, towns: Gazetteer) -> dict[int, _Anchor]:
    """The anchors of the towns that are looked at."""
    by_size = np.argsort(-towns.population, kind="stable")
    by_size = by_size[towns.population[by_size] >= LEAST_INHABITANTS]
    cells = np.floor(towns.points[by_size] / TOWN_CELL_DEGREES)
    _, largest = np.unique(cells, axis=0, return_index=True)
    chosen = by_size[largest]
    centres = towns.tree.data[chosen]
    ends = EdgeFinder(roads).nearest(towns.points[chosen])
    space = in_space(roads.points)
    start = space[ends[:, 0]]
    along = space[ends[:, 1]] - start
    shares = ((centres - start) * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9)
    shares = np.clip(shares, 0, 1)
    town_km = np.linalg.norm(start + shares[:, None] * along - centres, axis=1)
    rows = zip(chosen.tolist(), ends.tolist(), shares.tolist(), town_km.tolist(), strict=True)
    return {
        town: _Anchor((a, b), share, km)
        for town, (a, b), share, km in rows
        if km <= MAX_TO_HIGHWAY_KM and (a, b) not in roads.crossings
    }


def _neighbours(towns: Gazetteer, chosen: list[int]) -> Iterator[tuple[float, int, int]]:
    """The distance and the towns of each pair of neighbours within one country."""
    triangles = np.array(chosen)[Delaunay(towns.points[chosen]).simplices]
    pairs = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    for a, b in np.unique(pairs, axis=0).tolist():
        km = flat_km(towns.points[a], towns.points[b])
        if km <= NEIGHBOUR_KM and towns.country[a] == towns.country[b]:
            yield km, a, b


def _are_joined(roads: RoadMap, start: _Anchor, end: _Anchor, limit_km: float) -> bool:
    """Whether a road of at most some length leads from one town to another."""
    if start.edge == end.edge:
        return True
    for first_km, first in _ways_out(roads, start):
        for last_km, last in _ways_out(roads, end):
            left_km = limit_km - first_km - last_km
            if left_km >= 0 and last in roads.within(first, left_km, last):
                return True
    return False


def _ways_out(roads: RoadMap, anchor: _Anchor) -> list[tuple[float, int]]:
    """The distance from a town to each end of its edge, and that junction, the nearer first."""
    a, b = anchor.edge
    km = roads.neighbours[a][b]
    to_a_km = anchor.town_km + anchor.share * km
    to_b_km = anchor.town_km + (1 - anchor.share) * km
    return sorted([(to_a_km, a), (to_b_km, b)])


def _point_of(roads: RoadMap, anchor: _Anchor) -> Floats:
    a, b = anchor.edge
    return (1 - anchor.share) * roads.points[a] + anchor.share * roads.points[b]


def _add_local_road(roads: RoadMap, a: int, bends: list[Floats], b: int) -> None:
    roads.add_bent_road(a, bends, b, WINDING * roads.chord_km(a, b))
