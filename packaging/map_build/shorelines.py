"""Bends the highway graph's straight lines round the water."""

from itertools import pairwise, product

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.water import MAX_WET_KM, Shores, flat_km, wet_km
from map_build.road_map import RoadMap

SHORE_FACTOR = 1.7  # a road along the shore against the straight line, at most
MAX_WET_SHARE = 0.6  # of a straight line, for a road along the shore to be looked for
LENGTH_WEIGHT = 0.1  # a km of road against a km of water
# Where a bend is tried: a share along the line, and a share of its length to one side.
_BEND_SPOTS = list(product((0.5, 0.3, 0.7, 0.15, 0.85), np.linspace(-0.5, 0.5, 25)))


def bend_round_water(roads: RoadMap, shores: Shores) -> int:
    """Add bends to edges whose straight line cuts across a bay or lake. Returns how many."""
    bent = 0
    for a, b, km in list(roads.edges()):
        bends = _bends(shores, roads.points[a], roads.points[b], 1.1 * km + 1, depth=4)
        if bends:
            roads.split_edge(a, bends, b)
            bent += 1
    return bent


def driest_line(shores: Shores, a: Floats, b: Floats) -> tuple[list[Floats], float]:
    """A line between two points that may follow the shore, and how many km of it are wet."""
    line = [a, *_bends(shores, a, b, SHORE_FACTOR * flat_km(a, b), depth=3), b]
    return line, sum(wet_km(shores, *pair) for pair in pairwise(line))


def shore_line(shores: Shores, a: Floats, b: Floats) -> list[Floats]:
    """The driest line between two points, or the straight one if it is mostly over water."""
    if wet_km(shores, a, b) > MAX_WET_SHARE * flat_km(a, b):
        return [a, b]
    line, _ = driest_line(shores, a, b)
    return line


def _bends(shores: Shores, a: Floats, b: Floats, most_km: float, depth: int) -> list[Floats]:
    """Points between two others that make for a drier line, of at most a length."""
    straight_wet_km = wet_km(shores, a, b) if depth else 0.0
    if straight_wet_km <= MAX_WET_KM:
        return []
    lon_scale = np.cos(np.radians(a[0]))
    sideways = np.array([(b[1] - a[1]) * lon_scale, (a[0] - b[0]) / lon_scale])
    best = None
    least_penalty = straight_wet_km + LENGTH_WEIGHT * flat_km(a, b) - MAX_WET_KM / 2
    for share, aside in _BEND_SPOTS:
        bend = a + share * (b - a) + aside * sideways
        km = flat_km(a, bend) + flat_km(bend, b)
        if km <= most_km:
            penalty = wet_km(shores, a, bend) + wet_km(shores, bend, b) + LENGTH_WEIGHT * km
            if penalty < least_penalty:
                best = bend
                least_penalty = penalty
    if best is None:
        return []
    first_km = flat_km(a, best)
    second_km = flat_km(best, b)
    stretch = most_km / (first_km + second_km)
    before = _bends(shores, a, best, first_km * stretch, depth - 1)
    after = _bends(shores, best, b, second_km * stretch, depth - 1)
    return [*before, best, *after]
