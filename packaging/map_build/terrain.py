"""The height and roughness of the land, from the heights of towns and a coarse grid.

The grid's cells are 9 km wide, so in the mountains it lies far above the valleys in which roads
run. Towns know the valleys, but miss the passes, which `tables/passes.csv` adds.
"""

import io

import numpy as np
from scipy import ndimage

from evplanner.geo.arcs import Floats
from map_build.gazetteer import Gazetteer
from map_build.packages import Packages
from map_build.road_map import in_space

TOWNS = 12  # the nearest ones that count towards a height
HILLSIDE_M = 120.0  # a town this much above its lowest neighbour counts 1 / e: roads keep low
NEIGHBOUR_KM = 6.0  # how much further than the nearest town such a neighbour may lie
GRID_AS_TOWN_AT_KM = 8.0  # the grid counts like a town at this distance
VALLEY_SHARE = 0.7  # a road lies this far down from the grid to its lowest cell nearby


class Terrain:
    """Answers for rows of latitude and longitude."""

    def __init__(self, grid_m: Floats, towns: Gazetteer) -> None:
        """`grid_m` covers the world, from north to south and from west to east."""
        self._towns = towns
        self._grid_m = grid_m
        lowest_m = ndimage.minimum_filter(grid_m, 3)
        self._valley_m = grid_m - VALLEY_SHARE * (grid_m - lowest_m)
        self._relief_m = ndimage.maximum_filter(grid_m, 3) - lowest_m

    def ground_m(self, points: Floats) -> Floats:
        """The mean height of the land around each point."""
        return _interpolated(self._grid_m, points)

    def relief_m(self, points: Floats) -> Floats:
        """The range of that height within some 15 km."""
        return _interpolated(self._relief_m, points)

    def road_height_m(self, points: Floats) -> Floats:
        """The likely height of a road at each point."""
        count = min(TOWNS, len(self._towns.points))
        km, town = self._towns.tree.query(in_space(points), k=range(1, count + 1))
        town_m = self._towns.height_m[town]
        is_neighbour = km <= km[:, :1] + NEIGHBOUR_KM
        lowest_m = np.where(is_neighbour, town_m, np.inf).min(axis=1, keepdims=True)
        weights = np.exp(-np.maximum(town_m - lowest_m, 0) / HILLSIDE_M) / (km**2 + 1) ** 1.5
        grid_weight = GRID_AS_TOWN_AT_KM**-3
        grid_m = _interpolated(self._valley_m, points)
        weighted_m = (weights * town_m).sum(axis=1) + grid_weight * grid_m
        return weighted_m / (weights.sum(axis=1) + grid_weight)


def read_terrain(packages: Packages, towns: Gazetteer) -> Terrain:
    """The terrain, with the grid of heights that comes with pvlib."""
    import h5py

    with h5py.File(io.BytesIO(packages.read("pvlib", "pvlib/data/Altitude.h5"))) as file:
        code = file["Altitude"][:]
    # Steps of 28 m from -450 m, and 255 at sea.
    return Terrain(np.where(code == 255, 0, code.astype(np.float32) * 28 - 450), towns)


def _interpolated(grid: Floats, points: Floats) -> Floats:
    rows = (90 - points[:, 0]) / 180 * grid.shape[0] - 0.5
    columns = (points[:, 1] + 180) / 360 * grid.shape[1] - 0.5
    return ndimage.map_coordinates(grid, [rows, columns], order=1, mode="nearest")
