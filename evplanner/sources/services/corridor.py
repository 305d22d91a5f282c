"""The strip of land along a journey's road, for a service that must be asked sparingly."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby, pairwise, product

import numpy as np

from evplanner.geo.basemap import Box
from evplanner.geo.roads import Roads
from evplanner.model.errors import PlannerError
from evplanner.model.network import Network, Node
from evplanner.model.trip import Trip
from evplanner.sources.area import Area
from evplanner.sources.vehicles import default_vehicle

HALF_WIDTH_KM = 60.0

_CELL_DEGREES = 0.5
_KM_PER_DEGREE = 111.2

LatLon = tuple[float, float]
Cell = tuple[int, int]  # its row and column, counted from the equator and from Greenwich


def corridor_tiles(area: Area, degrees: int) -> list[list[Box]]:
    """Boxes that cover the corridor, grouped by the tiles of a grid of this size.

    Where the map has no road between two waypoints, they cover the whole area.
    """
    try:
        road = [*area.waypoints, *_road_points(area)]
    except PlannerError:
        return [[box] for box in area.tiles(degrees)]
    cells_per_tile = round(degrees / _CELL_DEGREES)
    tiles: defaultdict[Cell, list[Cell]] = defaultdict(list)
    for row, column in sorted({cell for point in road for cell in _cells_around(*point)}):
        tiles[row // cells_per_tile, column // cells_per_tile].append((row, column))
    return [list(_strips(cells)) for cells in tiles.values()]


def _road_points(area: Area) -> Iterator[LatLon]:
    """Points of the road through the waypoints, less than a cell apart."""
    nodes = [Node(id=str(n), lat=lat, lon=lon) for n, (lat, lon) in enumerate(area.waypoints)]
    network = Network(roads="highways", nodes=tuple(nodes))
    roads = Roads(Trip(vehicle=default_vehicle(), network=network))
    for start, end in pairwise(nodes):
        for first, last in pairwise(roads.shape(start.id, end.id)):
            steps = math.ceil(2 * np.abs(last - first).max() / _CELL_DEGREES)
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
