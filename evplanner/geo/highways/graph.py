"""The junctions and edges of the highway map, as arrays for the kernels."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo import map_files
from evplanner.geo.arcs import Flags, Floats, Indices
from evplanner.geo.basemap import outlines
from evplanner.geo.crossings import Crossings, crossings
from evplanner.geo.highways.figures import (
    COLUMNS,
    LIMITS,
    SECONDS_ABOARD,
    TOLL_CENTS,
    VERTICAL_M,
    Figures,
    shares_by_speed,
)
from evplanner.geo.highways.water import Shores, flat_km, shores_of
from evplanner.jit import kernel

BEND_UNIT_M = 20  # a file holds only what bends add to an edge's straight line, in this unit
# The source cuts corners, so its roads run short. `tests.benchmarks.road_accuracy` checks this.
LENGTH_FACTOR = 1.02
TOLL_RATE_UNIT_EUR_PER_KM = 0.002

CELLS_PER_DEGREE = 5
CELL_COLUMNS = 360 * CELLS_PER_DEGREE + 1
_CELLS = (180 * CELLS_PER_DEGREE + 1) * CELL_COLUMNS


class Graph(NamedTuple):
    """An undirected graph."""

    # By junction:
    points: Floats  # latitude and longitude
    height_m: Indices
    part: NDArray[np.uint16]  # its connected part of the map, 0 being the largest
    # By edge:
    ends: Indices  # its two junctions
    figures: Figures
    is_motorway: Flags
    country: NDArray[np.uint8]  # an index into `countries()`
    # The edges that may touch cell c, and that a place may join, are
    # cell_edge[cell_first[c]:cell_first[c + 1]].
    cell_first: Indices
    cell_edge: Indices
    shores: Shores


@map_files.once
def world() -> Graph:
    """The graph of the built-in map."""
    table = map_files.read("highways") | map_files.read("highway-details")
    return graph_of(table, crossings(), shores_of(outlines()))


def graph_of(table: map_files.Table, listed: Crossings, shores: Shores) -> Graph:
    """The graph in the arrays of the files "highways" and "highway-details"."""
    points = table["points"] / map_files.UNITS_PER_DEGREE
    ends = table["ends"]
    height_m = table["height"]

    metres = (_chords_m(points, ends) + table["bends"] * float(BEND_UNIT_M)) * LENGTH_FACTOR
    metres[listed.edges[listed.carries]] = 0
    figures = _driving_figures(metres, table["speed"], shares_by_speed())
    figures[:, TOLL_CENTS] = np.rint(metres * table["toll rate"] * (TOLL_RATE_UNIT_EUR_PER_KM / 10))
    figures[:, VERTICAL_M] = np.abs(height_m[ends[:, 0]] - height_m[ends[:, 1]])
    for edge, crossing in listed.on_edge.items():
        figures[edge, SECONDS_ABOARD] = round(crossing.hours * 3600)
        figures[edge, TOLL_CENTS] = round(crossing.fare * 100)

    can_join = np.ones(len(ends), np.bool_)
    can_join[listed.edges] = False  # Nobody joins a ferry or a toll bridge half way.
    cell_first, cell_edge = grouped(*_cells_touched(points, ends, can_join), _CELLS)
    return Graph(
        points=points,
        height_m=height_m,
        part=table["part"],
        ends=ends,
        figures=figures,
        is_motorway=table["motorway"],
        country=table["country"],
        cell_first=cell_first,
        cell_edge=cell_edge,
        shores=shores,
    )


@kernel
def cell_of(lat: float, lon: float) -> tuple[int, int]:
    """The row and column of the cell at a point, or of the nearest one."""
    north = min(max(lat + 90, 0), 180)
    east = min(max(lon + 180, 0), 360)
    return int(north * CELLS_PER_DEGREE), int(east * CELLS_PER_DEGREE)


@kernel
def grouped(keys: Indices, values: Indices, groups: int) -> tuple[Indices, Indices]:
    """A stable counting sort of values by their keys, which run from 0 to `groups` - 1.

    Returns `first` and `ordered`: the values of key k are ordered[first[k]:first[k + 1]].
    """
    first = np.zeros(groups + 1, np.int32)
    for key in keys:
        first[key] += 1
    for group in range(groups):
        first[group + 1] += first[group]
    # Each group now starts at its end, and is filled backwards.
    ordered = np.empty_like(values)
    for index in range(len(keys) - 1, -1, -1):
        first[keys[index]] -= 1
        ordered[first[keys[index]]] = values[index]
    return first, ordered


@kernel
def _chords_m(points: Floats, ends: Indices) -> Floats:
    metres = np.empty(len(ends))
    for edge in range(len(ends)):
        # Whole metres, so that the last bits of a machine's cosine change no route.
        metres[edge] = np.ceil(1000 * flat_km(points[ends[edge, 0]], points[ends[edge, 1]]))
    return metres


@kernel
def _driving_figures(metres: Floats, speed_kmh: NDArray[np.uint8], shares: Floats) -> Figures:
    figures = np.zeros((len(metres), COLUMNS), np.int32)
    for edge in range(len(metres)):
        for limit in range(LIMITS):
            figures[edge, limit] = int(metres[edge] * shares[speed_kmh[edge], limit] + 0.5)
    return figures


@kernel
def _cells_touched(points: Floats, ends: Indices, can_join: Flags) -> tuple[Indices, Indices]:
    """Pairs of cell and edge, for each cell in the bounding box of an edge that may be joined."""
    cells = []
    edges = []
    for edge in range(len(ends)):
        if not can_join[edge]:
            continue
        row_a, column_a = cell_of(points[ends[edge, 0], 0], points[ends[edge, 0], 1])
        row_b, column_b = cell_of(points[ends[edge, 1], 0], points[ends[edge, 1], 1])
        for row in range(min(row_a, row_b), max(row_a, row_b) + 1):
            for column in range(min(column_a, column_b), max(column_a, column_b) + 1):
                cells.append(np.int32(row * CELL_COLUMNS + column))
                edges.append(np.int32(edge))
    return np.array(cells), np.array(edges)
