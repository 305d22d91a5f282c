"""Which of the built-in map's bridges, tunnels and ferries a router's road passes."""

from typing import NamedTuple

import numpy as np

from evplanner.geo.arcs import Floats
from evplanner.geo.crossings import Crossing, crossings
from evplanner.geo.polylines import nearest_on_line
from evplanner.model.distance import great_circle_km

# How far the road may lie from a crossing's ends, which the map gives roughly.
BRIDGE_TOLERANCE_KM = 2.0
FERRY_TOLERANCE_KM = 8.0
# A road that passes both ends, but takes much longer between them, has gone round.
MAX_DETOUR_FACTOR = 1.6
_MARGIN_DEGREES = 0.3


class PassedCrossing(NamedTuple):
    """A crossing, and how far along the road's shape it begins and ends."""

    start_km: float
    end_km: float
    crossing: Crossing

    def overlaps(self, start_km: float, end_km: float) -> bool:
        """Whether it covers most of a stretch of the road, or that stretch most of it."""
        shared_km = min(self.end_km, end_km) - max(self.start_km, start_km)
        return shared_km > 0.5 * min(self.end_km - self.start_km, end_km - start_km)


def passed_crossings(shape: Floats, has_ferry: bool) -> list[PassedCrossing]:
    """The crossings along a road, in order. Of two side by side, the closer one counts."""
    table = crossings()
    south_west = shape.min(axis=0) - _MARGIN_DEGREES
    north_east = shape.max(axis=0) + _MARGIN_DEGREES
    is_near = ((table.ends >= south_west) & (table.ends <= north_east)).all(axis=(1, 2))
    listed = list(table.on_edge.values())
    candidates = []
    for row in np.flatnonzero(is_near).tolist():
        crossing = listed[row]
        if crossing.hours and not has_ferry:
            continue
        first, second = table.ends[row]
        first_km, first_gap_km = nearest_on_line(shape, first)
        second_km, second_gap_km = nearest_on_line(shape, second)
        tolerance_km = FERRY_TOLERANCE_KM if crossing.hours else BRIDGE_TOLERANCE_KM
        detour_factor = abs(second_km - first_km) / great_circle_km(*first, *second)
        is_close = max(first_gap_km, second_gap_km) <= tolerance_km
        if is_close and 1 / MAX_DETOUR_FACTOR <= detour_factor <= MAX_DETOUR_FACTOR:
            start_km, end_km = sorted((first_km, second_km))
            passed = PassedCrossing(start_km, end_km, crossing)
            candidates.append((first_gap_km + second_gap_km, passed))
    found: list[PassedCrossing] = []
    for _, passed in sorted(candidates):
        if not any(other.overlaps(passed.start_km, passed.end_km) for other in found):
            found.append(passed)
    return sorted(found)
