"""A contraction hierarchy (Geisberger, Sanders, Schultes and Delling).

Junctions are taken out one by one, the least important first. Where a best way led through one,
a shortcut takes its place. Every best way then climbs to one junction and descends from it.
"""

import heapq
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Indices
from evplanner.geo.highways.graph import Ways
from evplanner.geo.highways.packed_cost import NO_WAY
from evplanner.geo.map_files import Table
from evplanner.jit import kernel

# A search for a way round a junction gives up after this many steps, which costs a spare shortcut.
WITNESS_STEPS = 300


class Remaining(NamedTuple):
    """The graph that is left, as linked lists of slots. Edge e has the slots 2e and 2e + 1."""

    first: Ways  # each junction's first slot, or -1
    after: Ways  # each slot's next one
    head: Ways  # the junction to which a slot leads
    way: Ways  # of each edge
    best: Ways  # scratch for the searches


def hierarchy(ends: Indices, way: Ways, junctions: int) -> Table:
    """Each junction's level, and the two edges for which each shortcut stands."""
    room = 4 * len(ends) + 1000
    sizes = junctions, 2 * room, 2 * room, room
    first, after, head, ways = (np.full(size, -1) for size in sizes)
    graph = Remaining(first, after, head, ways, np.full(junctions, NO_WAY))
    level, halves = _contract(graph, ends.astype(np.int64), way)
    return {"level": level.astype(np.uint16), "halves": _tidy(halves, len(ends))}


def _tidy(halves: Ways, roads: int) -> Indices:
    """The shortcuts by depth and then by place, which packs far better than the order of making."""
    number = np.arange(roads + len(halves))
    depth = np.zeros(len(number), int)
    for shortcut, (a, b) in enumerate(halves.tolist(), start=roads):
        depth[shortcut] = 1 + max(depth[a], depth[b])
    tidy = [np.empty((0, 2), int)]
    for each in range(1, depth.max() + 1):
        shortcuts = np.flatnonzero(depth == each)
        pairs = np.sort(number[halves[shortcuts - roads]], axis=1)
        order = np.lexsort(pairs.T[::-1])
        number[shortcuts[order]] = roads + sum(map(len, tidy)) + np.arange(len(order))
        tidy.append(pairs[order])
    return np.concatenate(tidy).astype(np.int32)


@kernel
def _contract(graph: Remaining, ends: Ways, way: Ways) -> tuple[Ways, Ways]:
    count = len(ends)
    for edge in range(count):
        _link(graph, edge, ends[edge, 0], ends[edge, 1], way[edge])
    level, halves = np.zeros(len(graph.first), np.int64), np.empty((len(graph.way), 2), np.int64)
    queue = [(-np.inf, node) for node in range(len(level))]
    while queue:
        node = heapq.heappop(queue)[1]
        slots = _slots(graph, node)
        shortcuts = _shortcuts(graph, node, slots)
        urgency = 3 * len(shortcuts) / max(len(slots), 1) + 0.6 * level[node]
        if queue and urgency > queue[0][0]:
            heapq.heappush(queue, (urgency, node))
            continue
        for slot in slots:
            _unlink(graph, graph.head[slot], slot ^ 1)
            level[graph.head[slot]] = max(level[graph.head[slot]], level[node] + 1)
        for a, b in shortcuts:
            if count == len(halves):
                raise MemoryError("the hierarchy needs more shortcuts than there is room for")
            halves[count, 0], halves[count, 1] = a // 2, b // 2
            _link(graph, count, graph.head[a], graph.head[b], graph.way[a // 2] + graph.way[b // 2])
            count += 1
    return level, halves[len(ends) : count]


@kernel
def _shortcuts(graph: Remaining, node: int, slots: list[int]) -> list[tuple[int, int]]:
    """The pairs of a junction's slots between whose heads no way as good leads round it."""
    needed = [(0, 0) for _ in range(0)]
    for i in range(len(slots) - 1):
        a, others = slots[i], slots[i + 1 :]
        limit = graph.way[a // 2] + max([graph.way[b // 2] for b in others])
        seen = _search(graph, graph.head[a], node, limit)
        for b in others:
            if graph.best[graph.head[b]] > graph.way[a // 2] + graph.way[b // 2]:
                needed.append((a, b))
        for each in seen:
            graph.best[each] = NO_WAY
    return needed


@kernel
def _search(graph: Remaining, start: int, without: int, limit: int) -> list[int]:
    best, queue, seen = graph.best, [(0, start)], [start]
    best[start] = 0
    for _ in range(WITNESS_STEPS):
        if not queue:
            break
        way, node = heapq.heappop(queue)
        slot = graph.first[node] if way == best[node] else -1
        while slot >= 0:
            head, further = graph.head[slot], way + graph.way[slot // 2]
            if head != without and further <= limit and further < best[head]:
                best[head] = further
                seen.append(head)
                heapq.heappush(queue, (further, head))
            slot = graph.after[slot]
    return seen


@kernel
def _slots(graph: Remaining, node: int) -> list[int]:
    slots, slot = [0 for _ in range(0)], graph.first[node]
    while slot >= 0:
        slots.append(slot)
        slot = graph.after[slot]
    return slots


@kernel
def _link(graph: Remaining, edge: int, a: int, b: int, way: int) -> None:
    """Add an edge, in place of a worse one between the same junctions."""
    graph.way[edge] = way
    for slot in _slots(graph, a):
        if graph.head[slot] == b:
            if graph.way[slot // 2] <= way:
                return
            _unlink(graph, a, slot)
            _unlink(graph, b, slot ^ 1)
    for slot, tail, head in ((2 * edge, a, b), (2 * edge + 1, b, a)):
        graph.head[slot], graph.after[slot], graph.first[tail] = head, graph.first[tail], slot


@kernel
def _unlink(graph: Remaining, node: int, slot: int) -> None:
    before = graph.first[node]
    if before == slot:
        graph.first[node] = graph.after[slot]
        return
    while graph.after[before] != slot:
        before = graph.after[before]
    graph.after[before] = graph.after[slot]
