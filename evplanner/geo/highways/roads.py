"""The implied roads of `"roads": "highways"`."""

from collections import Counter
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats, Indices, RoadTable
from evplanner.geo.countries import Country, countries
from evplanner.geo.crossings import Crossing, crossings, toll_exchange_rate
from evplanner.geo.highways.access import MAX_ACCESS_KM, NO_EDGE
from evplanner.geo.highways.hierarchy import Metric
from evplanner.geo.highways.paths import RoadPath
from evplanner.geo.highways.router import (
    OFF_THE_MAP,
    Position,
    Router,
    ShouldStop,
    never,
    shared_router,
)
from evplanner.model.errors import InputError, NoPlanError
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted

_NOT_JOINED = -1


class RoadDetails(NamedTuple):
    """What the map knows of one road, beyond its figures."""

    km: Floats  # from the start to each point of the height profile
    height_m: Floats
    # In the order of travel:
    km_by_country: Counter[Country]
    vignette_km: Counter[Country]  # on the roads that need the country's vignette


class HighwayRoads:
    """Estimates roads along the built-in map. A node is joined to it when it is first asked for."""

    def __init__(self, trip: Trip) -> None:
        self._trip = trip
        self._network = trip.network
        self._metric = Metric(trip.journey.avoid_tolls, trip.journey.avoid_ferries)
        self._place_of = np.full(len(trip.network.nodes), _NOT_JOINED, np.int32)
        self._is_journey_checked = False

    def between(
        self, tails: Indices, heads: Indices, max_km: float, should_stop: ShouldStop
    ) -> RoadTable | None:
        """See `ImpliedRoads`. A pair's toll-free road, if it has one, follows its fastest."""
        if not self._join(np.concatenate([tails, heads]), should_stop):
            return None
        table = self._router.table(self._place_of, tails, heads, max_km, self._metric, should_stop)
        if table is None or not table.toll.any():
            return table
        return table._replace(toll=table.toll * toll_exchange_rate(self._trip.currency))

    def shape(self, start: str, end: str, toll_free: bool) -> Floats:
        """A road's points, as rows of latitude and longitude."""
        return self._path(start, end, toll_free).shape

    def crossings(self, start: str, end: str, toll_free: bool) -> tuple[Crossing, ...]:
        """The ferries, shuttles, toll bridges and toll tunnels on a road, in order."""
        on_edge = crossings().on_edge
        edges = self._path(start, end, toll_free).edges.tolist()
        return tuple(on_edge[edge] for edge in edges if edge in on_edge)

    def details(self, start: str, end: str, toll_free: bool) -> RoadDetails:
        """A road's heights and countries."""
        path = self._path(start, end, toll_free)
        graph = self._router.graph
        details = RoadDetails(path.km, path.height_m.astype(float), Counter(), Counter())
        listed = countries()
        for edge, km in zip(path.edges.tolist(), np.diff(path.km).tolist(), strict=True):
            if edge != NO_EDGE:
                country = listed[graph.country[edge]]
                details.km_by_country[country] += km
                if country.needs_vignette(graph.is_motorway[edge]):
                    details.vignette_km[country] += km
        return details

    def unreached(self) -> dict[str, str]:
        """Why no road leads from the origin to a node, by the ids of all such nodes."""
        origin = self._trip.journey.origin
        if origin is None:
            return {}
        region_of = self._regions([node.id for node in self._network.nodes])
        apart = [node_id for node_id, region in region_of.items() if region != region_of[origin]]
        if self._is_off_the_map(origin) and len(apart) == len(region_of) - 1:
            return {origin: self._why_apart(origin, origin)}  # It is to blame, not all the others.
        return {node_id: self._why_apart(origin, node_id) for node_id in apart}

    def check_journey(self) -> None:
        """Raise `NoPlanError` if the roads do not reach a point of the journey."""
        if self._is_journey_checked:
            return
        journey = self._trip.journey
        given = journey.origin, *(via.node for via in journey.via), journey.destination
        points = [node_id for node_id in given if node_id is not None]
        region_of = self._regions(points)
        for start, end in pairwise(points):
            if region_of[start] != region_of[end]:
                raise NoPlanError(
                    f"No plan exists. {self._why_apart(start, end)} "
                    "Choose another place, or add a link for the missing road or ferry."
                )
        self._is_journey_checked = True

    def _why_apart(self, start: str, end: str) -> str:
        for node in map(self._network.node, (end, start)):
            if self._is_off_the_map(node.id):
                return (
                    f"The roads do not reach {quoted(node.label)}: the map has no highway within "
                    f"{MAX_ACCESS_KM:g} km of it over land."
                )
        a, b = (quoted(self._network.node(each).label) for each in (start, end))
        return f"The roads do not reach {b} from {a}: the map has no highway or ferry between them."

    def _regions(self, node_ids: list[str]) -> dict[str, int]:
        """A number for each of some nodes, the same for all that the map and the links join."""
        link_ends = [end for link in self._network.links for end in (link.start, link.end)]
        nodes = self._indices([*link_ends, *node_ids])
        self._join(nodes)
        parts = self._router.parts(self._place_of[nodes])
        # A node off the map is a region of its own.
        _, region = np.unique(np.where(parts == OFF_THE_MAP, ~nodes, parts), return_inverse=True)
        linked, wanted = np.split(region, [len(link_ends)])
        if link_ends:
            from scipy.cluster.hierarchy import DisjointSet

            merged = DisjointSet(region.tolist())
            for a, b in linked.reshape(-1, 2).tolist():
                merged.merge(a, b)
            wanted = np.array([merged[each] for each in wanted.tolist()])
        return dict(zip(node_ids, wanted.tolist(), strict=True))

    def _is_off_the_map(self, node_id: str) -> bool:
        return bool(self._router.parts(self._place_of[self._indices([node_id])]) == OFF_THE_MAP)

    def _path(self, start: str, end: str, toll_free: bool) -> RoadPath:
        nodes = self._indices([start, end])
        self._join(nodes)
        tail, head = np.split(self._place_of[nodes], 2)
        if toll_free or self._metric.avoid_tolls:
            # The road that avoids tolls is taken only where it has a row.
            table = self._router.table(self._place_of, nodes[:1], nodes[1:], np.inf, self._metric)
            toll_free = table is not None and bool(table.toll_free.any())
        [path] = self._router.paths(tail, head, self._metric._replace(avoid_tolls=toll_free))
        return path

    def _join(self, nodes: Indices, should_stop: ShouldStop = never) -> bool:
        """Give some nodes their places on the map. Returns whether that was finished."""
        missing = np.unique(nodes[self._place_of[nodes] == _NOT_JOINED])
        positions = [self._position(index) for index in missing.tolist()]
        if not self._router.prepare(positions, should_stop):
            return False
        self._place_of[missing] = self._router.join(positions)
        return True

    def _position(self, index: int) -> Position:
        node = self._network.nodes[index]
        if node.lat is None or node.lon is None:
            cause = f"{quoted(node.id)} has no lat and lon, which highways need"
            raise InputError(f"network.nodes: {cause}")
        return node.lat, node.lon, node.elevation_m

    def _indices(self, node_ids: list[str]) -> Indices:
        index_of = self._network.index_of
        return np.array([index_of[node_id] for node_id in node_ids], np.int32)

    @cached_property
    def _router(self) -> Router:
        return shared_router()
