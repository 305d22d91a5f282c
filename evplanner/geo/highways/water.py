"""Whether a straight line keeps to the land."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from evplanner.geo.arcs import Floats
from evplanner.geo.basemap import Lines
from evplanner.jit import kernel
from evplanner.model.distance import EARTH_RADIUS_KM

KM_PER_DEGREE = math.radians(EARTH_RADIUS_KM)
ROWS_PER_DEGREE = 200
STEP_KM = 0.2
# The shores are drawn roughly: a line may touch water, more so from a place that is drawn in it.
MAX_WET_KM = 0.5
SHORE_ERROR_KM = 2.5

_ROW_STRIDE = 1000.0  # more than the range of longitude


class Shores(NamedTuple):
    """Where the shores cut each parallel, as sorted values of row × 1000 + longitude."""

    coasts: Floats
    lakes: Floats


def shores_of(outlines: dict[str, Lines]) -> Shores:
    """The shores in `basemap.outlines`."""
    coasts, lakes = (
        np.sort(_cuts(rings.points, np.cumsum(rings.sizes)))
        for rings in (outlines["land"], outlines["lakes"])
    )
    return Shores(coasts, lakes)


@kernel
def _cuts(points: Floats, ring_ends: NDArray[np.int64]) -> Floats:
    """Where closed rings cut the parallel through the middle of each row, in no order."""
    cuts = []
    start = 0
    for end in ring_ends:
        for i in range(start, end - 1):
            row_a = points[i, 0] * ROWS_PER_DEGREE - 0.5
            row_b = points[i + 1, 0] * ROWS_PER_DEGREE - 0.5
            for row in range(math.ceil(min(row_a, row_b)), math.ceil(max(row_a, row_b))):
                share = (row - row_a) / (row_b - row_a)
                lon = points[i, 1] + share * (points[i + 1, 1] - points[i, 1])
                cuts.append(row * _ROW_STRIDE + lon)
        start = end
    return np.array(cuts)


@kernel
def is_wet(shores: Shores, lat: float, lon: float) -> bool:
    """Whether a point lies in the sea or a large lake."""
    # Rings cut every row an even number of times, so the rows before this one cancel out.
    at = math.floor(lat * ROWS_PER_DEGREE) * _ROW_STRIDE + lon
    on_land = np.searchsorted(shores.coasts, at) % 2 == 1
    return not on_land or bool(np.searchsorted(shores.lakes, at) % 2 == 1)


@kernel
def flat_km(a: Floats, b: Floats) -> float:
    """The length of a line that is straight in latitude and longitude."""
    across = (a[1] - b[1]) * math.cos(math.radians((a[0] + b[0]) / 2))
    return KM_PER_DEGREE * math.hypot(a[0] - b[0], across)


@kernel
def wet_km(shores: Shores, a: Floats, b: Floats) -> float:
    """How much of such a line lies in water, the same in both directions."""
    return _wet_km(shores, a, b, math.inf)


@kernel
def is_dry(shores: Shores, a: Floats, b: Floats) -> bool:
    """Whether a car may be taken to drive along a line, given how rough the shores are."""
    at_shore = is_wet(shores, a[0], a[1]) or is_wet(shores, b[0], b[1])
    allowed_km = SHORE_ERROR_KM if at_shore else MAX_WET_KM
    return _wet_km(shores, a, b, allowed_km) <= allowed_km


@kernel
def _wet_km(shores: Shores, a: Floats, b: Floats, enough_km: float) -> float:
    """Samples the line from `a` on, and gives up once more than `enough_km` of it are wet."""
    is_swapped = (a[0], a[1]) > (b[0], b[1])
    if is_swapped:  # Both directions must look at the very same points.
        a, b = b, a
    km = flat_km(a, b)
    steps = int(km / STEP_KM) + 1
    wet_steps = 0
    for step in range(steps):
        share = ((steps - 1 - step if is_swapped else step) + 0.5) / steps
        if is_wet(shores, a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])):
            wet_steps += 1
            if km * wet_steps / steps > enough_km:
                break
    return km * wet_steps / steps
