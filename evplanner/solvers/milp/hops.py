"""The drives from one stop to the next, which are the arcs of the linear model."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from evplanner.model.charging import usable_chargers
from evplanner.solvers.layered_graph import ROUNDING_SOC, LayeredGraph, Vertex
from evplanner.solvers.limits import refuse_above

MAX_HOPS = 5000
_ROUNDING = 1e-9


class Way(NamedTuple):
    """A run of roads. `path` leaves out the node that it starts from."""

    km: float
    drive_h: float
    toll: float
    path: tuple[str, ...]


class Hop(NamedTuple):
    """A drive with no stop on it. As `start` None is the trip's beginning, as `end` its end."""

    start: Vertex | None
    end: Vertex | None
    way: Way
    used_soc: float  # with the detour of the stop at its end
    least_soc: float  # the range of charge that the car can set out with
    most_soc: float


def find_hops(stages: LayeredGraph) -> list[Hop]:
    """Every hop that is part of some plan; none if the car cannot get through."""
    hops: list[Hop] = []
    starts: list[Vertex | None] = [None]
    for start in starts:
        for hop in _hops_from(stages, start):
            hops.append(hop)
            if hop.end not in starts:
                starts.append(hop.end)
        refuse_above(MAX_HOPS, len(hops), "drives from one stop to another", "epsilon")
    leading_on: set[Vertex | None] = {None}
    while more := {hop.start for hop in hops if hop.end in leading_on} - leading_on:
        leading_on |= more
    return [hop for hop in hops if hop.end in leading_on]


def _hops_from(stages: LayeredGraph, start: Vertex | None) -> Iterator[Hop]:
    trip, journey = stages.trip, stages.trip.journey
    most_soc = journey.max_soc if start else journey.start_soc
    range_km = (most_soc - journey.reserve_soc + ROUNDING_SOC) / trip.vehicle.soc_per_km
    for place, way in _ways(stages, start or stages.start, range_km):
        node = trip.network.node(place.node)
        ends: list[tuple[Vertex | None, float, float]] = []
        if place != start and usable_chargers(trip, node):
            ends.append((place, node.detour_km, journey.reserve_soc))
        # The car may not stop at the very end of the trip.
        if place == stages.goal and (way.path or not start):
            ends.append((None, 0.0, journey.final_soc))
        for end, detour_km, floor_soc in ends:
            used_soc = (way.km + detour_km) * trip.vehicle.soc_per_km
            if (least_soc := floor_soc + used_soc) <= most_soc + ROUNDING_SOC:
                yield Hop(start, end, way, used_soc, min(least_soc, most_soc), most_soc)


def _ways(stages: LayeredGraph, source: Vertex, range_km: float) -> Iterator[tuple[Vertex, Way]]:
    """The ways to each place in range that no other beats on length, time and toll together."""
    nowhere = Way(0.0, 0.0, 0.0, ())
    yield source, nowhere
    # The empty way is not kept, so that a loop back to the source counts as a way too.
    kept: dict[Vertex, list[Way]] = defaultdict(list)
    waiting = [(nowhere, source)]
    while waiting:
        way, place = heapq.heappop(waiting)
        if way.path:
            if _beaten(way, kept[place]):
                continue
            kept[place].append(way)
            yield place, way
        for _, head, leg in stages.graph.out_edges(place, data="leg"):
            if (km := way.km + leg.km) <= range_km:
                longer = Way(
                    km, way.drive_h + leg.drive_h, way.toll + leg.toll, (*way.path, leg.end)
                )
                if not _beaten(longer, kept[head]):
                    heapq.heappush(waiting, (longer, head))


def _beaten(way: Way, shorter_ways: list[Way]) -> bool:
    return any(
        other.drive_h <= way.drive_h + _ROUNDING and other.toll <= way.toll + _ROUNDING
        for other in shorter_ways
    )
