"""Closes the highway graph's gaps: places that are close, but far apart by road for no reason.

The source drops a road wherever it touches water, and wherever its class falls for a stretch.
Either leaves dead ends. A gap is closed unless water, a river, a ridge or a border explains it.
"""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.access import LOCAL_ROAD_FACTOR, MAX_ACCESS_KM
from evplanner.geo.highways.water import (
    MAX_WET_KM,
    SHORE_ERROR_KM,
    Shores,
    is_dry,
    is_wet,
    wet_km,
)
from map_build.gazetteer import Gazetteer
from map_build.obstacles import Obstacles
from map_build.road_map import RoadMap, in_space, parts_of
from map_build.shorelines import driest_line, shore_line

# A short gap leads from a dead end to its own part of the map, inland or by the water, or to
# another part.
GAP_KM = 3.0
COAST_GAP_KM = 10.0
GAP_BETWEEN_PARTS_KM = 25.0
SMALL_PART = 1000  # junctions
SHORT_BRIDGE_KM = 1.0  # longer bridges are in the table of crossings
# A gap is one only if the way round is longer than this.
WAY_ROUND_KM = 20.0
WAY_ROUND_FACTOR = 4.0

# A long gap lies between two dead ends that point at each other.
LONG_GAP_KM = 40.0
LONG_WAY_ROUND_FACTOR = 2.5
HEADING_KM = 8.0  # a dead end's heading is taken over this much road
LEAST_COSINE = 0.2  # of the angle between that heading and the gap


def close_short_gaps(roads: RoadMap, obstacles: Obstacles) -> int:
    """Join dead ends to junctions nearby, over land or along the shore. Returns how many."""
    shores = obstacles.shores
    closed = 0
    for km, a, b in sorted(_short_gaps(roads, shores)):
        if b in roads.within(a, WAY_ROUND_KM + WAY_ROUND_FACTOR * km, b):
            continue
        line, water_km = driest_line(shores, roads.points[a], roads.points[b])
        is_bridge = water_km > 0 and km <= SHORT_BRIDGE_KM
        if is_bridge or (water_km <= MAX_WET_KM and not obstacles.meets_river(line)):
            roads.add_bent_road(a, line[1:-1], b, km * LOCAL_ROAD_FACTOR)
            closed += 1
    return closed


def close_long_gaps(roads: RoadMap, obstacles: Obstacles, towns: Gazetteer) -> int:
    """Join dead ends that point at each other, each at most once. Returns how many pairs."""
    shores = obstacles.shores
    closed = 0
    joined: set[int] = set()
    for km, a, b in sorted(_long_gaps(roads, towns)):
        if a in joined or b in joined:
            continue
        if b in roads.within(a, WAY_ROUND_KM + LONG_WAY_ROUND_FACTOR * km, b):
            continue
        line = shore_line(shores, roads.points[a], roads.points[b])
        if obstacles.is_open(line):
            roads.add_bent_road(a, line[1:-1], b, km * LOCAL_ROAD_FACTOR)
            joined |= {a, b}
            closed += 1
    return closed


def reach_coastal_towns(roads: RoadMap, shores: Shores, towns: Floats) -> int:
    """Lay a road along the shore to towns with no straight, dry line to one. Returns how many."""
    joined = [junction for junction, others in enumerate(roads.neighbours) if others]
    tree = KDTree(in_space(roads.points)[joined])
    laid = 0
    distances, nearest = tree.query(in_space(towns), k=6, distance_upper_bound=MAX_ACCESS_KM)
    for town, distances_km, found in zip(towns, distances, nearest, strict=True):
        junctions = [joined[each] for each in found[np.isfinite(distances_km)]]
        if any(is_dry(shores, town, roads.points[each]) for each in junctions):
            continue
        for km, junction in zip(distances_km, junctions[:3], strict=False):
            line, water_km = driest_line(shores, town, roads.points[junction])
            if water_km <= (SHORE_ERROR_KM if is_wet(shores, *town) else MAX_WET_KM):
                start = roads.add_junction(town)
                roads.add_bent_road(start, line[1:-1], junction, km * LOCAL_ROAD_FACTOR)
                laid += 1
                break
    return laid


def _short_gaps(roads: RoadMap, shores: Shores) -> Iterator[tuple[float, int, int]]:
    """The length and the junctions of each possible short gap."""
    space = in_space(roads.points)
    tree = KDTree(space)
    part = parts_of(roads.ends(), len(space))
    in_small_part = np.bincount(part)[part] < SMALL_PART
    for a, others in enumerate(roads.neighbours):
        is_dead_end = len(others) == 1
        # A dual carriageway ends in a loop, so a small part may have no dead end at all.
        if not is_dead_end and not (others and in_small_part[a]):
            continue
        distances, near = tree.query(space[a], k=24, distance_upper_bound=GAP_BETWEEN_PARTS_KM)
        for km, b in zip(distances.tolist(), near.tolist(), strict=True):
            if km == np.inf or b == a or b in others or not roads.neighbours[b]:
                continue
            is_near = is_dead_end and km <= GAP_KM
            is_fairly_near = is_dead_end and km <= COAST_GAP_KM
            line = roads.points[a], roads.points[b]
            if part[a] != part[b] or is_near or (is_fairly_near and wet_km(shores, *line) > 0):
                yield km, a, b


def _long_gaps(roads: RoadMap, towns: Gazetteer) -> Iterator[tuple[float, int, int]]:
    """The length and the dead ends of each possible long gap within one country."""
    space = in_space(roads.points)
    dead_ends = [junction for junction, others in enumerate(roads.neighbours) if len(others) == 1]
    inland = [_junction_behind(roads, junction) for junction in dead_ends]
    heading = space[dead_ends] - space[inland]
    heading /= np.maximum(np.linalg.norm(heading, axis=1, keepdims=True), 1e-9)
    country = towns.country[towns.tree.query(space[dead_ends])[1]]
    for i, j in KDTree(space[dead_ends]).query_pairs(LONG_GAP_KM):
        gap = space[dead_ends[j]] - space[dead_ends[i]]
        km = float(np.linalg.norm(gap))
        if (
            country[i] == country[j]
            and min(heading[i] @ gap, -heading[j] @ gap) > LEAST_COSINE * km
        ):
            yield km, dead_ends[i], dead_ends[j]


def _junction_behind(roads: RoadMap, dead_end: int) -> int:
    """The furthest junction within `HEADING_KM` of road, or else the next one."""
    [(neighbour, km)] = roads.neighbours[dead_end].items()
    if km >= HEADING_KM:
        return neighbour
    return max(roads.within(dead_end, HEADING_KM), key=lambda each: roads.chord_km(dead_end, each))
