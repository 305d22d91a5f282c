"""Straight roads: the distance as the crow flies, times the network's road factor."""

import math
from collections.abc import Callable

import numpy as np

from evplanner.geo.arcs import Floats, Indices, RoadTable, climbs_and_descents
from evplanner.geo.points import elevations_m, points_in_space
from evplanner.jit import inlined, kernel
from evplanner.model.distance import EARTH_RADIUS_KM
from evplanner.model.trip import Trip

EARTH_DIAMETER_KM = 2 * EARTH_RADIUS_KM


class StraightRoads:
    """The implied roads of `"roads": "straight"`. They have no speed limit and no toll."""

    def __init__(self, trip: Trip) -> None:
        self._network = trip.network

    def between(
        self, tails: Indices, heads: Indices, max_km: float, should_stop: Callable[[], bool]
    ) -> RoadTable:
        """See `ImpliedRoads`. It is too quick to need stopping."""
        network = self._network
        points = points_in_space(network)
        max_chord_km = max_km / network.road_factor
        if network.geographic:
            half_angle = min(max_chord_km / EARTH_DIAMETER_KM, math.pi / 2)
            max_chord_km = EARTH_DIAMETER_KM * math.sin(half_angle)
        head_points = np.ascontiguousarray(points[heads].T)
        max_square = (max_chord_km * (1 + 1e-9)) ** 2
        tail, head, km = _pairs_within(tails, points[tails], heads, head_points, max_square)
        if network.geographic:
            km /= EARTH_DIAMETER_KM
            np.arcsin(np.minimum(km, 1.0, out=km), out=km)
            km *= EARTH_DIAMETER_KM
        km *= network.road_factor
        climb_m, descent_m = climbs_and_descents(elevations_m(network), tail, head)
        return RoadTable(
            tail=tail,
            head=head,
            km_by_limit=km[:, None],
            limits_kmh=np.array([np.inf]),
            extra_h=np.zeros(len(km)),
            toll=np.zeros(len(km)),
            climb_m=climb_m,
            descent_m=descent_m,
            toll_free=np.zeros(len(km), np.bool_),
        )


@kernel
def _pairs_within(
    tails: Indices, tail_points: Floats, heads: Indices, head_points: Floats, max_square: float
) -> tuple[Indices, Indices, Floats]:
    """The tail, head and distance of each pair of different nodes that are near enough.

    The tails' points are rows and the heads' are columns, which lets the inner loop vectorise.
    """
    squares = np.empty(len(heads))
    count = 0
    for row in range(len(tails)):
        count += _square_distances(tail_points[row], head_points, max_square, squares)
    tail = np.empty(count, np.int32)
    head = np.empty(count, np.int32)
    distance = np.empty(count)
    filled = 0
    for row in range(len(tails)):
        _square_distances(tail_points[row], head_points, max_square, squares)
        for column in range(len(heads)):
            if squares[column] <= max_square and heads[column] != tails[row]:
                tail[filled] = tails[row]
                head[filled] = heads[column]
                distance[filled] = math.sqrt(squares[column])
                filled += 1
    return tail[:filled], head[:filled], distance[:filled]


@inlined
def _square_distances(point: Floats, others: Floats, max_square: float, squares: Floats) -> int:
    """Write the squared distance from a point to each other, and count those up to a limit."""
    x, y, z = point[0], point[1], point[2]
    count = 0
    for column in range(len(squares)):
        square = (x - others[0, column]) ** 2
        square += (y - others[1, column]) ** 2
        square += (z - others[2, column]) ** 2
        squares[column] = square
        if square <= max_square:
            count += 1
    return count
