"""All the roads of a trip: its listed links, and those that its `roads` setting implies."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from evplanner.geo import polylines
from evplanner.geo.arcs import (
    Arcs,
    Floats,
    ImpliedRoads,
    Indices,
    RoadTable,
    arcs_of,
    climbs_and_descents,
    no_arcs,
)
from evplanner.geo.crossings import Crossing
from evplanner.geo.measured import MeasuredRoads, measured_road
from evplanner.geo.passed_crossings import passed_crossings
from evplanner.geo.points import elevations_m
from evplanner.model import driving
from evplanner.model.network import Link
from evplanner.model.plan import Leg
from evplanner.model.replay import BrokenPlanError
from evplanner.model.trip import Trip

if TYPE_CHECKING:
    from evplanner.geo.highways.roads import HighwayRoads, RoadDetails

# Slow roads stretch the range. No drive on highways is taken to be longer than the car could go
# on level ground at this speed.
SLOW_HIGHWAY_DRIVE_KMH = 80.0

_LINK_ROW = np.dtype(
    [("tail", "i4"), ("head", "i4")]
    + [(name, "f8") for name in ("km", "limit_kmh", "extra_h", "toll")]
    + [(name, "?") for name in ("fixed_speed", "estimated", "two_way")]
)


def _link_row(link: Link, index_of: Mapping[str, int]) -> tuple[float, ...]:
    return (
        index_of[link.start],
        index_of[link.end],
        link.km,
        link.speed_kmh or link.limit_kmh or math.inf,
        link.extra_h,
        link.toll,
        link.speed_kmh is not None,
        link.km_estimated,
        link.two_way,
    )


def _never() -> bool:
    return False


class Roads:
    """Says what it takes to drive from one node of a trip straight to another.

    On highways, the first question loads the map: keep it off the window's thread.
    """

    def __init__(self, trip: Trip) -> None:
        self._trip = trip
        self._measured = MeasuredRoads(trip)

    def leg(
        self, start: str, end: str, cruise_kmh: float | None = None, toll_free: bool = False
    ) -> Leg | None:
        """The road between two nodes, given by id, if there is one.

        `cruise_kmh` is one of the trip's cruising speeds, by default the fastest. With
        `toll_free`, the road round the tolls is taken where there is one.
        """
        trip = self._trip
        network = trip.network
        link = network.link_between.get((start, end))
        if link:
            arcs = self._link_arcs([link])
            arcs = arcs.select(arcs.tail == network.index_of[start])
        else:
            tails = np.array([network.index_of[start]], np.int32)
            heads = np.array([network.index_of[end]], np.int32)
            arcs = self._implied_between(tails, heads, math.inf, _never)
        if not len(arcs.tail):
            return None
        speed = driving.cruising_speeds(trip).index(cruise_kmh) if cruise_kmh else 0
        return arcs.leg(trip, int(np.argmax(arcs.toll_free == toll_free)), speed)

    def legs(self, path: Sequence[str], cruise_kmh: float | None = None) -> tuple[Leg, ...]:
        """The legs along a path of node ids, on the fastest roads."""
        legs = []
        for start, end in pairwise(path):
            leg = self.leg(start, end, cruise_kmh)
            if leg is None:
                raise BrokenPlanError(f"no road leads from {start} to {end}")
            legs.append(leg)
        return tuple(legs)

    def listed_arcs(self) -> Arcs:
        """The links that the journey does not avoid, in each direction that they can be driven."""
        return self._link_arcs(self._trip.network.links)

    def implied_arcs(
        self,
        max_km: float,
        should_stop: Callable[[], bool] = _never,
        tails: Indices | None = None,
        heads: Indices | None = None,
    ) -> Arcs:
        """The implied roads up to a length, less those that a link overrides.

        `tails` and `heads` are sorted indices of nodes, by default all. There are no arcs if
        `should_stop` cut the work short. Raises `NoPlanError` if the highways do not reach a
        point of the journey.
        """
        network = self._trip.network
        everywhere = np.arange(len(network.nodes), dtype=np.int32)
        arcs = self._implied_between(
            everywhere if tails is None else tails,
            everywhere if heads is None else heads,
            max_km,
            should_stop,
        )
        if self._highways and not should_stop():
            self._highways.check_journey()
        if not network.links or not len(arcs.tail):
            return arcs
        index_of = network.index_of
        size = np.int64(len(network.nodes))
        listed = [index_of[start] * size + index_of[end] for start, end in network.link_between]
        return arcs.select(~np.isin(arcs.tail * size + arcs.head, listed))

    def reach_km(self, soc: float) -> float:
        """The length of the longest implied road that a share of the battery could cover."""
        trip = self._trip
        speeds_kmh = driving.cruising_speeds(trip)
        fall_m = 0.0
        if self._highways:
            speeds_kmh += (min(*speeds_kmh, SLOW_HIGHWAY_DRIVE_KMH),)
        elif trip.vehicle.mass_kg:
            heights_m = elevations_m(trip.network)
            fall_m = np.nanmax(heights_m, initial=0) - np.nanmin(heights_m, initial=0)
        soc -= driving.terrain_kwh(trip, 0.0, fall_m) / trip.vehicle.capacity_kwh
        return max(driving.range_km(trip, soc, speed_kmh) for speed_kmh in speeds_kmh)

    def shape(self, start: str, end: str, toll_free: bool = False) -> Floats:
        """A leg's road as rows of latitude and longitude: none unless both nodes have them."""
        ends = [self._trip.network.node(node_id) for node_id in (start, end)]
        if any(node.lat is None for node in ends):
            return np.empty((0, 2))
        if road := measured_road(self._trip, start, end, toll_free):
            return polylines.decoded(road.shape)
        if highways := self._highways_between(start, end):
            return highways.shape(start, end, toll_free)
        return np.array([(node.lat, node.lon) for node in ends])

    def crossings(self, start: str, end: str, toll_free: bool = False) -> tuple[Crossing, ...]:
        """The built-in map's tunnels, ferries and toll bridges on a leg, in order."""
        if road := measured_road(self._trip, start, end, toll_free):
            passed = passed_crossings(polylines.decoded(road.shape), road.extra_h > 0)
            return tuple(each.crossing for each in passed)
        highways = self._highways_between(start, end)
        return highways.crossings(start, end, toll_free) if highways else ()

    def details(self, start: str, end: str, toll_free: bool = False) -> "RoadDetails | None":
        """The heights and countries along a leg, if the built-in map gives its road."""
        highways = self._highways_between(start, end)
        return highways.details(start, end, toll_free) if highways else None

    def unreached(self) -> dict[str, str]:
        """The nodes to which no highway leads from the origin, by id, each with the reason."""
        return self._highways.unreached() if self._highways else {}

    def _link_arcs(self, links: Sequence[Link]) -> Arcs:
        return self._measured.in_links(arcs_of(self._trip, self._link_table(links)))

    def _link_table(self, links: Sequence[Link]) -> RoadTable:
        journey = self._trip.journey
        network = self._trip.network
        if journey.avoid_ferries:
            links = [link for link in links if not link.is_ferry]
        if journey.avoid_tolls:
            links = [link for link in links if link.is_ferry or not link.toll]
        index_of = network.index_of
        rows = np.array([_link_row(link, index_of) for link in links], _LINK_ROW)
        back = rows[rows["two_way"]]
        back["tail"], back["head"] = back["head"].copy(), back["tail"].copy()
        rows = np.concatenate((rows, back), dtype=_LINK_ROW)
        rows = rows.take(np.lexsort((rows["head"], rows["tail"])))
        tail = rows["tail"].copy()
        head = rows["head"].copy()
        climb_m, descent_m = climbs_and_descents(elevations_m(network), tail, head)
        return RoadTable(
            tail=tail,
            head=head,
            km_by_limit=rows["km"][:, None].copy(),
            limits_kmh=rows["limit_kmh"][:, None],
            extra_h=rows["extra_h"],
            toll=rows["toll"].copy(),
            climb_m=climb_m,
            descent_m=descent_m,
            toll_free=np.zeros(len(rows), np.bool_),
            estimated=rows["estimated"],
            fixed_speed=rows["fixed_speed"],
        )

    def _implied_between(
        self, tails: Indices, heads: Indices, max_km: float, should_stop: Callable[[], bool]
    ) -> Arcs:
        implied = self._highways or self._straight
        table = implied.between(tails, heads, max_km, should_stop) if implied else None
        if table is None:
            return no_arcs(self._trip)
        return self._measured.in_implied(arcs_of(self._trip, table), tails, heads, max_km)

    def _highways_between(self, start: str, end: str) -> "HighwayRoads | None":
        listed = (start, end) in self._trip.network.link_between
        return None if listed or start == end else self._highways

    # Both are imported on first use, so that a trip without them does not wait for Numba.

    @cached_property
    def _straight(self) -> ImpliedRoads | None:
        if self._trip.network.roads != "straight":
            return None
        from evplanner.geo.straight import StraightRoads

        return StraightRoads(self._trip)

    @cached_property
    def _highways(self) -> "HighwayRoads | None":
        if self._trip.network.roads != "highways":
            return None
        from evplanner.geo.highways.roads import HighwayRoads

        return HighwayRoads(self._trip)
