"""The best ways between all pairs of places that lie within a distance of each other."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.highways.access import RAMPS
from evplanner.geo.highways.graph import Graph, Ways, grouped
from evplanner.geo.highways.hub_labels import Places, best_way
from evplanner.geo.highways.packed_cost import METRE, NO_WAY, unpack
from evplanner.jit import kernel
from evplanner.model.distance import EARTH_RADIUS_KM

# The map's shortest ways run below driven distances: it cuts corners, and drivers prefer fast
# roads. `python -m tests.benchmarks.road_distances` fits this factor.
DRIVEN_FACTOR = 1.06


class Buckets(NamedTuple):
    """The labels and ramps turned round: who reaches each hub, and who joins each road."""

    hub_first: Indices
    hub_place: Indices  # for each hub, by rising metres
    hub_way: Ways
    hub_metres: Indices
    edge_first: Indices
    edge_place: Indices


def buckets_of(graph: Graph, places: Places) -> Buckets:
    """Sort the places by hub and by road."""
    labels, edges = places.labels, places.ramps.edge
    numbers = np.arange(len(edges), dtype=np.int32)
    metres = _driven_metres(labels.way)
    order = np.argsort(metres).astype(np.int32)
    hub_first, entries = grouped(labels.hub[order], order, len(graph.points))
    place = np.repeat(numbers, np.diff(labels.first))
    joining = np.repeat(numbers, (edges >= 0).sum(axis=1))
    by_edge = grouped(edges[edges >= 0], joining, len(graph.ends))
    return Buckets(hub_first, place[entries], labels.way[entries], metres[entries], *by_edge)


@kernel
def figures(way: int, a: Floats, b: Floats) -> tuple[float, float, float]:
    """The kilometres driven, hours on board and euros of a way between two points in space."""
    metres, minutes, euros = unpack(way)
    km = metres / 1000 * DRIVEN_FACTOR
    chord_km = math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2 + (a[2] - b[2]) ** 2)
    if minutes == 0 and (km < 1.01 * chord_km or km > 2000):  # Otherwise the arc is shorter too.
        angle = 2 * math.asin(min(chord_km / (2 * EARTH_RADIUS_KM), 1.0))
        km = max(km, EARTH_RADIUS_KM * angle * (1 + 1e-9))
    return km, minutes / 60, float(euros)


@kernel
def pairs_from(
    graph: Graph,
    places: Places,
    buckets: Buckets,
    in_space: Floats,
    tails: NDArray[np.int64],
    max_km: float,
    ends: Indices,
    values: Floats,
) -> int:
    """Write the pairs from some places into columns of `ends` and `values`, and count them.

    The rows of `ends` are tail and head, and those of `values` the `figures`.
    """
    best, count = np.full(len(in_space), NO_WAY, np.int64), 0
    for tail in tails:
        _through_hubs(places, buckets, tail, max_km * 1000 / DRIVEN_FACTOR + 1, best)
        for ramp in range(RAMPS):
            edge = places.ramps.edge[tail, ramp]
            if edge >= 0:
                for slot in range(buckets.edge_first[edge], buckets.edge_first[edge + 1]):
                    best[buckets.edge_place[slot]] = -1
        best[tail] = NO_WAY
        for head in range(len(best)):
            way = best[head]
            if way == NO_WAY:
                continue
            best[head] = NO_WAY
            # Neighbours may need no hub. And a crossing may be beaten by a road that is too long
            # to have been seen, whereas all that beats a road is shorter.
            if way < 0 or way % METRE:
                way = best_way(graph, places, tail, head)[0]
            km, hours, euros = figures(way, in_space[tail], in_space[head])
            if km <= max_km:
                ends[0, count], ends[1, count] = tail, head
                values[0, count], values[1, count], values[2, count] = km, hours, euros
                count += 1
    return count


@kernel
def _through_hubs(places: Places, buckets: Buckets, tail: int, max_m: float, best: Ways) -> None:
    labels, place, ways, metres = (
        places.labels,
        buckets.hub_place,
        buckets.hub_way,
        buckets.hub_metres,
    )
    for entry in range(labels.first[tail], labels.first[tail + 1]):
        hub, way = labels.hub[entry], labels.way[entry]
        left_m = max_m - unpack(way)[0]
        for slot in range(buckets.hub_first[hub], buckets.hub_first[hub + 1]):
            if metres[slot] > left_m:
                break
            best[place[slot]] = min(best[place[slot]], way + ways[slot])


@kernel
def _driven_metres(ways: Ways) -> Indices:
    metres = np.empty(len(ways), np.int32)
    for i in range(len(ways)):
        metres[i] = unpack(ways[i])[0]
    return metres
