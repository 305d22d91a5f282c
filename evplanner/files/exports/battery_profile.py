"""The lines of the battery chart, for the window and for paper."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from evplanner.geo.arcs import Floats
from evplanner.geo.route_annotations import HeightProfile, RouteAnnotations
from evplanner.model import driving
from evplanner.model.plan import Leg, Plan
from evplanner.model.trip import Trip

# The chart draws the top of its scale of heights level with this charge.
TERRAIN_TOP_SOC = 0.7
# The least top of that scale, so that low hills look low.
LEAST_TERRAIN_TOP_M = 800
_TERRAIN_TOP_STEP_M = 100


class BatteryProfile(NamedTuple):
    """The charge and the height at points along a plan. A stop is two points at one distance."""

    km: Floats
    soc: Floats
    height_m: Floats  # NaN where it is unknown

    @property
    def terrain_top_m(self) -> float | None:
        """A round height above the whole route, or None if no height is known."""
        if np.isnan(self.height_m).all():
            return None
        steps = math.ceil(np.nanmax(self.height_m) / _TERRAIN_TOP_STEP_M)
        return max(steps * _TERRAIN_TOP_STEP_M, LEAST_TERRAIN_TOP_M)

    def terrain(self) -> Floats:
        """The heights on the chart's scale of charge, with 0 where they are unknown."""
        heights_m = np.nan_to_num(self.height_m).clip(min=0)
        return heights_m * TERRAIN_TOP_SOC / (self.terrain_top_m or LEAST_TERRAIN_TOP_M)


def battery_profile(
    trip: Trip, plan: Plan, annotations: RouteAnnotations | None = None
) -> BatteryProfile:
    """The charge along a plan. It follows the terrain on the legs whose heights are annotated."""
    heights = annotations.profiles if annotations else {}
    stop_at = {stop.path_index: stop for stop in plan.stops}
    km = 0.0
    soc = trip.journey.start_soc
    pieces: list[tuple[ArrayLike, ArrayLike, ArrayLike]] = []
    for index, leg in enumerate(plan.legs):
        unknown = HeightProfile(np.array([0.0, leg.km]), np.full(2, np.nan))
        profile = heights.get(index, unknown)
        if index in stop_at:
            stop = stop_at[index]
            detour_kms = [km, km + stop.detour_km]
            pieces.append((detour_kms, [soc, stop.arrival_soc], profile.height_m[[0, 0]]))
            km += stop.detour_km
            soc = stop.departure_soc
        socs = soc - _used_kwh(trip, leg, profile) / trip.vehicle.capacity_kwh
        pieces.append((km + profile.km, socs, profile.height_m))
        km += leg.km
        soc = socs[-1]
    if not pieces:
        pieces.append(([km], [soc], np.full(1, np.nan)))
    kms, socs, heights_m = (np.concatenate(column) for column in zip(*pieces, strict=True))
    return BatteryProfile(kms, socs.clip(0, 1), heights_m)


def spread(places: Sequence[float], gap: float, end: float) -> list[float]:
    """Rising places between 0 and `end`, moved `gap` apart so that their marks do not overlap."""
    gap = min(gap, end / max(len(places), 1))
    moved: list[float] = []
    for index, place in enumerate(places):
        earliest = moved[-1] + gap if moved else place
        latest = end - gap * (len(places) - 1 - index)
        moved.append(min(max(place, earliest), latest))
    return moved


def _used_kwh(trip: Trip, leg: Leg, profile: HeightProfile) -> Floats:
    """The energy used from a leg's start to each point of its profile. It ends at the leg's own.

    Hills take their share where they lie, and the rest is spread evenly by distance.
    """
    rises_m = np.nan_to_num(np.diff(profile.height_m, prepend=profile.height_m[0]))
    hills_kwh = np.cumsum(driving.terrain_kwh(trip, rises_m.clip(min=0), -rises_m.clip(max=0)))
    shares = profile.km / leg.km if leg.km else np.linspace(0, 1, len(profile.km))
    return hills_kwh + shares * (leg.energy_kwh - hills_kwh[-1])
