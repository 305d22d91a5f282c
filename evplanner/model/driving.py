"""The one place that says what energy driving takes, by speed, weather, load and terrain.

The stated consumption has two parts. Air drag grows with the square of the air speed and with the
density of the air. The rest is mostly rolling resistance, which grows with the mass and in the
cold. Heating and cooling come on top, and take power by the hour.

Speeds and heights may be numbers or NumPy arrays.
"""

from typing import Any, NamedTuple

from evplanner.model.network import Node
from evplanner.model.trip import Trip

Values = Any  # a number, or a NumPy array of them

MILD_C = 20.0  # at which the stated consumption holds
ABSOLUTE_ZERO_C = -273.15
# These two are fitted to measured runs by `python -m tests.benchmarks.consumption`.
ROLLING_GAIN_PER_DEGREE = 0.015  # below MILD_C
HEATING_KW_PER_DEGREE = 0.05  # below MILD_C
COOLING_FROM_C = 25.0
COOLING_KW_PER_DEGREE = 0.08
TYPICAL_MASS_KG = 2000.0  # weighs an extra load against a car that states no mass

KWH_PER_KG_M = 9.81 / 3.6e6
CLIMBING_EFFICIENCY = 0.9
RECOVERED_SHARE = 0.7

SPEED_STEP_KMH = 10.0
SPEED_STEP_MPH_IN_KMH = 5 * 1.609344
SPEED_COUNT = 4


class Detour(NamedTuple):
    """What it takes to leave the road for a station's chargers."""

    hours: Values
    energy_kwh: Values


def cruising_speeds(trip: Trip) -> tuple[float, ...]:
    """The speeds in km/h that a drive may have, fastest first."""
    return tuple(sorted(set(trip.journey.speeds_kmh), reverse=True)) or (trip.vehicle.speed_kmh,)


def speed_steps(top_kmh: float, miles: bool = False, count: int = SPEED_COUNT) -> tuple[float, ...]:
    """A top speed and those below it in steps of 10 km/h or 5 mph, down to half of it at most."""
    step_kmh = SPEED_STEP_MPH_IN_KMH if miles else SPEED_STEP_KMH
    slower = (round(top_kmh - steps * step_kmh, 6) for steps in range(1, count))
    return (top_kmh, *(speed_kmh for speed_kmh in slower if speed_kmh >= top_kmh / 2))


def has_speeds_in_mph(trip: Trip) -> bool:
    """Whether the trip lists cruising speeds, and all of them are round in mph."""
    steps = [speed_kmh / SPEED_STEP_MPH_IN_KMH for speed_kmh in trip.journey.speeds_kmh]
    return bool(steps) and all(abs(step - round(step)) < 1e-4 for step in steps)


def kwh_per_km(trip: Trip, speed_kmh: Values) -> Values:
    """The consumption on level ground at a steady speed, with the trip's weather and load."""
    vehicle = trip.vehicle
    journey = trip.journey
    temperature_c = MILD_C if journey.temperature_c is None else journey.temperature_c
    degrees_below_mild = max(MILD_C - temperature_c, 0.0)

    air_speed_kmh = _not_below_zero(speed_kmh + journey.headwind_kmh)
    drag = (air_speed_kmh / (vehicle.reference_speed_kmh or speed_kmh)) ** 2
    drag *= (MILD_C - ABSOLUTE_ZERO_C) / (temperature_c - ABSOLUTE_ZERO_C)
    drag *= 1 + journey.extra_drag

    rolling = 1 + journey.extra_load_kg / (vehicle.mass_kg or TYPICAL_MASS_KG)
    rolling *= 1 + ROLLING_GAIN_PER_DEGREE * degrees_below_mild

    cabin_kw = HEATING_KW_PER_DEGREE * degrees_below_mild
    cabin_kw += COOLING_KW_PER_DEGREE * max(temperature_c - COOLING_FROM_C, 0.0)

    stated = vehicle.consumption_kwh_per_100km * vehicle.consumption_factor / 100
    return stated * (rolling + vehicle.drag_share * (drag - rolling)) + cabin_kw / speed_kmh


def terrain_kwh(trip: Trip, climb_m: Values, descent_m: Values) -> Values:
    """What climbs take, less what descents give back. Nothing, for a car that states no mass."""
    mass_kg = trip.vehicle.mass_kg
    loaded_kg = mass_kg + trip.journey.extra_load_kg if mass_kg else 0.0
    return loaded_kg * KWH_PER_KG_M * (climb_m / CLIMBING_EFFICIENCY - descent_m * RECOVERED_SHARE)


def road_kwh(trip: Trip, level_kwh: Values, climb_m: Values, descent_m: Values) -> Values:
    """A road's energy, from what it would take on level ground. The charge never rises."""
    if trip.vehicle.mass_kg is None:
        return level_kwh
    return _not_below_zero(level_kwh + terrain_kwh(trip, climb_m, descent_m))


def detour(trip: Trip, node: Node) -> Detour:
    """The detour of a stop at this node."""
    return detour_of(trip, node.detour_km) if node.detour_km else Detour(0.0, 0.0)


def detour_of(trip: Trip, km: Values) -> Detour:
    """A detour of some length. It is level, and driven at the vehicle's own speed."""
    speed_kmh = trip.vehicle.speed_kmh
    return Detour(km / speed_kmh, km * kwh_per_km(trip, speed_kmh))


def range_km(trip: Trip, soc: float = 1.0, speed_kmh: float | None = None) -> float:
    """How far a share of the battery goes on level ground, by default at the top cruising speed."""
    consumption = kwh_per_km(trip, speed_kmh or cruising_speeds(trip)[0])
    return soc * trip.vehicle.capacity_kwh / consumption if consumption > 0 else float("inf")


def _not_below_zero(values: Values) -> Values:
    return (values + abs(values)) / 2  # Unlike `max`, this takes numbers and arrays alike.
