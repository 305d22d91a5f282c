"""How places join the highways: over land, by straight lines to the nearest roads."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.highways.graph import CELL_COLUMNS, Graph, Ways, cell_of
from evplanner.geo.highways.packed_cost import METRE
from evplanner.geo.highways.water import KM_PER_DEGREE, flat_km, is_dry
from evplanner.jit import kernel

MAX_ACCESS_KM = 80.0
LOCAL_ROAD_FACTOR = 1.3  # local roads against the straight line
RAMPS = 4  # the most roads that one place joins
# Other roads than the nearest are joined if they are about as near.
FURTHER_SHARE, FURTHER_KM = 1.5, 0.7
# The map has a road's length, but draws it straight. It is taken to stray from that line by this
# share of what its length allows, so a place that near the line lies on the road.
STRAY_SHARE, MAX_STRAY_KM = 0.25, 6.0

_SEARCH_KM = (3.0, 15.0, MAX_ACCESS_KM)


class Ramps(NamedTuple):
    """A row for each place, and a column for each road that it joins."""

    edge: Indices  # -1 where there is none
    share: Floats  # how far along the edge it joins, from 0 to 1
    way: Ways  # from the place to there


def ramps_of(graph: Graph, points: Floats) -> Ramps:
    """Where places join the roads. All ramps of one place lie in the same part of the map."""
    shape = len(points), RAMPS
    ramps = Ramps(np.full(shape, -1, np.int32), np.zeros(shape), np.zeros(shape, np.int64))
    _find_ramps(graph, points, ramps)
    part = np.where(ramps.edge >= 0, graph.part[graph.ends[ramps.edge, 0]], np.inf)
    ramps.edge[part > part.min(axis=1, keepdims=True)] = -1
    return ramps


@kernel
def along(graph: Graph, edge: int, share: float) -> int:
    """The way from an edge's first end to a point on it."""
    return int(share * (graph.way[edge] // METRE)) * METRE


@kernel
def point_on(graph: Graph, edge: int, share: float) -> Floats:
    """The latitude and longitude of a point on an edge."""
    a, b = graph.points[graph.ends[edge, 0]], graph.points[graph.ends[edge, 1]]
    point = np.empty(2)
    point[0], point[1] = a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])
    return point


@kernel
def local_way(km: float) -> int:
    """The way on local roads for a distance as the crow flies."""
    return math.ceil(1000 * km * LOCAL_ROAD_FACTOR) * METRE


@kernel
def _find_ramps(graph: Graph, points: Floats, ramps: Ramps) -> None:
    for place in range(len(points)):
        point = points[place]
        for reach_km in _SEARCH_KM:
            roads, count, limit_km, last = _roads_near(graph, point, reach_km), 0, math.inf, -1
            while roads and count < RAMPS and roads[0][0] <= limit_km:
                km, edge, share = heapq.heappop(roads)
                if edge != last and is_dry(graph.shores, point, point_on(graph, edge, share)):
                    ramps.edge[place, count], ramps.share[place, count] = edge, share
                    ramps.way[place, count] = local_way(max(km - _stray_km(graph, edge, share), 0))
                    count, limit_km = count + 1, min(limit_km, km * FURTHER_SHARE + FURTHER_KM)
                last = edge
            if limit_km <= reach_km or count == RAMPS:
                break


@kernel
def _roads_near(graph: Graph, point: Floats, reach_km: float) -> list[tuple[float, int, float]]:
    """A heap of distance, edge, and the share of the edge at its nearest point. Edges repeat."""
    roads = [(0.0, 0, 0.0) for _ in range(0)]
    squeeze = max(math.cos(math.radians(point[0])), 0.01)
    reach = reach_km / KM_PER_DEGREE
    south, west = cell_of(point[0] - reach, point[1] - reach / squeeze)
    north, east = cell_of(point[0] + reach, point[1] + reach / squeeze)
    for row in range(south * CELL_COLUMNS, (north + 1) * CELL_COLUMNS, CELL_COLUMNS):
        for slot in range(graph.cell_first[row + west], graph.cell_first[row + east + 1]):
            edge = np.int64(graph.cell_edge[slot])
            a, b = graph.ends[edge, 0], graph.ends[edge, 1]
            y, x = graph.points[a, 0] - point[0], (graph.points[a, 1] - point[1]) * squeeze
            dy = graph.points[b, 0] - graph.points[a, 0]
            dx = (graph.points[b, 1] - graph.points[a, 1]) * squeeze
            share = min(max(-(x * dx + y * dy) / max(dx * dx + dy * dy, 1e-18), 0.0), 1.0)
            km = KM_PER_DEGREE * math.hypot(x + share * dx, y + share * dy)
            if km <= reach_km:
                heapq.heappush(roads, (km, int(edge), share))
    return roads


@kernel
def _stray_km(graph: Graph, edge: int, share: float) -> float:
    chord_km = flat_km(graph.points[graph.ends[edge, 0]], graph.points[graph.ends[edge, 1]])
    road_km = graph.way[edge] // METRE / 1000
    widest_km = math.sqrt(max(road_km**2 - chord_km**2, 0.0) * share * (1 - share))
    return min(STRAY_SHARE * widest_km, MAX_STRAY_KM)
