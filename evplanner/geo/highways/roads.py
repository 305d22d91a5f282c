"""The implied roads of `"roads": "highways"`."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise

import numpy as np

from evplanner.geo.arcs import Floats, Indices, RoadTable
from evplanner.geo.crossings import Crossing, crossings
from evplanner.geo.highways.access import MAX_ACCESS_KM
from evplanner.geo.highways.router import OFF_THE_MAP, Router, router_for
from evplanner.model.errors import InputError, NoPlanError
from evplanner.model.trip import Trip
from evplanner.model.validation import quoted


class HighwayRoads:
    """Estimates each leg along the built-in map. Nothing is loaded until it is needed."""

    def __init__(self, trip: Trip) -> None:
        self._trip, self._network = trip, trip.network

    def between(
        self, tails: Indices, heads: Indices, max_km: float, should_stop: Callable[[], bool]
    ) -> RoadTable | None:
        """See `ImpliedRoads`."""
        if not self._router.prepare(should_stop):
            return None
        if len(tails) * len(heads) == 1:
            figures = self._router.figures(tails[0], heads[0]) if tails[0] != heads[0] else None
            count = 1 if figures and figures[0] <= max_km else 0
            tail, head = tails[:count], heads[:count]
            km, extra_h, euros = np.array([figures or (0.0, 0.0, 0.0)])[:count].T
        else:
            if (found := self._router.pairs_within(max_km, should_stop)) is None:
                return None
            wanted = np.isin(found.ends[0], tails) & np.isin(found.ends[1], heads)
            tail, head = found.ends.compress(wanted, axis=1)
            km, extra_h, euros = found.figures.compress(wanted, axis=1)
        level = np.zeros(len(km))
        return RoadTable(
            tail=tail,
            head=head,
            km_by_limit=km[:, None],
            limits_kmh=np.array([np.inf]),
            extra_h=extra_h,
            toll=euros * (self._per_euro() if euros.any() else 1.0),
            climb_m=level,
            descent_m=level,
            toll_free=np.zeros(len(km), np.bool_),
        )

    def shape(self, start: str, end: str, toll_free: bool) -> Floats:
        """The way's points, as rows of latitude and longitude."""
        return self._router.route(*self._positions(start, end))[0]

    def crossings(self, start: str, end: str, toll_free: bool) -> tuple[Crossing, ...]:
        """The tunnels, ferries and toll bridges on the way, in order."""
        on_edge, edges = crossings().on_edge, self._router.route(*self._positions(start, end))[1]
        return tuple(on_edge[edge] for edge in edges if edge in on_edge)

    def unreached(self) -> dict[str, str]:
        """Why no road leads from the origin to a node, by the ids of all such nodes."""
        origin, regions = self._trip.journey.origin, self._regions
        if origin is None:
            return {}
        adrift = self._is_off_the_map(origin) and list(regions.values()).count(regions[origin]) == 1
        if adrift:  # It is the one to blame, not all the others.
            return {origin: self._why_apart(origin, origin)}
        return {
            node.id: self._why_apart(origin, node.id)
            for node in self._network.nodes
            if regions[node.id] != regions[origin]
        }

    def check_journey(self) -> None:
        """Raise `NoPlanError` if the roads do not reach a point of the journey."""
        journey = self._trip.journey
        calls = journey.origin, *(via.node for via in journey.via), journey.destination
        for start, end in pairwise(call for call in calls if call is not None):
            if self._regions[start] != self._regions[end]:
                raise NoPlanError(
                    f"No plan exists. {self._why_apart(start, end)} "
                    "Choose another place, or add a link for the missing road or ferry."
                )

    def _why_apart(self, start: str, end: str) -> str:
        for node in map(self._network.node, (end, start)):
            if self._is_off_the_map(node.id):
                return (
                    f"The roads do not reach {quoted(node.label)}: the map has no highway within "
                    f"{MAX_ACCESS_KM:g} km of it over land."
                )
        a, b = (quoted(self._network.node(each).label) for each in (start, end))
        return f"The roads do not reach {b} from {a}: the map has no highway or ferry between them."

    @cached_property
    def _regions(self) -> dict[str, int]:
        """A number for each node, the same for all that the map and the links join."""
        parts = enumerate(zip(self._network.nodes, self._router.parts, strict=True))
        region = {node.id: ~i if part == OFF_THE_MAP else part for i, (node, part) in parts}
        merged: dict[int, int] = {}

        def root(number: int) -> int:
            while number in merged:
                merged[number] = merged.get(merged[number], merged[number])
                number = merged[number]
            return number

        for link in self._network.links:
            if (a := root(region[link.start])) != (b := root(region[link.end])):
                merged[a] = b
        return {node_id: root(number) for node_id, number in region.items()}

    @cached_property
    def _router(self) -> Router:
        for node in self._network.nodes:
            if node.lat is None:
                cause = f"{quoted(node.id)} has no lat and lon, which highways need"
                raise InputError(f"network.nodes: {cause}")
        points = [(node.lat, node.lon) for node in self._network.nodes]
        return router_for(np.array(points, float).reshape(-1, 2))

    def _is_off_the_map(self, node_id: str) -> bool:
        return self._router.parts[self._network.index_of[node_id]] == OFF_THE_MAP

    def _positions(self, start: str, end: str) -> tuple[int, int]:
        return self._network.index_of[start], self._network.index_of[end]

    def _per_euro(self) -> float:
        currency, per_euro = self._trip.currency, crossings().per_euro
        if currency not in per_euro:
            raise InputError(
                f"currency: there is no exchange rate for {quoted(currency)}, so the fares of "
                f"ferries and tunnels cannot be given in it; use one of {', '.join(per_euro)}"
            )
        return per_euro[currency]
