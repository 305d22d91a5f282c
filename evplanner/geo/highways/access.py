"""How places join the highways: over land, by straight lines to a few edges nearby."""

import math
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.highways.figures import (
    COST_PER_METRE,
    COUNTRY_LANE,
    LIMITS,
    STREET,
    TOLL_CENTS,
    Figures,
)
from evplanner.geo.highways.graph import CELL_COLUMNS, LENGTH_FACTOR, Graph, cell_of
from evplanner.geo.highways.water import KM_PER_DEGREE, flat_km, is_dry
from evplanner.jit import kernel

MAX_ACCESS_KM = 80.0
LOCAL_ROAD_FACTOR = 1.3  # local roads against the straight line
STREETS_M = 2000  # so much of a local road is driven in streets, and the rest on country lanes

# A place joins the nearest edge, and others if they are about as near.
NEAREST_EDGES = 3
FURTHER_SHARE = 1.5
FURTHER_KM = 0.7
# The map lacks most exits and side roads. So a place also joins the nearest motorway and the
# nearest edge without a toll, if they lie within this distance.
NEARBY_KM = 12.0
RAMPS = NEAREST_EDGES + 2
NO_EDGE = -1

# The map has a road's length, but draws it straight. It is taken to stray from that line by this
# share of what its length allows, so a place that near the line lies on the road.
STRAY_SHARE = 0.25
MAX_STRAY_KM = 6.0


class Ramps(NamedTuple):
    """Where places join edges: a row for each place, and `RAMPS` columns, the nearest first."""

    edge: Indices  # `NO_EDGE` in a column that is not used
    share: Floats  # how far along the edge it joins, from 0 at its first end to 1
    local_m: Indices  # the length of the local road from the place to there


def ramps_of(graph: Graph, points: Floats) -> Ramps:
    """Join places to the map. All ramps of one place lie in the same part of it, the largest."""
    shape = len(points), RAMPS
    ramps = Ramps(np.full(shape, NO_EDGE, np.int32), np.zeros(shape), np.zeros(shape, np.int32))
    _find_ramps(graph, points, ramps)
    part = np.where(ramps.edge != NO_EDGE, graph.part[graph.ends[ramps.edge, 0]], np.inf)
    ramps.edge[part > part.min(axis=1, keepdims=True)] = NO_EDGE
    return ramps


@kernel
def point_on(points: Floats, ends: Indices, edge: int, share: float) -> Floats:
    """The latitude and longitude of a point on an edge's straight line."""
    point = np.empty(2)
    for axis in range(2):
        start = points[ends[edge, 0], axis]
        point[axis] = start + share * (points[ends[edge, 1], axis] - start)
    return point


@kernel
def local_metres(straight_km: float) -> int:
    """The length of a local road between two points so far apart."""
    return math.ceil(1000 * straight_km * LOCAL_ROAD_FACTOR)


@kernel
def local_cost(metres: int) -> int:
    """The cost of a local road, in any metric."""
    streets_m = min(metres, STREETS_M)
    lanes_m = metres - streets_m
    return int(streets_m * COST_PER_METRE[STREET] + lanes_m * COST_PER_METRE[COUNTRY_LANE])


@kernel
def add_local_road(figures: Figures, row: int, metres: int) -> None:
    """Add a local road to a row of figures."""
    streets_m = min(metres, STREETS_M)
    figures[row, STREET] += streets_m
    figures[row, COUNTRY_LANE] += metres - streets_m


@kernel
def portion(whole: int, share_a: float, share_b: float) -> int:
    """The part of an edge's cost or figure between two points on it. Parts add up exactly."""
    return abs(int(whole * share_a) - int(whole * share_b))


@kernel
def _find_ramps(graph: Graph, points: Floats, ramps: Ramps) -> None:
    for place in range(len(points)):
        limit_km = _join_within(graph, points[place], NEARBY_KM, ramps, place)
        if limit_km > NEARBY_KM:
            _join_within(graph, points[place], MAX_ACCESS_KM, ramps, place)


