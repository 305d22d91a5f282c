"""The height of a place: a weighted mean of the towns around it and of the road that it joins."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo import map_files
from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.highways.access import NO_EDGE, Ramps
from evplanner.geo.highways.graph import CELL_COLUMNS, Graph, cell_of
from evplanner.geo.highways.water import KM_PER_DEGREE, flat_km
from evplanner.jit import kernel

TOWNS_WITHIN_KM = 8.0
TOWN_RADIUS_KM = 0.3  # no town counts as nearer than this
# The road's height is an estimate, more so far from a junction. It weighs like a town that lies
# this much further away than the road: a distance, and a share of the way to the junction.
ROAD_DOUBT_KM = 1.0
ROAD_DOUBT_SHARE = 0.1


class TownHeights(NamedTuple):
    """Towns, sorted by their cells."""

    cell: NDArray[np.int64]
    points: Floats
    height_m: Indices


@map_files.once
def world_town_heights() -> TownHeights:
    """Those of the built-in map."""
    return town_heights_of(map_files.read("heights"))


def town_heights_of(table: map_files.Table) -> TownHeights:
    """The towns in the arrays of the file "heights"."""
    points = table["points"] / map_files.UNITS_PER_DEGREE
    return TownHeights(cells_of(points), points, table["height"])


@kernel
def cells_of(points: Floats) -> NDArray[np.int64]:
    """The number of each point's cell."""
    cells = np.empty(len(points), np.int64)
    for index in range(len(points)):
        row, column = cell_of(points[index, 0], points[index, 1])
        cells[index] = row * CELL_COLUMNS + column
    return cells


@kernel
def heights_of(graph: Graph, towns: TownHeights, points: Floats, ramps: Ramps) -> Floats:
    """The height of each place in metres: 0 with neither a town nor a road nearby."""
    heights_m = np.zeros(len(points))
    for place in range(len(points)):
        weighted_m, weights = _weighted_towns(towns, points[place, 0], points[place, 1])
        edge = ramps.edge[place, 0]
        if edge != NO_EDGE:
            a, b = graph.ends[edge, 0], graph.ends[edge, 1]
            share = ramps.share[place, 0]
            junction_km = min(share, 1 - share) * flat_km(graph.points[a], graph.points[b])
            km = ramps.local_m[place, 0] / 1000 + ROAD_DOUBT_KM + ROAD_DOUBT_SHARE * junction_km
            road_m = (1 - share) * graph.height_m[a] + share * graph.height_m[b]
            weighted_m += road_m / km**3
            weights += 1 / km**3
        if weights > 0:
            heights_m[place] = weighted_m / weights
    return heights_m


@kernel
def _weighted_towns(towns: TownHeights, lat: float, lon: float) -> tuple[float, float]:
    """The sums of weight times height, and of weight, which is 1 / km³, for the towns nearby."""
    lon_scale = max(math.cos(math.radians(lat)), 0.01)
    reach = TOWNS_WITHIN_KM / KM_PER_DEGREE
    south, west = cell_of(lat - reach, lon - reach / lon_scale)
    north, east = cell_of(lat + reach, lon + reach / lon_scale)
    weighted_m = 0.0
    weights = 0.0
    for row in range(south * CELL_COLUMNS, (north + 1) * CELL_COLUMNS, CELL_COLUMNS):
        town = np.searchsorted(towns.cell, row + west)
        while town < len(towns.cell) and towns.cell[town] <= row + east:
            dy = towns.points[town, 0] - lat
            dx = (towns.points[town, 1] - lon) * lon_scale
            km = max(KM_PER_DEGREE * math.sqrt(dx * dx + dy * dy), TOWN_RADIUS_KM)
            if km <= TOWNS_WITHIN_KM:
                weighted_m += towns.height_m[town] / km**3
                weights += 1 / km**3
            town += 1
    return weighted_m, weights
