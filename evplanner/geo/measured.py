"""A trip's measured roads, in place of the estimates between the same nodes."""

import math
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from evplanner.geo.arcs import Arcs, Indices, RoadTable, arcs_of, merged
from evplanner.geo.crossings import toll_exchange_rate
from evplanner.model.measured_road import MeasuredRoad, Position, RoadQuery
from evplanner.model.trip import Trip

NodePair = tuple[int, int]  # indices in `network.nodes`


def road_query(trip: Trip, start: str, end: str, toll_free: bool = False) -> RoadQuery | None:
    """What to ask a router about a leg, given by the ids of its ends.

    None if the leg cannot be measured: an end is not on the globe, or the user gave its length.
    """
    network = trip.network
    link = network.link_between.get((start, end))
    start_position = network.node(start).position
    end_position = network.node(end).position
    if not (start_position and end_position) or (link and not link.km_estimated):
        return None
    journey = trip.journey
    return RoadQuery(
        start_position, end_position, toll_free or journey.avoid_tolls, journey.avoid_ferries
    )


def measured_road(trip: Trip, start: str, end: str, toll_free: bool = False) -> MeasuredRoad | None:
    """The measured road that a leg takes, if it takes one."""
    answers = trip.network.measured_road_for
    query = road_query(trip, start, end, toll_free) if answers else None
    if query is None or query in answers:
        return query and answers[query]
    # A fastest road without tolls is the toll-free one too.
    fastest = answers.get(query._replace(toll_free=False))
    return fastest if fastest and not fastest.toll_eur else None


class MeasuredRoads:
    """Puts the measured roads among a trip's arcs."""

    def __init__(self, trip: Trip) -> None:
        self._trip = trip

    def in_implied(self, arcs: Arcs, tails: Indices, heads: Indices, max_km: float) -> Arcs:
        """The implied roads from some nodes to others: measured, or else corrected estimates."""
        if correction := self._trip.network.correction:
            arcs = arcs._replace(
                km=arcs.km * correction.length,
                drive_h=arcs.drive_h * correction.time,
                energy_kwh=arcs.energy_kwh * correction.energy,
                toll=arcs.toll * correction.toll,
            )
        pairs = self._pairs
        pairs = pairs[np.isin(pairs[:, 0], tails) & np.isin(pairs[:, 1], heads)]
        return self._replaced(arcs, map(tuple, pairs.tolist()), max_km)

    def in_links(self, arcs: Arcs) -> Arcs:
        """The arcs of links, with the measured roads in place of those of estimated length."""
        if not len(self._pairs):
            return arcs
        listed = set(zip(arcs.tail.tolist(), arcs.head.tolist(), strict=True))
        pairs = [(tail, head) for tail, head in self._pairs.tolist() if (tail, head) in listed]
        return self._replaced(arcs, pairs, math.inf)

    @cached_property
    def _pairs(self) -> Indices:
        """A row of tail and head for each pair of nodes that lie at the ends of a measured road."""
        network = self._trip.network
        nodes_at: dict[Position | None, list[int]] = {}
        for index, node in enumerate(network.nodes if network.measured_roads else ()):
            nodes_at.setdefault(node.position, []).append(index)
        pairs = {
            (tail, head)
            for road in network.measured_roads
            for tail in nodes_at.get(road.start, ())
            for head in nodes_at.get(road.end, ())
            if tail != head
        }
        return np.array(sorted(pairs), np.int32).reshape(-1, 2)

    def _replaced(self, arcs: Arcs, pairs: Iterable[NodePair], max_km: float) -> Arcs:
        trip = self._trip
        nodes = trip.network.nodes
        is_kept = np.ones(len(arcs.tail), np.bool_)
        rows: list[tuple[NodePair, MeasuredRoad]] = []
        for tail, head in pairs:
            ends = nodes[tail].id, nodes[head].id
            first, last = np.searchsorted(arcs.tail, np.array([tail, tail + 1], arcs.tail.dtype))
            estimates = first + np.flatnonzero(arcs.head[first:last] == head)
            fastest = measured_road(trip, *ends)
            toll_free = measured_road(trip, *ends, toll_free=True)
            is_replaced = np.where(arcs.toll_free[estimates], bool(toll_free), bool(fastest))
            is_kept[estimates[is_replaced]] = False
            if toll_free is fastest or ends in trip.network.link_between:
                toll_free = None  # A link is one road.
            if fastest and toll_free and toll_free.toll_eur >= fastest.toll_eur:
                toll_free = None  # The tolls cannot be avoided.
            rows += [((tail, head), road) for road in (fastest, toll_free) if road]
        if not is_kept.all():
            arcs = arcs.select(is_kept)
        if not rows:
            return arcs
        measured = arcs_of(trip, self._table(rows))
        return merged([arcs, measured.select(measured.km <= max_km)])

    def _table(self, rows: list[tuple[NodePair, MeasuredRoad]]) -> RoadTable:
        network = self._trip.network
        roads = [road for _, road in rows]
        tail, head = np.array([pair for pair, _ in rows], np.int32).T.copy()
        columns = max(len(road.km_by_speed) for road in roads)
        limits_kmh = np.full((len(rows), columns), np.inf)
        km_by_limit = np.zeros((len(rows), columns))
        extra_h = np.array([road.extra_h for road in roads])
        toll = np.array([self._in_currency(road.toll_eur) for road in roads])
        for row, road in enumerate(roads):
            used = len(road.km_by_speed)
            limits_kmh[row, :used], km_by_limit[row, :used] = np.transpose(road.km_by_speed)
            ends = network.nodes[tail[row]].id, network.nodes[head[row]].id
            if link := network.link_between.get(ends):  # What the user typed still counts.
                toll[row] = link.toll or toll[row]
                extra_h[row] = link.extra_h or extra_h[row]
        return RoadTable(
            tail=tail,
            head=head,
            km_by_limit=km_by_limit,
            limits_kmh=limits_kmh,
            extra_h=extra_h,
            toll=toll,
            climb_m=np.array([road.climb_m for road in roads]),
            descent_m=np.array([road.descent_m for road in roads]),
            toll_free=np.array([road.toll_free for road in roads]),
            estimated=False,
        )

    def _in_currency(self, euros: float) -> float:
        return euros * toll_exchange_rate(self._trip.currency) if euros else 0.0
