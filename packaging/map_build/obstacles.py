"""What may explain why two places are far apart by road: water, a large river or a ridge."""

from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.water import MAX_WET_KM, Shores, flat_km, wet_km
from map_build.road_map import in_space
from map_build.terrain import Terrain

RIVER_KM = 3.0  # the rivers are drawn very roughly
RIDGE_M = 200.0  # land that rises so far above a road at both its ends is a ridge


class Obstacles:
    """Answers for lines of two or more points."""

    def __init__(self, shores: Shores, rivers: list[Floats], terrain: Terrain) -> None:
        self.shores = shores
        self._rivers = KDTree(in_space(np.concatenate([_every_km(line) for line in rivers])))
        self._terrain = terrain

    def is_open(self, line: list[Floats]) -> bool:
        """Whether a line meets no obstacle."""
        is_dry = sum(wet_km(self.shores, *pair) for pair in pairwise(line)) <= MAX_WET_KM
        return is_dry and not self.meets_river(line) and not self._meets_ridge(line)

    def meets_river(self, line: list[Floats]) -> bool:
        """Whether a line comes near a large river. Roads that end there end at a ferry or port."""
        km, _ = self._rivers.query(in_space(_every_km(line)), distance_upper_bound=RIVER_KM)
        return bool(np.isfinite(km).any())

    def _meets_ridge(self, line: list[Floats]) -> bool:
        ends_m = self._terrain.road_height_m(np.array([line[0], line[-1]]))
        return bool(self._terrain.ground_m(_every_km(line)).max() > ends_m.max() + RIDGE_M)


def _every_km(line: list[Floats] | Floats) -> Floats:
    return np.concatenate([np.linspace(a, b, int(flat_km(a, b)) + 2) for a, b in pairwise(line)])
