"""Which pairs of places may lie within a distance by road, judged by straight lines.

The distance on board does not count, so a ferry brings its two shores together.
"""

import math
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Flags, Floats, Indices
from evplanner.geo.highways.access import MAX_STRAY_KM
from evplanner.geo.points import points_on_globe
from evplanner.jit import inlined, kernel


class Quays(NamedTuple):
    """The ends of all ferries and shuttles."""

    in_space: Floats
    # The least distance driven from quay i to quay j, for a car that boards at i and lands at j.
    driven_km: Floats


def quays_of(ends: Floats) -> Quays:
    """The quays of some ferries, each given by two rows of latitude and longitude."""
    in_space = points_on_globe(*ends.reshape(-1, 2).T)
    quay = np.arange(len(in_space))
    opposite = quay ^ 1
    km = np.linalg.norm(in_space[:, None] - in_space, axis=2)
    km[quay, opposite] = 0
    for middle in quay:  # Floyd and Warshall's algorithm
        np.minimum(km, km[:, [middle]] + km[middle], out=km)
    driven_km = km[np.ix_(opposite, opposite)]
    driven_km[quay, quay] = math.inf  # Nobody sails there and back.
    return Quays(in_space, np.ascontiguousarray(driven_km))


@kernel
def pairs_in_reach(
    in_space: Floats, quays: Quays, tails: Indices, heads: Indices, max_km: float
) -> tuple[Indices, Indices]:
    """The pairs of places whose road may be as short as `max_km`.

    Returns their indices into `tails` and into `heads`, sorted by the first.
    """
    tail_index = np.empty(len(tails) * len(heads), np.int32)
    head_index = np.empty(len(tails) * len(heads), np.int32)
    head_axes = np.ascontiguousarray(in_space[heads].T)
    is_near = np.empty(len(heads), np.bool_)
    count = 0
    for i, tail in enumerate(tails):
        is_near[:] = False
        _mark_within(head_axes, in_space[tail], max_km, is_near)
        if not is_near.all():
            # A place at either end may be taken to lie on a road that is some way off.
            left_km = _left_on_landing_km(in_space, quays, tail, max_km + 2 * MAX_STRAY_KM)
            for quay in np.flatnonzero(left_km > 0):
                _mark_within(head_axes, quays.in_space[quay], left_km[quay], is_near)
        for j in range(len(heads)):
            if is_near[j]:
                tail_index[count] = i
                head_index[count] = j
                count += 1
    return tail_index[:count], head_index[:count]


@inlined
def chord_squared(points_a: Floats, a: int, points_b: Floats, b: int) -> float:
    """The square of the straight distance between two points in space."""
    dx = points_a[a, 0] - points_b[b, 0]
    dy = points_a[a, 1] - points_b[b, 1]
    dz = points_a[a, 2] - points_b[b, 2]
    return dx * dx + dy * dy + dz * dz


@kernel
def _mark_within(axes: Floats, centre: Floats, km: float, is_near: Flags) -> None:
    """Set the flags of the points within a distance. They come as rows of x, y and z, for speed."""
    xs, ys, zs = axes[0], axes[1], axes[2]
    x, y, z = centre[0], centre[1], centre[2]
    for point in range(len(is_near)):
        squared = (xs[point] - x) ** 2 + (ys[point] - y) ** 2 + (zs[point] - z) ** 2
        is_near[point] |= squared <= km * km


@kernel
def _left_on_landing_km(in_space: Floats, quays: Quays, place: int, max_km: float) -> Floats:
    """For each quay, the most of `max_km` that a car from a place can have left on landing there.

    It is 0 where a ferry leaves no more than a straight line over land would.
    """
    by_land_km = np.empty(len(quays.in_space))
    left_km = np.zeros(len(by_land_km))
    driven_km = quays.driven_km
    for quay in range(len(left_km)):
        by_land_km[quay] = max_km - math.sqrt(chord_squared(in_space, place, quays.in_space, quay))
        if by_land_km[quay] > 0:
            for landing in range(len(left_km)):
                km = by_land_km[quay] - driven_km[quay, landing]
                left_km[landing] = max(left_km[landing], km)
    return np.where(left_km > by_land_km, left_km, 0.0)
