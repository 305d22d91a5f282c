"""Every undominated way to drive from one possible stop to another without charging.

Via points make layers: a *state* is `layer * node_count + node`, where the layer counts the via
points passed. Ways between two states differ in length, time and toll.
"""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Arcs, Floats, Indices
from evplanner.geo.roads import Roads
from evplanner.jit import as_int, inlined, kernel
from evplanner.model.errors import InputError
from evplanner.model.trip import Trip
from evplanner.solvers.exact.records import EPS, NONE, Halt, Records, record

MAX_WAYS = 40_000_000

# One arc on from the way `parent`. `rival` links the unbeaten ways into the same state.
WAY = record("state parent rival beaten", "km hours toll")


class TooDenseError(InputError):
    """The ways between the stations would not fit in memory."""

    def __init__(self) -> None:
        super().__init__(
            "the network is too dense to search: leave out weak chargers with a least power "
            "(journey.min_power_kw), or use fewer stations or via points"
        )


class Ways(NamedTuple):
    """The ways out of state `s` are `pool[first[s]:last[s]]`; the first is the empty one."""

    pool: Records
    first: Indices
    last: Indices
    node_count: int
    origin: int
    destination: int

    def path(self, way: int) -> list[int]:
        """The nodes of a way, from its first to its last."""
        nodes = []
        while way != NONE:
            state, way, *_ = self.pool.item(way)
            nodes.append(state % self.node_count)
        return nodes[::-1]


class _Adjacency(NamedTuple):
    first: Indices
    head: Indices
    km: Floats
    drive_h: Floats
    toll: Floats


class _RoadMap(NamedTuple):
    listed: _Adjacency
    implied: _Adjacency
    via: Indices  # the node that ends each layer, and NONE for the last
    destination: int  # a state
    charger_count: Indices
    max_km: float


def find_ways(trip: Trip, roads: Roads, charger_count: Indices, max_km: float, halt: Halt) -> Ways:
    """The ways up to a length from the origin, and from every station that they lead to."""
    journey, index_of, size = trip.journey, trip.network.index_of, len(trip.network.nodes)
    assert journey.origin is not None and journey.destination is not None
    via = np.array([*(index_of[via.node] for via in journey.via), NONE], np.int32)
    implied = roads.implied_arcs(max_km, lambda: bool(halt[0]))
    origin = index_of[journey.origin] + (size if via[0] == index_of[journey.origin] else 0)
    destination = len(journey.via) * size + index_of[journey.destination]
    kwh_per_km = trip.vehicle.soc_per_km * trip.vehicle.capacity_kwh
    adjacencies = [_adjacency(a, size, kwh_per_km) for a in (roads.listed_arcs(), implied)]
    road_map = _RoadMap(adjacencies[0], adjacencies[1], via, destination, charger_count, max_km)
    room = min((len(implied.km) + size) * len(via) + (1 << 14), MAX_WAYS)
    while True:
        pool, (first, last) = np.empty(room, WAY), np.zeros((2, size * len(via)), np.int32)
        if (filled := _spread_all(road_map, origin, pool, first, last, halt)) != NONE:
            return Ways(pool[:filled], first, last, size, origin, destination)
        if room == MAX_WAYS:
            raise TooDenseError
        room = min(8 * room, MAX_WAYS)


def _adjacency(arcs: Arcs, size: int, kwh_per_km: float) -> _Adjacency:
    first = np.searchsorted(arcs.tail, np.arange(size + 1, dtype=np.int32)).astype(np.int32)
    return _Adjacency(first, arcs.head, arcs.energy_kwh[0] / kwh_per_km, arcs.drive_h[0], arcs.toll)


