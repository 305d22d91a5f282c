"""The ways between a set of points, kept for as long as the points stay the same."""

import threading
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices
from evplanner.geo.highways import pairs
from evplanner.geo.highways.access import Ramps, point_on, ramps_of
from evplanner.geo.highways.graph import Graph, world
from evplanner.geo.highways.hub_labels import STRAIGHT, Labels, Places, best_way, labels_of
from evplanner.geo.highways.packed_cost import NO_WAY
from evplanner.geo.highways.water import is_dry
from evplanner.geo.points import points_on_globe

OFF_THE_MAP = -1  # in place of a part of the map
# Each batch takes some tens of milliseconds, and a solve can be cancelled between two.
PLACES_PER_BATCH, PAIRS_PER_BATCH = 500, 2_000_000
ROUTERS_KEPT, PAIRS_KEPT = 3, 3_000_000

_recent: dict[bytes, "Router"] = {}
_lock = threading.Lock()


class Pairs(NamedTuple):
    """A column for each way, sorted by tail and then by head."""

    ends: Indices  # tail and head
    figures: Floats  # kilometres driven, hours on board, euros of fares


class Router:
    """Knows the way between any two of its points, which are given by position."""

    def __init__(self, graph: Graph, points: Floats) -> None:
        self._graph, self._points = graph, points
        self._batches: list[tuple[Ramps, Labels]] = []
        self._known: tuple[float, Pairs | None] = 0.0, None  # all pairs within a distance
        self._lock = threading.Lock()

    def prepare(self, should_stop: Callable[[], bool]) -> bool:
        """Join the points to the map, and say if that is done. Work cut short is not lost."""
        while not should_stop():
            with self._lock:
                done = len(self._batches) * PLACES_PER_BATCH
                if self._batches and done >= len(self._points):
                    return True
                ramps = ramps_of(self._graph, self._points[done : done + PLACES_PER_BATCH])
                self._batches.append((ramps, labels_of(self._graph, ramps)))
        return False

    @cached_property
    def parts(self) -> list[int]:
        """Each point's part of the map. A way joins two points just if they share one."""
        edge = self._places.ramps.edge.max(axis=1)
        part = self._graph.part[self._graph.ends[edge, 0]].astype(int)
        return np.where(edge >= 0, part, OFF_THE_MAP).tolist()

    def figures(self, a: int, b: int) -> tuple[float, float, float] | None:
        """The kilometres driven, hours on board and euros of fares, if there is a way."""
        way = best_way(self._graph, self._places, a, b)[0]
        return pairs.figures(way, self._in_space[a], self._in_space[b]) if way < NO_WAY else None

    def pairs_within(self, max_km: float, should_stop: Callable[[], bool]) -> Pairs | None:
        """The ways up to a length, in arrays that the caller may change, or None if stopped."""
        known_km, known = self._known
        if known is None or known_km < max_km:
            batches = []
            for batch in self._pair_batches(max_km):
                if should_stop():
                    return None
                batches.append(batch)
            known = _joined(batches)
            if known.ends.shape[1] > PAIRS_KEPT:
                return known
            self._known = max_km, known
        near = known.figures[0] <= max_km
        return Pairs(known.ends.compress(near, axis=1), known.figures.compress(near, axis=1))

    def route(self, a: int, b: int) -> tuple[Floats, list[int]]:
        """A way's points, and the map's edges that it drives whole. With no way, a bare line."""
        way, from_a, from_b = best_way(self._graph, self._places, a, b)
        if way == NO_WAY or from_a == STRAIGHT:
            return self._points[[a, b]], []
        (ramp_a, junctions, edges), (ramp_b, back, edges_back) = (
            self._descent(a, from_a),
            self._descent(b, from_b),
        )
        between = self._graph.points[junctions[::-1] + back[1:]]
        start = self._approach(a, ramp_a, between[:1])
        end = self._approach(b, ramp_b, between[-1:])
        return np.vstack([*start, between, *end[::-1]]), edges[::-1] + edges_back

    def _pair_batches(self, max_km: float) -> Iterator[Pairs]:
        count = len(self._points)
        step = max(min(PAIRS_PER_BATCH // max(count, 1), count), 1)
        ends, values = np.empty((2, step * count), np.int32), np.empty((3, step * count))
        known = self._graph, self._places, self._buckets, self._in_space
        for start in range(0, count, step):
            tails = np.arange(start, min(start + step, count), dtype=np.int64)
            found = pairs.pairs_from(*known, tails, float(max_km), ends, values)
            yield Pairs(ends[:, :found].copy(), values[:, :found].copy())

    def _descent(self, place: int, entry: int) -> tuple[int, list[int], list[int]]:
        """The ramp by which a place reaches a hub, and the junctions and edges from that hub."""
        if entry < 0:
            return ~entry, [], []
        labels = self._places.labels
        first, last = labels.first[place : place + 2]
        junctions, edges = [int(labels.hub[entry])], []
        while (step := int(labels.step[entry])) >= 0:
            for edge, junction in self._graph.roads_of(step, junctions[-1]):
                edges.append(edge)
                junctions.append(junction)
            entry = first + np.searchsorted(labels.hub[first:last], junctions[-1])
        return ~step, junctions, edges

    def _approach(self, place: int, ramp: int, junction: Floats) -> list[Floats]:
        """The points from a place towards its first junction."""
        point, ramps = self._points[place], self._places.ramps
        # The real road runs past a place that is on it, wherever the map's straight line lies.
        on_the_road = ramps.way[place, ramp] == 0
        if on_the_road and len(junction) and is_dry(self._graph.shores, point, junction[0]):
            return [point]
        edge, share = int(ramps.edge[place, ramp]), float(ramps.share[place, ramp])
        return [point, point_on(self._graph, edge, share)]

    @cached_property
    def _places(self) -> Places:
        self.prepare(lambda: False)
        ramps, labels = zip(*self._batches, strict=True)
        sizes = np.concatenate([[0], *(np.diff(batch.first) for batch in labels)])
        _, *entries = (np.concatenate(column) for column in zip(*labels, strict=True))
        return Places(
            self._points,
            Ramps(*(np.concatenate(column) for column in zip(*ramps, strict=True))),
            Labels(np.cumsum(sizes, dtype=np.int32), *entries),
        )

    @cached_property
    def _buckets(self) -> pairs.Buckets:
        return pairs.buckets_of(self._graph, self._places)

    @cached_property
    def _in_space(self) -> Floats:
        return points_on_globe(*self._points.T)


def router_for(points: Floats) -> Router:
    """The router on the built-in map for these points: the same one as last time, if possible."""
    graph, key = world(), points.tobytes()
    with _lock:
        _recent[key] = router = _recent.pop(key, None) or Router(graph, points)
        if len(_recent) > ROUTERS_KEPT:
            del _recent[next(iter(_recent))]
    return router


def _joined(batches: list[Pairs]) -> Pairs:
    """Empties the list as it goes, so that millions of pairs are never held twice."""
    count, filled = sum(batch.ends.shape[1] for batch in batches), 0
    whole = Pairs(np.empty((2, count), np.int32), np.empty((3, count)))
    while batches:
        ends, figures = batches.pop(0)
        columns = slice(filled, filled + ends.shape[1])
        whole.ends[:, columns], whole.figures[:, columns], filled = ends, figures, columns.stop
    return whole
