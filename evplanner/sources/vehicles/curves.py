"""Charging curves as bands, from measured points or from a maker's two headline figures."""

import functools
import math
from collections.abc import Sequence
from itertools import pairwise

from evplanner.model.base import CurveBands

# Pairs of (charge from 0 to 1, kW), with straight lines between them.
Points = Sequence[tuple[float, float]]

QUOTED_RANGE = (0.1, 0.8)  # Makers quote the time from 10 to 80 %.
# Each band is one more breakpoint for the solvers, so a curve gets only those that it needs.
MAX_BANDS = 8
_TOLERANCE = 0.01  # of the quoted time, at any charge within a band
_USUAL_ENDS = (0.3, 0.5, 0.65, 0.8)
_USUAL_TAIL = ((0.9, 0.6), (1.0, 0.3))  # shares of the power just below 80 %


def bands_from_points(points: Points) -> CurveBands:
    """Bands that each take as long as the curve does. 10 and 80 % are always ends of bands."""
    hours = _hours_by_percent(points)
    first, last = (round(100 * soc) for soc in QUOTED_RANGE)

    @functools.cache
    def worst_error(low: int, high: int) -> tuple[float, int]:
        pace = (hours[high] - hours[low]) / (high - low)
        return max((abs(hours[low] + pace * (at - low) - hours[at]), at) for at in range(low, high))

    ends = [0, first, last, 100]
    while len(ends) <= MAX_BANDS:
        error, at = max(worst_error(low, high) for low, high in pairwise(ends))
        if error <= _TOLERANCE * (hours[last] - hours[first]):
            break
        ends = sorted([*ends, at])
    return _rounded([(b / 100, (b - a) / 100 / (hours[b] - hours[a])) for a, b in pairwise(ends)])


def usual_bands(battery_kwh: float, peak_kw: float, quoted_h: float) -> CurveBands:
    """A curve that starts at its peak and falls evenly, so as to take the quoted time."""

    def falling_by(ratio: float) -> CurveBands:
        bands = [(soc, peak_kw * ratio**step) for step, soc in enumerate(_USUAL_ENDS)]
        return (*bands, *((soc, share * bands[-1][1]) for soc, share in _USUAL_TAIL))

    low, high = 0.1, 1.0  # of the ratio
    while high - low > 1e-6:
        ratio = (low + high) / 2
        too_slow = quoted_hours(falling_by(ratio), battery_kwh) > quoted_h
        low, high = (ratio, high) if too_slow else (low, ratio)
    return _rounded(falling_by(low))


def quoted_hours(curve: CurveBands, battery_kwh: float) -> float:
    """The time from 10 to 80 % on a charger that is no limit."""
    first, last = QUOTED_RANGE
    return battery_kwh * sum(
        max(min(high, last) - max(low, first), 0) / power_kw
        for (low, _), (high, power_kw) in pairwise([(0.0, 0.0), *curve])
    )


def _hours_by_percent(points: Points) -> list[float]:
    """For each kWh of battery, the time up to each whole percent: the integral of 1 / power."""
    hours = [0.0]
    before_h = 0.0
    level_ends = [(0.0, points[0][1]), *points, (1.0, points[-1][1])]
    for (low, low_kw), (high, high_kw) in pairwise(level_ends):
        if low < high:
            slope = (high_kw - low_kw) / (high - low)
            while (soc := len(hours) / 100) <= high:
                hours.append(before_h + _hours_along(soc - low, low_kw, slope))
            before_h += _hours_along(high - low, low_kw, slope)
    return hours


def _hours_along(share: float, start_kw: float, slope: float) -> float:
    return math.log1p(slope * share / start_kw) / slope if slope else share / start_kw


def _rounded(bands: Sequence[tuple[float, float]]) -> CurveBands:
    """Three digits of power, and one band in place of equal neighbours."""
    rounded = [(soc, float(f"{power_kw:.3g}")) for soc, power_kw in bands]
    return tuple(band for band, after in pairwise([*rounded, (1, 0)]) if band[1] != after[1])
