"""The strip of land along a journey's road, for a service that must be asked sparingly."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise, product

import numpy as np

from evplanner.geo.basemap import Box
from evplanner.sources.area import Area

HALF_WIDTH_KM = 60.0

_CELL_DEGREES = 0.5
_KM_PER_DEGREE = 111.2

LatLon = tuple[float, float]
Cell = tuple[int, int]  # its row and column, counted from the equator and from Greenwich


def corridor_tiles(area: Area, degrees: int) -> list[list[Box]]:
    """Boxes that cover the corridor, grouped by the tiles of a grid of this size.

    Where the road is not known, they cover the whole area.
    """
    if not area.road:
        return [[box] for box in area.tiles(degrees)]
    road = [*area.waypoints, *_road_points(area)]
    cells_per_tile = round(degrees / _CELL_DEGREES)
    tiles: defaultdict[Cell, list[Cell]] = defaultdict(list)
    for row, column in sorted({cell for point in road for cell in _cells_around(*point)}):
        tiles[row // cells_per_tile, column // cells_per_tile].append((row, column))
    return [list(_strips(cells)) for cells in tiles.values()]


def _road_points(area: Area) -> Iterator[LatLon]:
    """Points of the road through the waypoints, less than a cell apart."""
    for first, last in pairwise(np.array(area.road)):
        degrees = np.abs(last - first).max()
        steps = 1 if degrees > 180 else math.ceil(2 * degrees / _CELL_DEGREES)  # at the date line
        yield from np.linspace(first, last, steps, endpoint=False).tolist()


def _cells_around(lat: float, lon: float) -> Iterator[Cell]:
    lat_reach = HALF_WIDTH_KM / _KM_PER_DEGREE
    lon_reach = lat_reach / max(math.cos(math.radians(lat)), 0.1)
    return product(_indices(lat, lat_reach, 90), _indices(lon, lon_reach, 180))


def _indices(middle: float, reach: float, limit: float) -> range:
    low = max(middle - reach, -limit)
    high = min(middle + reach, limit)
    return range(math.floor(low / _CELL_DEGREES), math.ceil(high / _CELL_DEGREES))


def _strips(cells: list[Cell]) -> Iterator[Box]:
    """A box for each row of these sorted cells."""
    for row, in_row in groupby(cells, key=lambda cell: cell[0]):
        columns = [column for _, column in in_row]
        edges = row, min(columns), row + 1, max(columns) + 1
        yield Box(*(edge * _CELL_DEGREES for edge in edges))
