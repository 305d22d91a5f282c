"""Every undominated subpath from one possible stop to another, at each cruising speed.

Via points make layers of the network. A *state* is `layer * node_count + node`, where the layer
counts the via points passed. A label-setting search from each state finds the subpaths that no
other dominates in energy, time, toll and the charge that the via points demand.
"""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Arcs, Flags, Floats, Indices
from evplanner.jit import as_int, inlined, kernel
from evplanner.model.errors import InputError
from evplanner.model.plan import Leg
from evplanner.model.trip import Trip
from evplanner.solvers.exact.effort import Meter, must_stop
from evplanner.solvers.exact.records import EPS, NONE, SOC_EPS, Record, Records, record

MAX_SUBPATHS = 40_000_000

# One arc on from the subpath `parent`. `arc` indexes the implied arcs, or as `~arc` the listed.
# `rival` links the undominated subpaths into the same state. `least_soc` is the departure charge
# that lets the car leave each via point on the way with the charge that it asks for.
SUBPATH = record("state parent arc speed rival dominated", "used_soc hours toll least_soc")


class TooDenseError(InputError):
    """The subpaths between the stations would not fit in memory."""

    def __init__(self) -> None:
        super().__init__(
            "the network is too dense to search: leave out weak chargers with a least power "
            "(journey.min_power_kw), or use fewer stations or via points"
        )


class Subpaths(NamedTuple):
    """The subpaths out of state `s` are `pool[first[s]:last[s]]`. The first is the empty one."""

    pool: Records
    first: Indices
    last: Indices
    node_count: int
    origin: int
    destination: int

    def legs(self, trip: Trip, listed: Arcs, implied: Arcs, subpath: int) -> tuple[Leg, ...]:
        """A subpath as legs of a plan, given the arcs in which it was found."""
        legs: list[Leg] = []
        while True:
            _state, subpath, arc, speed, *_figures = self.pool.item(subpath)
            if subpath == NONE:
                return tuple(reversed(legs))
            legs.append(
                implied.leg(trip, arc, speed) if arc >= 0 else listed.leg(trip, ~arc, speed)
            )


class _Adjacency(NamedTuple):
    """Node `n` has the arcs from `first[n]` up to `first[n + 1]`."""

    first: Indices
    head: Indices
    energy_kwh: Floats  # by speed and arc
    drive_h: Floats  # likewise
    toll: Floats


class _Roads(NamedTuple):
    listed: _Adjacency
    is_last_link: Flags  # by listed arc: see `_last_links`
    implied: _Adjacency
    via: Indices  # the node that ends each layer, and NONE for the last
    leave_soc: Floats  # that of the via point with which each layer begins
    destination: int  # a state
    charger_count: Indices  # at each node
    soc_per_kwh: float
    max_soc: float


def find_subpaths(
    trip: Trip, listed: Arcs, implied: Arcs, charger_count: Indices, max_soc: float, meter: Meter
) -> Subpaths:
    """The subpaths from the origin, and from every station that they lead to.

    `charger_count` is the number of usable chargers at each node. No subpath uses more than
    `max_soc` of the battery.
    """
    journey = trip.journey
    index_of = trip.network.index_of
    node_count = len(trip.network.nodes)
    assert journey.origin is not None and journey.destination is not None
    via = np.array([*(index_of[via.node] for via in journey.via), NONE], np.int32)
    origin = index_of[journey.origin]
    if via[0] == origin:
        origin += node_count
    destination = len(journey.via) * node_count + index_of[journey.destination]
    links = _adjacency(listed, node_count)
    roads = _Roads(
        listed=links,
        is_last_link=_last_links(links)
        if not len(implied.tail)
        else np.zeros(len(listed.tail), np.bool_),
        implied=_adjacency(implied, node_count),
        via=via,
        leave_soc=np.array([0.0, *(via.leave_soc for via in journey.via)]),
        destination=destination,
        charger_count=charger_count,
        soc_per_kwh=1 / trip.vehicle.capacity_kwh,
        max_soc=max_soc,
    )
    room = (implied.drive_h.size + node_count) * len(via) + (1 << 14)
    while True:
        pool = np.empty(min(room, MAX_SUBPATHS), SUBPATH)
        first, last = np.zeros((2, node_count * len(via)), np.int32)
        count = _search_from_all(roads, origin, pool, first, last, meter)
        if count != NONE:
            return Subpaths(pool[:count], first, last, node_count, origin, destination)
        if room >= MAX_SUBPATHS:
            raise TooDenseError
        room *= 8


