"""The best roads between pairs of places, from their hub labels."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Flags, Floats, Indices
from evplanner.geo.highways.access import (
    NO_EDGE,
    RAMPS,
    add_local_road,
    local_cost,
    local_metres,
    portion,
)
from evplanner.geo.highways.figures import (
    COLUMNS,
    COUNTRY_LANE,
    LIMITS,
    NO_ROUTE,
    SECONDS_ABOARD,
    TOLL_CENTS,
    VERTICAL_M,
    Figures,
)
from evplanner.geo.highways.hierarchy import Hierarchy
from evplanner.geo.highways.hub_labels import HubLabels, JoinedPlaces
from evplanner.geo.highways.reach import chord_squared
from evplanner.geo.highways.water import Shores, flat_km, is_dry
from evplanner.jit import kernel
from evplanner.model.distance import EARTH_RADIUS_KM

# The kinds of road between two places.
NO_ROAD = 0
BY_HUB = 1
ALONG_EDGE = 2  # both join the same edge, and the road passes no junction
DIRECT = 3  # both join the same edge, but a local road between them is better

# A route by a hub is packed as its cost, the hub, and the hub's position in the head's label.
_COST_SHIFT = 32
_HUB_SHIFT = 12


class BestRoads(NamedTuple):
    """One road for each pair of places."""

    kind: NDArray[np.int8]
    # For `BY_HUB` the entries of the two labels that meet, and for `ALONG_EDGE` the two ramps.
    at_tail: Indices
    at_head: Indices
    figures: Figures  # all 0 where there is no road


def best_roads(
    hierarchy: Hierarchy,
    shores: Shores,
    places: JoinedPlaces,
    labels: HubLabels,
    tails: Indices,
    heads: Indices,
) -> BestRoads:
    """The road from each tail to the head beside it. It is quickest if equal tails are adjacent.

    All the places must have labels. A pair's road does not depend on the other pairs.
    """
    count = len(tails)
    roads = BestRoads(
        kind=np.full(count, NO_ROAD, np.int8),
        at_tail=np.zeros(count, np.int32),
        at_head=np.zeros(count, np.int32),
        figures=np.zeros((count, COLUMNS), np.int32),
    )
    cost = _meet_at_hubs(labels, len(hierarchy.up_first), tails, heads, roads)
    neighbours = _sharing_an_edge(places.ramps.edge, len(hierarchy.ends), tails, heads)
    _try_local_roads(
        hierarchy, shores, places, tails, heads, np.flatnonzero(neighbours), cost, roads
    )
    _stretch_to_great_circles(places.in_space, tails, heads, roads)
    return roads


@kernel
def _meet_at_hubs(
    labels: HubLabels, junctions: int, tails: Indices, heads: Indices, roads: BestRoads
) -> Indices:
    """Fill in each pair's best road by a common hub, and return the costs."""
    first, end, hubs, costs, _, entry_figures = labels
    figures = roads.figures
    best_costs = np.empty(len(tails), np.int32)
    # The present tail's label, spread out by junction.
    tail_cost = np.full(junctions, NO_ROUTE, np.int32)
    tail_entry = np.empty(junctions, np.int32)
    tail = -1
    for pair in range(len(tails)):
        if tails[pair] != tail:
            if tail >= 0:
                for entry in range(first[tail], end[tail]):
                    tail_cost[hubs[entry]] = NO_ROUTE
            tail = tails[pair]
            for entry in range(first[tail], end[tail]):
                tail_cost[hubs[entry]] = costs[entry]
                tail_entry[hubs[entry]] = entry

        # The least key has the least cost. A tie goes to the lower hub, in both directions.
        best = np.int64(NO_ROUTE) << _COST_SHIFT
        start = np.uint64(first[heads[pair]])
        for offset in range(end[heads[pair]] - first[heads[pair]]):
            # Unsigned indices spare the checks for negative ones, in the router's hottest loop.
            at = start + np.uint64(offset)
            hub = hubs[at]
            cost = np.int64(tail_cost[np.uint32(hub)] + costs[at])
            best = min(best, cost << _COST_SHIFT | np.int64(hub) << _HUB_SHIFT | offset)
        best_costs[pair] = best >> _COST_SHIFT
        if best_costs[pair] < NO_ROUTE:
            at_head = first[heads[pair]] + (best & ((1 << _HUB_SHIFT) - 1))
            at_tail = tail_entry[hubs[at_head]]
            roads.kind[pair] = BY_HUB
            roads.at_tail[pair] = at_tail
            roads.at_head[pair] = at_head
            for column in range(COLUMNS):
                figures[pair, column] = (
                    entry_figures[at_tail, column] + entry_figures[at_head, column]
                )
    return best_costs


