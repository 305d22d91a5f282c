"""Computes a contraction hierarchy (Geisberger, Sanders, Schultes and Delling).

Junctions are taken out one by one, the least important first. Where a best route led through one,
a shortcut takes its place. Every best route then climbs to one junction and descends from it.
"""

import heapq
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Indices
from evplanner.geo.highways.figures import NO_ROUTE
from evplanner.geo.map_files import Table
from evplanner.jit import kernel

# A search for a route round a junction gives up after this many steps, at the price of a shortcut.
WITNESS_STEPS = 300
# A junction goes the later, the more shortcuts it needs for each edge, and the higher it is.
SHORTCUT_WEIGHT = 3.0
LEVEL_WEIGHT = 0.6
NO_SLOT = -1

Integers = NDArray[np.int64]


class RemainingGraph(NamedTuple):
    """The graph that is left, as linked lists of slots. Edge e has the slots 2e and 2e + 1."""

    first: Integers  # each junction's first slot
    after: Integers  # each slot's next one
    head: Integers  # the junction to which a slot leads
    cost: Integers  # of each edge
    best: Integers  # by junction, for the witness searches: `NO_ROUTE` between two of them


def contraction_table(ends: Indices, cost: Indices, junctions: int) -> Table:
    """Each junction's level, and the two edges or shortcuts for which each shortcut stands."""
    room = 4 * len(ends) + 1000
    graph = RemainingGraph(
        first=np.full(junctions, NO_SLOT),
        after=np.full(2 * room, NO_SLOT),
        head=np.zeros(2 * room, np.int64),
        cost=np.zeros(room, np.int64),
        best=np.full(junctions, NO_ROUTE),
    )
    level, halves = _contract(graph, ends.astype(np.int64), cost.astype(np.int64))
    return {"level": level.astype(np.uint16), "halves": _reordered(halves, len(ends))}


def _reordered(halves: Integers, edges: int) -> Indices:
    """The shortcuts by depth and then by place, which packs far better than the order of making."""
    depths = [0] * edges
    for a, b in halves.tolist():
        depths.append(1 + max(depths[a], depths[b]))
    depth = np.array(depths)
    number = np.arange(len(depth))
    layers = [np.empty((0, 2), int)]
    numbered = edges
    for each in range(1, depth.max() + 1):
        shortcuts = np.flatnonzero(depth == each)
        pairs = np.sort(number[halves[shortcuts - edges]], axis=1)
        order = np.lexsort(pairs.T[::-1])
        number[shortcuts[order]] = numbered + np.arange(len(order))
        numbered += len(order)
        layers.append(pairs[order])
    return np.concatenate(layers).astype(np.int32)


@kernel
def _contract(graph: RemainingGraph, ends: Integers, cost: Integers) -> tuple[Integers, Integers]:
    """Take out every junction, with lazy updates of the priorities. Returns levels and halves."""
    count = len(ends)
    for edge in range(count):
        _link(graph, edge, ends[edge, 0], ends[edge, 1], cost[edge])
    level = np.zeros(len(graph.first), np.int64)
    halves = np.empty((len(graph.cost), 2), np.int64)
    queue = [(-np.inf, junction) for junction in range(len(level))]
    while queue:
        _, junction = heapq.heappop(queue)
        slots = _slots(graph, junction)
        shortcuts = _shortcuts(graph, junction, slots)
        priority = SHORTCUT_WEIGHT * len(shortcuts) / max(len(slots), 1)
        priority += LEVEL_WEIGHT * level[junction]
        if queue and priority > queue[0][0]:
            heapq.heappush(queue, (priority, junction))
            continue
        for slot in slots:
            neighbour = graph.head[slot]
            _unlink(graph, neighbour, slot ^ 1)
            level[neighbour] = max(level[neighbour], level[junction] + 1)
        for a, b in shortcuts:
            if count == len(halves):
                raise MemoryError("the hierarchy needs more shortcuts than there is room for")
            halves[count, 0] = a // 2
            halves[count, 1] = b // 2
            both = graph.cost[a // 2] + graph.cost[b // 2]
            _link(graph, count, graph.head[a], graph.head[b], both)
            count += 1
    return level, halves[len(ends) : count]


@kernel
def _shortcuts(graph: RemainingGraph, junction: int, slots: list[int]) -> list[tuple[int, int]]:
    """The pairs of a junction's slots between whose heads no route as good leads round it."""
    needed = [(0, 0) for _ in range(0)]
    for index in range(len(slots) - 1):
        a = slots[index]
        others = slots[index + 1 :]
        limit = graph.cost[a // 2] + max([graph.cost[b // 2] for b in others])
        reached = _witness_search(graph, graph.head[a], junction, limit)
        for b in others:
            if graph.best[graph.head[b]] > graph.cost[a // 2] + graph.cost[b // 2]:
                needed.append((a, b))
        for each in reached:
            graph.best[each] = NO_ROUTE
    return needed


@kernel
def _witness_search(graph: RemainingGraph, start: int, without: int, limit: int) -> list[int]:
    """Dijkstra's algorithm, round one junction and up to a cost. Returns where it set `best`."""
    best = graph.best
    best[start] = 0
    queue = [(0, start)]
    reached = [start]
    for _ in range(WITNESS_STEPS):
        if not queue:
            break
        cost, junction = heapq.heappop(queue)
        slot = graph.first[junction] if cost == best[junction] else NO_SLOT
        while slot != NO_SLOT:
            head = graph.head[slot]
            further = cost + graph.cost[slot // 2]
            if head != without and further <= limit and further < best[head]:
                best[head] = further
                reached.append(head)
                heapq.heappush(queue, (further, head))
            slot = graph.after[slot]
    return reached


@kernel
def _slots(graph: RemainingGraph, junction: int) -> list[int]:
    slots = [0 for _ in range(0)]
    slot = graph.first[junction]
    while slot != NO_SLOT:
        slots.append(slot)
        slot = graph.after[slot]
    return slots


@kernel
def _link(graph: RemainingGraph, edge: int, a: int, b: int, cost: int) -> None:
    """Add an edge, in place of a worse one between the same junctions."""
    graph.cost[edge] = cost
    for slot in _slots(graph, a):
        if graph.head[slot] == b:
            if graph.cost[slot // 2] <= cost:
                return
            _unlink(graph, a, slot)
            _unlink(graph, b, slot ^ 1)
    for slot, tail, head in ((2 * edge, a, b), (2 * edge + 1, b, a)):
        graph.head[slot] = head
        graph.after[slot] = graph.first[tail]
        graph.first[tail] = slot


@kernel
def _unlink(graph: RemainingGraph, junction: int, slot: int) -> None:
    before = graph.first[junction]
    if before == slot:
        graph.first[junction] = graph.after[slot]
        return
    while graph.after[before] != slot:
        before = graph.after[before]
    graph.after[before] = graph.after[slot]