@kernel
def _join_within(graph: Graph, point: Floats, reach_km: float, ramps: Ramps, place: int) -> float:
    """Fill a place's row from the edges within a distance.

    Returns the distance up to which an edge counts as about the nearest: infinite if none is.
    """
    edges, shares, distances_km = _edges_near(graph, point, reach_km)
    is_motorway = graph.is_motorway
    figures = graph.figures
    count = 0
    limit_km = math.inf
    lacks_motorway = True
    lacks_free_edge = True
    while count < RAMPS:
        # The nearest edge that is still wanted and has not been tried.
        found = -1
        found_km = math.inf
        for index in range(len(edges)):
            km = distances_km[index]
            if km < found_km and (
                (count < NEAREST_EDGES and km <= limit_km)
                or (km <= NEARBY_KM and lacks_motorway and is_motorway[edges[index]])
                or (km <= NEARBY_KM and lacks_free_edge and figures[edges[index], TOLL_CENTS] == 0)
            ):
                found = index
                found_km = km
        if found < 0:
            break
        edge = edges[found]
        for index in range(len(edges)):
            if edges[index] == edge:
                distances_km[index] = math.inf
        if not is_dry(graph.shores, point, point_on(graph.points, graph.ends, edge, shares[found])):
            continue
        ramps.edge[place, count] = edge
        ramps.share[place, count] = shares[found]
        gap_km = max(found_km - _stray_km(graph, edge, shares[found]), 0.0)
        ramps.local_m[place, count] = local_metres(gap_km)
        count += 1
        limit_km = min(limit_km, found_km * FURTHER_SHARE + FURTHER_KM)
        lacks_motorway = lacks_motorway and not is_motorway[edge]
        lacks_free_edge = lacks_free_edge and figures[edge, TOLL_CENTS] > 0
    return limit_km


@kernel
def _edges_near(graph: Graph, point: Floats, reach_km: float) -> tuple[Indices, Floats, Floats]:
    """The edges within a distance, the share of each at its nearest point, and its distance in km.

    An edge that touches several cells is repeated.
    """
    points = graph.points
    ends = graph.ends
    cell_first = graph.cell_first
    lat, lon = point[0], point[1]
    lon_scale = max(math.cos(math.radians(lat)), 0.01)
    reach = reach_km / KM_PER_DEGREE
    south, west = cell_of(lat - reach, lon - reach / lon_scale)
    north, east = cell_of(lat + reach, lon + reach / lon_scale)
    rows = range(south * CELL_COLUMNS, (north + 1) * CELL_COLUMNS, CELL_COLUMNS)

    most = 0
    for row in rows:
        most += cell_first[row + east + 1] - cell_first[row + west]
    edges = np.empty(most, np.int32)
    shares = np.empty(most)
    distances_km = np.empty(most)
    count = 0
    for row in rows:
        for slot in range(cell_first[row + west], cell_first[row + east + 1]):
            edge = graph.cell_edge[slot]
            # The edge runs from (x, y) to (x + dx, y + dy), in degrees of latitude from the point.
            y = points[ends[edge, 0], 0] - lat
            x = (points[ends[edge, 0], 1] - lon) * lon_scale
            dy = points[ends[edge, 1], 0] - lat - y
            dx = (points[ends[edge, 1], 1] - lon) * lon_scale - x
            share = min(max(-(x * dx + y * dy) / max(dx * dx + dy * dy, 1e-18), 0.0), 1.0)
            squared = (x + share * dx) ** 2 + (y + share * dy) ** 2
            if squared <= reach * reach:
                edges[count] = edge
                shares[count] = share
                distances_km[count] = KM_PER_DEGREE * math.sqrt(squared)
                count += 1
    return edges[:count], shares[:count], distances_km[:count]


@kernel
def _stray_km(graph: Graph, edge: int, share: float) -> float:
    """How far the real road may lie from a point on an edge's straight line."""
    chord_km = flat_km(graph.points[graph.ends[edge, 0]], graph.points[graph.ends[edge, 1]])
    road_km = graph.figures[edge, :LIMITS].sum() / 1000 / LENGTH_FACTOR
    widest_km = math.sqrt(max(road_km**2 - chord_km**2, 0.0) * share * (1 - share))
    return min(STRAY_SHARE * widest_km, MAX_STRAY_KM)