def _adjacency(arcs: Arcs, node_count: int) -> _Adjacency:
    first = np.searchsorted(arcs.tail, np.arange(node_count + 1, dtype=np.int32)).astype(np.int32)
    columns = (arcs.head, arcs.energy_kwh, arcs.drive_h, arcs.toll)
    return _Adjacency(first, *map(np.ascontiguousarray, columns))


@kernel
def _last_links(links: _Adjacency) -> Flags:
    """For each link, whether every link on from its head is dominated by a direct one.

    That is so throughout a full table of distances, whose search it makes several times faster.
    """
    is_last = np.ones(len(links.head), np.bool_)
    direct_to = np.full(len(links.first), NONE)  # the current tail's link to each node
    for tail in range(len(links.first) - 1):
        own = range(links.first[tail], links.first[tail + 1])
        for arc in own:
            direct_to[links.head[arc]] = arc
        for arc in own:
            middle = links.head[arc]
            for onward in range(links.first[middle], links.first[middle + 1]):
                head = links.head[onward]
                if head != tail and not _is_shortcut(links, direct_to[head], arc, onward):
                    is_last[arc] = False
                    break
        for arc in own:
            direct_to[links.head[arc]] = NONE
    return is_last


@inlined
def _is_shortcut(links: _Adjacency, direct: int, first: int, second: int) -> bool:
    """Whether a link is as good as two others in a row, at every speed."""
    if direct == NONE or links.toll[direct] > links.toll[first] + links.toll[second]:
        return False
    for figures in links.energy_kwh, links.drive_h:
        for by_arc in figures:
            if by_arc[direct] > by_arc[first] + by_arc[second]:
                return False
    return True


@kernel
def _search_from_all(
    roads: _Roads, origin: int, pool: Records, first: Indices, last: Indices, meter: Meter
) -> int:
    """Fill the pool. Returns how much of it is used, or NONE if out of room."""
    rivals = np.full(len(first), NONE, np.int32)  # the head of each state's list
    queued = np.zeros(len(first), np.bool_)
    queued[origin] = True
    sources = [origin]
    speed_count = len(roads.listed.drive_h)
    count = 0
    while sources and not must_stop(meter):
        source = sources.pop()
        root = count
        if root == len(pool):
            return NONE
        _write_root(pool[root], source)
        count += 1
        for speed in range(speed_count):
            start = count
            count = _search_from(roads, root, speed, pool, start, rivals, meter)
            if count == NONE:
                return NONE
            _clear_rivals(pool, start, count, rivals)
        if speed_count > 1:
            _compare_speeds(pool, root + 1, count, rivals)
        first[source] = root
        last[source] = count
        for index in range(root, count):
            state = as_int(pool[index].state)
            if not queued[state] and roads.charger_count[state % len(roads.charger_count)]:
                queued[state] = True
                sources.append(state)
    return count


@kernel
def _search_from(
    roads: _Roads, root: int, speed: int, pool: Records, count: int, rivals: Indices, meter: Meter
) -> int:
    """Append the subpaths from a root at one speed. Returns the new count, or NONE if out of room.

    Two implied roads in a row are dominated by the direct one, unless a link has replaced that,
    or they lead back to where they began. So most subpaths are never extended.
    """
    listed = roads.listed
    node_count = len(roads.charger_count)
    source = pool[root].state
    # Entries are hours, a subpath, and the node that it left by an implied road, if it did.
    heap = [(0.0, as_int(root), NONE)]
    while heap and not must_stop(meter):
        _hours, parent, left = heapq.heappop(heap)
        state = pool[parent].state
        layer, node = divmod(state, node_count)
        has_links = _has_arcs(listed, node)
        if pool[parent].dominated or _is_useless_return(roads, pool, parent, left, source, rivals):
            continue
        # Leaving and coming back repeats a via point, or allows a stop at the end or a second one.
        may_stop_again = state == roads.destination or roads.charger_count[node] > 1
        may_come_back = roads.via[layer] == node or (parent == root and may_stop_again)
        least_soc = _least_soc_beyond(pool, parent, roads.leave_soc, roads.via, node_count)
        for arcs, is_implied in ((listed, False), (roads.implied, True)):
            for arc in range(arcs.first[node], arcs.first[node + 1]):
                head = arcs.head[arc]
                used_soc = pool[parent].used_soc + arcs.energy_kwh[speed, arc] * roads.soc_per_kwh
                if used_soc > roads.max_soc or (is_implied and _has_shortcut(listed, left, head)):
                    continue
                if count == len(pool):
                    return NONE
                at_via = head == roads.via[layer]
                new = pool[count]
                new.state = (layer + 1 if at_via else layer) * node_count + head
                new.parent = parent
                new.arc = arc if is_implied else ~arc
                new.speed = speed
                new.dominated = False
                new.used_soc = used_soc
                new.hours = pool[parent].hours + arcs.drive_h[speed, arc]
                new.toll = pool[parent].toll + arcs.toll[arc]
                new.least_soc = least_soc
                if not _admit(pool, count, rivals):
                    continue
                if is_implied:
                    goes_on = has_links or _has_arcs(listed, head)
                else:
                    goes_on = not roads.is_last_link[arc]
                if goes_on or at_via or may_come_back:
                    left_by_implied = node if is_implied and not at_via else NONE
                    heapq.heappush(heap, (new.hours, count, left_by_implied))
                count += 1
    return count


