"""Unpacks a road from the hub labels into the map's junctions and edges."""

from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.highways.access import NO_EDGE, point_on
from evplanner.geo.highways.figures import LIMITS
from evplanner.geo.highways.graph import Graph
from evplanner.geo.highways.hierarchy import Hierarchy
from evplanner.geo.highways.hub_labels import HubLabels, JoinedPlaces
from evplanner.geo.highways.pairs import ALONG_EDGE, BY_HUB, BestRoads
from evplanner.geo.highways.water import is_dry
from evplanner.jit import kernel


class RoadPath(NamedTuple):
    """A road as steps from its start, by way of junctions, to its end."""

    shape: Floats  # rows of latitude and longitude, for drawing
    edges: Indices  # each step's edge, or `NO_EDGE`; the first and last are driven in part
    km: Floats  # driven before each step, and at the end
    height_m: Indices  # likewise


def path_of(
    graph: Graph,
    hierarchy: Hierarchy,
    places: JoinedPlaces,
    labels: HubLabels,
    ends: tuple[int, int],
    roads: BestRoads,
    pair: int,
) -> RoadPath:
    """The path of one of some roads, between two places. Without a road it is a bare line."""
    tail, head = ends
    total_km = roads.figures[pair, :LIMITS].sum() / 1000
    if roads.kind[pair] != BY_HUB:
        shape = places.points[[tail, head]]
        edge = NO_EDGE
        if roads.kind[pair] == ALONG_EDGE:
            start = _approach(graph, places, tail, roads.at_tail[pair], None)
            end = _approach(graph, places, head, roads.at_head[pair], None)
            shape = np.vstack([*start, *end[::-1]])
            edge = places.ramps.edge[tail, roads.at_tail[pair]]
        heights_m = places.height_m[[tail, head]]
        return RoadPath(shape, np.array([edge], np.int32), np.array([0, total_km]), heights_m)

    tail_entry, junctions_back, edges_back = _descend(hierarchy, labels, tail, roads.at_tail[pair])
    head_entry, junctions_on, edges_on = _descend(hierarchy, labels, head, roads.at_head[pair])
    junctions = np.concatenate([junctions_back[::-1], junctions_on[1:]])
    edges = np.concatenate([edges_back[::-1], edges_on])
    tail_ramp = ~labels.step[tail_entry]
    head_ramp = ~labels.step[head_entry]

    points = graph.points[junctions]
    start = _approach(graph, places, tail, tail_ramp, points[0])
    end = _approach(graph, places, head, head_ramp, points[-1])
    first_m = labels.figures[tail_entry, :LIMITS].sum()
    junction_km = np.cumsum([first_m, *graph.figures[edges, :LIMITS].sum(axis=1)]) / 1000
    return RoadPath(
        shape=np.vstack([*start, points, *end[::-1]]),
        edges=np.r_[places.ramps.edge[tail, tail_ramp], edges, places.ramps.edge[head, head_ramp]],
        km=np.r_[0.0, junction_km, total_km],
        height_m=np.r_[places.height_m[tail], graph.height_m[junctions], places.height_m[head]],
    )


def _approach(
    graph: Graph, places: JoinedPlaces, place: int, ramp: int, junction: Floats | None
) -> list[Floats]:
    """The points to draw from a place towards its first junction, if it passes any."""
    point = places.points[place]
    ramps = places.ramps
    # The real road runs past a place that is on it, wherever the map's straight line lies.
    is_on_the_road = ramps.local_m[place, ramp] == 0
    if is_on_the_road and junction is not None and is_dry(graph.shores, point, junction):
        return [point]
    edge = ramps.edge[place, ramp]
    return [point, point_on(graph.points, graph.ends, edge, ramps.share[place, ramp])]


@kernel
def _descend(
    hierarchy: Hierarchy, labels: HubLabels, place: int, entry: int
) -> tuple[int, Indices, Indices]:
    """Follow an entry of a place's label back from its hub, replacing shortcuts by their halves.

    Returns the entry that comes straight from a ramp, the junctions from the hub to that entry's,
    and the edges between them.
    """
    ends = hierarchy.ends
    first_shortcut = len(ends) - len(hierarchy.halves)
    junction = labels.hub[entry]
    junctions = [junction]
    edges = [np.int32(0) for _ in range(0)]
    while labels.step[entry] >= 0:
        pending = [labels.step[entry]]
        while pending:
            edge = pending.pop()
            if edge < first_shortcut:
                junction = ends[edge, 1] if ends[edge, 0] == junction else ends[edge, 0]
                junctions.append(junction)
                edges.append(edge)
                continue
            near = hierarchy.halves[edge - first_shortcut, 0]
            far = hierarchy.halves[edge - first_shortcut, 1]
            if ends[near, 0] != junction and ends[near, 1] != junction:
                near, far = far, near
            pending.append(far)
            pending.append(near)
        entry = labels.first[place]
        while labels.hub[entry] != junction:
            entry += 1
    return entry, np.array(junctions), np.array(edges)
