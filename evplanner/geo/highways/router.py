"""Finds roads between places, and keeps each place's ramps and hub labels for the next question."""

import threading
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from evplanner.geo.arcs import Floats, Indices, RoadTable
from evplanner.geo.crossings import crossings
from evplanner.geo.highways import tables
from evplanner.geo.highways.access import NO_EDGE, Ramps, ramps_of
from evplanner.geo.highways.figures import COLUMNS, TOLL_CENTS
from evplanner.geo.highways.graph import Graph, world
from evplanner.geo.highways.heights import TownHeights, heights_of, world_town_heights
from evplanner.geo.highways.hierarchy import Hierarchy, Metric, world_hierarchy
from evplanner.geo.highways.hub_labels import JoinedPlaces, LabelStore
from evplanner.geo.highways.pairs import BestRoads, best_roads
from evplanner.geo.highways.paths import RoadPath, path_of
from evplanner.geo.highways.reach import pairs_in_reach, quays_of
from evplanner.geo.points import points_on_globe

OFF_THE_MAP = -1  # in place of a part of the map
# Each batch takes some tens of milliseconds, and a solve can be cancelled between two.
PLACES_PER_BATCH = 500
PAIRS_PER_BATCH = 200_000
# A shared router that holds more than this is replaced. An entry of a label takes 56 bytes.
MAX_PLACES = 200_000
MAX_ENTRIES = 2_500_000
LEAST_PAIRS_KEPT = 100  # a smaller table is not worth keeping

# Latitude, longitude, and the height in metres, or None for the map's.
Position = tuple[float, float, float | None]
ShouldStop = Callable[[], bool]


def never() -> bool:
    """A `should_stop` for work that is not to be cut short."""
    return False


