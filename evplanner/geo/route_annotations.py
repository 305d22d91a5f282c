"""What lies along a plan: its ferries, and where else to charge if a charger is dead."""

import heapq
import math
from collections.abc import Mapping
from functools import cached_property
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.points import points_in_space
from evplanner.geo.roads import Roads
from evplanner.model.charging import usable_chargers
from evplanner.model.plan import Plan
from evplanner.model.trip import Trip

# Bounds the search from a stop on an island, whose neighbours by air have no road to it.
MAX_CANDIDATES = 25


class Backup(NamedTuple):
    """The nearest other usable station. `km` includes its detour."""

    km: float
    path: tuple[str, ...]

    @property
    def node(self) -> str:
        """The station's id."""
        return self.path[-1]


class HeightProfile(NamedTuple):
    """The heights along a leg. `km` rises from 0 to the leg's length."""

    km: Floats
    height_m: Floats


class RouteAnnotations(NamedTuple):
    """The findings for one plan."""

    backups: Mapping[str, Backup | None]  # by the id of each stop's station
    crossings: Mapping[int, tuple[str, ...]]  # names of ferries and tunnels, by the leg's index
    vignettes: tuple[str, ...] = ()  # the countries that ask for one, in the order of travel
    typical_speed_countries: tuple[str, ...] = ()  # where the map has one speed for all roads
    profiles: Mapping[int, HeightProfile] = MappingProxyType({})  # by the leg's index


class RouteAnnotator:
    """Annotates plans of one trip. It may load the highway map: keep it off the window's thread."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self._backups: dict[str, Backup | None] = {}

    def annotate(self, plan: Plan) -> RouteAnnotations:
        """The backup of each stop, and the crossings of each leg."""
        return RouteAnnotations(
            {stop.node: self.backup(stop.node) for stop in plan.stops},
            {
                index: tuple(each.name for each in self._roads.crossings(leg.start, leg.end))
                for index, leg in enumerate(plan.legs)
                if self.trip.network.roads == "highways"
            },
        )

    def backup(self, node_id: str) -> Backup | None:
        """The other usable station that is nearest by road, if a road leads to any."""
        if node_id not in self._backups:
            found = [*self._along_links(node_id), *self._along_implied_roads(node_id)]
            self._backups[node_id] = min(found, default=None)
        return self._backups[node_id]

    def _along_links(self, start: str) -> list[Backup]:
        found: list[Backup] = []
        queue, done = [Backup(0.0, (start,))], set()
        while queue and not (found and queue[0].km >= min(found).km):
            km, path = heapq.heappop(queue)
            if path[-1] in done:
                continue
            done.add(path[-1])
            node = self.trip.network.node(path[-1])
            if node.id != start and usable_chargers(self.trip, node):
                found.append(Backup(km + node.detour_km, path))
            for end, link_km in self._links_from.get(node.id, ()):
                heapq.heappush(queue, Backup(km + link_km, (*path, end)))
        return found

    def _along_implied_roads(self, start: str) -> list[Backup]:
        network = self.trip.network
        if network.roads == "links":
            return []
        points, detours_km = self._stations
        crow_km = np.linalg.norm(points - points[network.index_of[start]], axis=1)
        least_km = crow_km * min(network.road_factor, 1) + detours_km
        found: list[Backup] = []
        for index in np.argsort(least_km)[:MAX_CANDIDATES]:
            if least_km[index] >= (min(found).km if found else math.inf):
                break
            node = network.nodes[index]
            if leg := self._roads.leg(start, node.id):
                found.append(Backup(leg.km + node.detour_km, (start, node.id)))
        return found

    @cached_property
    def _roads(self) -> Roads:
        return Roads(self.trip)

    @cached_property
    def _links_from(self) -> dict[str, list[tuple[str, float]]]:
        links: dict[str, list[tuple[str, float]]] = {}
        for (start, end), link in self.trip.network.link_between.items():
            links.setdefault(start, []).append((end, link.km))
        return links

    @cached_property
    def _stations(self) -> tuple[Floats, Floats]:
        """Each node's point, and its detour, which is infinite where the car may not stop."""
        network = self.trip.network
        detours_km = [
            node.detour_km if usable_chargers(self.trip, node) else math.inf
            for node in network.nodes
        ]
        return points_in_space(network), np.array(detours_km)