@inlined
def _least_soc_beyond(
    pool: Records, index: int, leave_soc: Floats, via: Indices, node_count: int
) -> float:
    """A subpath's `least_soc` if the car does not stop at its end, which may be a via point."""
    subpath = pool[index]
    layer, node = divmod(subpath.state, node_count)
    if subpath.parent == NONE:
        at_via = layer > 0 and via[layer - 1] == node
    else:
        at_via = pool[subpath.parent].state // node_count < layer
    if at_via and leave_soc[layer] > 0:
        return max(subpath.least_soc, leave_soc[layer] + subpath.used_soc)
    return subpath.least_soc


@inlined
def _is_useless_return(
    roads: _Roads, pool: Records, index: int, left: int, source: int, rivals: Indices
) -> bool:
    """Whether a subpath can only go back to its source, and is already worse than a return."""
    subpath = pool[index]
    layer, node = divmod(subpath.state, len(roads.charger_count))
    if left == NONE or layer * len(roads.charger_count) + left != source:
        return False
    if left == roads.via[layer] or _has_arcs(roads.listed, left) or _has_arcs(roads.listed, node):
        return False
    return rivals[source] != NONE and _dominates(pool[rivals[source]], subpath, EPS)


@inlined
def _has_arcs(arcs: _Adjacency, node: int) -> bool:
    return arcs.first[node] < arcs.first[node + 1]


@inlined
def _has_shortcut(listed: _Adjacency, left: int, head: int) -> bool:
    """Whether one implied road leads from `left` to `head`, and so dominates any two."""
    if left == NONE:
        return False
    for arc in range(listed.first[left], listed.first[left + 1]):
        if listed.head[arc] == head:
            return False
    return head != left


@inlined
def _write_root(root: Record, state: int) -> None:
    root.state = state
    root.parent = NONE
    root.dominated = False
    root.used_soc = 0.0
    root.hours = 0.0
    root.toll = 0.0
    root.least_soc = 0.0


@inlined
def _compare_speeds(pool: Records, start: int, end: int, rivals: Indices) -> None:
    """Mark the subpaths that one at another speed dominates, as on a road with a low limit."""
    for index in range(start, end):
        if not pool[index].dominated and not _admit(pool, index, rivals):
            pool[index].dominated = True
    _clear_rivals(pool, start, end, rivals)


@inlined
def _clear_rivals(pool: Records, start: int, end: int, rivals: Indices) -> None:
    for index in range(start, end):
        rivals[pool[index].state] = NONE


@inlined
def _dominates(one: Record, other: Record, slack: float) -> bool:
    return (
        one.used_soc <= other.used_soc + min(slack, SOC_EPS)
        and one.hours <= other.hours + slack
        and one.toll <= other.toll + slack
        and one.least_soc <= other.least_soc + min(slack, SOC_EPS)
    )


@inlined
def _admit(pool: Records, index: int, rivals: Indices) -> bool:
    """Link a subpath in among its rivals unless one dominates it, and unlink those that it does."""
    new = pool[index]
    previous = NONE
    other = rivals[new.state]
    while other != NONE:
        rival = pool[other]
        if _dominates(rival, new, EPS):
            return False
        if _dominates(new, rival, 0.0):
            rival.dominated = True
            if previous == NONE:
                rivals[new.state] = rival.rival
            else:
                pool[previous].rival = rival.rival
        else:
            previous = other
        other = rival.rival
    new.rival = rivals[new.state]
    rivals[new.state] = index
    return True
