"""Trips on the built-in map, for tests."""

import numpy as np

from evplanner.geo.places import find_place
from tests.support import make_trip


def place(node_id, where):
    if isinstance(where, str):
        town = find_place(where)
        return {"id": node_id, "name": town.name, "lat": town.lat, "lon": town.lon}
    return {"id": node_id, "lat": where[0], "lon": where[1]}


def between(start, end, links=(), more=(), **options):
    return make_trip(
        [place("S", start), place("D", end), *more], links, roads="highways", **options
    )


def scattered(count, south, west, north, east):
    """Seeded points on land and at sea, the last ones close beside the first."""
    random = np.random.default_rng(5)
    points = random.uniform((south, west), (north, east), (count, 2))
    points[-15:] = points[:15] + random.normal(0, 0.01, (15, 2))
    nodes = [place(str(i), point) for i, point in enumerate(points.tolist())]
    return make_trip(nodes, roads="highways", origin=None, destination=None)