@kernel
def _sharing_an_edge(ramp_edge: Indices, edges: int, tails: Indices, heads: Indices) -> Flags:
    """For each pair, whether its places join a common edge."""
    shared = np.zeros(len(tails), np.bool_)
    joined_by = np.zeros(edges, np.int32)  # the last tail that joins each edge, counted from 1
    for pair in range(len(tails)):
        tail = tails[pair]
        if pair == 0 or tail != tails[pair - 1]:
            for ramp in range(RAMPS):
                if ramp_edge[tail, ramp] != NO_EDGE:
                    joined_by[ramp_edge[tail, ramp]] = tail + 1
        for ramp in range(RAMPS):
            edge = ramp_edge[heads[pair], ramp]
            if edge != NO_EDGE and joined_by[edge] == tail + 1:
                shared[pair] = True
    return shared


@kernel
def _try_local_roads(
    hierarchy: Hierarchy,
    shores: Shores,
    places: JoinedPlaces,
    tails: Indices,
    heads: Indices,
    pairs: NDArray[np.intp],
    costs: Indices,
    roads: BestRoads,
) -> None:
    """Give some pairs of neighbours a road that passes no junction, where that costs less."""
    edge_of, share, local_m = places.ramps
    figures = roads.figures
    for pair in pairs:
        # The places in a fixed order, so that a tie is settled alike in both directions.
        a = tails[pair]
        b = heads[pair]
        is_swapped = (places.points[a, 0], places.points[a, 1]) > (
            places.points[b, 0],
            places.points[b, 1],
        )
        if is_swapped:
            a, b = b, a
        for ramp_a in range(RAMPS):
            for ramp_b in range(RAMPS):
                edge = edge_of[a, ramp_a]
                if edge == NO_EDGE or edge != edge_of[b, ramp_b]:
                    continue
                cost = portion(hierarchy.cost[edge], share[a, ramp_a], share[b, ramp_b])
                cost += local_cost(local_m[a, ramp_a]) + local_cost(local_m[b, ramp_b])
                if cost >= costs[pair]:
                    continue
                costs[pair] = cost
                roads.kind[pair] = ALONG_EDGE
                roads.at_tail[pair] = ramp_b if is_swapped else ramp_a
                roads.at_head[pair] = ramp_a if is_swapped else ramp_b
                for column in range(TOLL_CENTS + 1):
                    whole = hierarchy.figures[edge, column]
                    figures[pair, column] = portion(whole, share[a, ramp_a], share[b, ramp_b])
                add_local_road(figures, pair, local_m[a, ramp_a])
                add_local_road(figures, pair, local_m[b, ramp_b])

        metres = local_metres(flat_km(places.points[a], places.points[b]))
        if local_cost(metres) < costs[pair] and is_dry(shores, places.points[a], places.points[b]):
            roads.kind[pair] = DIRECT
            figures[pair] = 0
            add_local_road(figures, pair, metres)
        if roads.kind[pair] != BY_HUB:
            figures[pair, VERTICAL_M] = abs(places.height_m[a] - places.height_m[b])


@kernel
def _stretch_to_great_circles(
    in_space: Floats, tails: Indices, heads: Indices, roads: BestRoads
) -> None:
    """Lengthen each road without a ferry that is shorter than the great circle between its ends.

    That can happen because a place near a winding road is taken to lie on it.
    """
    figures = roads.figures
    for pair in range(len(tails)):
        if roads.kind[pair] == NO_ROAD or figures[pair, SECONDS_ABOARD] > 0:
            continue
        metres = 0
        for limit in range(LIMITS):
            metres += figures[pair, limit]
        chord_km = math.sqrt(chord_squared(in_space, tails[pair], in_space, heads[pair]))
        if metres > 1010 * chord_km and chord_km < 2000:  # The arc is within 1 % of the chord.
            continue
        angle = 2 * math.asin(min(chord_km / (2 * EARTH_RADIUS_KM), 1.0))
        # The margin outlasts the rounding to single precision.
        least_m = math.ceil(1000 * EARTH_RADIUS_KM * angle * (1 + 1e-6))
        if metres < least_m:
            figures[pair, COUNTRY_LANE] += least_m - metres