@kernel
def _spread_all(
    roads: _RoadMap, origin: int, pool: Records, first: Indices, last: Indices, halt: Halt
) -> int:
    """Fill the pool. Returns how much of it is used, or NONE if out of room."""
    best, queued = np.full(len(first), NONE, np.int32), np.zeros(len(first), np.bool_)
    sources, queued[origin], filled = [origin], True, 0
    while sources and not halt[0]:
        source = sources.pop()
        first[source] = filled
        filled = last[source] = _spread(roads, source, pool, first[source], best, halt)
        if filled == NONE:
            break
        for way in range(first[source], filled):
            state = as_int(pool[way].state)
            best[state] = NONE
            if not queued[state] and roads.charger_count[state % len(roads.charger_count)]:
                queued[state] = True
                sources.append(state)
    return filled


@kernel
def _spread(
    roads: _RoadMap, source: int, pool: Records, root: int, best: Indices, halt: Halt
) -> int:
    """Append the ways out of one state at `root`. Returns their end, or NONE if out of room."""
    listed, implied, size = roads.listed, roads.implied, len(roads.charger_count)
    if root == len(pool):
        return NONE
    _write(pool, root, source, NONE, 0.0, 0.0, 0.0)
    end = root + 1
    # The last item is the node left by an implied road, after which most implied ones are moot.
    heap = [(0.0, as_int(root), NONE)]
    while heap and not halt[0]:
        _, way, left = heapq.heappop(heap)
        if pool[way].beaten:
            continue
        layer, node = pool[way].state // size, pool[way].state % size
        # Leaving and coming back repeats a via point, or allows a stop at the end or a second one.
        may_stop_again = pool[way].state == roads.destination or roads.charger_count[node] > 1
        comes_back = roads.via[layer] == node or (way == root and may_stop_again)
        has_exceptions = comes_back or listed.first[node] < listed.first[node + 1]
        for arcs, is_implied in ((listed, False), (implied, True)):
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                head, km = arcs.head[arc], pool[way].km + arcs.km[arc]
                if km > roads.max_km or (is_implied and _has_shortcut(listed, left, head)):
                    continue
                if end == len(pool):
                    return NONE
                at_via = head == roads.via[layer]
                hours, toll = pool[way].hours + arcs.drive_h[arc], pool[way].toll + arcs.toll[arc]
                _write(pool, end, (layer + at_via) * size + head, way, km, hours, toll)
                if not _admit(pool, end, best):
                    continue
                if at_via or not is_implied:
                    heapq.heappush(heap, (hours, end, NONE))
                elif has_exceptions or listed.first[head] < listed.first[head + 1]:
                    heapq.heappush(heap, (hours, end, node))
                end += 1
    return end


@inlined
def _has_shortcut(listed: _Adjacency, left: int, head: int) -> bool:
    """Whether one implied road leads from `left` to `head`, and so beats any two."""
    if left == NONE:
        return False
    for arc in range(listed.first[left], listed.first[left + 1]):
        if listed.head[arc] == head:
            return False
    return head != left


@inlined
def _write(
    pool: Records, at: int, state: int, parent: int, km: float, hours: float, toll: float
) -> None:
    way = pool[at]
    way.state, way.parent, way.rival, way.beaten = state, parent, NONE, False
    way.km, way.hours, way.toll = km, hours, toll


@inlined
def _admit(pool: Records, new: int, best: Indices) -> bool:
    """Link a way in among its rivals unless one beats it, and unlink those that it beats."""
    way = pool[new]
    previous, other = NONE, best[way.state]
    while other != NONE:
        rival = pool[other]
        if (
            rival.km <= way.km + EPS
            and rival.hours <= way.hours + EPS
            and rival.toll <= way.toll + EPS
        ):
            return False
        if way.km <= rival.km and way.hours <= rival.hours and way.toll <= rival.toll:
            rival.beaten = True
            if previous == NONE:
                best[way.state] = rival.rival
            else:
                pool[previous].rival = rival.rival
        else:
            previous = other
        other = rival.rival
    way.rival, best[way.state] = best[way.state], new
    return True
