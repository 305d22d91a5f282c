"""Which chargers a trip may use, and how fast they charge its car."""

import functools
from typing import NamedTuple

from evplanner.model.base import CurveBands
from evplanner.model.network import Charger, Node
from evplanner.model.trip import Trip
from evplanner.model.vehicle import Vehicle


class Band(NamedTuple):
    """A range of charge over which the power is constant."""

    low_soc: float
    high_soc: float
    power_kw: float


def usable_chargers(trip: Trip, node: Node) -> list[int]:
    """The indices of the node's chargers that fit the car and pass the journey's filters."""
    journey = trip.journey
    if node.id in journey.avoid or (journey.operators and node.operator not in journey.operators):
        return []
    return [
        index
        for index, charger in enumerate(node.chargers)
        if charger.power_kw >= journey.min_power_kw
        and (journey.customer_chargers or not charger.customers_only)
        and fits(trip.vehicle, charger)
    ]


def charger_filters(trip: Trip) -> object:
    """All that `usable_chargers` reads of a trip. While it stays equal, so do the answers."""
    journey = trip.journey
    return (
        journey.avoid,
        journey.operators,
        journey.min_power_kw,
        journey.customer_chargers,
        trip.vehicle.plugs,
        trip.vehicle.is_tesla,
    )


def fits(vehicle: Vehicle, charger: Charger) -> bool:
    """Whether the charger serves the car's make, and they share a plug. Unstated plugs fit all."""
    if charger.tesla_only and not vehicle.is_tesla:
        return False
    if not vehicle.plugs or not charger.plugs:
        return True
    return any(plug in vehicle.plugs for plug in charger.plugs)


def bands(vehicle: Vehicle, charger: Charger) -> tuple[Band, ...]:
    """The power of this car on this charger from empty to full. Neighbouring bands differ."""
    limit_kw = charger.power_kw
    if charger.ac and vehicle.ac_limit_kw is not None:
        limit_kw = min(limit_kw, vehicle.ac_limit_kw)
    return _least_of(((1.0, limit_kw),), vehicle.charging_curve, charger.charging_curve)


def charge_hours(vehicle: Vehicle, charger: Charger, from_soc: float, to_soc: float) -> float:
    """The time plugged in to get from one charge to a higher one."""
    return vehicle.capacity_kwh * sum(
        (min(to_soc, high_soc) - max(from_soc, low_soc)) / power_kw
        for low_soc, high_soc, power_kw in bands(vehicle, charger)
        if low_soc < to_soc and from_soc < high_soc
    )


@functools.lru_cache(maxsize=4096)
def _least_of(*curves: CurveBands) -> tuple[Band, ...]:
    result: list[Band] = []
    for high_soc in sorted({soc for curve in curves for soc, _ in curve}):
        power_kw = min(
            next(kw for soc, kw in curve if soc >= high_soc) for curve in curves if curve
        )
        if result and result[-1].power_kw == power_kw:
            result[-1] = result[-1]._replace(high_soc=high_soc)
        else:
            result.append(Band(result[-1].high_soc if result else 0.0, high_soc, power_kw))
    return tuple(result)
