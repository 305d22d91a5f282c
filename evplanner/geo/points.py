"""Nodes as points in space, so that distances between many of them are plain arithmetic."""

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.model.distance import EARTH_RADIUS_KM
from evplanner.model.errors import InputError
from evplanner.model.memo import memoised_by_identity
from evplanner.model.network import Network
from evplanner.model.validation import quoted


@memoised_by_identity
def points_in_space(network: Network) -> Floats:
    """A row of x, y and z in km for each node: on the globe or, if none lies there, on a plane.

    The array is shared: do not change it.
    """
    given = [(n.lat, n.lon) if network.geographic else (n.x, n.y) for n in network.nodes]
    first, second = np.array(given, float).reshape(-1, 2).T
    if len(missing := np.flatnonzero(np.isnan(first))):
        raise InputError(
            f"network.nodes[{missing[0]}]: {quoted(network.nodes[missing[0]].id)} has no "
            f"{'lat and lon' if network.geographic else 'coordinates'}, "
            f"which every node needs when roads is {quoted(network.roads)}"
        )
    if not network.geographic:
        return np.column_stack((first, second, np.zeros(len(first))))
    return points_on_globe(first, second)


@memoised_by_identity
def elevations_m(network: Network) -> Floats:
    """Each node's stated height, or NaN. The array is shared: do not change it."""
    return np.array([node.elevation_m for node in network.nodes], float)


def points_on_globe(lat: Floats, lon: Floats) -> Floats:
    """A row of x, y and z in km for each position."""
    north, east = np.radians(lat), np.radians(lon)
    ring = np.cos(north)
    return EARTH_RADIUS_KM * np.column_stack(
        (ring * np.cos(east), ring * np.sin(east), np.sin(north))
    )
