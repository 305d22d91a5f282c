"""Lays the stretches of the corridors that the source lacks."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.highways.water import Shores, flat_km
from map_build.corridors import NEAR_PLACE_KM, Corridor
from map_build.road_map import EdgeFinder, RoadMap
from map_build.shorelines import driest_line

# A road is missing if the route between two neighbouring places is longer than this.
MISSING_FACTOR = 1.6
MISSING_KM = 18.0
SAME_PLACE_KM = 3.5  # edges that lie this much further from a place than its nearest pass it too
WINDING = 1.1  # the length of a road that is laid, against its line


def lay_missing_roads(roads: RoadMap, shores: Shores, corridors: Sequence[Corridor]) -> list[str]:
    """Add a road between a corridor's places where the map has none. Returns a line for each."""
    places = _CorridorPlaces(roads)
    laid = []
    for corridor in corridors:
        for start, end in pairwise(corridor.points):
            km = flat_km(start, end)
            if places.are_joined(start, end, MISSING_FACTOR * km + MISSING_KM):
                continue
            line, wet_km = driest_line(shores, start, end)
            line_km = sum(flat_km(*pair) for pair in pairwise(line))
            a = places.junction(start)
            b = places.junction(end)
            roads.add_bent_road(a, line[1:-1], b, WINDING * line_km)
            laid.append(f"{corridor.name}: {km:.0f} km from {start} to {end}, {wet_km:.0f} wet")
    return laid


class _CorridorPlaces:
    """Where the places of corridors lie on a map."""

    def __init__(self, roads: RoadMap) -> None:
        self._roads = roads
        self._finder = EdgeFinder(roads)
        self._junction_at: dict[tuple[float, ...], int] = {}

    def are_joined(self, start: Floats, end: Floats, limit_km: float) -> bool:
        """Whether a road of at most some length leads from one place to another."""
        if set(self._edges(start)) & set(self._edges(end)):
            return True
        to_end_km = self._junctions_km(end)
        for junction, first_km in self._junctions_km(start).items():
            reached_km = self._roads.within(junction, limit_km - first_km)
            for last, last_km in to_end_km.items():
                if first_km + reached_km.get(last, np.inf) + last_km <= limit_km:
                    return True
        return False

    def junction(self, place: Floats) -> int:
        """A junction at a place, through which the nearest edge is led."""
        roads = self._roads
        if tuple(place) not in self._junction_at:
            edges = [edge for edge in self._edges(place) if edge not in roads.crossings]
            if edges:
                a, b = edges[0]
                [junction] = roads.split_edge(a, [place], b)
            else:
                junction = roads.add_junction(place)
            self._junction_at[tuple(place)] = junction
        return self._junction_at[tuple(place)]

    def _edges(self, place: Floats) -> list[tuple[int, int]]:
        """The edges that pass a place, the nearest first."""
        near = self._finder.near(place, NEAR_PLACE_KM)
        return [(a, b) for km, a, b in near if km <= near[0][0] + SAME_PLACE_KM]

    def _junctions_km(self, place: Floats) -> dict[int, float]:
        """The junctions by which a place is left, and how far each is."""
        junctions = [end for edge in self._edges(place) for end in edge]
        if tuple(place) in self._junction_at:
            junctions = [self._junction_at[tuple(place)]]
        return {junction: flat_km(place, self._roads.points[junction]) for junction in junctions}
