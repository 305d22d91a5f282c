"""Estimates of the figures that makers and catalogues do not publish.

`python -m tests.benchmarks.consumption` fits the constants to measured cars, and checks them on
others.
"""

from typing import Any

from evplanner.model.vehicle import Vehicle

# Every estimated consumption holds at this speed, on level ground, at 20 °C.
REFERENCE_SPEED_KMH = 110.0
# Motorway consumption over a catalogue's average for mixed driving.
MOTORWAY_FACTOR = 1.10
# The mass with a driver, as a linear function of the battery and the motorway consumption.
BASE_MASS_KG = 290.0
MASS_KG_PER_BATTERY_KWH = 14.3
MASS_KG_PER_KWH_PER_100KM = 41.6
# The drag share, as a linear function of the mass for each unit of consumption.
DRAG_SHARE_WITHOUT_MASS = 0.92
DRAG_SHARE_LOST_PER_KG = 0.0027
_DRAG_SHARE_LIMITS = (0.45, 0.75)


def estimate_mass_kg(battery_kwh: float, consumption_kwh_per_100km: float) -> float:
    """The mass of a car with its driver, to the nearest 10 kg."""
    mass_kg = BASE_MASS_KG + MASS_KG_PER_BATTERY_KWH * battery_kwh
    return round(mass_kg + MASS_KG_PER_KWH_PER_100KM * consumption_kwh_per_100km, -1)


def estimate_drag_share(mass_kg: float, consumption_kwh_per_100km: float) -> float:
    """The drag share at `REFERENCE_SPEED_KMH`: what is left after rolling the mass along."""
    share = DRAG_SHARE_WITHOUT_MASS - DRAG_SHARE_LOST_PER_KG * mass_kg / consumption_kwh_per_100km
    lowest, highest = _DRAG_SHARE_LIMITS
    return round(min(max(share, lowest), highest), 2)


def with_reference_speed(vehicle: Vehicle, speed_kmh: float | None) -> Vehicle:
    """The same car, with its stated consumption said to hold at another speed.

    The drag share is converted to that speed, so the ratio between the consumptions at any two
    speeds stays as it was. With None, speed no longer affects the consumption.
    """
    if speed_kmh is None or vehicle.reference_speed_kmh is None:
        return vehicle.replace(reference_speed_kmh=speed_kmh)
    drag_share = _drag_share_at(speed_kmh, vehicle.drag_share, vehicle.reference_speed_kmh)
    return vehicle.replace(reference_speed_kmh=speed_kmh, drag_share=drag_share)


def with_speed_and_hills(vehicle: Vehicle) -> Vehicle:
    """A car whose consumption follows speed and hills, and is unchanged at its own speed.

    What the car does not state is estimated.
    """
    consumption = vehicle.consumption_kwh_per_100km
    mass_kg = vehicle.mass_kg or estimate_mass_kg(vehicle.battery_kwh, consumption)
    fields: dict[str, Any] = {"mass_kg": mass_kg}
    if vehicle.reference_speed_kmh is None:
        share = estimate_drag_share(mass_kg, consumption)
        fields["reference_speed_kmh"] = vehicle.speed_kmh
        fields["drag_share"] = _drag_share_at(vehicle.speed_kmh, share, REFERENCE_SPEED_KMH)
    return vehicle.replace(**fields)


def _drag_share_at(speed_kmh: float, drag_share: float, reference_speed_kmh: float) -> float:
    drag = drag_share * (speed_kmh / reference_speed_kmh) ** 2
    return round(drag / (1 - drag_share + drag), 4)
