"""Puts the bridges, tunnels and ferries of `tables/crossings.csv` into the highway graph.

Its columns:

    name     ends in "ferry" for a ferry, which a driver may ask to avoid
    minutes  if the car is carried, with a usual wait and check-in; 0 if it is driven
    euros    a car's fare or toll, one way. A toll that is taken in one direction counts half
    points   latitudes and longitudes, separated by `;`. A row with minutes or euros has two

A row without minutes or euros is a bridge, a tunnel or a coast road that the source lacks.
"""

from itertools import pairwise
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.access import FURTHER_KM, FURTHER_SHARE, LOCAL_ROAD_FACTOR
from evplanner.geo.highways.water import SHORE_ERROR_KM, Shores, flat_km
from evplanner.geo.map_files import Table
from evplanner.sources.currency import convert, currencies
from map_build import data_tables
from map_build.outlines import in_units
from map_build.road_map import CrossingRow, EdgeFinder, RoadMap, edge_key, in_space
from map_build.shorelines import driest_line

TABLE = data_tables.FOLDER / "crossings.csv"
MAX_APPROACH_KM = 45.0
APPROACHES = 3
WINDING = 1.1  # a road of several points against the lines between them

# An edge of the source is taken for a toll bridge or tunnel if it passes the middle of that within
# a distance, plus a share of its own length, in about the same direction.
SAME_ROAD_KM = 0.8
SAME_ROAD_SHARE = 0.15
SAME_ROAD_COSINE = 0.6
TOLL_EDGE_KM = 0.4  # the piece of such an edge that carries the toll


def add_crossings(roads: RoadMap, shores: Shores, table: Path = TABLE) -> None:
    """Put each row's toll on the source's road, or else add the row as new edges."""
    tree = KDTree(in_space(roads.points))
    finder = EdgeFinder(roads)
    quays = []
    for row in data_tables.rows_of(table):
        points = np.array([data_tables.point_of(text) for text in row["points"].split(";")])
        crossing = CrossingRow(row["name"], int(row["minutes"]), float(row["euros"]), points)
        if crossing.euros and not crossing.minutes and _toll_existing_road(roads, finder, crossing):
            continue
        path = [roads.add_junction(point) for point in points]
        _join(roads, shores, tree, path[0], path[1])
        _join(roads, shores, tree, path[-1], path[-2])
        for a, b in pairwise(path):
            roads.add_edge(a, b, roads.chord_km(a, b) * (WINDING if len(path) > 2 else 1))
        if crossing.minutes or crossing.euros:
            roads.crossings[edge_key(*path)] = crossing
            quays += path
    for quay in quays:
        if len(roads.neighbours[quay]) == 1:
            # On an island without highways, places join a road of no length at the quay.
            print(f"no highway leads to the quay at {roads.points[quay]}")
            roads.add_edge(quay, roads.add_junction(roads.points[quay]), 0.0)


def crossings_table(rows: list[CrossingRow], edges: list[int]) -> Table:
    """The arrays that `evplanner.geo.crossings` reads."""
    codes = currencies()
    return {
        "edge": np.array(edges, np.int32),
        "name": np.array([row.name for row in rows]),
        "minutes": np.array([row.minutes for row in rows], np.int32),
        "cents": np.array([round(100 * row.euros) for row in rows], np.int32),
        "ferry": np.array([row.name.endswith("ferry") for row in rows], np.bool_),
        "ends": in_units(np.array([row.ends for row in rows])),
        "currency": np.array(codes),
        # Three figures do for a typical fare.
        "per euro": np.array([float(f"{convert(1, 'EUR', code):.3g}") for code in codes]),
    }


def _toll_existing_road(roads: RoadMap, finder: EdgeFinder, crossing: CrossingRow) -> bool:
    """Put a toll on each edge that stands for a crossing. Returns whether there is any."""
    start, end = in_space(crossing.ends)
    middle = (start + end) / 2
    direction = (end - start) / np.linalg.norm(end - start)
    is_found = False
    for _, a, b in finder.near(crossing.ends.mean(axis=0), 10.0):
        line = in_space([roads.points[a], roads.points[b]])
        length_km = float(np.linalg.norm(line[1] - line[0]))
        before_km, after_km = (line - middle) @ direction
        # Both carriageways pass the line square to the crossing through its middle, once each.
        if before_km * after_km >= 0 or abs(after_km - before_km) < SAME_ROAD_COSINE * length_km:
            continue
        share = before_km / (before_km - after_km)
        aside_km = np.linalg.norm(line[0] + share * (line[1] - line[0]) - middle)
        if aside_km <= SAME_ROAD_KM + SAME_ROAD_SHARE * min(length_km, 40.0):
            half = TOLL_EDGE_KM / 2 / length_km
            shares = np.clip([share - half, share + half], 0, 1)
            points = [(1 - each) * roads.points[a] + each * roads.points[b] for each in shares]
            roads.crossings[edge_key(*roads.split_edge(a, points, b))] = crossing
            is_found = True
    return is_found


def _join(roads: RoadMap, shores: Shores, tree: KDTree, end: int, inner: int) -> None:
    """Join one end of a new crossing to a few junctions on its own shore."""
    point: Floats = roads.points[end]
    limit_km = MAX_APPROACH_KM
    _, nearest = tree.query(in_space([point])[0], k=min(40, tree.n))
    added_since = range(tree.n, len(roads.points))
    candidates = [(flat_km(point, roads.points[each]), each) for each in (*nearest, *added_since)]
    for km, near in sorted(candidates):
        if km > limit_km or len(roads.neighbours[end]) == APPROACHES:
            break
        if near != end and roads.neighbours[near] and km < roads.chord_km(near, inner):
            line, wet_km = driest_line(shores, point, roads.points[near])
            if wet_km <= SHORE_ERROR_KM:  # A quay is often drawn in the water.
                roads.add_bent_road(end, line[1:-1], int(near), km * LOCAL_ROAD_FACTOR)
                # An earlier row at this very place must not hide the roads around it.
                limit_km = min(limit_km, max(km, 2.0) * FURTHER_SHARE + FURTHER_KM)
