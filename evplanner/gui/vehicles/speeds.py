"""Keeps a trip's cruising speeds in step with its top speed and its car."""

from evplanner.model import driving
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle


def top_speed_kmh(trip: Trip) -> float:
    """The fastest speed that a drive may have."""
    return driving.cruising_speeds(trip)[0]


def is_fixed(trip: Trip) -> bool:
    """Whether the planner has only one speed to choose from."""
    return len(driving.cruising_speeds(trip)) == 1


def with_speed(trip: Trip, top_kmh: float, *, fixed: bool, miles: bool) -> Trip:
    """The trip with a top speed and, unless that is `fixed`, slower steps in km/h or mph."""
    vehicle = trip.vehicle.replace(speed_kmh=top_kmh)
    speeds_kmh = () if fixed else driving.speed_steps(top_kmh, miles)
    return trip.replace(vehicle=vehicle, journey=trip.journey.replace(speeds_kmh=speeds_kmh))


def with_vehicle(trip: Trip, vehicle: Vehicle, miles: bool) -> Trip:
    """The trip with another car, whose speed becomes the top speed.

    The planner may go slower if that saves this car energy, unless the driver has fixed the speed.
    """
    fixed_by_driver = is_fixed(trip) and trip.vehicle.reference_speed_kmh is not None
    fixed = fixed_by_driver or vehicle.reference_speed_kmh is None
    changed = trip.replace(vehicle=vehicle)
    if fixed == is_fixed(trip) and vehicle.speed_kmh == top_speed_kmh(trip):
        return changed  # A trip file may list any speeds, and they are kept.
    return with_speed(changed, vehicle.speed_kmh, fixed=fixed, miles=miles)
