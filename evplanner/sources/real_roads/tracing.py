"""Finds the tolled stretches and the shuttle trains of a route, by tracing it edge by edge.

A route flags the whole way from one turn to the next as tolled if any of it is, which may be one
bridge in 200 km. A shuttle train it does not flag at all.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.passed_crossings import PassedCrossing
from evplanner.sources.real_roads.valhalla import (
    MAX_TRACE_KM,
    MAX_TRACE_POINTS,
    RefusedError,
    RouteLeg,
    TracedEdge,
    Valhalla,
)

# A trace whose length differs by more has followed other roads.
TRACE_TOLERANCE = 0.05
# A shuttle is looked for this far beyond the ends that the built-in map gives it.
SHUTTLE_MARGIN_KM = 10.0


class Stretch(NamedTuple):
    """A part of a route, by the distance along its shape."""

    start_km: float
    end_km: float

    @property
    def km(self) -> float:
        """Its length."""
        return self.end_km - self.start_km

    def within(self, other: "Stretch") -> "Stretch":
        """The part that lies in another stretch too. It has no length if there is none."""
        start_km = max(self.start_km, other.start_km)
        return Stretch(start_km, max(min(self.end_km, other.end_km), start_km))


class Passage(NamedTuple):
    """A stretch on board a ferry or a shuttle train."""

    stretch: Stretch
    hours: float


def tolled_stretches(router: Valhalla, route: RouteLeg) -> list[Stretch]:
    """Where a route is tolled. Where the router refuses to trace it, all that is flagged counts."""
    flagged = [
        Stretch(*route.span_km(maneuver))
        for maneuver in route.maneuvers
        if maneuver.toll and not maneuver.ferry
    ]
    tolled: list[Stretch] = []
    for stretch, edge in _traced_edges(router, route, flagged):
        if edge and not edge.toll:
            continue
        if tolled and math.isclose(tolled[-1].end_km, stretch.start_km):
            tolled[-1] = Stretch(tolled[-1].start_km, stretch.end_km)
        else:
            tolled.append(stretch)
    overlaps = (stretch.within(span) for stretch in tolled for span in flagged)
    return [stretch for stretch in overlaps if stretch.km]


def passages(router: Valhalla, route: RouteLeg, crossings: list[PassedCrossing]) -> list[Passage]:
    """A route's ferries, and its shuttle trains at those crossings that the built-in map knows."""
    found = [
        Passage(Stretch(*route.span_km(maneuver)), maneuver.time_s / 3600)
        for maneuver in route.maneuvers
        if maneuver.ferry
    ]
    unexplained = [
        Stretch(passed.start_km - SHUTTLE_MARGIN_KM, passed.end_km + SHUTTLE_MARGIN_KM)
        for passed in crossings
        if passed.crossing.hours and not any(passed.overlaps(*each.stretch) for each in found)
    ]
    shuttles: list[Passage] = []
    for stretch, edge in _traced_edges(router, route, unexplained):
        if edge is None or not edge.is_shuttle:
            continue
        hours = stretch.km / edge.speed_kmh
        if shuttles and math.isclose(shuttles[-1].stretch.end_km, stretch.start_km):
            earlier = shuttles.pop()
            stretch = Stretch(earlier.stretch.start_km, stretch.end_km)
            hours += earlier.hours
        shuttles.append(Passage(stretch, hours))
    return found + shuttles


def _traced_edges(
    router: Valhalla, route: RouteLeg, wanted: list[Stretch]
) -> Iterator[tuple[Stretch, TracedEdge | None]]:
    """The edges under some stretches and between them, or None for a piece that is not traced."""
    for first, last in _pieces(route.km_along, wanted):
        piece = Stretch(*route.km_along[[first, last]].tolist())
        try:
            edges = router.trace(route.points[first : last + 1])
        except RefusedError:
            edges = []
        traced_km = sum(edge.km for edge in edges)
        if not traced_km or not math.isclose(traced_km, piece.km, rel_tol=TRACE_TOLERANCE):
            yield piece, None
            continue
        start_km = piece.start_km
        for edge in edges:
            end_km = start_km + edge.km * piece.km / traced_km
            yield Stretch(start_km, end_km), edge
            start_km = end_km


def _pieces(km_along: Floats, wanted: list[Stretch]) -> Iterator[tuple[int, int]]:
    """The first and last point of each of the fewest traces that cover stretches given in order."""
    spans = np.searchsorted(km_along, wanted).clip(max=len(km_along) - 1).tolist()
    last = 0
    for span_first, span_last in spans:
        while max(last, span_first) < span_last:
            first = max(last, span_first)
            furthest = int(np.searchsorted(km_along, km_along[first] + MAX_TRACE_KM)) - 1
            furthest = min(max(furthest, first + 1), first + MAX_TRACE_POINTS)
            last = max(min(end, furthest) for begin, end in spans if begin < furthest)
            yield first, last
