"""Builds problems from some of a trip's stations, where there are too many to join all pairs."""

from functools import cached_property
from itertools import chain

import numpy as np

from evplanner.geo.arcs import Arcs, Indices, merged, no_arcs
from evplanner.geo.roads import Roads
from evplanner.model import driving
from evplanner.model.memo import memoised_by_identity
from evplanner.model.network import Network
from evplanner.model.trip import Trip
from evplanner.solvers.exact.chargers import ChargerTable
from evplanner.solvers.exact.effort import Effort
from evplanner.solvers.exact.problem import ChargingProblem, usable_soc
from evplanner.solvers.exact.ranking import StationRanking

SAMPLE_SIZE = 64
# Implied roads lead by a third node only to avoid a link or to come back. In a network of more
# nodes than this, that is not a station which the search leaves out.
MAX_NODES_TO_PASS = 500
TYPICAL_ROADS_PER_PAIR = 1.3  # on highways, where some pairs also have a toll-free road
NEAREST_STATIONS = 30


class StationSelection:
    """Sets of stations are sorted arrays of their indices in the network."""

    def __init__(self, trip: Trip, table: ChargerTable, effort: Effort) -> None:
        self._trip = trip
        self._table = table
        self._effort = effort
        self._ranking = StationRanking(trip, table, effort)
        self.stations = self._ranking.stations

    def problem(
        self,
        stations: Indices | None = None,
        pivots: Indices | None = None,
        max_soc: float | None = None,
    ) -> ChargingProblem:
        """The problem with some stations, by default all.

        With `pivots`, the other stations are joined only to those, and not to each other.
        No drive uses more than `max_soc`, by default all that the journey allows.
        """
        trip = self._trip
        table = self._table
        max_soc = usable_soc(trip) if max_soc is None else max_soc
        if trip.network.roads == "links":
            return ChargingProblem(trip, table, no_arcs(trip), self._effort, max_soc)
        if stations is None and len(trip.network.nodes) <= MAX_NODES_TO_PASS:
            return ChargingProblem(trip, table, self._arcs(max_soc), self._effort, max_soc)
        nodes = np.union1d(self.stations if stations is None else stations, self._fixed_nodes)
        if pivots is None:
            arcs = self._arcs(max_soc, nodes, nodes)
        else:
            pivots = np.union1d(pivots, self._fixed_nodes)
            others = np.setdiff1d(nodes, pivots)
            nodes = np.union1d(nodes, pivots)
            arcs = merged([self._arcs(max_soc, pivots, nodes), self._arcs(max_soc, others, pivots)])
        table = table._replace(options=table.options[np.isin(table.options["node"], nodes)])
        return ChargingProblem(trip, table, arcs, self._effort, max_soc)

    def drive_count(self, tails: Indices, heads: Indices | None = None) -> float:
        """About how many drives on implied roads lead from some stations to others."""
        trip = self._trip
        if trip.network.roads == "links" or not len(tails):
            return 0.0
        ranking = self._ranking
        heads = tails if heads is None else heads
        step = len(tails) // SAMPLE_SIZE + 1
        sample = tails[::step]
        head_step = len(heads) // SAMPLE_SIZE**2 + 1
        heads = heads[::head_step]
        starts = ranking.points[sample]
        ends = ranking.points[heads]
        squares = (starts**2).sum(axis=1)[:, None] + (ends**2).sum(axis=1)
        squares -= 2 * np.einsum("ik,jk", starts, ends)
        is_near = squares <= ranking.crow_range_km**2
        in_reach = np.where(is_near, ranking.option_counts[heads], 0).sum(axis=1)
        drives = float(step * head_step * in_reach @ ranking.option_counts[sample])
        drives *= len(driving.cruising_speeds(trip)) * (len(trip.journey.via) + 1)
        return drives * TYPICAL_ROADS_PER_PAIR if trip.network.roads == "highways" else drives

    def best(self, max_drives: float, pivots: Indices | None = None) -> Indices:
        """The best-ranked stations in each band of the way, as many as make so many drives.

        The drives are counted between all of them, or else between them and the pivots.
        """
        candidates = self._ranking.candidates
        ranks = self._ranking.ranks

        def fits(count: int) -> bool:
            chosen = candidates[ranks < count]
            if pivots is None:
                return self.drive_count(chosen) <= max_drives
            return 2 * self.drive_count(pivots, chosen) <= max_drives

        low = 1
        high = len(candidates)
        if fits(high):
            low = high
        while high > 1.15 * low + 1:
            middle = max(round((low * high) ** 0.5), low + 1)
            if fits(middle):
                low = middle
            else:
                high = middle
        return candidates[ranks < low]

    def within(self, limit_h: float) -> Indices:
        """All the stations by which the journey might be driven in so many hours."""
        ranking = self._ranking
        # With links, the implied roads alone do not bound the time.
        if self._trip.network.links or len(ranking.candidates) < len(self.stations):
            return self.stations
        return self.stations[ranking.least_hours() <= limit_h]

    def spread(self, count: int) -> Indices:
        """About so many stations from all over, with those nearest to the journey's points."""
        nearest = [self.nearest(call, NEAREST_STATIONS) for call in self._ranking.calls]
        return np.unique(np.concatenate((self._ranking.best_in_cells(count), *nearest)))

    def nearest(self, node: int, count: int) -> Indices:
        """The stations nearest to a node, as the crow flies."""
        points = self._ranking.points
        distance_km = np.linalg.norm(points[self.stations] - points[node], axis=1)
        return np.sort(self.stations[np.argsort(distance_km, kind="stable")[:count]])

    def _arcs(
        self, max_soc: float, tails: Indices | None = None, heads: Indices | None = None
    ) -> Arcs:
        roads = Roads(self._trip)
        max_km = roads.reach_km(max_soc)
        arcs = roads.implied_arcs(max_km, self._effort.is_interrupted, tails, heads)
        self._effort.check()
        return arcs

    @cached_property
    def _fixed_nodes(self) -> Indices:
        """The nodes that every problem has: the journey's, the links', and a few plain places."""
        network = self._trip.network
        linked = [network.index_of[node] for node in chain(*network.link_between)]
        places = _plain_places(network)
        passed = places if len(places) <= NEAREST_STATIONS else []
        return np.unique(np.array([*self._ranking.calls, *linked, *passed], np.int32))


@memoised_by_identity
def _plain_places(network: Network) -> list[int]:
    return [index for index, node in enumerate(network.nodes) if not node.chargers]