class Router:
    """Roads on one map. Threads may share it, and work that is cut short is not lost.

    A place is the number that `join` gave to a position.
    """

    def __init__(
        self,
        graph: Graph,
        hierarchy_for: Callable[[Metric], Hierarchy],
        towns: TownHeights,
        ferries: Floats,
    ) -> None:
        """`ferries` has the latitudes and longitudes of both ends of each ferry and shuttle."""
        self.graph = graph
        self._hierarchy_for = hierarchy_for
        self._towns = towns
        self._quays = quays_of(ferries)
        self._place_at: dict[Position, int] = {}
        self._stores: dict[Metric, LabelStore] = {}
        self._tables = tables.TableCache()
        self._lock = threading.Lock()
        self.places = self._joined([])

    @property
    def is_full(self) -> bool:
        """Whether it holds more than should be kept for later trips."""
        entries = sum(store.entries for store in list(self._stores.values()))
        return len(self._place_at) > MAX_PLACES or entries > MAX_ENTRIES

    def prepare(self, positions: Sequence[Position], should_stop: ShouldStop) -> bool:
        """Join positions to the map, in batches. Returns whether that was finished."""
        missing = [each for each in dict.fromkeys(positions) if each not in self._place_at]
        for start in range(0, len(missing), PLACES_PER_BATCH):
            if should_stop():
                return False
            self._add_places(missing[start : start + PLACES_PER_BATCH])
        return True

    def join(self, positions: Sequence[Position]) -> Indices:
        """The place at each position."""
        self.prepare(positions, never)
        return np.array([self._place_at[position] for position in positions], np.int32)

    def parts(self, places: Indices) -> Indices:
        """Each place's part of the map. A road joins two places just if they share one."""
        edge = self.places.ramps.edge[places].max(axis=1)
        part = self.graph.part[self.graph.ends[edge, 0]].astype(np.int32)
        return np.where(edge != NO_EDGE, part, OFF_THE_MAP)

    def table(
        self,
        place_of: Indices,
        tails: Indices,
        heads: Indices,
        max_km: float,
        metric: Metric,
        should_stop: ShouldStop = never,
    ) -> RoadTable | None:
        """The roads up to a length between different nodes, with tolls in euros.

        A pair has a row for its fastest road, and one for the toll-free road if that costs less.
        If the metric avoids tolls, it has only the cheaper of the two. The table may be given
        out again, so its arrays must not be changed.

        Args:
            place_of: The place of each node.
            tails: The nodes where the roads start. The rows follow their order.
            heads: The nodes where they end.
            max_km: The longest road to drive, not counting ferries.
            metric: What to avoid.
            should_stop: Polled between batches. The result is None if it returns true.
        """
        nodes = np.concatenate([tails, heads])
        question = len(tails), nodes.tobytes(), place_of[nodes].tobytes(), max_km, metric
        table = self._tables.get(question)
        if table is None:
            table = self._new_table(place_of, tails, heads, max_km, metric, should_stop)
        if table is not None and len(tails) * len(heads) >= LEAST_PAIRS_KEPT:
            self._tables.keep(question, table)
        return table

    def best_roads(self, tails: Indices, heads: Indices, metric: Metric) -> BestRoads:
        """The best road by one metric from each of the places `tails` to its place in `heads`."""
        self._label(tails, heads, metric, never)
        store = self._store(metric)
        shores = self.graph.shores
        return best_roads(store.hierarchy, shores, self.places, store.labels, tails, heads)

    def paths(self, tails: Indices, heads: Indices, metric: Metric) -> Iterator[RoadPath]:
        """The same roads, step by step."""
        roads = self.best_roads(tails, heads, metric)
        store = self._store(metric)
        for pair, ends in enumerate(zip(tails.tolist(), heads.tolist(), strict=True)):
            yield path_of(self.graph, store.hierarchy, self.places, store.labels, ends, roads, pair)

    def _new_table(
        self,
        place_of: Indices,
        tails: Indices,
        heads: Indices,
        max_km: float,
        metric: Metric,
        should_stop: ShouldStop,
    ) -> RoadTable | None:
        batches = []
        head_places = place_of[heads]
        step = max(PAIRS_PER_BATCH // max(len(heads), 1), 1)
        for start in range(0, len(tails), step):
            some = tails[start : start + step]
            rows, columns = pairs_in_reach(
                self.places.in_space, self._quays, place_of[some], head_places, float(max_km)
            )
            tail = some[rows]
            head = heads[columns]
            differ = tail != head
            batch = self._rows(place_of, tail[differ], head[differ], max_km, metric, should_stop)
            if batch is None:
                return None
            batches.append(batch)
        return tables.joined(batches)

    def _rows(
        self,
        place_of: Indices,
        tail: Indices,
        head: Indices,
        max_km: float,
        metric: Metric,
        should_stop: ShouldStop,
    ) -> RoadTable | None:
        """The table for a batch of pairs of nodes."""
        starts = place_of[tail]
        ends = place_of[head]
        with_tolls = metric._replace(avoid_tolls=False)
        if not self._label(starts, ends, with_tolls, should_stop):
            return None
        fastest = self.best_roads(starts, ends, with_tolls)
        tolled = np.flatnonzero(fastest.figures[:, TOLL_CENTS])
        toll_free = np.empty((0, COLUMNS), np.int32)
        if len(tolled):  # Otherwise the second hierarchy need not even be loaded.
            query = starts[tolled], ends[tolled], metric._replace(avoid_tolls=True)
            if not self._label(*query, should_stop):
                return None
            toll_free = self.best_roads(*query).figures
        rise_m = self.places.height_m[ends] - self.places.height_m[starts]
        return tables.table_of(
            tail, head, rise_m, fastest, tolled, toll_free, float(max_km), metric.avoid_tolls
        )

    def _label(
        self, tails: Indices, heads: Indices, metric: Metric, should_stop: ShouldStop
    ) -> bool:
        """Make the labels that some places lack, in batches. Returns whether to go on."""
        store = self._store(metric)
        is_wanted = np.zeros(len(self.places.points), np.bool_)
        is_wanted[tails] = True
        is_wanted[heads] = True
        missing = store.missing(np.flatnonzero(is_wanted).astype(np.int32))
        for start in range(0, len(missing), PLACES_PER_BATCH):
            if should_stop():
                return False
            with self._lock:  # Another thread may have made some of them meanwhile.
                store.add(self.places, store.missing(missing[start : start + PLACES_PER_BATCH]))
        return not should_stop()

    def _store(self, metric: Metric) -> LabelStore:
        if metric not in self._stores:
            store = LabelStore(self._hierarchy_for(metric), self.graph.height_m)
            self._stores.setdefault(metric, store)
        return self._stores[metric]

    def _add_places(self, positions: list[Position]) -> None:
        new = self._joined(positions)
        with self._lock:
            old = self.places
            self.places = JoinedPlaces(
                points=np.concatenate([old.points, new.points]),
                in_space=np.concatenate([old.in_space, new.in_space]),
                height_m=np.concatenate([old.height_m, new.height_m]),
                ramps=Ramps(
                    edge=np.concatenate([old.ramps.edge, new.ramps.edge]),
                    share=np.concatenate([old.ramps.share, new.ramps.share]),
                    local_m=np.concatenate([old.ramps.local_m, new.ramps.local_m]),
                ),
            )
            for place, position in enumerate(positions, start=len(old.points)):
                self._place_at.setdefault(position, place)

    def _joined(self, positions: list[Position]) -> JoinedPlaces:
        lat, lon, given_m = np.array(positions, float).reshape(-1, 3).T
        points = np.column_stack([lat, lon])
        in_space = points_on_globe(lat, lon)
        ramps = ramps_of(self.graph, points)
        map_m = heights_of(self.graph, self._towns, points, ramps)
        height_m = np.rint(np.where(np.isnan(given_m), map_m, given_m)).astype(np.int32)
        return JoinedPlaces(points, in_space, height_m, ramps)


_shared: list[Router] = []
_shared_lock = threading.Lock()


def shared_router() -> Router:
    """The router on the built-in map that all trips share. A full one is replaced."""
    with _shared_lock:
        if not _shared or _shared[0].is_full:
            ferries = crossings().carried_ends
            _shared[:] = [Router(world(), world_hierarchy, world_town_heights(), ferries)]
        return _shared[0]
