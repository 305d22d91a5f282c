"""The highway graph and its contraction hierarchy, as arrays for the kernels."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo import map_files
from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.basemap import outlines
from evplanner.geo.crossings import Crossing, crossings
from evplanner.geo.highways.packed_cost import METRE, crossing_way
from evplanner.geo.highways.water import Shores, flat_km, shores_of
from evplanner.jit import kernel

BEND_UNIT_M = 20
CELLS_PER_DEGREE = 5
CELL_COLUMNS = 360 * CELLS_PER_DEGREE + 1
_CELLS = (180 * CELLS_PER_DEGREE + 1) * CELL_COLUMNS

Ways = NDArray[np.int64]


class Graph(NamedTuple):
    """Edges run both ways. Those of the map come first, and then the shortcuts."""

    points: Floats  # each junction's latitude and longitude
    part: NDArray[np.uint16]  # the junction's connected part of the map, 0 being the largest
    ends: Indices  # each edge's two junctions
    way: Ways  # each edge's figures, as `ways` packs them
    halves: Indices  # the two edges for which each shortcut stands
    # The edges that climb from junction j are up_edge[up_first[j]:up_first[j + 1]].
    up_first: Indices
    up_edge: Indices
    # Likewise the roads that may touch a cell of latitude and longitude.
    cell_first: Indices
    cell_edge: Indices
    shores: Shores

    def roads_of(self, edge: int, start: int) -> list[tuple[int, int]]:
        """The map's edges within an edge, from one of its ends on, each with its far end."""
        roads, pending, first_shortcut = [], [edge], len(self.ends) - len(self.halves)
        while pending:
            if (edge := pending.pop()) < first_shortcut:
                start = sum(self.ends[edge].tolist()) - start
                roads.append((edge, start))
            else:
                a, b = self.halves[edge - first_shortcut].tolist()
                pending += (b, a) if start in self.ends[a].tolist() else (a, b)
        return roads


@map_files.once
def world() -> Graph:
    """The graph of the built-in map."""
    table = map_files.read("highways") | map_files.read("hierarchy")
    return graph_of(table, crossings().on_edge, shores_of(outlines()))


def graph_of(table: map_files.Table, on_edge: Mapping[int, Crossing], shores: Shores) -> Graph:
    """The graph in the arrays of the map's files."""
    points = table["points"] / map_files.UNITS_PER_DEGREE
    ends, way = _with_shortcuts(table["ends"], edge_ways(table, on_edge), table["halves"])
    up_first, up_edge = _climbing(ends, table["level"])
    cell_first, cell_edge = _cells(points, table["ends"], way)
    climbs_and_cells = up_first, up_edge, cell_first, cell_edge
    return Graph(points, table["part"], ends, way, table["halves"], *climbs_and_cells, shores)


def edge_ways(table: map_files.Table, on_edge: Mapping[int, Crossing]) -> Ways:
    """The figures of the map's own edges. A file holds only what bends add to their lengths."""
    chord_m = _chords_m(table["points"] / map_files.UNITS_PER_DEGREE, table["ends"])
    way = (chord_m + table["bends"].astype(np.int64) * BEND_UNIT_M) * METRE
    for edge, crossing in on_edge.items():
        driven = 0 if crossing.hours else way[edge]
        way[edge] = driven + crossing_way(round(crossing.hours * 60), round(crossing.fare))
    return way


@kernel
def cell_of(lat: float, lon: float) -> tuple[int, int]:
    """The row and column of the cell at a point, or of the nearest one."""
    north, east = min(max(lat + 90, 0), 180), min(max(lon + 180, 0), 360)
    return int(north * CELLS_PER_DEGREE), int(east * CELLS_PER_DEGREE)


@kernel
def _chords_m(points: Floats, ends: Indices) -> Ways:
    metres = np.empty(len(ends), np.int64)
    for edge in range(len(ends)):
        metres[edge] = math.ceil(1000 * flat_km(points[ends[edge, 0]], points[ends[edge, 1]]))
    return metres


@kernel
def _with_shortcuts(roads: Indices, road_way: Ways, halves: Indices) -> tuple[Indices, Ways]:
    ends = np.concatenate((roads, halves))
    way = np.concatenate((road_way, np.zeros(len(halves), np.int64)))
    for edge in range(len(roads), len(ends)):
        a, b = ends[edge, 0], ends[edge, 1]
        middle = ends[a, 0] if ends[a, 0] == ends[b, 0] or ends[a, 0] == ends[b, 1] else ends[a, 1]
        ends[edge, 0] = ends[a, 0] + ends[a, 1] - middle
        ends[edge, 1] = ends[b, 0] + ends[b, 1] - middle
        way[edge] = way[a] + way[b]
    return ends, way


def _climbing(ends: Indices, level: NDArray[np.uint16]) -> tuple[Indices, Indices]:
    lower = np.where(level[ends[:, 0]] < level[ends[:, 1]], ends[:, 0], ends[:, 1])
    return grouped(lower, np.arange(len(ends), dtype=np.int32), len(level))


def _cells(points: Floats, ends: Indices, way: Ways) -> tuple[Indices, Indices]:
    return grouped(*_cells_touched(points, ends, way), _CELLS)


@kernel
def _cells_touched(points: Floats, ends: Indices, way: Ways) -> tuple[Indices, Indices]:
    cells, edges = [], []
    for edge in range(len(ends)):
        if way[edge] % METRE == 0:  # Nobody joins a ferry or a toll bridge half way.
            row_a, column_a = cell_of(points[ends[edge, 0], 0], points[ends[edge, 0], 1])
            row_b, column_b = cell_of(points[ends[edge, 1], 0], points[ends[edge, 1], 1])
            for row in range(min(row_a, row_b), max(row_a, row_b) + 1):
                for column in range(min(column_a, column_b), max(column_a, column_b) + 1):
                    cells.append(np.int32(row * CELL_COLUMNS + column))
                    edges.append(np.int32(edge))
    return np.array(cells), np.array(edges)


@kernel
def grouped(keys: Indices, values: Indices, groups: int) -> tuple[Indices, Indices]:
    """Where each key's values begin, and the values by key, otherwise in their order."""
    first, ordered = np.zeros(groups + 2, np.int32), np.empty_like(values)
    for key in keys:
        first[key + 2] += 1
    for group in range(groups):
        first[group + 2] += first[group + 1]
    for i in range(len(keys)):
        ordered[first[keys[i] + 1]] = values[i]
        first[keys[i] + 1] += 1
    return first[:-1], ordered
