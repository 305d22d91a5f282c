"""Where else to charge if a stop's charger is out of order."""

import heapq
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.points import points_in_space
from evplanner.geo.roads import Roads
from evplanner.model import driving
from evplanner.model.charging import usable_chargers
from evplanner.model.trip import Trip

# Bounds the search from a stop on an island, whose neighbours by air have no road to it.
MAX_CANDIDATES = 25


class Backup(NamedTuple):
    """The nearest other usable station. The length and the energy include its detour."""

    km: float
    path: tuple[str, ...]
    energy_kwh: float  # at the trip's slowest cruising speed

    @property
    def node(self) -> str:
        """The station's id."""
        return self.path[-1]


class _Candidate(NamedTuple):
    km: float
    path: tuple[str, ...]


class BackupFinder:
    """Finds the backups in one trip, and keeps them."""

    def __init__(self, trip: Trip, roads: Roads) -> None:
        self._trip = trip
        self._roads = roads
        self._found: dict[str, Backup | None] = {}

    def nearest(self, node_id: str) -> Backup | None:
        """The other usable station that is nearest by road, if a road leads to any."""
        if node_id not in self._found:
            candidates = [*self._along_links(node_id), *self._along_implied_roads(node_id)]
            self._found[node_id] = self._with_energy(min(candidates)) if candidates else None
        return self._found[node_id]

    def _with_energy(self, candidate: _Candidate) -> Backup:
        trip = self._trip
        legs = self._roads.legs(candidate.path, min(driving.cruising_speeds(trip)))
        detour = driving.detour(trip, trip.network.node(candidate.path[-1]))
        return Backup(*candidate, sum(leg.energy_kwh for leg in legs) + detour.energy_kwh)

    def _along_links(self, start: str) -> list[_Candidate]:
        """Dijkstra's algorithm, until no station can be nearer than one that it has found."""
        found: list[_Candidate] = []
        queue = [_Candidate(0.0, (start,))]
        settled = set()
        while queue and not (found and queue[0].km >= min(found).km):
            km, path = heapq.heappop(queue)
            node = self._trip.network.node(path[-1])
            if node.id in settled:
                continue
            settled.add(node.id)
            if node.id != start and usable_chargers(self._trip, node):
                found.append(_Candidate(km + node.detour_km, path))
            for end, link_km in self._links_from.get(node.id, ()):
                heapq.heappush(queue, _Candidate(km + link_km, (*path, end)))
        return found

    def _along_implied_roads(self, start: str) -> list[_Candidate]:
        """Tries the stations by their straight distance, until none can be nearer by road."""
        network = self._trip.network
        if network.roads == "links":
            return []
        points, detours_km = self._stations
        straight_km = np.linalg.norm(points - points[network.index_of[start]], axis=1)
        least_km = straight_km * min(network.road_factor, 1) + detours_km
        found: list[_Candidate] = []
        for index in np.argsort(least_km)[:MAX_CANDIDATES]:
            if least_km[index] >= (min(found).km if found else math.inf):
                break
            node = network.nodes[index]
            if leg := self._roads.leg(start, node.id):
                found.append(_Candidate(leg.km + node.detour_km, (start, node.id)))
        return found

    @cached_property
    def _links_from(self) -> dict[str, list[tuple[str, float]]]:
        """For each node, the far end and the length of the links that the journey may take."""
        nodes = self._trip.network.nodes
        arcs = self._roads.listed_arcs()
        links: dict[str, list[tuple[str, float]]] = {}
        for tail, head, km in zip(arcs.tail, arcs.head, arcs.km.tolist(), strict=True):
            links.setdefault(nodes[tail].id, []).append((nodes[head].id, km))
        return links

    @cached_property
    def _stations(self) -> tuple[Floats, Floats]:
        """Each node's point, and its detour, which is infinite where the car may not stop."""
        network = self._trip.network
        detours_km = [
            node.detour_km if usable_chargers(self._trip, node) else math.inf
            for node in network.nodes
        ]
        return points_in_space(network), np.array(detours_km)
