"""Each place's label: its best ways to the hubs above it in the hierarchy."""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.highways.access import RAMPS, Ramps, along, local_way
from evplanner.geo.highways.graph import Graph, Ways
from evplanner.geo.highways.packed_cost import NO_WAY
from evplanner.geo.highways.water import flat_km, is_dry
from evplanner.jit import kernel

STRAIGHT = -RAMPS - 1  # in place of a ramp: the places are joined without any highway


class Labels(NamedTuple):
    """The entries of place p are first[p]:first[p + 1], sorted by hub."""

    first: Indices
    hub: Indices
    way: Ways
    step: Indices  # the edge by which the hub is reached, or ~r straight from ramp r


class Places(NamedTuple):
    """All that the kernels know of a trip's nodes."""

    points: Floats
    ramps: Ramps
    labels: Labels


def labels_of(graph: Graph, ramps: Ramps) -> Labels:
    """Climb the hierarchy from each place."""
    place, hub, way, step = _climb(graph, ramps).T
    order = np.argsort(place << 32 | hub)
    first = np.searchsorted(place, np.arange(len(ramps.edge) + 1)).astype(np.int32)
    return Labels(first, hub[order].astype(np.int32), way[order], step[order].astype(np.int32))


@kernel
def best_way(graph: Graph, places: Places, a: int, b: int) -> tuple[int, int, int]:
    """The best way between two places, or `NO_WAY`, and the entries of their labels that meet.

    A way that passes no junction has ~r for each one's ramp in place of these, or `STRAIGHT`.
    """
    labels, ramps = places.labels, places.ramps
    best, from_a, from_b = NO_WAY, 0, 0
    i, j = labels.first[a], labels.first[b]
    while i < labels.first[a + 1] and j < labels.first[b + 1]:
        ahead = labels.hub[i] - labels.hub[j]
        if ahead == 0 and labels.way[i] + labels.way[j] < best:
            best, from_a, from_b = labels.way[i] + labels.way[j], i, j
        i, j = i + (ahead <= 0), j + (ahead >= 0)
    neighbours = False
    for r in range(RAMPS):
        for s in range(RAMPS):
            edge = ramps.edge[a, r]
            if edge >= 0 and edge == ramps.edge[b, s]:
                neighbours = True
                apart = along(graph, edge, ramps.share[a, r]) - along(
                    graph, edge, ramps.share[b, s]
                )
                way = ramps.way[a, r] + abs(apart) + ramps.way[b, s]
                if way < best:
                    best, from_a, from_b = way, ~r, ~s
    if neighbours:
        way = local_way(flat_km(places.points[a], places.points[b]))
        if way < best and is_dry(graph.shores, places.points[a], places.points[b]):
            best, from_a, from_b = way, STRAIGHT, STRAIGHT
    return best, from_a, from_b


@kernel
def _climb(graph: Graph, ramps: Ramps) -> Ways:
    """Rows of place, hub, way and step."""
    rows = [(0, np.int64(0), 0, 0) for _ in range(0)]
    best = np.full(len(graph.points), NO_WAY, np.int64)
    for place in range(len(ramps.edge)):
        queue, seen = _starts(graph, ramps, place), []
        while queue:
            way, node, step = heapq.heappop(queue)
            if best[node] < NO_WAY:
                continue
            best[node] = way
            seen.append(node)
            if _is_stalled(graph, best, node):
                continue
            rows.append((place, node, way, step))
            for slot in range(graph.up_first[node], graph.up_first[node + 1]):
                edge = np.int64(graph.up_edge[slot])
                above = graph.ends[edge, 0] + graph.ends[edge, 1] - node
                if best[above] == NO_WAY:
                    heapq.heappush(queue, (way + graph.way[edge], above, int(edge)))
        for node in seen:
            best[node] = NO_WAY
    table = np.empty((len(rows), 4), np.int64)
    for i, row in enumerate(rows):
        table[i, 0], table[i, 1], table[i, 2], table[i, 3] = row
    return table


@kernel
def _starts(graph: Graph, ramps: Ramps, place: int) -> list[tuple[int, np.int64, int]]:
    """A heap of way, junction and step, for both ends of each road that a place joins."""
    queue = [(0, np.int64(0), 0) for _ in range(0)]
    for ramp in range(RAMPS):
        edge = ramps.edge[place, ramp]
        if edge >= 0:
            before = along(graph, edge, ramps.share[place, ramp])
            for end in range(2):
                way = ramps.way[place, ramp] + (graph.way[edge] - before if end else before)
                heapq.heappush(queue, (way, np.int64(graph.ends[edge, end]), ~ramp))
    return queue


@kernel
def _is_stalled(graph: Graph, best: Ways, node: np.int64) -> bool:
    """Whether coming down from above beats the climb to a junction, which is then no hub."""
    for slot in range(graph.up_first[node], graph.up_first[node + 1]):
        edge = graph.up_edge[slot]
        if best[graph.ends[edge, 0] + graph.ends[edge, 1] - node] + graph.way[edge] < best[node]:
            return True
    return False
